"""Writes a measurement set."""

import os
import secrets
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._operators import AnyOperator, Functions, Matrix, Stored, measurement_of
from ._problem import Problem
from ._session import Session
from ._settings import positive

OPERATORS_OF_FORMAT_1 = ("pixels", "dct", "fourier", "walsh", "walsh01", "blur", "matrix", "blocks")
MOST_ENTRIES = 1 << 27  # of a matrix that is made from functions: 1 GiB


def _as_matrix(A: Functions) -> Matrix:
    if A.readings * A.pixels > MOST_ENTRIES:
        raise ValueError(f"a set holds A as a matrix, and {A.readings} × {A.pixels} is too large; "
                         "give a sparse matrix or a pdncg.Operator")
    matrix = np.empty((A.readings, A.pixels), np.complex128 if A.is_complex else np.float64)
    for pixel in range(A.pixels):
        matrix[:, pixel] = A.forward(np.eye(1, A.pixels, pixel)[0])
    return Matrix(matrix, A.dims)


def _entries_of(problem: Problem) -> dict[str, Any]:
    A = _as_matrix(problem.A) if isinstance(problem.A, Functions) else problem.A
    assert isinstance(A, Stored)
    b, weights = problem.b, problem.weights
    if isinstance(A, Matrix) and A.is_complex:
        if problem.is_complex:
            raise ValueError("a set cannot hold a complex matrix with a complex unknown; if the "
                             "unknown is real, give complex=False")
        b = np.where(problem.gaps, complex(np.nan, np.nan), b).view(np.float64)
        weights = None if weights is None else np.repeat(weights, 2, axis=1)
    rows: int | slice = 0 if problem.series == 1 else slice(None)
    newer: dict[str, Any] = {}
    if problem.channels > 1:
        newer["channels"] = problem.channels
    if problem.is_complex:
        newer["complex"] = 1
    if weights is not None:
        newer["weights"] = weights[rows]
    is_format_1 = not newer and A._entries["operator"] in OPERATORS_OF_FORMAT_1
    return {"format": 1 if is_format_1 else 2, "shape": A.dims, "b": b[rows], **A._entries, **newer}


def save(path: str | os.PathLike[str], A: AnyOperator, b: ArrayLike,
         shape: ArrayLike | None = None, *, weights: ArrayLike | None = None, channels: int = 1,
         complex: bool | None = None, truth: ArrayLike | None = None,
         sample_rate: float | None = None) -> Path:
    """Writes a measurement set that the window and the command open, and returns its path.

    It is of format 1 if that can express it, and otherwise of format 2. An A with `matvec` is
    stored as a dense matrix. A file that exists is replaced only once the new one is whole.

    Args:
        path: gets the ending .npz if it has another.
        A, b, shape, weights, channels, complex: as in `solve`.
        truth: the original, to score results against.
        sample_rate: of a signal, in hertz.
    """
    problem = Problem(measurement_of(A, shape), b, channels, complex, weights)
    with Session() as session:
        problem.build(session, None)  # It refuses what the command would.
    entries = _entries_of(problem)
    if truth is not None:
        entries["truth"] = problem.picture(truth, "truth").astype(
            np.complex128 if problem.is_complex else np.float64)
    if sample_rate is not None:
        entries["sample_rate"] = positive(sample_rate, "sample_rate")
    target = Path(path)
    if target.suffix.lower() != ".npz":
        target = target.with_name(target.name + ".npz")
    place = target.resolve()
    partial = place.with_name(f".pdncg-{secrets.token_hex(8)}")
    try:
        with open(partial, "xb") as file:
            np.savez(file, **entries)
        partial.replace(place)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(target)) from None
    finally:
        partial.unlink(missing_ok=True)
    return target
