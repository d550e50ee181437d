import subprocess
import sys
from datetime import date

import pytest

from isis.entry.saving import ConflictError
from isis.entry.session import Habits
from isis.errors import NotFoundError
from tests.entry import library
from tests.entry.library import RECORDS, typed


def test_saving_indexes(session):
    edit = session.open(1)
    edit.set(edit.first(24), "Rivers")
    assert session.save(edit).index_problem == ""
    assert (session.db.search("rivers"), session.db.search("villages")) == ([1], [])
    assert list(session.db.store.pending()) == []


@pytest.mark.parametrize(("name", "text"), [("BOOKS.fst", "24 4 if p(v24) then v24"), ("BOOKS.CNT", "")])
def test_a_record_is_saved_even_if_the_index_cannot_follow(books, name, text):
    (books.parent / name).write_text(text)
    session = library.session(books)
    edit = session.new()
    typed(edit, 24, "Rivers")
    saved = session.save(edit)
    assert "BOOKS" in saved.index_problem
    assert session.db[saved.mfn].fields == [(24, "Rivers")]
    assert list(session.db.store.pending()) == [saved.mfn]


def test_the_first_record_of_a_new_database_is_found(tmp_path):
    path = library.make(tmp_path, "new")
    path.with_suffix(".fst").write_text("1 4 v1")
    session = library.session(path)
    edit = session.new()
    typed(edit, 1, "Rivers")
    assert session.save(edit).index_problem == ""
    assert session.db.search("rivers") == [1]


def test_undecodable_bytes_survive_an_edit(tmp_path):
    session = library.session(library.make(tmp_path, "odd", [[(1, "a\udcffb"), (2, "")]], toml='encoding = "utf-8"'))
    edit = session.open(1)
    typed(edit, 1, "é")
    session.save(edit)
    assert session.db.store.read(1).fields == [(1, b"a\xffb\xc3\xa9"), (2, b"")]


def test_delete_and_undelete(session):
    session.open(1)
    session.delete(1)
    assert session.db.search("villages") == []
    assert not session.holds(session.open(1))
    session.undelete(1)
    assert session.db.search("villages") == [1]
    with pytest.raises(NotFoundError, match="no record 9"):
        session.open(9)


def test_a_record_in_use_is_not_held_until_the_other_lets_go(session, books):
    other = library.session(books)
    other.open(1)
    assert not session.holds(session.open(1))
    other.open(2)
    assert session.holds(session.open(1))


def test_a_change_by_another_program_is_not_overwritten_unasked(session):
    edit = session.open(1)
    typed(edit, 24, " (mine)")
    session.db.replace(1, [(24, "Theirs")])
    with pytest.raises(ConflictError):
        session.save(edit)
    assert session.db[1].get(24) == "Theirs"
    session.save(edit, overwrite=True)
    assert session.db[1].get(24) == "Water for villages (mine)"


def test_temporary_defaults_come_before_configured_ones(books):
    books.with_suffix(".toml").write_text('[fields.29]\ndefault = "{YYYY-MM}"\n[fields.70]\ndefault = "Anon."')
    session = library.session(books, habits=Habits({70: ["Ames", "Berg"]}))
    assert session.new().fields() == [(70, "Ames"), (70, "Berg"), (29, f"{date.today():%Y-%m}")]


def test_a_copy_has_every_field(session):
    edit = session.copy(session.db[2])
    assert (edit.mfn, sorted(edit.fields()), edit.changed) == (0, sorted(RECORDS[1]), True)


def test_a_draft_survives_a_crash(session, books):
    crash = f"""
import os, isis
from isis.entry.session import Session
session = Session(isis.open({str(books)!r}, write=True))
edit = session.open(2)
edit.set(edit.first(24), "Goats \\udc80")
session.drafts.keep(edit)
os._exit(9)
"""
    assert subprocess.run([sys.executable, "-c", crash], check=False).returncode == 9
    (draft,) = session.drafts.abandoned()
    edit = session.recover(draft)
    assert edit.fields() == [(24, "Goats \udc80") if tag == 24 else (tag, text) for tag, text in RECORDS[1]]
    assert session.save(edit).mfn == 2
    assert list(draft.path.parent.iterdir()) == []


def test_a_draft_in_another_window_is_left_alone(session, books):
    other = library.session(books)
    edit = other.new()
    typed(edit, 24, "Half")
    other.drafts.keep(edit)
    assert session.drafts.abandoned() == []
    other.close()
    (draft,) = session.drafts.abandoned()
    draft.path.with_name("broken.json").write_text("[1,")
    assert [each.fields for each in session.drafts.abandoned()] == [[(24, "Half")]]


def test_a_draft_notices_what_happened_to_its_record(session):
    edit = session.open(1)
    typed(edit, 24, "!")
    session.drafts.keep(edit)
    session.close()
    session.db.replace(1, [(24, "Theirs")])
    with pytest.raises(ConflictError):
        session.save(session.recover(*session.drafts.abandoned()))
    session.close()
    session.db.delete(1)
    assert session.recover(*session.drafts.abandoned()).mfn == 0
