"""Flat buffers for the compiled modules, and the ways between them and Python's objects.

This is the only module that stands twice: ``memory.pyx`` does the same with C's pointers. A buffer
owns its ``data``, so keep the buffer in a variable for as long as the data is in use.
"""

from __future__ import annotations

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

#: What a ``.pxd`` calls ``double*``. Only index it, from 0: it has no length and no slices.
Doubles: TypeAlias = list[float]

_Record = TypeVar('_Record', bound=tuple[Any, ...])


class Floats:
    """``size`` floats, in ``data``."""

    def __init__(self, data: Any) -> None:
        self.data: Doubles = data
        self.size = len(data)

    def __reduce__(self) -> tuple[Any, ...]:
        return floats_of, (list(self.data),)


class Ints:
    """``size`` integers, in ``data``."""

    def __init__(self, data: Any) -> None:
        self.data: list[int] = data
        self.size = len(data)

    def __reduce__(self) -> tuple[Any, ...]:
        return ints_of, (list(self.data),)


class Bytes:
    """``size`` integers from 0 to 255, in ``data``."""

    def __init__(self, data: Any) -> None:
        self.data: list[int] = data
        self.size = len(data)


def floats(size: int) -> Floats:
    """Return so many zeros."""
    return Floats([0.0] * size)


def ints(size: int) -> Ints:
    """Return so many zeros."""
    return Ints([0] * size)


def floats_of(values: ArrayLike) -> Floats:
    """Return a copy of some numbers, row after row."""
    return Floats(np.asarray(values, np.float64).ravel().tolist())


def ints_of(values: ArrayLike) -> Ints:
    """Return a copy of some integers, row after row."""
    return Ints(np.asarray(values, np.intp).ravel().tolist())


def floats_in(array: NDArray[np.float64]) -> Floats:
    """Return the memory of a C-contiguous array, to read or to fill."""
    return Floats(_flat(array, np.float64))


def ints_in(array: NDArray[np.intp]) -> Ints:
    """Return the memory of a C-contiguous array, to read or to fill."""
    return Ints(_flat(array, np.intp))


def bytes_in(array: NDArray[Any]) -> Bytes:
    """Return the memory of a C-contiguous array of flags or small codes, to read or to fill."""
    return Bytes(_flat(array.view(np.uint8), np.uint8))


def read_floats(values: Any, out: Doubles, room: int) -> int:
    """Copy a plain list, tuple or float64 vector of up to ``room`` numbers, and count them.

    Anything else gives -1, and is left to the caller's slower and more thorough checks.
    """
    if type(values) is np.ndarray and values.ndim == 1 and values.dtype == np.float64:
        values = values.tolist()
    if type(values) not in (list, tuple) or len(values) > room:
        return -1
    for i, value in enumerate(values):
        if not isinstance(value, float) and not (type(value) is int and abs(value) < 2**53):
            return -1
        out[i] = float(value)
    return len(values)


def new_array(data: Doubles, start: int, size: int) -> NDArray[np.float64]:
    """Return a copy of ``size`` floats as a NumPy vector."""
    return np.array(data[start : start + size], np.float64)


def new_record(kind: type[_Record], fields: tuple[Any, ...]) -> _Record:
    """Return a named tuple, without the cost of calling its class."""
    return tuple.__new__(kind, fields)


def let_others_run() -> None:
    """Give other threads and Ctrl-C a turn. Python does so unasked; a compiled loop does not."""


def _flat(array: NDArray[Any], kind: type) -> memoryview:
    if array.dtype != kind or not array.flags.c_contiguous:
        raise TypeError(f'expected a C-contiguous array of {kind.__name__}')
    return array.reshape(-1).data
