"""From what people pass to contiguous doubles, or to an error that names the argument.

An array that is already contiguous and of doubles is never copied.
"""

import operator
import os
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ._devices import on_host

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
PathLike: TypeAlias = str | os.PathLike[str]

# An array, nested lists, or any of SciPy's sparse arrays and matrices.
MatrixLike: TypeAlias = Any
Matrix: TypeAlias = "Array | sparse.csr_array[np.float64]"

EMPTY: Array = np.empty(0)


def shown(value: object) -> str:
    return reprlib.repr(value)


def numbers(name: str, value: Any, none: float | None = None) -> Array:
    """An array of any shape and order. `none` is what None stands for, where that is allowed."""
    is_sparse: bool = sparse.issparse(value)
    value = _from_device(name, value)
    try:
        array = np.asarray(value.toarray() if is_sparse else value)
    except ValueError as error:
        raise ValueError(f"{name} must be an array, but its parts differ in shape") from error
    if array.dtype.kind == "O":
        array = _from_objects(name, array, none)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {shown(value)}")
    return array.astype(np.float64, copy=not array.flags.aligned)


def _from_device(name: str, value: Any) -> Any:
    try:
        return on_host(value)
    except (BufferError, RuntimeError, TypeError) as error:
        raise TypeError(f"{name} cannot be brought to the host: {error}") from error


def _from_objects(name: str, array: NDArray[Any], none: float | None) -> Array:
    # NumPy would take None for NaN, and so a forgotten return for a failed analysis.
    def converted(entry: Any) -> float:
        if entry is None and none is not None:
            return none
        try:
            if not isinstance(entry, str | bytes):
                return float(entry)
        except (TypeError, ValueError):
            pass
        raise TypeError(f"{name} must hold real numbers, not {shown(entry)}")

    return np.array([converted(entry) for entry in array.flat]).reshape(array.shape)


def measured(name: str, value: Any) -> Any:
    """Refuses a truth value, which as 0 or 1 has no slope and would be silently ignored."""
    value = _from_device(name, value)
    if _holds_truth(value):
        raise TypeError(
            f"{name} must hold real numbers, not True or False: "
            "return an amount such as 1 - x - y, and not a comparison such as x + y <= 1"
        )
    return value


def _holds_truth(value: Any) -> bool:
    if isinstance(value, float):
        return False
    if isinstance(value, list | tuple):
        return any(map(_holds_truth, value))
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if kind == "O":
        return any(map(_holds_truth, np.asarray(value).flat))
    return kind == "b" or isinstance(value, bool)


def scalar(name: str, value: Any) -> float:
    if isinstance(value, float):
        return value
    array = numbers(name, value)
    if array.size != 1:
        raise ValueError(f"{name} must be one number, but has the shape {array.shape}")
    return float(array.item())


def count(name: str, value: Any, least: int = 0) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, not {shown(value)}") from None
    if not least <= number < 2**63:
        raise ValueError(f"{name} must be at least {least} and below 2**63, not {number}")
    return number


def counts(name: str, value: Any) -> list[int]:
    """One number counts as a list of one."""
    return [
        count(f"each count of {name}", one) for one in ([value] if np.ndim(value) == 0 else value)
    ]


def vector(name: str, value: Any, size: int | None = None) -> Array:
    """A single row or column counts as a vector, and so does one number."""
    if value is None and size == 0:
        return EMPTY
    array = numbers(name, value)
    if sum(length != 1 for length in array.shape) > 1 or size not in (None, array.size):
        wanted = "one dimension" if size is None else f"the shape ({size},)"
        raise ValueError(f"{name} must have {wanted}, but has the shape {array.shape}")
    return array.ravel()


def spread(name: str, value: Any, size: int, none: float | None = None) -> Array:
    """As `vector`, but one number stands for all."""
    array = numbers(name, value, none)
    return np.full(size, array.item()) if array.size == 1 else vector(name, array, size)


def optional(name: str, value: Any, size: int, none: float | None = None) -> Array | None:
    return None if value is None else spread(name, value, size, none)


def matrix(name: str, value: Any, rows: int, columns: int) -> Matrix:
    """Dense or in compressed rows, as it came. A single row or column may come as a vector."""
    is_sparse = sparse.issparse(value)
    given = value if is_sparse else numbers(name, value)
    if given.ndim < 2 and min(rows, columns) <= 1 and np.prod(given.shape) == rows * columns:
        given = given.reshape((rows, columns))
    if given.shape != (rows, columns):
        raise ValueError(
            f"{name} must have the shape {(rows, columns)}, with a row for each constraint, "
            f"but has the shape {given.shape}"
        )
    if not is_sparse:
        return given
    if given.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {given.dtype}")
    return sparse.csr_array(given, dtype=np.float64)


def indices(name: str, value: Any) -> Indices:
    array = np.asarray(value)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise TypeError(f"{name} must be a vector of whole numbers, not {shown(value)}")
    return np.ascontiguousarray(array, dtype=np.int64)


def words(name: str, value: Any, size: int) -> list[str]:
    is_iterable = isinstance(value, Iterable) and not isinstance(value, str)
    given = list(value) if is_iterable else []
    if not is_iterable or not all(isinstance(word, str) for word in given):
        raise TypeError(f"{name} must be a sequence of strings, not {shown(value)}")
    if len(given) != size:
        raise ValueError(f"{name} must have {size} entries, not {len(given)}")
    return given


def path(name: str, value: Any) -> str:
    try:
        return os.fsdecode(value)
    except TypeError:
        raise TypeError(f"{name} must be a path, not {shown(value)}") from None


def function(name: str, value: Any) -> None:
    if not callable(value):
        raise TypeError(f"{name} must be a function, not {shown(value)}")


def pair(name: str, value: Any, parts: str) -> tuple[Any, Any]:
    try:
        first, second = value
    except (TypeError, ValueError):
        raise TypeError(f"{name} must return the pair {parts}, not {shown(value)}") from None
    return first, second


def values(f: Any, c: Any, m: int) -> tuple[float, Array]:
    """The objective and the constraints of one analysis."""
    return scalar("f", measured("f", f)), vector("c", measured("c", c), m)


def entry_names(sizes: Mapping[str, int]) -> list[str]:
    """A name for each entry of some named arrays."""
    return [
        name if size == 1 else f"{name}[{i}]" for name, size in sizes.items() for i in range(size)
    ]
