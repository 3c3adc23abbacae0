"""Dolan and Moré's performance profile of the analyses."""

from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from .runs import Run

# Okabe and Ito's colours, which stay distinct for colour-blind readers.
CURVES = {
    "saoi": ("saoi", "#d55e00"),
    "slsqp": ("SLSQP", "#0072b2"),
    "ipopt": ("Ipopt, limited memory", "#009e73"),
    "uno": ("Uno, which had no large problem", "#cc79a7"),
    "lbfgsb": ("L-BFGS-B, which takes only bounds", "#e69f00"),
}
FACTORS = [1, 2, 4, 8, 16, 32]


def draw(runs: list[Run], path: Path) -> None:
    hits = [{"saoi": run.hit, **run.case.hits} for run in runs]
    figure = Figure(figsize=(7.6, 4.6), layout="constrained")
    axes = figure.subplots()
    for solver, (label, colour) in CURVES.items():
        ratios = np.array(
            [row[solver] / min(filter(None, row.values())) for row in hits if row[solver]]
        )
        corners = np.union1d(ratios[ratios < FACTORS[-1]], [FACTORS[0], FACTORS[-1]])
        shares = [100 * np.sum(ratios <= corner) / len(runs) for corner in corners]
        width = 3 if solver == "saoi" else 1.5
        axes.step(corners, shares, where="post", label=label, color=colour, linewidth=width)
    axes.set(xscale="log", xlim=(FACTORS[0], FACTORS[-1]), ylim=(0, 100))
    axes.set_xlabel("Analyses to the peers' lowest objective, over the fewest of any solver")
    axes.set_ylabel(f"Share of {len(runs)} CUTEst problems, in percent")
    axes.set_xticks(FACTORS, [str(factor) for factor in FACTORS])
    axes.minorticks_off()
    axes.grid(color="0.85")
    axes.legend(loc="center right")
    # The same runs give the same file.
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "saoi"}):
        figure.savefig(path, format="svg", metadata={"Date": None, "Creator": None})
