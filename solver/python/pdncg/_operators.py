"""The kinds of A: built in, stored as a matrix, or given by two functions."""

import math
from collections.abc import Callable
from ctypes import byref, memmove, sizeof
from functools import partial
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (Array, Dims, count, dims_of, doubles_at, from_planes, height_and_width,
                      indices, numeric, packed, reals, to_planes)
from ._library import DOMAINS, ENTRIES, OPERATORS, Apply, Callbacks, OperatorSpec, lib
from ._session import Session

# Single precision errs by about 1e-6. A wrong sign, factor or border gives 1e-2 or more.
ADJOINT_TOLERANCE = 1e-4
ADJOINT_PROBES = 3


class LinearMap(Protocol):
    """An A that is known by its action, as SciPy's LinearOperator and PyLops's operators are."""

    def matvec(self, x: Array, /) -> ArrayLike:
        """Returns Ax for the pixels x, listed row by row."""

    def rmatvec(self, readings: Array, /) -> ArrayLike:
        """Returns the conjugate transpose of A times the readings."""


class SparseMatrix(Protocol):
    """Any of SciPy's sparse matrices and arrays."""

    def tocsr(self) -> Any:
        """Returns it as compressed rows."""


class Measurement:
    """What a problem needs to know of its A."""

    dims: Dims
    is_complex: bool  # it gives complex readings of a real picture
    readings: int  # of one channel and coil
    coils = 0
    # Where the readings are a choice from a grid of outputs.
    _grid: Dims | None = None
    _rows: Array | None = None

    def _build(self, session: Session, team: int | None, channels: int, is_complex: bool) -> int:
        raise NotImplementedError


class Stored(Measurement):
    """An A that the library applies. `_entries` are those of its measurement set."""

    _entries: dict[str, Any]
    _fields: dict[str, Any]

    def _spec(self, **more: int) -> OperatorSpec:
        fields = {name: value.ctypes.data if isinstance(value, np.ndarray) else value
                  for name, value in self._fields.items()}
        return OperatorSpec(sizeof(OperatorSpec), self._entries["operator"].encode(),
                            **height_and_width(self.dims), **fields, **more)

    def _build(self, session: Session, team: int | None, channels: int, is_complex: bool) -> int:
        spec = self._spec(channels=channels, is_complex=is_complex)
        return int(session.call("operator_new", byref(spec), team))


