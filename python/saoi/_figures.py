"""What a run asks for and gives back."""

import enum
import inspect
import os
import warnings
from dataclasses import dataclass

from ._arrays import Array


class Request(enum.IntEnum):
    """What the optimizer wants next. Only `DONE` is false."""

    DONE = 0
    """Nothing: the run has an outcome."""
    VALUES = 1
    """The objective and the constraints."""
    GRADIENTS = 2
    """Their gradients, at the point whose values were just told."""
    CURVATURES = 3
    """Their curvatures at that point; only with `approx` 100."""


class Outcome(str, enum.Enum):
    """The verdict on a run. Each is equal to its word, such as "converged"."""

    RUNNING = "running"
    CONVERGED = "converged"
    """Feasible, and a search for a lower feasible point nearby has failed."""
    SETTLED = "settled"
    """Feasible, and as good as was asked or as the analyses allow."""
    INFEASIBLE = "infeasible"
    """No nearby point is less violated."""
    UNBOUNDED = "unbounded"
    """The objective falls without end."""
    STALLED = "stalled"
    """None of those, and the method gets no further."""
    LIMIT = "limit"
    """The iterations, evaluations or starts ran out."""
    FAILED = "failed"
    """The analysis failed where there was no way round, or the gradient check did."""
    INTERRUPTED = "interrupted"
    """The caller ended the run."""

    @property
    def is_success(self) -> bool:
        """Whether the result can be used as a solution."""
        return self in (Outcome.CONVERGED, Outcome.SETTLED)

    def __str__(self) -> str:
        return self.value

    def __repr__(self) -> str:
        return repr(self.value)


@dataclass(frozen=True, eq=False)
class Solution:
    """A point with its values. The arrays are your own."""

    x: Array
    objective: float
    constraints: Array
    multipliers: Array
    """Of `L = f + sum(multiplier c)`: positive at an upper limit, negative at a lower one."""
    violation: float
    """The largest violation of a constraint."""
    bound_multipliers: Array
    """Positive at an upper bound, negative at a lower one, and else 0."""


@dataclass(frozen=True)
class Iteration:
    """The figures of an outer iteration."""

    number: int
    """Its number in this solve; 0 is the start."""
    rejections: int
    """The steps that it rejected."""
    active_lower: int
    """The variables on their lower bound."""
    active_upper: int
    active_constraints: int
    """The constraints within `feaslim` of a limit, or beyond it."""
    objective: float
    violation: float
    kkt_residual: float
    """The 2-norm of the Lagrangian's projected gradient; -1 without `calc_kkt`."""
    relative_kkt_residual: float
    """Its largest entry, against the size of the terms that make it up."""
    step_norm: float
    largest_step: float
    move_limit: float
    quality: float
    """The objective's decrease over its model's."""
    relative_decrease: float
    """`(f_prev - f) / (1 + |f_prev|)`."""
    direction: float
    """The cosine between this step and the one before: near -1 the run oscillates."""
    participation: float
    """The cosine between the step and the objective's gradient at its end."""
    expectation: float
    """That gradient times the step, over the objective's change: 1 if that is linear."""
    model_error: float
    """The largest relative error of the objective's model or an active constraint's."""


@dataclass(frozen=True)
class Counts:
    """The work of a run."""

    values: int
    """Points whose values were told, with those of differences."""
    gradients: int
    failures: int
    passes: int
    """Evaluations of subproblems."""
    reductions: int
    """Reductions over the ranks."""


class SaoiWarning(UserWarning):
    """The run goes on, but you should know."""


def warn(message: str, category: type[Warning] = SaoiWarning) -> None:
    """Lays the warning at the caller's line, however deep in this package it arises."""
    package, frame, level = os.path.dirname(__file__), inspect.currentframe(), 1
    while frame and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
