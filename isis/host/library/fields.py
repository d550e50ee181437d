"""Fields.

`place` is a field's place in the current record, from 1 to NFIELDS, and not its tag.
Changes stay in memory until UPDATE.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from isis.record import Field, Record
from pascal import Library

if TYPE_CHECKING:
    from isis.host.host import Host

library = Library()

DONE, FAILED = 0, 1
_MAX_TAG = 65535
_DIRECTORY_ENTRY_BYTES = 6
_MAX_RECORD_CHARACTERS = 2**20


@library.routine
def nfields(host: Host) -> int:
    """The number of field occurrences in the record."""
    return len(host.record.fields)


@library.routine
def nocc(host: Host, tag: int) -> int:
    """The number of occurrences of a tag."""
    return len(host.record.occurrences(tag))


@library.routine
def fieldn(host: Host, tag: int, occurrence: int) -> int:
    """The place of an occurrence of a tag, or 0."""
    for place, (each, _) in enumerate(host.record.fields, 1):
        if each == tag:
            occurrence -= 1
            if occurrence == 0:
                return place
    return 0


@library.routine
def field(host: Host, place: int) -> str:
    """The contents of a field; empty if there is none at that place."""
    fields = host.record.fields
    return fields[place - 1][1] if 0 < place <= len(fields) else ""


@library.routine
def fldtag(host: Host, place: int) -> int:
    """The tag of a field; 0 if there is none at that place."""
    fields = host.record.fields
    return fields[place - 1][0] if 0 < place <= len(fields) else 0


def _splice(host: Host, index: int, count: int, *new: Field) -> int:
    """Replace `count` fields from `index` on, unless the record would grow beyond what its layout can store."""
    record, db = host.record, host.session.database
    fields = [*record.fields[:index], *new, *record.fields[index + count :]]
    room = _MAX_RECORD_CHARACTERS if db is None else db.store.layout.max_record
    if new and sum(len(text) + _DIRECTORY_ENTRY_BYTES for _, text in fields) > room:
        return FAILED
    host.record = Record(record.mfn, fields, record.deleted)
    return DONE


@library.routine
def fldadd(host: Host, tag: int, place: int, text: str) -> int:
    """Inserts a field at a place; 0 puts it first, and a large number last. Gives 0, or 1 if there is no room."""
    return _splice(host, max(place - 1, 0), 0, (tag, text)) if 0 <= tag <= _MAX_TAG else FAILED


@library.routine
def flddel(host: Host, place: int) -> int:
    """Removes a field. Gives 0, or 1 if there is none at that place."""
    return _splice(host, place - 1, 1) if 0 < place <= nfields(host) else FAILED


@library.routine
def fldrep(host: Host, place: int, text: str) -> int:
    """Replaces the contents of a field. Gives 0, or 1 if there is none at that place, or no room."""
    return _splice(host, place - 1, 1, (fldtag(host, place), text)) if 0 < place <= nfields(host) else FAILED


@library.routine
def fldcha(host: Host, place: int, old: str, new: str) -> int:
    """Changes the first `old` in a field to `new`. Gives 0, or 1 if it is not there."""
    text = field(host, place)
    return fldrep(host, place, text.replace(old, new, 1)) if old and old in text else FAILED


@library.routine
def fldmod(host: Host, place: int, start: int, length: int, text: str) -> int:
    """Replaces `length` characters of a field from `start` on, keeping within the field. Gives 0 or 1 as FLDREP."""
    old, before = field(host, place), max(start - 1, 0)
    return fldrep(host, place, old[:before] + text + old[max(start - 1 + length, before) :])


@library.routine
def occsep(host: Host) -> str:
    """The character that separates occurrences on a worksheet: `%`, unless SYSPAR.PAR names another."""
    return host.session.installation.occurrence_separator
