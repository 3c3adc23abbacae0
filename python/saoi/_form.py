"""The form of the caller's variables: their shape, and their library, precision and device."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from . import _arrays, _devices
from ._arrays import Array


@dataclass(frozen=True, eq=False)
class Form:
    """The optimizer sees the variables as one vector, with the last index running fastest."""

    shape: tuple[int, ...] = ()
    """Empty for a vector."""
    sample: Any = None

    @classmethod
    def of(cls, name: str, value: Any) -> tuple["Form", Array]:
        """Also gives that vector. In NumPy, a single row or column counts as a vector."""
        array, sample = _arrays.numbers(name, value), _devices.sample_of(value)
        axes = sum(length != 1 or sample is not None for length in array.shape)
        return cls(array.shape if axes > 1 else (), sample), array.ravel()

    def flat(self, value: Any) -> Any:
        """Joins the last axes if they have the variables' shape, and all those before them."""
        if not self.shape or sparse.issparse(value):
            return value
        value = _devices.on_host(value)
        try:
            array = np.asarray(value)
        except ValueError:
            return value
        if array.shape[-len(self.shape) :] != self.shape:
            return value
        n = math.prod(self.shape)
        return array.reshape(n) if array.ndim == len(self.shape) else array.reshape(-1, n)

    def given(self, variables: Array) -> Any:
        """The inverse of `flat`, for one point or for several as rows."""
        if self.shape:
            variables = variables.reshape(*variables.shape[:-1], *self.shape)
        return self.placed(variables)

    def placed(self, array: Array) -> Any:
        return array if self.sample is None else _devices.like(self.sample, array)


VECTOR = Form()
