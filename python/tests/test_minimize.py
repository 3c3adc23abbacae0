"""All that people pass to SLSQP and trust-constr."""

import pickle
import sys

import numpy as np
import pytest
import scipy.optimize as so
from numpy.testing import assert_allclose, assert_array_equal
from problems import Beam, Counted, Pairs, printed
from scipy import sparse

import saoi

BEAM = Beam()


def through_scipy(fun, x0, **arguments):
    return so.minimize(fun, x0, method=saoi.minimize, **arguments)


@pytest.fixture(params=[saoi.minimize, through_scipy], ids=["direct", "scipy"])
def minimize(request):
    return request.param


def assert_solves(result, problem=BEAM):
    assert result.success, result.message
    assert result.status == 0
    assert_allclose(result.x, problem.x, rtol=5e-3)
    assert result.maxcv <= 1e-5


def test_the_result_has_the_solution_and_the_counts(minimize):
    fun, jac = Counted(np.sum), Counted(np.ones_like)
    result = minimize(**BEAM.for_scipy(fun=fun, jac=jac))
    assert_solves(result)
    assert isinstance(result, so.OptimizeResult)
    assert result.verdict == "converged"
    assert result.message.startswith("converged: ")
    assert result.fun == pytest.approx(BEAM.objective, rel=1e-5)
    assert result.multipliers == pytest.approx([BEAM.multiplier], rel=1e-2)
    assert_allclose(result.constr, [[BEAM.deflection(result.x)]])
    assert_array_equal(result.jac, np.ones(5))
    assert (result.nfev, result.njev) == (len(fun.points), len(jac.points))
    assert len({x.tobytes() for x in fun.points}) == result.nfev, "no point is analysed twice"
    assert 0 < result.nit < result.nfev


@pytest.mark.parametrize(
    "constraints",
    [
        {"type": "ineq", "fun": lambda x: 1 - BEAM.deflection(x)},
        [{"type": "INEQ", "fun": lambda x: [1 - BEAM.deflection(x)], "jac": None}],
        ({"type": "eq", "fun": lambda x: BEAM.deflection(x) - 1, "jac": BEAM.slope},),
        {"type": "ineq", "fun": lambda x, a, b: a - b * BEAM.deflection(x), "args": [2, 2]},
        so.NonlinearConstraint(BEAM.deflection, 0.5, 1),
        so.NonlinearConstraint(BEAM.deflection, 1, 1, jac="3-point"),
        so.NonlinearConstraint(
            BEAM.deflection, -np.inf, 1, jac=lambda x: sparse.coo_matrix(BEAM.slope(x))
        ),
        [
            so.LinearConstraint(sparse.csc_array(np.eye(5)), ub=20),
            so.NonlinearConstraint(BEAM.deflection, -np.inf, 1, jac=BEAM.slope),
            so.LinearConstraint([1, -1, 0, 0, 0], -9, 9),
            {"type": "ineq", "fun": lambda x: np.empty(0)},
        ],
    ],
)
@pytest.mark.parametrize("jac", [np.ones_like, None])
def test_each_form_of_constraint(minimize, constraints, jac):
    assert_solves(minimize(**BEAM.for_scipy(constraints=constraints, jac=jac)))


