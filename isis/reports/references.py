"""SEE and SEE ALSO references, made from the headings in use so that none leads to an empty place."""

from collections.abc import Iterable
from typing import NamedTuple

from isis.definitions import readings
from isis.reports import filing
from isis.reports.filing import Collation
from isis.vocabulary.folding import match_key
from isis.vocabulary.thesaurus import Relation, Thesaurus

SEE, SEE_ALSO = "*SEE*", "*SEE ALSO*"


class Reference(NamedTuple):
    order: tuple[str, str]
    text: str


def references(thesaurus: Thesaurus, headings: Iterable[str], collation: Collation) -> list[Reference]:
    """In filing order. A link counts from whichever end it is written.

    A non-preferred form says SEE; a related or broader term says SEE ALSO, whether or not it is in use itself.
    """
    used = {match_key(heading): heading for heading in headings}
    spoken = bool(thesaurus.db.reading_tags)
    found: dict[tuple[str, str, str], Reference] = {}

    def refer(source: str, word: str, target: str) -> None:
        if (to := match_key(target)) in used and match_key(source) != to:
            name = filing.shown(readings.displayed(source) if spoken else source)
            order = collation.key(filing.filed(readings.filed(source) if spoken else source))
            found.setdefault((match_key(source), word, to), Reference(order, f"{name} {word} {used[to]}"))

    for term in filter(lambda term: term.name, thesaurus.terms()):
        for relation, word in (Relation.USE, SEE), (Relation.NARROWER, SEE_ALSO), (Relation.RELATED, SEE_ALSO):
            for other in term[relation]:
                refer(term.name, word, other)
            for other in term[relation.inverse]:
                refer(other, word, term.name)
    return sorted(found.values(), key=lambda each: (each.order, collation.key(each.text)))
