"""CSV, XLSX, JSON Lines, ID text and SQLite."""

import csv
import datetime
import json
import sqlite3
import zipfile
from contextlib import closing

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import isis
from isis.errors import IsisError
from isis.exchange import export_file, import_file
from tests.exchange.helpers import BOOKS, contents, make, numbered, written

PIECES = [
    *"aé漢 ,;\t\"'=+-@#^%\\\r\n\x1a\x1f\x00\u200b\u2028\udcff",
    "!ID 1",
    "!v024!",
    "_x000D_",
    "_x005F_",
    "%0A",
    "007",
]
texts = st.lists(st.sampled_from(PIECES), max_size=4).map("".join)
records = st.lists(st.lists(st.tuples(st.sampled_from([1, 24, 70, 3005]), texts), max_size=6), min_size=2, max_size=8)


@pytest.mark.parametrize("extension", ["csv", "tsv", "xlsx", "jsonl", "id"])
@settings(max_examples=15)
@given(records=records)
def test_nothing_is_lost(tmp_path_factory, extension, records):
    folder = tmp_path_factory.mktemp("trip")
    with isis.open(make(folder / "db", records, "utf-8"), write=True) as db:
        db.delete(1)
        export_file(db, folder / f"out.{extension}")
    import_file(folder / f"out.{extension}", folder / "again", encoding="utf-8", index=False)
    assert numbered(folder / "again") == numbered(folder / "db")


def test_csv_layout_and_formulas(tmp_path):
    make(tmp_path / "db", [[(70, "=1+1"), (70, "'s-Hertogenbosch"), (24, "-5")], [(24, " @x"), (99, "a;=b")]])
    export_file(tmp_path / "db", tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file)) == [
            ["MFN", "Title (24)", "Authors (70)", "Authors (70) #2", "99", "Field order"],
            ["1", "'-5", "'=1+1", "'s-Hertogenbosch", "", "70 70 24"],
            ["2", "' @x", "", "", "a;=b", ""],
        ]


def test_xlsx_cells_are_text(tmp_path):
    export_file(make(tmp_path / "db", [[(24, "=1+1"), (69, "#N/A"), (70, "007")]]), tmp_path / "out.xlsx")
    row = openpyxl.load_workbook(tmp_path / "out.xlsx").active[2]
    assert [(cell.value, cell.data_type) for cell in row] == [(1, "n"), ("=1+1", "s"), ("#N/A", "s"), ("007", "s")]


CLEAN = 'Title,Authors,Authors\r\n"Été, enfin",Müller,Diaz\r\nSoil à côté,,\r\n'
SAVED = {
    "clean": CLEAN.encode(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-le"),
    "cp1252": CLEAN.encode("cp1252"),
    "mac line ends": CLEAN.replace("\n", "").encode(),
    "semicolons": "Title;Authors;Authors\nÉté, enfin;Müller;Diaz\nSoil à côté".encode(),
    "tabs": "Title\tAuthors\tAuthors\nÉté, enfin\tMüller\tDiaz\nSoil à côté\n\x1a".encode(),
    "sep line": ("sep=,\n" + CLEAN).encode(),
    "title rows": ("My library,,\nList of 2024\n,,\n" + CLEAN + "\n,,\n").encode(),
    "case and blanks": CLEAN.replace("Title,Authors", " TITLE , authors").replace("Diaz", " Diaz ").encode(),
    "tags": CLEAN.replace("Title,Authors,Authors", "24,v070,70 Who").encode(),
}


@pytest.mark.parametrize("name", SAVED)
def test_csv_as_people_save_it(tmp_path, name):
    import_file(written(tmp_path / "in.csv", SAVED[name]), make(tmp_path / "db", []), index=False)
    assert contents(tmp_path / "db") == [[(24, "Été, enfin"), (70, "Müller"), (70, "Diaz")], [(24, "Soil à côté")]]


def test_subfield_columns_separator_and_chosen_columns(tmp_path):
    file = written(tmp_path / "in.csv", "Imprint^a,Writer,26^c,Junk\nParis,A; B,1965,x\n")
    import_file(file, make(tmp_path / "db", []), separator=";", columns={"writer": "70", "Junk": ""}, index=False)
    assert contents(tmp_path / "db") == [[(26, "^aParis^c1965"), (70, "A"), (70, "B")]]


def test_separator_on_export(tmp_path):
    export_file(make(tmp_path / "db"), tmp_path / "out.csv", separator="|", delimiter=";")
    assert ';"Müller, A.|Diaz, B.";' in (tmp_path / "out.csv").read_text("utf-8")
    with pytest.raises(IsisError, match="MFN 1: field 70 holds the separator"):
        export_file(tmp_path / "db", tmp_path / "other.csv", separator=",")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("in.csv", "Titel,Authors\na,b", r"line 1: the heading 'Titel' .*is it Title"),
        ("in.csv", "Title,Authors\na,b\nc,d,e", r"record 2 \(line 3\): column 3 has no heading"),
        ("in.csv", 'Title,Authors\na,"b\nc,d', "line 2: a quotation mark"),
        ("in.csv", "MFN,Title\nx,a", "the MFN is 'x'"),
        ("in.csv", "Title\n漢", "cp850 has no character '漢'"),
        ("in.csv", "\n,,\n", "the table is empty"),
        ("in.jsonl", '{"24": "a"}\n{"24": ', r"record 2 \(line 2\): column"),
        ("in.jsonl", '[{"24": "a"}]', "one long list"),
        ("in.json", '[\n{"24": "a"}\n]', "one long list"),
        ("in.jsonl", '{"24": ' + "[" * 100000, "nested"),
        ("in.jsonl", '{"fields": [[24]]}', "a tag and a text"),
        ("in.id", "!ID 1\n!x24!a", "must look like"),
        ("in.id", "!v24!a", "must start with !ID"),
        ("in.xlsx", "PK\x03\x04 and so on", "not a sound .xlsx"),
        ("in.bin", "what is this", "give --from"),
    ],
)
def test_the_cause_is_named(tmp_path, name, text, cause):
    with pytest.raises(IsisError, match=cause):
        import_file(written(tmp_path / name, text), make(tmp_path / "db"))
    assert contents(tmp_path / "db") == BOOKS


