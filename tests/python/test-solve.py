"""Each kind of A and each keyword, against the gradient of the objective as NumPy gives it."""

import warnings
from types import SimpleNamespace
from unittest import SkipTest

import numpy as np
import pdncg
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator
from support import (EXACT, PIXELS, SHAPE, SOURCE, assert_near, command, noise, raises, run_tests,
                     scene, small_problem)

KINDS = (np.asarray, sparse.csr_matrix, aslinearoperator)
A, b = small_problem()


def gradient(matrix, readings, x, weights=1, identity=0):
    """With total variation, and `identity` times an ℓ1 penalty. x is h × w × channels."""
    c, mu = EXACT["c"], EXACT["mu"]
    x = np.atleast_3d(x)
    down, right = np.diff(x, axis=0, append=x[-1:]), np.diff(x, axis=1, append=x[:, -1:])
    size = np.sqrt(mu**2 + (abs(down)**2 + abs(right)**2).sum(2, keepdims=True))
    penalty = -np.diff(down / size, axis=0, prepend=0) - np.diff(right / size, axis=1, prepend=0)
    penalty += identity * x / np.sqrt(mu**2 + abs(x)**2)
    misfit = weights * ((matrix @ x.reshape(PIXELS, -1)).T - readings)
    total = c * penalty + (matrix.conj().T @ misfit.T).reshape(x.shape)
    return total if np.iscomplexobj(x) else total.real


def assert_minimises(result, matrix, readings, **terms):
    assert result.status == "converged", result
    assert abs(gradient(matrix, readings, result.x, **terms)).max() < 1e-6


def test_each_kind_of_matrix():
    bare = SimpleNamespace(matvec=lambda x: list(A @ x), rmatvec=lambda r: (r @ A)[:, None])
    halves = sparse.csr_matrix(A / 2)
    doubled = sparse.csr_matrix((halves.data.repeat(2), halves.indices.repeat(2),
                                 2 * halves.indptr), A.shape)
    for given in (*(kind(A) for kind in KINDS), A.tolist(), sparse.coo_array(A), doubled, bare,
                  sparse.csc_matrix(A.astype(bool)), sparse.lil_matrix(A), halves.todense() * 2):
        result = pdncg.solve(given, b, shape=SHAPE, **EXACT)
        assert result.x.shape == SHAPE
        assert_minimises(result, A, b)
    assert doubled.nnz == 2 * halves.nnz
    assert_minimises(pdncg.solve(A.reshape(-1, *SHAPE), b, **EXACT), A, b)


def test_any_dtype_order_or_stride():
    def unaligned(array):
        return np.frombuffer(b" " + array.tobytes(), offset=1).reshape(array.shape)

    changes = [np.asfortranarray, unaligned, lambda array: array[::-1].copy()[::-1],
               lambda array: array.repeat(3, -1)[..., ::3]]
    changes += [lambda array, kind=kind: array.astype(kind)
                for kind in ("i1", "u1", ">u2", "i8", "f2", "f4", ">f8", "g", "O")]
    for change in changes:
        assert_minimises(pdncg.solve(change(A), change(b), SHAPE, **EXACT), A, b)
    assert_minimises(pdncg.solve(A.astype(bool), b[:, None], SHAPE, **EXACT), A, b)
    bright = pdncg.solve((255 * A).astype("u1"), 255 * b, SHAPE, **EXACT | {"c": 0.1 * 255**2})
    assert_minimises(bright, A, b)


def test_weights_and_gaps():
    weights = abs(noise(30))
    for kind in KINDS:
        result = pdncg.solve(kind(A), b, SHAPE, weights=weights, **EXACT)
        assert_minimises(result, A, b, weights=weights)
    is_lost = np.arange(30) % 10 == 3
    for holed in np.where(is_lost, np.nan, b), np.ma.array(b + 9 * is_lost, mask=is_lost):
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always")
            assert_minimises(pdncg.solve(A, holed, SHAPE, **EXACT), A[~is_lost], b[~is_lost])
        assert "3 of 30" in str(said[0].message) and said[0].filename == __file__


