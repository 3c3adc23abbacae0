"""Topology optimization with exact gradients, against stored results of Svanberg's MMA (mmapy).

An objective counts if it is feasible to 1e-4 and, in a continuation, belongs to the last stage.

level      MMA's best in its first 100 analyses, relaxed by 0.5% of its size
score      the geometric mean of our analyses to the level over MMA's, where a miss counts as 300;
           continuations and the sweep of inverters are not scored
gap        how far our best within the problem's budget (at most 300 analyses) is above MMA's;
           the gaps of the sweep are summed up apart from the rest
collapsed  of a mechanism: it hardly moves. It has no gap if MMA's has collapsed

The set `classic` has ten problems and the sweep, and `drawn` has 40 instances of ten families.
"""

import os

# Before NumPy is imported: the sums of several threads would differ from run to run.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
