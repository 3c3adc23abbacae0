"""Engineering problems on which it is hard to end at the right point, and to say so."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import Bounds, NonlinearConstraint
from trusses import Truss, bars200

import saoi

EXAMPLES = Path(__file__).parents[2] / "examples/python"


def lightest(truss, start, bounds, response, lower, upper, **options):
    """`response` returns the constraints' values and their Jacobian."""
    limits = NonlinearConstraint(lambda x: response(x)[0], lower, upper, lambda x: response(x)[1])
    return saoi.minimize(
        lambda x: (truss.weights @ x, truss.weights),
        start,
        jac=True,
        bounds=bounds,
        constraints=limits,
        **options,
    )


def test_a_fixed_group_at_its_stress_limit_does_not_hold_the_others_back():
    truss, loads = bars200()
    fixed, allowed = 3, 10
    lower, upper, start = (np.full(truss.n, area) for area in (0.1, 33.7, 16.85))
    upper[fixed] = start[fixed] = lower[fixed]

    def excess(areas):
        stresses, slopes = truss.stresses(areas, loads)
        return np.r_[stresses, -stresses] / allowed - 1, np.r_[slopes, -slopes] / allowed

    # The wind alone loads a bar of the fixed group, so its slopes in the others are rounding.
    values, slopes = excess(start)
    is_just_met = abs(values) < 1e-12
    assert is_just_met.any()
    assert_allclose(np.delete(slopes[is_just_met], fixed, axis=1), 0, atol=1e-12)

    result = lightest(truss, start, Bounds(lower, upper), excess, -np.inf, 0)
    assert result.verdict == "converged", result.message
    assert excess(result.x)[0].max() <= 1e-5
    # SciPy's SLSQP reaches 25,450.2 from this start, without the rows of the fixed group.
    assert result.fun == pytest.approx(25_449, rel=1e-3)


def test_a_double_eigenvalue_settles_and_its_kink_is_named():
    length, modulus, density, payload = 2, 2.1e11, 7850, 100
    least_eigenvalue = (2 * np.pi * 200) ** 2
    feet = [(length * np.cos(a), length * np.sin(a)) for a in np.radians([90, 200, 340])]
    truss = Truss([(0, 0), *feet], [[(1, 2)], [(1, 3)], [(1, 4)]], [2, 3, 4], modulus, density)

    def lowest(areas):
        values, slopes = truss.eigenvalues(areas, {1: payload})
        return values[:1], slopes[:1]

    result = lightest(
        truss,
        [1e-3, 2.5e-3, 4e-3],
        Bounds(1e-5, 1e-2),
        lowest,
        least_eigenvalue,
        np.inf,
        constraint_names=["frequency"],
    )
    assert result.success, result.message
    assert result.verdict == "settled"
    assert "kink in constraint frequency" in result.message

    # With the total area A, the two eigenvalues sum to (E A / L) / (payload + density L A / 2).
    # So A is least when both are at the limit, which bars in these directions can achieve.
    area = 2 * least_eigenvalue * payload / (modulus / length - least_eigenvalue * density * length)
    assert result.fun == pytest.approx(density * length * area, rel=1e-5)
    assert_allclose(truss.eigenvalues(result.x, {1: payload})[0], least_eigenvalue, rtol=1e-4)


def test_sellar_ends_at_the_lower_of_its_two_minima(capsys):
    with pytest.raises(SystemExit) as ending:
        runpy.run_path(str(EXAMPLES / "sellar.py"))
    printed = capsys.readouterr().out
    assert not ending.value.code, printed
    # This is the optimum in OpenMDAO's own tests. A long first step can lead to 4.13076 instead.
    objective = float(printed.splitlines()[-1].split()[1])
    assert objective == pytest.approx(3.18339, rel=1e-5)
