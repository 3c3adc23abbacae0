"""Wrong shapes and types raise errors that name the argument."""

import re

import numpy as np
import pytest
from problems import Beam, Counted
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import saoi

BEAM = Beam()


@pytest.mark.parametrize(
    ("changes", "error", "text"),
    [
        ({"x0": np.ones((5, 2))}, ValueError, "bounds has 5 pairs, but x0 has 10"),
        ({"x0": []}, ValueError, "x0 must hold"),
        ({"x0": [1, 2, np.nan, 4, 5]}, ValueError, "x0 must hold"),
        ({"x0": [1, [2, 3]]}, ValueError, "x0 must be an array"),
        ({"x0": "five"}, TypeError, "x0 must hold real numbers"),
        ({"x0": np.ones(5, complex)}, TypeError, "x0 must hold real numbers"),
        ({"x0": None}, TypeError, "x0 must hold real numbers"),
        ({"jac": "exact"}, TypeError, "jac must be a function"),
        ({"bounds": [(1, 9)] * 4}, ValueError, "bounds has 4 pairs, but x0 has 5"),
        ({"bounds": (1, 9)}, ValueError, "bounds must be"),
        ({"bounds": [(1, "9")] * 5}, TypeError, "upper side of bounds"),
        ({"bounds": Bounds([1, 1], [9, 9])}, ValueError, "lower side of bounds"),
        ({"bounds": [(9, 1)] * 5}, ValueError, "lower bound of x[0]"),
        ({"constraints": [np.sum]}, TypeError, "constraints[0] must be a dict"),
        ({"constraints": {"fun": np.sum}}, ValueError, "constraints['type']"),
        ({"constraints": [{"type": "eq"}]}, TypeError, "constraints[0]['fun']"),
        ({"constraints": LinearConstraint([1, 2])}, ValueError, "constraints.A must have"),
        ({"callback": 3}, TypeError, "callback must be a function"),
        ({"workers": 0}, ValueError, "workers must be"),
        ({"workers": "many"}, TypeError, "workers must be"),
        ({"tol": -1}, ValueError, "tol must be at least 0"),
        ({"options": [("maxiter", 3)]}, TypeError, "options must be a dict"),
        ({"options": {"maxiter": "x"}}, TypeError, "maxiter must hold"),
        ({"options": {"outermx": 3}}, ValueError, 'the nearest name is "outermax"'),
        ({"preset": "fast"}, ValueError, "option preset = fast"),
        ({"feaslim": [1]}, TypeError, "the option feaslim"),
        ({"eps": [1e-6] * 4}, ValueError, "eps must have the shape (5,)"),
        ({"independent_functions": "no"}, TypeError, "independent_functions must be"),
        ({"checkpoint": 3}, TypeError, "checkpoint must be a path"),
        ({"checkpoint": "no/such/folder"}, OSError, "no/such/folder"),
        ({"resume": "absent.ck"}, OSError, "absent.ck"),
        ({"resume": "absent.ck", "checkpoint": "other.ck"}, OSError, "absent.ck"),
        ({"folder": 3}, TypeError, "folder must be a path"),
        ({"variable_names": "abcde"}, TypeError, "variable_names must be"),
    ],
)
def test_minimize_refuses_before_any_analysis(changes, error, text):
    fun = Counted(np.sum)
    with pytest.raises(error, match=re.escape(text)):
        saoi.minimize(**BEAM.for_scipy(fun=fun, **changes))
    assert fun.points == []


def row(fun=np.sum, lower=0, jac=np.ones_like):
    return {"constraints": [NonlinearConstraint(fun, lower, np.inf, jac)]}


@pytest.mark.parametrize(
    ("changes", "error", "text"),
    [
        ({"fun": 3}, TypeError, "fun must be a function"),
        ({"fun": lambda x: x}, ValueError, "the value of fun must be one number"),
        ({"fun": lambda x: None}, TypeError, "the value of fun must hold real numbers, not None"),
        ({"fun": lambda x: 1j}, TypeError, "the value of fun"),
        ({"jac": True}, TypeError, "with jac=True, fun must return the pair"),
        ({"jac": lambda x: x[1:]}, ValueError, "the value of jac must have the shape (5,)"),
        (row(fun=lambda x: None), TypeError, "the value of constraints[0]"),
        (
            row(fun=lambda x: x.sum() <= 1),
            TypeError,
            "constraints[0] must hold real numbers, not T",
        ),
        (row(fun=lambda x: x < 1), TypeError, "not True or False"),
        (row(fun=lambda x: [x[0], bool(x[1])]), TypeError, "not True or False"),
        ({"fun": lambda x: True}, TypeError, "fun must hold real numbers, not True or False"),
        (row(lower=[0, 0]), ValueError, "the lower limit of constraints[0]"),
        (row(jac=lambda x: np.eye(5)), ValueError, "the Jacobian of constraints[0] must have"),
        (row(lambda x: x[x > 7], jac="2-point"), ValueError, "constraints[0] gave"),
        ({"jac": None, "check_grad": True}, ValueError, "fun has none"),
        ({"constraint_names": ["a", "b"]}, ValueError, "constraint_names must have 1"),
        ({"approx": 100}, ValueError, "curvatures"),
    ],
)
def test_minimize_names_the_function_that_returns_nonsense(changes, error, text):
    with pytest.raises(error, match=re.escape(text)):
        saoi.minimize(**BEAM.for_scipy(**changes))


