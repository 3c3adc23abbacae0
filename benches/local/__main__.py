"""The runs, the table and the command line."""

import argparse
import csv
import math
import statistics
from pathlib import Path

import numpy as np

import figures
import local
import saoi

from .grid import Problem
from .sets import PROBLEMS

BUDGET, MISS, FEASIBLE = 400, 800, 1e-3


def solve(p: Problem, options: str) -> tuple[list[float], str]:
    """The best feasible objective after each analysis, and the verdict."""
    m, best = len(p.values(p.x0)[1]), [math.inf]
    optimizer = saoi.Optimizer(p.x0, p.lower, p.upper, m, local=[m - p.ordinary])
    optimizer.set_options(options, feaslim=FEASIBLE)
    optimizer.set_constraint_bounds(np.where(np.arange(m) < p.equalities, 0, -np.inf), 0)
    while optimizer.outcome == "running" and len(best) <= BUDGET:
        request, x = optimizer.ask()
        if request == saoi.VALUES:
            f, c = p.values(x)
            is_feasible = max(c.max(), -c[: p.equalities].min(initial=0)) <= FEASIBLE
            best.append(min(best[-1], f if is_feasible else math.inf))
            optimizer.tell_values(f, c)
        elif request == saoi.GRADIENTS:
            gradient, ordinary = p.gradients(x)
            weighted = p.weighted(x, optimizer.weights[np.newaxis])
            optimizer.tell_gradients(gradient, np.vstack([ordinary, weighted]))
    return best[1:], optimizer.outcome


def main() -> None:
    parser = argparse.ArgumentParser("make local ARGS=", description=local.__doc__)
    parser.add_argument("--options", default="", help="saoi's options")
    parser.add_argument("--check", action="store_true", help="compares with figures.tsv")
    given, ratios, gaps = parser.parse_args(), [], []
    print(f"{'':12} level theirs  gap %  end verdict")
    with Path(__file__).with_name("reference.tsv").open(newline="") as file:
        for line in csv.DictReader(file, delimiter="\t"):
            best, verdict = solve(PROBLEMS[line["name"]](), given.options)
            hit = next((k for k, f in enumerate(best, 1) if f <= float(line["level"])), MISS)
            counts = (line["lagrangian_analyses"], line["pnorm_analyses"])
            theirs = min(int(count) for count in counts if count != "-")
            least = min(float(line["lagrangian"]), float(line["pnorm"]))
            ratios.append(hit / theirs)
            gaps.append(100 * (best[-1] - least) / abs(least))
            print(f"{line['name']:12} {hit:5} {theirs:6} {gaps[-1]:6.2f} {len(best):4} {verdict}")
    score, gap = statistics.geometric_mean(ratios), statistics.mean(gaps)
    print(f"score {score:.3f}, mean gap {gap:+.2f}%, worst {max(gaps):+.2f}%")
    if given.check:
        figures.check("local", {"score": score, "gap": gap})


main()
