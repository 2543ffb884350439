"""Callbacks, exceptions, signals and threads."""

import itertools
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import numpy as np
import pdncg
from scipy.sparse.linalg import aslinearoperator
from support import EXACT, SHAPE, noise, raises, run_tests, small_problem

PRELOAD = os.environ.get("LD_PRELOAD", "")

A, b = small_problem()
swallowed = []
sys.unraisablehook = swallowed.append


class Mine(BaseException):
    pass


def fail(*_):
    raise Mine


def solve_without_end(matrix):
    """So short a step never arrives."""
    pdncg.solve(matrix, b, SHAPE, c=1, method="pdhg", pdhg_step=1e-12, max_iterations=10**9,
                tol=1e-15)


def test_callback_sees_each_iterate():
    seen = []
    result = pdncg.solve(A, b, SHAPE, callback=lambda it: seen.append(it) or seen, **EXACT)
    assert result.status == "converged"
    assert [it.objective for it in seen] == result.history.objective.tolist()
    assert np.array_equal(seen[-1].x, result.x)
    assert np.array_equal(seen[1].x, pdncg.solve(A, b, SHAPE, max_iterations=2, **EXACT).x)


def test_callback_stops():
    two = iter([0, 0])
    for callback in lambda it: it.iteration == 3, lambda it: next(two):
        result = pdncg.solve(A, b, SHAPE, callback=callback, **EXACT)
        assert (result.status, len(result.history)) == ("cancelled", 3)
        assert np.array_equal(result.x, pdncg.solve(A, b, SHAPE, max_iterations=3, **EXACT).x)
    with raises(Mine):
        pdncg.solve(A, b, SHAPE, callback=fail)


def test_exception_at_any_call_comes_out():
    def solve(last):
        calls = itertools.count(1)

        def counted(function):
            return lambda vector: (fail if next(calls) == last else function)(vector)

        operator = SimpleNamespace(matvec=counted(A.dot), rmatvec=counted(A.T.dot))
        try:
            pdncg.solve(operator, b, SHAPE)
        except Mine:
            assert next(calls) == last + 1
            return None
        return next(calls) - 1

    total = solve(0)
    for last in {*np.geomspace(1, total, 30).astype(int), total - 1, total}:
        assert solve(last) is None, last
    assert not swallowed


def test_signals_stop_it():
    """The thread that sends them can run only if the solve lets it."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGUSR1, fail)
    calls = itertools.count()
    asleep = SimpleNamespace(matvec=lambda x: time.sleep(1e4 * (next(calls) > 5)) or A @ x,
                             rmatvec=A.T.dot)
    for matrix in [A, asleep] + [aslinearoperator(A)] * 3:
        for number, kind in (signal.SIGINT, KeyboardInterrupt), (signal.SIGUSR1, Mine):
            sender = threading.Timer(0.05, os.kill, (os.getpid(), number))
            with raises(kind):
                sender.start()
                solve_without_end(matrix)
            sender.join()
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    assert signal.getsignal(signal.SIGUSR1) is fail and not swallowed


def test_solves_side_by_side():
    op = pdncg.Operator("dct", (20, 30), rows=range(0, 600, 2))
    jobs = [(op, noise(300), None), (aslinearoperator(A), b, SHAPE), (A, b, SHAPE)] * 2

    def solve(job):
        return pdncg.solve(*job, c=0.1).x

    with ThreadPoolExecutor(4) as pool:
        for job, x in zip(jobs, list(pool.map(solve, jobs))):
            assert np.array_equal(x, solve(job))


def test_threads_end_with_the_solve():
    def threads():
        return set(os.listdir("/proc/self/task"))

    before, during = threads(), set()
    with raises(Mine):
        pdncg.solve(A, b, SHAPE, threads=3, callback=lambda it: fail(during.update(threads())))
    assert len(during - before) == 2
    deadline = time.monotonic() + 60
    while threads() - before:
        assert time.monotonic() < deadline


def test_numpy_loads_its_blas_first():
    watch = ("import sys; sys.addaudithook(lambda event, names: event == 'ctypes.dlopen' and "
             "'libsteps' in str(names) and print('numpy.linalg' in sys.modules)); import pdncg")
    environment = {**os.environ, "LD_PRELOAD": PRELOAD}
    assert subprocess.check_output([sys.executable, "-c", watch], env=environment) == b"True\n"


run_tests(globals())
