"""Batches, differences side by side, and Ctrl-C."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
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
    assert others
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


class Bowl:
    """Its callback moves the centre from 5 to 1."""

    centre = 5.0

    def __call__(self, x):
        return np.sum((x - self.centre) ** 4 + (x - self.centre) ** 2) + 1

    def callback(self, optimizer):
        if optimizer.iteration.number == 2 and self.centre != 1:
            self.centre = 1.0
            optimizer.problem_changed()


@pytest.mark.parametrize("can_fork", [True, False])
def test_workers_see_what_a_callback_has_changed(can_fork, monkeypatch):
    def solved(workers):
        optimizer, bowl = saoi.Optimizer(np.zeros(3), -9, 9), Bowl()
        assert optimizer.solve(bowl, callback=bowl.callback, workers=workers) == "converged"
        return optimizer.solution

    monkeypatch.setattr(saoi._processes, "CAN_FORK", can_fork)
    serial = solved(None)
    assert serial.objective == pytest.approx(1)
    assert_array_equal(solved(2).x, serial.x)


def test_a_dead_worker_leaves_the_best_point_and_a_checkpoint():
    home, points = os.getpid(), []

    def fun(x):
        if os.getpid() != home and len(points) == 2:
            os.kill(os.getpid(), signal.SIGKILL)
        return x.sum()

    problem = BEAM.for_scipy(jac=None, workers=2, checkpoint="run.ck", resume="run.ck")
    with pytest.raises(BrokenProcessPool) as raised:
        saoi.minimize(**problem | {"fun": fun}, callback=points.append)
    assert raised.value.saoi_result.nit == 2
    assert_array_equal(saoi.minimize(**problem).x, saoi.minimize(**BEAM.for_scipy(jac=None)).x)


def test_an_error_ends_a_batch_whose_results_fill_the_pipe():
    def function(task):
        if task[0] == 3:
            raise KeyError("the fourth")
        return np.zeros(1_000_000)

    for _ in range(3):
        with pytest.raises(KeyError, match="the fourth"):
            saoi._workers.Pool(3, function).map([np.full(100_000, k) for k in range(12)])


STUCK = """
import ctypes, os, signal, sys, tempfile, time, saoi
home = os.getpid()

def fun(x):
    if os.getpid() != home:
        with tempfile.TemporaryDirectory(dir="."):
            os.write(1, b"%d\\n" % os.getpid())
            if sys.argv[1] == "holds the GIL":
                signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGTERM])
                ctypes.PyDLL(None).sleep(1000)
            time.sleep(1e6)
    return x @ x

try:
    saoi.minimize(fun, [1, 2, 3], workers=2)
except KeyboardInterrupt as error:
    print(error.saoi_result.fun)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it needs forked workers")
@pytest.mark.parametrize("analysis", ["sleeps", "holds the GIL"])
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_workers_end_with_their_parent(analysis, how, tmp_path):
    with subprocess.Popen(
        [sys.executable, "-B", "-c", STUCK, analysis],
        stdout=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        workers = [int(child.stdout.readline()) for _ in range(2)]
        try:
            child.send_signal(how)
            # The pipe closes when the last worker has gone. The limit only ends a test that hangs.
            printed = child.communicate(timeout=120)[0]
        except subprocess.TimeoutExpired:
            for pid in [child.pid, *workers]:
                os.kill(pid, signal.SIGKILL)
            raise
    assert printed == ("14.0\n" if how == signal.SIGINT else "")
    if (how, analysis) == (signal.SIGINT, "sleeps"):
        assert list(tmp_path.iterdir()) == [], "an abandoned analysis tidies up"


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
