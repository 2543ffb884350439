#!/usr/bin/python3
"""Writes the measurement sets of format 2 with NumPy and SciPy, apart from our own code.

They are files that users may have stored: add to them, and never change one.
"""

import os

import numpy as np
import scipy.fft
import scipy.signal

RANDOM = np.random.RandomState(2)
SHAPE = (4, 6)
ROWS = np.array([0, 1, 2, 5, 6, 7, 9, 12, 13, 17, 20, 23])


def complex_values(*shape: int) -> np.ndarray:
    return RANDOM.randn(*shape) + 1j * RANDOM.randn(*shape)


def write_colour() -> None:
    truth, order = RANDOM.rand(*SHAPE, 3), RANDOM.permutation(24)
    planes = [plane.ravel()[order].reshape(SHAPE) for plane in truth.transpose(2, 0, 1)]
    b = [scipy.fft.dctn(plane, norm="ortho").ravel()[ROWS] for plane in planes]
    np.savez("set-2-colour.npz", format=2, operator="dct", shape=SHAPE, channels=3, rows=ROWS,
             permutation=order, b=b, weights=RANDOM.rand(3, len(ROWS)), truth=truth)


def write_coils() -> None:
    truth, maps = complex_values(*SHAPE), complex_values(2, *SHAPE)
    b = np.fft.fft2(maps * truth, norm="ortho").reshape(2, -1)[:, ROWS]
    np.savez("set-2-coils.npz", format=2, operator="fourier", shape=SHAPE, sensitivities=maps,
             rows=ROWS, b=b, weights=RANDOM.rand(len(ROWS)), truth=truth)


def write_complex() -> None:
    truth = complex_values(*SHAPE)
    np.savez("set-2-complex.npz", format=2, operator="pixels", shape=SHAPE, complex=1, rows=ROWS,
             b=truth.ravel()[ROWS], truth=truth)


def write_convolution() -> None:
    truth, kernel = RANDOM.rand(*SHAPE), RANDOM.rand(2, 3)
    np.savez("set-2-convolution.npz", format=2, operator="convolution", shape=SHAPE, kernel=kernel,
             b=scipy.signal.convolve2d(truth, kernel, mode="valid"), truth=truth)


if __name__ == "__main__":
    os.chdir(os.path.join(os.path.dirname(os.path.abspath(__file__)), "fixtures"))
    write_colour()
    write_coils()
    write_complex()
    write_convolution()
