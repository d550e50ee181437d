"""Put records in the order of up to four keys, however many there are."""

import pickle
import tempfile
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice, product
from math import prod
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from isis.database import Database, Selection
from isis.errors import FormatError, LimitError
from isis.language import _
from isis.parallel import without_collections, worker_count
from isis.pft.running.styles import StyledText
from isis.progress import Progress, silent, tracked
from isis.reports.filing import Collation
from isis.reports.keys import Element, SortKey

MAX_KEYS = 4
MAX_ENTRIES_A_RECORD = 10_000
RUN_LENGTH = 100_000
TASK_RECORDS = 5000
_WORKERS_WITH_FULL_TASKS = 4
"""Memory is bounded for all workers together."""
_RECORDS_A_MERGE = 2_000_000
"""A batch of every run is in memory during the merge, so more records make longer runs."""
_BATCH = 50
_IN_MEMORY = 2**24
_Run = list[bytes]
"""Sorted rows, pickled in batches."""
_Part = tuple[list[_Run], int, set[int]]
_Place = tuple[tuple[str, str], str, int]
"""The order, heading and tag of a record at one level."""
_LAST = ("\U0010ffff", "")
_new = tuple.__new__
"""It makes a named tuple in half the time."""
_Row = TypeVar("_Row", bound=tuple[Any, ...])


class Entry(NamedTuple):
    """One place of a record in the order. A key that the record lacks has the heading ''."""

    order: tuple[tuple[str, str], ...]
    mfn: int
    headings: tuple[str, ...]
    tags: tuple[int, ...]
    shown: StyledText | None = None


class Look(NamedTuple):
    """A format with no exits, as `Formats.choose` takes it, and its width."""

    source: str | Path | None
    width: int


class KeyRule(NamedTuple):
    """What a sort worksheet says about one key."""

    length: int = 0
    """So many characters count; 0 for all."""
    every_element: bool = False
    repeats_heading: bool = False


def _runs(rows: Iterable[Any]) -> Iterator[_Run]:
    rows = iter(rows)
    while run := sorted(islice(rows, RUN_LENGTH)):
        yield [pickle.dumps(run[start : start + _BATCH]) for start in range(0, len(run), _BATCH)]
        del run


def _merged(runs: Iterable[_Run]) -> Iterator[Any]:
    """Each round sorts what no row still on disk can come before. That is quicker than a heap."""
    with tempfile.SpooledTemporaryFile(_IN_MEMORY) as file:
        places = [[(file.tell(), file.write(batch)) for batch in run][::-1] for run in runs]
        heads: list[list[Any]] = [[] for __ in places]
        while any(places):
            for head, left in zip(heads, places, strict=True):
                if left and len(head) < _BATCH:
                    start, size = left.pop()
                    file.seek(start)
                    head += pickle.loads(file.read(size))
            if ends := [head[-1] for head, left in zip(heads, places, strict=True) if left]:
                last, ready = min(ends), []
                for head in heads:
                    ready += head[: (count := bisect_right(head, last))]
                    del head[:count]
                yield from sorted(ready)
        yield from sorted(chain.from_iterable(heads))


def _flat(row: tuple[Any, ...]) -> bytes:
    """Bytes that sort as the rows do: the order and the MFN, then the pickled row, then where that starts.

    They are sorted and merged much more quickly than tuples, whose parts lie all over memory.
    """
    order = "\0\0".join([text.replace("\0", "\0\1") for level in row[0] for text in level])
    head = b"%b\0\0%b" % (order.encode("utf-8", "surrogatepass"), row[1].to_bytes(4))
    return b"".join((head, pickle.dumps(row), len(head).to_bytes(4)))


def _unflattened(data: bytes) -> Any:
    return pickle.loads(data[int.from_bytes(data[-4:]) :])


def sorted_on_disk(rows: Iterable[_Row]) -> Iterator[_Row]:
    """`sorted`, with the rows kept in a temporary file if they are many."""
    return _merged(_runs(rows))


