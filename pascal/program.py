"""A compiled program, and what it needs from the host that runs it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

from pascal.reader import LineReader


class Host(Protocol):
    """The world as the language itself sees it. Library routines receive the same object."""

    @property
    def encoding(self) -> str:
        """Strings are ordered by their bytes in this encoding."""

    @property
    def interrupted(self) -> bool:
        """Looked at every few loop passes and calls; true ends the program with a `StoppedError`."""

    def write(self, text: str, to_file: bool) -> None:
        """WRITE, or with `to_file` WRITE(OUT, ...)."""

    def write_line(self, text: str, to_file: bool) -> None:
        """The same, and then the end of the line."""

    def reader(self, from_file: bool) -> LineReader:
        """What READ reads, or with `from_file` READ(INP, ...) and EOF(INP)."""


@dataclass(frozen=True)
class Program:
    name: str
    kind: Literal["batch", "menu", "format"]
    uses: tuple[str, ...]

    def bind(self, host: Host, *, seconds: float | None = None) -> Callable[..., None]:
        raise NotImplementedError
