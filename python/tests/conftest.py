import os

# Before NumPy and OpenMDAO are imported, which read these.
os.environ.update(OMP_NUM_THREADS="1", OPENMDAO_USE_MPI="0", OPENMDAO_REPORTS="0")

import pytest


@pytest.fixture(autouse=True)
def _in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
