"""Seeded random cases, each against a plain twin or a closed form."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from problems import Beam
from scipy import sparse
from scipy.optimize import LinearConstraint, NonlinearConstraint

import saoi

quick = settings(max_examples=40, deadline=None, derandomize=True, database=None)
randoms = st.integers(0, 2**32).map(np.random.default_rng)


@quick
@given(randoms, st.integers(1, 5), st.integers(1, 6), st.booleans())
def test_a_pattern_holds_every_matrix_that_is_told(random, m, n, is_declared):
    optimizer = saoi.Optimizer(np.zeros(n), m=m)
    if is_declared:
        lengths = random.integers(0, 4, m)
        optimizer.set_sparsity((np.r_[0, lengths.cumsum()], random.integers(0, n, lengths.sum())))
    for _ in range(4):
        # Unsorted, with repeats and zeros.
        lengths = random.integers(0, 4, m)
        parts = random.integers(-2, 3, lengths.sum()), random.integers(0, n, lengths.sum())
        told = sparse.csr_array((*parts, np.r_[0, lengths.cumsum()]), shape=(m, n))
        entries = optimizer._layout.entries("jacobian", told, may_change=True)
        row_start, columns = optimizer.sparsity
        held = sparse.csr_array((entries, columns, row_start), shape=(m, n))
        assert_array_equal(held.toarray(), told.toarray())


@quick
@given(
    randoms, st.integers(2, 8), st.lists(st.integers(0, 3), min_size=1, max_size=3), st.booleans()
)
def test_equalities_in_any_mix_of_forms_give_the_least_norm(random, n, forms, has_gradient):
    rows = np.linalg.qr(random.normal(size=(n, n)))[0][: min(len(forms), n - 1)]
    targets = random.uniform(1, 2, len(rows))

    def constraint(row, target, form):
        return [
            LinearConstraint(row, target, target),
            LinearConstraint(sparse.csr_array([row]), target, target),
            NonlinearConstraint(row.dot, target, target),
            {"type": "eq", "fun": lambda x: target - row @ x, "jac": lambda x: -row},
        ][form]

    result = saoi.minimize(
        lambda x: x @ x / 2,
        random.normal(size=n),
        jac=np.copy if has_gradient else None,
        constraints=list(map(constraint, rows, targets, forms)),
    )
    assert result.success, result.message
    assert_allclose(result.x, targets @ rows, atol=5e-3)
    # Two signs cancel for the dict: its function's and SLSQP's.
    assert_allclose(result.multipliers, -targets, rtol=1e-2)


@quick
@given(randoms, st.integers(1, 7), st.integers(2, 9))
def test_the_result_does_not_depend_on_the_size_of_a_batch(random, n, most):
    beam = Beam(random.uniform(1, 60, n))
    single, batched = (saoi.Optimizer(*beam.definition(), finite_diff=True) for _ in range(2))
    single.solve(beam.values)
    while (asked := batched.ask_batch(most))[0]:
        batched.tell_batch(*zip(*map(beam.values, asked[1]), strict=True))
    assert_array_equal(batched.solution.x, single.solution.x)
    assert single.solution.objective == pytest.approx(beam.objective, rel=1e-4)


@quick
@given(st.floats(1e-300, 1e300), st.integers(0, 2**31 - 1), st.booleans())
def test_options_come_back_as_they_were_set(real, whole, flag):
    options = {"feaslim": real, "outermax": whole, "check_grad": flag}
    optimizer = saoi.Optimizer([0], **{name: np.array(one)[()] for name, one in options.items()})
    assert {name: optimizer.get_option(name) for name in options} == options
