"""The built-in operators against SciPy, and the check of a caller's adjoint."""

from types import SimpleNamespace

import numpy as np
import pdncg
from pdncg import Operator
from scipy import fft, linalg, ndimage, signal
from scipy.sparse.linalg import aslinearoperator
from support import (EXACT, PIXELS, SHAPE, assert_near, noise, raises, run_tests, scene,
                     small_problem)

MASK = noise(*SHAPE) > -0.5
KERNEL = abs(noise(3, 5))


def cases():
    """Each operator, with what it does to a picture."""
    order, maps = np.argsort(noise(PIXELS)), noise(2, *SHAPE, is_complex=True)
    blocks, signs = noise(4, 5, 12), linalg.hadamard(32)
    yield Operator("pixels", SHAPE, rows=MASK), lambda x: x[MASK]
    yield (Operator("dct", SHAPE, rows=[7, 0, 30], permutation=order),
           lambda x: fft.dctn(x.ravel()[order].reshape(SHAPE), norm="ortho").ravel()[[7, 0, 30]])
    yield Operator("fourier", SHAPE, rows=1 * MASK), lambda x: fft.fft2(x, norm="ortho")[MASK]
    yield (Operator("fourier", SHAPE, rows=MASK, sensitivities=np.asfortranarray(maps)),
           lambda x: fft.fft2(maps * x, norm="ortho")[:, MASK])
    yield Operator("walsh", (4, 8)), lambda x: signs @ x.ravel()
    yield Operator("walsh01", 32), lambda x: (signs + 1) / 2 @ x
    yield (Operator("blur", SHAPE, kernel=KERNEL),
           lambda x: ndimage.convolve(x, KERNEL, mode="wrap").ravel())
    yield (Operator("convolution", SHAPE, kernel=np.asfortranarray(KERNEL)),
           lambda x: signal.convolve2d(x, KERNEL, "valid").ravel())
    yield Operator("blocks", PIXELS, blocks=blocks), lambda x: linalg.block_diag(*blocks) @ x
    yield (Operator("radon", (8, 8), angles=[0, 90]),
           lambda x: np.concatenate([x.sum(0), x.sum(1)[::-1]]))


def test_forward_and_adjoint():
    names = {"matrix"}
    for op, apply in cases():
        names.add(op._entries["operator"])
        for x in noise(*op.dims), noise(*op.dims, is_complex=True):
            assert_near(op @ x, apply(x), 1e-6)
        r = noise(op.shape[0], seed=2, is_complex=True)
        assert_near(np.vdot(r, op.matvec(x)), np.vdot(op.rmatvec(r), x.ravel()), 1e-6)
        both = np.stack([x, 2 * x], -1)
        assert_near((op @ both).ravel(), np.ravel([apply(x), apply(2 * x)]), 1e-6)
    assert names == set(pdncg._library.OPERATORS)


def test_solves_as_its_matrix_does():
    fan = Operator("radon", (8, 8), angles=range(0, 360, 40), detectors=11, centre=4.5,
                   fan=(40, 80, 2))
    for op in [fan] + [op for op, _ in cases()]:
        b = op @ noise(*op.dims)
        matrix = aslinearoperator(op) @ np.eye(op.shape[1])
        model = {"model": "itv+identity", **EXACT}
        assert_near(pdncg.solve(op, b, **model).x,
                    pdncg.solve(matrix, b.ravel(), op.dims, **model).x, 1e-6)


def test_readings_on_the_grid():
    op = Operator("pixels", SHAPE, rows=MASK)
    photo = np.dstack([scene()] * 3) + noise(*SHAPE, 3)
    expected = pdncg.solve(op, op @ photo, channels=3, **EXACT).x
    photo[~MASK] = np.nan
    for b in photo, photo.transpose(2, 0, 1):
        assert_near(pdncg.solve(op, b, channels=3, **EXACT).x, expected)
    with raises(ValueError, r"\(8, 6\).*or \(6, 8\)"):
        pdncg.solve(Operator("pixels", SHAPE), scene().T)


def test_refusals():
    for kind, words, name, keywords in [
            (ValueError, "none of dct", "matrix", {}),
            (TypeError, "needs kernel", "blur", {}),
            (TypeError, "needs angles", "radon", {}),
            (TypeError, "takes no kernel", "dct", {"kernel": KERNEL}),
            (ValueError, "outside 0 to 47", "dct", {"rows": [48]}),
            (ValueError, "not an index", "dct", {"rows": [2**32]}),
            (ValueError, "not an index", "dct", {"rows": [0.5]}),
            (ValueError, "rows is empty", "dct", {"rows": MASK & False}),
            (ValueError, "a mask of the shape", "dct", {"rows": MASK.T}),
            (ValueError, "a list of indices", "dct", {"rows": MASK.nonzero()}),
            (ValueError, "has 2 entries", "dct", {"permutation": [1, 0]}),
            (ValueError, "larger than", "convolution", {"kernel": np.ones((7, 7))}),
            (ValueError, "must be coils", "fourier", {"sensitivities": np.ones((*SHAPE, 2))}),
            (ValueError, "fan must be", "radon", {"angles": [0], "fan": (1, 2)})]:
        with raises(kind, words):
            Operator(name, SHAPE, **keywords)
    with raises(ValueError, "was made for"):
        pdncg.solve(Operator("dct", SHAPE), scene(), SHAPE[::-1])
    with raises(ValueError, "x has the shape"):
        Operator("dct", SHAPE) @ scene().T


def test_adjoint_check():
    A, b = small_problem()
    turned, flawed = A * np.exp(1j * noise(30, PIXELS)), A.copy()
    flawed[3, 4] += 1
    for forward, backward in [(A, 1.01 * A.T), (A, -A.T), (A, flawed.T), (A, np.linalg.pinv(A)),
                              (A, 0 * A.T), (turned, turned.T)]:
        wrong = SimpleNamespace(matvec=forward.dot, rmatvec=backward.dot)
        for is_complex in False, True:
            with raises(ValueError, "not the adjoint"):
                pdncg.solve(wrong, b, SHAPE, c=0.1, complex=is_complex)
    pdncg.solve(wrong, b, SHAPE, c=0.1, check_adjoint=False, max_iterations=1)
    single = SimpleNamespace(matvec=lambda x: A.astype("f4") @ x.astype("f4"),
                             rmatvec=lambda r: r.astype("f4") @ A.astype("f4"))
    assert_near(pdncg.solve(single, b, SHAPE, c=0.1).x, pdncg.solve(A, b, SHAPE, c=0.1).x, 4e-3)
    with raises(ValueError, r"rmatvec returned the shape \(30,\), not 48"):
        pdncg.solve(SimpleNamespace(matvec=A.dot, rmatvec=abs), b, SHAPE)
    with raises(FloatingPointError, "matvec returned"):
        pdncg.solve(SimpleNamespace(matvec=(A * np.nan).dot, rmatvec=A.T.dot), b, SHAPE)


def test_operator_may_spoil_and_reuse_arrays():
    A, b = small_problem()
    out = np.empty(30)

    def matvec(x):
        np.dot(A, x, out=out)
        x[:] = 0
        return out

    careless = SimpleNamespace(matvec=matvec, rmatvec=A.T.dot, dims=SHAPE)
    assert_near(pdncg.solve(careless, b * (1 + 2j), **EXACT).x,
                pdncg.solve(A, b * (1 + 2j), SHAPE, **EXACT).x)


run_tests(globals())