@pytest.mark.parametrize(
    "changes",
    [
        {"fun": lambda x: (x.sum(), np.ones(5)), "jac": True},
        {"fun": lambda x, k: k * x.sum(), "jac": lambda x, k: [k] * 5, "args": 3},
        {"fun": lambda x, k, j: k * x.sum() + j, "jac": "2-point", "args": (3, 1)},
        {"fun": lambda x: np.array([[x.sum()]]), "jac": False},
        {"x0": [7, 7, 7, 7, 7]},
        {"x0": np.full(5, 7, np.float32)},
        {"x0": np.full(10, 7.0)[::2]},
        {"x0": np.full(5, 1e3)},
        {"bounds": [(1, None)] * 5},
        {"bounds": [(1, np.inf)]},
        {"bounds": np.array([(1, None)] * 5, float)},
        {"bounds": so.Bounds(1, np.nan)},
        {"bounds": []},
        {"options": {"maxiter": 99.5, "maxfev": np.inf}},
        {"bounds": np.array([[1, 10]] * 5)},
        {"bounds": [(np.array([1.0]), np.float32(10))] * 5},
        {"bounds": so.Bounds(1, 10, keep_feasible=True)},
        {"bounds": so.Bounds(np.ones(5), np.inf)},
        {"options": {"maxiter": 1e3, "ftol": 1e-9, "eps": 1e-7, "disp": False, "iprint": 1}},
        {"options": {"gtol": 1e-8, "xtol": 1e-8, "verbose": 0, "maxiter": None}},
        {"options": {"preset": "mma"}, "tol": 1e-7},
        {"hess": so.BFGS()},
    ],
)
def test_each_form_of_argument(minimize, changes):
    assert_solves(minimize(**BEAM.for_scipy(**changes)))


def test_a_scalar_start(minimize):
    result = minimize(lambda x: (x - 3) ** 2, 0)
    assert result.success
    assert result.x == pytest.approx([3], abs=1e-4)
    assert (result.multipliers.size, result.v, result.constr) == (0, [], [])


def test_multipliers_have_the_signs_of_slsqp_and_trust_constr():
    # The least x**2 + y**2 with x >= 1 and y = 2 has the slopes 2 and 4.
    problem = {"fun": lambda x: x @ x, "x0": [3, 3], "jac": lambda x: 2 * x}
    dicts = [{"type": "ineq", "fun": lambda x: x[0] - 1}, {"type": "eq", "fun": lambda x: x[1] - 2}]
    assert_allclose(saoi.minimize(**problem, constraints=dicts).multipliers, [2, 4], rtol=1e-3)
    rows = so.LinearConstraint(np.eye(2), [1, 2], [np.inf, 2])
    theirs = so.minimize(**problem, constraints=rows, method="trust-constr", hess=so.SR1())
    assert_allclose(saoi.minimize(**problem, constraints=rows).v, theirs.v, rtol=1e-2)


def test_a_tighter_tol_comes_nearer(minimize):
    def error(**arguments):
        result = minimize(lambda x: 1 + np.sum((x - 1) ** 4), [3, -2], **arguments)
        assert result.success
        return result.fun - 1

    jac = {"jac": lambda x: 4 * (x - 1) ** 3}
    assert error(tol=1e-12, **jac) < 1e-10 < error(tol=0.5, **jac)
    assert error(options={"ftol": 1e-12}, **jac) < 1e-10


def test_maxiter_is_a_limit_and_no_success(minimize):
    result = minimize(so.rosen, [-1.2, 1], jac=so.rosen_der, options={"maxiter": 3})
    assert (result.success, result.status, result.verdict, result.nit) == (False, 1, "limit", 3)
    assert result.fun == so.rosen(result.x)


def test_verdicts_other_than_success():
    apart = [so.LinearConstraint([[1, 1]], lb=3), so.LinearConstraint([[1, 1]], ub=1)]
    result = saoi.minimize(np.sum, [0, 0], constraints=apart, constraint_names=["heavy", "light"])
    assert (result.verdict, result.status, result.success) == ("infeasible", 2, False)
    assert "heavy" in result.message
    assert saoi.minimize(np.sum, [0.0], jac=np.ones_like).verdict == "unbounded"


@pytest.mark.filterwarnings("ignore:the derivative of fun disagrees")
@pytest.mark.parametrize("jac", [lambda x: -2 * x, lambda x: 2 * x - 1, np.zeros_like])
@pytest.mark.parametrize("constraints", [(), {"type": "ineq", "fun": lambda x: 99 - x @ x}])
def test_a_wrong_gradient_is_no_success(jac, constraints):
    result = saoi.minimize(lambda x: x @ x, [1, 2], jac=jac, constraints=constraints)
    assert not result.success or result.fun < 1e-6, result


