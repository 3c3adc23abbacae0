"""A result as tables, for a notebook."""

import html
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ._arrays import Array

_MOST_ROWS = 20


@dataclass(frozen=True)
class Table:
    heads: tuple[str, ...]
    rows: list[tuple[str, ...]]
    total: int


def _number(value: float) -> str:
    return "" if math.isinf(value) else f"{value:.7g}"


def _name(names: list[str], letter: str, index: int) -> str:
    return (names[index] if names else "") or f"{letter}[{index}]"


def variables(names: list[str], x: Array, bounds: tuple[Array, Array], multipliers: Array) -> Table:
    lower, upper = bounds

    def row(i: int) -> tuple[str, ...]:
        side = "lower" if x[i] <= lower[i] else "upper" if x[i] >= upper[i] else ""
        numbers = map(_number, (x[i], lower[i], upper[i]))
        return (_name(names, "x", i), *numbers, side, _number(multipliers[i]))

    rows = [row(i) for i in range(min(x.size, _MOST_ROWS))]
    return Table(("variable", "value", "lower", "upper", "on bound", "multiplier"), rows, x.size)


def constraints(
    names: list[str], c: Array, limits: tuple[Array, Array], multipliers: Array
) -> Table:
    """Of many, those that are most violated or nearest their limits."""
    lower, upper = limits
    chosen = np.sort(np.argsort(np.minimum(c - lower, upper - c), kind="stable")[:_MOST_ROWS])
    rows = [
        (
            _name(names, "c", j),
            *map(_number, (c[j], lower[j], upper[j], multipliers[j])),
        )
        for j in chosen
    ]
    return Table(("constraint", "value", "lower", "upper", "multiplier"), rows, c.size)


def _cells(tag: str, texts: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"


def _table(table: Table) -> str:
    body = _cells("th", table.heads) + "".join(_cells("td", row) for row in table.rows)
    if rest := table.total - len(table.rows):
        body += _cells("td", [f"and {rest} more"])
    return f"<table>{body}</table>" if table.rows else ""


def summary(result: Mapping[str, Any], tables: Sequence[Table]) -> str:
    word, _, advice = result["message"].partition(": ")
    figures = Table(
        ("objective", "violation", "iterations", "analyses", "gradients"),
        [
            (
                _number(result["fun"]),
                f"{result['maxcv']:.2g}",
                *(str(result[key]) for key in ("nit", "nfev", "njev")),
            )
        ],
        1,
    )
    heading = f"<p><b>{html.escape(word)}</b>: {html.escape(advice)}</p>"
    return f"<div>{heading}{''.join(map(_table, [figures, *tables]))}</div>"
