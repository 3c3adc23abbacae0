"""One solver on one problem, with its verdict checked."""

import csv
import dataclasses
import functools
import multiprocessing
import signal
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from . import refute, sif, solvers
from .ipopt import ipopt
from .meter import Meter, OutOfBudget, Spoil
from .sif import Array, Problem, Values

Solver = Callable[[Problem, Meter], tuple[Array, str]]

PEERS: dict[str, Solver] = {"slsqp": solvers.slsqp, "lbfgsb": solvers.lbfgsb, "ipopt": ipopt}
# Those whose results are in the table. Uno cannot be run from here, and had no large problem.
STORED = (*PEERS, "uno")
SUCCESS = ("converged", "settled")

# The processor time after which a run counts as hung.
SECONDS = 45


@dataclass(frozen=True)
class Case:
    """A line of the peers' table."""

    name: str
    group: str
    n: int
    m: int
    best: float
    hits: dict[str, int]


@dataclass(frozen=True)
class Run:
    case: Case
    verdict: str = "hung or crashed"
    analyses: int = 0
    seconds: float = SECONDS
    hit: int = 0
    is_false: bool = False

    @property
    def is_solved(self) -> bool:
        return self.verdict in SUCCESS and not self.is_false

    @property
    def is_slow(self) -> bool:
        allowed = max(0.5, 0.02 * self.analyses)
        return self.seconds > allowed * (4 if self.case.group == "large" else 1)

    @property
    def ratio(self) -> float | None:
        """Its analyses to the hit, over the best peer's."""
        theirs = [hit for hit in self.case.hits.values() if hit]
        return self.hit / min(theirs) if self.hit and theirs else None


def cases(table: Path) -> list[Case]:
    with table.open(newline="") as file:
        return [
            Case(
                line["name"],
                line["group"],
                int(line["n"]),
                int(line["m"]),
                float(line["best"]),
                {peer: int(line[peer]) for peer in STORED},
            )
            for line in csv.DictReader(file, delimiter="\t")
        ]


def _spoiler(twist: str | None) -> Spoil | None:
    random = np.random.default_rng(0)

    def noisy(values: Values) -> Values:
        f, c, g, entries = (v * (1 + 1e-5 * random.uniform(-1, 1, np.shape(v))) for v in values)
        return float(f), c, g, entries

    def rounded(values: Values) -> Values:
        f, c, g, entries = values
        printed = np.array([float(f"{row:.6e}") for row in c])
        return float(f"{f:.6e}"), printed, np.full_like(g, np.nan), np.full_like(entries, np.nan)

    return {"noisy": noisy, "rounded": rounded}.get(twist or "")


def _is_false(p: Problem, x: Array, verdict: str, is_spoilt: bool) -> bool:
    if verdict == "infeasible":
        return refute.can_restore(p, x)
    if verdict not in SUCCESS:
        return False
    is_violated = p.violation(x, p.evaluate(x)[1]) > 2e-5
    return is_violated or refute.can_descend(p, x, 1e-3 if is_spoilt else 1e-4)


def _solve(case: Case, solver: str, options: str, twist: str | None) -> Run:
    p, spoil = sif.load(case.name), _spoiler(twist)
    if factor := {"far": 100, "tiny": 1e-6}.get(twist or ""):
        start = np.clip(np.where(p.start == 0, 1, p.start) * factor, p.lower, p.upper)
        p = dataclasses.replace(p, start=start)
    if twist == "rounded":
        options = f"finite_diff=true {options}"
    analyses, seconds = (400, 10) if p.n > 300 else (1000, 3)
    meter = Meter(p, analyses, seconds, spoil)
    try:
        x, verdict = PEERS.get(solver, functools.partial(solvers.saoi, options=options))(p, meter)
    except OutOfBudget:
        x, verdict = p.start, "out of analyses" if len(meter.log) >= analyses else "out of time"
    figures = len(meter.log), meter.own_seconds(), meter.hit(case.best)
    return Run(case, verdict, *figures, bool(_is_false(p, x, verdict, spoil is not None)))


def isolated(case: Case, solver: str, options: str, twist: str | None) -> Run:
    """Solves in a process of its own, so that a crash or a hang costs one line."""
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(False)

    def work() -> None:
        signal.setitimer(signal.ITIMER_PROF, SECONDS)
        sender.send(_solve(case, solver, options, twist))

    child = context.Process(target=work)
    child.start()
    child.join()
    run: Run = receiver.recv() if receiver.poll() else Run(case)
    return run
