"""The optimizer, against pyOptSparse itself. `make test-pyoptsparse` runs these."""

import dataclasses
import importlib
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from problems import Beam, Counted, Pairs
from pyoptsparse import History, Optimization, pyOpt_solution

import saoi
from saoi.pyoptsparse import SAOI

BEAM = Beam()


def values(design):
    return {"weight": design["x"].sum(), "tip": BEAM.deflection(design["x"])}, False


def slopes(design, _):
    return {"weight": {"x": np.ones(5)}, "tip": {"x": BEAM.slope(design["x"])[np.newaxis]}}


def cantilever(function=values, scale=1.0, upper=20):
    problem = Optimization("cantilever", function)
    problem.addVarGroup(
        "x", 5, value=np.minimum(BEAM.start, upper), lower=1, upper=upper, scale=scale
    )
    problem.addObj("weight", scale=scale**2)
    problem.addCon("tip", upper=1, scale=scale**3)
    return problem


@pytest.mark.parametrize("sens", [slopes, "FD", None])
@pytest.mark.parametrize("scale", [1.0, 0.5])
def test_each_source_of_gradients(sens, scale):
    solution = SAOI()(cantilever(scale=scale), sens=sens)
    assert solution.optInform["value"] in (0, 1)
    assert solution.fStar == pytest.approx(BEAM.objective, rel=1e-4)
    assert_allclose(solution.xStar["x"], BEAM.x, rtol=5e-3)
    assert_allclose(solution.lambdaStar["tip"], -BEAM.multiplier, rtol=2e-2)
    assert "tip" in str(solution)


def test_sparse_and_linear_constraints_in_any_order():
    pairs = Pairs([1, 2, 2.5])

    def values(d):
        return {"f": np.sum((d["x"] - 2) ** 2 + (d["y"] - 3) ** 2), "r2": d["x"] ** 2 + d["y"] ** 2}

    def diagonal(entries):
        return {"coo": [np.arange(3), np.arange(3), entries], "shape": [3, 3]}

    def slopes(d, _):
        of_f = {"x": 2 * (d["x"] - 2), "y": 2 * (d["y"] - 3)}
        return {"f": of_f, "r2": {name: diagonal(2 * d[name]) for name in "xy"}}

    problem, ones = Optimization("discs", values), np.ones(3)
    problem.addVarGroup("x", 3, value=1)
    problem.addVarGroup("y", 3, value=0.5)
    problem.addObj("f")
    apart = {"x": diagonal(ones), "y": diagonal(-ones)}
    problem.addConGroup("gap", 3, lower=0, upper=0, linear=True, wrt=["x", "y"], jac=apart)
    problem.addConGroup("r2", 3, lower=0.1, upper=pairs.radii**2, wrt=["x", "y"], jac=apart)
    optimizer = SAOI()
    solution = optimizer(problem, sens=slopes)
    assert solution.optInform["value"] == 0
    assert_allclose(solution.xStar["y"], pairs.x[::2], rtol=1e-3)
    assert_allclose(solution.lambdaStar["gap"], 1, rtol=2e-2)
    assert optimizer.optimizer.sparsity[1].size == 12


def test_without_constraints():
    problem = Optimization("bowl", lambda design: {"f": (design["x"] - 3) ** 2})
    problem.addVar("x", value=1)
    problem.addObj("f")
    for _ in range(2):
        solution = SAOI()(problem, sens=lambda design, _: {"f": {"x": 2 * (design["x"] - 3)}})
        assert solution.xStar["x"] == pytest.approx(3, abs=1e-4)


@pytest.mark.parametrize("sens", [slopes, None])
def test_a_hot_start_repeats_no_analysis(sens):
    whole = SAOI()(cantilever(), sens=sens)
    first = SAOI(options={"maxiter": 3})(cantilever(), sens=sens, storeHistory="run.hst")
    assert first.optInform["text"].startswith("limit")
    second = SAOI()(cantilever(), sens=sens, hotStart="run.hst", storeHistory="run.hst")
    assert first.userObjCalls + second.userObjCalls == whole.userObjCalls
    assert_array_equal(second.xStar["x"], whole.xStar["x"])
    assert History("run.hst").getMetadata()["optimizer"] == "SAOI"


