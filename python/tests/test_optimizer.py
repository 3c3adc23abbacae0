"""The ask and tell interface."""

import ast
import copy
import doctest
import inspect
import pickle
import threading
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from problems import Beam, Counted, Pairs
from scipy import sparse

import saoi

BEAM = Beam()


def answer(optimizer, problem, most=1000):
    """Answers so many requests, or all, and gives their points."""
    points = []
    for _ in range(most):
        request, x = optimizer.ask()
        if request == saoi.DONE:
            break
        points.append(x)
        if request == saoi.VALUES:
            optimizer.tell_values(*problem.values(x))
        else:
            optimizer.tell_gradients(*problem.gradients(x))
    return points


def test_the_examples_of_the_docstrings():
    for module in (saoi._optimizer, saoi._minimize):
        failed, tried = doctest.testmod(module)
        assert (failed, tried > 0) == (0, True)


def test_the_stub_describes_the_compiled_part():
    stub = ast.parse(Path(saoi.__file__).with_name("_saoi.pyi").read_text())
    (handle,) = (node for node in stub.body if isinstance(node, ast.ClassDef))
    declared = {method.name: [one.arg for one in method.args.args] for method in handle.body[1:]}
    assert declared == {
        name: list(inspect.signature(getattr(saoi._saoi.Handle, name)).parameters)
        for name in vars(saoi._saoi.Handle)
        if not name.startswith("_")
    }


@pytest.mark.parametrize("preset", ["auto", "legacy", "mma", "gcmma", "mixed"])
def test_ask_and_tell(preset):
    optimizer = saoi.Optimizer(*BEAM.definition(), preset=preset, force_converge=3)
    assert (optimizer.outcome, optimizer.request) == ("running", None)
    assert (optimizer.solution, optimizer.iterate, optimizer.iteration) == (None, None, None)
    points = answer(optimizer, BEAM)
    solution, counts = optimizer.solution, optimizer.counts
    assert optimizer.outcome.is_success
    assert optimizer.message.startswith(optimizer.outcome)
    assert solution.objective == pytest.approx(BEAM.objective, rel=1e-4)
    assert solution.multipliers == pytest.approx([BEAM.multiplier], rel=2e-2)
    assert_array_equal(optimizer.ask()[1], solution.x)
    assert counts.values + counts.gradients == len(points)
    assert (optimizer.iteration.objective, optimizer.iteration.active_constraints) == (
        optimizer.iterate.objective,
        1,
    )
    assert_array_equal(points[0], BEAM.start, "a point never changes afterwards")
    with pytest.raises(ValueError, match="read-only"):
        points[0][0] = 1


@pytest.mark.parametrize("is_in_place", [False, True])
def test_update_visits_the_points_of_ask_and_tell(is_in_place):
    values = Counted(BEAM.values)
    saoi.Optimizer(*BEAM.definition()).solve(values, BEAM.gradients)
    optimizer, x, points = saoi.Optimizer(*BEAM.definition()), BEAM.start.copy(), []
    request = saoi.VALUES
    while request:
        points.append(x.copy())
        (f, c), (gradient, jacobian), given = BEAM.values(x), BEAM.gradients(x), x
        request, x = optimizer.update(x, f, gradient, c, jacobian, out=x if is_in_place else None)
        assert x is given if is_in_place else np.array_equal(given, points[-1])
    assert_array_equal(points, values.points)


def test_update_without_the_objective_and_with_x_as_its_own_gradient():
    x = np.array([3.0, -2.0])
    optimizer = saoi.Optimizer(x, [1, None])
    while optimizer.update(x, None, x, out=x)[0]:
        pass
    assert optimizer.outcome == "settled"
    assert_allclose(x, [1, 0], atol=1e-3)


