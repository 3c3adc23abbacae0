"""The command line and the table."""

import argparse
import contextlib
import functools
import statistics

import shapes
from cutest.ipopt import ipopt
from cutest.meter import Meter, OutOfBudget
from cutest.runs import Solver
from cutest.sif import Array, Problem, Values
from cutest.solvers import saoi

from .problems import BEST, SHAPES, build

ANALYSES = 400
FACTORS = (1, 10)

# A run that is shorter than this is made again, and the fastest counts.
SHORT = 1.0


class UntilHit(Meter):
    def __call__(self, x: Array) -> Values:
        if self.hit(BEST):
            raise OutOfBudget
        return super().__call__(x)


def race(solver: Solver, p: Problem, most: float, repeats: int) -> tuple[float, int]:
    """The seconds and the analyses to the hit; a miss has 0 analyses."""
    meter = UntilHit(p, ANALYSES, most)
    with contextlib.suppress(OutOfBudget):
        solver(p, meter)
    run = max(meter.own_seconds(), 0 if meter.hit(BEST) else most), meter.hit(BEST)
    return min(run, race(solver, p, most, repeats - 1)) if run[0] < SHORT and repeats > 1 else run


def main() -> None:
    parser = argparse.ArgumentParser(
        "make shapes ARGS=",
        description=shapes.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("chosen", nargs="*", help=f"some of {', '.join(SHAPES)}")
    add("--options", default="", help="saoi's options")
    add("--seed", type=int, default=0)
    add("--seconds", type=float, default=60, help="the limit of a run")
    add("--repeats", type=int, default=3, help="of a run that takes less than a second")
    given = parser.parse_args()
    if unknown := set(given.chosen) - set(SHAPES):
        parser.error(f"there is no shape {', '.join(sorted(unknown))}")

    solvers: list[Solver] = [functools.partial(saoi, options=given.options), ipopt]
    speeds: dict[int, list[float]] = {factor: [] for factor in FACTORS}
    print(f"{'':14}     n      m  saoi s  hit  Ipopt s  hit  speed  growth")
    for name in given.chosen or SHAPES:
        usual = None
        for factor in FACTORS:
            p = build(SHAPES[name], factor * SHAPES[name].size, given.seed)
            ours, theirs = (race(solver, p, given.seconds, given.repeats) for solver in solvers)
            speeds[factor].append(theirs[0] / ours[0])
            growth = f"{ours[0] / usual:8.0f}" if usual else ""
            print(
                f"{name:13} {p.n:6} {p.m:6} {ours[0]:7.3f} {ours[1]:4} {theirs[0]:8.3f}"
                f" {theirs[1]:4} {speeds[factor][-1]:6.1f}{growth}",
                flush=True,
            )
            usual = ours[0]
    for factor, all_speeds in speeds.items():
        mean = statistics.geometric_mean(all_speeds)
        print(f"speed at {factor} times the usual size, in the geometric mean: {mean:.1f}")


main()
