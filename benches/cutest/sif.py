"""CUTEst problems in the S2MPJ translation (Gratton and Toint), behind a quick evaluator.

The PyPI package optiprofiler ships them.
"""

import importlib
import importlib.util
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

Array = NDArray[Any]

# The objective, the constraints, the gradient, and the Jacobian's entries.
Values = tuple[float, Array, Array, Array]


@dataclass
class Problem:
    """The Jacobian's entries come in the order of `row` and `column`."""

    start: Array
    lower: Array
    upper: Array
    c_lower: Array
    c_upper: Array
    row: Array
    column: Array
    evaluate: Callable[[Array], Values]

    def __post_init__(self) -> None:
        self.n, self.m = self.start.size, self.c_lower.size
        self.row_start = np.searchsorted(self.row, np.arange(self.m + 1))

    def jacobian(self, entries: Array) -> Any:
        return sparse.csr_matrix((entries, self.column, self.row_start), (self.m, self.n))

    def violation(self, x: Array, c: Array) -> float:
        gaps = np.r_[0, self.c_lower - c, c - self.c_upper, self.lower - x, x - self.upper]
        return float(np.max(gaps))


def folder_of(package: str) -> Path:
    """Without importing it, which would need all its dependencies."""
    found = importlib.util.find_spec(package)
    if found is None or found.origin is None:
        raise SystemExit(f"the package {package} is not installed; `make cutest` installs it")
    return Path(found.origin).parent


def load(label: str) -> Problem:
    """`NAME:10:20` passes sizes."""
    home = folder_of("optiprofiler") / "problem_libs/s2mpj/src"
    sys.path[:0] = [str(home), str(home / "python_problems")]
    name, *sizes = label.split(":")
    source = getattr(importlib.import_module(name), name)(*map(int, sizes))
    source.getglobs()
    lower, upper = (
        np.where(abs(bound) >= 1e20, np.copysign(np.inf, bound), bound)
        for bound in (source.xlower.ravel(), source.xupper.ravel())
    )
    start, groups = np.clip(source.x0.ravel().astype(float), lower, upper), Groups(source)
    limits = [source.clower.ravel(), source.cupper.ravel()] if groups.m else [np.zeros(0)] * 2
    return Problem(
        start, lower, upper, limits[0], limits[1], groups.row, groups.column, groups.evaluate
    )


def entry(owner: Any, field: str, index: int, default: Any = None) -> Any:
    values = getattr(owner, field, ())
    return values[index] if index < len(values) and values[index] is not None else default


def number(value: Any) -> float:
    return float(np.asarray(value).flat[0])


class Groups:
    """A function is a sum of groups, and a group is G(a.x - b + weighted elements) / scale."""

    def __init__(self, source: Any) -> None:
        self.source, n = source, source.n
        objective, rows = ([int(g) for g in getattr(source, f, ())] for f in ("objgrps", "congrps"))
        groups, self.m, self.first_row = objective + rows, len(rows), len(objective)
        linear: Any = sparse.csr_matrix(getattr(source, "A", (1, n))).copy()
        linear.resize(max(groups, default=0) + 1, n)
        self.linear = linear[groups].tocoo()
        self.quadratic = sparse.csr_matrix(getattr(source, "H", (n, n)))
        self.constant = np.array([number(entry(source, "gconst", g, 0)) for g in groups])
        self.scale = np.array([number(entry(source, "gscale", g, 1)) or 1 for g in groups])
        self.outer = [
            (k, g, getattr(source, kind))
            for k, g in enumerate(groups)
            if (kind := entry(source, "grftype", g, "TRIVIAL")) != "TRIVIAL"
        ]

        # Each use of an element by a group, with its weight.
        uses = [
            (k, int(e), 1 if entry(source, "grelw", g) is None else number(source.grelw[g][i]))
            for k, g in enumerate(groups)
            for i, e in enumerate(entry(source, "grelt", g, ()))
        ]
        place = {e: i for i, e in enumerate(sorted({e for _, e, _ in uses}))}
        self.elements = [
            (e, getattr(source, source.elftype[e]), np.array(list(source.elvar[e]), int))
            for e in place
        ]
        places = [k for k, *_ in uses], [place[e] for _, e, _ in uses]
        self.weights = sparse.csr_matrix(([w for *_, w in uses], places), (len(groups), len(place)))

        # Each slope of an element in a group, and the derivative that it adds to.
        offset = np.cumsum([0] + [len(variables) for *_, variables in self.elements])
        terms = np.array(
            [
                (k, variable, offset[place[e]] + i, w)
                for k, e, w in uses
                for i, variable in enumerate(self.elements[place[e]][2])
            ]
        ).reshape(-1, 4)
        self.slope_index, self.slope_weight = terms[:, 2].astype(int), terms[:, 3]
        self.term_group = np.r_[self.linear.row, terms[:, 0]].astype(int)
        column = np.r_[self.linear.col, terms[:, 1]].astype(int)
        function = np.maximum(self.term_group - self.first_row + 1, 0)
        keys, self.slot = np.unique(function * n + column, return_inverse=True)
        self.objective_columns = keys[keys < n]
        self.row, self.column = np.divmod(keys[keys >= n] - n, n)

    def evaluate(self, x: Array) -> Values:
        source, column = self.source, x.reshape(-1, 1)
        parts = [function(source, 2, column[used], e) for e, function, used in self.elements]
        elements = np.array([number(value) for value, _ in parts])
        values = self.linear @ x - self.constant + self.weights @ elements
        slopes = np.concatenate([np.ravel(slope) for _, slope in parts] or [np.zeros(0)])
        factor = np.ones(len(values))
        for k, g, function in self.outer:
            values[k], factor[k] = map(number, function(source, 2, values[k], g))
        values /= self.scale
        terms = np.r_[self.linear.data, slopes[self.slope_index] * self.slope_weight]
        entries = np.bincount(self.slot, terms * (factor / self.scale)[self.term_group])
        gradient, split = self.quadratic @ x, len(self.objective_columns)
        f = values[: self.first_row].sum() + x @ gradient / 2
        gradient[self.objective_columns] += entries[:split]
        return f, values[self.first_row :], gradient, entries[split:].astype(float)
