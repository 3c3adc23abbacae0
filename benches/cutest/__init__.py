"""413 problems of the CUTEst collection (Gould, Orban and Toint), against stored results of peers.

The peers are SciPy 1.17's SLSQP and L-BFGS-B, Ipopt 3.14 with its limited-memory Hessian, and,
but for the large problems, Uno's filter SQP (unopy 0.4.16). peers.tsv has the lowest objective that
any of the first three reached, and each one's analyses to it; 0 is a miss.
A run gets 1000 analyses, or 400 above 300 variables.

solved    it said converged or settled, and refute.py found no better point within 2%
false     refute.py refuted its converged, settled or infeasible
hits      it reached the peers' best; a solved run that is no hit has found another local minimum
analyses  the geometric mean of its analyses to the hit, over those of the best peer on that problem
end       the same for its analyses to its own end, over those to the hit
slow      it spent over 0.5 s, and 20 ms an analysis, inside the solver; four times that if large

Under a twist only solved and false mean much:

far, tiny  the start is 100 or 1e-6 times the usual one; some far starts cannot be analysed
noisy      values and gradients have a relative noise of 1e-5, as from an iterative solver
rounded    there are no gradients, and values have 7 digits, as from a printed file
"""

import os

# Before NumPy is imported: threads would only disturb the times.
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
