"""A model in the user's frame, and the problem that a solver gets of it."""

import dataclasses
from typing import Any

import numpy as np

from cutest.sif import Array, Problem, Values

from .model import Model


class Statement:
    """The user's variables are `x = origin + unit y`, where `y` are the model's."""

    def __init__(self, model: Model) -> None:
        self.model, self.n = model, len(model.start)
        self.origin: Array = np.zeros(self.n)
        self.unit: Array = np.ones(self.n)
        self.objective_unit, self.constant = 1.0, 0.0
        self.row_units: Array = np.ones(1)
        self.has_gradients = True

    @property
    def m(self) -> int:
        return len(self.model.is_equality)

    @property
    def solution(self) -> Array:
        if self.model.solution is None:
            raise ValueError("this guise needs a model whose solution is known")
        return self.model.solution

    def change(self, **fields: Any) -> None:
        self.model = dataclasses.replace(self.model, **fields)

    def natural(self, x: Array) -> Array:
        y: Array = np.clip((x - self.origin) / self.unit, self.model.lower, self.model.upper)
        return y

    def evaluate(self, x: Array) -> Values:
        y = self.natural(x)
        (f, gradient), (c, jacobian) = self.model.objective(y), self.model.rows(y)
        return (
            self.objective_unit * (f + self.constant),
            self.row_units * c,
            self.objective_unit * gradient / self.unit,
            (self.row_units[:, None] * jacobian / self.unit).ravel(),
        )

    def problem(self) -> Problem:
        model = self.model
        start, lower, upper = (
            self.origin + self.unit * y for y in (model.start, model.lower, model.upper)
        )
        c_lower, c_upper = np.where(model.is_equality, 0, -np.inf), np.zeros(self.m)
        row, column = np.divmod(np.arange(self.m * self.n), self.n)
        return Problem(start, lower, upper, c_lower, c_upper, row, column, self.evaluate)
