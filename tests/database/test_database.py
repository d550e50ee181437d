import pytest

import isis
from isis.database.creation import new_database
from isis.database.selection import Selection, parse_range
from tests.building import contents, make_database


@pytest.fixture
def books(tmp_path):
    records = [[(24, f"Été {word}"), (70, "Müller")] for word in ("water", "plant", "water plant")]
    return make_database(tmp_path / "BOOKS", records, fst="24 4 v24", encoding="cp850")


def test_the_public_interface(books):
    with isis.open(str(books).lower()[:-4], write=True) as db:
        assert db.format("mhu,v70", 1) == "MULLER"
        assert (db.search("water"), db.search("#1 * plant")) == ([1, 3], [3])
        mfn = db.add([(24, "Soil")])
        db.replace(1, [(24, "Soil")])
        db.delete(2)
        db.invert()
        assert list(db.terms()) == [("ETE", 1), ("PLANT", 1), ("SOIL", 2), ("WATER", 1)]
        assert db.postings("SOIL") == [(1, 24, 1, 1), (mfn, 24, 1, 1)]
        assert [record.mfn for record in db.records()] == [1, 3, 4]
        with pytest.raises(isis.NotFoundError, match="record 2 is deleted"):
            db.replace(2, [])


def test_reading_writes_nothing(books):
    before = {path: path.read_bytes() for path in books.parent.iterdir()}
    with isis.open(books) as db:
        db.search("water")
        with pytest.raises(isis.WriteError):
            db.add([(24, "é")])
    assert {path: path.read_bytes() for path in books.parent.iterdir()} == before


def test_a_character_that_does_not_fit_is_refused_by_name(books):
    before = contents(books)
    with isis.open(books, write=True) as db, pytest.raises(isis.EncodingError, match=r"record 1, field 24.*U\+0142"):
        db.replace(1, [(70, "New"), (24, "Wrocław")])
    assert contents(books) == before


@pytest.mark.parametrize(("encoding", "odd"), [("utf-8", b"\xff\xc3"), ("cp1252", b"\x81"), ("cp932", b"\x87\x90")])
def test_odd_bytes_survive_an_edit_of_another_field(tmp_path, encoding, odd):
    with isis.create(tmp_path / "a", encoding=encoding) as db:
        db.store.add([(1, odd), (2, b"old")])
        db.replace(1, [db[1].fields[0], (2, "new")])
        assert db.store.read(1).fields == [(1, odd), (2, b"new")]


def test_the_first_accent_puts_the_encoding_on_record(tmp_path):
    with isis.create(tmp_path / "a") as db:
        db.add([(1, "à")])
    assert contents(tmp_path / "a") == {1: [(1, "à")]}


def test_a_new_accent_cannot_tip_a_thin_guess(tmp_path):
    with isis.create(tmp_path / "a") as db:
        db.store.add([(1, "español".encode("cp850"))])
    with isis.open(tmp_path / "a", write=True) as db:
        db.add([(1, "año")])
        assert not db.settings.encoding
        db.add([(1, "Ørsted")])
    assert contents(tmp_path / "a")[3] == [(1, "Ørsted")]


def test_rare_accents_among_empty_mfns_are_seen(tmp_path):
    with isis.create(tmp_path / "a") as db:
        db.store.put(4863, [(1, "Hidráulica e irrigação".encode("cp1252"))])
        db.store.put(9000, [(1, b"plain")])
    with isis.open(tmp_path / "a") as db:
        assert db.encoding == "cp1252"


@pytest.mark.parametrize("name", ["klingon", "utf-16", "hex"])
def test_an_impossible_encoding_is_named(books, name):
    with pytest.raises(isis.InputError, match=name):
        isis.open(books, encoding=name)


def test_selections(books):
    with isis.open(books) as db:
        assert list(db.select("2-", "water").mfns) == [3]
        assert list(db.select("-99").runs()) == [(1, 3)]
        assert not db.searcher.sets
    assert list(Selection([1, 2, 5]).runs()) == [(1, 2), (5, 5)]
    for text in "9-3", "0", "a":
        with pytest.raises(isis.InputError, match="not an MFN range"):
            parse_range(text)


def test_a_new_database_that_fails_leaves_nothing(tmp_path):
    with pytest.raises(isis.EncodingError), new_database(tmp_path / "a", encoding="cp850") as db:
        db.add([(1, "日本")])
    assert not list(tmp_path.iterdir())


def test_a_detected_encoding_is_not_forced_on_siblings_but_is_lent_to_plain_ones(tmp_path):
    for name, text, encoding in ("A", "Müller été", "cp1252"), ("B", "Ångström été", "utf-8"), ("C", "plain", "ascii"):
        make_database(tmp_path / name, [[(1, text)]], encoding=encoding).with_suffix(".TOML").unlink()
    with isis.open(tmp_path / "A") as first, first.opener()() as again:
        for db in first, again:
            assert [db.sibling(name).encoding for name in "ABC"] == ["cp1252", "utf-8", "cp1252"]


def test_mistakes_in_the_settings_name_the_file(books):
    books.with_suffix(".TOML").write_text('encodng = "cp1252"\nother_program = 1', "ascii")
    with isis.open(books) as db:
        assert db.settings.notices == [f"{db.settings.path}: 'encodng' has no effect; did you mean 'encoding'?"]
    books.with_suffix(".TOML").write_text('layout = "x"', "ascii")
    with pytest.raises(isis.InputError, match=r"BOOKS\.TOML: there is no layout"):
        isis.open(books)


def test_the_plain_format_shows_the_whole_mfn(books):
    with isis.open(books, write=True) as db:
        db.put(123, [(24, "Late")])
        assert db.formats.display(db.formats.choose(), db[123]).startswith("MFN 123\n")


@pytest.mark.parametrize("field", [(24, b"x"), (24, None), ("24", "x"), 24])
def test_a_field_of_the_wrong_type_is_named(books, field):
    with isis.open(books, write=True) as db, pytest.raises(TypeError, match="a pair of a tag and a text"):
        db.add([field])