def test_bounds():
    x = pdncg.solve(A, b, SHAPE, bounds=(0.25, 0.9), **EXACT).x
    assert 0.25 <= x.min() and x.max() <= 0.9
    assert_near(np.clip(x - gradient(A, b, x)[..., 0], 0.25, 0.9), x, 1e-6)
    assert pdncg.solve(A, b, SHAPE, bounds=(0.25, None), **EXACT).x.max() > 0.9


def test_sum_of_penalties():
    result = pdncg.solve(A, b, SHAPE, model="itv+identity:0.03e+1", **EXACT)
    assert_minimises(result, A, b, identity=0.3)


def test_offset():
    centred = A - A.mean(0)
    result = pdncg.solve(A, b + 7, SHAPE, offset=True, **EXACT)
    assert_minimises(result, centred, b - b.mean())
    assert_near(result.offset, np.mean(b + 7 - A @ result.x.ravel()))


def test_channels():
    readings, weights = b + noise(3, 30), abs(noise(30))
    for kind in KINDS:
        for given in readings, readings.T, readings.ravel():
            result = pdncg.solve(kind(A), given, SHAPE, channels=3, chroma=1, weights=weights,
                                 **EXACT)
            assert result.x.shape == (*SHAPE, 3)
            assert_minimises(result, A, readings, weights=weights)
    greyer = pdncg.solve(A, readings, SHAPE, channels=3, chroma=20, weights=weights, **EXACT)
    assert greyer.x.std(2).mean() < result.x.std(2).mean() / 2


def test_complex():
    weights = abs(noise(2, 30))
    turned = A * np.exp(1j * noise(30, PIXELS, seed=2))
    for matrix, asked in (A, None), (turned, None), (turned, False):
        readings = matrix @ scene().ravel() + noise(2, 30, is_complex=True)
        for kind in KINDS:
            result = pdncg.solve(kind(matrix), readings, SHAPE, complex=asked, channels=2,
                                 weights=weights, **EXACT)
            assert np.iscomplexobj(result.x) == (asked is None)
            assert_minimises(result, matrix, readings, weights=weights)
    bounded = pdncg.solve(turned, readings[0], SHAPE, bounds=(0, None), c=0.1)
    assert bounded.x.dtype == float


def test_signal():
    assert pdncg.solve(A, b, PIXELS, model="itv", c=0.1).x.shape == (PIXELS,)
    assert_near(pdncg.solve(A, b, (PIXELS,), c=0.1).x,
                pdncg.solve(A, b, (PIXELS,), c=0.1, model="gabor").x)


def test_methods_and_schedules():
    stages = [(1, 1, 2, False), (0.5, 0.1, 1, True)]
    for keywords in ({"method": "newton"}, {"warm_up": "on"}, {"profile": "paper", "threads": 2},
                     {"preconditioner": "inner-cg", "inner_iterations": 5}, {"stages": stages}):
        result = pdncg.solve(A, b, SHAPE, **keywords, **EXACT)
        assert_minimises(result, A, b)
    assert result.history.c[:4].tolist() == [1, 1, 0.5, 0.1]
    assert result.history.preconditioned[:3].tolist() == [False, False, True]
    first_order = pdncg.solve(A, b, SHAPE, method="pdhg", max_iterations=300, c=1e-3, tol=1e-12)
    assert first_order.status == "limit"
    assert first_order.history.iteration.tolist() == list(range(1, 301))
    again = pdncg.solve(A, b, SHAPE, x0=result.x, continuation="off", max_iterations=1, **EXACT)
    assert_near(again.x, result.x)


