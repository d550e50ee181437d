"""The first step of an import: the file is identified, once, and what it shows of its encoding is noted."""

import codecs
import io
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import BinaryIO

from isis.errors import EncodingError, InputError, LimitError, NotFoundError
from isis.exchange import kinds
from isis.files import find_path
from isis.language import _
from isis.marc.record import is_leader

MAX_TAG = 65535
MAX_LINE = 2**24
_BLOCK = 2**16
_ASCII = bytes(range(128))
_ENOUGH_HIGH_BYTES = 2000
_MAX_SAMPLE = 2**21


@dataclass(frozen=True, slots=True)
class Source:
    path: Path
    kind: kinds.Kind
    size: int
    head: bytes
    marked: str | None
    """The codec that a byte-order mark, or the zero bytes of UTF-16, call for."""
    is_marc: bool = False
    """Whether it holds MARC records, which an ISO 2709 file may or may not."""

    @classmethod
    def examine(cls, location: Path, kind: str | None = None) -> "Source":
        path = find_path(location)
        if not path.is_file():
            cause = _("this is not a plain file") if path.exists() else _("there is no such file")
            raise NotFoundError(f"{location}: {cause}")
        try:
            with path.open("rb") as file:
                head = file.read(4 * _BLOCK)
        except OSError as error:
            raise InputError(_("{path}: cannot be read: {strerror}", path=path, strerror=error.strerror)) from None
        if not head:
            raise InputError(_("{path}: the file is empty", path=path))
        marked = _marked_codec(head)
        text = head[:4000].decode(marked or "latin-1", "replace")
        found = kinds.for_import(path, kind, text)
        is_marc = is_leader(head.lstrip(b"\xef\xbb\xbf\r\n ")) if found.text == "bytes" else found.marc
        return cls(path, found, path.stat().st_size, head, marked, is_marc)

    def sample(self) -> bytes:
        """The first stretches that are not plain ASCII, however far into the file they lie."""
        sample, high = bytearray(), 0
        with self.path.open("rb") as file:
            for block in iter(partial(file.read, _BLOCK), b""):
                if not block.isascii() or b"\x1b" in block:
                    sample += block + file.readline(_BLOCK)
                    high += len(block.translate(None, _ASCII))
                if high > _ENOUGH_HIGH_BYTES or len(sample) > _MAX_SAMPLE:
                    break
        return bytes(sample)

    def lines(self, file: BinaryIO, encoding: str) -> Iterator[str]:
        """The lines with their ends, whichever those are. A Ctrl-Z that closes the file is left off."""
        text = io.TextIOWrapper(file, self.marked or encoding, "surrogateescape", newline="")
        number = 0
        try:
            for number, line in enumerate(iter(partial(text.readline, MAX_LINE), ""), 1):
                if len(line) == MAX_LINE:
                    raise LimitError(
                        _(
                            "{path}, line {number}: a line may hold {max_line:,} characters at most",
                            path=self.path,
                            number=number,
                            max_line=MAX_LINE,
                        )
                    )
                yield line.rstrip("\x1a")
        except UnicodeError:
            raise EncodingError(
                _(
                    "{path}, after line {number}: this is not {encoding} text",
                    path=self.path,
                    number=number,
                    encoding=text.encoding,
                )
            ) from None
        finally:
            if not file.closed:
                text.detach()


def _marked_codec(head: bytes) -> str | None:
    if head.startswith(codecs.BOM_UTF8):
        return "utf-8-sig"
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for codec, letters, zeros in ("utf-16-le", head[:40:2], head[1:40:2]), ("utf-16-be", head[1:40:2], head[:40:2]):
        if 0 not in letters and zeros.count(0) > len(zeros) // 2:
            return codec
    return None
