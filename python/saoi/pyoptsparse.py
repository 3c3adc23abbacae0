"""An optimizer for pyOptSparse."""

import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from pyoptsparse import pyOpt_solution
from pyoptsparse.pyOpt_optimizer import Optimizer as Base
from pyoptsparse.pyOpt_utils import extractRows

from . import _arrays, _loop, _options
from ._arrays import Array
from ._checkpoints import Checkpoints
from ._figures import Outcome
from ._history import Record
from ._optimizer import Optimizer
from ._saoi import VERSION
from ._statement import Statement

__all__ = ["SAOI"]

# 0 and 1 are successes, as for IPOPT.
_INFORMS = dict(
    enumerate(outcome.value for outcome in Outcome if outcome is not Outcome.RUNNING),
)

# The flag by which a user's function asks for the end.
_STOP = 2

_OWN_OPTIONS = ("disp", "folder", "checkpoint", "resume")

if hasattr(pyOpt_solution, "SolutionInform"):

    class _Inform(pyOpt_solution.SolutionInform):  # type: ignore[misc]
        """That of pyOptSparse 2.14, with the keys of the dict that earlier releases have."""

        def __getitem__(self, key: str) -> Any:
            return {"value": self.value, "text": self.message, "message": self.message}[key]


def _inform(optimizer: Optimizer) -> Any:
    value, text = [*_INFORMS.values()].index(optimizer.outcome), optimizer.message
    if hasattr(pyOpt_solution, "SolutionInform"):
        return _Inform(value, text)
    return {"value": value, "text": text}


