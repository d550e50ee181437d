import pytest

import isis
from isis.definitions.database_files import find_database
from isis.maintenance.checking import check
from isis.maintenance.compacting import compact
from isis.maintenance.repairing import repair
from isis.storage import LAYOUTS
from tests.building import contents, make_database
from tests.storage import support
from tests.storage.support import address_of, overwrite


@pytest.fixture
def edited(books):
    """Record 5 has a stale version, 6 is deleted, and a change to 7 was undone."""
    with isis.open(books, write=True) as db:
        db.replace(5, [(24, "The current title")])
        db.delete(6)
        db.invert()
        db.replace(7, [(24, "A mistake")])
        db.undo(7)
        return books, {mfn: address_of(db.store, mfn) for mfn in range(1, 21)}, contents(books)


def mend(master, **options):
    before = support.contents(master.parent)
    result = repair(find_database(master), master.parents[1] / "new" / "BOOKS", **options)
    assert support.contents(master.parent) == before
    with isis.open(result.master) as db:
        assert check(db, deep=True).sound
    return result


def without(records, *mfns):
    return {mfn: fields for mfn, fields in records.items() if mfn not in mfns}


@pytest.mark.parametrize("harm", ["missing", "wiped", "short", "stray pointer", "swapped pointers"])
def test_a_lost_cross_reference_file(edited, harm):
    master, _, records = edited
    path = master.with_suffix(".XRF")
    data = path.read_bytes()
    path.write_bytes(
        {
            "short": data[:10],
            "stray pointer": data[:20] + b"\x12\x34\x56\x07" + data[24:],
            "swapped pointers": data[:4] + data[8:12] + data[4:8] + data[12:],
        }.get(harm, bytes(512))
    )
    if harm == "missing":
        path.unlink()
    result = mend(master)
    assert (contents(result.master), result.lost) == (records, [])
    with isis.open(result.master) as db:
        assert db.read(6).deleted and db.search("current") == [5] and db.fdt.name(24) == "Título"


@pytest.mark.parametrize("garbage", [b"\xff" * 18, bytes(18), b"\x09\0\0\0"])
def test_a_stale_version_does_not_stand_in_for_a_lost_one(edited, garbage):
    master, addresses, records = edited
    overwrite(master, addresses[5], garbage)
    result = mend(master)
    assert (contents(result.master), result.lost) == (without(records, 5), [5])
    report = result.report.read_text(encoding="utf-8")
    assert all(part in report for part in ("Lost: MFN 5.", "The current title", "24 Café number5"))


def test_doubtful_versions_on_request(edited):
    master, addresses, _ = edited
    overwrite(master, addresses[5], bytes(18))
    assert contents(mend(master, doubtful=True).master)[5][0] == (24, "Café number5")


def test_a_master_cut_short(edited):
    master, addresses, records = edited
    master.write_bytes(master.read_bytes()[: addresses[19] + 30])
    result = mend(master)
    assert (contents(result.master), result.lost) == (without(records, 5, 6, 7, 19, 20), [5, 7, 19, 20])


def test_an_unfinished_import_is_left_out(edited):
    master, _, records = edited
    before = master.read_bytes()
    with isis.open(master, write=True) as db:
        db.store.add_many([[(1, b"Never committed")]] * 100)
    overwrite(master, 0, before)
    master.with_suffix(".XRF").unlink()
    result = mend(master)
    assert contents(result.master) == records and "were left out" in "\n".join(result.summary)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_overwritten_control_record(tmp_path, layout):
    master = make_database(tmp_path / "old" / "a", [[(1, "x" * size)] for size in range(40)], layout=layout)
    records = contents(master)
    overwrite(master, 0, b"\xff" * 64)
    result = mend(master)
    with isis.open(result.master) as db:
        assert (db.store.layout, contents(db.path)) == (LAYOUTS[layout], records)


@pytest.mark.parametrize("control", [b"\0\0\0\0\1\0\0\0\1\0\0\0\x41\0", b"\0\0\0\0\4\0\0\0"])
def test_a_control_record_that_was_set_back(edited, control):
    master, _, records = edited
    overwrite(master, 0, control)
    with isis.open(master, write=True) as db:
        assert not check(db).sound
        for attempt in (lambda: compact(db), lambda: db.add([(1, "x")])):
            with pytest.raises(isis.DamageError):
                attempt()
    assert contents(mend(master).master) == records


def test_what_the_old_program_leaves_when_it_clears_a_database(tmp_path):
    """It resets the control record and the first block of pointers, and no more."""
    master = make_database(tmp_path / "old" / "a", [[(1, "Old")]] * 150)
    overwrite(master, 0, b"\0\0\0\0\1\0\0\0\1\0\0\0\x41\0")
    overwrite(master.with_suffix(".xrf"), 0, b"\xff" * 4 + bytes(508))
    assert repair(find_database(master), tmp_path / "plain").records == 0
    assert mend(master, doubtful=True).records == 150
    with isis.open(master, write=True) as db:
        db.store.add_many([[(1, b"New")]] * 127)
        assert (db.add([(1, "New")]), check(db).sound) == (128, True)


def test_a_file_without_records(tmp_path):
    (tmp_path / "a.mst").write_text("Dear colleague," * 999, encoding="ascii")
    with pytest.raises(isis.DamageError, match="no record was found"):
        repair(find_database(tmp_path / "a"), tmp_path / "b")
    assert [path.name for path in tmp_path.iterdir()] == ["a.mst"]
