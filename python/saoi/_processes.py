"""Worker processes that end with their parent, and at once when it no longer waits for them."""

import ctypes
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from multiprocessing.connection import wait
from typing import Any, TypeAlias

Function: TypeAlias = Callable[[Any], Any]

# A fork needs no pickling, so lambdas and the functions of a notebook work.
CAN_FORK = sys.platform == "linux"

# The seconds in which an abandoned analysis may end its programs and remove its files.
_GRACE = 1.0

_PR_SET_PDEATHSIG = 1

# In a worker: the function that came with the process, and while that runs, the process's
# id. A child of the analysis inherits both, but has another id.
_inherited: Function
_busy: int | None = None


class _Abandoned(BaseException):
    """Unwinds the analysis of a worker whose result is no longer wanted."""


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Processes:
    """Maps over `count` processes. Forked ones inherit a function, which is then never pickled."""

    def __init__(self, count: int, inherited: Function | None = None) -> None:
        context = multiprocessing.get_context("fork" if inherited is not None else "spawn")
        self._executor = ProcessPoolExecutor(count, context, _prepare, (inherited,))

    def map(self, tasks: Sequence[Any], function: Function | None = None) -> list[Any]:
        try:
            futures = [self._executor.submit(_call, function, task) for task in tasks]
            # The first error ends the batch, whichever point it belongs to.
            for future in as_completed(futures):
                future.result()
            return [future.result() for future in futures]
        except BaseException:
            self._abandon()
            raise

    def close(self) -> None:
        self._executor.shutdown(cancel_futures=True)

    def _abandon(self) -> None:
        # Before Python 3.14 an executor has no public way to end a task that is running.
        workers = list(self._executor._processes.values())
        deadline = time.monotonic() + _GRACE
        try:
            for worker in workers:
                worker.terminate()
            for worker in workers:
                wait([worker.sentinel], max(0.0, deadline - time.monotonic()))
        finally:
            for worker in workers:
                worker.kill()
            # Or the executor would wait for ever for the rest of a result that was half sent.
            self._executor._result_queue._writer.close()  # type: ignore[attr-defined]


def _prepare(inherited: Function | None) -> None:
    global _inherited
    if inherited is not None:
        _inherited = inherited
    # An event loop of the parent must not hear of this process's signals.
    signal.set_wakeup_fd(-1)
    # Ctrl-C is the parent's to answer. SIG_IGN would pass on to the programs that a worker runs.
    signal.signal(signal.SIGINT, lambda *_: None)
    signal.signal(signal.SIGTERM, _on_termination)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def end_with_parent() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
    # That thread cannot run while an analysis holds the GIL. Linux can end the process even then.
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))


def _on_termination(*_: object) -> None:
    # The executor sends the signal too, and a second one must not cut the unwinding short.
    signal.signal(signal.SIGTERM, lambda *_: None)
    if _busy == os.getpid():
        raise _Abandoned
    os._exit(1)


def _call(function: Function | None, task: Any) -> Any:
    global _busy
    try:
        _busy = os.getpid()
        return (_inherited if function is None else function)(task)
    except _Abandoned:
        os._exit(1)
    finally:
        _busy = None
