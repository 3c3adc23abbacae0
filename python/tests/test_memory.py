"""Lack of memory raises MemoryError, and leaves a run that can go on."""

import subprocess
import sys

import pytest

# Each copy is of 40 MB, and 16 MB are left.
TIGHT = """
import resource, numpy as np, saoi
n = 5_000_000
optimizer = saoi.Optimizer(np.ones(n), 0, 2, preset="mma", threads=1)
_, held = optimizer.ask()
optimizer.tell_values(1.0)
optimizer.user_data = data = bytes(8 * n)
calls = {
    "bounds": lambda: optimizer.bounds,
    "solution": lambda: optimizer.solution,
    "x": optimizer._handle.x,
    "batch": lambda: optimizer.ask_batch(2),
    "get": lambda: optimizer.user_data,
    "set": lambda: setattr(optimizer, "user_data", data),
    "pickle": optimizer.__getstate__,
}
before = resource.getrlimit(resource.RLIMIT_AS)
for name, call in calls.items():
    used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + 16_000_000, before[1]))
    try:
        call()
        print(name, "fitted")
    except MemoryError:
        pass
    resource.setrlimit(resource.RLIMIT_AS, before)
print(optimizer.solution.objective, optimizer.user_data == data, optimizer.ask()[0].name)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_a_copy_that_does_not_fit():
    printed = subprocess.check_output([sys.executable, "-B", "-c", TIGHT], text=True)
    assert printed == "1.0 True GRADIENTS\n"
