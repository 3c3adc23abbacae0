"""Batches, differences side by side, and Ctrl-C."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from problems import Beam
from scipy.optimize import NonlinearConstraint

import saoi

BEAM = Beam()
ROWS = NonlinearConstraint(BEAM.deflection, -np.inf, 1)


def test_ask_batch_hands_out_a_whole_gradient():
    optimizer, sizes = saoi.Optimizer(*BEAM.definition(), finite_diff=True), set()
    while (asked := optimizer.ask_batch(8))[0]:
        sizes.add(len(asked[1]))
        optimizer.tell_batch(*zip(*map(BEAM.values, asked[1]), strict=True))
    assert BEAM.n in sizes
    assert optimizer.solution.objective == pytest.approx(BEAM.objective, rel=1e-5)


@pytest.mark.parametrize("jac", [None, np.ones_like])
def test_every_kind_of_workers_gives_the_same_result(jac):
    problem = BEAM.for_scipy(jac=jac, constraints=ROWS)
    serial = saoi.minimize(**problem)
    assert serial.success
    with ThreadPoolExecutor(2) as threads, ProcessPoolExecutor(2) as processes:
        for workers in (1, 2, -1, map, processes.map, threads.map):
            result = saoi.minimize(**problem, workers=workers)
            assert_array_equal(result.x, serial.x)
            assert result.nit == serial.nit


def test_a_count_runs_closures_in_other_processes(tmp_path):
    def fun(x):
        (tmp_path / str(os.getpid())).touch()
        return x.sum()

    assert saoi.minimize(**BEAM.for_scipy(fun=fun, jac=None), options={"workers": 2}).success
    others = {int(path.name) for path in tmp_path.iterdir()} - {os.getpid()}
    assert 1 <= len(others) <= 2
    for worker in others:
        with pytest.raises(ProcessLookupError):
            os.kill(worker, 0)


def test_an_exception_in_a_worker_reaches_the_caller():
    home = os.getpid()

    def fun(x):
        if os.getpid() != home:
            raise KeyError("in a worker")
        return x.sum()

    with pytest.raises(KeyError, match="in a worker"):
        saoi.minimize(**BEAM.for_scipy(fun=fun, jac=None), workers=2)


def test_failed_points_inside_a_batch():
    def values(x):
        return None if x[2] > BEAM.start[2] else BEAM.values(x)

    serial, batched = (saoi.Optimizer(*BEAM.definition()) for _ in range(2))
    assert serial.solve(values).is_success
    assert batched.solve(values, workers=map).is_success
    assert batched.counts.failures > 0
    assert_array_equal(batched.solution.x, serial.solution.x)


ENDLESS = """
import numpy as np, saoi
from problems import Beam
beam = Beam(np.linspace(1, 2, 100_000))
try:
    print("begun", flush=True)
    while True:
        saoi.minimize(**beam.for_scipy())
except KeyboardInterrupt:
    print("interrupted")
"""


def test_ctrl_c_raises_keyboard_interrupt():
    with subprocess.Popen(
        [sys.executable, "-B", "-c", ENDLESS],
        cwd=Path(__file__).parent,
        stdout=subprocess.PIPE,
        text=True,
        # A job in the background inherits a SIGINT that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        assert child.stdout.readline() == "begun\n"
        child.send_signal(signal.SIGINT)
        assert child.stdout.read() == "interrupted\n"
