"""How a MARC record lies in an ISIS database, after ABCD's conventions.

A data field is its two indicators, with `#` for a blank, and then `^a...`. Position N of the leader is field 3000 + N.
Three more fields keep what those conventions would lose, so that a record goes out as it came in.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from urllib.parse import quote_from_bytes, unquote_to_bytes

from isis.errors import EncodingError
from isis.files import encode_text
from isis.findings import Findings
from isis.language import _
from isis.marc import iso5426, marc8, unimarc
from isis.marc.structure import DELIMITER as DELIMITER
from isis.marc.structure import STRAY, is_plain, sound_field, sound_leader
from isis.marc.structure import is_control as is_control
from isis.record import Field

MAX_TAG = 999
LEADER = 3000
CHARSET = 3100
"""The character set in which the record came."""
LETTERED = 3101
"""A field whose tag is not a number from 1: the tag, then the field."""
ORIGINAL = 3102
"""`245/1 ` and the bytes of the first field 245, kept only if they cannot be made again from its text."""
DEFAULT_LEADER = "00000nam a2200000   4500"
USUAL_POSITIONS = (5, 6, 7, 8, 9, 17, 18, 19)
POSITIONS = (*USUAL_POSITIONS, 10, 11, 20, 21, 22, 23)
_LEADER_TAGS = frozenset(LEADER + position for position in POSITIONS)
CARET = "&#94;"
_SUBFIELD = re.compile(r"\^([0-9A-Za-z])")
_INDICATORS = re.compile(r"[0-9a-z #|_\\]{0,2}(?=\^[0-9A-Za-z]|\Z)")
_USUAL_FIELD = re.compile(r"[0-9# ]{2}(?:\^[0-9a-z][^^]*)+")
_PLAIN_FIELD = re.compile(rb"[0-9 ]{2}(?:\x1f[0-9a-z][ -%'-\]_-~]*)+")
"""Well-formed and all ASCII, with no ^ or &."""
_DATA_TAGS = {number: f"{number:03}" for number in range(10, MAX_TAG + 1)}
_DATA_NUMBERS = {tag: number for number, tag in _DATA_TAGS.items()}
_BLANKS = str.maketrans("#_\\", "   ")
_DATA_FIELD = re.compile(r"[0-9 #]{2}\^\w")
_STARTS_DATA_FIELD = re.compile(rb"\x1e[0-9 ]{2}\x1f[0-9a-z]")
_STRAY_AFTER_INDICATORS = re.compile(rf"\A([0-9#][0-9# ]| [0-9#])[{STRAY}]+(?=\^[0-9A-Za-z])")
_ABCD_LEADER = re.compile(r"\d{5}[A-Za-z0# ](?:[A-Za-z].|.[A-Za-z])..00")
_CONTROL_CODE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1e]")
_REFERENCE = re.compile(r"&#(\d{1,3});")
_PLAIN = "".join(map(chr, range(0x20, 0x7F))).translate({ord("%"): None, ord("^"): None})
_FIXED_TAGS = ("006", "007", "008")
FIXED_LENGTH = 40


@dataclass(slots=True)
class MarcRecord:
    """Fields are (tag, text) pairs, with indicators and delimiters in the text."""

    leader: str
    fields: list[tuple[str, str]]
    charset: str | None
    """None for a record that was not imported from MARC."""
    originals: dict[int, bytes]
    """The bytes, in `charset`, of some of the fields, by their index."""

    @property
    def is_unimarc(self) -> bool:
        return unimarc.is_unimarc(self.fields)

    def leader_for(self, charset: str) -> str:
        """The leader with position 9 telling the character set. UNIMARC does not use it."""
        code = self.leader[9] if self.is_unimarc else "a" if charset == "utf-8" else " "
        return self.leader[:9] + code + self.leader[10:]


def is_leader(record: bytes) -> bool:
    """Whether the record starts with a MARC leader.

    ISIS writes zeros where MARC has the type of record and the sizes of indicators and codes. Scripts often leave
    the type blank or the sizes wrong, and then the subfield delimiters tell.
    """
    if record[10:12] == b"22":
        return record[6:7].isalpha() or b"\x1f" in record
    return b"\x1f" in record and bool(_STARTS_DATA_FIELD.search(record))


def looks_like_marc(fields: list[Field]) -> bool:
    if any(tag == CHARSET or leader_code(tag, text) for tag, text in fields if tag > LEADER):
        return True
    data = [text for tag, text in fields if 10 <= tag < 900]
    return 2 * len(list(filter(_DATA_FIELD.match, data))) > len(data)


def decode(data: bytes, charset: str) -> str:
    if charset == iso5426.NAME:
        return iso5426.decode(data)
    return marc8.decode(data) if charset == marc8.NAME else data.decode(charset, "surrogateescape")


def encode(text: str, charset: str, tag: str) -> bytes:
    if charset == marc8.NAME:
        return marc8.encode(text)
    try:
        return text.encode(charset)
    except (UnicodeEncodeError, LookupError):
        place = f"{_('field')} {tag}"
    return iso5426.encode(text, place) if charset == iso5426.NAME else encode_text(text, charset, place)


def to_isis(tag: str, text: str) -> str:
    if is_control(tag):
        return text
    text = text.replace("^", CARET).replace(DELIMITER, "^")
    return text[:2].replace(" ", "#") + text[2:] if text[2:3] == "^" else text


def from_isis(tag: str, text: str) -> str:
    """A well-formed MARC field, whatever was typed: missing indicators are blank, and leading text is subfield a."""
    if is_control(tag):
        return text.replace("#", " ") if tag in _FIXED_TAGS else text
    if _USUAL_FIELD.fullmatch(text) and CARET not in text:
        return text[:2].replace("#", " ") + text[2:].replace("^", DELIMITER)
    if not (tag.isdecimal() or _SUBFIELD.search(text)):
        return text.replace(CARET, "^")
    text = _STRAY_AFTER_INDICATORS.sub(r"\1", text)
    found = _INDICATORS.match(text)
    indicators = found[0] if found and (found[0] != text or "#" in text or not text.strip()) else ""
    rest = _SUBFIELD.sub(lambda code: DELIMITER + code[1].lower(), text[len(indicators) :]).replace(CARET, "^")
    lead = DELIMITER + "a" if rest and rest[0] != DELIMITER else ""
    return indicators.translate(_BLANKS).ljust(2) + lead + rest


def leader_fields(leader: str) -> list[Field]:
    return list(_leader_fields(f"00000{leader[5:12]}00000{leader[17:]}"))


@lru_cache(256)
def _leader_fields(leader: str) -> list[Field]:
    fields = []
    for position in POSITIONS:
        code = leader[position]
        if position in USUAL_POSITIONS or code != DEFAULT_LEADER[position]:
            plain = code in _PLAIN and code != "#"
            fields.append((LEADER + position, code.replace(" ", "#") if plain else f"&#{ord(code)};"))
    return fields


def abcd_leader_fields(leader: str) -> list[Field]:
    """From the leader that mx writes for ABCD: that of ISIS, with the fields from 3005 on in place of its zeros."""
    if not _ABCD_LEADER.match(leader):
        return []
    given = [position for position in USUAL_POSITIONS if leader[position] != "0" and " " <= leader[position] <= "~"]
    return [(LEADER + position, leader[position].replace(" ", "#")) for position in given]


def leader_code(tag: int, text: str) -> str | None:
    """What a field puts in the leader, if it is a leader field and holds one character."""
    if tag not in _LEADER_TAGS:
        return None
    if len(text) > 1 and (reference := _REFERENCE.fullmatch(text)) and int(reference[1]) < 256:
        return chr(int(reference[1]))
    return (text.replace("#", " ") or " ") if len(text) <= 1 and text.isascii() else None


def leader_of(fields: Iterable[Field]) -> str:
    leader = list(DEFAULT_LEADER)
    for tag, text in fields:
        if tag > LEADER and (code := leader_code(tag, text)):
            leader[tag - LEADER] = code
    return "".join(leader)


def isis_field(tag: str, text: str) -> Field:
    return (int(tag), text) if tag.isascii() and tag.isdecimal() and int(tag) else (LETTERED, tag + text)


def marc_tag(tag: int, text: str) -> tuple[str, str] | None:
    """The inverse of `isis_field`; None for a tag that MARC has no room for."""
    if tag == LETTERED and len(text) >= 3 and text[:3].isascii():
        return text[:3], text[3:]
    return (f"{tag:03}", text) if tag <= MAX_TAG else None


def store(
    leader: str,
    fields: list[tuple[str, bytes]],
    charset: str,
    fit: Callable[[int, str], str],
    findings: Findings | None = None,
) -> list[Field]:
    """A MARC record as ISIS fields, made well-formed. `fit` gives a field's text as the database will hold it."""
    findings = Findings() if findings is None else findings
    is_plain_field = _PLAIN_FIELD.fullmatch if _keeps_ascii(charset) else lambda data: None
    numbers = [_DATA_NUMBERS.get(tag) if is_plain_field(data) else None for tag, data in fields]
    texts = [
        (tag, data.decode() if number else sound_field(tag, decode(data, charset), findings))
        for (tag, data), number in zip(fields, numbers, strict=True)
    ]
    stored, originals = leader_fields(sound_leader(leader, unimarc.is_unimarc(texts), findings)), []
    seen, counted = Counter[str](), 0
    for index, (tag, sound) in enumerate(texts):
        if number := numbers[index]:
            stored.append((number, sound[:2].replace(" ", "#") + sound[2:].replace(DELIMITER, "^")))
            continue
        data = fields[index][1]
        if "\ufffd" in sound and charset in (marc8.NAME, iso5426.NAME):
            findings.add(
                _(
                    "Field {tag} has bytes that are not {charset}; field {original} keeps them",
                    tag=tag,
                    charset=charset.upper(),
                    original=str(ORIGINAL),
                )
            )
        if code := _CONTROL_CODE.search(sound):
            findings.add(_("Field {tag} has control codes", tag=tag), f"{ord(code[0]):02X}")
        number, text = isis_field(tag, to_isis(tag, sound))
        text = fit(number, text)
        stored.append((number, text))
        if not _comes_back(tag, text[3:] if number == LETTERED else text, charset, data):
            seen.update(each for each, __ in fields[counted : index + 1])
            counted = index + 1
            originals.append((ORIGINAL, f"{tag}/{seen[tag]} {quote_from_bytes(data, _PLAIN)}"))
    return [*stored, (CHARSET, charset), *originals]


