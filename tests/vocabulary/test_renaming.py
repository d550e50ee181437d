from contextlib import contextmanager

import pytest

import isis
from isis.vocabulary.renaming import plan_rename
from isis.vocabulary.thesaurus import Thesaurus
from tests.building import contents, make_database, run
from tests.vocabulary.plants import catalogue, plants


@pytest.fixture
def masters(tmp_path):
    return plants(tmp_path), catalogue(tmp_path), catalogue(tmp_path, "ZINES")


def state(masters):
    return [contents(master) for master in masters]


def test_rename_previews_then_changes_every_linked_record(masters):
    before = state(masters)
    preview = run("thesaurus", "rename", masters[0], "oranges", "Sweet oranges").stdout
    assert "BOOKS MFN 4\n  - 69 <Oranges>\n  + 69 <Sweet oranges>\n" in preview
    assert state(masters) == before
    run("thesaurus", "rename", masters[0], "oranges", "Sweet oranges", "--apply")
    assert contents(masters[2])[1] == [(24, "Oranges"), (69, "Paper on: <Sweet oranges><Lemons>")]
    assert run("thesaurus", "check", masters[0]).exit_code == 0
    with isis.open(masters[1]) as db:
        assert (db.search("sweet oranges"), db.search("oranges")) == ([1, 4], [])


@pytest.mark.parametrize(
    ("old", "into"), [("Oranges", "Lemons"), ("Citrus Fruits", "Fruits"), ("Fruits", "Vegetables")]
)
def test_a_merge_leaves_a_sound_thesaurus(masters, old, into):
    run("thesaurus", "merge", masters[0], old, into, "--apply")
    assert run("thesaurus", "check", masters[0]).stdout == ""
    assert [(1, old), (3, into)] in contents(masters[0]).values()


def test_a_merge_does_not_repeat_a_heading(masters):
    run("thesaurus", "merge", masters[0], "Oranges", "Lemons", "--apply")
    assert [contents(masters[1])[mfn][1][1] for mfn in (1, 4)] == ["Paper on: <Lemons>", "<Lemons>"]


def test_one_refusal_stops_everything(masters, tmp_path):
    old = make_database(tmp_path / "OLD", [[(5, "Oranges")]], encoding="cp850")
    before = state([*masters, old])
    result = run("thesaurus", "rename", masters[0], "Oranges", "Pomarańcze", "--catalogue", old, "--tag", 5, "--apply")
    assert "N WITH ACUTE" in result.stderr
    assert state([*masters, old]) == before


def failing_commit(db, monkeypatch):
    real = db.transaction

    @contextmanager
    def transaction():
        monkeypatch.setattr(db, "transaction", real)
        with real():
            yield
            raise isis.WriteError("disk full")

    monkeypatch.setattr(db, "transaction", transaction)


def test_a_failed_commit_takes_back_the_earlier_ones(masters, monkeypatch):
    before = state(masters)
    with isis.open(masters[0]) as db:
        plan = plan_rename(Thesaurus(db), "Oranges", "Mandarins")
        failing_commit(db.sibling("BOOKS"), monkeypatch)
        with pytest.raises(isis.WriteError):
            plan.apply()
    assert state(masters) == before
    assert run("thesaurus", "check", masters[0]).exit_code == 0


def test_a_change_cut_short_is_reported_and_finished(masters, monkeypatch):
    with isis.open(masters[0]) as db:
        plan = plan_rename(Thesaurus(db), "Oranges", "Mandarins")
        failing_commit(db.sibling("BOOKS"), monkeypatch)
        monkeypatch.setattr("isis.vocabulary.changes.replace", None)  # dies before it can take anything back
        with pytest.raises(TypeError):
            plan.apply()
    assert "renaming 'Oranges' to 'Mandarins' did not finish" in run("thesaurus", "check", masters[0]).stdout
    assert run("thesaurus", "check", masters[0], "--fix").exit_code == 0
    assert contents(masters[1]) == contents(masters[2])
    assert contents(masters[1])[4][1] == (69, "<Mandarins>")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (("rename", "Oranges", "pH < 7"), "as one heading"),
        (("rename", "Oranges", "a^bc"), "as one heading"),
        (("merge", "Plants", "Oranges"), "stands between"),
        (("merge", "Oranges", "Fruits"), "stands between"),
        (("merge", "Peas", "peas"), "into itself"),
    ],
)
def test_a_change_that_would_do_damage_is_refused(masters, change, cause):
    before = state(masters)
    assert cause in run("thesaurus", change[0], masters[0], *change[1:], "--apply").stderr
    assert state(masters) == before


def test_terms_that_differ_in_accents_alone_are_not_changed_together(tmp_path):
    master = plants(tmp_path, [(1, "pêche")], [(1, "péché")])
    assert "only in their accents" in run("thesaurus", "rename", master, "pêche", "pêcherie").stderr


def test_merging_a_term_into_its_own_name_takes_in_its_duplicates(tmp_path):
    master = plants(tmp_path, [(1, "PEAS"), (2, "Dried too"), (5, "Green Vegetables")])
    run("thesaurus", "merge", master, "Peas", "Peas", "--apply")
    assert contents(master)[11] == [(1, "Peas"), (2, "Dried too"), (5, "Green Vegetables")]
    assert run("thesaurus", "check", master).exit_code == 0


def test_every_named_subfield_of_one_field_is_changed(tmp_path):
    master, books = plants(tmp_path), make_database(tmp_path / "B", [[(650, "^aPeas^xPeas")]])
    tags = "--tag", "650^a", "--tag", "650^x"
    run("thesaurus", "rename", master, "Peas", "Pulses", "--catalogue", books, *tags, "--apply")
    assert contents(books)[1] == [(650, "^aPulses^xPulses")]
