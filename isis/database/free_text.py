"""Free-text searching: test a condition of the formatting language on every record, on all cores."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

from isis.database.selection import Selection
from isis.errors import FormatError
from isis.parallel import ordered_map, worker_count
from isis.pft import compile_condition
from isis.progress import Progress
from isis.search.nodes import FreeText

if TYPE_CHECKING:
    from isis.database.database import Database

TASK_RECORDS = 10_000


def _tester(db: "Database", source: str) -> Callable[[Selection], list[int]]:
    condition = compile_condition(source, dialect=db.dialect, name="search", include=db.formats.source)
    condition.check()
    if condition.tags is None:
        return lambda part: [record.mfn for record in db.records(part) if condition.run(record, db.formats)]
    holds = condition.bind(db.formats, 0)
    return lambda part: [
        mfn
        for first, last in part.runs()
        for mfn, fields in db.store.scan(first, last, condition.tags, db.encoding)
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
