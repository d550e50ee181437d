"""Free-text searching: test a condition of the formatting language on every record, on all cores."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from isis.database.indexer import Indexer, Opener
from isis.database.selection import Selection
from isis.definitions.tables import is_single_byte
from isis.errors import FormatError
from isis.language import _
from isis.parallel import ordered_map, worker_count
from isis.pft import Condition, compile_condition
from isis.pft.bulk import Bulk
from isis.progress import Progress
from isis.search.nodes import FreeText
from isis.search.spelling import plain_condition
from isis.storage.masterfile.prefilter import Prefilter

TASK_RECORDS = 10_000


def _prefilter(index: Indexer, condition: Condition) -> Prefilter | None:
    """None where the stored bytes cannot tell which records to pass over."""
    needs, encoding = condition.needs, index.db.encoding
    fold: Callable[[str], str] = str if index.db.dialect == "cisis" else index.upper
    try:
        if needs and is_single_byte(encoding):
            characters = [fold(each) for each in bytes(range(256)).decode(encoding, "surrogateescape")]
            codes = {character: code for code, character in enumerate(characters)}
            wanted = [(tag, bytes(map(codes.__getitem__, fold(text)))) for tag, text in needs]
            table = bytes(map(codes.__getitem__, characters)) if len(codes) < len(characters) else None
            return Prefilter(wanted, table) if set(map(len, characters)) == {1} else None
        if needs and encoding == "utf-8" and fold is str:
            return Prefilter([(tag, text.encode(encoding, "surrogateescape")) for tag, text in needs])
    except (KeyError, UnicodeEncodeError):
        pass  # a character that the database cannot hold
    return None


def _compiled(index: Indexer, source: str) -> Condition:
    return compile_condition(source, dialect=index.db.dialect, name=_("search"), include=index.formats.source)


def warnings(index: Indexer, search: FreeText) -> list[str]:
    """What the condition does that its writer may not have meant."""
    return list(map(str, _compiled(index, plain_condition(search.condition)).warnings))


def _tester(index: Indexer, source: str) -> Callable[[Selection], list[int]]:
    db = index.db
    condition = _compiled(index, source)
    condition.check()
    if condition.tags is None:
        return lambda part: [record.mfn for record in db.records(part) if condition.run(record, index.formats)]
    bulk, prefilter = Bulk([condition], index.formats), _prefilter(index, condition)
    return lambda part: [
        mfn
        for first, last in part.runs()
        for mfn, holds in db.store.scan_formatted(first, last, bulk, db.encoding, prefilter)
        if holds
    ]


def _prepare(opener: Opener, source: str) -> Callable[[Selection], list[int]]:
    return _tester(opener(), source)


def _hits(index: Indexer, source: str, selection: Selection, progress: Progress) -> list[int]:
    test = _tester(index, source)
    parts = selection.split(TASK_RECORDS)
    if len(parts) < 5 or worker_count() == 1 or index.db.store.in_transaction:
        results: Iterator[list[int]] = map(test, parts)
    else:
        results = ordered_map(partial(_prepare, index.opener(), source), parts, index.db.notify)
    found: list[int] = []
    for done, hits in enumerate(results, 1):
        found += hits
        progress(min(done * TASK_RECORDS, len(selection)), len(selection))
    return found


def scan(
    index: Indexer,
    expression: str,
    search: FreeText,
    scope: Sequence[int],
    first: int,
    last: int | None,
    progress: Progress,
) -> list[int]:
    ends = [end for end in (last, search.last, index.db.next_mfn) if end is not None]
    selection = Selection(scope).within(max(first, search.first), min(ends))
    condition, simpler = search.condition, plain_condition(search.condition)
    try:
        if simpler != condition:
            with suppress(FormatError):
                if found := _hits(index, condition, selection, progress):
                    return found
        return _hits(index, simpler, selection, progress)
    except FormatError as error:
        if error.source == simpler:
            # The caret belongs under the expression as it was typed.
            error.shift(expression[: search.offset])
        raise
