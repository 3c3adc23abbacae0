"""Optimizes a program that reads an input file, prints seven digits and gives no gradients.

The analyses of each gradient run side by side, each in its own folder and with a time limit.
Words after the script's name are the command to run in place of beam.py. The optimum is 1.33996.
"""

import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import saoi

COMMAND = sys.argv[1:] or [sys.executable, "-S", str(Path(__file__).resolve().with_name("beam.py"))]
SECONDS, WORKERS = 10, 4


def analyse(x: NDArray[np.float64]) -> tuple[float, float] | None:
    """The weight and the deflection; None if the program crashes, hangs or prints nonsense."""
    with tempfile.TemporaryDirectory(prefix="analysis-", dir=".") as folder:
        # With all their digits, since a difference changes only the later ones.
        np.savetxt(Path(folder, "sides.txt"), x, fmt="%.17g")
        try:
            printed = subprocess.check_output(COMMAND, cwd=folder, timeout=SECONDS, text=True)
            figures = dict(line.split() for line in printed.splitlines())
            return float(figures["weight"]), float(figures["deflection"])
        except (subprocess.SubprocessError, ValueError, KeyError) as error:
            print(f"the analysis at {x} failed: {error!r}", file=sys.stderr)
            return None


optimizer = saoi.Optimizer(np.full(5, 5.0), lower=1, upper=10, m=1)
optimizer.set_constraint_bounds(upper=1)
optimizer.set_names([f"side {k}" for k in range(1, 6)], ["deflection"])
optimizer.set_report(table=False, folder="run")

# Threads are enough, as each only waits for its program.
with ThreadPoolExecutor(WORKERS) as threads:
    outcome = optimizer.solve(analyse, workers=threads.map)

print(optimizer.message)
if solution := optimizer.solution:
    print(f"weight {solution.objective:.6f} after {optimizer.counts.values} analyses")
    print("see", saoi.report("run").path)
raise SystemExit(not outcome.is_success)
