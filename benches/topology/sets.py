"""The sets of problems. Each has MMA's results in a table of its name."""

import functools
import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from .grid import Problem
from .problems import (
    Block,
    Bracket,
    Cantilever,
    Frequency,
    Heat,
    Inverter,
    Mbb,
    RobustInverter,
    SelfWeight,
    Truss,
)

Set = dict[str, Callable[[], Problem]]


def local_bracket() -> Problem:
    problem = Bracket(20, 1.5, 0.8)
    problem.budget = 150
    return problem


def swept_inverter(springs: tuple[float, float], radius: float, fraction: float) -> Problem:
    problem = Inverter(40, 20, radius, fraction, springs)
    problem.budget, problem.is_scored = 100, False
    return problem


SWEEP = itertools.product([(1.0, 0.001), (0.1, 0.1), (1.0, 1.0)], [1.5, 2.5], [0.2, 0.3])
CLASSIC: Set = {
    "cantilever": Cantilever,
    "heaviside": lambda: Cantilever(radius=3.5, stages=(1, 2, 4, 8, 16, 32)),
    "inverter": Inverter,
    "robust": lambda: RobustInverter(radius=3.5),
    "pnorm": lambda: Bracket(50, 2.0, 1.3, 8),
    "selfweight": SelfWeight,
    "frequency": Frequency,
    "sheet": lambda: Cantilever(radius=1.0, power=1),
    "local": local_bracket,
    "truss": Truss,
    **{f"sweep{k + 1}": functools.partial(swept_inverter, *case) for k, case in enumerate(SWEEP)},
}


def clamped(*arguments: Any) -> Problem:
    problem = Frequency(*arguments)
    problem.support(problem.X % problem.nx == 0)
    return problem


def draw(seed: int, each: int) -> Set:
    """So many instances of each family, since a few would say more about their local minima."""
    random = np.random.default_rng(seed)
    real = random.uniform

    def even(low: int, high: int) -> int:
        return 2 * int(random.integers(low // 2, high // 2 + 1))

    families: dict[str, Callable[[], Any]] = {
        "cantilever": lambda: (
            Cantilever,
            even(48, 84),
            even(18, 28),
            real(1.5, 3),
            real(0.25, 0.55),
        ),
        "mbb": lambda: (Mbb, even(54, 84), even(18, 26), real(1.5, 3), real(0.3, 0.55)),
        "block": lambda: (
            Block,
            (even(14, 24), even(6, 10), even(4, 6)),
            real(1.4, 1.8),
            real(0.25, 0.45),
        ),
        "heat": lambda: (Heat, even(32, 50), real(1.5, 2.5), real(0.2, 0.45)),
        "inverter": lambda: (
            Inverter,
            (side := even(20, 28)) * 2,
            side,
            real(1.5, 2.5),
            real(0.25, 0.35),
            (real(0.2, 1), 10 ** real(-3, -1.7)),
        ),
        "pnorm": lambda: (Bracket, even(30, 50), real(1.6, 2.2), real(1.1, 1.5), even(6, 12)),
        "selfweight": lambda: (
            SelfWeight,
            even(44, 64),
            even(20, 28),
            real(1.5, 2.5),
            real(0.2, 0.35),
            real(0.1, 0.5),
        ),
        "frequency": lambda: (
            Frequency,
            even(72, 104),
            even(12, 16),
            real(1.5, 2.2),
            real(0.4, 0.6),
        ),
        "clamped": lambda: (clamped, even(72, 104), even(12, 16), real(1.5, 2.2), real(0.4, 0.6)),
        "projected": lambda: (
            Mbb,
            even(54, 72),
            even(18, 24),
            real(2.5, 3.5),
            real(0.35, 0.5),
            (1, 2, 4, 8, 16),
        ),
    }
    return {
        f"{name}{k + 1}": functools.partial(*make())
        for name, make in families.items()
        for k in range(each)
    }


SETS = {"classic": CLASSIC, "drawn": draw(seed=1, each=4)}
