import pytest

import isis
from tests.building import make_database, run


@pytest.fixture
def books(tmp_path):
    master = make_database(tmp_path / "BOOKS", [[(24, "Old water")]], fst="24 4 v24", pft="v24/")
    run("sdi", "add", master, "Water", "water + nosuchterm", "--reader", "../Soils")
    run("sdi", "add", master, "Rice", "rice", "--reader", "../Soils")
    run("sdi", "add", master, "Nothing", "unheard")
    add(master, "New water <b>", "Rice")
    return master


def add(master, *titles):
    with isis.open(master, write=True) as db:
        for title in titles:
            db.add([(24, title)])


def bulletins(master, *options):
    folder = master.parent / "out"
    result = run("sdi", "run", master, "-o", folder, *options)
    paths = [folder / line.replace("\\", "/").rpartition("/")[2] for line in result.stdout.splitlines()]
    return [path.read_text("utf-8") for path in paths], result


def test_each_reader_gets_the_new_records_once(books):
    (text,), result = bulletins(books)
    assert "Water: 1 new record\nNew water <b>\n\nRice: 1 new record\nRice\n" in text
    assert (result.exit_code, result.stderr) == (0, "3 profiles, 2 hits, 1 bulletin\n")
    assert bulletins(books)[0] == []
    add(books, "More water")
    (text,), _ = bulletins(books)
    assert "More water" in text
    assert "New water" not in text
    assert len(list((books.parent / "out").iterdir())) == 2


def test_a_trial_keeps_the_mark(books):
    assert "New water &lt;b&gt;" in bulletins(books, "--trial", "--to", "html")[0][0]
    assert len(bulletins(books)[0]) == 1


def test_a_broken_profile_stops_no_other_and_misses_nothing(books):
    with isis.open(books.with_name("BOOKS-SDI"), write=True) as db:
        db.add([(1, "Typed by hand"), (3, "(water"), (5, "1")])
    texts, result = bulletins(books)
    assert (len(texts), result.exit_code) == (1, 1)
    assert "Profile 'Typed by hand' did not run" in result.stderr
    assert [line.split("\t")[2] for line in run("sdi", "list", books).stdout.splitlines()] == ["3", "3", "3", "1"]


def test_profiles_are_checked_and_removed(books):
    assert run("sdi", "add", books, "Bad", "(water").exit_code == 1
    assert "already" in run("sdi", "add", books, "rice", "x").stderr
    run("sdi", "remove", books, "rice")
    assert "Rice" not in run("sdi", "list", books).stdout
