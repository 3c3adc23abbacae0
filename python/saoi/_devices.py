"""Arrays of other libraries, such as JAX and PyTorch, between their device and the host."""

import contextlib
import importlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

_HOST = 1  # DLPack's kDLCPU


def is_foreign(value: Any) -> bool:
    return hasattr(value, "__dlpack__") and not isinstance(value, np.ndarray)


def _library(array: Any) -> Any:
    if hasattr(array, "__array_namespace__"):
        return array.__array_namespace__()
    return importlib.import_module(type(array).__module__.partition(".")[0])


def on_host(value: Any) -> Any:
    """Makes NumPy's arrays of foreign ones, also within lists. All else stays as it is."""
    if isinstance(value, list | tuple):
        is_plain = all(isinstance(part, float | int) for part in value)
        return value if is_plain else [on_host(part) for part in value]
    if not is_foreign(value):
        return value
    if hasattr(value, "detach"):
        # PyTorch exports no tensor that is part of a graph.
        value = value.detach().cpu()
    if "bfloat16" in str(getattr(value, "dtype", "")):
        library = _library(value)
        value = library.asarray(value, dtype=library.float32)
    if hasattr(value, "__array__"):
        # It also gathers an array from several devices, which DLPack cannot. CuPy refuses it.
        with contextlib.suppress(TypeError, RuntimeError):
            return np.asarray(value)
    if value.__dlpack_device__()[0] == _HOST:
        return np.from_dlpack(value)
    return np.from_dlpack(value, device="cpu")


def sample_of(array: Any) -> Any:
    """An empty array of its library, precision and device; None if NumPy's are to serve."""
    if is_foreign(array) and hasattr(array, "device") and hasattr(_library(array), "asarray"):
        return like(array, np.empty(0))
    return None


def like(sample: Any, array: NDArray[np.float64]) -> Any:
    """A copy of `array`, in single precision at least: in less, a step would round to nothing."""
    library = _library(sample)
    is_single = "float" in str(sample.dtype) and sample.dtype != library.float64
    made = library.asarray(array.copy(), dtype=library.float32 if is_single else None)
    return made if made.device == sample.device else library.asarray(made, device=sample.device)
