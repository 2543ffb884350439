"""The solve: it poses the problem, chooses c if need be, and steps."""

import math
import os
import time
import warnings
from collections.abc import Callable, Sequence
from ctypes import byref, c_double, c_size_t, c_void_p
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, count, doubles_at, from_planes, to_planes
from ._library import STATUSES, DictionarySpec, Question, Record, Settings, Watch, lib
from ._operators import AnyOperator, Functions, measurement_of
from ._problem import Problem
from ._session import Session, exception_for
from ._settings import StageTuple, penalties_of, positive, settings_of

RECORD: Any = np.dtype(Record)
COLUMNS = ("iteration", "stage", "c", "mu", "objective", "alpha", "relative_step", "gradient_norm",
           "pcg_iterations", "transforms", "preconditioned", "is_warm_up")
HISTORY = np.dtype([(name, RECORD["state"][name]) for name in COLUMNS] + [("seconds", float)])
BATCH = 256  # steps between returns to Python, if there is no callback
MOST_THREADS = 64


@dataclass(frozen=True, eq=False)
class Iterate:
    """What a callback sees after a step.

    Attributes:
        x: the picture so far. It is a copy, to keep.
        iteration: the steps taken, from 1.
        objective: at this stage's `c` and `mu`, which reach the final ones as the solve goes.
        relative_step: how far the step moved x, over its norm.
        is_warm_up: the step was a batch of first-order steps, not one of Newton's.
        seconds: since the solve began.
    """

    x: Array = field(repr=False)
    iteration: int
    objective: float
    c: float
    mu: float
    relative_step: float
    is_warm_up: bool
    seconds: float


@dataclass(frozen=True, eq=False)
class Result:
    """The outcome of `solve`.

    Attributes:
        x: the picture, in the shape given, with any channels last.
        status: "converged" (within twice `tol` of the minimiser), "limit" (`max_iterations`),
            "stalled" (rounding prevents progress) or "cancelled" (by the callback).
        history: a record array with a row for each step; `history.dtype.names` lists its columns.
        c, mu: as used. Giving them again repeats the solve.
        objective: at x.
        penalty: the sum of the penalties, without c.
        residual_norm: ‖Ax − b‖, with any weights and offset.
        offset: the constant fitted to the readings, or 0.
        trials: each c that the search tried, with its score.
        seconds: the whole call.
    """

    x: Array = field(repr=False)
    status: str
    history: "np.recarray[Any, Any]" = field(repr=False)
    c: float
    mu: float
    objective: float
    penalty: float
    residual_norm: float
    offset: float
    trials: tuple[tuple[float, float], ...] = field(repr=False)
    seconds: float


Callback = Callable[[Iterate], object]


