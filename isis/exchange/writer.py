"""The frame that every writer of an exchange file fills in."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import BinaryIO, Generic, TypeVar

from isis.exchange.options import Tally
from isis.record import Field

BYTES = "latin-1"
"""Text decoded this way has one character for each byte, so that it can be measured and written unchanged."""
Builder = Callable[[bytes, Sequence[int]], bytes | None]
"""From a stored record's fields end to end, and its directory, to what `convert` would give, if it can."""
_Item = TypeVar("_Item")


class Writer(ABC, Generic[_Item]):
    """Writes in two steps, so that worker processes can do the first. It is pickled, and holds no open file."""

    verbatim = False
    """True if `convert` wants the stored bytes, decoded as BYTES, instead of text."""

    def __init__(self) -> None:
        self.tally = Tally()

    @abstractmethod
    def convert(self, mfn: int, fields: list[Field]) -> _Item:
        """One record, ready to write. IsisError if the file cannot hold it."""

    def shortcut(self) -> Builder | None:
        """A quicker way than `convert`, if there is one."""
        return None

    @abstractmethod
    def write(self, file: BinaryIO, batches: Iterable[list[_Item]]) -> None:
        """Write the whole file."""


class StreamWriter(Writer[bytes]):
    """For files that are one record after another."""

    head = b""
    tail = b""

    def write(self, file: BinaryIO, batches: Iterable[list[bytes]]) -> None:
        file.write(self.head)
        for batch in batches:
            file.write(b"".join(batch))
        file.write(self.tail)
