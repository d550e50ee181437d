"""How a UNIMARC record is told from a MARC 21 one, and where it declares its character set: in field 100."""

import re
from collections.abc import Sequence

from isis.marc import iso5426

CODES = {"utf-8": "50  ", iso5426.NAME: "0103"}
UNDECLARED = "    "
TELLING_TAGS = frozenset(["100", "200", "245"])
"""No other fields matter here."""
_GENERAL_DATA = re.compile(r"[^\x1f]{0,2}\x1fa([0-9 |#-]{8}[^\x1f]{9,})")
_AUTHORITY_TYPES = "xyz"
_Fields = Sequence[tuple[str, str]]


def is_unimarc(fields: _Fields) -> bool:
    """In MARC 21, field 100 is a name; in UNIMARC it starts with a date."""
    tags = dict(fields)
    return bool(_GENERAL_DATA.match(tags.get("100", ""))) or ("200" in tags and "245" not in tags)


def _place(leader: str, fields: _Fields) -> tuple[int, int] | None:
    """The index of field 100, and where in it the four positions start: at $a/26, or at $a/13 for an authority."""
    for index, (tag, text) in enumerate(fields):
        if tag == "100" and (found := _GENERAL_DATA.match(text)):
            is_authority = leader[6] in _AUTHORITY_TYPES and len(found[1]) < 30
            start = 13 if is_authority else 26
            return (index, found.start(1) + start) if len(found[1]) >= start + 2 else None
    return None


def declared(leader: str, fields: _Fields) -> str:
    """The codes of the character sets, such as `0103`; empty if the record has no place for them."""
    if not (place := _place(leader, fields)):
        return ""
    return fields[place[0]][1][place[1] :].partition("\x1f")[0][:4].replace("#", " ").ljust(4)


def named_charset(codes: str) -> str | None:
    return "utf-8" if codes.startswith("50") else iso5426.NAME if "03" in (codes[:2], codes[2:]) else None


def declaring(leader: str, fields: _Fields, codes: str) -> list[tuple[str, str]]:
    """The fields, with these codes. Unicode has no additional sets, so the next four positions go blank with it."""
    changed = list(fields)
    if place := _place(leader, fields):
        index, at = place
        tag, text = fields[index]
        old, mark, rest = text[at:].partition("\x1f")
        new = (codes + UNDECLARED)[: max(len(old), 4)] if codes == CODES["utf-8"] else codes
        changed[index] = tag, text[:at] + new + old[len(new) :] + mark + rest
    return changed
