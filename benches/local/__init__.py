"""Counts the analyses of saoi with local constraints, against stored results of two methods on MMA.

One is an augmented Lagrangian that was tuned on these families, and the other a p-norm. A problem's
level is their best feasible objective in 400 analyses, relaxed by 1%. The score is the geometric
mean of saoi's analyses to that level over those of the faster of the two; a miss counts as 800.
The gap is how far saoi's best is above theirs. A violation of 1e-3 is tolerated.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
