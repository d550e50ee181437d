import pytest

from tests.utilities.support import LONG_NAME, THES, by_mfn


def test_a_term_is_shown_with_its_hierarchy(library):
    screen = library.type("THES", "<Enter>plants<Enter>")
    assert [row.strip() for row in screen.split("\n")[2:6]] == ["Plants", "NT  Cereals", "NT  . Maize", "NT  Fruits"]


def test_an_indented_line_selects_its_own_term(library):
    assert "UF  Corn" in library.type("THES", "<Enter>plants<Enter>  S")


def test_a_missing_term_opens_the_dictionary_there(library):
    screen = library.type("THES", "<Enter>co<Enter>")
    assert "Corn" in screen and "Wells" in screen and "Cereals" not in screen


def test_terms_that_share_a_key_are_told_apart(library):
    assert "USE SAREC" in library.type("THES", f"auf<Enter>{LONG_NAME}<Enter>")


def test_long_lists_are_paged_and_loops_in_the_data_end(library):
    with library.open("THES", write=True) as db:
        for n in range(30):
            db.add([(1, f"Term {n:02}"), (6, f"Term {(n + 1) % 3:02}")])
        db.invert()
    assert "Term 29" in library.type("THES", "<Enter><Enter>P")
    assert library.type("THES", "<Enter>term 00<Enter>").count("NT ") == 3


@pytest.mark.parametrize(
    ("keys", "changes"),
    [
        ("wells<Enter>Art<Enter>maize<Enter>", {6: [(1, "Wells"), (7, "Maize")], 3: [*THES[2], (7, "Wells")]}),
        ("fruits<Enter>Asn<Enter>Fresh only<Enter>", {5: [(1, "Fruits"), (2, "Fresh only"), (5, "Plants")]}),
        ("wells<Enter>Apb<Enter>Water<Enter>Y", {6: [(1, "Wells"), (5, "Water")], 7: [(1, "Water"), (6, "Wells")]}),
        ("<Enter>CRice<Enter>", {7: [(1, "Rice")]}),
        ("plants<Enter>  DY", {2: THES[1][:2], 3: THES[2][:2]}),
        ("cereals<Enter>DY", {1: [(1, "Plants"), (6, "Fruits")], 2: None, 3: THES[2][:2]}),
        ("cereals<Enter>DN", {}),
        ("wells<Enter>Abt<Enter>Water<Enter>N", {}),
        ("wells<Enter>Ab<Enter>", {}),
        ("wells<Enter>Art<Enter>wells<Enter>", {}),
        ("plants<Enter>Abt<Enter>maize<Enter>", {}),
        ("plants<Enter>Ant<Enter>fruits<Enter>", {}),
        ("<Enter>Cmaize<Enter>", {}),
    ],
)
def test_maintenance_keeps_both_sides_of_a_relation(library, keys, changes):
    library.type("THES", f"<Enter>{keys}X")
    assert library.ended
    assert library.records("THES") == {mfn: fields for mfn, fields in (by_mfn(THES) | changes).items() if fields}


def test_an_empty_list_can_be_started(library):
    library.type("THES", "empty<Enter><Enter>DSQACFirst<Enter>X", database=None)
    assert library.search("first", "EMPTY") == [1]


def test_the_query_is_run_in_the_catalogue(library):
    keys = "<Enter>corn<Enter>QTwells<Enter>Q"
    assert '"Maize" + "Wells"' in library.type("THES", f"{keys}?")
    assert "1 record(s)" in library.type("THES", f"{keys}X")


def test_nothing_is_half_done_when_a_record_is_in_use(library):
    with library.open("THES", write=True) as other:
        other.store.lock_record(3)
        assert "Someone else" in library.type("THES", "<Enter>cereals<Enter>DY")
        assert "Someone else" in library.type("THES", "<Enter>wells<Enter>Art<Enter>maize<Enter>")
    assert library.records("THES") == by_mfn(THES)
