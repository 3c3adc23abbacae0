"""saoi and MMA on one problem."""

from collections.abc import Iterator

import numpy as np

import saoi

from .elements import Array
from .grid import Problem

FEASIBLE = 1e-4

# The analyses of each stage of a continuation but the last.
STAGE = 40

# Svanberg's z is not negative, so the objectives of a min-max are raised by this.
SHIFT = 10.0


class Log:
    """The best objective after each analysis of a problem."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.rejected, self.outcome = problem, 0, "limit"
        self.best: list[float] = []

    def values(self, x: Array) -> tuple[float, Array]:
        p = self.problem
        f, c = p.values(x)
        counts = p.beta == p.stages[-1] and c[p.minmax :].max() <= FEASIBLE
        merit = c[: p.minmax].max() if p.minmax else f
        self.best.append(min([merit if counts else np.inf, *self.best[-1:]]))
        return f, c

    def stages(self) -> Iterator[int]:
        """Sets each stage in turn, and gives the analyses that it may take."""
        p = self.problem
        for beta in p.stages:
            p.beta = beta
            yield p.budget - len(self.best) if beta == p.stages[-1] else STAGE

    def analyses_to(self, level: float) -> int | None:
        return next((k for k, f in enumerate(self.best, 1) if f <= level), None)


def run_saoi(p: Problem, options: str) -> Log:
    """A min-max uses Svanberg's z under the MMA family, and otherwise a further variable."""
    log, is_row = Log(p), 1.0 * (np.arange(p.m) < p.minmax)
    has_bound = p.minmax and "mma" not in options
    start, lower, upper = p.x0, p.lower, p.upper
    if has_bound:
        start, lower, upper = np.r_[start, 1.0], np.r_[lower, -SHIFT], np.r_[upper, SHIFT]
    optimizer = saoi.Optimizer(start, lower, upper, p.m, threads=1, outermax=100_000)
    optimizer.set_options(options.format(move=p.move))
    if p.minmax and not has_bound:
        optimizer.set_artificial_variables(is_row)

    def values(x: Array) -> tuple[float, Array]:
        log.rejected += len(log.best) > stage_start and not optimizer.was_accepted
        f, c = log.values(x[: p.n])
        return (x[-1], c - x[-1] * is_row) if has_bound else (f, c + SHIFT * is_row)

    def gradients(_: Array) -> tuple[Array, Array]:
        df, dc = p.gradients()
        return (np.append(df, 1.0), np.column_stack([dc, -is_row])) if has_bound else (df, dc)

    for allowed in log.stages():
        if stage_start := len(log.best):
            optimizer.problem_changed()
        optimizer.set_options(max_evaluations=allowed)
        log.outcome = optimizer.solve(values, gradients).value
    return log


def run_mma(p: Problem) -> Log:
    """Svanberg's MMA with the problem's move limit, never stopped early."""
    from mmapy import mmasub

    def column(entries: Array) -> Array:
        return np.reshape(entries, (-1, 1)).astype(float)

    log, bounds = Log(p), (column(p.lower), column(p.upper))
    x = old1 = old2 = column(p.x0)
    (low, upp), a = bounds, column(np.arange(p.m) < p.minmax)
    costs = 1.0, a, np.full_like(a, 1000), np.ones_like(a)
    for allowed in log.stages():
        for _ in range(allowed):
            (f, c), (df, dc) = log.values(x.ravel()), p.gradients()
            point = p.m, p.n, len(log.best), x, *bounds, old1, old2
            analysis = f, column(df), column(c) + SHIFT * a, dc
            new, *_, low, upp = mmasub(*point, *analysis, low, upp, *costs, move=p.move)
            x, old1, old2 = new, x, old1
    return log