@pytest.mark.parametrize("how", ["pickle", "deepcopy", "file"])
@pytest.mark.parametrize("requests", [0, 3, 6])
def test_a_copy_goes_on_with_the_same_points(how, requests, tmp_path):
    pairs = Pairs([1, 2, 5])
    optimizer = saoi.Optimizer(np.ones(6), -9, 9, 3)
    optimizer.set_sparsity(([0, 3, 5, 7], [1, 0, 1, 2, 3, 5, 4]))
    optimizer.user_data = b"mesh"
    answer(optimizer, pairs, requests)
    if how == "file":
        optimizer.save(tmp_path / "run")
        twin = saoi.Optimizer.load(tmp_path / "run")
    else:
        twin = (
            pickle.loads(pickle.dumps(optimizer)) if how == "pickle" else copy.deepcopy(optimizer)
        )
    assert twin.user_data == b"mesh"
    assert twin.sparsity[1].tolist() == [1, 0, 1, 2, 3, 5, 4]
    assert_array_equal(answer(twin, pairs), answer(optimizer, pairs))
    assert_allclose(twin.solution.x, pairs.x, rtol=1e-3)


@pytest.mark.parametrize(
    "form", [np.asfortranarray, np.ndarray.tolist, sparse.coo_array, sparse.csc_matrix]
)
@pytest.mark.parametrize("options", [{}, {"jacobian_order": "columns"}, {"needed_rows": True}])
@pytest.mark.parametrize("gives_all_rows", [False, True])
def test_each_form_of_jacobian(form, options, gives_all_rows):
    pairs, sizes = Pairs([1, 20, 2]), set()
    optimizer = saoi.Optimizer(np.ones(6), -3, 3, 3, **options)

    def gradients(x):
        (gradient, jacobian), rows = pairs.gradients(x), optimizer.needed_rows
        sizes.add(rows.size)
        return gradient, form(jacobian if gives_all_rows else jacobian[rows])

    assert optimizer.solve(pairs.values, gradients) == "converged"
    assert_allclose(optimizer.solution.x, pairs.x, rtol=5e-3)
    assert (min(sizes) < 3) == ("needed_rows" in options)


def test_the_users_own_curvatures_solve_a_quadratic_in_one_step():
    weights = np.array([1.0, 50.0])
    optimizer = saoi.Optimizer([1, 1], -9, 9, approx=100, outermax=1)
    while (asked := optimizer.ask())[0]:
        request, x = asked
        if request == saoi.VALUES:
            optimizer.tell_values(weights @ x**2)
        elif request == saoi.GRADIENTS:
            optimizer.tell_gradients(2 * weights * x)
        else:
            optimizer.tell_curvatures(2 * weights)
    assert_allclose(optimizer.solution.x, 0, atol=1e-9)


def test_changes_during_a_run():
    optimizer = saoi.Optimizer(*BEAM.definition(), outermax=2)
    optimizer.set_largest_moves(0.01)
    points = answer(optimizer, BEAM)
    assert optimizer.outcome == "limit"
    assert np.abs(np.diff(points, axis=0)).max() == pytest.approx(0.01)

    optimizer.set_largest_moves(None)
    optimizer.set_move_limit(0.5)
    optimizer.set_options("outermax=99", tolerance=1e-7)
    assert [optimizer.get_option(name) for name in ("outermax", "dml_infinity")] == [99, 0.5]
    assert optimizer.solve(BEAM.values, BEAM.gradients) == "converged"

    stiffer = Beam(BEAM.a / 8)
    optimizer.problem_changed()
    optimizer.set_multipliers([stiffer.multiplier])
    optimizer.solve(stiffer.values, stiffer.gradients)
    assert optimizer.solution.objective == pytest.approx(BEAM.objective / 2, rel=1e-4)

    optimizer.set_constraint_bounds(upper=-7 / 8)
    optimizer.solve(stiffer.values, stiffer.gradients)
    assert optimizer.solution.objective == pytest.approx(BEAM.objective, rel=1e-4)

    optimizer.set_bounds(8, 9)
    optimizer.solve(stiffer.values, stiffer.gradients)
    assert_array_equal(optimizer.solution.x, optimizer.bounds[0])


def test_artificial_variables_minimise_the_largest_constraint():
    optimizer = saoi.Optimizer([3], -5, 5, 2, preset="gcmma")
    optimizer.set_artificial_variables(a=1)
    optimizer.set_constraint_kinds(["nonmonotone"] * 2)
    centres = np.array([0.0, 2.0])
    optimizer.solve(lambda x: (0, (x - centres) ** 2), lambda x: ([0], 2 * (x - centres)))
    assert optimizer.solution.x == pytest.approx([1], abs=1e-3)


