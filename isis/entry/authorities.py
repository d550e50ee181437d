"""Fields that take their headings from an authority list or thesaurus."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from isis.database import Database
from isis.entry.edit import Edit, Place
from isis.entry.form import FormField
from isis.entry.problems import Fault, Problem, Severity
from isis.vocabulary.folding import match_key
from isis.vocabulary.links import Link
from isis.vocabulary.thesaurus import Thesaurus

_CLOSING_PUNCTUATION = " .,;:"


@dataclass(frozen=True, slots=True)
class Suggestion:
    label: str
    note: str
    values: tuple[str, ...]
    """What accepting it enters."""


def is_linked(place: Place) -> bool:
    """Whether this input is the one in which a linked field has its heading."""
    return bool(place.field.rules.authority) and place.holds_value


def term_span(place: Place, column: int) -> tuple[int, int]:
    """The term at the cursor, with its angle brackets if the field has such."""
    text = place.part.text
    if not place.field.brackets:
        return 0, len(text)
    start = max(text.rfind("<", 0, column), text.rfind(">", 0, column) + 1)
    ends = [text.find(">", column) + 1 or len(text), text.find("<", max(column, start + 1))]
    # At the very start, or between two terms, there is no term: a new one would go there.
    return (start, start) if start == column and text[column : column + 1] == "<" else (start, min(_found(ends)))


def _found(positions: Sequence[int]) -> Iterator[int]:
    return (position for position in positions if position >= 0)


def term_at(place: Place, column: int) -> str:
    start, end = term_span(place, column)
    text = place.part.text[start:end].strip()
    return text.strip("<> ") if place.field.brackets else text


def enter_terms(edit: Edit, place: Place, column: int, terms: Sequence[str]) -> tuple[Place, int]:
    """Put the first term in place of the one at the cursor, and the others after it."""
    text = place.part.text
    start, end = term_span(place, column)
    if place.field.brackets:
        others = _keys(Link(place.tag).headings(text[:start] + text[end:]))
        entered = "".join(f"<{term}>" for term in terms if match_key(term) not in others)
        edit.set(place, text[:start] + entered + text[end:])
        return place, start + len(entered)
    siblings = edit.occurrences[place.tag]
    others = _keys([each.main.text for each in siblings if each is not place.occurrence])
    new = [term for term in terms if match_key(term) not in others]
    if not place.field.repeatable:
        new = ["; ".join(new)]
    edit.set(place, "".join(new[:1]))
    for term in new[1:]:
        occurrence = edit.add(place.occurrence).occurrence
        place = Place(occurrence, occurrence.main)
        edit.set(place, term)
    return place, len(place.part.text)


def _keys(headings: Sequence[str]) -> set[str]:
    return set(map(match_key, headings))


class Authorities:
    def __init__(self, db: Database) -> None:
        self._db = db
        self._lists: dict[str, Thesaurus] = {}

    def of(self, field: FormField) -> Thesaurus:
        name = field.rules.authority
        if name not in self._lists:
            self._lists[name] = Thesaurus(self._db.sibling(name))
        return self._lists[name]

    def suggest(self, place: Place, column: int, limit: int) -> list[Suggestion]:
        """The terms that start as the one being typed; failing those, the ones that are spelt nearly so."""
        typed = term_at(place, column)
        if not typed:
            return []
        thesaurus = self.of(place.field)
        suggestions = []
        for name in thesaurus.complete(typed, limit) or thesaurus.near(typed):
            preferred = tuple(thesaurus.preferred(name)) or (name,)
            suggestions.append(
                Suggestion(name, "" if preferred == (name,) else f"→ {' + '.join(preferred)}", preferred)
            )
        return suggestions

    def _preferred(self, field: FormField, heading: str) -> tuple[list[str], str]:
        """What to write for a heading, and the heading without the punctuation that MARC ends it with."""
        thesaurus = self.of(field)
        if found := thesaurus.preferred(heading):
            return found, heading
        bare = heading.rstrip(_CLOSING_PUNCTUATION)
        return thesaurus.preferred(bare), bare

    def normalize(self, edit: Edit, place: Place) -> list[tuple[str, str]]:
        """Turn the headings typed in an input into their preferred forms. Returns those that became another term."""
        if not is_linked(place) or place.part.kept or not place.part.text.strip():
            return []
        field, link = place.field, Link(place.tag)
        replaced = []
        further: list[str] = []

        def change(heading: str) -> str:
            preferred, bare = self._preferred(field, heading)
            if not preferred or (len(preferred) > 1 and not (field.brackets or field.repeatable)):
                return heading
            if list(map(match_key, preferred)) != [match_key(bare)]:
                replaced.append((bare, " + ".join(preferred)))
            if field.brackets:
                return "><".join(preferred)
            further.extend(preferred[1:])
            return preferred[0] + heading[len(bare) :]

        text = _closed(place.part.text) if field.brackets else place.part.text
        edit.set(place, link.substitute(text, change))
        if further:
            enter_terms(edit, place, 0, [place.part.text, *further])
        return replaced

    def check(self, edit: Edit, tag: int) -> Iterator[Problem]:
        field = edit.field(tag)
        parts = [part for each in edit.occurrences[tag] for part in each.headings] if field.rules.authority else []
        for part in parts:
            for heading in Link(tag).headings(part.text):
                preferred, bare = self._preferred(field, heading)
                if not preferred:
                    values = {"term": heading, "authority": field.rules.authority}
                    yield Problem(Fault.UNKNOWN_TERM, tag, part, values, Severity.WARNING)
                elif match_key(bare) not in _keys(preferred):
                    values = {"term": heading, "preferred": " + ".join(preferred)}
                    yield Problem(Fault.NOT_PREFERRED, tag, part, values, Severity.WARNING)


def _closed(text: str) -> str:
    """The text with its last term in angle brackets, if that was typed without them."""
    start = max(text.rfind("<"), text.rfind(">") + 1)
    last = text[start:].strip("< ")
    return f"{text[:start]}<{last}>" if any(map(str.isalnum, last)) else text
