"""The command line, the table of MMA's results, and ours beside them."""

import argparse
import collections
import csv
import statistics
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import figures
import saoi
import topology

from .grid import Problem
from .runs import Log, run_mma, run_saoi
from .sets import SETS, Set

EARLY, RELAXATION, MISS, COLLAPSED = 100, 5e-3, 300, -1e-4


@dataclass(frozen=True)
class Row:
    """One run against its line of the table. The gap is in percent."""

    log: Log
    hit: int | None
    ratio: float | None
    gap: float | None
    has_collapsed: bool


def measure(p: Problem, log: Log, reference: dict[str, str]) -> Row:
    best, theirs, hit, ratio = log.best[-1], float(reference["best"]), None, None
    if reference["level"] != "-":
        hit = log.analyses_to(float(reference["level"]))
        ratio = (hit or MISS) / int(reference["analyses"])
    has_gap = not (p.is_mechanism and theirs > COLLAPSED)
    gap = min(100 * (best - theirs) / abs(theirs), 100) if has_gap else None
    return Row(log, hit, ratio, gap, bool(p.is_mechanism and best > COLLAPSED))


def summary(rows: list[Row]) -> str:
    def gaps(is_scored: bool) -> list[float]:
        return [r.gap for r in rows if r.gap is not None and r.log.problem.is_scored == is_scored]

    parts = []
    if ratios := [row.ratio for row in rows if row.ratio]:
        misses = sum(not row.hit for row in rows if row.ratio)
        parts.append(f"score {statistics.geometric_mean(ratios):.3f}  misses {misses}")
    if scored := gaps(True):
        parts.append(f"gap mean {statistics.mean(scored):+.2f}% worst {max(scored):+.2f}%")
    if swept := gaps(False):
        parts.append(f"sweep {statistics.mean(swept):+.2f}%")
    rejected = sum(row.log.rejected for row in rows) / sum(len(row.log.best) for row in rows)
    ends = collections.Counter(row.log.outcome for row in rows)
    parts.append(f"collapses {sum(row.has_collapsed for row in rows)}  rejected {rejected:.1%}")
    parts.append("ended " + ", ".join(f"{count} {name}" for name, count in ends.items()))
    return "  ".join(parts)


def compare(problems: Set, table: Path, options: str) -> list[Row]:
    with table.open(newline="") as file:
        references = {line["name"]: line for line in csv.DictReader(file, delimiter="\t")}
    print(f"{'problem':12} ours  MMA ratio        best  MMA's best   gap %  end  rej  outcome")
    rows = []
    for name, make in problems.items():
        p, reference = make(), references[name]
        rows.append(row := measure(p, log := run_saoi(p, options), reference))
        ratio, gap = ("-" if figure is None else f"{figure:.2f}" for figure in (row.ratio, row.gap))
        print(
            f"{name:12} {row.hit or '-':>4} {reference['analyses']:>4} {ratio:>5}"
            f" {log.best[-1]:11.5g} {float(reference['best']):11.5g} {gap:>7} {len(log.best):4}"
            f" {log.rejected:4}  {log.outcome}{', collapsed' * row.has_collapsed}",
            flush=True,
        )
    print(summary(rows))
    return rows


def check(name: str, rows: list[Row]) -> None:
    gaps = [row.gap for row in rows if row.gap is not None and row.log.problem.is_scored]
    measured = {
        "score": statistics.geometric_mean(row.ratio for row in rows if row.ratio),
        "gap": statistics.mean(gaps),
        "collapses": sum(row.has_collapsed for row in rows),
    }
    figures.check(name, measured)


def print_reference(problems: Set) -> None:
    print("name\tlevel\tanalyses\tbest")
    for name, make in problems.items():
        log, scored = run_mma(p := make()), "-\t-"
        if p.is_scored and len(p.stages) == 1:
            early = log.best[EARLY - 1]
            level = float(f"{early + RELAXATION * abs(early):.8g}")
            scored = f"{level}\t{log.analyses_to(level)}"
        print(f"{name}\t{scored}\t{log.best[-1]:.8g}", flush=True)


def check_gradients(problems: Set) -> None:
    random = np.random.default_rng(0)
    for name, make in problems.items():
        p = make()
        p.beta = p.stages[min(2, len(p.stages) - 1)]
        x, step = p.x0 * random.uniform(0.5, 1.5, p.n), 1e-5 * random.normal(size=p.n)
        quotient = (np.hstack(p.values(x + step)) - np.hstack(p.values(x - step))) / 2
        p.values(x)
        error = np.max(abs(np.vstack(p.gradients()) @ step - quotient)) / np.max(abs(quotient))
        print(f"{name:12} n={p.n:<5} m={p.m:<5} error of the gradients {error:.1e}")


def main() -> None:
    parser = argparse.ArgumentParser(
        "make topology ARGS=",
        description=topology.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("names", nargs="*", help="problems, or the beginnings of their names; by default all")
    add("--set", default="classic", choices=SETS)
    add("--options", default="preset=auto", help="saoi's options; {move} is MMA's move limit")
    add("--reference", action="store_true", help="runs MMA, and prints the set's table anew")
    add("--check", action="store_true", help="holds the set to its stored figures")
    add("--gradients", action="store_true", help="compares the gradients with central differences")
    given = parser.parse_args()

    known, beginnings = SETS[given.set], tuple(given.names or [""])
    problems = {name: make for name, make in known.items() if name.startswith(beginnings)}
    if not problems:
        parser.error(f"there is no such problem. The names are: {' '.join(known)}")
    warnings.simplefilter("ignore", saoi.SaoiWarning)
    if given.reference:
        print_reference(problems)
    elif given.gradients:
        check_gradients(problems)
    else:
        rows = compare(problems, Path(__file__).with_name(f"{given.set}.tsv"), given.options)
        if given.check:
            check(given.set, rows)


main()
