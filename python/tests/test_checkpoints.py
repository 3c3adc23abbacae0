"""`checkpoint` and `resume` in `minimize`, and what is left after an exception."""

import multiprocessing
import os
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from problems import Beam, Counted, Pairs
from scipy import sparse
from scipy.optimize import NonlinearConstraint

import saoi

pytestmark = pytest.mark.filterwarnings("error:.* differ from those", "error:.* was moved to")

BEAM = Beam()
JOB = {"checkpoint": "run.ck", "resume": "run.ck"}
WITHOUT_JAC = NonlinearConstraint(BEAM.deflection, -np.inf, 1)
FORMS = [{}, {"jac": None}, {"constraints": WITHOUT_JAC}, {"jac": None, "constraints": WITHOUT_JAC}]


def breaking_at(number, error=KeyboardInterrupt):
    def fun(x):
        if len(counted.points) == number:
            raise error
        return x.sum()

    counted = Counted(fun)
    return counted


def broken_off(number=4, **changes):
    with pytest.raises(KeyboardInterrupt) as raised:
        saoi.minimize(**BEAM.for_scipy(fun=breaking_at(number), **JOB | changes))
    return raised.value


@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(st.sampled_from(FORMS), st.floats(0, 1))
def test_a_run_that_breaks_off_anywhere_goes_on_to_the_same_result(form, share):
    Path("run.ck").unlink(missing_ok=True)
    whole = saoi.minimize(**BEAM.for_scipy(**form))
    number = 2 + int(share * (whole.nfev - 2))
    broken_off(number, **form)
    resumed = saoi.minimize(**BEAM.for_scipy(**form), **JOB)
    assert_array_equal(resumed.x, whole.x)
    assert (resumed.verdict, resumed.nit) == (whole.verdict, whole.nit)
    # Three analyses may be repeated: the broken one, the iterate, and the origin of a tangent.
    # The check of the tangents takes two.
    assert number + resumed.nfev <= whole.nfev + 4


def test_a_killed_job_repeats_no_iteration_and_keeps_its_history():
    def job():
        def callback(intermediate_result):
            if intermediate_result.nit == 2:
                os.kill(os.getpid(), signal.SIGKILL)

        saoi.minimize(**BEAM.for_scipy(), **JOB, folder="run", callback=callback)

    process = multiprocessing.get_context("fork").Process(target=job)
    process.start()
    process.join()
    assert process.exitcode == -signal.SIGKILL

    points, rest = [], []
    saoi.minimize(**BEAM.for_scipy(), folder="whole", callback=points.append)
    saoi.minimize(**BEAM.for_scipy(), **JOB, folder="run", callback=rest.append)
    assert_array_equal(rest, points[2:])
    assert Path("run/Analyses.csv").read_text() == Path("whole/Analyses.csv").read_text()


@pytest.mark.parametrize("error", [KeyboardInterrupt, KeyError("mine")])
def test_an_exception_carries_the_best_point_and_completes_the_files(error):
    fun = breaking_at(4, error)
    with pytest.raises((KeyboardInterrupt, KeyError)) as raised:
        saoi.minimize(**BEAM.for_scipy(fun=fun), folder="run")
    result = raised.value.saoi_result
    feasible = [x for x in fun.points[:-1] if BEAM.deflection(x) < 1 + 1e-5]
    assert_array_equal(result.x, min(feasible, key=sum))
    assert (result.verdict, result.success, result.fun) == ("interrupted", False, result.x.sum())
    assert "interrupted" in result.report().path.read_text().lower()


def test_a_stopped_run_and_one_at_its_limit_go_on():
    whole = saoi.minimize(**BEAM.for_scipy())
    assert saoi.minimize(**BEAM.for_scipy(), **JOB, callback=lambda x, _: True).nit == 1
    assert saoi.minimize(**BEAM.for_scipy(), **JOB, maxiter=2).nit == 2
    assert saoi.minimize(**BEAM.for_scipy(), **JOB).verdict == "limit", "the saved option holds"
    assert_array_equal(saoi.minimize(**BEAM.for_scipy(), **JOB, maxiter=99).x, whole.x)
    again = saoi.minimize(**BEAM.for_scipy(), **JOB)
    assert (again.verdict, again.fun, again.nfev) == ("converged", whole.fun, 1)


def test_each_job_gets_its_time_limit_anew():
    jobs = [saoi.minimize(**BEAM.for_scipy(), **JOB, time_limit=1e-9)]
    while jobs[-1].verdict == "limit" and len(jobs) < 99:
        jobs.append(saoi.minimize(**BEAM.for_scipy(), **JOB))
    assert len(jobs) > 1
    assert_array_equal(jobs[-1].x, saoi.minimize(**BEAM.for_scipy()).x)


