"""Distributed runs through mpi4py."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import saoi

# Open MPI refuses root, and more ranks than cores, unless it is told otherwise.
LENIENT = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_mpi_yield_when_idle": "1",
}


def test_three_ranks_solve_save_and_are_refused_together():
    program = [sys.executable, "-B", "-m", "mpi4py", Path(__file__).with_name("ranks.py")]
    said = subprocess.check_output(["mpirun", "-n", "3", *program], env=os.environ | LENIENT)
    assert said.count(b"solved") == 3


def test_comm_must_be_a_communicator():
    with pytest.raises(TypeError, match="comm must be"):
        saoi.Optimizer([1], comm=3)
