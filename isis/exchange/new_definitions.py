"""An FDT, an FST and a display format for a database that an import has just made, from what its records hold."""

import re
from collections.abc import Mapping
from itertools import islice
from pathlib import Path

from isis.database import Database
from isis.definitions.fdt import NAME_COLUMNS, SUBFIELD_COLUMNS, FieldDefinition, FieldTable, plain_format, render_fdt
from isis.definitions.fst import FstLine, render_fst
from isis.exchange.survey import Survey
from isis.files import companion, write_text
from isis.language import _
from isis.marc import record as marc
from isis.marc.standards import field_names
from isis.record import FieldMap

_SAMPLED_RECORDS = 2000
_DOS_NAME_LENGTH = 6
_USUAL_LENGTH = 1000
_HEADING_LENGTH = 40
_TERMS = re.compile(r"<[^<>]+>\s*(?:<|\Z)")


def write_definitions(db: Database, survey: Survey, given: Mapping[int, str], beside: Path | None = None) -> list[str]:
    """Write the definitions that the database does not have, in their places or `beside` a master file.

    Returns what the user should know.
    """
    sample: FieldMap = {tag: [] for tag in sorted({*survey.occurrences, *given})}
    verdicts = []
    for record in islice(db.records(), _SAMPLED_RECORDS):
        verdicts.append(marc.looks_like_marc(record.fields))
        for tag, text in record.fields:
            sample[tag].append(text)
    if not sample:
        return []
    is_marc = 2 * sum(verdicts) > len(verdicts)
    names = {**(field_names(sample) if is_marc else {}), **given}
    fields = [_definition(db, tag, names.get(tag, ""), texts, survey) for tag, texts in sample.items()]
    own = [db.name.upper()] if len(db.name) <= _DOS_NAME_LENGTH else []
    fdt = FieldTable(fields, own, own, own)
    rules = [rule for tag, texts in sample.items() for rule in _rules(tag, texts, is_marc)]
    display = _marc_format(fdt) if is_marc else plain_format(db.fdt or fdt)
    notes = []
    if not db.files.find("fdt"):
        cut = [each for each in fields if each.name != given.get(each.tag, each.name)]
        notes = [
            _("To fit the FDT, the name of field {tag} became '{name}'", tag=each.tag, name=each.name) for each in cut
        ]
    for extension, text in ("fdt", render_fdt(fdt)), ("fst", render_fst(rules)), ("pft", display):
        if not db.files.find(extension):
            write_text(companion(beside, extension) if beside else db.files.path(extension), text, db.encoding)
    db.reload()
    return notes


def _definition(db: Database, tag: int, name: str, texts: list[str], survey: Survey) -> FieldDefinition:
    storable = name.encode(db.encoding, "replace").decode(db.encoding)
    codes = sorted({code.lower() for code in set(re.findall(r"\^([0-9A-Za-z])", " ".join(set(texts))))})
    return FieldDefinition(
        tag,
        storable[:NAME_COLUMNS].strip() or f"Field {tag}",
        max(_USUAL_LENGTH, *map(len, texts), 0),
        repeatable=survey.occurrences[tag] > 1,
        subfields="".join(sorted(codes, key=str.isdecimal))[:SUBFIELD_COLUMNS],
    )


def _rules(tag: int, texts: list[str], is_marc: bool) -> list[FstLine]:
    """Words for every field; also whole headings for short ones, which is how names and numbers are found."""
    if is_marc and (tag >= marc.LEADER or 1 < tag < 10):
        return []
    if 2 * sum(bool(_TERMS.search(text)) for text in texts if "<" in text) > len(texts):
        return [FstLine(tag, 2, f"(v{tag}|%|)"), FstLine(tag, 4, f"mhl,(v{tag}|%|)")]
    has_subfields = any("^" in text for text in texts)
    words = FstLine(tag, 4, f"mhl,(v{tag}|%|)")
    if sum(map(len, texts)) > _HEADING_LENGTH * len(texts):
        return [words]
    if is_marc and has_subfields:
        return [FstLine(tag, 0, f"mhl,(v{tag}^a|%|)"), words]
    return [FstLine(tag, 1, f"(v{tag}|%|)") if has_subfields else FstLine(tag, 0, f"mhl,(v{tag}|%|)"), words]


def _marc_format(fdt: FieldTable) -> str:
    lines = [f"(|{each.tag:03} |v{each.tag}(0,4)/)" for each in fdt if each.tag < marc.LEADER]
    return "\n".join(["'MFN ',mfn(1)/", *lines]) + "#\n"
