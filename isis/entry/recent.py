"""What other records have in an input: a list to pick from where no authority list or codes were set up."""

from collections import Counter

from isis.database import Database
from isis.entry.edit import Edit, Place
from isis.vocabulary.links import Link

RECENT = 3000


def recent_values(db: Database, edit: Edit, place: Place) -> list[str]:
    """The distinct texts, or <terms>, of the newest records, the commonest first."""
    last = db.next_mfn - 1
    rows = db.store.scan(max(1, last - RECENT + 1), last, frozenset([place.tag]), db.encoding)
    values: Counter[str] = Counter()
    for text, count in Counter(text for _, fields in rows for text in fields.get(place.tag, ())).items():
        for part in edit.make(place.tag, text).parts:
            if part.code.lower() == place.part.code.lower() and part.text.strip():
                terms = Link(place.tag).headings(part.text) if place.field.brackets else [part.text]
                values.update(dict.fromkeys(terms, count))
    return [value for value, _ in values.most_common()]
