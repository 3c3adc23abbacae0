"""`choices` and `integrality`."""

import itertools
from pathlib import Path

import numpy as np
import pytest
import scipy.optimize
from numpy.testing import assert_array_equal
from problems import Beam

import saoi

BEAM, STOCK = Beam(), [2.3, 3.1, 3.7, 4.4, 5.3, 6.1, 7.0]
TIP = {"type": "ineq", "fun": lambda x: 1 - BEAM.deflection(x), "jac": lambda x: -BEAM.slope(x)}
PROBLEM = {"fun": np.sum, "x0": BEAM.start, "jac": np.ones_like, "constraints": TIP}
BOUNDS = [(1, 8)] * 5


def lightest(values):
    designs = np.array(list(itertools.product(values, repeat=5)), float)
    return min(x.sum() for x in designs if BEAM.deflection(x) <= 1)


@pytest.mark.parametrize("choices", [[STOCK] * 5, dict.fromkeys(range(5), frozenset(STOCK))])
def test_choices_give_the_lightest_design_beside_the_continuous_one(choices):
    result = saoi.minimize(**PROBLEM, choices=choices, folder="run")
    assert (result.verdict, result.fun) == ("settled", pytest.approx(lightest(STOCK)))
    assert set(result.x) <= set(STOCK)
    assert BEAM.objective <= result.continuous_fun < result.fun
    result.report()
    page = Path("run/report.html").read_text()
    assert "Choices from the catalogue" in page
    assert f"{result.continuous_x[0]:.4f}"[:-1] in page


def test_integrality_also_comes_through_scipy():
    options = {"integrality": True}
    result = scipy.optimize.minimize(
        **PROBLEM, bounds=BOUNDS, method=saoi.minimize, options=options
    )
    assert result.fun == lightest(range(1, 9))


def test_the_other_variables_stay_continuous():
    result = saoi.minimize(
        **PROBLEM, bounds=BOUNDS, integrality=[1, 0, 0, 0, 0], choices={1: STOCK}
    )
    assert (result.success, result.x[0], result.x[1]) == (True, 6, 5.3)
    assert BEAM.deflection(result.x) == pytest.approx(1, abs=1e-4)


def test_a_run_resumes_to_the_same_design_and_only_with_its_own_choices():
    whole = saoi.minimize(**PROBLEM, choices=[STOCK] * 5)

    def stop(_):
        raise StopIteration

    saoi.minimize(**PROBLEM, choices=[STOCK] * 5, checkpoint="saved", callback=stop)
    assert_array_equal(saoi.minimize(**PROBLEM, choices=[STOCK] * 5, resume="saved").x, whole.x)
    with pytest.raises(ValueError, match="its own choices"):
        saoi.minimize(**PROBLEM, choices=[STOCK[1:]] * 5, resume="saved")


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"choices": {1: []}}, r"web.* are empty"),
        ({"choices": {1: [2, np.nan]}}, r"web.* hold NaN"),
        ({"choices": {1: [9, 10]}}, r"web.* has no value among its choices"),
        ({"choices": STOCK[:5]}, "a list for each variable"),
        ({"choices": [STOCK]}, "each of the 5 variables"),
        ({"integrality": 2}, "semi-continuous"),
        ({"integrality": True, "multimodal": True}, "multimodal=true cannot go with choices"),
    ],
)
def test_bad_input_is_refused_before_the_first_analysis(given, words):
    with pytest.raises(ValueError, match=words):
        saoi.minimize(
            pytest.fail, BEAM.start, bounds=BOUNDS, variable_names=["a", "web", *"cde"], **given
        )
