"""MARC-8, both ways, on pymarc's code tables (pymarc's own converter only reads, and drops what it does not know).

Bytes below 128 belong to the character set in G0 and the others to the set in G1; escape sequences change the sets,
which start as ASCII and ANSEL. An accent comes before its letter. A character that MARC-8 lacks is written `&#x20AC;`.
"""

import re
import unicodedata
from functools import cache

NAME = "marc-8"
_ASCII, _ANSEL, _EAST_ASIAN = 0x42, 0x45, 0x31
_SHORT_ESCAPES = b"gbp"
_ESCAPE = re.compile(rb"\x1b(?:([gbps])|\$?([(,)-]?)!?([1234BENQS]))")
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{4,5});")
_ACCENTED = re.compile(rb"[\xe0-\xfe]{1,2}[A-Za-z]")
_PLAIN_BYTES = re.compile(rb"[ -~]+")
_RUN_OR_CHARACTER = re.compile(r"([ -~]+(?=[ -~]))|(.)", re.DOTALL)
"""A run leaves its last character, which may have an accent."""
_DOUBLE_ACCENTS = b"\xeb\xec\xfa\xfb"


def is_name(encoding: str | None) -> bool:
    return re.sub(r"[-_ ]", "", encoding or "").lower() in ("marc8", "ansel")


@cache
def _sets() -> dict[int, dict[int, tuple[str, bool]]]:
    """For each set, the character of each code with its high bit off, and whether it is an accent."""
    from pymarc.marc8_mapping import CODESETS

    return {
        name: {code & 0x7F7F7F: (chr(point), bool(accent)) for code, (point, accent) in table.items()}
        for name, table in CODESETS.items()
    }


@cache
def _codes() -> dict[str, tuple[int, bytes, bool]]:
    """For each character its set, its bytes and whether it is an accent. ASCII and ANSEL come first."""
    codes: dict[str, tuple[int, bytes, bool]] = {}
    for name in sorted(_sets(), key=lambda name: (name != _ASCII, name != _ANSEL, name in _SHORT_ESCAPES, -name)):
        for code, (character, accent) in _sets()[name].items():
            data = (code | 0x80 if name == _ANSEL else code).to_bytes(3 if name == _EAST_ASIAN else 1)
            codes.setdefault(character, (name, data, accent))
    del codes["\x1b"]
    return codes


def decode(data: bytes) -> str:
    """Composed text. A byte with no meaning becomes U+FFFD."""
    if data.isascii() and b"\x1b" not in data and b"&#x" not in data:
        return data.decode("ascii")
    active, at = [_ASCII, _ANSEL], 0
    text: list[str] = []
    accents: list[str] = []
    while at < len(data):
        byte = data[at]
        if byte == 0x1B and (escape := _ESCAPE.match(data, at)):
            name = (escape[1] or escape[3])[0]
            active[escape[2] in (b")", b"-")] = _ASCII if name == ord("s") else name
            at = escape.end()
        elif active[0] == _ASCII and not accents and (run := _PLAIN_BYTES.match(data, at)):
            text.append(run[0].decode())
            at = run.end()
        elif byte < 0x20:
            # A subfield code is ASCII whatever the set, and an accent does not reach over it.
            size = 2 if byte == 0x1F else 1
            text += [*accents, data[at : at + size].decode("ascii", "replace")]
            accents, at = [], at + size
        else:
            character, accent, at = _character(data, at, active[byte >> 7])
            if accent:
                accents.append(character)
            else:
                text += [character, *accents]
                accents = []
    return unicodedata.normalize("NFC", _REFERENCE.sub(_referenced, "".join(text + accents)))


def _character(data: bytes, at: int, name: int) -> tuple[str, bool, int]:
    if data[at] == 0x20:
        return " ", False, at + 1
    if name == _ASCII and (reference := re.match(rb"&#x[0-9A-Fa-f]{4,5};", data[at : at + 9])):
        return reference[0].decode(), False, at + reference.end()
    name = _ANSEL if 0x80 <= data[at] < 0xA0 else name
    end = at + (3 if name == _EAST_ASIAN else 1)
    return *_sets()[name].get(int.from_bytes(data[at:end]) & 0x7F7F7F, ("\ufffd", False)), end


def _referenced(match: re.Match[str]) -> str:
    point = int(match[1], 16)
    return match[0] if 0xD800 <= point <= 0xDFFF or (point < 0x20 and point != 0x1B) else chr(point)


def encode(text: str) -> bytes:
    if text.isascii() and "\x1b" not in text:
        return text.encode("ascii")
    codes = _codes()
    units: list[tuple[int, bytes]] = []
    letter = 0
    for run, character in _RUN_OR_CHARACTER.findall(text):
        if run:
            units.append((_ASCII, run.encode()))
            continue
        for part in _parts(character):
            unknown = part.encode() if part < " " and part != "\x1b" else b"&#x%04X;" % ord(part)
            name, data, accent = codes.get(part) or (_ASCII, unknown, False)
            units.insert(letter if accent else len(units), (name, data))
            letter = letter + 1 if accent and letter + 1 < len(units) else len(units) - (part >= " " and not accent)
    return _with_escapes(units)


def _parts(character: str) -> str:
    """The character, or a letter and accents that MARC-8 has: Vietnamese ớ is ơ and an acute."""
    codes = _codes()
    if character in codes:
        return character
    parts = unicodedata.normalize("NFD", character)
    horned = unicodedata.normalize("NFC", parts[:2]) + parts[2:]
    return next((each for each in (parts, horned) if all(part in codes for part in each)), character)


def _with_escapes(units: list[tuple[int, bytes]]) -> bytes:
    data, active = bytearray(), _ASCII
    for name, unit in [*units, (_ASCII, b"")]:
        if name not in (active, _ANSEL):
            if active in _SHORT_ESCAPES:
                data += b"\x1bs"
            if name != _ASCII or active not in _SHORT_ESCAPES:
                data += b"\x1b%s%c" % (b"" if name in _SHORT_ESCAPES else b"$" if name == _EAST_ASIAN else b"(", name)
            active = name
        data += unit
    return bytes(data)


def fits(sample: bytes) -> bool:
    """Whether text that is not UTF-8 reads better as MARC-8 than as a code page: its accents suit their letters."""
    if _ESCAPE.search(sample):
        return True
    sound = 0
    for pair in _ACCENTED.findall(sample):
        if len(decode(pair)) == 1 or pair[0] in _DOUBLE_ACCENTS:
            sound += len(pair) - 1
    high = len(sample) - len(sample.decode("ascii", "ignore"))
    accents = len(re.findall(rb"[\xe0-\xfe]", sample))
    letters = len(re.findall(rb"[\xa1-\xae\xb0-\xba\xbc\xbd\xc0-\xc8]", sample))
    return high > 0 and sound >= 0.9 * accents and accents + letters >= 0.95 * high
