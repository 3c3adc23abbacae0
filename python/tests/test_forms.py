"""Variables of any shape, and arrays that have nothing but DLPack."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import Bounds, NonlinearConstraint

import saoi

# The least sum(x) with sum(WEIGHTS / x) <= 1.
WEIGHTS = np.arange(1.0, 7).reshape(2, 3) ** 2
BEST, START = 21 * np.sqrt(WEIGHTS), np.full((2, 3), 150.0)


class OnADevice:
    """It gives its numbers only to one who asks for a copy on the host."""

    def __init__(self, array):
        self.array = np.asarray(array, np.float32)

    def __array__(self, *_, **__):
        raise TypeError("no implicit copy")

    def __dlpack_device__(self):
        return 2, 0

    def __dlpack__(self, *, dl_device=None, **more):
        if dl_device != (1, 0):
            raise BufferError("not on the host")
        return self.array.__dlpack__(**more)


def flexibility(x):
    assert x.shape == WEIGHTS.shape
    return np.sum(WEIGHTS / x)


@pytest.mark.parametrize("order", "CF")
def test_minimize_keeps_the_shape_of_its_start(order):
    upper, seen = np.array([[200, 200, 200], [200, 200, 100]], order=order), []
    result = saoi.minimize(
        np.sum,
        np.asarray(START, order=order),
        jac=np.ones_like,
        bounds=Bounds(1, upper),
        constraints=NonlinearConstraint(flexibility, -np.inf, 1, jac=lambda x: -WEIGHTS / x**2),
        callback=seen.append,
    )
    assert_allclose(result.x, np.minimum(np.sqrt(WEIGHTS) * 15 / (1 - 36 / 100), upper), rtol=3e-3)
    assert seen[0].shape == result.jac.shape == result.bound_multipliers.shape == (2, 3)


def test_a_single_column_of_numpy_is_a_vector():
    assert saoi.Optimizer(np.ones((3, 1))).ask()[1].shape == (3,)


def test_solve_batches_and_pickles_keep_the_shape():
    optimizer = saoi.Optimizer(START, np.ones((2, 3)), 200, m=1)
    assert optimizer.ask_batch(4)[1].shape == (1, 2, 3)
    optimizer = pickle.loads(pickle.dumps(optimizer))
    optimizer.solve(
        lambda x: (x.sum(), flexibility(x) - 1), lambda x: (np.ones_like(x), [-WEIGHTS / x**2])
    )
    assert_allclose(optimizer.solution.x, BEST, rtol=3e-3)


@pytest.mark.parametrize("is_in_place", [False, True])
def test_update_gives_back_the_shape_that_it_is_given(is_in_place):
    optimizer, x, request = saoi.Optimizer(START, 1, 200, m=1), START.copy(), saoi.VALUES
    while request != saoi.DONE:
        told = x.sum(), np.ones_like(x), flexibility(x) - 1, -WEIGHTS / x**2
        request, x = optimizer.update(x, *told, out=x if is_in_place else None)
    assert_allclose(x, BEST, rtol=3e-3)


def test_a_transposed_gradient_is_refused():
    with pytest.raises(ValueError, match=r"has the shape \(3, 2\)"):
        saoi.minimize(np.sum, START, jac=lambda x: np.ones_like(x).T)


def test_arrays_on_a_device_come_through_dlpack():
    optimizer = saoi.Optimizer(OnADevice(START), OnADevice(1), OnADevice(2 * START), m=1)
    assert_array_equal(optimizer.ask()[1], START)
    outcome = optimizer.solve(
        lambda x: (OnADevice(x.sum()), [OnADevice(flexibility(x) - 1)]),
        lambda x: (OnADevice(np.ones_like(x)), [OnADevice(-WEIGHTS / x**2)]),
    )
    assert outcome.is_success
    assert_allclose(optimizer.solution.x, BEST, rtol=3e-3)
