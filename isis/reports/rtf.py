"""Lay blocks out as RTF on A4, for a word processor: titles in the page header, and numbers in the footer."""

import re
import struct
from collections.abc import Iterable, Iterator

from isis.reports.blocks import Block, PageLayout
from isis.text import printable

_SPECIAL = re.compile(r"[\\{}\n\t]|[^\x00-\x7f]")
_CONTROL_WORDS = {"\\": r"\\", "{": r"\{", "}": r"\}", "\n": "\\line ", "\t": "\\tab "}
_TWIPS_A_CHARACTER = 110
_TEXT_TWIPS = 9638
_STYLES = {"heading": r"\keepn\sb180\sa60\b", "reference": r"\sb180\i", "record": r"\keep\sa80"}


def _escape(found: re.Match[str]) -> str:
    if found[0] in _CONTROL_WORDS:
        return _CONTROL_WORDS[found[0]]
    return "".join(rf"\u{unit}?" for (unit,) in struct.iter_unpack("<h", found[0].encode("utf-16-le")))


def _text(text: str) -> str:
    return _SPECIAL.sub(_escape, printable(text))


def render(blocks: Iterable[Block], page: PageLayout) -> Iterator[str]:
    yield r"{\rtf1\ansi\deff0\uc1{\fonttbl{\f0\froman Times New Roman;}{\f1\fmodern Courier New;}}" + "\n"
    yield r"\paperw11906\paperh16838\margl1134\margr1134\margt1417\margb1134"
    yield rf"\sectd\cols{page.columns}\colsx400\pgnrestart\pgnstarts{page.first_page}" + "\n"
    if page.titles:
        yield r"{\header\pard\qc\sa200\b " + _text("\n".join(page.titles)) + "\\par}\n"
    yield r"{\footer\pard\qc{\field{\*\fldinst PAGE}{\fldrslt 1}}\par}" + "\n"
    # A Courier letter is 6 twips wide for each half point of its size; the page's width has to fit the paper.
    fixed = rf"\keep\f1\fs{max(8, min(20, _TEXT_TWIPS // (6 * page.width)))}"
    for block in blocks:
        style = fixed if block.kind == "fixed" else _STYLES[block.kind] + r"\fs22"
        text = block.text if block.kind == "fixed" else block.text.rstrip()
        yield rf"\pard\plain\li{block.level * page.indent * _TWIPS_A_CHARACTER}{style} {_text(text)}\par" + "\n"
    yield "}\n"