def test_a_failure_steps_back_and_an_interruption_keeps_the_best():
    optimizer = saoi.Optimizer(*BEAM.definition())
    answer(optimizer, BEAM, 2)
    _, far = optimizer.ask()
    optimizer.tell_failure()
    _, near = optimizer.ask()
    assert not optimizer.was_accepted
    assert np.linalg.norm(near - BEAM.start) < np.linalg.norm(far - BEAM.start)
    optimizer.interrupt()
    assert (optimizer.outcome, optimizer.counts.failures) == ("interrupted", 1)
    assert_array_equal(optimizer.solution.x, BEAM.start)


def test_solve_goes_on_after_an_exception_and_its_callback_may_save():
    def breaks(optimizer):
        optimizer.save("run")
        raise KeyError

    with pytest.raises(KeyError):
        saoi.Optimizer(*BEAM.definition()).solve(BEAM.values, BEAM.gradients, callback=breaks)
    assert saoi.Optimizer.load("run").solve(BEAM.values, BEAM.gradients) == "converged"


@pytest.mark.parametrize("has_gradients", [True, False])
@pytest.mark.parametrize("is_pickled", [False, True])
def test_a_run_that_its_callback_stops_goes_on_as_if_it_had_not(has_gradients, is_pickled):
    def stop(_):
        raise StopIteration

    gradients = BEAM.gradients if has_gradients else None
    whole, parts, stops = Counted(BEAM.values), Counted(BEAM.values), 0
    saoi.Optimizer(*BEAM.definition()).solve(whole, gradients)
    optimizer = saoi.Optimizer(*BEAM.definition())
    while optimizer.solve(parts, gradients, callback=stop) == "interrupted":
        stops += 1
        optimizer = pickle.loads(pickle.dumps(optimizer)) if is_pickled else optimizer
    assert (optimizer.outcome, stops > 1) == ("converged", True)
    assert_array_equal(parts.points, whole.points)


def test_proceed_brings_back_the_request_that_was_waiting():
    optimizer = saoi.Optimizer(*BEAM.definition())
    answer(optimizer, BEAM, 3)
    request, x = optimizer.ask()
    optimizer.interrupt()
    assert optimizer.ask()[0] == saoi.DONE
    optimizer.proceed()
    assert optimizer.ask()[0] == request == saoi.GRADIENTS
    assert_array_equal(optimizer.ask()[1], x)


def test_the_librarys_warnings_become_pythons():
    optimizer = saoi.Optimizer([5], 0, 1)
    with pytest.warns(saoi.SaoiWarning, match="bounds") as warned:
        optimizer.ask()
    assert warned[0].filename == __file__


def test_large_arrays_are_copied_once_a_point():
    n = 200_000
    optimizer, gradient = saoi.Optimizer(np.ones(n), 0, 2, 2), np.ones(n)
    jacobian = np.ones((2, n))
    tracemalloc.start()
    _, x = optimizer.ask()
    optimizer.tell_values(1, [-1, -1])
    assert optimizer.ask()[1] is x
    optimizer.tell_gradients(gradient, jacobian)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.1 * x.nbytes


def test_other_threads_run_while_it_works_but_cannot_enter():
    beam = Beam(np.linspace(1, 2, 100_000))
    optimizer, refusals = saoi.Optimizer(*beam.definition()), []

    def solve():
        while not refusals and optimizer.outcome == "running":
            optimizer.solve(beam.values, beam.gradients)
            optimizer.problem_changed()

    worker = threading.Thread(target=solve)
    worker.start()
    while worker.is_alive() and not refusals:
        try:
            optimizer.counts  # noqa: B018
        except RuntimeError as error:
            refusals.append(str(error))
    worker.join()
    assert refusals == ["another thread is using this optimizer"]


def test_a_pickle_of_format_2_goes_on_to_the_optimum():
    """It was made after five requests, and stands for users' files: it is never written again."""
    optimizer = pickle.loads(Path(__file__).with_name("beam-format-2.pickle").read_bytes())
    assert (optimizer.user_data, optimizer.counts.values) == (b"mesh", 3)
    answer(optimizer, BEAM)
    assert optimizer.outcome == "converged"
    assert_allclose(optimizer.solution.objective, BEAM.objective, rtol=1e-5)
