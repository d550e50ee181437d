"""The hit file as a database: one record for each place in the sorted order."""

from collections.abc import Iterable
from pathlib import Path

from isis.database.creation import new_database
from isis.definitions.fdt import FieldDefinition, FieldTable, FieldType
from isis.definitions.fst import FstLine
from isis.progress import Progress, silent
from isis.reports.sorting import Entry, Sorting

MFN_TAG, DATABASE_TAG = 10, 11


def save_hits(sorting: Sorting, entries: Iterable[Entry], target: str | Path, progress: Progress = silent) -> int:
    """Fields 1 to 4 are the headings, 10 the MFN and 11 the database that it is in. Returns the number of hits."""
    source, levels = sorting.db, range(1, len(sorting.keys) + 1)
    fields = [FieldDefinition(level, f"Sort key {level}") for level in levels]
    fields += [FieldDefinition(MFN_TAG, "MFN", 10, FieldType.NUMERIC), FieldDefinition(DATABASE_TAG, "Database")]
    fst = [FstLine(level, 0, f"v{level}") for level in levels] + [FstLine(MFN_TAG, 0, f'"MFN="v{MFN_TAG}')]
    with new_database(target, source.store.layout, source.encoding, FieldTable(fields), fst) as db:
        records = (
            [
                *(each for each in enumerate(entry.headings, 1) if each[1]),
                (MFN_TAG, str(entry.mfn)),
                (DATABASE_TAG, source.name),
            ]
            for entry in entries
        )
        added = db.store.add_many(map(db.encode, records))
        db.invert(full=True, progress=progress)
    return len(added)
