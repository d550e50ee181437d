"""A catalogue: records in order, under their headings, with references filed among those."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby

from isis.pft.running.styles import StyledText
from isis.record import Field
from isis.reports.blocks import Block
from isis.reports.references import Reference
from isis.reports.sorting import Entry


def catalogue_blocks(
    entries: Iterable[Entry],
    levels: int,
    describe: Callable[[int], StyledText] | None,
    heading_text: Callable[[int, str], str] = lambda tag, heading: heading,
    references: Iterable[Reference] = (),
    repeated: Sequence[int] = (),
    together: Callable[[list[Field]], str] | None = None,
) -> Iterator[Block]:
    """A reference from a heading comes just before that heading.

    The `repeated` levels are printed even if they have not changed. `together` lays out all the new headings at once,
    and so sets the margins. With no `describe`, the key after the headings is run on in place of the records.
    """
    waiting = deque(references)
    previous: tuple[tuple[str, str], ...] = ()
    margin = 0 if together else levels
    if describe and not (levels or waiting):
        once = lru_cache(1)(describe)  # for a record's neighbouring entries, since an exit may keep count
        shown_all = (entry.shown or once(entry.mfn) for entry in entries)
        yield from (Block.of_record(shown) for shown in shown_all if shown.text)
        return
    for __, group in groupby(entries, lambda entry: (entry.order[:levels], describe and entry.mfn)):
        entry, *more = group
        while waiting and waiting[0].order <= entry.order[0]:
            yield Block("reference", waiting.popleft().text)
        new = {
            level: (entry.tags[level], entry.headings[level])
            for level in range(levels)
            if entry.headings[level] and (level in repeated or entry.order[: level + 1] != previous[: level + 1])
        }
        previous = entry.order
        if together is None:
            yield from (Block("heading", heading_text(*heading), level) for level, heading in new.items())
        elif new and (text := together(list(new.values()))):
            yield Block("heading", text)
        if describe is None:
            yield Block("record", ", ".join(filter(None, (each.headings[levels] for each in (entry, *more)))), margin)
        elif (shown := entry.shown or describe(entry.mfn)).text:
            yield from [Block.of_record(shown, margin)] * (1 + len(more))
    yield from (Block("reference", reference.text) for reference in waiting)
