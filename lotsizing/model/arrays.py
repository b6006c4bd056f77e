"""Names for the arrays that the library passes around."""

from typing import Any, TypeVar

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

_Array = TypeVar("_Array", bound=NDArray[Any])


def frozen(array: _Array) -> _Array:
    """The same array, made read-only."""
    array.flags.writeable = False
    return array


def banded(series: Floats, width: int, beyond: float = 0.0) -> Floats:
    """A read-only view with `series[t + k]` at `[t, k]`, and `beyond` past the end."""
    padded = np.concatenate([series, np.full(width, beyond)])
    return as_strided(padded, (len(series), width), padded.strides * 2, writeable=False)


def spans(lengths: Ints) -> tuple[Ints, Ints]:
    """Every pair `(i, k)` with `k < lengths[i]`, as two arrays."""
    owner = np.repeat(np.arange(len(lengths)), lengths)
    return owner, np.arange(len(owner)) - (np.cumsum(lengths) - lengths)[owner]


def totals(index: Ints, values: Floats, length: int) -> Floats:
    """The sum of `values` for each index below `length`."""
    return np.bincount(index, values, length).astype(np.float64, copy=False)


def as_series(values: Floats) -> list[float | None]:
    """An array as the value of an instance's key, with null where it is infinite."""
    return [value if value < np.inf else None for value in values.tolist()]
