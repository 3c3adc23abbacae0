"""Local constraints: `local=` of the optimizer, and a `LinearOperator` in `minimize`."""

import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import LinearConstraint, NonlinearConstraint
from scipy.sparse.linalg import LinearOperator

import saoi

# The least sum(x) with LOADS / x <= 1 is at the loads.
LOADS = np.linspace(1, 4, 12)
PROBLEM = {"fun": np.sum, "x0": np.full(12, 6.0), "jac": np.ones_like, "bounds": [(0.1, 10)]}


def stresses(part=slice(None), calls=None, unit=1.0):
    def jac(x):
        def rmatvec(w):
            if calls is not None:
                calls.append(x)
            row = np.zeros(x.size)
            row[part] = -unit * w * LOADS[part] / x[part] ** 2
            return row

        def matvec(_):
            raise AssertionError("only rmatvec may be called")

        return LinearOperator((LOADS[part].size, x.size), matvec, rmatvec, dtype=float)

    return NonlinearConstraint(lambda x: unit * LOADS[part] / x[part], -np.inf, unit, jac=jac)


def test_only_rmatvec_is_called_and_at_most_once_a_gradient():
    calls = []
    result = saoi.minimize(**PROBLEM, constraints=stresses(calls=calls))
    assert result.success
    assert_allclose(result.x, LOADS, rtol=0.01)
    assert 0 < len(calls) <= result.njev <= result.nfev


def test_groups_and_ordinary_rows_come_back_in_the_order_given():
    floor = LinearConstraint(np.eye(12)[:1], 3, np.inf)
    groups = stresses(slice(5), unit=2e8), stresses(slice(5, None), unit=300)
    result = saoi.minimize(**PROBLEM, constraints=[groups[0], floor, groups[1]])
    assert result.success
    assert_allclose(result.x, [3, *LOADS[1:]], rtol=0.01)
    assert [values.size for values in result.constr] == [5, 1, 7]
    assert_array_equal(result.constr[0], groups[0].fun(result.x))
    assert result.v[1] == pytest.approx(-1, rel=0.05)


def test_an_operator_is_refused_where_differences_would_be_needed():
    with pytest.raises(ValueError, match="LinearOperator, which needs the derivatives of the"):
        saoi.minimize(**PROBLEM | {"jac": None}, constraints=stresses())


def test_minimize_resumes_to_the_same_result():
    whole = saoi.minimize(**PROBLEM, constraints=stresses())
    saoi.minimize(**PROBLEM, constraints=stresses(), maxiter=9, checkpoint="saved")
    resumed = saoi.minimize(**PROBLEM, constraints=stresses(), maxiter=500, resume="saved")
    assert_array_equal(resumed.x, whole.x)


def test_solve_reads_the_weights_and_survives_a_pickle_and_makes_a_report():
    def solve(optimizer):
        return optimizer.solve(
            lambda x: (x.sum(), LOADS / x - 1),
            lambda x: (np.ones(12), -optimizer.weights * LOADS / x**2),
        )

    optimizer = saoi.Optimizer(PROBLEM["x0"], 0.1, 10, m=12, local=[12], outermax=5)
    assert solve(optimizer) == "limit"
    optimizer = pickle.loads(pickle.dumps(optimizer))
    optimizer.set_options(outermax=500)
    optimizer.set_report(table=False, folder="run")
    assert solve(optimizer).is_success
    assert_allclose(optimizer.solution.x, LOADS, rtol=0.01)
    saoi.report("run")
    assert "of 12" in Path("run/report.html").read_text()


@pytest.mark.parametrize(
    ("local", "error", "words"),
    [([8, 5], ValueError, "hold 13"), ([-1], ValueError, "local"), ([1.5], TypeError, "local")],
)
def test_bad_counts_are_refused(local, error, words):
    with pytest.raises(error, match=words):
        saoi.Optimizer(PROBLEM["x0"], m=12, local=local)


def test_the_adjoint_of_the_bracket_agrees_with_differences(monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "examples/python")
    bracket, random = __import__("bracket").Bracket(10), np.random.default_rng(1)
    x, weights, direction = random.uniform(0.3, 0.8, (3, bracket.n))

    def total(x):
        bracket.volume(x)
        return weights @ bracket.usage(x)

    difference = (total(x + 1e-6 * direction) - total(x - 1e-6 * direction)) / 2e-6
    total(x)
    assert bracket.weighted(weights) @ direction == pytest.approx(difference, rel=1e-6)
