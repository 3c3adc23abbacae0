"""Processor seconds inside the solver, against Ipopt's, on large convex problems whose Jacobians
have different shapes.

Each problem is built round its solution, and starts where many rows are violated. A run ends at
its hit: the first analysis that is feasible to 1e-5 and within 1e-4 of the least objective. Ipopt
3.14 has its limited-memory Hessian. Each shape runs at its usual size, and at ten times that.

speed   Ipopt's seconds over saoi's; a miss counts as the limit of seconds
growth  saoi's seconds at the larger size over those at the usual one
"""

import os

# Before NumPy is imported: threads would only disturb the times.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
