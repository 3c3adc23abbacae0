"""The callback of `minimize`."""

import inspect
import sys
from collections.abc import Callable
from typing import Any

from scipy.optimize import OptimizeResult

from . import _arrays, _result
from ._analysis import Analysis
from ._figures import Iteration


class Watcher:
    """Counts the iterations, and calls the callback in the form that its signature asks for."""

    def __init__(self, callback: Callable[..., Any] | None, analysis: Analysis) -> None:
        self.callback, self.analysis = callback, analysis
        self.iterations = self._number = 0
        self._parameters: list[inspect.Parameter] = []
        if callback is not None:
            _arrays.function("callback", callback)
            self._parameters = _parameters(callback)

    def begin(self, iteration: Iteration | None) -> None:
        """A resumed run counts on from its latest iteration."""
        self.iterations = self._number = iteration.number if iteration else 0

    def follow(self, iteration: Iteration) -> None:
        is_same_solve = iteration.number >= self._number
        gained = iteration.number - self._number if is_same_solve else iteration.number
        self.iterations, self._number = self.iterations + gained, iteration.number
        if self.callback is not None and gained:
            self._call(self.callback, _result.intermediate(self.analysis, self.iterations))

    def _call(self, callback: Callable[..., Any], state: OptimizeResult) -> None:
        required = [
            one
            for one in self._parameters
            if one.default is one.empty and one.kind <= one.POSITIONAL_OR_KEYWORD
        ]
        if [one.name for one in self._parameters] == ["intermediate_result"]:
            callback(intermediate_result=state)
        elif len(required) < 2:
            callback(state["x"])
        elif callback(state["x"], state):
            raise StopIteration


def _parameters(function: Callable[..., Any]) -> list[inspect.Parameter]:
    how: dict[str, Any] = {}
    if sys.version_info >= (3, 14):
        import annotationlib

        # An annotation may name what only a type checker imports.
        how["annotation_format"] = annotationlib.Format.FORWARDREF
    try:
        return list(inspect.signature(function, **how).parameters.values())
    except (TypeError, ValueError):
        # Some built-in functions have no signature.
        return []
