"""The driver, against OpenMDAO itself."""

import itertools
import warnings

import numpy as np
import openmdao.api as om
import pytest
from numpy.testing import assert_allclose
from problems import Beam, Pairs

import saoi

BEAM = Beam()


class Cantilever(om.ExplicitComponent):
    def setup(self):
        self.add_input("x", BEAM.start, units="m")
        self.add_output("weight", units="kg")
        self.add_output("tip", units="m")
        self.declare_partials("*", "x")
        self.points, self.on_analysis = [], lambda: None

    def compute(self, inputs, outputs):
        self.points.append(inputs["x"].copy())
        self.on_analysis()
        outputs["weight"], outputs["tip"] = inputs["x"].sum(), BEAM.deflection(inputs["x"])

    def compute_partials(self, inputs, partials):
        partials["weight", "x"], partials["tip", "x"] = np.ones(5), BEAM.slope(inputs["x"])


def cantilever(variable=None, objective=None, constraint=None, **options):
    problem = om.Problem(driver=saoi.openmdao.SaoiDriver(**{"disp": False} | options))
    problem.model.add_subsystem("beam", Cantilever(), promotes=["*"])
    problem.model.add_design_var("x", **variable or {"lower": 1, "upper": 20})
    problem.model.add_objective("weight", **objective or {})
    problem.model.add_constraint("tip", **constraint or {"upper": 1})
    return problem.setup()


@pytest.mark.parametrize(
    "scalings",
    [
        (),
        ({"lower": 1, "upper": 20, "ref": np.arange(2, 7), "ref0": 1}, {"ref": 50}),
        ({"lower": 100, "units": "cm"}, {"scaler": 3, "adder": 1}, {"equals": 1, "scaler": 20}),
        (None, {"units": "g", "ref": 7}, {"upper": 1000, "units": "mm", "ref": 3}),
        (None, None, {"lower": 0.5, "upper": 1, "ref0": 0.5, "ref": 0.7}),
    ],
)
def test_scalers_change_neither_the_optimum_nor_its_multiplier(scalings):
    problem = cantilever(*scalings)
    result, driver = problem.run_driver(), problem.driver
    assert (result.success, result.exit_status, driver.verdict) == (True, "SUCCESS", "converged")
    assert_allclose(problem["x"], BEAM.x, rtol=5e-3)
    assert problem["weight"] == pytest.approx(BEAM.objective, rel=1e-5)
    assert driver.multipliers["tip"] == pytest.approx([BEAM.multiplier], rel=1e-2)
    assert result.model_evals == len(problem.model.beam.points) == driver.optimizer.counts.values


def test_an_analysis_error_steps_back_and_another_error_passes_through():
    def fail_at(number, error):
        problem = cantilever()

        def on_analysis():
            if len(problem.model.beam.points) == number:
                raise error

        problem.model.beam.on_analysis = on_analysis
        return problem

    problem = fail_at(2, om.AnalysisError("no convergence"))
    assert problem.run_driver().success
    assert problem.driver.optimizer.counts.failures == 1
    assert problem["weight"] == pytest.approx(BEAM.objective, rel=1e-5)

    problem = fail_at(1, om.AnalysisError("no convergence"))
    assert not problem.run_driver().success
    assert problem.driver.verdict == "failed"

    with pytest.raises(KeyError, match="mine"):
        fail_at(2, KeyError("mine")).run_driver()


def test_a_limit_fails_and_leaves_the_model_at_the_best_point(capsys):
    problem = cantilever(maxiter=1, constraint={"upper": 1})
    assert not problem.run_driver().success
    assert "outermax" in capsys.readouterr().out
    assert_allclose(problem["x"], problem.driver.optimizer.solution.x)
    assert problem["weight"] == pytest.approx(problem["x"].sum())


def test_an_infeasible_constraint_is_named_as_in_the_model():
    problem = cantilever({"lower": 1, "upper": 2})
    problem["x"] = 1.5
    assert not problem.run_driver().success
    assert problem.driver.verdict == "infeasible"
    assert "tip" in problem.driver.message


def test_recorders_the_table_and_the_files(tmp_path, capsys):
    problem = cantilever(disp=True, folder="run")
    problem.driver.opt_settings["preset"] = "mma"
    problem.driver.add_recorder(om.SqliteRecorder(tmp_path / "cases.sql"))
    problem.driver.recording_options["record_derivatives"] = True
    assert problem.run_driver().success
    problem.cleanup()
    cases = om.CaseReader(tmp_path / "cases.sql").get_cases("driver")
    assert_allclose([case["x"] for case in cases], problem.model.beam.points)
    assert_allclose(cases[0].derivatives["tip", "x"], [BEAM.slope(BEAM.start)])
    assert problem.driver.message.split(":")[0] in capsys.readouterr().out
    assert saoi.report("run").path.exists()


