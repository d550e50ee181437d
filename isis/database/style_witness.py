"""Spares a search the examination of the index, where a record shows what the index makes of the term's accents."""

import re
from contextlib import suppress

from isis.database.dictionary import Dictionary
from isis.definitions.tables import CharacterTables, is_single_byte
from isis.errors import IsisError
from isis.storage.index.inverted import distinct_mfns
from isis.storage.index.terms import POSTING

_WITNESSES = 8
_PREFIX = re.compile("^[A-Za-z]{1,6}[_=]")
_ASCII_CAPITALS = {code: code - 32 for code in range(ord("a"), ord("z") + 1)}


def tables_shown_by(dictionary: Dictionary, term: str) -> CharacterTables | None:
    """Tables whose key for the term finds a record that has it as typed, and in no other spelling."""
    chosen, tried = dictionary.db.settings.get(["tables"], str), set()
    with suppress(IsisError, UnicodeEncodeError):
        for name, tables in dictionary.choices.items():
            if chosen in (None, name) and (capitals := tables.upper(term)) not in tried:
                tried.add(capitals)
                if not _may_be_garbled(tables, term) and _has_witness(dictionary, tables, term):
                    return tables
    return None


def _may_be_garbled(tables: CharacterTables, term: str) -> bool:
    """Tables for single bytes may leave a letter of several as it is. Its other case is then another term."""
    cased = [each for each in term if not each.isascii() and each.lower() != each.upper()]
    return not is_single_byte(tables.encoding) and any(tables.upper(each) == each for each in cased)


def _has_witness(dictionary: Dictionary, tables: CharacterTables, term: str) -> bool:
    db, bare = dictionary.db, dictionary.choices["unicode"].upper
    typed = _PREFIX.sub("", term).translate(_ASCII_CAPITALS)
    root = tables.upper(term).encode(db.encoding, "surrogateescape")
    key = next(db.store.index.terms(root), (b"", 0))[0]
    postings = db.store.index.stored_postings(key) if key.startswith(root) else b""
    for mfn in distinct_mfns(postings[: POSTING * _WITNESSES]):
        if raw := db.store.read_indexed(mfn):
            whole = "\n".join(text for __, text in db.decode(raw).fields).translate(_ASCII_CAPITALS)
            rest = whole.replace(typed, "\n")
            if rest != whole and tables.upper(typed) not in tables.upper(rest) and bare(typed) not in bare(rest):
                return True
    return False