@pytest.mark.parametrize("good", [0, 2])
def test_a_run_whose_analyses_failed_is_tried_again(good):
    fun = Counted(lambda x: x.sum() if len(fun.points) <= good else np.nan)
    assert not saoi.minimize(**BEAM.for_scipy(fun=fun), **JOB).success
    assert saoi.minimize(**BEAM.for_scipy(), **JOB).fun == pytest.approx(BEAM.objective, rel=1e-5)


@pytest.mark.parametrize("is_finished", [False, True])
@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"bounds": [(1, 5.5)] * 5}, "bounds"),
        ({"constraints": NonlinearConstraint(BEAM.deflection, 0, 8, BEAM.slope)}, "limits"),
        ({"fun": lambda x: x @ x, "jac": lambda x: 2 * x}, "values of the functions"),
        ({"jac": None}, "derivatives"),
    ],
)
def test_another_problem_of_the_same_size_is_a_change(changes, words, is_finished):
    saoi.minimize(**BEAM.for_scipy(), **JOB) if is_finished else broken_off()
    with pytest.warns(saoi.SaoiWarning, match=f"the {words}.* differ"):
        result = saoi.minimize(**BEAM.for_scipy(**changes), **JOB)
    assert result.success
    assert result.fun == pytest.approx(saoi.minimize(**BEAM.for_scipy(**changes)).fun, rel=1e-5)
    assert saoi.minimize(**BEAM.for_scipy(**changes), **JOB).nfev <= 3, "it is a change only once"


def test_a_sparse_run_goes_on():
    pairs = Pairs([1, 2, 5])
    rows = NonlinearConstraint(
        lambda x: pairs.values(x)[1], -np.inf, 0, lambda x: sparse.csr_array(pairs.gradients(x)[1])
    )
    problem = {"fun": lambda x: pairs.values(x)[0], "x0": np.zeros(6), "constraints": rows}
    problem |= {"jac": lambda x: pairs.gradients(x)[0], **JOB}
    assert saoi.minimize(**problem, maxiter=2).verdict == "limit"
    assert_allclose(saoi.minimize(**problem, maxiter=99).x, pairs.x, rtol=5e-3)


@pytest.mark.parametrize(
    ("problem", "text"),
    [
        (Beam([1, 2]).for_scipy(), "it has 5 variables, and this one has 2"),
        (BEAM.for_scipy(constraints=()), "it has 1 constraints, and this one has 0"),
        (BEAM.for_scipy(resume=None, constraint_names=["a", "b"]), "constraint_names"),
        (BEAM.for_scipy(resume=None, outermx=3), "outermax"),
    ],
)
def test_a_refusal_leaves_the_files_alone(problem, text, tmp_path):
    def files():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    broken_off(folder="run")
    before = files()
    with pytest.raises(ValueError, match=text):
        saoi.minimize(**JOB | problem, folder="run")
    assert files() == before


def test_a_new_run_sets_the_earlier_one_aside():
    broken_off(folder="run")
    saved, history = Path("run.ck").read_bytes(), Path("run/History.out").read_text()
    with pytest.warns(saoi.SaoiWarning, match=r"moved to .*run\.ck\.1"):
        saoi.minimize(**BEAM.for_scipy(), checkpoint="run.ck", folder="run")
    assert Path("run.ck.1").read_bytes() == saved
    assert Path("run/History.out.1").read_text() == history
    assert saoi.minimize(**BEAM.for_scipy(), resume="run.ck.1").success
    assert Path("run.ck.1").read_bytes() == saved


@pytest.mark.parametrize("files", [JOB, {"checkpoint": "run.ck"}, {"resume": "run.ck"}])
def test_a_foreign_file_is_refused_before_any_analysis(files):
    Path("run.ck").write_text("a thesis")
    with pytest.raises(OSError, match=r"run\.ck"):
        saoi.minimize(**BEAM.for_scipy(fun=breaking_at(1, AssertionError)), **files)
    assert Path("run.ck").read_text() == "a thesis"


def test_the_checkpoint_of_another_interface_is_refused():
    saoi.Optimizer(*BEAM.definition()).save("run.ck")
    with pytest.raises(ValueError, match=r"not saved by saoi\.minimize"):
        saoi.minimize(**BEAM.for_scipy(), **JOB)


def test_a_save_that_fails_costs_one_warning():
    os.mkdir("gone")
    problem = BEAM.for_scipy(callback=lambda x: shutil.rmtree("gone", ignore_errors=True))
    with pytest.warns(saoi.SaoiWarning, match="the run goes on") as warned:
        assert saoi.minimize(**problem, checkpoint="gone/run.ck").success
    assert len(warned) == 1


def test_an_analysis_may_change_the_working_folder(tmp_path):
    os.mkdir("scratch")
    problem = BEAM.for_scipy(fun=lambda x: os.chdir(tmp_path / "scratch") or x.sum())
    saoi.minimize(**problem, checkpoint="run.ck")
    assert saoi.Optimizer.load(tmp_path / "run.ck").outcome == "converged"
