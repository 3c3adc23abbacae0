"""Holds a benchmark to the figures that the manual gives, which `figures.tsv` stores."""

import csv
import sys
from collections.abc import Mapping
from pathlib import Path


def check(benchmark: str, measured: Mapping[str, float]) -> None:
    """Ends the process with an error if a figure is worse than rounding can explain."""
    with Path(__file__).with_name("figures.tsv").open(newline="") as file:
        lines = [line for line in csv.DictReader(file, delimiter="\t") if line["set"] == benchmark]
    if not lines:
        sys.exit(f"figures.tsv has no figures of {benchmark}")
    misses = []
    for line in lines:
        figure, stored, worst = line["figure"], float(line["stored"]), float(line["worst"])
        if not (measured[figure] - worst) * (stored - worst) >= 0:
            misses.append(f"{figure} is {measured[figure]:g}, was {stored:g}, and may be {worst:g}")
    if misses:
        sys.exit(f"{benchmark} has got worse: " + "; ".join(misses))
    print(f"{benchmark} keeps its {len(lines)} stored figures")