def test_nan_is_a_failed_analysis():
    def fun(x):
        return np.nan if x[0] < 0.9 else (x[0] - 1) ** 2 + np.cosh(x[1])

    counted = Counted(fun)
    result = saoi.minimize(counted, [30, 2], preset="legacy", approx=1, bounds=[(-99, 99)] * 2)
    assert min(x[0] for x in counted.points) < 0.9
    assert result.fun == pytest.approx(1, abs=1e-4)

    result = saoi.minimize(**BEAM.for_scipy(fun=lambda x: np.nan))
    assert (result.verdict, result.status, result.success) == ("failed", 4, False)
    assert np.isnan(result.fun)
    assert "failed" in result._repr_html_()


@pytest.mark.parametrize("error", [KeyError("mine"), StopIteration(), KeyboardInterrupt()])
@pytest.mark.parametrize("culprit", ["fun", "jac"])
def test_an_exception_passes_through_unchanged(minimize, error, culprit):
    problem, calls = BEAM.for_scipy(), []

    def raises(x):
        calls.append(x)
        if len(calls) == 3:
            raise error
        return problem[culprit](x)

    with pytest.raises(type(error)) as raised:
        minimize(**problem | {culprit: raises})
    assert raised.value is error


def test_the_three_forms_of_callback(minimize):
    points, states, pairs = [], [], []

    def new_style(intermediate_result):
        states.append(intermediate_result)

    result = minimize(**BEAM.for_scipy(callback=points.append))
    minimize(**BEAM.for_scipy(callback=new_style))
    minimize(**BEAM.for_scipy(callback=lambda x, state: pairs.append((x, state.nit))))
    assert len(points) == result.nit
    assert_array_equal(points[-1], result.x)
    assert_array_equal([state.x for state in states], points)
    assert [state.fun for state in states] == [x.sum() for x in points]
    assert [nit for _, nit in pairs] == list(range(1, result.nit + 1))


def stop(x):
    raise StopIteration


@pytest.mark.parametrize("callback", [stop, lambda x, state: True])
def test_a_callback_stops_the_run(minimize, callback):
    result = minimize(**BEAM.for_scipy(callback=callback))
    assert (result.verdict, result.status, result.nit) == ("interrupted", 99, 1)
    assert not result.success


def test_functions_may_spoil_x_and_reuse_their_arrays():
    shared = np.zeros(1)

    def fun(x):
        total = x.sum()
        x[:] = np.nan
        return total

    def deflection(x):
        shared[0] = BEAM.deflection(x)
        return shared

    def twice(x):
        shared[0] = 2 * BEAM.deflection(x)
        return shared

    rows = [so.NonlinearConstraint(deflection, 0, 1), so.NonlinearConstraint(twice, 0, 9)]
    start = BEAM.start.copy()
    assert_solves(saoi.minimize(**BEAM.for_scipy(fun=fun, constraints=rows, x0=start)))
    assert_array_equal(start, BEAM.start)


def test_a_large_x_is_not_copied_and_so_is_read_only():
    with pytest.raises(ValueError, match="read-only"):
        saoi.minimize(lambda x: x.fill(0), np.ones(100_001))