class Sorting:
    """The first `headings` keys file a record under each of their elements; the others use the first alone.

    Under headings, a record without the first key has no place: it is counted in `left_out`. Otherwise it comes last.
    With `rules`, one for each key, those decide as in the old programs, which always left such a record out.
    """

    def __init__(
        self,
        db: Database,
        keys: Sequence[str],
        headings: int = 0,
        language: str = "",
        rules: Sequence[KeyRule] = (),
        stopwords: str = "",
    ) -> None:
        if len(keys) > MAX_KEYS:
            raise LimitError(
                _("{count} sort keys were given; the limit is {max_keys}", count=len(keys), max_keys=MAX_KEYS)
            )
        if headings > len(keys):
            raise LimitError(
                _(
                    "{headings} levels of headings need as many sort keys, but {count} were given",
                    headings=headings,
                    count=len(keys),
                )
            )
        self.db = db
        self._arguments = keys, headings, language, rules, stopwords
        self.keys = [SortKey(db, source, stopwords) for source in keys]
        self.rules = rules or [KeyRule(every_element=level < headings) for level in range(len(keys))]
        self._needs_first = bool(headings or rules)
        self.headings = headings
        self.collation = Collation(language)
        self.left_out = 0
        self.unfound: set[int] = set()
        """The numbers of the keys that no record has had so far."""

    def entries(self, selection: Selection, progress: Progress = silent, look: Look | None = None) -> Iterator[Entry]:
        """With a `look`, they come with their records formatted, since reading those again one by one is slow."""
        self.left_out, self.unfound = 0, set(range(1, len(self.keys) + 1)) if selection else set()
        if self.keys:
            rows: Iterator[Any] = map(_unflattened, _merged(self._sorted_runs(selection, progress, look)))
        else:
            parts = (self._rows(part, look) for part in selection.split(TASK_RECORDS))
            rows = tracked(chain.from_iterable(parts), len(selection), progress)
        for order, mfn, headings, tags, text, spans in rows:
            yield _new(Entry, (order, mfn, headings, tags, None if text is None else _new(StyledText, (text, spans))))

    def _sorted_runs(self, selection: Selection, progress: Progress, look: Look | None) -> Iterator[_Run]:
        size = TASK_RECORDS // (2 if worker_count() > _WORKERS_WITH_FULL_TASKS else 1) or 1
        tasks = selection.split(min(size * (1 + len(selection) // _RECORDS_A_MERGE), RUN_LENGTH))
        prepare, done = partial(_sorter, self._arguments, look), 0
        # An exit may keep count or write a file, so it sees all the records in one process.
        alone = any(key.has_exits for key in self.keys)
        results = map(prepare(self.db), tasks) if alone else self.db.spread(prepare, tasks)
        progress(done, len(selection))
        for task, (runs, left_out, unfound) in zip(tasks, results, strict=True):
            self.left_out += left_out
            self.unfound &= unfound
            yield from runs
            progress(done := done + len(task), len(selection))

    @without_collections()
    def sort_part(self, look: Look | None, part: Selection) -> _Part:
        self.left_out, self.unfound = 0, set(range(1, len(self.keys) + 1))
        return list(_runs(map(_flat, self._rows(part, look)))), self.left_out, self.unfound

    def _rows(self, part: Selection, look: Look | None) -> Iterator[tuple[Any, ...]]:
        """Entries as plain tuples, which are the quickest to store."""
        formats, keys = self.db.formats, list(enumerate(self.keys))
        compiled, shown = look and formats.choose(look.source), dict[int, StyledText]()
        if compiled and look:
            with suppress(FormatError):  # it comes again below, unless that record is left out
                shown.update(formats.styled_all(compiled, part, look.width))
        for record in self.db.records(part):
            levels = [self._level(key.elements(record), level) for level, key in keys]
            if self._needs_first and not levels[0][0][1]:
                self.left_out += 1
                continue
            text, spans = None, None
            if compiled and look:
                text, spans = shown.get(record.mfn) or formats.styled(compiled, record, look.width)
            if len(levels) == 1 == len(levels[0]):
                [[(place, heading, tag)]] = levels
                yield (place,), record.mfn, (heading,), (tag,), text, spans
                continue
            if prod(map(len, levels)) > MAX_ENTRIES_A_RECORD:
                raise LimitError(
                    _(
                        "{path}: record {mfn} would be filed over {max_entries_a_record:,} times",
                        path=self.db.path,
                        mfn=record.mfn,
                        max_entries_a_record=MAX_ENTRIES_A_RECORD,
                    )
                )
            for chosen in product(*levels):
                order, headings, tags = zip(*chosen) if chosen else ((), (), ())  # noqa: B905 (the keyword is slow)
                yield order, record.mfn, headings, tags, text, spans

    def _level(self, elements: Iterable[Element], level: int) -> list[_Place]:
        found: dict[tuple[str, str], _Place] = {}
        rule = self.rules[level]
        for element in elements:
            order = self.collation.key(element.filed[: rule.length or None])
            self.unfound.discard(level + 1)
            if not rule.every_element:
                return [(order, element.shown, element.tag)]
            found.setdefault(order, (order, element.shown, element.tag))
        return list(found.values()) or [(("", "") if level else _LAST, "", 0)]


def _sorter(arguments: tuple[Any, ...], look: Look | None, db: Database) -> Callable[[Selection], _Part]:
    return partial(Sorting(db, *arguments).sort_part, look)
