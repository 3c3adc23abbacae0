"""The command line and the tables."""

import argparse
import collections
import statistics
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import cutest
import figures
from saoi import Optimizer

from .runs import PEERS, Run, cases, isolated

GROUPS = ("bounds", "inequalities", "equalities", "large")

# Each twist, with the most variables of a problem that gets it.
TWISTS = {"far": 50, "tiny": 50, "noisy": 50, "rounded": 20}

# The most variables in the quick slice that `--check` runs.
QUICK = 50

PROFILE = Path(__file__).parents[2] / "docs/cutest-profile.svg"


def measure(runs: list[Run]) -> dict[str, float]:
    def mean(values: list[float]) -> float:
        return round(statistics.geometric_mean(values or [1]), 3)

    return {
        "problems": len(runs),
        "solved": sum(run.is_solved for run in runs),
        "false": sum(run.is_false for run in runs),
        "hits": sum(run.hit > 0 for run in runs),
        "analyses": mean([run.ratio for run in runs if run.ratio]),
        "end": mean([run.analyses / run.hit for run in runs if run.hit]),
        "slow": sum(run.is_slow for run in runs),
    }


def summary(runs: list[Run]) -> str:
    return ", ".join(f"{name} {figure}" for name, figure in measure(runs).items())


def line(run: Run) -> str:
    case, peers = run.case, " ".join(f"{hit:4}" for hit in run.case.hits.values())
    return (
        f"{case.name:15} n={case.n:<5} m={case.m:<5} hit {run.hit:4} peers {peers}"
        f"  end {run.analyses:4} {run.seconds:6.2f} s  {'FALSE ' * run.is_false}{run.verdict}"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        "make cutest ARGS=",
        description=cutest.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("chosen", nargs="*", help=f"names of problems, or of the groups {', '.join(GROUPS)}")
    add("--table", type=Path, default=Path(__file__).with_name("peers.tsv"))
    add("--solver", default="saoi", choices=("saoi", *PEERS))
    add("--options", default="", help="saoi's options")
    add("--twist", choices=TWISTS)
    add("--jobs", type=int, default=2)
    add("--check", action="store_true", help="holds the small problems to their stored figures")
    add("--all", action="store_true", help="lists every run, not only the poor ones")
    add(
        "--profile", type=Path, help=f"the SVG to draw; a whole plain run draws docs/{PROFILE.name}"
    )
    given = parser.parse_args()

    known = cases(given.table)
    if unknown := set(given.chosen) - {case.name for case in known} - set(GROUPS):
        parser.error(f"{given.table.name} has no problem or group {', '.join(sorted(unknown))}")
    try:
        Optimizer([0]).set_options(given.options)
    except ValueError as error:
        parser.error(str(error))
    chosen = [
        case
        for case in known
        if (not given.chosen or {case.name, case.group} & set(given.chosen))
        and case.n <= TWISTS.get(given.twist, QUICK if given.check else case.n)
    ]

    warnings.simplefilter("ignore")
    runs = []
    with ThreadPoolExecutor(given.jobs) as pool:
        for run in pool.map(
            lambda c: isolated(c, given.solver, given.options, given.twist), chosen
        ):
            is_costly = (run.ratio or 0) > 2.5 and not given.twist
            if given.all or not run.is_solved or run.is_slow or is_costly:
                print(line(run), flush=True)
            runs.append(run)
    print(dict(collections.Counter(run.verdict for run in runs)))
    for group in (*GROUPS, "all"):
        if members := [run for run in runs if group in (run.case.group, "all")]:
            print(f"{group:13}", summary(members))

    if given.check:
        figures.check("cutest", measure(runs))

    plain = ("chosen", "table", "solver", "options", "twist", "check")
    is_whole = all(
        (getattr(given, name) or None) == (parser.get_default(name) or None) for name in plain
    )
    if runs and (path := given.profile or (PROFILE if is_whole else None)):
        # Only now, since each run forks this process.
        from .profile import draw

        draw(runs, path)
        print(f"Wrote {path}")


main()
