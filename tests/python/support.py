"""What the tests in Python share: a runner that prints TAP, and a small problem."""

import json
import os
import re
import subprocess
import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any
from unittest import SkipTest

import numpy as np

SOURCE = Path(os.environ["G_TEST_SRCDIR"])
BUILD = Path(os.environ["G_TEST_BUILDDIR"])
SHAPE = (6, 8)
PIXELS = 48
EXACT = {"c": 0.1, "mu": 1e-2, "tol": 1e-10}


def run(cases: dict[str, Callable[[], None]]) -> None:
    """Runs each in an empty folder. Arguments choose the cases whose names hold one of them."""
    chosen = [name for name in cases if any(word in name for word in sys.argv[1:] or [""])]
    os.environ["PATH"] = f"{BUILD / 'app/cli'}:{os.environ['PATH']}"
    os.environ.pop("LD_PRELOAD", None)  # Only Python itself needs the sanitizers put first.
    print(f"1..{len(chosen)}")
    for number, name in enumerate(chosen, 1):
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
            os.chdir(folder)
            warnings.simplefilter("error")
            try:
                with redirect_stdout(sys.stderr):
                    cases[name]()
                print("ok", number, name, flush=True)
            except SkipTest as reason:
                print("ok", number, name, "# SKIP", reason, flush=True)
            except Exception:
                traceback.print_exc()
                print("not ok", number, name, flush=True)


def run_tests(names: dict[str, Any]) -> None:
    run({name[5:]: test for name, test in names.items() if name.startswith("test_")})


@contextmanager
def raises(kind: type[BaseException], pattern: str = "") -> Iterator[None]:
    try:
        yield
    except kind as error:
        assert re.search(pattern, str(error)), error
    else:
        raise AssertionError(f"no {kind.__name__} ({pattern})")


def assert_near(found: Any, expected: Any, tolerance: float = 1e-7) -> None:
    assert np.shape(found) == np.shape(expected), (np.shape(found), np.shape(expected))
    distance = np.linalg.norm(np.subtract(found, expected)) / np.linalg.norm(expected)
    assert distance <= tolerance, distance


def noise(*shape: int, seed: int = 1, is_complex: bool = False) -> Any:
    parts = np.random.default_rng(seed).standard_normal((2, *shape))
    return parts[0] + 1j * parts[1] if is_complex else parts[0]


def scene(shape: tuple[int, int] = SHAPE) -> Any:
    x = np.full(shape, 0.2)
    x[1:shape[0] // 2 + 1, 2:-1] = 1
    return x


def small_problem() -> tuple[Any, Any]:
    """Patterns of 0 and 1, which every dtype holds exactly, and whole readings."""
    A = (noise(30, PIXELS) > 0).astype(float)
    return A, np.round(A @ scene().ravel())


def command(*arguments: object) -> tuple[Any, Any]:
    """The result and the report of `pdncg solve`."""
    subprocess.run(["pdncg", "solve", *map(str, arguments), "-o", "x.npy", "--report", "r.json",
                    "--quiet"], check=True, stdout=sys.stderr)
    return np.load("x.npy"), json.loads(Path("r.json").read_text(encoding="utf-8"))
