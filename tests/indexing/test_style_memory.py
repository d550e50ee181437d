import pytest

import isis
from isis.database import index_style
from tests.indexing.support import make


@pytest.fixture
def examinations(monkeypatch):
    found, examine = [], index_style.examine
    monkeypatch.setattr(index_style, "examine", lambda index: found.append(index) or examine(index))
    return found


def search(folder, term="ñandú"):
    with isis.open(folder / "BOOKS") as db:
        return db.search(term)


def test_an_index_is_examined_once(tmp_path, examinations, monkeypatch):
    make(tmp_path / "a", "1 0 v1", ["Ñandú"]).close()
    examinations.clear()
    assert (search(tmp_path / "a"), len(examinations)) == ([1], 0)
    monkeypatch.setenv("ISIS_HOME", str(tmp_path / "colleague"))
    assert (search(tmp_path / "a"), search(tmp_path / "a"), len(examinations)) == ([1], [1], 1)


@pytest.mark.parametrize(
    ("tables", "texts", "term", "found", "examined"),
    [
        ("unicode", ["México", "Mexico"], "méxico", [1, 2], 0),
        ("unicode", ["Mexico", "México"], "méx$", [1, 2], 0),
        ("dos", ["São", "Sao"], "são", [1], 0),
        ("dos", ["Sao ou São", "Mãe"], "são", [1], 1),
        ("dos", ["Sao", "Mãe"], "são", [], 1),
        ("unicode", ["Sao", "Mãe"], "são", [1], 1),
    ],
)
def test_a_record_that_shows_the_terms_key_spares_the_examination(
    tmp_path, examinations, monkeypatch, tables, texts, term, found, examined
):
    with make(tmp_path / "a", "1 4 v1" if tables == "unicode" else "1 0 v1/v1.3/v1*7", texts, encoding="cp1252") as db:
        db.index.invert(tables=tables)
    examinations.clear()
    assert search(tmp_path / "a", term) == found
    monkeypatch.setenv("ISIS_HOME", str(tmp_path / "colleague"))
    assert (search(tmp_path / "a", term), len(examinations)) == (found, examined)


def test_an_index_that_someone_else_rebuilt_is_examined_again(tmp_path, personal_folder, monkeypatch):
    with make(tmp_path / "a", "1 0 v1", ["Ãe"]) as db:
        monkeypatch.setenv("ISIS_HOME", str(tmp_path / "colleague"))
        db.index.invert(tables="dos")
        assert list(db.terms()) == [("ÃE", 1)]
    monkeypatch.setenv("ISIS_HOME", str(personal_folder))
    assert search(tmp_path / "a", "Ãe") == [1]


@pytest.mark.parametrize("content", ["", "[1, 2]", "{}", None])
def test_a_spoilt_note_or_folder_does_no_harm(tmp_path, personal_folder, monkeypatch, content):
    make(tmp_path / "a", "1 0 v1", ["Ñandú"]).close()
    [note] = personal_folder.glob("index-styles/*")
    if content is None:
        monkeypatch.setenv("ISIS_HOME", str(note))
    else:
        note.write_text(content)
    assert search(tmp_path / "a") == [1]


def test_other_tables_reach_the_literals_of_a_compiled_fst(tmp_path):
    with make(tmp_path / "a", "1 0 mpu,'Ã=',v1", ["e"]) as db:
        db.index.invert(tables="dos")
        assert list(db.terms()) == [("Ã=E", 1)]
