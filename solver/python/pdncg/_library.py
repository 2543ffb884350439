"""The declarations of pdncg.h and steps.c. A test holds them against the compiler's."""

from ctypes import (CDLL, CFUNCTYPE, POINTER, Structure, c_bool, c_char, c_char_p, c_double, c_int,
                    c_long, c_size_t, c_void_p)
from pathlib import Path
from typing import Any

# NumPy must load its BLAS first, which libpdncg then shares. The other way round, Conda's NumPy
# would mix the system's OpenBLAS with its own, and crash.
import numpy  # noqa: F401

# The members of each enum, in order.
CODES = ("ok", "argument", "memory", "numeric", "cancelled", "callback")
DOMAINS = ("none", "pixels", "cosines", "fourier", "walsh", "rays")
ENTRIES = ("none", "kernel", "matrix", "blocks")
STATUSES = ("running", "converged", "limit", "stalled", "cancelled", "failed")
CHOICES = {
    "profile": ("default", "paper"),
    "method": ("pdncg", "newton", "pdhg"),
    "continuation": ("auto", "paper", "off", "custom"),
    "preconditioner": ("auto", "exact", "inner-cg", "none", "finest-level", "deblurring",
                       "diagonal"),
    "warm_up": ("off", "auto", "on"),
}

Apply = CFUNCTYPE(c_bool, c_void_p, c_void_p, c_void_p)
Question = CFUNCTYPE(c_bool)


def _fields(*runs: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [(name, kind) for kind, names in runs for name in names.split()]


class Error(Structure):
    _fields_ = _fields((c_int, "code"), (c_char * 252, "message"))


class OperatorInfo(Structure):
    _fields_ = _fields((c_char_p, "name title"), (c_int, "domain entries"), (c_bool, "wraps_round"))


class OperatorSpec(Structure):
    _fields_ = _fields(
        (c_size_t, "size"), (c_char_p, "name"), (c_size_t, "height width"), (c_void_p, "rows"),
        (c_size_t, "row_count"), (c_void_p, "permutation"),
        (c_size_t, "block_count entry_rows entry_columns"),
        (c_void_p, "entries small_entries row_starts column_indices sensitivities"),
        (c_size_t, "coils channels"), (c_bool, "is_complex has_complex_rows"),
        (c_bool * 6, "reserved"), (c_void_p, "angles"), (c_size_t, "views detectors"),
        (c_double, "centre"), (c_double * 3, "fan"))


class Shape(Structure):
    _fields_ = _fields((c_size_t, "height width"))


class Callbacks(Structure):
    _fields_ = _fields(
        (c_size_t, "size height width readings"), (c_void_p, "forward adjoint data"),
        (Apply, "try_forward try_adjoint"), (c_size_t, "channels"), (c_bool, "is_complex"),
        (c_bool * 7, "reserved"))


class DictionaryInfo(Structure):
    _fields_ = _fields(
        (c_char_p, "name title"), (c_bool, "suits_images suits_signals is_variation"),
        (c_int, "default_levels redundancy"))


class DictionarySpec(Structure):
    _fields_ = _fields(
        (c_size_t, "size"), (c_char_p, "name"), (c_size_t, "height width"), (c_int, "levels"))


class Stage(Structure):
    _fields_ = _fields((c_double, "c mu"), (c_int, "steps"), (c_bool, "precondition"))


class Settings(Structure):
    _fields_ = _fields(
        (c_size_t, "size"), (c_double, "c mu rho tol eta tau1 tau2 pdhg_step"),
        (POINTER(Stage), "stages"), (c_size_t, "stage_count"),
        (c_int, "profile method continuation preconditioner inner_iterations max_iterations"),
        (c_int, "warm_up reserved"))


class State(Structure):
    _fields_ = _fields(
        (c_int, "status iteration"), (c_size_t, "stage"), (c_double, "c mu"),
        (c_bool, "preconditioned"), (c_void_p, "x g"),
        (c_double, "objective alpha relative_step gradient_norm"), (c_int, "pcg_iterations"),
        (c_void_p, "pcg_residuals"), (c_long, "total_pcg_iterations transforms"),
        (c_size_t, "dual_count"), (c_double, "offset"), (c_bool, "is_warm_up"),
        (c_long, "warm_up_steps"), (c_int, "test_iterations"))


class Trial(Structure):
    _fields_ = _fields((c_double, "c score"))


class Watch(Structure):
    _fields_ = _fields((Question, "should_stop"), (c_double, "due"), (c_bool, "has_stopped"))


class Record(Structure):
    _fields_ = _fields((State, "state"), (c_double, "clock"))


_p = c_void_p
# The result, then the arguments.
FUNCTIONS: dict[str, tuple[Any, ...]] = {
    "version": (c_char_p,),
    "team_new": (_p, c_int, _p),
    "team_free": (None, _p),
    "operator_info": (POINTER(OperatorInfo), c_size_t),
    "operator_grid": (Shape, _p),
    "operator_new": (_p, _p, _p, _p),
    "operator_from_callbacks": (_p, _p, _p, _p),
    "operator_free": (None, _p),
    "operator_readings": (c_size_t, _p),
    "operator_forward": (None, _p, _p, _p),
    "operator_adjoint": (None, _p, _p, _p),
    "dictionary_info": (POINTER(DictionaryInfo), c_size_t),
    "dictionary_new": (_p, _p, _p, _p),
    "dictionary_free": (None, _p),
    "problem_new": (_p, _p, _p, _p),
    "problem_free": (None, _p),
    "problem_add_penalty": (c_bool, _p, _p, c_double, _p),
    "problem_set_weights": (c_bool, _p, _p, c_size_t, _p),
    "problem_set_bounds": (c_bool, _p, c_double, c_double, _p),
    "problem_set_chroma": (c_bool, _p, c_double, _p),
    "problem_set_offset": (None, _p, c_bool),
    "problem_bytes": (c_double, _p),
    "solver_for": (_p, _p, _p),
    "solver_free": (None, _p),
    "solver_start": (c_bool, _p, _p, c_bool, _p),
    "solver_set_iterate": (None, _p, _p, _p, c_double, c_double),
    "solver_state": (POINTER(State), _p),
    "solver_settings": (POINTER(Settings), _p),
    "solver_objective": (c_double, _p, _p, _p),
    "solver_error": (POINTER(Error), _p),
    "search_new": (_p, _p, _p, _p),
    "search_for_residual": (_p, _p, _p, c_double, _p),
    "search_free": (None, _p),
    "search_step": (c_int, _p),
    "search_trials": (POINTER(Trial), _p, _p),
    "search_best": (c_double, _p),
    "python_watch": (None, _p, _p),
    "python_steps": (c_size_t, _p, _p, c_size_t),
}


def _load() -> CDLL:
    try:
        library = CDLL(str(Path(__file__).resolve().with_name("libsteps.so")))
        for name, (result, *arguments) in FUNCTIONS.items():
            function = getattr(library, "pdncg_" + name)
            function.restype, function.argtypes = result, arguments
    except (OSError, AttributeError) as error:
        raise ImportError(f"pdncg cannot load its library ({error}); import it from where it was "
                          "installed, or from _build/solver/python") from error
    return library


def _registry(info_at: Any) -> dict[str, Any]:
    found: dict[str, Any] = {}
    while info := info_at(len(found)):
        found[info[0].name.decode()] = info[0]
    return found


lib = _load()
OPERATORS = _registry(lib.pdncg_operator_info)
DICTIONARIES = _registry(lib.pdncg_dictionary_info)
