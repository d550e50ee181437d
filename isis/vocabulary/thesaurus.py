"""A thesaurus or authority list: one record a term, with its relations written out as other terms.

Terms are found through a list of names that is read from the records, not through the inverted file: that one may
be out of date, and cuts long terms to the same key.
"""

import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from enum import Enum
from itertools import islice, takewhile

from isis.database import Database
from isis.definitions import readings
from isis.errors import InputError, NotFoundError
from isis.record import Field, FieldMap
from isis.vocabulary.folding import match_key

DEFAULT_TAGS = {
    "term": 1,
    "scope_note": 2,
    "use": 3,
    "used_for": 4,
    "broader": 5,
    "narrower": 6,
    "related": 7,
    "top_term": 8,
    "equivalent": 9,
    "uri": 10,
}
_EQUIVALENT = re.compile(r"(.+)\^l([A-Za-z-]+)", re.DOTALL)


class Relation(Enum):
    """The values are the keys of `[tags]`."""

    USE = "use"
    USED_FOR = "used_for"
    BROADER = "broader"
    NARROWER = "narrower"
    RELATED = "related"

    @property
    def label(self) -> str:
        return {"use": "USE", "used_for": "UF", "broader": "BT", "narrower": "NT", "related": "RT"}[self.value]

    @property
    def inverse(self) -> "Relation":
        pairs = {"use": "used_for", "used_for": "use", "broader": "narrower", "narrower": "broader"}
        return Relation(pairs.get(self.value, self.value))


@dataclass(slots=True)
class Term:
    mfn: int
    name: str
    notes: list[str] = field(default_factory=list)
    links: dict[Relation, list[str]] = field(default_factory=dict)
    equivalents: list[tuple[str, str]] = field(default_factory=list)
    """The term in other languages, as (language, text)."""
    uri: str = ""

    def __getitem__(self, relation: Relation) -> list[str]:
        return self.links.get(relation, [])

    @property
    def key(self) -> str:
        return match_key(self.name)

    @property
    def preferred(self) -> bool:
        return not self[Relation.USE]


def _tags(db: Database) -> dict[str, int]:
    for role in db.settings.get(["tags"], dict) or {}:
        if role not in DEFAULT_TAGS:
            raise InputError(f"{db.settings.path}: [tags] has no '{role}'; use {', '.join(DEFAULT_TAGS)}")
    named = {role: tag for role in DEFAULT_TAGS if (tag := db.settings.get(["tags", role], int)) is not None}
    if len(set(named.values())) < len(named):
        raise InputError(f"{db.settings.path}: [tags] gives one tag two roles")
    # A default tag that was given to another role is no longer there: tag 0 matches no field.
    return {role: named.get(role, 0 if tag in named.values() else tag) for role, tag in DEFAULT_TAGS.items()}


def with_field(fields: list[Field], tag: int, text: str) -> list[Field]:
    """The fields with one more occurrence, after those of the same or the nearest lower tag."""
    same = [at for at, (each, _) in enumerate(fields, 1) if each == tag]
    place = max(same or [at for at, (each, _) in enumerate(fields, 1) if each < tag], default=0)
    return [*fields[:place], (tag, text), *fields[place:]]


def index_changes(db: Database, mfns: Iterable[int]) -> None:
    """Bring the index up to date with these records, where the database has a usable one."""
    if db.fst and not db.store.index.problem:
        db.invert(mfns=sorted(set(mfns)))


