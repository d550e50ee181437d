"""System messages: from the installation's xMSG database, ten to a record in tags 1 to 10, or else our own."""

from __future__ import annotations

from enum import IntEnum
from pathlib import Path
from typing import TYPE_CHECKING

from isis.definitions.installation import Folder
from isis.files import find_file
from isis.host.builtin_messages import BUILTIN_LANGUAGES, builtin_message
from isis.storage import Store

if TYPE_CHECKING:
    from isis.host.session import Session

_PER_RECORD = 10
_MAX_RECORDS = 1000


class Message(IntEnum):
    """The messages that the library itself shows."""

    DATABASE_NAME = 1
    SEARCH_EXPRESSION = 4
    SET = 5
    NOT_FOUND = 8
    NO_HELP = 13
    MUST_BE_ALPHABETIC = 14
    MUST_BE_NUMERIC = 15
    PATTERN_MISMATCH = 30
    DATABASE = 75
    FORMAT = 76
    WORKSHEET = 77
    LAST_MFN = 78
    REPLACE_MODE = 101
    INSERT_MODE = 102
    PAGE_CHOICES = 103
    RECORD_CHOICES = 104
    MORE_PAGES = 109
    LAST_PAGE = 110
    KEY = 166
    DICTIONARY = 234
    FST_HEADING = 248
    NO_WORKSHEET = 265
    UPDATED = 268
    NO_DATABASE = 296
    NO_FORMAT = 333
    COLOURS = 351


class Messages:
    def __init__(self, session: Session) -> None:
        self._session = session
        self._read: dict[str, dict[int, bytes] | None] = {}

    def __getitem__(self, number: int) -> str:
        """A message in the dialogue language, or the empty string if there is none of that number."""
        own = self._own(self._session.language)
        if own is None:
            return builtin_message(self._session.language, number)
        return own.get(number, b"").decode(self._session.dos_encoding, "surrogateescape")

    def prompt(self, message: Message) -> str:
        """A message that the user has to see, so ours stands in for one that the installation lacks."""
        return self[message] or builtin_message(self._session.language, message)

    def raw(self, number: int) -> bytes:
        """The bytes of one of the installation's own messages."""
        return (self._own(self._session.language) or {}).get(number, b"")

    def has_language(self, language: str) -> bool:
        return language in BUILTIN_LANGUAGES or self._own(language) is not None

    def _own(self, language: str) -> dict[int, bytes] | None:
        if language not in self._read:
            path = find_file(self._session.installation.folder(Folder.MESSAGES), f"{language}msg.mst")
            self._read[language] = _read_messages(path) if path else None
        return self._read[language]


def _read_messages(path: Path) -> dict[int, bytes]:
    store = Store.open(path)
    try:
        return {
            (record.mfn - 1) * _PER_RECORD + tag: text
            for record in store.records(1, min(_MAX_RECORDS, store.next_mfn - 1))
            for tag, text in record.fields
            if 1 <= tag <= _PER_RECORD
        }
    finally:
        store.close()
