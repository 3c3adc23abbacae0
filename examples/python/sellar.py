"""Sellar's two coupled disciplines (Sellar, Batill and Renaud, 1996) in OpenMDAO.

The optimum is 3.18339.
"""

import numpy as np
import openmdao.api as om

from saoi.openmdao import SaoiDriver

problem = om.Problem(reports=False, group_by_pre_opt_post=False)
model, z = problem.model, np.array([5.0, 2.0])

cycle = model.add_subsystem("cycle", om.Group(), promotes=["*"])
cycle.add_subsystem("one", om.ExecComp("y1 = z[0]**2 + z[1] + x - 0.2*y2", z=z), promotes=["*"])
cycle.add_subsystem("two", om.ExecComp("y2 = abs(y1)**0.5 + z[0] + z[1]", z=z), promotes=["*"])
cycle.nonlinear_solver = om.NonlinearBlockGS(maxiter=50, err_on_non_converge=True, iprint=-1)
cycle.linear_solver = om.DirectSolver()
model.add_subsystem("cost", om.ExecComp("f = x**2 + z[1] + y1 + exp(-y2)", z=z), promotes=["*"])

model.add_design_var("z", lower=np.array([-10.0, 0.0]), upper=10.0)
model.add_design_var("x", lower=0.0, upper=10.0)
model.add_objective("f")
model.add_constraint("y1", lower=3.16)
model.add_constraint("y2", upper=24.0)

problem.driver = SaoiDriver(disp=False)
problem.setup()
result = problem.run_driver()

print(problem.driver.message)
print(f"objective {problem.get_val('f')[0]:.6f} after {result.model_evals} analyses")
raise SystemExit(not result.success)
