"""The problems, by their names in reference.tsv."""

from collections.abc import Callable

import numpy as np

from .classic import bars10, bars25, bars52, bars72, bars200, cantilever, reducer, vessel
from .drawn import frame, grid, roof
from .problems import Problem, capped
from .sizes import AISC, AISC_42, TENTHS, steps
from .structures import shaping, sizing

PROBLEMS: dict[str, Callable[[], Problem]] = {
    "bars10": lambda: sizing(bars10(), AISC_42),
    "bars10-halves": lambda: sizing(bars10(), np.r_[0.1, steps(0.5, 31.5, 0.5)]),
    "bars25": lambda: sizing(bars25(), TENTHS),
    "bars52": lambda: sizing(bars52(), AISC * 645.16),
    "bars72": lambda: sizing(bars72(), steps(0.1, 3.2, 0.1)),
    "bars200": bars200,
    "vessel": vessel,
    "cantilever": lambda: cantilever(
        [
            steps(1, 5, 1),
            steps(30, 65, 1),
            *[[2.4, 2.6, 2.8, 3.1], [45.0, 50, 55, 60]] * 2,
            *[(1, 5), (30, 65)] * 2,
        ]
    ),
    "reducer": reducer,
    "bars25-shape": lambda: shaping(
        bars25,
        TENTHS,
        [(20, 60), (40, 80), (90, 130), (40, 80), (100, 140)],
        [40, 60, 110, 60, 120],
    ),
    "cantilever40": lambda: cantilever([steps(1, 5, 0.25), steps(10, 70, 2)] * 20),
    "roof23": lambda: roof(1, 6, 1.25),
    "roof39": lambda: roof(2, 10, 1.15),
    "grid20": lambda: grid(1, 4, 1, 1.3, 1.3),
    "grid41": lambda: grid(2, 8, 1, 1.2, 0.8, True),
    "grid54": lambda: grid(3, 6, 2, 1.5, 1.5),
    "grid92": lambda: grid(4, 10, 2, 1.12, 1.2, True),
    "grid156": lambda: grid(5, 12, 3, 1.25, 0.8),
    "grid293": lambda: grid(6, 17, 4, 1.2, 1.4, True),
    "frame20": lambda: frame(1, 2, 4, 1.2, 400),
    "frame56": lambda: frame(2, 3, 8, 1.3, 250),
    "frame108": lambda: frame(3, 4, 12, 1.12, 500),
    # Even the largest sizes sway too far.
    "none-relaxed": lambda: sizing(bars10(sway=0.5), AISC_42),
    # Only thicknesses that are not in stock cost so little.
    "none-in-stock": lambda: capped(vessel(), 6000),
}
