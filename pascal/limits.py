"""The limits that stop a runaway program. All lie far beyond those of Micro CDS/ISIS."""

import sys
import threading

MAX_STRING = 10_000_000
MAX_ARRAY = 1_000_000
MAX_ARRAY_TOTAL = 4_000_000
MAX_MEMORY = 256_000_000
MAX_NESTING = 200
MAX_CALL_DEPTH = 50_000
MAX_MISTAKES = 200


class _DeepStack:
    """A context in which Python allows MAX_CALL_DEPTH more calls. That limit is shared by all threads."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0
        self._usual = 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._usual = sys.getrecursionlimit()
                sys.setrecursionlimit(self._usual + MAX_CALL_DEPTH)
            self._users += 1

    def __exit__(self, *_: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users:
                sys.setrecursionlimit(self._usual)


deep_stack = _DeepStack()