class SAOI(Base):  # type: ignore[misc]
    """Solves an `Optimization` with saoi.

    Its options are those that `saoi options` lists, and `maxiter`, `tol`, `disp`, `folder`,
    `checkpoint` and `resume` as in `saoi.minimize`. The solution's `optInform` has the value 0 for
    converged and 1 for settled, with the verdict's message. `lambdaStar` has SNOPT's signs. An
    exception that ends a run has the solution so far as its `saoi_result`.
    """

    def __init__(self, raiseError: bool = True, options: Mapping[str, Any] | None = None) -> None:
        super().__init__(
            "SAOI",
            "Local Optimizer",
            defaultOptions={"disp": [(bool, int), False]},
            informs=_INFORMS,
            options=dict(options or {}),
            checkDefaultOptions=False,
            version=VERSION,
        )
        self.jacType = "csr"
        self.optimizer: Optimizer | None = None
        """The latest run, on the root rank."""

    def setOption(self, name: str, value: Any = None) -> None:
        # A wrong name or value is refused at the line that gives it.
        Optimizer([0.0]).set_options(**_settings({name: value}))
        if name != "disp" and name in _OWN_OPTIONS and value is not None:
            _arrays.path(name, value)
        super().setOption(name, value)

    def getOption(self, name: str) -> Any:
        if name in self.options:
            return self.options[name]
        return Optimizer([0.0], **_settings(self.options)).get_option(name)

    def __call__(
        self,
        optProb: Any,
        sens: str | Callable[..., Any] | None = None,
        sensStep: float | None = None,
        sensMode: str | None = None,
        storeHistory: str | None = None,
        hotStart: str | None = None,
        storeSens: bool = True,
    ) -> Any:
        """Takes the arguments of pyOptSparse's own optimizers, and returns its `Solution`.

        Without `sens` saoi takes the differences itself, with steps that suit the noise.
        """
        if len(optProb.objectives) != 1:
            raise ValueError(f"SAOI takes one objective, but optProb has {len(optProb.objectives)}")
        self.startTime, self.callCounter, self.storeSens = time.time(), 0, storeSens
        self._clearTimings()
        self.optProb = optProb
        if not optProb.constraints:
            optProb.dummyConstraint = True
        self.unconstrained = optProb.dummyConstraint
        optProb.finalize()
        self.sens = None
        if sens is not None or optProb.sens is not None:
            self._setSens(sens, sensStep, sensMode)

        # All input is checked before the history of an earlier run is replaced.
        statement = self._statement()
        statement.new_run()
        paths = self.options.get("checkpoint"), self.options.get("resume")
        checkpoints = Checkpoints("SAOI", *paths, statement.start.size)
        checkpoints.check(statement)
        self._history = Record(self)
        self._history.open(storeHistory, hotStart, is_resumed=checkpoints.is_resumed)
        self._setInitialCacheValues()
        # A hot start has moved the variables to its own start.
        statement.start = self._assembleContinuousVariables()[2]

        if optProb.comm.rank != 0:
            self._waitLoop()
            return self._communicateSolution(None)
        try:
            solution = self._solve(statement, checkpoints)
        finally:
            optProb.comm.bcast(-1, root=0)
            self._history.close()
        return self._communicateSolution(solution)

    def _statement(self) -> Statement:
        problem, none = self.optProb, _arrays.EMPTY
        lower, upper, start = self._assembleContinuousVariables()
        variables = _arrays.entry_names({name: len(one) for name, one in problem.variables.items()})
        options, has_derivatives = _settings(self.options), self.sens is not None
        statement = Statement(
            start, (lower, upper), (none, none), none, has_derivatives, options, (variables, None)
        )
        if self.unconstrained:
            return statement

        rows, least, most, factors = problem.getOrdering(["ne", "ni", "le", "li"], oneSided=False)
        problem.jacIndices, problem.fact, problem.offset = rows, factors, np.zeros(len(rows))
        statement.limits = _arrays.vector("lower", least), _arrays.vector("upper", most)

        groups = sorted(problem.constraints.values(), key=lambda group: group.rs)
        names = _arrays.entry_names({group.name: group.ncon for group in groups})
        statement.names = variables, [names[row] for row in rows]
        sizes = [group.ncon for group in groups]
        statement.is_linear = np.repeat([group.linear for group in groups], sizes)[rows]

        whole = problem.processConstraintJacobian({group.name: group.jac for group in groups})
        row_start, columns, _ = extractRows(whole, rows)["csr"]
        is_dense = np.array_equal(columns, np.arange(len(columns)) % start.size)
        if not (is_dense and len(columns) == start.size * len(rows)):
            statement.pattern = row_start, columns
        return statement

    def _solve(self, statement: Statement, checkpoints: Checkpoints) -> Any:
        m, began = statement.m, time.time()
        self.optimizer, is_stopped = None, False

        def evaluated(x: Array, wanted: list[str]) -> tuple[Any, Any] | None:
            nonlocal is_stopped
            of_objective, of_constraints, flag = self._masterFunc(x.copy(), wanted)
            is_stopped = flag == _STOP
            if is_stopped and self.optimizer:
                self.optimizer.interrupt()
            return None if flag else (of_objective, of_constraints if m else _arrays.EMPTY)

        def values(x: Array) -> tuple[Any, Any] | None:
            told = evaluated(x, ["fobj", "fcon"])
            self._history.note(x, has_failed=told is None)
            for name, value in self.cache.get("funcs", {}).items():
                if told and name in self.optProb.constraints:
                    _arrays.measured(f"the constraint {name}", value)
            return told

        def gradients(x: Array) -> tuple[Any, Any] | None:
            told = evaluated(x, ["gobj", "gcon"])
            if told and statement.pattern is None:
                return told[0], told[1].reshape(m, x.size) if m else None
            return told

        folder = self.options.get("folder")
        self.optimizer = optimizer = checkpoints.begin(statement, values, folder)
        optimizer.set_report(bool(self.options["disp"]), folder)
        with checkpoints.guarding(optimizer, lambda: self._solution(optimizer, began)):
            if is_stopped:
                optimizer.interrupt()
            else:
                told = gradients if self.sens else None
                _loop.solve(optimizer, values, told, None, None, checkpoints.keep)
        # The result of a resumed run may have been analysed before its history began.
        if (best := optimizer.solution) and self._history.lacks(best.x) and not is_stopped:
            values(best.x)
        return self._solution(optimizer, began)

    def _solution(self, optimizer: Optimizer, began: float) -> Any:
        """pyOptSparse takes the latest analysis for the result, but that is mostly a probe."""
        objective, multipliers = np.nan, None
        if best := optimizer.solution:
            objective = best.objective
            self._history.end_with(best.x)
            if optimizer.m:
                multipliers = -best.multipliers
                self._show_constraints(best.constraints)
        x = optimizer.ask()[1].copy()
        seconds = time.time() - began
        return self._createSolution(seconds, _inform(optimizer), objective, x, multipliers)

    def _show_constraints(self, told: Array) -> None:
        problem = self.optProb
        values = np.full(problem.nCon, np.nan)
        values[problem.jacIndices] = told * problem.fact
        values /= problem.conScale
        for group in problem.constraints.values():
            group.value = values[group.rs : group.re]


def _settings(options: Mapping[str, Any]) -> dict[str, Any]:
    return _options.from_scipy(
        {name: value for name, value in options.items() if name not in _OWN_OPTIONS}
    )
