"""The values that catalogue variables may end at, from the forms in which people give them."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from . import _arrays
from ._arrays import Array

# By the variable. None stands for the whole numbers.
Choices: TypeAlias = dict[int, Array | None]


def values(name: str, given: Any) -> Array:
    """A set or a generator is a list too."""
    is_unordered = np.ndim(given) == 0 and isinstance(given, Iterable)
    return _arrays.vector(
        name, list(given) if is_unordered and not hasattr(given, "shape") else given
    )


def gathered(choices: Any, integrality: Any, n: int) -> Choices:
    """`choices` has values or None for each variable, or is a dict by the variable."""
    found: Choices = dict.fromkeys(_whole(integrality, n))
    if choices is None:
        return found
    if not isinstance(choices, Iterable) or isinstance(choices, str):
        raise TypeError(
            f"choices must hold values or None for each variable, not {_arrays.shown(choices)}"
        )
    if not isinstance(choices, Mapping):
        choices = dict(enumerate(choices))
        if len(choices) != n:
            raise ValueError(
                f"choices must have values or None for each of the {n} variables, "
                f"not {len(choices)} entries"
            )
        # One list for all variables would otherwise fix each at one of its values.
        if n > 1 and all(map(np.isscalar, choices.values())):
            raise ValueError("choices must hold a list for each variable, and not one number")
    for key, given in choices.items():
        i = _arrays.count("each key of choices", key)
        if given is not None:
            listed = values(f"choices[{i}]", given)
            # NaN stays, to be refused.
            found[i] = listed[~(abs(listed - np.rint(listed)) > 0)] if i in found else listed
    return found


def _whole(integrality: Any, n: int) -> list[int]:
    if integrality is None:
        return []
    flags = _arrays.spread("integrality", integrality, n)
    if not np.isin(flags, (0, 1)).all():
        raise ValueError(
            "integrality must hold 0 or 1 for each variable; semi-continuous ones are not supported"
        )
    return [int(i) for i in np.flatnonzero(flags)]
