"""Calls into the library: its objects are freed, and its failures become exceptions."""

import signal
import threading
from collections.abc import Callable
from contextlib import ExitStack
from ctypes import byref
from functools import partial
from types import FrameType
from typing import Any

from ._library import CODES, Error, lib

Handler = Callable[[int, FrameType | None], Any]
_SIGNALS = tuple(map(int, signal.valid_signals()))


def exception_for(error: Error) -> Exception:
    kinds: dict[str, type[Exception]] = {"memory": MemoryError, "numeric": FloatingPointError}
    return kinds.get(CODES[error.code], ValueError)(error.message.decode(errors="replace"))


class Session(ExitStack):
    """An exception cannot pass through C: ctypes would print it and go on. So one from the caller's
    code or from a signal handler is held here, until the library has returned."""

    def __init__(self) -> None:
        super().__init__()
        self.borrowed: list[object] = []  # what the library points into
        self._held: BaseException | None = None
        self._may_raise = True  # no C code is waiting for us to return

    def __enter__(self) -> "Session":
        self.callback(self.raise_held)
        if threading.current_thread() is threading.main_thread():
            for number in _SIGNALS:
                handler = signal.getsignal(number)
                if callable(handler):
                    holder = partial(self._handle, handler)
                    self.callback(self._restore, number, holder, handler)
                    signal.signal(number, holder)
        self.callback(setattr, self, "_may_raise", True)
        self._may_raise = False
        return self

    def _handle(self, handler: Handler, number: int, frame: FrameType | None) -> None:
        try:
            handler(number, frame)
        except BaseException as error:
            if self._may_raise:
                raise
            self._held = error

    @staticmethod
    def _restore(number: int, holder: Handler, handler: Handler) -> None:
        if signal.getsignal(number) is holder:
            signal.signal(number, handler)

    def should_stop(self) -> bool:
        return self._held is not None

    def raise_held(self) -> None:
        held, self._held = self._held, None
        if held is not None:
            raise held

    def attempt(self, work: Callable[..., object], *arguments: object) -> bool:
        """Runs the caller's code, which a signal interrupts as usual. Returns whether to go on."""
        try:
            try:
                self._may_raise = True
                if self._held is None:
                    work(*arguments)
            finally:
                self._may_raise = False
        except BaseException as error:
            self._held = error
        return self._held is None

    def call(self, name: str, *arguments: object) -> Any:
        """Calls a function that ends in `error`, and frees what it makes with the session."""
        error = Error()
        result = getattr(lib, "pdncg_" + name)(*arguments, byref(error))
        if result and not isinstance(result, bool):
            self.callback(getattr(lib, f"pdncg_{name.split('_')[0]}_free"), result)
        self.raise_held()
        if not result:
            raise exception_for(error)
        return result
