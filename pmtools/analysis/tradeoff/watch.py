"""When a search must stop: at its time limit, or at Ctrl-C."""

import math
import signal
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import Any

from pmtools.errors import UsageError

# Hears the best value found so far, and a bound on the best there is.
Listener = Callable[[float, float], None]


class Watch(AbstractContextManager["Watch"]):
    """Inside a `with`, the first Ctrl-C asks the search to end with what it has. A second one interrupts it."""

    def __init__(self, time_limit: float | None = None, listener: Listener | None = None) -> None:
        if time_limit is not None and not time_limit >= 0:
            raise UsageError(f"--time-limit: {time_limit:g} is not 0 or more. Give it in seconds.")
        self.interrupted = False
        self._end = time.monotonic() + (math.inf if time_limit is None else time_limit)
        self._listener = listener
        self._usual: Any = None

    @property
    def seconds_left(self) -> float:
        return 0 if self.interrupted else self._end - time.monotonic()

    @property
    def is_over(self) -> bool:
        return self.seconds_left <= 0

    @property
    def why_over(self) -> str:
        return f"The search was stopped by {'Ctrl-C' if self.interrupted else 'the time limit'}"

    def hear(self, value: float, bound: float) -> None:
        if self._listener:
            self._listener(value, bound)

    def __enter__(self) -> "Watch":
        if threading.current_thread() is threading.main_thread():
            self._usual = signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        if self._usual is not None:
            signal.signal(signal.SIGINT, self._usual)

    def _interrupt(self, *_: object) -> None:
        self.interrupted = True
        self.__exit__()
