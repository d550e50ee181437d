"""From text to the key that the dictionary holds: upper-cased, encoded, trimmed and cut."""

import codecs
from collections.abc import Sequence
from itertools import repeat

from isis.definitions.settings import Dialect
from isis.definitions.tables import CharacterTables, is_single_byte

_BLANKS = "".join(map(chr, range(33)))
_CONTROLS = bytes(range(32))
_CONTROLS_TO_SPACES = bytes.maketrans(_CONTROLS, b" " * 32)


def cut_key(data: bytes, length: int, encoding: str) -> bytes:
    """At most `length` bytes, never half a character, and no spaces at the end."""
    if len(data) > length:
        data = data[:length]
        if not (data.isascii() or is_single_byte(encoding)):
            decoder = codecs.getincrementaldecoder(encoding)("surrogateescape")
            decoder.decode(data)
            data = data[: length - len(decoder.getstate()[0])]
    return data.rstrip(b" ")


def make_keys(
    elements: Sequence[str],
    prefix: str,
    tables: CharacterTables,
    length: int,
    dialect: Dialect,
    *,
    upper: bool = True,
    split: bool = False,
) -> list[bytes]:
    """The key of each element; an empty one where the element is not indexed.

    Micro CDS/ISIS leaves out an element that starts with a blank. CISIS trims it, and blanks its control codes.
    With `split`, a key may end in half a character.
    """
    if not elements:
        return []
    if dialect == "cisis":
        prefix = prefix.lstrip(_BLANKS)
        elements = list(map(str.strip, elements, repeat(_BLANKS)))
    keys = (tables.upper_lines if upper else tables.encode_lines)(
        [prefix + element for element in elements] if prefix else elements
    )
    joined = b"\n".join([b"", *keys, b""])
    is_tidy = len(joined.translate(None, _CONTROLS)) == len(joined) - len(keys) - 1
    if is_tidy and b"\n " not in joined and b" \n" not in joined and max(map(len, keys)) <= length:
        return keys
    if dialect == "cisis" and not is_tidy:
        keys = [key.translate(_CONTROLS_TO_SPACES) for key in keys]
    encoding = "latin-1" if split else tables.encoding
    return [
        b"" if key < b"!" else key.rstrip(b" ") if len(key) <= length else cut_key(key, length, encoding)
        for key in keys
    ]
