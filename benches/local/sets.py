"""The problems, drawn at random from the families."""

import functools
from collections.abc import Callable

import numpy as np

from .grid import Problem
from .problems import (
    Balanced,
    Bracket,
    Cantilever,
    Control,
    Heat,
    Infill,
    Portal,
    Sheet,
    Stiff,
    Truss,
)

Set = dict[str, Callable[[], Problem]]


def draw(seed: int, each: int) -> Set:
    """So many instances of each family, by name."""
    random = np.random.default_rng(seed)
    real = random.uniform

    def whole(low: int, high: int) -> int:
        return int(random.integers(low, high + 1))

    families: dict[str, Callable[[int], Callable[[], Problem]]] = {
        "bracket": lambda k: functools.partial(
            Bracket, whole(40, 45), real(1.6, 2.4), real(0.9, 1.3), 4.0 * (k % 2)
        ),
        "portal": lambda k: functools.partial(
            Portal, whole(58, 66), whole(20, 23), real(1.8, 2.5), real(0.9, 1.3), real(0.42, 0.5)
        ),
        "cantilever": lambda k: functools.partial(
            Cantilever, whole(50, 58), whole(18, 20), real(1.6, 2.2), real(1.1, 1.5), real(0.4, 0.6)
        ),
        "stiff": lambda k: functools.partial(
            Stiff, whole(40, 44), real(1.6, 2.2), real(0.9, 1.0), real(0.4, 0.5)
        ),
        "balanced": lambda k: functools.partial(
            Balanced, whole(54, 62), whole(17, 19), real(1.6, 2.2), real(1.1, 1.4), real(0.49, 0.53)
        ),
        "sheet": lambda k: functools.partial(
            Sheet, whole(50, 58), whole(20, 22), 1.0 + 0.5 * (k % 2), real(1.1, 1.5), real(0.3, 0.6)
        ),
        "infill": lambda k: functools.partial(
            Infill, whole(48, 56), whole(20, 22), real(1.4, 1.7), real(3.5, 4.5), real(0.5, 0.6)
        ),
        "heat": lambda k: functools.partial(
            Heat, whole(32, 38), real(1.5, 2.2), real(2.5, 4.0), real(0.3, 0.5)
        ),
        "control": lambda k: functools.partial(
            Control, whole(30, 34), real(1.0, 3.0), real(0.3, 0.6), 10 ** real(-5, -4)
        ),
        "truss": lambda k: functools.partial(
            Truss, whole(3, 5), whole(9, 12), real(1.0, 1.6), real(0.7, 1.2)
        ),
    }
    return {f"{name}{k + 1}": make(k) for name, make in families.items() for k in range(each)}


PROBLEMS = draw(1, 2)