def test_result():
    result = pdncg.solve(A, b, SHAPE, **EXACT)
    assert_near(result.residual_norm, np.linalg.norm(A @ result.x.ravel() - b))
    assert_near(result.objective, 0.1 * result.penalty + result.residual_norm**2 / 2)
    assert_near(result.history[-1].objective, result.objective)
    assert np.all(np.diff([0, *result.history["seconds"], result.seconds]) >= 0)
    assert (result.c, result.mu, result.trials) == (0.1, 1e-2, ())


def test_choice_of_c_is_the_commands():
    op = pdncg.Operator("dct", (24, 32), rows=range(0, 768, 2))
    readings = op @ (scene((24, 32)) + 0.05 * noise(24, 32))
    pdncg.save("set.npz", op, readings)
    for keywords, flags in ({}, []), ({"residual": 0.9}, ["--residual", 0.9]):
        result = pdncg.solve(op, readings, **keywords)
        x, report = command("set.npz", *flags)
        assert (result.c, result.mu) == (report["c"], report["mu"]) and len(result.trials) > 1
        assert result.history[0].is_warm_up
        assert_near(result.x, x, 4e-3)
        assert np.array_equal(pdncg.solve(op, readings, c=result.c, mu=result.mu).x, result.x)
    assert_near(np.linalg.norm(op @ result.x - readings), 0.9, 0.01)


def test_refusals():
    for kind, words, changes in [
            (ValueError, r"\(30, 48\).*49 columns", {"shape": (7, 7)}),
            (ValueError, r"\(48, 30\).*48 columns", {"A": aslinearoperator(A.T)}),
            (ValueError, r"b has the shape \(29,\).*30 readings", {"b": b[1:]}),
            (ValueError, "give channels", {"b": np.tile(b, (3, 1))}),
            (ValueError, r"must be \(3, 30\)", {"channels": 3}),
            (ValueError, "give channels", {"shape": (*SHAPE, 3)}),
            (ValueError, "whole number", {"shape": (-6, -8)}),
            (TypeError, "give the shape", {"shape": None}),
            (TypeError, "no rmatvec", {"A": SimpleNamespace(matvec=A.dot)}),
            (TypeError, "A must be", {"A": A.dot}),
            (TypeError, "b must be an array of numbers", {"b": ["1"] * 30}),
            (ValueError, "finite", {"A": A * np.nan}),
            (ValueError, "finite", {"b": b + np.inf}),
            (ValueError, "every reading", {"b": b * np.nan}),
            (ValueError, "b is complex", {"b": b * 1j, "complex": False}),
            (ValueError, "cannot have bounds", {"complex": True, "bounds": (0, 1)}),
            (ValueError, "above the maximum", {"bounds": (1, 0)}),
            (ValueError, r"\(min, max\)", {"bounds": 0}),
            (ValueError, "negative", {"weights": -b}),
            (ValueError, "weights has the shape", {"weights": b[1:]}),
            (ValueError, "x0 has the shape", {"x0": scene().T}),
            (ValueError, "c must be a positive", {"c": 0}),
            (ValueError, "not both", {"residual": 1}),
            (ValueError, "residual", {"c": None, "residual": 1e6}),
            (ValueError, "max_iterations", {"max_iterations": 2**32 + 1}),
            (ValueError, "'tv' is none of itv", {"model": "tv"}),
            (ValueError, "not a number", {"model": "itv:much"}),
            (ValueError, "none of pdncg", {"method": "admm"})]:
        with raises(kind, words):
            pdncg.solve(**{"A": A, "b": b, "shape": SHAPE, "c": 0.1} | changes)


def test_car32():
    folder = SOURCE / "../shared/cases"
    if not folder.is_dir():
        raise SkipTest("there is no ../shared")
    case = np.load(folder / "car32.npz")
    for kind in KINDS:
        result = pdncg.solve(kind(case["A"]), case["b"], shape=(32, 32), c=1, mu=1e-4, tol=1e-6)
        assert result.status == "converged"
        assert_near(result.x, np.load(folder / "car32.solution.npy"), 2e-6)


run_tests(globals())
