"""The terms that a thesaurus adds to a search."""

from functools import lru_cache

from isis.database import Database
from isis.errors import NotFoundError
from isis.vocabulary.folding import match_key
from isis.vocabulary.links import links_of
from isis.vocabulary.thesaurus import Relation, Term, Thesaurus

# Reading the names of a large thesaurus takes a moment, and an SDI run asks hundreds of times.
_thesaurus = lru_cache(maxsize=4)(Thesaurus)


def thesauri_of(db: Database) -> list[Thesaurus]:
    """The thesaurus that the .toml names, or else every linked authority list, or else a database called THES."""
    named = db.settings.get(["thesaurus"], str)
    names = [named] if named else [link.authority for link in links_of(db.settings).values()]
    if not names and not db.files.find("mst", "THES"):
        raise NotFoundError(f'{db.path}: no thesaurus is linked; write thesaurus = "NAME" in {db.settings.path.name}')
    return [_thesaurus(db.sibling(name)) for name in dict.fromkeys(names or ["THES"])]


def expand(db: Database, relation: str, name: str) -> list[str]:
    """The preferred form of a term, and its "broader", "narrower", "related" or "equivalent" terms.

    Narrower terms are followed to the bottom; the others go one step, as a step further is seldom wanted.
    """
    found: list[str] = []
    for thesaurus in thesauri_of(db):
        for term in filter(None, map(thesaurus.get, thesaurus.preferred(name))):
            found += [term.name, *_linked(thesaurus, term, relation)]
    return [each for each in dict.fromkeys(found) if match_key(each) != match_key(name)]


def _linked(thesaurus: Thesaurus, term: Term, relation: str) -> list[str]:
    if relation == "equivalent":
        return [text for _, text in term.equivalents] + term[Relation.USED_FOR]
    names = list(term[Relation(relation)])
    seen = {term.mfn}
    for name in names if relation == "narrower" else []:  # the list grows as it is read
        if (below := thesaurus.get(name)) and below.mfn not in seen:
            seen.add(below.mfn)
            names += below[Relation.NARROWER]
    return names
