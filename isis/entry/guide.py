"""The data entry guide: a database with one record a field, which tells how to fill it in."""

import re
from functools import cached_property

from isis.database import Database
from isis.record import Record

_TAG, _NAME, _SUBFIELDS = 1, 2, 6
_SUBFIELD_NAME = re.compile(r"(?:^|[.;] +|(?=\^))(?:\^(\w)[ ,:=-]*|(\w) *[,:= ] *)([^.;^]+)")


def subfield_names(text: str) -> dict[str, str]:
    """Names from `^aPlace^bPublisher`, or from `a, Place. b, Publisher`."""
    return {(found[1] or found[2]).lower(): found[3].strip(" ,") for found in _SUBFIELD_NAME.finditer(text)}


class Guide:
    def __init__(self, db: Database) -> None:
        self._db = db

    @classmethod
    def of(cls, catalogue: Database) -> "Guide | None":
        """The guide that the catalogue's settings name."""
        name = catalogue.settings.get(["guide"], str)
        return cls(catalogue.sibling(name)) if name else None

    @cached_property
    def _records(self) -> dict[int, Record]:
        # A guide has a few hundred records at most, and reading them all works even if it was never indexed.
        tags = ((record.get(_TAG).strip(), record) for record in self._db.records())
        return {int(tag): record for tag, record in tags if tag.isdecimal() and len(tag) < 10}

    def name(self, tag: int) -> str:
        return self._records[tag].get(_NAME) if tag in self._records else ""

    def labels(self, tag: int) -> dict[str, str]:
        texts = self._records[tag].occurrences(_SUBFIELDS) if tag in self._records else []
        return {code: name for text in texts for code, name in subfield_names(text).items()}

    def text(self, tag: int, width: int = 0) -> str:
        """The field's record in the guide's own format; '' if it has none."""
        record = self._records.get(tag)
        if record is None:
            return ""
        formats = self._db.formats
        if formats.default_name is None:
            return "\n".join(text for number, text in record.fields if number != _TAG)
        return formats.display(formats.load(formats.default_name), record, width).strip("\n")
