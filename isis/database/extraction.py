"""The postings of a whole database, extracted on all cores."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from math import ceil

from isis import kernels
from isis.database.dictionary import Style
from isis.database.indexer import Indexer, Opener
from isis.definitions.fst import FstLine
from isis.indexing.extractor import Extractor
from isis.indexing.sorting import Run, Sorter, sorted_run
from isis.indexing.techniques import names_record
from isis.parallel import chunks, ordered_map, without_collections, worker_count
from isis.progress import Progress
from isis.record import Record
from isis.storage.index.terms import Terms

TASK_BYTES = 8 * 2**20
"""About so much of the master file makes one task."""
_MAX_TASK_RECORDS = 40_000
_LEAST_TASK_BYTES = 2**19
"""Smaller ones are done before other processes have started."""
_KERNELS_GAIN = 6
_WORKERS_WITH_FULL_TASKS = 2
_MOST_WORKERS = 6
"""More would cost memory and gain little, since one process writes the index."""

_Task = tuple[int, int, bool]
_Result = tuple[Run, int]


@without_collections()
def _extract(index: Indexer, extractor: Extractor, task: _Task) -> _Result:
    db = index.db
    first, last, as_indexed = task
    if as_indexed:
        records = [db.decode(raw) for raw in map(db.store.read_indexed, range(first, last + 1)) if raw]
    elif extractor.tags is None:
        records = [Record(mfn, fields) for mfn, fields in db.store.scan_fields(first, last, db.encoding)]
    else:
        return extractor.run_of(db.store, first, last, db.encoding)
    return sorted_run(extractor.postings(records)), len(records)


def _prepare(opener: Opener, fst: list[FstLine], style: Style) -> Callable[[_Task], _Result]:
    index = opener()
    index.db.fst = fst
    index.adopt(style)
    return partial(_extract, index, index.extractor(index.own_rules()))


def _task_size(master_bytes: int, records: int) -> int:
    """Large tasks are the most efficient, but every core should get the same number of them."""
    workers = min(worker_count(), _MOST_WORKERS)
    # Memory is bounded for all workers together.
    task_bytes = TASK_BYTES * min(1, _WORKERS_WITH_FULL_TASKS / workers)
    least = _LEAST_TASK_BYTES * (_KERNELS_GAIN if kernels.module("formatting") else 1)
    tasks = max(master_bytes / task_bytes, records / _MAX_TASK_RECORDS, min(master_bytes / least, 4), 1)
    count = ceil(tasks) if tasks <= 2 else ceil(tasks / workers) * workers
    return max(1, ceil(records / count))


def runs(index: Indexer, progress: Progress, *, as_indexed: bool = False) -> Iterator[_Result]:
    """The sorted terms of one range of MFNs after another, each with its number of records."""
    db = index.db
    extractor = index.extractor(index.own_rules())
    last = db.next_mfn - 1
    size = _task_size(db.path.stat().st_size, last)
    waiting = {(mfn - 1) // size for mfn in db.store.pending()} if as_indexed else set()
    tasks = [(start, end, number in waiting) for number, (start, end) in enumerate(chunks(1, last, size))]
    # Other processes cannot see what an open transaction has written.
    elsewhere = None if db.store.in_transaction else partial(_prepare, index.opener(), db.fst, index.style)
    results = ordered_map(elsewhere, tasks, db.notify, lambda: partial(_extract, index, extractor), _MOST_WORKERS)
    progress(0, last)
    for (_, end, _), result in zip(tasks, results, strict=True):
        yield result
        progress(end, last)


def sorter_for(index: Indexer) -> Sorter:
    db = index.db
    in_order = not any(names_record(line.technique) for line in db.fst)
    return Sorter(db.store.layout.long_key, db.path.parent if db.writable else None, in_order=in_order)


@contextmanager
def sorted_terms(
    index: Indexer, progress: Progress, *, as_indexed: bool = False
) -> Iterator[tuple[Iterator[Terms], int]]:
    """Every key with its postings, in dictionary order, and the number of records."""
    with sorter_for(index) as sorter:
        records = 0
        for run, count in runs(index, progress, as_indexed=as_indexed):
            sorter.add(run)
            records += count
        with closing(sorter.blocks()) as blocks:
            yield blocks, records
