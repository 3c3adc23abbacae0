"""One solver on one problem, with its verdict judged in the natural frame."""

import dataclasses
import functools
import warnings
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cutest import solvers
from cutest.meter import Meter, OutOfBudget
from cutest.runs import PEERS, SUCCESS, Solver
from cutest.sif import Array

from .model import LEAST, Model
from .sets import Group
from .statement import Statement

Judgement = Literal["right", "false", "gave_up"]

# This is a thousand times the default tolerance.
WRONG = 1e-3

# The processor time that a solver may spend on its own work.
SECONDS = 20


@dataclass(frozen=True)
class Run:
    """The objective and the violation are those of the natural frame."""

    label: str
    verdict: str
    judgement: Judgement
    analyses: int
    objective: float
    violation: float


def _attempt(solver: Solver, meter: Meter) -> tuple[Array, str]:
    try:
        return solver(meter.problem, meter)
    except OutOfBudget:
        return meter.problem.start if meter.x is None else meter.x, "limit"


def _least_nearby(model: Model, y: Array) -> float:
    """The least value that SLSQP finds from nudges of `y`, and within 0.3 of it."""
    least, random = model.objective(y)[0], np.random.default_rng(0)
    lower, upper = np.maximum(model.lower, y - 0.3), np.minimum(model.upper, y + 0.3)
    whole = Statement(model).problem()
    for _ in range(3):
        start = np.clip(y + 0.02 * random.normal(size=len(y)), lower, upper)
        meter = Meter(dataclasses.replace(whole, start=start, lower=lower, upper=upper), 100, 5)
        _attempt(solvers.slsqp, meter)
        least = min(least, meter.best(1e-6))
    return least


def judge(model: Model, y: Array, verdict: str) -> Judgement:
    if verdict in ("infeasible", "unbounded"):
        return "right" if verdict == "infeasible" and not model.is_feasible else "false"
    if verdict not in SUCCESS:
        return "gave_up"
    least = _least_nearby(model, y) if model.solution is None else LEAST
    is_right = model.violation(y) <= WRONG and model.objective(y)[0] <= least + WRONG
    return "right" if is_right else "false"


def run(group: Group, number: int, *, seed: int, solver: str, options: str) -> Run:
    label, statement = group.draw(seed, number)
    model, analyses = statement.model, 1000
    if not statement.has_gradients:
        options, analyses = f"finite_diff=true {options}", analyses * (1 + statement.n // 4)
    meter = Meter(statement.problem(), analyses, SECONDS)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        ours = functools.partial(solvers.saoi, options=options)
        x, verdict = _attempt(PEERS.get(solver, ours), meter)
        y = statement.natural(x)
        figures = len(meter.log), model.objective(y)[0], model.violation(y)
        return Run(label, verdict, judge(model, y, verdict), *figures)
