"""Runs the analyses of a batch side by side."""

import contextlib
import pickle
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeAlias

from . import _arrays, _processes

Workers: TypeAlias = int | Callable[[Any, Any], Iterable[Any]] | None

# A batch of dense points and constraints stays within this many numbers, or 128 MB.
_LARGEST_BATCH = 2**24


class Pool:
    """Maps one function over batches. Processes start with the first batch that needs them."""

    def __init__(self, workers: Workers, function: Callable[[Any], Any]) -> None:
        self._function, self._map = function, workers if callable(workers) else None
        self._processes: _processes.Processes | None = None
        self._count = 1
        if workers is not None and not callable(workers):
            try:
                is_all = workers == -1
                self._count = _processes.cores() if is_all else _arrays.count("workers", workers, 1)
            except (TypeError, ValueError) as error:
                wanted = "a count of processes, -1 for all cores, or a function like map"
                message = f"workers must be {wanted}, not {_arrays.shown(workers)}"
                raise type(error)(message) from None

    @property
    def _is_serial(self) -> bool:
        return self._map is None and self._count == 1

    def batch_size(self, n: int, m: int) -> int:
        return 1 if self._is_serial else max(self._count, _LARGEST_BATCH // max(1, n + m))

    def map(self, tasks: Sequence[Any]) -> list[Any]:
        # A point on its own is analysed here, since its gradients may need what that leaves behind.
        if len(tasks) == 1 or self._is_serial:
            return [self._function(task) for task in tasks]
        if self._map is None:
            return self._in_processes(tasks)
        results = list(self._map(self._function, tasks))
        if len(results) != len(tasks):
            raise ValueError(f"workers gave {len(results)} results for {len(tasks)} points")
        return results

    def _in_processes(self, tasks: Sequence[Any]) -> list[Any]:
        """Each batch sees the function as it is now, since a callback may have changed it."""
        if _processes.CAN_FORK:
            count = min(self._count, len(tasks))
            with contextlib.closing(_processes.Processes(count, self._function)) as forked:
                return forked.map(tasks)
        try:
            pickle.dumps(self._function)
        except (pickle.PicklingError, AttributeError, TypeError) as error:
            raise TypeError(
                f"workers={self._count} needs functions that can be pickled on this system. "
                "Define them in a module, or pass the map of a ThreadPoolExecutor."
            ) from error
        # These are slow to start, so they stay, and the function travels with each task.
        self._processes = self._processes or _processes.Processes(self._count)
        return self._processes.map(tasks, self._function)

    def close(self) -> None:
        if self._processes:
            self._processes.close()
