"""Between the caller's arrays and the library's: contiguous doubles, plane after plane."""

import math
import numbers
from ctypes import memmove
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Array = NDArray[Any]
Dims = tuple[int, ...]
MOST_INT = 2**31 - 1


def numeric(value: ArrayLike, name: str) -> Array:
    """As it is stored, with NaN for what is masked."""
    array = np.asarray(value)
    if array.dtype.kind == "O" and all(isinstance(item, numbers.Number) for item in array.flat):
        array = array.astype(np.complex128)
        array = array if array.imag.any() else array.real
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} must be an array of numbers, not of {array.dtype}")
    if array.size == 0:
        raise ValueError(f"{name} is empty")
    if isinstance(value, np.ma.MaskedArray) and np.any(value.mask):
        return np.where(value.mask, np.nan, array)
    return array


def packed(array: Array, dtype: DTypeLike) -> Array:
    """Contiguous, aligned and in this machine's byte order; a copy only if it was not."""
    return np.require(array, dtype, ["C", "A"])


def reals(value: ArrayLike, name: str) -> Array:
    array = numeric(value, name)
    if np.iscomplexobj(array):
        raise TypeError(f"{name} must be real, not {array.dtype}")
    return packed(array, np.float64)


def indices(array: Array, name: str) -> Array:
    values = reals(array, name).ravel()
    wrong = values[~((values == np.floor(values)) & (values >= 0) & (values <= MOST_INT))]
    if wrong.size:
        raise ValueError(f"{name} holds {wrong[0]:g}, which is not an index from 0")
    return values.astype(np.int32)


def count(value: object, name: str, most: int = MOST_INT) -> int:
    if not isinstance(value, numbers.Real) or not 1 <= float(value) <= most or float(value) % 1:
        raise ValueError(f"{name} must be a whole number from 1 to {most}, not {value!r}")
    return int(float(value))


def dims_of(shape: ArrayLike) -> Dims:
    sides = np.atleast_1d(shape)
    if sides.shape not in ((1,), (2,)):
        raise ValueError(f"shape must be (height, width) or (length,), not {shape!r}; for colour, "
                         "give channels as well")
    return tuple(count(side, "each side in shape") for side in sides.tolist())


def height_and_width(dims: Dims) -> dict[str, int]:
    return {"height": math.prod(dims[:-1]), "width": dims[-1]}


def doubles_at(address: int, length: int) -> Array:
    """A copy: a view could live on in a traceback, after the library has freed its memory."""
    values = np.empty(length)
    memmove(values.ctypes.data, address, values.nbytes)
    return values


def to_planes(picture: Array, channels: int, is_complex: bool) -> Array:
    planes = picture.reshape(-1, channels).T
    return packed(np.stack([planes.real, planes.imag], 1) if is_complex else planes, np.float64)


def from_planes(planes: Array, dims: Dims, channels: int, is_complex: bool) -> Array:
    """A new array, with the channels last if there are several."""
    parts = planes.reshape(channels, 1 + is_complex, -1).transpose(2, 0, 1).copy()
    picture: Array = parts.view(np.complex128) if is_complex else parts
    return picture.reshape(dims + (channels,) * (channels > 1))
