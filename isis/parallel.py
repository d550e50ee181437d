"""Spread a bulk job over the processor's cores, keeping the order of results and little in memory."""

import gc
import os
import sys
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from itertools import chain, islice
from types import ModuleType
from typing import Any, TypeVar

from isis.errors import InputError, IsisError
from isis.language import _, current_language, set_language

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")

# Each worker costs memory, and beyond this many the disk is the limit.
_MAX_WORKERS = 8
_worker: list[Callable[[Any], Any]] = []


def worker_count() -> int:
    """ISIS_WORKERS, or the number of cores."""
    setting = os.environ.get("ISIS_WORKERS", "")
    if not setting:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(cores or 1, _MAX_WORKERS)
    if not setting.isdecimal() or int(setting) < 1:
        raise InputError(_("ISIS_WORKERS is '{setting}', but must be a whole number from 1", setting=setting))
    return int(setting)


def chunks(first: int, last: int, size: int) -> list[tuple[int, int]]:
    """Cut the MFNs from first to last into (first, last) ranges."""
    return [(start, min(start + size - 1, last)) for start in range(first, last + 1, size)]


@contextmanager
def without_collections() -> Iterator[None]:
    """For a task that makes many lists and no cycles, on which the garbage collector would only lose time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


def ordered_map(
    prepare: Callable[[], Callable[[_Task], _Result]] | None,
    tasks: Iterable[_Task],
    notify: Callable[[str], None] = warnings.warn,
    here: Callable[[], Callable[[_Task], _Result]] | None = None,
    most: int | None = None,
) -> Generator[_Result, None, None]:
    """Run `prepare()(task)` for every task. `prepare` is pickled, and called once in each process.

    A job of one or two tasks is done in this process, since starting others would take longer. So is any job without
    a `prepare`. `here`, if given, then takes its place.
    `notify` gets the warnings of the other processes, each once. `most` limits their number.
    """
    tasks = iter(tasks)
    head = list(islice(tasks, 3))
    workers = min(worker_count(), most or sys.maxsize)
    if prepare is None or len(head) < 3 or workers == 1 or not _may_have_children():
        here = here or prepare
        assert here
        yield from map(here(), chain(head, tasks))
        return
    from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor

    pool = ProcessPoolExecutor(workers, _context(), _follow_parent, (current_language(),))
    waiting: deque[Future[tuple[_Result, list[str]]]] = deque()
    tell_once = cache(notify)

    def oldest() -> _Result:
        result, notices = waiting.popleft().result()
        for notice in notices:
            tell_once(notice)
        return result

    try:
        for task in chain(head, tasks):
            with _main_hidden():
                waiting.append(pool.submit(_run, prepare, task))
            if len(waiting) > 2 * workers:
                yield oldest()
        while waiting:
            yield oldest()
    except BrokenExecutor:
        raise IsisError(_("a helper process died; set ISIS_WORKERS=1 to do the job in one process")) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _may_have_children() -> bool:
    """A worker of the caller's own pool may not."""
    import multiprocessing

    return not multiprocessing.current_process().daemon


@contextmanager
def _main_hidden() -> Iterator[None]:
    """A spawned process runs the caller's script again, which without a guard would repeat all that it writes."""
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _follow_parent(language: str) -> None:
    """Take the parent's language, leave Ctrl-C to it, and end with it: after a kill, a worker would wait for ever."""
    import multiprocessing
    import signal
    import threading

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    set_language(language)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


def _context() -> Any:
    import multiprocessing
    import threading

    # Forking is quicker, but is safe only on Linux and with no other thread running.
    forks = sys.platform == "linux" and threading.active_count() == 1
    return multiprocessing.get_context(os.environ.get("ISIS_START_METHOD") or ("fork" if forks else "spawn"))


def _run(prepare: Callable[[], Callable[[_Task], _Result]], task: _Task) -> tuple[_Result, list[str]]:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        if not _worker:
            _worker.append(prepare())
        result: _Result = _worker[0](task)
    return result, [str(each.message) for each in caught]
