"""Stops a running program that is interrupted, takes too long or holds too much memory.

Every loop pass and call draws one item from `ticks`, which costs little; now and then the item is true, and the code
calls `poll`. That reads a flag and the clock, and a few times a second it measures the program's variables.
"""

import inspect
import time
from itertools import cycle
from typing import Any

from pascal.errors import FaultError
from pascal.library import Cell
from pascal.limits import MAX_MEMORY
from pascal.runtime import Host

_STEPS_BETWEEN_POLLS = 32
_SECONDS_BETWEEN_AUDITS = 0.05
_SLOT_BYTES = 8


class InterruptError(FaultError):
    pass


class Watch:
    def __init__(self, host: Host, seconds: float | None, namespace: dict[str, Any]) -> None:
        self._host = host
        self._seconds = seconds
        self._namespace = namespace
        self._next_audit = 0.0
        self.running = 0  # calls of the program that are under way; an exit may be called inside itself
        self.started: float | None = None  # read at the first audit, so that a short run never pays for it
        namespace.update(ticks=cycle([False] * (_STEPS_BETWEEN_POLLS - 1) + [True]), poll=self._poll)

    def _poll(self) -> None:
        if self._host.interrupted:
            raise InterruptError("the program was interrupted")
        if (now := time.monotonic()) >= self._next_audit:
            self._audit()
            self._next_audit = now + max(_SECONDS_BETWEEN_AUDITS, 5 * (time.monotonic() - now))

    def _audit(self) -> None:
        # Processor time leaves out the waits for keys, and for other work on a busy machine.
        if self.started is None:
            self.started = time.thread_time()
        elif self._seconds is not None and time.thread_time() - self.started > self._seconds:
            raise FaultError(f"the program was stopped after {self._seconds:g} seconds; it may be in an endless loop")
        if self._memory() > MAX_MEMORY:
            raise FaultError(f"the program's strings and arrays need more than {MAX_MEMORY // 10**6} MB")

    def _memory(self) -> int:
        variables: dict[int, object] = {}
        frame = inspect.currentframe()
        while frame:
            if frame.f_globals is self._namespace:
                variables.update((id(value), value) for value in frame.f_locals.values())
                # Before Python 3.13 that was a copy, which would keep old strings alive.
                if isinstance(snapshot := frame.f_locals, dict):
                    snapshot.clear()
            frame = frame.f_back
        arrays = [value for value in variables.values() if isinstance(value, list)]
        lengths = {}
        for values in (variables.values(), *(array for array in arrays if not isinstance(array[0], float))):
            texts = (value.value if isinstance(value, Cell) else value for value in values)
            lengths.update({id(text): len(text) for text in texts if isinstance(text, str)})
        return sum(lengths.values()) + _SLOT_BYTES * sum(map(len, arrays))