@pytest.mark.parametrize("workers", [None, 2])
@pytest.mark.parametrize("has_jac", ["fun", "first", "neither"])
def test_a_constraint_may_read_what_an_earlier_function_left(has_jac, workers):
    left = {}

    def fun(x):
        left["inverse"] = 1 / x
        return x.sum()

    def first(x):
        left["margin"] = 1 - left["inverse"]
        return 99 - left["inverse"]

    rows = [
        {"type": "ineq", "fun": first},
        {"type": "ineq", "fun": lambda x: left["margin"]},
    ]
    if has_jac == "first":
        rows[0]["jac"] = lambda x: np.diag(left["inverse"] ** 2)
    jac = np.ones_like if has_jac == "fun" else None
    result = saoi.minimize(fun, [0.5, 3], (), jac, [(0.1, 9)] * 2, rows, workers=workers)
    assert result.success, result.message
    assert_allclose(result.x, 1, rtol=1e-4)


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize("gives_both", [False, True])
def test_derivatives_may_fill_one_array(form, gives_both):
    pairs, shared = Pairs([1, 2]), form(np.ones((1, 4)))
    entries = shared.data if sparse.issparse(shared) else shared[0]

    def filled(row):
        entries[:] = row
        return shared

    def gradient(x):
        filled(pairs.gradients(x)[0])
        return entries

    def row(k):
        def value(x):
            filled(np.nan)
            return pairs.values(x)[1][k]

        return so.NonlinearConstraint(value, -np.inf, 0, lambda x: filled(pairs.gradients(x)[1][k]))

    def fun(x):
        return (pairs.values(x)[0], gradient(x)) if gives_both else pairs.values(x)[0]

    jac = gives_both or gradient
    assert_solves(saoi.minimize(fun, np.ones(4), jac=jac, constraints=[row(0), row(1)]), pairs)


@pytest.mark.parametrize("jac", [None, lambda x: 2 * x])
def test_the_gradient_along_a_fixed_variable_and_the_count_of_gradients(jac):
    problem = {"fun": lambda x: x @ x, "x0": [3, 2], "jac": jac, "bounds": [(1, 9), (2, 2)]}
    result = saoi.minimize(**problem)
    assert_allclose(result.jac, [2, 4 if jac else np.nan], rtol=1e-5)
    assert result.nit <= result.njev <= result.nfev


def test_an_array_of_steps():
    fun = Counted(so.rosen)
    saoi.minimize(fun, [0, 0], eps=np.full(2, 1e-5), maxiter=1.5)
    assert_allclose(fun.points[1], [1e-5, 0])
    with pytest.warns(so.OptimizeWarning, match="eps differs"):
        assert_solves(saoi.minimize(**BEAM.for_scipy(jac=None), eps=np.logspace(-8, -5, 5)))


def test_callbacks_with_any_signature(minimize):
    calls = []

    def annotated(x):
        calls.append((x,))

    if sys.version_info >= (3, 14):
        scope = {"calls": calls}
        exec("def annotated(x: OnlyForTypeCheckers): calls.append((x,))", scope)
        annotated = scope["annotated"]
    for callback in (
        lambda *args: calls.append(args),
        lambda x, *args, **keywords: calls.append((x, *args)),
        lambda x, state=None: calls.append((x,)),
        annotated,
    ):
        calls.clear()
        result = minimize(**BEAM.for_scipy(callback=callback))
        assert len(calls) == result.nit
        assert_array_equal(calls[-1], [result.x])


def test_a_callback_that_is_an_empty_list_is_called():
    class Points(list):
        __call__ = list.append

    points = Points()
    assert saoi.minimize(**BEAM.for_scipy(callback=points)).nit == len(points) > 0


def test_an_independent_function_with_a_gradient_is_spared_the_differences_of_another():
    beam = Beam(np.arange(1, 31))
    fun, deflection = Counted(lambda x: (x.sum(), np.ones(30))), Counted(beam.deflection)
    rows = so.NonlinearConstraint(deflection, -np.inf, 1)
    result = saoi.minimize(
        **beam.for_scipy(fun=fun, jac=True, constraints=rows), independent_functions=True
    )
    assert_solves(result, beam)
    assert result.nfev == len(fun.points) < len(deflection.points) / 8


def test_a_printed_objective_beside_an_exact_jacobian():
    result = saoi.minimize(**BEAM.for_scipy(fun=lambda x: printed(x.sum()), jac=None))
    assert result.success, result.message
    assert result.fun == pytest.approx(BEAM.objective, rel=1e-4)


