"""Compares saoi's designs from catalogues with the best that are known.

A design counts if it is from the catalogues, and no row exceeds 1e-6. The analyses include those of
the continuous solve. A verdict is false if it claims a design that does not count, or calls a
problem infeasible that has one.
"""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
