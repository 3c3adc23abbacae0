"""Runs the analyses of a batch side by side."""

import multiprocessing
import os
import pickle
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import Any, TypeAlias

from . import _arrays

Workers: TypeAlias = int | Callable[[Any, Any], Iterable[Any]] | None

# A batch of dense points and constraints stays within this many numbers, or 128 MB.
_LARGEST_BATCH = 2**24

# In a worker process: the function, which is sent once and not with each point.
_function: Callable[[Any], Any]


def _keep(function: Callable[[Any], Any]) -> None:
    global _function
    _function = function


def _call(task: Any) -> Any:
    return _function(task)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Pool:
    """Maps one function over batches. Processes start with the first batch that needs them."""

    def __init__(self, workers: Workers, function: Callable[[Any], Any]) -> None:
        self._function, self._map = function, workers if callable(workers) else None
        self._executor: ProcessPoolExecutor | None = None
        self._count = 1
        if workers is not None and not callable(workers):
            try:
                self._count = _cores() if workers == -1 else _arrays.count("workers", workers, 1)
            except (TypeError, ValueError) as error:
                wanted = "a count of processes, -1 for all cores, or a function like map"
                message = f"workers must be {wanted}, not {_arrays.shown(workers)}"
                raise type(error)(message) from None

    def batch_size(self, n: int, m: int) -> int:
        is_serial = self._map is None and self._count == 1
        return 1 if is_serial else max(self._count, _LARGEST_BATCH // max(1, n + m))

    def map(self, tasks: Sequence[Any]) -> list[Any]:
        # A point on its own is analysed here, since its gradients may need what that leaves behind.
        if len(tasks) == 1:
            return [self._function(tasks[0])]
        if self._map is None:
            self._executor = self._executor or self._start()
            return list(self._executor.map(_call, tasks))
        results = list(self._map(self._function, tasks))
        if len(results) != len(tasks):
            raise ValueError(f"workers gave {len(results)} results for {len(tasks)} points")
        return results

    def _start(self) -> ProcessPoolExecutor:
        # A fork needs no pickling, so lambdas and the functions of a notebook work.
        context = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
        if context.get_start_method() != "fork":
            try:
                pickle.dumps(self._function)
            except (pickle.PicklingError, AttributeError, TypeError) as error:
                raise TypeError(
                    f"workers={self._count} needs functions that can be pickled on this system. "
                    "Define them in a module, or pass the map of a ThreadPoolExecutor."
                ) from error
        return ProcessPoolExecutor(self._count, context, _keep, (self._function,))

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown(cancel_futures=True)
