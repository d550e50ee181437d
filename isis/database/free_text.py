"""Free-text searching: test a condition of the formatting language on every record, on all cores."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from isis.database.selection import Selection
from isis.definitions.tables import is_single_byte
from isis.errors import FormatError
from isis.parallel import ordered_map, worker_count
from isis.pft import Condition, compile_condition
from isis.progress import Progress
from isis.search.nodes import FreeText
from isis.storage.sieve import Sieve

if TYPE_CHECKING:
    from isis.database.database import Database

TASK_RECORDS = 10_000


def _sieve(db: "Database", condition: Condition) -> Sieve | None:
    """None where the stored bytes cannot tell which records to pass over."""
    needs, encoding = condition.needs, db.encoding
    fold: Callable[[str], str] = db.index.upper if db.dialect == "isis" else str
    try:
        if needs and is_single_byte(encoding):
            characters = [fold(each) for each in bytes(range(256)).decode(encoding, "surrogateescape")]
            codes = {character: code for code, character in enumerate(characters)}
            wanted = [(tag, bytes(map(codes.__getitem__, fold(text)))) for tag, text in needs]
            table = bytes(map(codes.__getitem__, characters)) if len(codes) < len(characters) else None
            return Sieve(wanted, table) if set(map(len, characters)) == {1} else None
        if needs and encoding == "utf-8" and fold is str:
            return Sieve([(tag, text.encode(encoding, "surrogateescape")) for tag, text in needs])
    except (KeyError, UnicodeEncodeError):
        pass  # a character that the database cannot hold
    return None


def _tester(db: "Database", source: str) -> Callable[[Selection], list[int]]:
    condition = compile_condition(source, dialect=db.dialect, name="search", include=db.formats.source)
    condition.check()
    if condition.tags is None:
        return lambda part: [record.mfn for record in db.records(part) if condition.run(record, db.formats)]
    holds, sieve = condition.bind(db.formats, 0), _sieve(db, condition)
    return lambda part: [
        mfn
        for first, last in part.runs()
        for mfn, fields in db.store.scan(first, last, condition.tags, db.encoding, sieve)
        if holds(mfn, fields)
    ]


def _prepare(opener: Callable[[], "Database"], source: str) -> Callable[[Selection], list[int]]:
    return _tester(opener(), source)


def _hits(db: "Database", source: str, selection: Selection, progress: Progress) -> list[int]:
    test = _tester(db, source)
    parts = selection.split(TASK_RECORDS)
    if len(parts) < 5 or worker_count() == 1 or db.store.in_transaction:
        results: Iterator[list[int]] = map(test, parts)
    else:
        results = ordered_map(partial(_prepare, db.opener(), source), parts)
    found: list[int] = []
    for done, hits in enumerate(results, 1):
        found += hits
        progress(min(done * TASK_RECORDS, len(selection)), len(selection))
    return found


def scan(
    db: "Database",
    expression: str,
    search: FreeText,
    scope: Sequence[int],
    first: int,
    last: int | None,
    progress: Progress,
) -> list[int]:
    ends = [end for end in (last, search.last, db.next_mfn) if end is not None]
    try:
        return _hits(db, search.condition, Selection(scope).within(max(first, search.first), min(ends)), progress)
    except FormatError as error:
        if error.source == search.condition:
            # The caret belongs under the expression as it was typed.
            error.shift(expression[: search.offset])
        raise
