import pytest

import isis
from isis.maintenance.checking import check
from isis.maintenance.converting import convert
from isis.storage import LAYOUTS
from tests.building import contents, make_database, run
from tests.storage import support


@pytest.mark.parametrize("layout", LAYOUTS)
def test_mfns_deletions_and_the_index_come_along(books, tmp_path, layout):
    with isis.open(books, write=True) as db:
        db.delete(2)
        db.put(30, [(24, "Far")])
        db.store.reserve()
        if layout != "linux":
            db.invert()
        result = convert(db, tmp_path / "new" / "copy", layout=layout)
    with isis.open(result.master) as db:
        assert (db.store.layout.name, db.next_mfn, db.dialect, result.records) == (layout, 32, "isis", 20)
        assert contents(db.path) == contents(books) and db.read(2).deleted
        assert db.search("far + number2") == [30] and check(db, deep=True).lines()[0].startswith(
            "The database is sound"
        )


def test_definitions_are_recoded_and_renamed(books, tmp_path):
    (books.parent / "SHORT.PFT").write_bytes("'Año'".encode("cp850"))
    (books.parent / "ABOOKS.FMT").write_bytes(b"\x82")
    make_database(books.parent / "OTHER", pft="v1")
    before = support.contents(books.parent)
    with isis.open(books) as db:
        master = convert(db, tmp_path / "new" / "library", encoding="utf-8").master
    with isis.open(master) as db:
        assert (db.encoding, db.fdt.name(24), db.store.read(1).fields[0][1]) == (
            "utf-8",
            "Título",
            "Café number1".encode(),
        )
        assert db.format(db.definition("pft")[0], 1).startswith("Título: Café") and len(db.search("café")) == 20
    made = support.contents(master.parent)
    assert (made["SHORT.PFT"], made["Alibra.fmt"]) == ("'Año'".encode(), "é".encode())
    assert "OTHER.PFT" not in made and support.contents(books.parent) == before


def test_characters_that_do_not_fit(tmp_path):
    source = make_database(tmp_path / "a", [[(1, "ok")], [(1, "Łódź Ł"), (2, "bad \udcff")]])
    with isis.open(source) as db:
        with pytest.raises(isis.EncodingError, match=r"L WITH STROKE\): 2 times, first in MFN 2, field 1\n.*'ź'"):
            convert(db, tmp_path / "new" / "b", encoding="cp850")
        assert not list((tmp_path / "new").iterdir())
        result = convert(db, tmp_path / "new", encoding="cp850", spell_out=True)
    assert contents(result.master)[2][0] == (1, "&#321;ód&#378; &#321;")
    assert "copied unchanged: 1 byte, first in MFN 2, field 2" in "\n".join(result.notes)


@pytest.mark.parametrize(("field", "said"), [((1, "x" * 40000), "windows-ffi layout"), ((40000, "x"), "tag 40000")])
def test_what_the_new_layout_cannot_hold(tmp_path, field, said):
    source = make_database(tmp_path / "a", [[(1, "ok")], [field]], layout="linux-ffi")
    before = sorted(tmp_path.iterdir())
    with isis.open(source) as db, pytest.raises(isis.LimitError, match=f"not made: MFN 2.*{said}"):
        convert(db, tmp_path / "b", layout="dos")
    assert sorted(tmp_path.iterdir()) == before


def test_no_database_is_overwritten(books):
    with isis.open(books) as db, pytest.raises(isis.WriteError, match="exists"):
        convert(db, books.with_name("books"), layout="linux")


@pytest.mark.parametrize(("layout", "files"), [("linux", {"CDS.mst", "CDS.xrf"}), ("dos", {"CDS.MST", "CDS.XRF"})])
def test_extensions_are_those_that_the_old_programs_look_for(tmp_path, layout, files):
    (tmp_path / "converted").mkdir()
    with isis.create(tmp_path / "CDS") as db:
        db.add([(24, "Title")])
    run("export", tmp_path / "CDS", tmp_path / "all.iso")
    run("convert", tmp_path / "CDS", tmp_path / "converted", "--layout", layout)
    run("import", tmp_path / "all.iso", tmp_path / "imported" / "CDS", "--layout", layout)
    run("create", tmp_path / "created" / "CDS", "--layout", layout)
    for folder in "converted", "imported", "created":
        assert files <= {path.name for path in (tmp_path / folder).iterdir()}