class _Run:
    def __init__(self, session: Session, problem: Problem, terms: c_void_p, began: float) -> None:
        needed = lib.pdncg_problem_bytes(terms)
        if needed > os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"):
            raise MemoryError(f"the solve needs about {needed / 2**30:.1f} GiB, which is more than "
                              "this machine has")
        self.session, self.problem, self.began = session, problem, began
        self.solver = session.call("solver_for", terms)
        self.state = lib.pdncg_solver_state(self.solver)[0]
        self.used = lib.pdncg_solver_settings(self.solver)[0]
        self.watch = Watch(Question(session.should_stop))
        lib.pdncg_python_watch(self.solver, byref(self.watch))
        self.trials: tuple[tuple[float, float], ...] = ()
        self.is_stopped = False

    def _check(self, status: int) -> bool:
        """Returns whether it is still running."""
        self.session.raise_held()
        if STATUSES[status] == "failed":
            error = lib.pdncg_solver_error(self.solver)[0]
            raise exception_for(error)
        return STATUSES[status] == "running"

    def _choose_c(self, residual: float) -> float:
        search = (self.session.call("search_for_residual", self.solver, byref(self.used), residual)
                  if residual else self.session.call("search_new", self.solver, byref(self.used)))
        while self._check(lib.pdncg_search_step(search)):
            pass
        length = c_size_t()
        trials = lib.pdncg_search_trials(search, byref(length))
        self.trials = tuple((trial.c, trial.score) for trial in trials[:length.value])
        # The command's digits, so that both solve the same problem.
        return float(f"{lib.pdncg_search_best(search):.{5 if residual else 3}g}")

    def start(self, settings: Settings, residual: float, planes: Array | None) -> None:
        self.session.call("solver_start", self.solver, byref(settings), False)
        if not settings.c:
            settings.mu = self.used.mu
            settings.c = self._choose_c(residual)
            self.session.call("solver_start", self.solver, byref(settings), False)
        if planes is not None:
            lib.pdncg_solver_set_iterate(self.solver, planes.ctypes.data, None, 0, self.used.mu)
            self.session.call("solver_start", self.solver, byref(settings), True)

    def _picture(self) -> Array:
        problem = self.problem
        length = math.prod(problem.A.dims) * problem.channels * (1 + problem.is_complex)
        return from_planes(doubles_at(self.state.x, length), problem.A.dims, problem.channels,
                           problem.is_complex)

    def _show(self, callback: Callback) -> None:
        state = self.state
        try:
            answer = callback(Iterate(
                self._picture(), state.iteration, state.objective, state.c, state.mu,
                state.relative_step, state.is_warm_up, time.monotonic() - self.began))
        except StopIteration:
            answer = True
        self.is_stopped = answer is True or answer is np.True_

    def finish(self, callback: Callback | None) -> Result:
        batches, is_running = [], True
        while is_running and not self.is_stopped:
            batch = np.empty(BATCH if callback is None else 1, RECORD)
            taken = lib.pdncg_python_steps(self.solver, batch.ctypes.data, len(batch))
            batches.append(batch[:taken])
            is_running = self._check(self.state.status)
            if callback is not None:
                self.session.attempt(self._show, callback)
                self.session.raise_held()
        records = np.concatenate(batches)
        history = np.empty(len(records), HISTORY)
        for name in COLUMNS:
            history[name] = records["state"][name]
        history["seconds"] = records["clock"] - self.began
        penalty, misfit = c_double(), c_double()
        objective = lib.pdncg_solver_objective(self.solver, byref(penalty), byref(misfit))
        return Result(self._picture(), "cancelled" if is_running else STATUSES[self.state.status],
                      history.view(np.recarray), self.used.c, self.used.mu, objective,
                      penalty.value, misfit.value, self.state.offset, self.trials,
                      time.monotonic() - self.began)


def _add_penalties(session: Session, terms: c_void_p, team: int,
                   penalties: list[tuple[DictionarySpec, float]]) -> None:
    for spec, kappa in penalties:
        dictionary = session.call("dictionary_new", byref(spec), team)
        session.call("problem_add_penalty", terms, dictionary, kappa)


def _limits(bounds: tuple[float | None, float | None] | None) -> tuple[float, float]:
    if bounds is not None and np.shape(np.array(bounds, object)) != (2,):
        raise ValueError(f"bounds must be (min, max), with None for a free side, not {bounds!r}")
    least, most = (None, None) if bounds is None else bounds
    return -math.inf if least is None else float(least), math.inf if most is None else float(most)


def _warn_of_readings(problem: Problem, is_cross_validated: bool) -> None:
    if problem.gaps.any() and not problem.gaps.all():
        warnings.warn(f"{problem.gaps.sum()} of {problem.b.size} readings are NaN or masked, and "
                      "were left out", stacklevel=3)
    rows = problem.A._rows
    if is_cross_validated and rows is not None and len(np.unique(rows)) < len(rows):
        warnings.warn("rows names an output twice; if those readings are copies, remove them, or "
                      "the c that is chosen will be too small", stacklevel=3)


