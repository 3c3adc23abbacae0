"""The runs, the table and the command line."""

import argparse
import csv
import math
import statistics
from pathlib import Path

import catalogue
import figures
import saoi

from .problems import Problem
from .sets import PROBLEMS

FEASIBLE = 1e-6


def solve(p: Problem, options: str) -> tuple[float, int, saoi.Outcome]:
    """The objective, which is infinite unless the design counts; the analyses; and the verdict."""
    m = len(p.evaluate(p.start)[1])
    optimizer = saoi.Optimizer(p.start, p.lower, p.upper, m, choices=p.choices)
    optimizer.set_options(options, feaslim=FEASIBLE)
    verdict = optimizer.solve(lambda x: p.evaluate(x)[:2], lambda x: p.evaluate(x)[2:])
    x = optimizer.ask()[1]
    f, c, _, _ = p.evaluate(x)
    is_design = all(values is None or x[i] in values for i, values in enumerate(p.choices))
    return f if is_design and c.max() <= FEASIBLE else math.inf, optimizer.counts.values, verdict


def main() -> None:
    parser = argparse.ArgumentParser("make catalogue ARGS=", description=catalogue.__doc__)
    parser.add_argument("--options", default="", help="saoi's options")
    parser.add_argument("--check", action="store_true", help="compares with figures.tsv")
    given, gaps, counts, false = parser.parse_args(), [], [], 0
    lines = Path(__file__).with_name("reference.tsv").read_text().splitlines()
    print(f"{'':14}   objective        best analyses verdict")
    for line in csv.DictReader((text for text in lines if text[0] != "#"), delimiter="\t"):
        f, analyses, verdict = solve(PROBLEMS[line["name"]](), given.options)
        counts.append(analyses)
        if (best := float(line["best"])) < math.inf:
            gaps.append(100 * (f - best) / abs(best))
        false += (
            f == math.inf if verdict.is_success else verdict == "infeasible" and best < math.inf
        )
        print(f"{line['name']:14} {f:11.7g} {best:11.7g} {analyses:8} {verdict}")
    gap, mean = statistics.mean(gaps), statistics.geometric_mean(counts)
    print(f"mean gap {gap:.2f}%, worst {max(gaps):.2f}%, {mean:.1f} analyses, {false} false")
    if given.check:
        figures.check("catalogue", {"gap": gap, "analyses": mean, "false": false})


main()
