"""Times a step on many variables through Python and through the C interface.

The C functions are those inside the package's own library, called by ctypes with plain pointers, so
both sides run the same machine code and visit the same points. Only the optimizer's calls are
timed, and of each call the quickest of several runs counts. The problem is Svanberg's cantilever.
"""

import argparse
import ctypes
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import Bounds, NonlinearConstraint

import saoi
from saoi import _saoi

Array = NDArray[np.float64]
LOWER, UPPER, START = 0.1, 100.0, 5.0
LIBRARY = ctypes.CDLL(_saoi.__file__)


class Beam:
    """Keeps the optimizer's time between one call of it and the next."""

    def __init__(self, n: int) -> None:
        ends = np.linspace(1, 0, n + 1) ** 3
        self.n, self.flexibility = n, 125 * (ends[:-1] - ends[1:])
        self.gradient, self.start = np.full(n, 0.312 / n), np.full(n, START)
        self.slope, self.work = np.empty(n), np.empty(n)
        self.seconds: list[float] = []
        self.objectives: list[float] = []
        self.left = 0.0

    def timed(self, function: Callable[[Array], Any]) -> Callable[[Array], Any]:
        def call(x: Array) -> Any:
            # From the second analysis on, since `minimize` sets itself up after the first.
            if len(self.objectives) >= 2:
                self.seconds.append(time.thread_time() - self.left)
            result = function(x)
            self.left = time.thread_time()
            return result

        return call

    def weight(self, x: Array) -> float:
        self.objectives.append(0.312 * float(x.mean()))
        return self.objectives[-1]

    def excess(self, x: Array) -> Array:
        np.multiply(np.multiply(x, x, out=self.work), x, out=self.work)
        return np.array([np.divide(self.flexibility, self.work, out=self.work).sum() - 1])

    def jacobian(self, x: Array) -> Array:
        return np.multiply(np.divide(self.work, x, out=self.slope), -3, out=self.slope)

    def values(self, x: Array) -> tuple[float, Array]:
        return self.weight(x), self.excess(x)

    def gradients(self, x: Array) -> tuple[Array, Array]:
        return self.gradient, self.jacobian(x)

    def analysis(self, x: Array) -> tuple[float, Array, Array, Array]:
        return self.weight(x), self.gradient, self.excess(x), self.jacobian(x)


def address(array: Array) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def call(name: str, *arguments: object) -> int:
    code = int(getattr(LIBRARY, f"saoi_{name}")(*arguments))
    if code < 0:
        raise RuntimeError(f"saoi_{name} returned {code}")
    return code


def handle_for(beam: Beam, options: str) -> ctypes.c_void_p:
    handle, arrays = ctypes.c_void_p(), [np.full(beam.n, one) for one in (START, LOWER, UPPER)]
    sizes = ctypes.c_int64(beam.n), ctypes.c_int64(1)
    call("create", *sizes, *map(address, arrays), ctypes.byref(handle))
    call("set_options", handle, options.encode())
    return handle


def optimizer_for(beam: Beam, options: str) -> saoi.Optimizer:
    optimizer = saoi.Optimizer(beam.start, LOWER, UPPER, m=1)
    optimizer.set_options(options)
    return optimizer


def c_ask_and_tell(beam: Beam, options: str) -> None:
    handle, point = handle_for(beam, options), ctypes.POINTER(ctypes.c_double)()
    values, gradients = beam.timed(beam.values), beam.timed(beam.gradients)
    while request := call("ask", handle, ctypes.byref(point)):
        x = np.ctypeslib.as_array(point, (beam.n,))
        if request == saoi.VALUES:
            f, c = values(x)
            call("tell_values", handle, ctypes.c_double(f), address(c))
        else:
            call("tell_gradients", handle, *map(address, gradients(x)))
    LIBRARY.saoi_destroy(handle)


def python_ask_and_tell(beam: Beam, options: str) -> None:
    optimizer_for(beam, options).solve(beam.timed(beam.values), beam.timed(beam.gradients))


def c_update(beam: Beam, options: str) -> None:
    handle, x, analysis = handle_for(beam, options), beam.start, beam.timed(beam.analysis)
    request = 1
    while request:
        f, *arrays = analysis(x)
        objective = ctypes.byref(ctypes.c_double(f))
        request = call("update", handle, address(x), objective, *map(address, arrays))
    LIBRARY.saoi_destroy(handle)


def python_update(beam: Beam, options: str) -> None:
    optimizer, x, analysis = optimizer_for(beam, options), beam.start, beam.timed(beam.analysis)
    while optimizer.update(x, *analysis(x), out=x)[0]:
        pass


def python_minimize(beam: Beam, options: str) -> None:
    saoi.minimize(
        beam.timed(beam.weight),
        beam.start,
        jac=beam.timed(lambda _: beam.gradient),
        bounds=Bounds(LOWER, UPPER),
        constraints=NonlinearConstraint(
            beam.timed(beam.excess), -np.inf, 0, beam.timed(beam.jacobian)
        ),
        options=dict(word.split("=") for word in options.split()),
    )


Way = Callable[[Beam, str], None]
PAIRS: dict[str, tuple[Way, Way]] = {
    "ask and tell": (c_ask_and_tell, python_ask_and_tell),
    "update": (c_update, python_update),
    "minimize": (c_ask_and_tell, python_minimize),
}


def milliseconds(runs: list[Beam]) -> float:
    """Of a step."""
    quickest = np.min([run.seconds for run in runs], axis=0)
    return 1e3 * float(quickest.sum()) / (len(runs[0].objectives) - 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--n", type=int, default=1_000_000, help="the number of variables")
    parser.add_argument("--runs", type=int, default=7)
    parser.add_argument("--options", nargs="+", default=["preset=auto", "preset=legacy approx=4"])
    arguments = parser.parse_args()
    print(f"{'options':24}{'calls':14}{'analyses':>9}{'C, ms':>8}{'Python, ms':>12}{'more':>8}")
    for options in arguments.options:
        runs: dict[Way, list[Beam]] = {way: [] for pair in PAIRS.values() for way in pair}
        for _ in range(arguments.runs):
            for way, beams in runs.items():
                way(beam := Beam(arguments.n), f"{options} threads=1 outermax=10")
                del beam.flexibility, beam.gradient, beam.start, beam.slope, beam.work
                beams.append(beam)
        for name, ways in PAIRS.items():
            theirs, ours = (runs[way][0].objectives for way in ways)
            if ours != theirs:
                raise SystemExit(f"{name} visits other points through Python than through C")
            c, python = (milliseconds(runs[way]) for way in ways)
            print(f"{options:24}{name:14}{len(ours):9}{c:8.2f}{python:12.2f}{python / c - 1:8.1%}")


if __name__ == "__main__":
    main()