@pytest.mark.parametrize("is_coloured", [False, True])
def test_colouring_and_linear_constraints(is_coloured):
    pairs = Pairs(np.linspace(1, 2, 80))
    half = {"shape": pairs.m, "has_diag_partials": True}
    problem = om.Problem(driver=saoi.openmdao.SaoiDriver(disp=False))
    model = problem.model
    model.add_subsystem("gap", om.ExecComp("gap = x - y", **half), promotes=["*"])
    model.add_subsystem("disc", om.ExecComp("r2 = x**2 + y**2", **half), promotes=["*"])
    vector = np.ones(pairs.m)
    distance = om.ExecComp("f = sum((x - 2)**2 + (y - 3)**2)", x=vector, y=vector)
    model.add_subsystem("distance", distance, promotes=["*"])
    model.add_design_var("x")
    model.add_design_var("y")
    model.add_objective("f")
    model.add_constraint("gap", equals=0, linear=True)
    model.add_constraint("r2", upper=pairs.radii**2)
    if is_coloured:
        problem.driver.declare_coloring(show_summary=False)
    problem.setup(mode="rev")

    solves, solve_linear = [], model._solve_linear
    model._solve_linear = lambda *arguments: solves.append(1) or solve_linear(*arguments)
    assert problem.run_driver().success
    assert_allclose(problem["x"], pairs.x[::2], rtol=1e-3)
    assert_allclose(problem.driver.multipliers["gap"], -1, rtol=2e-2)
    assert problem.driver.optimizer.sparsity[1].size == 4 * pairs.m

    # The linear rows are solved for once. Colouring takes three Jacobians, then two solves each.
    gradients, rows = problem.driver.optimizer.counts.gradients, pairs.m + 1
    each = 3 * rows + 2 * gradients if is_coloured else rows * gradients
    assert len(solves) == pairs.m + each


@pytest.mark.parametrize("scaling", [{"lower": 2}, {"lower": 200, "units": "cm", "ref": 50}])
def test_the_multiplier_of_a_bound_is_in_the_models_units(scaling):
    problem = om.Problem(driver=saoi.openmdao.SaoiDriver(disp=False), reports=False)
    square = om.ExecComp("f = x**2", x={"val": 3.0, "units": "m"})
    problem.model.add_subsystem("square", square, promotes=["*"])
    problem.model.add_design_var("x", **scaling)
    problem.model.add_objective("f", ref=10)
    assert problem.setup().run_driver().success
    assert_allclose(problem.driver.bound_multipliers["x"], -4)


def test_two_objectives_are_refused():
    problem = cantilever()
    problem.model.add_objective("x", index=0, alias="side")
    with pytest.raises(RuntimeError, match="one objective"):
        problem.setup().run_driver()


@pytest.mark.parametrize("is_approximated", [False, True])
@pytest.mark.parametrize(
    "variable", [{}, {"units": "cm"}, {"units": "ft", "ref": np.array([2, 3])}]
)
@pytest.mark.parametrize("row", [{"lower": 2}, {"lower": 2000, "units": "mm", "ref": 500}])
def test_a_linear_constraint_with_units(variable, row, is_approximated):
    # The least x**2 + y**2 with x + y >= 2 is at (1, 1), with the multiplier -2.
    x = {"val": np.array([3.0, 0.5]), "units": "m"}
    problem = om.Problem(driver=saoi.openmdao.SaoiDriver(disp=False))
    model = problem.model
    model.add_subsystem("sum", om.ExecComp("s = sum(x)", x=x, s={"units": "m"}), promotes=["*"])
    model.add_subsystem("norm", om.ExecComp("f = sum(x**2)", x=x), promotes=["*"])
    model.add_design_var("x", **variable)
    model.add_objective("f")
    model.add_constraint("s", linear=True, **row)
    if is_approximated:
        model.approx_totals(form="central")
    assert problem.setup().run_driver().success
    assert_allclose(problem["x"], 1, rtol=2e-3)
    assert_allclose(problem.driver.multipliers["s"], -2, rtol=1e-2)