@cache
def _keeps_ascii(charset: str) -> bool:
    text = DELIMITER + "".join(map(chr, range(0x20, 0x7F)))
    return _comes_back("001", text, charset, text.encode()) and decode(text.encode(), charset) == text


def _comes_back(tag: str, text: str, charset: str, data: bytes) -> bool:
    try:
        again = from_isis(tag, text)
        return encode(again, charset, tag) == data
    except EncodingError:
        return False


def restore(fields: list[Field], findings: Findings) -> MarcRecord:
    """ISIS fields as a well-formed MARC record. What that took, and what had no room, goes to the findings."""
    charset = next((text for tag, text in fields if tag == CHARSET and _is_charset(text)), None)
    kept = {text[: text.find(" ", 3)]: text[text.find(" ", 3) + 1 :] for tag, text in fields if tag == ORIGINAL}
    record = MarcRecord(leader_of(fields), [], charset, {})
    seen, kept_tags = Counter[str](), {key[:3] for key in kept}
    for number, stored in fields if charset else _tidied(fields):
        is_usual = number in _DATA_TAGS and _USUAL_FIELD.fullmatch(stored) and DELIMITER not in stored
        if is_usual and CARET not in stored and (tag := _DATA_TAGS[number]) not in kept_tags:
            record.fields.append((tag, stored[:2].replace("#", " ") + stored[2:].replace("^", DELIMITER)))
            continue
        if (field := marc_tag(number, stored)) is None:
            if number not in (CHARSET, ORIGINAL) and leader_code(number, stored) is None:
                cause = (
                    _("it is too long for the leader") if number - LEADER in POSITIONS else _("MARC has no such tag")
                )
                findings.add(
                    _(
                        "Field {number} was left out, since {cause}; a mapping can move it",
                        number=str(number),
                        cause=cause,
                    )
                )
            continue
        tag, text = field
        quoted = None
        if tag in kept_tags:
            seen[tag] += 1
            quoted = kept.get(f"{tag}/{seen[tag]}")
        data = None if quoted is None else unquote_to_bytes(quoted)
        if charset and data is not None and _unchanged(tag, text, data, charset):
            made = decode(data, charset)
        else:
            data, made = None, from_isis(tag, text)
            if len(made) > len(text) + 1 and len(made) > 2:
                findings.add(_("Field {tag} lacked indicators or a first subfield; it got blanks, and $a", tag=tag))
        is_repaired = data is not None and text != to_isis(tag, made)  # and reported, by the import
        sound = sound_field(tag, made, None if is_repaired else findings)
        if len(sound) <= 2 and tag.isdecimal() and not is_plain(tag, sound):
            findings.add(_("Field {tag} was left out, since it has nothing but indicators", tag=tag))
            continue
        if data is not None and sound == made:
            record.originals[len(record.fields)] = data
        if not tag.isalnum():
            written = re.sub("[^0-9A-Za-z]", "X", tag)
            findings.add(_("The tag '{tag}' was taken for {padded}", tag=tag, padded=written))
            tag = written
        record.fields.append((tag, sound))
    if not charset:
        record.leader = record.leader.lower()
        if record.is_unimarc and all(tag != LEADER + 9 for tag, __ in fields):
            record.leader = f"{record.leader[:9]} {record.leader[10:]}"
        if all(tag != LEADER + 6 for tag, __ in fields):
            findings.add(_("The record has no field 3006 to tell its type, so its leader is that of a book"))
    return record


def _is_charset(name: str) -> bool:
    try:
        return name in (marc8.NAME, iso5426.NAME) or "a".encode(name) == b"a"
    except (LookupError, ValueError):
        return False


def _unchanged(tag: str, text: str, data: bytes, charset: str) -> bool:
    decoded = decode(data, charset)
    forms = (to_isis(tag, each) for each in (decoded, sound_field(tag, decoded)))
    return any(text in (form, unicodedata.normalize("NFC", form)) for form in forms)


def _tidied(fields: list[Field]) -> list[Field]:
    """A record typed into ISIS, in the order of its tags and with a whole field 008, which ABCD may hold in 3008."""
    if all(tag != 8 for tag, __ in fields):
        fields = [(8 if tag == LEADER + 8 and len(text) == FIXED_LENGTH else tag, text) for tag, text in fields]
    padded = [(tag, text.ljust(FIXED_LENGTH) if tag == 8 else text) for tag, text in fields]
    return sorted(padded, key=lambda field: field[0])
