"""The program that test_ranks.py runs on three ranks, of which one has no variables."""

import pickle

import numpy as np
import pytest
from mpi4py import MPI
from problems import Beam
from scipy import sparse

import saoi

comm, beam = MPI.COMM_WORLD, Beam()
own = [slice(0, 3), slice(3, 3), slice(3, 5)][comm.rank]
a, is_culprit = beam.a[own], comm.rank == 2


def values(x):
    return comm.allreduce(x.sum()), [comm.allreduce(np.sum(a / x**3)) - 1]


def gradients(x):
    slope = (-3 * a / x**4)[np.newaxis]
    return np.ones_like(x), sparse.csr_array(slope) if is_culprit else slope


def refused_everywhere(own_error):
    return pytest.raises(own_error if is_culprit else RuntimeError)


with refused_everywhere(TypeError):
    saoi.Optimizer("nonsense" if is_culprit else beam.start[own], comm=comm)

optimizer = saoi.Optimizer(beam.start[own], beam.lower, beam.upper, 1, comm=comm, outermax=2)
optimizer.ask()
with refused_everywhere(ValueError):
    optimizer.tell_values(1, [0, 0] if is_culprit else [0])
with pytest.raises(TypeError, match="save and load"):
    pickle.dumps(optimizer)

assert optimizer.solve(values, gradients) == "limit"
optimizer.save("run")
optimizer = saoi.Optimizer.load("run", comm)
optimizer.set_options(outermax=99)
assert optimizer.solve(values, gradients) == "converged"
assert optimizer.counts.reductions > 0
np.testing.assert_allclose(optimizer.solution.x, beam.x[own], rtol=5e-3)
print("solved")