def test_rejected_rows_can_be_imported_after_correction(tmp_path):
    file = written(tmp_path / "in.csv", "Title;Authors\nOne;A\nTwo 漢;B\n")
    rejects = import_file(file, make(tmp_path / "db", []), skip_bad=True, index=False).rejects
    written(rejects, rejects.read_bytes().replace(" 漢".encode(), b""))
    import_file(rejects, tmp_path / "db", index=False)
    assert contents(tmp_path / "db") == [[(24, "One"), (70, "A")], [(24, "Two"), (70, "B")]]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_xlsx_numbers_dates_and_title_row(tmp_path):
    rows = [["Stock"], [], [24, "ISBN", "Bought", "Price"], [1984, 9780306406157, datetime.date(2020, 2, 1), 10.5]]
    import_file(workbook(tmp_path / "in.xlsx", Books=rows), tmp_path / "db", index=False)
    assert contents(tmp_path / "db") == [[(24, "1984"), (10, "9780306406157"), (20, "2020-02-01"), (30, "10.5")]]


def test_xlsx_with_several_sheets_needs_a_choice(tmp_path):
    file = workbook(tmp_path / "in.xlsx", Books=[["Title"], ["a"]], Maps=[["Title"], ["b"]])
    with pytest.raises(IsisError, match="Books, Maps; choose one with --sheet"):
        import_file(file, tmp_path / "db")
    import_file(file, tmp_path / "db", sheet="maps", index=False)
    assert contents(tmp_path / "db") == [[(10, "b")]]


def test_xlsx_formula_without_a_value_is_not_read_as_empty(tmp_path):
    with pytest.raises(IsisError, match="cell A2 has a formula"):
        import_file(workbook(tmp_path / "in.xlsx", Books=[["Title"], ["=1+1"]]), tmp_path / "db")


@pytest.mark.parametrize(("part", "cause"), [(b'<!DOCTYPE a [<!ENTITY b "c">]>', "entities"), (b" " * 2**24, "unpack")])
def test_harmful_workbooks_are_refused(tmp_path, part, cause):
    file = workbook(tmp_path / "in.xlsx", Books=[["Title"], ["a"]])
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/extra.xml", part)
    with pytest.raises(IsisError, match=cause):
        import_file(file, tmp_path / "db")


def test_json_lines_as_written_and_as_scripts_write_them(tmp_path):
    export_file(make(tmp_path / "db"), tmp_path / "out.jsonl", mfns="3")
    assert json.loads((tmp_path / "out.jsonl").read_bytes()) == {"mfn": 3, "fields": [list(each) for each in BOOKS[2]]}
    line = '{"mfn": ["9"], "title": 1.50, "70": ["A", "B"], "v26": {"a": "Paris", "c": 1965}, "Keywords": null}'
    import_file(written(tmp_path / "in.jsonl", line), tmp_path / "db", mode="update", index=False)
    assert numbered(tmp_path / "db")[9] == [(24, "1.50"), (70, "A"), (70, "B"), (26, "^aParis^c1965")]


def test_id_text_has_the_stored_bytes(tmp_path):
    export_file(make(tmp_path / "db"), tmp_path / "out.id", mfns="3")
    assert (tmp_path / "out.id").read_bytes() == b"!ID 0000003\n!v024!L'eau douce\n!v070!Kon\x82, C.\n"


def test_sqlite(tmp_path):
    export_file(make(tmp_path / "db", [*BOOKS, [(24, "x'); DROP TABLE fields; --")]]), tmp_path / "out.sqlite")
    with closing(sqlite3.connect(tmp_path / "out.sqlite")) as connection:
        query = "SELECT mfn, occurrence, value FROM fields JOIN definitions USING (tag) WHERE name = 'Authors'"
        assert sorted(connection.execute(query)) == [(1, 1, "Müller, A."), (1, 2, "Diaz, B."), (3, 1, "Koné, C.")]
        assert list(connection.execute("SELECT value FROM subfields WHERE code = 'b'")) == [("Unesco",)]
        assert list(connection.execute("SELECT count(*) FROM records")) == [(4,)]