@pytest.mark.parametrize(
    ("arguments", "error", "text"),
    [
        (([1, 2], [0, 0, 0]), ValueError, "lower must have the shape (2,)"),
        (([1, 2], 0, "x"), TypeError, "upper must hold"),
        (([1, 2], 0, 3, -1), ValueError, "m must be at least 0"),
        (([1, 2], 0, 3, 1.5), TypeError, "m must be a whole number"),
        (([1, 2], 0, 3, 2**62), MemoryError, "memory"),
        (([],), ValueError, "at least one variable"),
    ],
)
def test_a_bad_definition(arguments, error, text):
    with pytest.raises(error, match=re.escape(text)):
        saoi.Optimizer(*arguments)


ONES = np.ones(5)


@pytest.mark.parametrize(
    ("call", "arguments", "error", "text"),
    [
        ("tell_gradients", (ONES[1:], ONES), ValueError, "gradient must have the shape (5,)"),
        ("tell_gradients", (ONES,), TypeError, "jacobian must hold real numbers, not None"),
        ("tell_gradients", (ONES, np.ones((5, 1))), ValueError, "jacobian must have the shape"),
        ("tell_gradients", (ONES, sparse.eye(2)), ValueError, "jacobian must have the shape"),
        ("tell_values", (1, [0]), RuntimeError, "asked for gradients"),
        ("tell_values", (ONES, [0]), ValueError, "f must be one number"),
        ("tell_values", (1, [0, 0]), ValueError, "c must have the shape (1,)"),
        ("tell_values", (1, [True]), TypeError, "c must hold real numbers, not True or False"),
        ("tell_batch", ([1], [[True]]), TypeError, "c must hold real numbers, not True or False"),
        ("tell_batch", ([1], [[0, 0]]), ValueError, "c must have the shape (1, 1)"),
        ("ask_batch", (0,), ValueError, "most must be at least 1"),
        ("update", (ONES[1:], 1, ONES, [0], ONES), ValueError, "x must have the shape"),
        ("set_bounds", (2, 1), ValueError, "lower bound of x[0]"),
        ("set_constraint_bounds", (ONES,), ValueError, "lower must have the shape (1,)"),
        ("set_largest_moves", ([1, 2],), ValueError, "moves must have"),
        ("set_multipliers", ([np.nan],), ValueError, "multipliers[0]"),
        ("set_sparsity", (np.eye(5),), ValueError, "pattern must have the shape (1, 5)"),
        ("set_sparsity", (([0, 1], [0.5]),), TypeError, "the columns of pattern"),
        ("set_sparsity", (([0, 1], [7]),), ValueError, "bad sparsity pattern"),
        ("set_names", (["a"],), ValueError, "variables must have 5 entries"),
        ("set_constraint_kinds", (["flat"],), ValueError, "kinds holds 'flat'"),
        ("set_artificial_variables", (-1,), ValueError, "a[0]"),
        ("set_options", ({"outermax": 3},), TypeError, "options are keywords"),
        ("set_options", ("outermax=1 xtol=x",), ValueError, "option xtol"),
        ("get_option", ("outer",), ValueError, "unknown option"),
        ("save", ("no/such/folder",), OSError, "no/such/folder"),
        ("load", ("missing",), OSError, "missing"),
        ("solve", (None,), TypeError, "values must be a function"),
    ],
)
def test_a_refused_call_leaves_the_run_as_it_was(call, arguments, error, text):
    optimizer, untouched = saoi.Optimizer(*BEAM.definition()), saoi.Optimizer(*BEAM.definition())
    for one in (optimizer, untouched):
        one.tell_values(*BEAM.values(one.ask()[1]))
        one.ask()
    with pytest.raises(error, match=re.escape(text)):
        getattr(optimizer, call)(*arguments)
    for one in (optimizer, untouched):
        assert one.solve(BEAM.values, BEAM.gradients) == "converged"
    assert optimizer.counts == untouched.counts
    assert np.array_equal(optimizer.solution.x, untouched.solution.x)
