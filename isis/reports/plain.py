"""Lay blocks out as plain text: pages parted by form feeds, each with its titles, number and columns."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, count, islice, repeat, zip_longest

from isis.errors import InputError
from isis.language import _
from isis.reports.blocks import GUTTER, Block, PageLayout, padded, wrapped
from isis.text import is_narrow, printable, width

_USUAL_HEIGHT = 60
_MIN_BODY_LINES = 3
_HANGING = 2
_CONTROLS = bytes([*range(10), *range(11, 32), *range(0x7F, 0xA0)])


def _lines(block: Block, margin: int, room: int) -> list[str]:
    text = block.text
    if not (is_plain := _is_plain(text)):
        text = printable(text).expandtabs()
    lines = text.split("\n")
    if not (is_plain or is_narrow(text)) or (len(text) > room and max(map(len, lines)) > room):
        hanging = 0 if block.kind in ("record", "fixed") else _HANGING
        lines = [part for line in lines for part in wrapped(line.rstrip(), room, hanging)]
    return [(" " * margin + line).rstrip() for line in lines] if margin else list(map(str.rstrip, lines))


def _is_plain(text: str) -> bool:
    """Whether it is sure to be printable, with one column for each character."""
    return len(text.encode("latin-1", "ignore").translate(None, _CONTROLS)) == len(text)


def _groups(blocks: Iterable[Block], page: PageLayout) -> Iterator[list[str]]:
    """The lines that should share a column: a record, with the headings before it."""
    group: list[str] = []
    spaced, margin_of, columns = True, cache(page.margin), page.column_width
    for block in blocks:
        if block.kind in ("heading", "reference") and not spaced and not group:
            group.append("")
        group += _lines(block, margin := margin_of(block.level), columns - margin)
        if block.kind != "heading":
            spaced = not group[-1]
            yield group
            group = []
    if group:
        yield group


def _columns(groups: Iterable[list[str]], heights: Iterator[int]) -> Iterator[list[str]]:
    column: list[str] = []
    height = next(heights)
    for group in groups:
        text = "\n".join(group)
        if column and len(column) + text.rstrip("\n").count("\n") >= height > text.strip("\n").count("\n"):
            yield column
            column, height = [], next(heights)
        for line in group:
            if len(column) == height:
                yield column
                column, height = [], next(heights)
            if column or line:
                column.append(line)
    if column:
        yield column


def _centred(text: str, columns: int) -> list[str]:
    return [" " * ((columns - width(line)) // 2) + line for line in wrapped(printable(text), columns)]


def _titles(titles: Iterable[str], page: PageLayout) -> list[str]:
    lines = [line for title in titles for line in _centred(title, page.width)]
    return [*lines, ""] if lines else []


def _foot(page: PageLayout, number: int) -> list[str]:
    texts = filter(None, (page.footer, f"- {number} -" if number else ""))
    lines = [line for text in texts for line in _centred(text, page.width)]
    return ["", *lines] if lines else []


def render(blocks: Iterable[Block], page: PageLayout) -> Iterator[str]:
    header, opening = _titles(page.titles, page), _titles(page.opening, page)
    if not page.height and page.columns == 1:
        parts = chain([header, opening], _groups(blocks, page), [_foot(page, 0)])
        yield from ("\n".join([*part, ""]) for part in parts)
        return
    height = (page.height or _USUAL_HEIGHT) - len(header) - len(_foot(page, page.first_page))
    if height - len(opening) < _MIN_BODY_LINES:
        raise InputError(_("a page of {height} lines has no room for text under its titles", height=page.height))
    columns = _columns(_groups(blocks, page), chain([height - len(opening)] * page.columns, repeat(height)))
    for at in count():
        side_by_side = list(islice(columns, page.columns))
        if not side_by_side:
            return
        above = [] if at else opening
        rows = zip_longest(*side_by_side, [""] * (height - len(above)), fillvalue="")
        body = [(" " * GUTTER).join(padded(cell, page.column_width) for cell in row).rstrip() for row in rows]
        foot = _foot(page, page.first_page and page.first_page + at)
        yield ("\f" if at else "") + "\n".join([*header, *above, *body, *foot]) + "\n"
