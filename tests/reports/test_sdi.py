import pytest

import isis
from isis.reports.sdi import Profiles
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


def test_without_an_index_free_text_runs_and_other_profiles_keep_their_mark(tmp_path):
    master = make_database(tmp_path / "a", [[(24, "Water")]], pft="v24/")
    run("sdi", "add", master, "Term", "water", "--since", 0)
    run("sdi", "add", master, "Text", "? v24 : 'water'", "--since", 0)
    master.with_suffix(".ifp").unlink()
    (text,), result = bulletins(master)
    assert "Text: 1 new record" in text
    assert "'Term' did not run" in result.stderr
    assert [line.split("\t")[2] for line in run("sdi", "list", tmp_path).stdout.splitlines()] == ["0", "1"]


def test_a_profile_cannot_name_a_set_or_start_beyond_the_end(books):
    with isis.open(books) as db:
        db.search("water")
        with pytest.raises(isis.SearchError):
            Profiles(db).add("Set", "#1 * rice")
        with pytest.raises(isis.InputError, match="the last is 3"):
            Profiles(db).add("Late", "rice", since=9)


def test_a_hit_is_reported_even_if_the_format_is_silent(books):
    run("sdi", "add", books, "Silent", "rice", "--since", 0, "--format", "v99")
    assert "Silent: 1 new record\nMFN 3" in bulletins(books, "Silent")[0][0]


def test_a_mark_beyond_the_end_is_reported(books):
    with isis.open(books.with_name("BOOKS-SDI"), write=True) as db:
        db.replace(2, [(1, "Rice"), (3, "rice"), (5, "900")])
    assert "renumbered" in bulletins(books)[1].stderr
