"""Checks a derivative that stands in for its function's differences.

The optimizer doubts gradients that it is told, but not differences that it took itself.
"""

from typing import Any

import numpy as np

from ._arrays import Array

# The step, as a share of each variable's size.
_STEP = 1e-4


def step_from(x: Array, start: Array, lower: Array, upper: Array) -> Array:
    """A short step in no special direction, which can be taken twice within the bounds."""
    below, above = x - lower, upper - x
    size = np.maximum(abs(x), abs(start) / 100)
    size = np.where(size > 0, size, np.minimum(below + above, 1))
    random = np.random.default_rng(0)
    length = _STEP * size * random.uniform(0.5, 1, x.size)
    has_room = np.minimum(below, above) > 3 * length
    is_up = np.where(has_room, random.random(x.size) < 0.5, above > below)
    return np.where(is_up, np.minimum(length, above / 3), -np.minimum(length, below / 3))


def disagrees(first: Array, second: Array, values: Array, slope: Any, step: Array) -> bool:
    """Whether the derivative misses the parabola through the changes over one step and over two."""
    miss = abs(2 * first - second / 2 - slope @ step)
    # The second difference measures curvature and noise alike.
    allowed = 0.01 * (abs(slope) @ abs(step)) + 10 * abs(second - 2 * first) + 1e-13 * abs(values)
    return bool(np.any(miss > allowed))
