"""An optimizer for pyOptSparse."""

import datetime
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from pyoptsparse.pyOpt_optimizer import Optimizer as Base
from pyoptsparse.pyOpt_utils import extractRows

from . import _arrays, _options
from ._arrays import Array
from ._figures import Outcome
from ._optimizer import Optimizer
from ._saoi import VERSION

__all__ = ["SAOI"]

# 0 and 1 are successes, as for IPOPT.
_INFORMS = dict(
    enumerate(outcome.value for outcome in Outcome if outcome is not Outcome.RUNNING),
)

# The flag by which a user's function asks for the end.
_STOP = 2


class SAOI(Base):  # type: ignore[misc]
    """Solves an `Optimization` with saoi.

    Its options are those that `saoi options` lists, and `maxiter`, `tol`, `disp` and `folder`
    as in `saoi.minimize`. The solution's `optInform` has the value 0 for converged and 1 for
    settled, with the verdict's message as its text. `lambdaStar` has SNOPT's signs.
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
        self._setHistory(storeHistory, hotStart)
        self._setInitialCacheValues()
        self.sens = None
        if sens is not None or optProb.sens is not None:
            self._setSens(sens, sensStep, sensMode)
        optimizer = self._pose()

        if optProb.comm.rank != 0:
            self._waitLoop()
            return self._communicateSolution(None)
        try:
            solution = self._solve(optimizer)
        finally:
            optProb.comm.bcast(-1, root=0)
            if self.storeHistory:
                self.metadata["endTime"] = datetime.datetime.now().strftime("%Y-%m-%d %H:%M:%S")
                self.metadata["optTime"] = time.time() - self.startTime
                self.hist.writeData("metadata", self.metadata)
                self.hist.close()
        return self._communicateSolution(solution)

    def _pose(self) -> Optimizer:
        problem = self.optProb
        lower, upper, start = self._assembleContinuousVariables()
        rows = []
        if not self.unconstrained:
            order = ["ne", "ni", "le", "li"]
            rows, least, most, factors = problem.getOrdering(order, oneSided=False)
        optimizer = Optimizer(start, lower, upper, len(rows), **_settings(self.options))
        variables = _arrays.entry_names({name: len(one) for name, one in problem.variables.items()})
        if self.unconstrained:
            optimizer.set_names(variables)
            return optimizer

        problem.jacIndices, problem.fact, problem.offset = rows, factors, np.zeros(len(rows))
        optimizer.set_constraint_bounds(least, most)

        groups = sorted(problem.constraints.values(), key=lambda group: group.rs)
        names = _arrays.entry_names({group.name: group.ncon for group in groups})
        optimizer.set_names(variables, [names[row] for row in rows])
        kinds = ["linear" if group.linear else "unknown" for group in groups]
        optimizer.set_constraint_kinds(
            np.repeat(kinds, [one.ncon for one in groups])[rows].tolist()
        )

        whole = problem.processConstraintJacobian({group.name: group.jac for group in groups})
        row_start, columns, _ = extractRows(whole, rows)["csr"]
        is_dense = np.array_equal(columns, np.arange(len(columns)) % optimizer.n)
        if not (is_dense and len(columns) == optimizer.n * optimizer.m):
            optimizer.set_sparsity((row_start, columns))
        return optimizer

    def _solve(self, optimizer: Optimizer) -> Any:
        self.optimizer, is_dense = optimizer, optimizer.sparsity is None

        def evaluated(x: Array, wanted: list[str]) -> tuple[Any, Any] | None:
            of_objective, of_constraints, flag = self._masterFunc(x.copy(), wanted)
            if flag == _STOP:
                optimizer.interrupt()
            return None if flag else (of_objective, of_constraints if optimizer.m else None)

        def gradients(x: Array) -> tuple[Any, Any] | None:
            told = evaluated(x, ["gobj", "gcon"])
            if told and is_dense and optimizer.m:
                return told[0], told[1].reshape(optimizer.m, optimizer.n)
            return told

        optimizer.set_report(bool(self.options["disp"]), self.options.get("folder"))
        began = time.time()
        outcome = optimizer.solve(
            lambda x: evaluated(x, ["fobj", "fcon"]), gradients if self.sens else None
        )
        inform = {"value": [*_INFORMS.values()].index(outcome), "text": optimizer.message}
        objective, multipliers = np.nan, None
        if solution := optimizer.solution:
            objective = solution.objective
            multipliers = -solution.multipliers if optimizer.m else None
        x = optimizer.ask()[1].copy()
        return self._createSolution(time.time() - began, inform, objective, x, multipliers)


def _settings(options: Mapping[str, Any]) -> dict[str, Any]:
    own = {name: value for name, value in options.items() if name not in ("disp", "folder")}
    return _options.from_scipy(own)
