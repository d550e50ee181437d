import isis
from isis.maintenance import checking
from isis.maintenance.checking import check
from isis.maintenance.compacting import compact
from tests.building import contents
from tests.storage.support import overwrite


def test_waiting_changes_are_no_damage_even_when_deep(books):
    with isis.open(books, write=True) as db:
        db.replace(1, [(24, "Other")])
        db.delete(2)
        db.add([(24, "New")])
        report = check(db, deep=True)
    assert (report.sound, report.records) == (True, 20)
    assert "3 records not indexed" in report.notes[0]


def test_only_the_deep_check_sees_an_index_that_disagrees(books):
    with isis.open(books, write=True) as db:
        db.store.index.remove_term(b"NUMBER7")
        db.store.index.update({b"STRAY": [3 << 40 | 1]}, {})
        assert check(db).sound
        *problems, verdict = check(db, deep=True).lines()
    assert "'NUMBER7': 1 posting missing, the first for MFN 7" in problems[0]
    assert "'STRAY': 1 posting too many, the first for MFN 3" in problems[1]
    assert "isis invert --full" in verdict


def test_a_missing_index_is_a_note_and_a_short_one_is_damage(books):
    books.with_suffix(".L01").write_bytes(b"")
    with isis.open(books) as db:
        assert "BOOKS.L01 is cut short" in check(db).problems[0]
    books.with_suffix(".CNT").unlink()
    with isis.open(books) as db:
        assert check(db).sound


def test_a_long_list_of_problems_is_cut_and_counted(books, monkeypatch):
    monkeypatch.setattr(checking, "LISTED", 5)
    overwrite(books, 64, b"\xee" * 3000)
    with isis.open(books) as db:
        assert check(db).lines()[5:] == [
            "... and 15 more",
            "The database is damaged: 20 problems. isis repair copies what can be read into a new database.",
        ]


def test_compacting_keeps_what_the_index_still_needs(books):
    with isis.open(books, write=True) as db:
        db.delete(1)
        for number in range(30):
            db.replace(2, [(24, f"Version{number} " * 9)])
        db.invert()
        db.delete(3)
        db.replace(4, [(24, "Waiting")])
        before = contents(books)
        result = compact(db)
        assert (result.kept, result.removed, result.size_after) == (19, 1, books.stat().st_size)
        assert result.size_after < result.size_before / 2
        assert (contents(books), db.read(1), list(db.store.pending()), db.next_mfn) == (before, None, [3, 4], 21)
        db.invert()
        assert check(db, deep=True).sound and db.search("number3 + number4") == []
