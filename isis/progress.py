"""How a long job tells how far it is. The callback cancels the job by raising CancelledError."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Progress = Callable[[int, int], None]
"""Called with the work done and the work in all, which is 0 when unknown."""

_Item = TypeVar("_Item")
_STEP = 256


def silent(done: int, total: int) -> None:
    """The progress of a job that nobody watches."""


def tracked(items: Iterable[_Item], total: int, progress: Progress) -> Iterator[_Item]:
    """Pass the items on, reporting every few hundred."""
    for done, item in enumerate(items):
        if not done % _STEP:
            progress(done, total)
        yield item
