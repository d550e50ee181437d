import pytest

import isis
from isis.definitions.tables import dos_tables, read_tables, unicode_tables
from isis.errors import InputError
from isis.maintenance.converting import convert
from tests.indexing.support import listing, make

RECORDS = ["Café de São Paulo", "Vitamin B12"]


def numbers(codes):
    return " ".join(f"{code:03}" for code in codes)


def reopened(db):
    db.close()
    return isis.open(db.path, write=True)


def test_dos_tables_act_on_bytes():
    assert dos_tables("cp437").upper("çéñæß") == "CENEß"
    assert dos_tables("cp1252").upper("café") == "CAFé"
    assert dos_tables("cp1252").words("café noir") == ["caf", "noir"]


@pytest.mark.parametrize(
    ("encoding", "text", "capitals"),
    [("cp1251", "йод", "ЙОД"), ("cp1253", "Ελλάς", "ΕΛΛΑΣ"), ("cp852", "łódź", "LODZ")],
)
def test_single_byte_scripts_fold_with_no_table(encoding, text, capitals):
    tables = unicode_tables(encoding)
    assert tables.upper_lines([text]) == [capitals.encode(encoding)]
    assert tables.words(f"{text}, {text}") == [text, text]


def test_own_table_files_are_used(tmp_path):
    capitals = numbers(bytes(range(256)).upper().replace(b"V", b"W"))
    files = {"isisuc.tab": capitals, "ISISAC.TAB": numbers([*range(48, 58), *range(65, 91), *range(97, 123)])}
    with make(tmp_path, "1 4 v1", ["vitamin b12"], files=files) as db:
        assert list(listing(db)) == ["B12", "WITAMIN"]
    with isis.open(db.path) as db:
        assert db.search("vitamin * b12") == [1]


def test_abcd_tables_for_utf8(tmp_path):
    files = {
        "BOOKS.uctab": "# A comment\n097=065\t# a\n195-169=069 # é\n",
        "BOOKS.actab": "097 # a\n195 169\te acute\n",
    }
    with make(tmp_path, "1 4 v1", ["aéb a"], encoding="utf-8", files=files) as db:
        assert list(listing(db)) == ["A", "AE"]


@pytest.mark.parametrize(("text", "message"), [("1 2 3", "256 numbers"), ("1\n2 x", "line 2"), ("300", "0 to 255")])
def test_a_bad_table_is_named(tmp_path, text, message):
    (tmp_path / "ISISUC.TAB").write_text(text, "ascii")
    with pytest.raises(InputError, match=message):
        read_tables(tmp_path / "ISISUC.TAB", None, dos_tables("cp437"))


def test_an_empty_alphabet_is_refused(tmp_path):
    with pytest.raises(InputError, match="no letters"):
        make(tmp_path, "1 4 v1", RECORDS, files={"ISISAC.TAB": ""}, invert=False).invert()


def test_the_existing_index_decides_for_search_update_and_rebuild(tmp_path):
    db = make(tmp_path, "1 0 v1", RECORDS, encoding="cp1252")
    db.index.invert(tables="dos")
    with reopened(db) as db:
        before = listing(db)
        assert "CAFé DE SãO PAULO" in before
        assert db.search("café de são paulo") == [1]
        db.invert(full=True)
        assert listing(db) == before
        db.replace(1, [(1, "Thé")])
        db.invert()
        assert list(listing(db)) == ["THé", "VITAMIN B12"]


def test_the_index_decides_even_when_the_fst_is_lost(tmp_path):
    db = make(tmp_path, "1 0 v1", RECORDS, encoding="cp1252")
    db.index.invert(tables="dos")
    (tmp_path / "BOOKS.FST").unlink()
    with reopened(db) as db:
        assert db.search("café$") == [1]


def test_digits_as_letters_are_learnt_from_the_index(tmp_path):
    alphabet = numbers([*range(48, 58), *range(65, 91), *range(97, 123)])
    db = make(tmp_path, "1 4 v1", ["Vitamin B12"], files={"ISISAC.TAB": alphabet})
    (tmp_path / "ISISAC.TAB").unlink()
    with reopened(db) as db:
        db.add([(1, "B6")])
        db.invert()
        assert list(listing(db)) == ["B12", "B6", "VITAMIN"]


def test_a_letter_that_keeps_its_accent_is_learnt_from_the_index(tmp_path):
    capitals = numbers(bytes(range(256)).upper().translate(bytes.maketrans(b"\xf1\xe1", b"\xd1A")))
    db = make(tmp_path, "1 4 v1", ["España", "Bogotá"], encoding="cp1252", files={"ISISUC.TAB": capitals})
    (tmp_path / "ISISUC.TAB").unlink()
    with reopened(db) as db:
        assert db.search("españa") == [1]
        db.add([(1, "año")])
        db.invert(full=True)
        assert list(listing(db)) == ["AÑO", "BOGOTA", "ESPAÑA"]


def test_digits_stay_letters_in_a_recoded_copy(tmp_path):
    alphabet = numbers([*range(48, 58), *range(65, 91), *range(97, 123)])
    with make(tmp_path, "1 4 v1", ["Vitamin B12"], files={"ISISAC.TAB": alphabet}) as db:
        copy = convert(db, tmp_path / "new" / "BOOKS", encoding="utf-8").master
    with isis.open(copy) as db:
        assert list(listing(db)) == ["B12", "VITAMIN"]


def test_a_term_is_found_as_the_dictionary_shows_it(tmp_path):
    with make(tmp_path, "1 4 v1", RECORDS) as db:
        db.store.index.update({b"Odd": [2 << 40 | 1 << 24]}, {})
        assert db.search("Odd") == [2]


def test_chance_agreement_with_another_fst_teaches_nothing(tmp_path):
    with make(tmp_path, "1 2 v1", ["<far-off><Nile><a b c><d>"]) as db:
        (tmp_path / "BOOKS.FST").write_text("1 4 v1", "ascii")
        db.invert(full=True)
        assert "FAR" in listing(db)


def test_an_ascii_search_does_not_examine_the_index(tmp_path):
    with reopened(make(tmp_path, "1 4 v1", RECORDS)) as db:
        assert db.search("cafe") == [1]
        assert "finding" not in vars(db.index)


def test_with_no_fst_the_subfields_tell_the_tables(tmp_path):
    with make(tmp_path, "1 1 v1", ["^aOpća psihologija^fZarevski", "^aOsnove"], encoding="cp852") as db:
        db.index.invert(tables="dos")
        db.files.path("fst").unlink()
    with reopened(db) as db:
        assert db.index.style.tables == "dos"


def test_the_settings_can_name_the_tables(tmp_path):
    with make(tmp_path, "1 0 v1", ["é"], encoding="cp1252", files={"BOOKS.TOML": 'tables = "dos"\n'}) as db:
        assert list(listing(db)) == ["é"]
        with pytest.raises(InputError, match=r"no ISISUC\.TAB"):
            db.index.invert(tables="files")
