"""One meter for every solver."""

import time
from collections.abc import Callable

import numpy as np

from .sif import Array, Problem, Values

Spoil = Callable[[Values], Values]


class OutOfBudget(Exception):
    pass


class Meter:
    """Counts the distinct points analysed, and logs the true objective and violation of each.

    `spoil` alters what the solver sees.
    """

    def __init__(
        self, problem: Problem, analyses: int, seconds: float, spoil: Spoil | None = None
    ) -> None:
        self.problem, self.analyses, self.seconds, self.spoil = problem, analyses, seconds, spoil
        self.log: list[tuple[float, float]] = []
        self.x: Array | None = None
        self.began, self.user_seconds = time.process_time(), 0.0

    def own_seconds(self) -> float:
        return time.process_time() - self.began - self.user_seconds

    def __call__(self, x: Array) -> Values:
        if self.x is None or not np.array_equal(x, self.x):
            if len(self.log) >= self.analyses or self.own_seconds() > self.seconds:
                raise OutOfBudget
            began, self.x = time.process_time(), np.array(x)
            values = f, c, _, _ = self.problem.evaluate(self.x)
            self.log.append((f, self.problem.violation(self.x, c)))
            self.values = self.spoil(values) if self.spoil else values
            self.user_seconds += time.process_time() - began
        return self.values

    def best(self, feasible: float) -> float:
        counted = (f for f, violation in self.log if violation <= feasible and np.isfinite(f))
        return min(counted, default=np.inf)

    def hit(self, best: float) -> int:
        """The first analysis that is feasible to 1e-5 and within 1e-4 of `best`, or 0."""
        level = best + 1e-4 * max(abs(best), 0.01)
        hits = (
            k for k, (f, violation) in enumerate(self.log, 1) if violation <= 1e-5 and f <= level
        )
        return next(hits, 0)