class Operator(Stored):
    """A built-in operator. The names and keywords are those of the measurement set.

    `A @ x` gives the readings of a picture, in the shape that `solve` takes. With `matvec`,
    `rmatvec`, `shape` and `dtype` it is also a linear operator to SciPy.

    Args:
        name: "pixels", "dct", "fourier", "walsh", "walsh01", "blur", "convolution", "blocks" or
            "radon".
        shape: of the unknown, (height, width) or (length,). It is kept as `dims`.
        rows: the outputs that were read, as indices row by row or as a boolean mask; all if None.
        permutation: the transform is applied to x.ravel()[permutation].
        kernel: of "blur" and "convolution".
        blocks: of "blocks", count × height × width.
        sensitivities: of the coils, for "fourier": coils × height × width.
        angles: of the views of "radon", in degrees.
        detectors: in each view; the picture's width if None.
        centre: the detector on which the axis falls, from 0; the middle if None.
        fan: source to axis, source to detector, and the detector's pitch; None for parallel rays.
    """

    def __init__(self, name: str, shape: ArrayLike, *, rows: ArrayLike | None = None,
                 permutation: ArrayLike | None = None, kernel: ArrayLike | None = None,
                 blocks: ArrayLike | None = None, sensitivities: ArrayLike | None = None,
                 angles: ArrayLike | None = None, detectors: int | None = None,
                 centre: float | None = None, fan: ArrayLike | None = None) -> None:
        names = [known for known, info in OPERATORS.items() if ENTRIES[info.entries] != "matrix"]
        if name not in names:
            raise ValueError(f"the operator {name!r} is none of {', '.join(names)}")
        domain, stored = DOMAINS[OPERATORS[name].domain], ENTRIES[OPERATORS[name].entries]
        has_rays = domain == "rays"
        for keyword, value, is_taken, is_needed in [
                ("kernel", kernel, stored == "kernel", True),
                ("blocks", blocks, stored == "blocks", True), ("angles", angles, has_rays, True),
                ("detectors", detectors, has_rays, False), ("centre", centre, has_rays, False),
                ("fan", fan, has_rays, False), ("rows", rows, domain != "none", False)]:
            if (is_taken and is_needed) if value is None else not is_taken:
                verb = "needs" if is_taken else "takes no"
                raise TypeError(f"the operator {name!r} {verb} {keyword}")
        self.dims = dims_of(shape)
        self.is_complex = domain == "fourier"
        self._entries, self._fields = {"operator": name}, {}
        if kernel is not None:
            self._set_entries("kernel", kernel, ("entry_rows", "entry_columns"))
        if blocks is not None:
            self._set_entries("blocks", blocks, ("block_count", "entry_rows", "entry_columns"))
        if sensitivities is not None:
            self._set_coils(numeric(sensitivities, "sensitivities"))
        if angles is not None:
            self._set_geometry(angles, self.dims[-1] if detectors is None else detectors, centre,
                               fan)
        if permutation is not None:
            self._set_permutation(indices(numeric(permutation, "permutation"), "permutation"))
        if domain != "none":
            self._set_outputs(rows)
        with Session() as session:
            length = lib.pdncg_operator_readings(self._build(session, None, 1, False))
        self.shape: tuple[int, int] = (length // (1 + self.is_complex), math.prod(self.dims))
        self.dtype = np.dtype(np.complex128 if self.is_complex else np.float64)
        self.readings = self.shape[0] // max(self.coils, 1)

    def _set_entries(self, name: str, value: ArrayLike, sides: tuple[str, ...]) -> None:
        array = np.array(reals(value, name), ndmin=len(sides))
        if array.ndim > len(sides):
            raise ValueError(f"{name} has the shape {array.shape}, but must have {len(sides)} axes")
        self._entries[name] = array
        self._fields.update(zip(sides, array.shape), entries=array)

    def _set_coils(self, maps: Array) -> None:
        if self.dims not in (maps.shape, maps.shape[1:]):
            raise ValueError(f"sensitivities has the shape {maps.shape}, but must be coils × "
                             f"{self.dims}")
        maps = np.array(maps.reshape(-1, *height_and_width(self.dims).values()), np.complex128,
                        order="C")
        self.coils = len(maps)
        self._entries["sensitivities"] = maps
        self._fields.update(sensitivities=maps, coils=self.coils)

    def _set_geometry(self, angles: ArrayLike, detectors: int, centre: float | None,
                      fan: ArrayLike | None) -> None:
        detectors = count(detectors, "detectors")
        geometry: dict[str, Any] = {
            "angles": reals(angles, "angles").flatten(), "detectors": detectors,
            "centre": (detectors - 1) / 2 if centre is None else float(centre)}
        if fan is not None:
            geometry["fan"] = tuple(reals(fan, "fan").flat)
            if len(geometry["fan"]) != 3:
                raise ValueError("fan must be (source to axis, source to detector, pitch)")
        self._entries.update(geometry)
        self._fields.update(geometry, views=len(geometry["angles"]))

    def _set_permutation(self, order: Array) -> None:
        if order.size != math.prod(self.dims):
            raise ValueError(f"permutation has {order.size} entries, but the shape {self.dims} has "
                             f"{math.prod(self.dims)} pixels")
        self._entries["permutation"] = self._fields["permutation"] = order

    def _set_outputs(self, rows: ArrayLike | None) -> None:
        grid = lib.pdncg_operator_grid(byref(self._spec()))
        self._grid = (grid.height, grid.width)
        if rows is None:
            return
        chosen, outputs = numeric(rows, "rows"), grid.height * grid.width
        # As indices, so many zeros and ones would name two outputs again and again.
        if chosen.dtype == bool or (chosen.size == outputs > 2 and np.isin(chosen, (0, 1)).all()):
            if chosen.shape not in (self._grid, (outputs,)):
                raise ValueError(f"rows is a mask of the shape {chosen.shape}, but the outputs "
                                 f"have the shape {self._grid}")
            chosen = np.flatnonzero(chosen)
        elif chosen.squeeze().ndim > 1:
            raise ValueError(f"rows has the shape {chosen.shape}, but must be a list of indices or "
                             "a boolean mask")
        self._rows = self._entries["rows"] = indices(chosen, "rows")
        self._fields.update(rows=self._rows, row_count=len(self._rows))

    def __repr__(self) -> str:
        return f"<pdncg.Operator {self._entries['operator']}: {self.shape[0]} of {self.dims}>"

    def __matmul__(self, x: ArrayLike) -> Array:
        """The readings of a picture, with a row for each channel or coil if there are several."""
        picture, axes = numeric(x, "x"), len(self.dims)
        channels = picture.shape[-1] if picture.ndim == axes + 1 else 1
        if picture.shape == (self.shape[1],):
            channels = 1
        elif picture.shape[:axes] != self.dims or picture.ndim > axes + 1:
            raise ValueError(f"x has the shape {picture.shape}, but must be {self.dims}, with any "
                             "channels last")
        is_complex = bool(self.coils) or np.iscomplexobj(picture)
        planes = to_planes(picture, channels, is_complex)
        b = np.empty((channels * max(self.coils, 1), self.readings),
                     np.complex128 if is_complex else self.dtype)
        with Session() as session:
            lib.pdncg_operator_forward(self._build(session, None, channels, is_complex),
                                       planes.ctypes.data, b.ctypes.data)
        return b if len(b) > 1 else b.ravel()

    def matvec(self, x: ArrayLike) -> Array:
        """Ax for one channel, as a flat array."""
        return (self @ numeric(x, "x").ravel()).ravel()

    def rmatvec(self, readings: ArrayLike) -> Array:
        """The conjugate transpose of A times the readings of one channel, as a flat array."""
        b = numeric(readings, "readings")
        if b.size != self.shape[0]:
            raise ValueError(f"there are {b.size} readings, but A gives {self.shape[0]}")
        is_complex = self.is_complex or np.iscomplexobj(b)
        b = packed(b, np.complex128 if is_complex else np.float64)
        planes = np.empty((1 + is_complex, self.shape[1]))
        with Session() as session:
            lib.pdncg_operator_adjoint(self._build(session, None, 1, is_complex), b.ctypes.data,
                                       planes.ctypes.data)
        return from_planes(planes, (self.shape[1],), 1, is_complex)


def _check_columns(shape: Dims, dims: Dims) -> None:
    if len(shape) != 2 or shape[1] != math.prod(dims):
        raise ValueError(f"A has the shape {shape}, but needs a row for each reading and "
                         f"{math.prod(dims)} columns, one for each pixel of the shape {dims}")


class Matrix(Stored):
    """Dense or sparse. A complex row is stored as two real ones."""

    def __init__(self, matrix: Any, dims: Dims) -> None:
        _check_columns(matrix.shape, dims)
        self.dims, self.readings = dims, matrix.shape[0]
        self.is_complex = matrix.dtype.kind == "c"
        self._entries = {"operator": "matrix"}
        self._fields = {"entry_rows": self.readings * (1 + self.is_complex),
                        "entry_columns": matrix.shape[1], "has_complex_rows": self.is_complex}
        if isinstance(matrix, np.ndarray):
            self._set_dense(matrix)
        else:
            self._set_sparse(matrix.tocsr())

    def _set_dense(self, matrix: Array) -> None:
        if self.is_complex:
            matrix = np.stack([matrix.real, matrix.imag], 1).reshape(-1, matrix.shape[1])
        is_small = matrix.dtype.kind in "biu" and -128 <= matrix.min() and matrix.max() <= 127
        self._entries["A"] = packed(matrix, np.int8 if is_small else np.float64)
        self._fields["small_entries" if is_small else "entries"] = self._entries["A"]

    def _set_sparse(self, rows: Any) -> None:
        if not rows.has_canonical_format:
            rows = rows.copy()
            rows.sum_duplicates()
        values = rows.data
        if self.is_complex:
            rows = rows[np.arange(2 * self.readings) // 2]
            is_second = np.repeat(np.arange(2 * self.readings) % 2, np.diff(rows.indptr))
            values = np.where(is_second, rows.data.imag, rows.data.real)
        values, starts, columns = (packed(values, np.float64), packed(rows.indptr, np.int64),
                                   packed(rows.indices, np.int32))
        self._fields.update(entries=values, row_starts=starts, column_indices=columns)
        self._entries.update({"A.format": "csr", "A.shape": rows.shape, "A.data": values,
                              "A.indptr": starts, "A.indices": columns})


class Functions(Measurement):
    """The caller's matvec and rmatvec. Each call gets one channel, in an array that is its own."""

    def __init__(self, operator: LinearMap, dims: Dims) -> None:
        self.operator, self.dims, self.pixels = operator, dims, math.prod(dims)
        stated = tuple(getattr(operator, "shape", None) or ())
        if stated:
            _check_columns(stated, dims)
        probe = np.random.default_rng(0).standard_normal(self.pixels)
        first = numeric(operator.matvec(probe), "what matvec returns")
        self.readings = int(stated[0]) if stated else first.size
        stated_type = str(getattr(operator, "dtype", ""))
        self.is_complex = np.iscomplexobj(first) or "complex" in stated_type

    def _apply(self, name: str, vector: Array, length: int) -> Array:
        if np.iscomplexobj(vector) and not self.is_complex:
            parts = [self._apply(name, part, length) for part in (vector.real, vector.imag)]
            return np.stack(parts, 1).view(np.complex128).ravel()
        result = numeric(getattr(self.operator, name)(vector.copy()), f"what {name} returns")
        if result.size != length:
            raise ValueError(f"{name} returned the shape {result.shape}, not {length} values")
        if not np.isfinite(result).all() and np.isfinite(vector).all():
            raise FloatingPointError(f"{name} returned a number that is not finite")
        # The caller may use its array again.
        return result.astype(np.complex128 if np.iscomplexobj(result) else np.float64,
                             order="C").ravel()

    def forward(self, x: Array) -> Array:
        return self._apply("matvec", x, self.readings)

    def adjoint(self, readings: Array) -> Array:
        return self._apply("rmatvec", readings, self.pixels)

    def check_adjoint(self, is_complex: bool) -> None:
        """Compares the real parts of ⟨Ax, r⟩ and ⟨x, Aᴴr⟩, on the scale of such products."""
        random = np.random.default_rng(1)

        def draw(length: int, has_two_parts: bool) -> Array:
            values = random.standard_normal(length * (1 + has_two_parts))
            return values.view(np.complex128) if has_two_parts else values

        for _ in range(ADJOINT_PROBES):
            x, r = draw(self.pixels, is_complex), draw(self.readings, is_complex or self.is_complex)
            terms = (self.forward(x) * r.conj()).real, (x * self.adjoint(r).conj()).real
            left, right = (float(each.sum()) for each in terms)
            scale = math.sqrt(sum((each * each).sum() for each in terms))
            if abs(left - right) > ADJOINT_TOLERANCE * scale:
                raise ValueError(
                    f"rmatvec is not the adjoint of matvec: for random x and r, <Ax, r> is "
                    f"{left:.6g} but <x, rmatvec(r)> is {right:.6g}. Look for a missing factor, "
                    "conjugate or flip, or for an inverse in place of the transpose")

    def _build(self, session: Session, team: int | None, channels: int, is_complex: bool) -> int:
        has_pairs = is_complex or self.is_complex
        reading_type = np.complex128 if has_pairs else np.float64
        n = channels * self.pixels * (1 + is_complex)
        m = channels * self.readings * (1 + has_pairs)

        def forward(_: None, x: int, b: int) -> None:
            readings = np.empty((channels, self.readings), reading_type)
            for k, parts in enumerate(doubles_at(x, n).reshape(channels, -1, self.pixels)):
                readings[k] = self.forward(parts[0] + 1j * parts[1] if is_complex else parts[0])
            memmove(b, readings.ctypes.data, readings.nbytes)

        def adjoint(_: None, b: int, x: int) -> None:
            planes = np.empty((channels, 1 + is_complex, self.pixels))
            for k, series in enumerate(doubles_at(b, m).view(reading_type).reshape(channels, -1)):
                picture = self.adjoint(series)
                planes[k] = (picture.real, picture.imag) if is_complex else picture.real
            memmove(x, planes.ctypes.data, planes.nbytes)

        def guarded(function: Callable[[None, int, int], None]) -> object:
            return Apply(partial(session.attempt, function))

        callbacks = Callbacks(sizeof(Callbacks), **height_and_width(self.dims), readings=m,
                              try_forward=guarded(forward), try_adjoint=guarded(adjoint),
                              channels=channels, is_complex=is_complex)
        session.borrowed.append(callbacks)
        return int(session.call("operator_from_callbacks", byref(callbacks), team))


AnyOperator = Operator | LinearMap | SparseMatrix | ArrayLike


def measurement_of(A: Any, shape: ArrayLike | None) -> Measurement:
    """Takes the shape from A where it has one: a built-in, PyLops's, or a stack of patterns."""
    dims = None if shape is None else dims_of(shape)
    if isinstance(A, Operator):
        if dims not in (None, A.dims):
            raise ValueError(f"shape is {dims}, but the operator was made for {A.dims}")
        return A
    has_functions = hasattr(A, "matvec")
    if has_functions and not hasattr(A, "rmatvec"):
        raise TypeError("A has matvec but no rmatvec, which must apply its adjoint")
    if has_functions and dims is None and len(getattr(A, "dims", ())) == 2:
        dims = dims_of(A.dims)
    if not has_functions and not hasattr(A, "tocsr"):
        if callable(A) or isinstance(A, str):
            raise TypeError("A must be an array, a sparse matrix, a pdncg.Operator, or have matvec "
                            "and rmatvec")
        A = numeric(A, "A")
        if A.ndim == 3 and dims in (None, A.shape[1:]):
            dims, A = A.shape[1:], A.reshape(len(A), -1)
    if dims is None:
        raise TypeError("give the shape of the unknown: (height, width), or (length,) for a signal")
    return Functions(A, dims) if has_functions else Matrix(A, dims)
