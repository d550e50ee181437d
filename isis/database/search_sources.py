"""The dictionary, the ANY file and the thesaurus of a database, as one search sees them."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import islice, product, takewhile

from isis.database.dictionary import Dictionary
from isis.definitions.tables import CharacterTables
from isis.indexing.keys import cut_key
from isis.search import SearchResult
from isis.search.plan import Entry
from isis.search.spelling import plain, variants

_NEIGHBOURS = 1500
_SUGGESTIONS = 5
_LIKENESS = 70
_LETTERS_VARIED = 6
_UNSHOWN = "\ufffd"
_UNDECODED = re.compile("[\udc80-\udcff]")


def _cases(text: str) -> list[str]:
    """With each accented letter as a capital and as a small one; if there are many, in the usual ways of writing."""
    forms = [sorted({each} if each.isascii() else {each.lower(), each.upper()}) for each in text]
    if sum(len(each) > 1 for each in forms) > _LETTERS_VARIED:
        return [text.lower(), text.upper(), text.title(), text.capitalize()]
    return ["".join(each) for each in product(*forms)]


class DictionarySources:
    """An `isis.search.resolver.Sources`."""

    def __init__(
        self, dictionary: Dictionary, sets: Sequence[SearchResult], related: Callable[[str, str], list[str]]
    ) -> None:
        db = self._db = dictionary.db
        self._dictionary = dictionary
        self._related = related
        self._index = db.store.index
        self._length = db.store.layout.long_key
        self._shown: dict[str, CharacterTables | None] = {}
        self.sets = sets

    def _tables(self, text: str) -> CharacterTables | None:
        """None for the dictionary's own."""
        if (term := text.strip()).isascii() or self._dictionary.knows_style:
            return None
        if term not in self._shown:
            from isis.database.style_witness import tables_shown_by

            self._shown[term] = tables_shown_by(self._dictionary, term)
        return self._shown[term]

    def label(self, text: str) -> str:
        return (self._tables(text) or self._dictionary).upper(text.rstrip())

    def _spellings(self, text: str) -> list[bytes]:
        """The usual one first. An index that was updated with several tables in turn has terms in the others."""
        texts = variants(text)
        if self._db.reading_tags and not text.isascii():
            from isis.indexing.unspaced import folded

            texts.append(folded(text))
        # Tables for single bytes garble the capital and the small form of a letter differently.
        tables = self._tables(text)
        cases = _cases(text) if not (text.isascii() or tables) and self._dictionary.style.bytewise else []
        found = [data for each in (*texts, *cases) if (data := self._dictionary.encode(each, tables)) is not None]
        if _UNSHOWN in text:
            found += self._shown_as(text)
        for each in texts:
            with suppress(UnicodeEncodeError):
                typed = each.encode(self._db.encoding, "surrogateescape")
                found += typed, typed.upper()
                found.append(each.upper().encode(self._db.encoding, "surrogateescape"))
        return list(dict.fromkeys(data for data in found if data or not text))

    def _shown_as(self, text: str) -> Iterator[bytes]:
        """For a term copied from a listing, which has one sign for every byte that is no character."""
        encoding, wanted = self._db.encoding, re.sub("[a-z]+", lambda small: small[0].upper(), text)
        start = wanted.partition(_UNSHOWN)[0].encode(encoding, "replace")
        for key, __ in takewhile(
            lambda term: term[0].ljust(len(start)).startswith(start), self._index.terms(start.rstrip(b" "))
        ):
            term = self._dictionary.text(key).ljust(len(wanted))[: len(wanted)]
            if _UNDECODED.sub(_UNSHOWN, term) == wanted:
                yield term.encode(encoding, "surrogateescape")

    def _keys(self, data: bytes) -> list[bytes]:
        """CISIS cuts a long key even in the middle of a character, and its terms must be found too."""
        return list(dict.fromkeys([cut_key(data, self._length, self._db.encoding), data[: self._length].rstrip(b" ")]))

    def root(self, text: str, entries: Sequence[Entry]) -> bytes | None:
        roots = (self._keys(data)[0] for data in self._spellings(text))
        return next((root for root in roots if all(entry.key.startswith(root) for entry in entries)), None)

    def fits(self, text: str) -> bool:
        return any(len(data) <= self._length for data in self._spellings(text))

    def exact(self, text: str) -> list[Entry]:
        label = self.label(text)
        missing = Entry(label, label.encode("utf-8", "surrogatepass"), None)
        return self._held(self._spellings(text)) or [missing]

    def _held(self, spellings: list[bytes]) -> list[Entry]:
        keys = dict.fromkeys(key for data in spellings for key in self._keys(data) if key)
        entries = [Entry(self._dictionary.text(key), key, self._index.count(key)) for key in keys]
        return [entry for entry in entries if entry.postings is not None]

    def starting(self, root: str) -> Iterator[Entry]:
        """Keys count as padded with blanks, so `FILM $` finds FILM as well as FILM INDUSTRY."""
        for data in self._spellings(root):
            whole = self._keys(data)[0] if len(data) > self._length else data
            for key, count in self._index.terms(whole.rstrip(b" ")):
                if not key.ljust(len(whole)).startswith(whole):
                    break
                yield Entry(self._dictionary.text(key), key, count)

    @cached_property
    def _any_file(self) -> dict[str, list[str]]:
        from isis.definitions.wordlists import parse_any

        return {self.label(plain(name)): terms for name, terms in parse_any(*self._db.definition("any")).items()}

    def any_terms(self, name: str) -> list[str] | None:
        return self._any_file.get(self.label(plain(name))[:30].rstrip()) if plain(name[:4]).upper() == "ANY " else None

    def related(self, relation: str, term: str) -> list[str]:
        return self._related(relation, term)

    def near(self, label: str) -> list[str]:
        """Terms spelt much like one that was not found; failing those, its neighbours in the dictionary."""
        from rapidfuzz import fuzz, process

        index = self._dictionary
        if label.startswith("ANY ") and self._any_file:
            return [name for name, _, _ in process.extract(label, list(self._any_file), limit=_SUGGESTIONS)]
        after = [term for term, count in islice(index.terms(label), _NEIGHBOURS) if count]
        before = [term for term, count in islice(index.terms_before(label), _NEIGHBOURS) if count]
        alike = process.extract(label, after + before, scorer=fuzz.ratio, limit=_SUGGESTIONS, score_cutoff=_LIKENESS)
        longer = takewhile(lambda term: term.startswith(label), after)
        words = (word for word in label.split() if word != label and index.count(word))
        found = dict.fromkeys([*(term for term, _, _ in alike), *islice(longer, _SUGGESTIONS), *words])
        return list(found)[:_SUGGESTIONS] or [*before[:1], *after[:1]]
