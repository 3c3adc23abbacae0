"""Small problems whose answer is known, in the units, origins and starts that users give them.

Each group draws its problems at random, from some families and in some guises. A run gets 1000
analyses, or more with differences. It is judged in the problem's natural frame, where everything
is of size 1.

right     it said converged or settled within 1e-3 of the answer, or infeasible of a problem that is
false     its success is 1e-3 above the answer or violates a row by that, or it called a problem
          infeasible or unbounded that is not; near a saddle the answer is what SLSQP finds after
          a nudge
gave_up   it made no claim
analyses  the geometric mean of the analyses of the right runs; figures.tsv stores it under the
          group's name

The set `mixtures` has further families, and more guises at a time.
"""

import os

# Before NumPy is imported: threads would only contend with the other jobs.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