class Root(om.ImplicitComponent):
    """y**2 = x by Newton's method, which ends in NaN at the second point that it is given."""

    def setup(self):
        self.add_input("x", 9.0)
        self.add_output("y", 1.0)
        self.declare_partials("y", ["x", "y"])
        self.points = set()

    def apply_nonlinear(self, inputs, outputs, residuals):
        residuals["y"] = outputs["y"] ** 2 - inputs["x"]

    def solve_nonlinear(self, inputs, outputs):
        self.points.add(inputs["x"].item())
        for _ in range(40):
            outputs["y"] = (outputs["y"] + inputs["x"] / outputs["y"]) / 2
        if len(self.points) == 2:
            outputs["y"] = np.nan
            if self.raises:
                raise om.AnalysisError("diverged")

    def linearize(self, inputs, outputs, partials):
        partials["y", "x"], partials["y", "y"] = -1, 2 * outputs["y"]


@pytest.mark.parametrize("raises", [False, True])
def test_a_step_back_starts_from_the_last_good_state(raises):
    problem = om.Problem(driver=saoi.openmdao.SaoiDriver(disp=False))
    model = problem.model
    model.add_subsystem("root", Root(), promotes=["*"]).raises = raises
    model.add_subsystem("miss", om.ExecComp("f = (y - 2)**2"), promotes=["*"])
    model.linear_solver = om.DirectSolver()
    model.add_design_var("x", lower=1, upper=20)
    model.add_objective("f")
    assert problem.setup().run_driver().success
    assert problem.driver.optimizer.counts.failures == 1
    assert problem["x"] == pytest.approx(4, rel=1e-3)


def test_a_constraint_that_nothing_moves():
    def run(**options):
        problem = om.Problem(driver=saoi.openmdao.SaoiDriver(disp=False, **options))
        problem.model.add_subsystem("idle", om.ExecComp(["f = x**2", "z = 0 * x"]))
        problem.model.add_design_var("idle.x")
        problem.model.add_objective("idle.f")
        problem.model.add_constraint("idle.z", upper=1)
        return problem.setup().run_driver()

    with pytest.raises(RuntimeError, match=r"idle\.z"):
        run(singular_jac_behavior="error")
    with pytest.warns(om.DerivativesWarning, match=r"idle\.z"):
        assert run().success
    with warnings.catch_warnings():
        warnings.simplefilter("error", om.DerivativesWarning)
        assert run(singular_jac_behavior="ignore").success


@pytest.mark.parametrize("is_in_opt_settings", [False, True])
def test_ctrl_c_leaves_the_best_design_and_a_checkpoint(is_in_opt_settings):
    def posed(**constraint):
        files = {"checkpoint": "run.ck", "resume": "run.ck"}
        variable = {"lower": 100, "upper": 2000, "units": "cm", "ref0": 50, "ref": 300}
        problem = cantilever(variable, None, constraint, **{} if is_in_opt_settings else files)
        problem.driver.opt_settings.update(files if is_in_opt_settings else {})
        return problem, problem.model.beam

    def on_analysis():
        if len(beam.points) == 4:
            raise KeyboardInterrupt

    problem, beam = posed()
    beam.on_analysis = on_analysis
    with pytest.raises(KeyboardInterrupt) as raised:
        problem.run_driver()
    best = min((x for x in beam.points[:3] if BEAM.deflection(x) < 1 + 1e-5), key=sum)
    assert_allclose(raised.value.saoi_result["x"], best)

    resumed, rest = posed()
    assert resumed.run_driver().success
    assert_allclose(rest.points[:2], beam.points[2:], err_msg="it goes on from the iterate")
    assert resumed["weight"] == pytest.approx(BEAM.objective, rel=1e-5)

    finished, last = posed()
    assert finished.run_driver().success
    assert_allclose(last.points, [resumed["x"]])

    looser, _ = posed(upper=8)
    with pytest.warns(saoi.SaoiWarning, match="limits of the constraints differ"):
        assert looser.run_driver().success
    assert looser["weight"] == pytest.approx(BEAM.objective / 2, rel=1e-5)


@pytest.mark.parametrize("scaling", [{}, {"ref": 7.0}, {"scaler": 0.3, "adder": 2.0}])
def test_choices_go_by_a_variables_name_and_in_its_own_units(scaling):
    values = [2.3, 3.1, 3.7, 4.4, 5.3, 6.1, 7.0]
    designs = np.array(list(itertools.product(values, repeat=5)))
    best = min(x.sum() for x in designs if BEAM.deflection(x) <= 1)
    problem = cantilever({"lower": 1, "upper": 20} | scaling, choices={"x": values})
    assert problem.run_driver().success
    assert set(problem["x"]) <= set(values)
    assert problem["weight"] == pytest.approx(best)
    with pytest.raises(ValueError, match="choices names 'y', but the design variables are x"):
        cantilever(choices={"y": values}).run_driver()
