"""What `save` writes, the command solves to the module's own result."""

import os
from pathlib import Path

import numpy as np
import pdncg
from pdncg import Operator
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator
from support import (EXACT, PIXELS, SHAPE, assert_near, command, noise, raises, run_tests, scene,
                     small_problem)

A, b = small_problem()
MASK = noise(*SHAPE) > -0.5


def assert_opens(version, matrix, readings, shape=None, **keywords):
    x = pdncg.solve(matrix, readings, shape, model="itv", **keywords, **EXACT).x
    path = pdncg.save("set.npz", matrix, readings, shape, truth=2 * x, **keywords)
    assert np.load(path)["format"] == version
    found, report = command(path, "--model=itv", *(f"--{k}={v}" for k, v in EXACT.items()))
    assert_near(found, x)
    assert_near(report["relative_error"], 0.5, 1e-5)


def test_format_1():
    for matrix in A, A.astype(bool), sparse.csc_matrix(A), aslinearoperator(A):
        assert_opens(1, matrix, b, SHAPE)
    turned = A * np.exp(1j * noise(30, PIXELS))
    assert_opens(1, turned, turned @ scene().ravel(), SHAPE, complex=False)
    for op in (Operator("dct", SHAPE, rows=MASK, permutation=np.argsort(noise(PIXELS))),
               Operator("fourier", SHAPE, rows=MASK), Operator("blur", SHAPE, kernel=[1, 4, 2]),
               Operator("blocks", PIXELS, blocks=noise(4, 5, 12))):
        assert_opens(1, op, op @ noise(*op.dims), complex=False)


def test_format_2():
    assert_opens(2, A, b, SHAPE, weights=abs(noise(30)))
    assert_opens(2, A, b + noise(3, 30), SHAPE, channels=3, weights=abs(noise(3, 30)))
    assert_opens(2, sparse.csr_matrix(A), b + 1j * noise(30), SHAPE)
    for op in (Operator("fourier", SHAPE, rows=MASK),
               Operator("fourier", SHAPE, rows=MASK,
                        sensitivities=noise(2, *SHAPE, is_complex=True)),
               Operator("convolution", SHAPE, kernel=abs(noise(3, 2))),
               Operator("radon", (8, 8), angles=[0, 30, 100]),
               Operator("radon", (8, 8), angles=range(0, 360, 40), detectors=11, centre=4.5,
                        fan=(40, 80, 2))):
        assert_opens(2, op, op @ noise(*op.dims))


def test_names_and_failures():
    assert pdncg.save("run.1", A, b, PIXELS, sample_rate=8000) == Path("run.1.npz")
    assert np.load("run.1.npz")["sample_rate"] == 8000
    before = Path("run.1.npz").read_bytes()
    with raises(ValueError, "negative"):
        pdncg.save("run.1", A, b, SHAPE, weights=-b)
    with raises(ValueError, "truth has the shape"):
        pdncg.save("run.1", A, b, SHAPE, truth=scene().T)
    with raises(ValueError, "complex matrix"):
        pdncg.save("run.1", 1j * A, b, SHAPE)
    with raises(FileNotFoundError, "absent/set.npz"):
        pdncg.save("absent/set.npz", A, b, SHAPE)
    os.mkdir("folder.npz")
    with raises(IsADirectoryError):
        pdncg.save("folder.npz", A, b, SHAPE)
    assert sorted(os.listdir()) == ["folder.npz", "run.1.npz"]
    assert Path("run.1.npz").read_bytes() == before


run_tests(globals())