def solve(A: AnyOperator, b: ArrayLike, shape: ArrayLike | None = None, *, model: str = "auto",
          levels: int | None = None, c: float | None = None, mu: float | None = None,
          residual: float | None = None, bounds: tuple[float | None, float | None] | None = None,
          weights: ArrayLike | None = None, channels: int = 1, chroma: float = 2,
          complex: bool | None = None, offset: bool = False, x0: ArrayLike | None = None,
          tol: float = 1e-3, max_iterations: int | None = None, callback: Callback | None = None,
          threads: int | None = None, check_adjoint: bool = True, method: str = "pdncg",
          warm_up: str = "auto", profile: str = "default", continuation: str = "auto",
          stages: Sequence[StageTuple] | None = None, preconditioner: str = "auto",
          rho: float | None = None, eta: float | None = None, tau1: float | None = None,
          tau2: float | None = None, inner_iterations: int | None = None,
          pdhg_step: float | None = None) -> Result:
    """Minimises ½ Σ w |Ax − b|² + c Σ (√(μ² + |y|²) − μ), where y is the model's analysis of x.

    Ctrl-C stops it, and other threads run meanwhile. None asks for a value that follows the data.

    Args:
        A: an array with a row for each reading and the pixels row by row, a stack of patterns, a
            SciPy sparse matrix, an `Operator`, or anything with `matvec` and `rmatvec`.
        b: the readings, with a row for each channel or coil. NaN marks one as missing.
        shape: of the unknown: (height, width), or (length,). A stack or an `Operator` has its own.
        model: a penalty or a sum, such as "itv+wavelet:0.3". "auto" is "itv", or for a signal
            "gabor".
        levels: of the dictionaries that have them.
        c: the weight of the penalty. If None it is chosen by generalised cross-validation.
        mu: smooths the penalty near zero.
        residual: in place of c, chooses the c that leaves this ‖Ax − b‖, to 1%.
        bounds: (min, max) for every value of x, with None for a free side.
        weights: w ≥ 0, in the shape of b or of one of its rows.
        channels: how many planes A acts on alike. Three are red, green and blue.
        chroma: with three channels, how much more hue is penalised than brightness.
        complex: whether x is complex. If None it is when A or b is, unless there are bounds.
        offset: also fit one constant that was added to all readings.
        x0: a picture to start from.
        tol: a converged x is within twice this of the minimiser, in relative distance.
        max_iterations: the most steps.
        callback: gets an `Iterate` after each step. Returning True stops the solve, and so does
            raising StopIteration.
        threads: for the solver; by default one for each core, up to 4.
        check_adjoint: test `rmatvec` against `matvec` first.
        stages: a custom schedule of (c, mu, steps, precondition).
        method, warm_up, profile, continuation, preconditioner, rho, eta, tau1, tau2,
            inner_iterations, pdhg_step: as the flags of `pdncg solve`. They change the way to the
            minimiser, not the minimiser.

    Raises:
        ValueError, TypeError: the arguments do not fit, or `rmatvec` is not the adjoint.
        FloatingPointError: the numbers overflowed.
        MemoryError: the solve is too large. Whatever A or the callback raises comes out as it is.
    """
    began = time.monotonic()
    if c is not None and residual is not None:
        raise ValueError("give c or residual, not both: the residual chooses c")
    settings = settings_of(
        dict(c=c, mu=mu, rho=rho, tol=tol, eta=eta, tau1=tau1, tau2=tau2, pdhg_step=pdhg_step),
        dict(inner_iterations=inner_iterations, max_iterations=max_iterations),
        dict(method=method, warm_up=warm_up, profile=profile, continuation=continuation,
             preconditioner=preconditioner), stages)
    limits = _limits(bounds)
    is_complex = False if complex is None and limits != _limits(None) else complex
    problem = Problem(measurement_of(A, shape), b, channels, is_complex, weights)
    penalties = penalties_of(model, levels, problem.A.dims)
    planes = None if x0 is None else to_planes(problem.picture(x0, "x0"), problem.channels,
                                               problem.is_complex)
    if offset and problem.has_split_readings:
        raise ValueError("with complex readings of a real unknown, offset needs A as a matrix or "
                         "an Operator")
    if check_adjoint and isinstance(problem.A, Functions):
        problem.A.check_adjoint(problem.is_complex)
    _warn_of_readings(problem, c is None and residual is None)
    with Session() as session:
        team = session.call("team_new", 0 if threads is None
                            else count(threads, "threads", MOST_THREADS))
        terms = problem.build(session, team)
        _add_penalties(session, terms, team, penalties)
        session.call("problem_set_bounds", terms, *limits)
        session.call("problem_set_chroma", terms, positive(chroma, "chroma"))
        lib.pdncg_problem_set_offset(terms, bool(offset))
        run = _Run(session, problem, terms, began)
        run.start(settings, positive(residual, "residual"), planes)
        result = run.finish(callback)
    return result
