"""The command line and the table."""

import argparse
import functools
import statistics
from concurrent.futures import ProcessPoolExecutor
from typing import get_args

import figures
import known
from saoi import Optimizer

from .runs import Judgement, Run, run
from .sets import SETS


def measure(runs: list[Run]) -> dict[str, float]:
    counts = {kind: sum(one.judgement == kind for one in runs) for kind in get_args(Judgement)}
    analyses = [one.analyses for one in runs if one.judgement == "right"]
    mean = round(statistics.geometric_mean(analyses or [1]), 1)
    return {"runs": len(runs), **counts, "analyses": mean}


def summary(runs: list[Run]) -> str:
    return ", ".join(f"{name} {figure}" for name, figure in measure(runs).items())


def line(one: Run) -> str:
    return (
        f"  {one.label}: {one.judgement}, {one.verdict} at f = {one.objective:.6g},"
        f" violation {one.violation:.1e}, after {one.analyses}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        "make known ARGS=",
        description=known.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("groups", nargs="*", help="names of the set's groups; by default all")
    add("--set", default="known", choices=SETS)
    add("--solver", default="saoi", choices=("saoi", "slsqp", "ipopt"), help="peers get gradients")
    add("--options", default="", help="saoi's options")
    add("--seed", type=int, default=0)
    usual = ", ".join(f"{one.count} for {name}" for name, one in SETS.items())
    add("--count", type=int, help=f"runs in a group: {usual}; the group large makes a third")
    add("--jobs", type=int, default=2)
    add("--list", action="store_true", help="lists each run that is not right")
    add("--check", action="store_true", help="holds the whole set to its stored figures")
    given = parser.parse_args()

    chosen = SETS[given.set]
    groups = {group.name: group for group in chosen.groups}
    count = chosen.count if given.count is None else given.count
    if unknown := set(given.groups) - set(groups):
        parser.error(f"there is no group {min(unknown)}. The names are: {' '.join(groups)}")
    if min(count, given.jobs) < 1 or given.seed < 0:
        parser.error("--count and --jobs must be at least 1, and --seed at least 0")
    if given.check and (given.groups or count != chosen.count):
        parser.error("--check needs the whole set, so it takes no groups and no other count")
    try:
        Optimizer([0]).set_options(given.options)
    except ValueError as error:
        parser.error(str(error))

    solve = functools.partial(run, seed=given.seed, solver=given.solver, options=given.options)
    width, everything, analyses = max(map(len, groups)), [], {}
    with ProcessPoolExecutor(given.jobs) as pool:
        for name in given.groups or groups:
            group = groups[name]
            numbers = range(max(1, count // group.thinning))
            runs = list(pool.map(functools.partial(solve, group), numbers))
            for one in runs:
                if given.list and one.judgement != "right":
                    print(line(one))
            print(f"{name:{width}} ", summary(runs), flush=True)
            everything += runs
            analyses[name] = measure(runs)["analyses"]
    print(f"{'all':{width}} ", summary(everything))

    if given.check:
        figures.check(given.set, measure(everything) | analyses)


main()
