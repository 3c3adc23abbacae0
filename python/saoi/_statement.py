"""A problem as `minimize` and the drivers pose it, for a new run or a saved one."""

import zlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ._arrays import Array, Indices
from ._choices import Choices
from ._optimizer import Optimizer


@dataclass(eq=False)
class Statement:
    start: Array
    bounds: tuple[Array, Array]
    limits: tuple[Array, Array]
    """Those of the constraints."""
    is_linear: Any
    """A truth value for each constraint."""
    has_derivatives: bool
    options: dict[str, Any]
    names: tuple[list[str] | None, list[str] | None] = (None, None)
    pattern: tuple[Indices, Indices] | None = None
    """The row starts and the columns of a Jacobian that is declared to be sparse."""
    local: list[int] = field(default_factory=list)
    """The counts of the local groups, which come last."""
    choices: Choices = field(default_factory=dict)

    @property
    def m(self) -> int:
        return self.limits[0].size

    def new_run(self) -> Optimizer:
        optimizer = Optimizer(self.start, *self.bounds, self.m, local=self.local)
        self.configure(optimizer)
        self._set_rows(optimizer)
        for variable, values in self.choices.items():
            optimizer.set_choices(variable, values)
        return optimizer

    def configure(self, optimizer: Optimizer) -> None:
        """Sets what is no change of the problem."""
        optimizer.set_options(**self.options)
        if not self.has_derivatives:
            optimizer.set_options(finite_diff=True)
        if any(self.names):
            optimizer.set_names(*self.names)

    def change(self, optimizer: Optimizer, changed: list[str]) -> None:
        """Makes this the problem of a run that had another. `changed` has keys of `digests`."""
        if "derivatives" in changed:
            optimizer.set_options(finite_diff=False)
            self.configure(optimizer)
            if self.pattern is None and optimizer.sparsity and not self.has_derivatives:
                # Differences find no entry outside the pattern.
                optimizer.set_sparsity(np.ones((self.m, optimizer.n)))
        optimizer.set_bounds(*self.bounds)
        optimizer.problem_changed()
        self._set_rows(optimizer, has_kinds=True)

    def digests(self) -> dict[str, int]:
        """A checksum of each part, under the words by which a message names it."""
        derivatives = (self.has_derivatives, self.is_linear, *(self.pattern or ()))
        lists = [
            np.append(i, [] if one is None else np.unique(one)) for i, one in self.choices.items()
        ]
        return ({"choices": _digest(tuple(lists))} if lists else {}) | {
            "bounds": _digest(self.bounds),
            "limits of the constraints": _digest(self.limits),
            "derivatives": _digest(derivatives),
        }

    def _set_rows(self, optimizer: Optimizer, *, has_kinds: bool = False) -> None:
        optimizer.set_constraint_bounds(*self.limits)
        if has_kinds or np.any(self.is_linear):
            optimizer.set_constraint_kinds(np.where(self.is_linear, "linear", "unknown").tolist())
        if self.pattern is not None:
            optimizer.set_sparsity(self.pattern)


def _digest(arrays: tuple[Any, ...]) -> int:
    digest = 0
    for array in arrays:
        digest = zlib.crc32(np.ascontiguousarray(array, "<f8").data, digest)
    return digest