class Thesaurus:
    def __init__(self, db: Database) -> None:
        self.db = db
        self.tags = _tags(db)
        names = db.settings.get(["languages"], dict) or {}
        self.languages = {name: db.settings.get(["languages", name], int) or 0 for name in names}
        """Languages that have a field of their own, besides the `text^lfr` of the equivalent field."""
        self._stamp: object = None
        self._names: dict[str, tuple[str, int]] = {}
        self._sorted: list[str] = []

    def tag(self, role: Relation | str) -> int:
        """The tag in which a role is stored."""
        name = role.value if isinstance(role, Relation) else role
        if not self.tags[name]:
            raise InputError(f"{self.db.settings.path}: give '{name}' a tag under [tags]; its usual one is taken")
        return self.tags[name]

    def _term(self, mfn: int, fields: FieldMap) -> Term:
        def texts(tag: int) -> list[str]:
            return [text.strip() for text in fields.get(tag, ()) if text.strip()]

        tags = self.tags
        marked = filter(None, map(_EQUIVALENT.fullmatch, texts(tags["equivalent"])))
        equivalents = [(found[2], found[1]) for found in marked]
        equivalents += [(language, text) for language, tag in self.languages.items() for text in texts(tag)]
        links = {relation: texts(tags[relation.value]) for relation in Relation if tags[relation.value] in fields}
        name, uri = "".join(texts(tags["term"])[:1]), "".join(texts(tags["uri"])[:1])
        return Term(mfn, name, texts(tags["scope_note"]), links, equivalents, uri)

    def terms(self) -> Iterator[Term]:
        """Every record, by MFN. One without a term has the name ''."""
        for mfn, fields in self.db.store.scan(1, self.db.next_mfn - 1, None, self.db.encoding):
            yield self._term(mfn, fields)

    def by_key(self) -> dict[str, Term]:
        """The whole thesaurus in memory. Of duplicates, the first counts."""
        terms: dict[str, Term] = {}
        for term in self.terms():
            if term.name:
                terms.setdefault(term.key, term)
        return terms

    def names(self) -> Mapping[str, tuple[str, int]]:
        """Every form that leads to a term, by match key: its spelling, and the MFN of the record it leads to."""
        status = self.db.path.stat()
        stamp = status.st_mtime_ns, status.st_size, self.db.next_mfn
        if stamp != self._stamp:
            own: dict[str, tuple[str, int]] = {}
            others: dict[str, tuple[str, int]] = {}
            for term in filter(lambda term: term.name, self.terms()):
                own.setdefault(term.key, (term.name, term.mfn))
                for name in (*term[Relation.USED_FOR], *(text for _, text in term.equivalents)):
                    others.setdefault(match_key(name), (name, term.mfn))
                if not term.name.isascii():
                    others.setdefault(match_key(readings.filed(term.name)), (term.name, term.mfn))
            self._names = others | own
            self._sorted, self._stamp = sorted(self._names), stamp
        return self._names

    def refresh(self) -> None:
        """Read the names again at the next look-up. A file's time stamp may be too coarse to show a change."""
        self._stamp = None

    def find(self, name: str) -> Term | None:
        """The record that a name leads to: its own, or one that lists it as UF or as an equivalent."""
        _, mfn = self.names().get(match_key(name), ("", 0))
        record = self.db.read(mfn) if mfn else None
        return self._term(mfn, record.by_tag()) if record and not record.deleted else None

    def get(self, name: str) -> Term | None:
        """The term's own record."""
        term = self.find(name)
        return term if term and term.key == match_key(name) else None

    def __getitem__(self, name: str) -> Term:
        if term := self.get(name):
            return term
        near = ", ".join(f"'{each}'" for each in self.near(name))
        raise NotFoundError(f"{self.db.path}: there is no term '{name}'" + (f"; did you mean {near}?" if near else ""))

    def preferred(self, name: str) -> list[str]:
        """What to write for a name: itself as the list spells it, or what its USE leads to. Nothing if unknown."""
        found: list[str] = []
        seen: set[int] = set()
        waiting = [name]
        while waiting:
            each = waiting.pop(0)
            term = self.find(each)
            if term is None:
                found += [each] if seen else []
            elif term.mfn not in seen:
                seen.add(term.mfn)
                found += [term.name] if term.preferred else []
                waiting += term[Relation.USE]
        return found

    def complete(self, prefix: str, limit: int = 20) -> list[str]:
        """The names, preferred or not, that start so."""
        names, key = self.names(), match_key(prefix)
        start = bisect_left(self._sorted, key)
        keys = takewhile(lambda each: each.startswith(key), self._sorted[start : start + 2 * limit])
        return list(islice(dict.fromkeys(names[each][0] for each in keys), limit))

    def near(self, name: str, limit: int = 3) -> list[str]:
        """Names that differ from this one by little more than a slip of typing, or the order of words."""
        from rapidfuzz import fuzz, process

        names = self.names()
        found = process.extract(
            match_key(name), self._sorted, scorer=fuzz.token_sort_ratio, limit=limit, score_cutoff=75
        )
        return list(dict.fromkeys(names[key][0] for key, _, _ in found))

    def add(self, name: str, note: str = "", links: Mapping[Relation, Iterable[str]] | None = None) -> Term:
        """Create a term, with the reciprocal of each link in the record at its other end, and index it."""
        name = name.strip()
        if not name:
            raise InputError(f"{self.db.path}: a term cannot be empty")
        self.db.enable_writing()
        try:
            with self.db.transaction():
                self.refresh()
                if existing := self.get(name):
                    raise InputError(f"{self.db.path}: '{existing.name}' is already there, as MFN {existing.mfn}")
                ends = [(relation, self[other]) for relation, others in (links or {}).items() for other in others]
                fields = [(self.tag("term"), name)] + ([(self.tag("scope_note"), note)] if note else [])
                mfn = self.db.add(fields + [(self.tag(relation), other.name) for relation, other in ends])
                for relation, other in ends:
                    self.append(other.mfn, relation.inverse, name)
                index_changes(self.db, [mfn, *(other.mfn for _, other in ends)])
        finally:
            self.refresh()
        return self[name]

    def append(self, mfn: int, relation: Relation, name: str) -> None:
        """Add one end of a link to a record, unless it has it."""
        record, tag = self.db[mfn], self.tag(relation)
        if match_key(name) not in map(match_key, record.occurrences(tag)):
            self.db.replace(mfn, with_field(record.fields, tag, name))
