"""Ipopt with its limited-memory Hessian, through the C library that the package casadi ships."""

import ctypes
from ctypes import CFUNCTYPE, POINTER, c_bool, c_double, c_int, c_void_p
from typing import Any

import numpy as np
from numpy.ctypeslib import as_array

from .meter import Meter, OutOfBudget
from .sif import Array, Problem, folder_of

REALS, WHOLES = POINTER(c_double), POINTER(c_int)
VERDICTS = {0: "converged", 1: "converged", 2: "infeasible"}


def address(array: Array) -> c_void_p | None:
    return c_void_p(array.ctypes.data) if array.size else None


def callback(*own_arguments: Any) -> Any:
    return CFUNCTYPE(c_bool, c_int, REALS, c_bool, *own_arguments, c_void_p)


def ipopt(p: Problem, meter: Meter) -> tuple[Array, str]:
    library = ctypes.CDLL(str(folder_of("casadi") / "libipopt.so.3"))
    library.CreateIpoptProblem.restype = c_void_p
    is_spent = False

    def answer(x: Any, part: int, out: Any) -> bool:
        nonlocal is_spent
        try:
            values = np.atleast_1d(meter(as_array(x, (p.n,)))[part])
        except OutOfBudget:
            is_spent = True
            return False
        if values.size:
            as_array(out, values.shape)[:] = values
        return bool(np.isfinite(values).all())

    def jacobian(x: Any, count: int, rows: Any, columns: Any, out: Any) -> bool:
        if out:
            return answer(x, 3, out)
        if count:
            as_array(rows, (count,))[:], as_array(columns, (count,))[:] = p.row, p.column
        return True

    functions = (
        callback(REALS)(lambda n, x, new, out, _: answer(x, 0, out)),
        callback(c_int, REALS)(lambda n, x, new, m, out, _: answer(x, 1, out)),
        callback(REALS)(lambda n, x, new, out, _: answer(x, 2, out)),
        callback(c_int, c_int, WHOLES, WHOLES, REALS)(
            lambda n, x, new, m, *rest: jacobian(x, *rest[:-1])
        ),
        CFUNCTYPE(c_bool)(lambda: False),
    )
    goes_on = CFUNCTYPE(c_bool)(lambda: not is_spent)
    limits = [np.clip(side, -1e20, 1e20) for side in (p.lower, p.upper, p.c_lower, p.c_upper)]
    sides = [address(side) for side in limits]
    sizes = (p.n, *sides[:2], p.m, *sides[2:], len(p.column), 0, 0)
    handle = c_void_p(library.CreateIpoptProblem(*sizes, *functions))
    for name, word in ((b"hessian_approximation", b"limited-memory"), (b"sb", b"yes")):
        library.AddIpoptStrOption(handle, name, word)
    for name, real in ((b"bound_relax_factor", 0), (b"tol", 1e-7), (b"constr_viol_tol", 1e-6)):
        library.AddIpoptNumOption(handle, name, c_double(real))
    library.AddIpoptIntOption(handle, b"print_level", 0)
    if p.n > 1000:
        # The default order fills in round a dense row.
        library.AddIpoptIntOption(handle, b"mumps_pivot_order", 6)
    library.SetIntermediateCallback(handle, goes_on)
    x = p.start.copy()
    status = library.IpoptSolve(handle, address(x), None, None, None, None, None, None)
    library.FreeIpoptProblem(handle)
    if is_spent:
        raise OutOfBudget
    return x, VERDICTS.get(status, "failed")
