"""A, the readings and their weights, checked against each other."""

import math
from ctypes import c_void_p

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, count, numeric, packed, reals
from ._operators import Functions, Measurement
from ._session import Session

MOST_CHANNELS = 256


class Problem:
    """`b` and `weights` have a row for each channel or coil."""

    def __init__(self, A: Measurement, b: ArrayLike, channels: int, is_complex: bool | None,
                 weights: ArrayLike | None) -> None:
        self.A = A
        self.channels = count(channels, "channels", MOST_CHANNELS)
        self.series = self.channels * max(A.coils, 1)
        given = numeric(b, "b")
        has_pairs = A.is_complex or np.iscomplexobj(given)
        self.is_complex = has_pairs if is_complex is None else bool(is_complex)
        if A.coils and not self.is_complex:
            raise ValueError("with coils the unknown is complex, and can have no bounds")
        if not A.is_complex and not self.is_complex and has_pairs and given.imag.any():
            raise ValueError("b is complex, which a real A cannot give for a real unknown")
        self.has_pairs = A.is_complex or self.is_complex
        readings = self._in_rows(given, "b", self.series)
        self.b = (packed(readings, np.complex128) if self.has_pairs
                  else packed(readings.real, np.float64))
        self.weights = None
        if weights is not None:
            values = reals(weights, "weights")
            is_shared = values.shape != given.shape and (values.size == A.readings
                                                         or values.shape == A._grid)
            rows = self._in_rows(values, "weights", 1 if is_shared else self.series)
            self.weights = packed(np.broadcast_to(rows, self.b.shape), np.float64)
        self.gaps = np.isnan(self.b)

    def _in_rows(self, array: Array, name: str, series: int) -> Array:
        """Several series come first or last. Each lists the readings, or fills A's whole grid."""
        A = self.A
        grid = tuple(side for side in A._grid or () if side > 1)
        views = [array.reshape(series, -1)] if array.ndim == 1 and array.size % series == 0 else []
        if array.ndim != 1:
            views = [array[np.newaxis]] if series == 1 else [array, np.moveaxis(array, -1, 0)]
        for view in views:
            each = view[0].squeeze().shape
            if len(view) != series:
                continue
            if math.prod(each) == A.readings and (len(each) < 2 or not grid or A._rows is not None):
                return view.reshape(series, -1)
            if grid and each == grid:
                return view.reshape(series, -1)[:, slice(None) if A._rows is None else A._rows]
        wanted = str((series, A.readings) if series > 1 else (A.readings,))
        if len(grid) == 2:
            wanted += f" or {(series,) * (series > 1) + grid}"
        may_be_colour = series == 1 and array.ndim > 1 and array.size % A.readings == 0
        hint = "; for several channels, give channels" * (may_be_colour and array.size > A.readings)
        raise ValueError(f"{name} has the shape {array.shape}, but A gives {A.readings} readings, "
                         f"so it must be {wanted}{hint}")

    def picture(self, value: ArrayLike, name: str) -> Array:
        """Checks an array that stands for the unknown."""
        array = numeric(value, name) if self.is_complex else reals(value, name)
        shape = self.A.dims + (self.channels,) * (self.channels > 1)
        if array.shape not in (shape, (math.prod(shape),)):
            raise ValueError(f"{name} has the shape {array.shape}, but the unknown has {shape}")
        if not np.isfinite(array).all():
            raise ValueError(f"{name} holds a number that is not finite")
        return array.reshape(shape)

    @property
    def has_split_readings(self) -> bool:
        """The library then takes the two parts of a complex reading for two real ones."""
        return isinstance(self.A, Functions) and self.has_pairs and not self.is_complex

    def build(self, session: Session, team: int | None) -> c_void_p:
        b, weights = self.b, self.weights
        if self.gaps.all():
            raise ValueError("every reading in b is NaN or masked")
        if self.gaps.any():
            b = np.where(self.gaps, 0, b)
            weights = np.where(self.gaps, 0.0, 1.0 if weights is None else weights)
        operator = self.A._build(session, team, self.channels, self.is_complex)
        problem = c_void_p(session.call("problem_new", operator, b.ctypes.data))
        if weights is not None:
            weights = np.repeat(weights, 1 + self.has_split_readings)
            session.call("problem_set_weights", problem, weights.ctypes.data, weights.size)
        return problem