@pytest.mark.parametrize(("flag", "word"), [(1, "converged"), (2, "interrupted")])
def test_the_fail_flag_steps_back_or_stops(flag, word):
    counted = Counted(lambda design: (values(design)[0], flag * (len(counted.points) == 3)))
    solution = SAOI()(cantilever(counted), sens=slopes)
    assert solution.optInform["text"].startswith(word)


def test_an_infeasible_constraint_is_named():
    inform = SAOI()(cantilever(upper=2), sens=slopes).optInform
    assert SAOI().getInform(inform["value"]) == "infeasible"
    assert "tip" in inform["text"]


def test_options():
    optimizer = SAOI(options={"preset": "mma", "maxiter": 7})
    assert [optimizer.getOption(name) for name in ("scheme", "outermax")] == ["mma", 7]
    with pytest.raises(ValueError, match="outermax"):
        optimizer.setOption("outermx", 3)


@pytest.mark.parametrize("sens", [slopes, "FD", None])
@pytest.mark.parametrize("options", [{}, {"maxiter": 1}, {"maxiter": 3}])
def test_the_solution_and_the_history_end_with_the_result(sens, options):
    solution = SAOI(options=options)(cantilever(scale=0.5), sens=sens, storeHistory="run.hst")
    x = solution.xStar["x"]
    assert_allclose(solution.constraints["tip"].value, BEAM.deflection(x), rtol=1e-14)
    history = History("run.hst")
    for kept in (history.getValues(), history.getValues(callCounters=["last"])):
        assert_array_equal(kept["x"][-1], x)
        assert_allclose(kept["weight"][-1], solution.fStar, rtol=1e-14)


def test_the_inform_of_later_releases(monkeypatch):
    """From 2.14 on, pyOptSparse prints the fields of a class like this one."""
    fields = [("value", int), ("message", str)]
    inform = getattr(pyOpt_solution, "SolutionInform", None)
    inform = inform or dataclasses.make_dataclass("SolutionInform", fields, frozen=True)
    monkeypatch.setattr(pyOpt_solution, "SolutionInform", inform, raising=False)
    told = importlib.reload(saoi.pyoptsparse).SAOI()(cantilever(), sens=slopes).optInform
    assert isinstance(pickle.loads(pickle.dumps(told)), inform)
    assert (told.value, told.message) == (told["value"], told["text"])
    assert (told.value, told.message.split(":")[0]) == (0, "converged")


@pytest.mark.parametrize("sens", [slopes, None])
@pytest.mark.parametrize("stop", ["flag", "exception"])
def test_a_resumed_run_goes_on_with_its_history(sens, stop):
    def breaks(design):
        if len(counted.points) < (4 if sens else 15):
            return values(design)
        if stop == "exception":
            raise KeyboardInterrupt
        return values(design)[0], 2

    def solved(function):
        optimizer = SAOI(options={"checkpoint": "run.ck", "resume": "run.ck"})
        return optimizer(cantilever(function), sens=sens, storeHistory="run.hst")

    whole, counted = SAOI()(cantilever(), sens=sens), Counted(breaks)
    try:
        first = solved(counted)
    except KeyboardInterrupt as error:
        first = error.saoi_result
    assert first.optInform["text"].startswith("interrupted")
    assert first.constraints["tip"].value == pytest.approx(BEAM.deflection(first.xStar["x"]))

    second = solved(values)
    assert_array_equal(second.xStar["x"], whole.xStar["x"])
    # The analysis that broke off is made again, and one shows that the functions are the same.
    assert len(counted.points) + second.userObjCalls <= whole.userObjCalls + 2
    kept = History("run.hst").getValues()["x"]
    assert_array_equal(kept[[0, -1]], [BEAM.start, whole.xStar["x"]])


def test_a_slip_leaves_the_history_alone(tmp_path):
    SAOI()(cantilever(), sens=slopes, storeHistory="run.hst")
    before = (tmp_path / "run.hst").read_bytes()
    with pytest.raises(OSError, match="absent"):
        SAOI(options={"resume": "absent"})(cantilever(), sens=slopes, storeHistory="run.hst")
    assert (tmp_path / "run.hst").read_bytes() == before


def test_a_comparison_is_no_constraint():
    problem = cantilever(lambda design: {"weight": 1.0, "tip": design["x"].sum() < 1})
    with pytest.raises(TypeError, match="the constraint tip"):
        SAOI()(problem)
