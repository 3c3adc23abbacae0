"""The arrays of JAX and PyTorch, in their builds for the processor."""

import pickle
import re
import subprocess
import sys
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest
import torch
from numpy.testing import assert_allclose
from scipy.optimize import Bounds, NonlinearConstraint

import saoi

# The least sum(x) with sum(WEIGHTS / x) <= 1 is 441.
WEIGHTS = np.arange(1.0, 7).reshape(2, 3) ** 2
BEST = 21 * np.sqrt(WEIGHTS)
STARTS = {
    "jax": jnp.full((2, 3), 150.0),
    "torch": torch.full((2, 3), 150.0),
    "torch in doubles": torch.full((2, 3), 150.0, dtype=torch.float64),
    "a parameter": torch.nn.Parameter(torch.full((2, 3), 150.0)),
}
each_start = pytest.mark.parametrize("start", STARTS.values(), ids=STARTS)


def assert_like(x, start):
    assert isinstance(x, torch.Tensor if torch.is_tensor(start) else jax.Array)
    assert (x.shape, x.dtype, x.device) == (start.shape, start.dtype, start.device)


def flexibility(x):
    """With its gradient, by the library's own means. PyTorch's value is still part of a graph."""
    if not torch.is_tensor(x):
        return jax.value_and_grad(lambda x: jnp.sum(WEIGHTS / x))(x)
    value = (x.new_tensor(WEIGHTS) / x.requires_grad_()).sum()
    return value, torch.autograd.grad(value, x)[0]


@each_start
@pytest.mark.parametrize("has_gradients", [True, False])
def test_minimize_hands_out_the_kind_of_its_start(start, has_gradients):
    def weight(x):
        assert_like(x, start)
        return x.sum()

    slope = (lambda x: flexibility(x)[1]) if has_gradients else "2-point"
    result = saoi.minimize(
        weight,
        start,
        jac=(lambda x: 0 * x + 1) if has_gradients else None,
        bounds=Bounds(1, 200),
        constraints=NonlinearConstraint(lambda x: flexibility(x)[0], -np.inf, 1, jac=slope),
    )
    assert (result.success, result.fun) == (True, pytest.approx(441, rel=1e-4))
    assert_like(result.x, start)


@each_start
def test_update_goes_on_from_the_callers_own_arrays(start):
    optimizer, x, request = saoi.Optimizer(start, 0 * start + 1, 200, m=1), start, saoi.VALUES
    while request != saoi.DONE:
        value, slope = flexibility(x)
        request, x = optimizer.update(x, x.sum(), 0 * x + 1, [value - 1], [slope])
        assert_like(x, start)
    assert optimizer.outcome.is_success
    assert_allclose(x.tolist(), BEST, rtol=5e-3)


@each_start
def test_ask_gives_a_copy_and_a_pickle_keeps_its_kind(start):
    optimizer = pickle.loads(pickle.dumps(saoi.Optimizer(start)))
    x = optimizer.ask()[1]
    assert_like(x, start)
    x *= 0
    assert optimizer.ask()[1].min() == 150


@pytest.mark.parametrize("start", [torch.tensor([3, 2]), jnp.array([3, 2])])
def test_a_start_of_whole_numbers_does_not_round_the_points(start):
    result = saoi.minimize(lambda x: (((x - 0.5) ** 2).sum(), 2 * (x - 0.5)), start, jac=True)
    assert_allclose(result.x.tolist(), 0.5, rtol=1e-3)


@pytest.mark.parametrize("start", [torch.ones(2, dtype=torch.bfloat16), jnp.ones(2, jnp.bfloat16)])
def test_a_start_in_half_precision_gets_points_in_single(start):
    result = saoi.minimize(lambda x: ((x - 1000.3) ** 2).sum(), start)
    assert str(result.x.dtype).endswith("float32")
    assert_allclose(result.x.tolist(), 1000.3, rtol=1e-4)


@pytest.mark.parametrize("library", [torch, jnp])
def test_a_comparison_is_no_constraint(library):
    with pytest.raises(TypeError, match="not True or False"):
        saoi.minimize(sum, library.ones(2), constraints={"type": "ineq", "fun": lambda x: x > 0})


def test_the_bracket_in_jax_is_as_light_as_with_the_adjoint_by_hand():
    examples = Path(__file__).parents[2] / "examples/python"
    volumes = []
    for call in ("import bracket_jax; bracket_jax.main()", "import bracket; bracket.main(25)"):
        code = f"import sys; sys.path.append({str(examples)!r}); {call}"
        screen = subprocess.check_output([sys.executable, "-c", code], text=True)
        volumes.append(float(re.search(r"^volume (\S+)", screen, re.MULTILINE)[1]))
    assert volumes[0] == pytest.approx(volumes[1], rel=0.03)