def test_jac_follows_fun_at_the_same_point():
    latest = []

    def jac(x):
        assert_array_equal(x, latest[-1])
        return np.ones(5)

    for rows in (BEAM.for_scipy()["constraints"], so.NonlinearConstraint(BEAM.deflection, 0, 1)):
        changes = {"fun": lambda x: latest.append(x) or x.sum(), "jac": jac, "constraints": rows}
        assert_solves(saoi.minimize(**BEAM.for_scipy(**changes)))


def test_a_sparse_jacobian_that_starts_without_entries():
    pairs = Pairs([1, 2, 5])
    rows = so.NonlinearConstraint(
        lambda x: pairs.values(x)[1], -np.inf, 0, lambda x: sparse.csr_matrix(pairs.gradients(x)[1])
    )
    result = saoi.minimize(
        lambda x: pairs.values(x)[0], np.zeros(6), jac=lambda x: 2 * (x - 2), constraints=rows
    )
    assert_solves(result, pairs)
    assert_allclose(result.v[0], pairs.multipliers, atol=1e-2)


def test_a_sparse_problem_that_would_not_fit_if_dense():
    n = 100_000
    rows = so.LinearConstraint(sparse.identity(n, format="csr"), ub=1)
    result = saoi.minimize(
        lambda x: (np.sum((x - 2) ** 2), 2 * (x - 2)), np.zeros(n), jac=True, constraints=rows
    )
    assert result.success
    assert_allclose(result.x, 1, atol=1e-4)


def test_a_declared_pattern_serves_the_differences():
    pairs = Pairs([1, 2, 5])
    rows = so.NonlinearConstraint(
        lambda x: pairs.values(x)[1], -np.inf, 0, finite_diff_jac_sparsity=pairs.pattern
    )
    assert_solves(saoi.minimize(lambda x: pairs.values(x)[0], np.ones(6), constraints=rows), pairs)


def test_disp_prints_through_python(minimize, capsys):
    minimize(**BEAM.for_scipy())
    assert capsys.readouterr().out == ""
    minimize(**BEAM.for_scipy(options={"disp": True}))
    assert "converged" in capsys.readouterr().out


def test_what_is_ignored_is_warned_of():
    with pytest.warns(so.OptimizeWarning, match="initial_tr_radius") as warned:
        saoi.minimize(**BEAM.for_scipy(), initial_tr_radius=2)
    assert warned[0].filename == __file__
    with pytest.warns(RuntimeWarning, match="Hessian"):
        saoi.minimize(so.rosen, [1, 2], hess=so.rosen_hess)
    with pytest.warns(so.OptimizeWarning, match="keep_feasible"):
        saoi.minimize(so.rosen, [1, 2], constraints=so.LinearConstraint([1, 1], 0, 9, True))


def test_a_notebook_shows_the_result_and_the_report():
    names = {"variable_names": [f"<side {k}>" for k in range(5)], "constraint_names": ["tip"]}
    result = pickle.loads(pickle.dumps(saoi.minimize(**BEAM.for_scipy(), folder="run", **names)))
    for text in ("converged", "&lt;side 4&gt;", "tip", f"{result.fun:.7g}"):
        assert text in result._repr_html_()
    assert "verdict: converged" in repr(result)

    report = result.report()
    for text in ("Converged", "tip"):
        assert text in report.path.read_text()
        assert text in report._repr_html_()
    with pytest.raises(RuntimeError, match="folder="):
        saoi.minimize(**BEAM.for_scipy()).report()
    with pytest.raises(OSError, match="nowhere"):
        saoi.report("nowhere")


def test_it_serves_as_the_local_method_of_basinhopping():
    local = {"method": saoi.minimize, "jac": so.rosen_der}
    result = so.basinhopping(so.rosen, [0, 0], niter=2, minimizer_kwargs=local, seed=1)
    assert_allclose(result.x, 1, atol=1e-2)
