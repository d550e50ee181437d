import pytest

import isis
from isis.vocabulary.links import Link
from isis.vocabulary.thesaurus import Relation, Thesaurus
from tests.building import contents, make_database, run
from tests.vocabulary.plants import TREE, catalogue, plants


def test_the_plants_hierarchy(tmp_path):
    master = plants(tmp_path)
    assert run("thesaurus", "tree", master).stdout == TREE
    assert run("thesaurus", "tree", master, "green vegetables").stdout == "Green Vegetables\n  Peas\n  Beans\n"
    assert run("thesaurus", "check", master).exit_code == 0


def test_check_names_each_problem_and_fix_adds_the_reciprocals(tmp_path):
    master = plants(
        tmp_path,
        [(1, "Limes"), (4, "Sour limes"), (5, "Citrus Fruits"), (7, "Drinks")],
        [(1, "Hen"), (5, "Egg"), (6, "Egg")],
        [(1, "Egg"), (5, "Hen"), (6, "Hen")],
        [(1, "PEAS")],
    )
    result = run("thesaurus", "check", master)
    assert result.exit_code == 1
    lasting = [
        "missing target: 'Limes' RT 'Drinks', but there is no such term (MFN 16)",
        "duplicate: 'PEAS' is also MFN 11 (MFN 19)",
        "cycle: 'Hen' NT 'Egg' NT 'Hen' (MFN 17)",
    ]
    assert set(result.stdout.splitlines()) == {
        *lasting,
        "missing target: 'Limes' UF 'Sour limes', but there is no such term (MFN 16)",
        "one-way link: 'Limes' BT 'Citrus Fruits', but 'Citrus Fruits' has no NT 'Limes' (MFN 16)",
    }
    run("thesaurus", "check", master, "--fix")
    assert run("thesaurus", "check", master).stdout.splitlines() == lasting
    assert contents(master)[20] == [(1, "Sour limes"), (3, "Limes")]
    assert "Egg\n  Hen\n    Egg (cycle)\n" in run("thesaurus", "tree", master).stdout


def test_top_terms_follow_every_broader_path(tmp_path):
    master = plants(tmp_path, [(1, "Food"), (6, "Beans")])
    run("thesaurus", "top-terms", master)
    records = contents(master)
    assert [[text for tag, text in records[mfn] if tag == 8] for mfn in (1, 4, 12)] == [
        [],
        ["Plants"],
        ["Food", "Plants"],
    ]
    assert run("thesaurus", "top-terms", master).stderr.startswith("0 records changed")


def test_top_terms_do_not_overwrite_another_field(tmp_path):
    master = plants(tmp_path, [(1, "Rice"), (8, "Entered 1987")])
    before = contents(master)
    assert "Entered 1987" in run("thesaurus", "top-terms", master).stderr
    assert contents(master) == before


def test_tags_can_be_chosen(tmp_path):
    records = [[(100, "A"), (1, "B")], [(100, "B"), (200, "A")]]
    master = make_database(tmp_path / "T", records, toml="[tags]\nterm = 100\nnarrower = 1\nbroader = 200\n")
    assert run("thesaurus", "tree", master).stdout == "A\n  B\n"


def test_match_counts_records_and_suggests(tmp_path):
    master = plants(tmp_path, [(1, "Grain"), (3, "Plants")])
    assert run("thesaurus", "match", master, catalogue(tmp_path)).stdout.splitlines() == [
        "In the thesaurus: 3",
        "      1  Beans",
        "      1  Lemons",
        "      2  oranges",
        "Not the preferred form: 1",
        "      1  Grain  (USE Plants)",
        "Not in the thesaurus: 1",
        "      1  Lemon  (near: Lemons)",
    ]


def test_look_up_and_add(tmp_path):
    with isis.open(plants(tmp_path, [(1, "Maïs"), (4, "Corn")])) as db:
        thesaurus = Thesaurus(db)
        assert thesaurus.complete("be") == ["Beans", "Beets"]
        assert [thesaurus.preferred(name) for name in ("corn", "MAIS", "rye")] == [["Maïs"], ["Maïs"], []]
        thesaurus.add("Limes", links={Relation.BROADER: ["citrus fruits"]})
        assert thesaurus["Citrus fruits"][Relation.NARROWER][-1] == "Limes"
        assert db.search("limes") == [17]
        with pytest.raises(isis.InputError, match="already there"):
            thesaurus.add("limes")


def test_a_search_is_expanded(tmp_path):
    plants(tmp_path, [(1, "Grain"), (7, "Beans"), (9, "Lemon^lxx")])
    with isis.open(catalogue(tmp_path)) as db:
        assert db.search("(NT) fruits") == [1, 4]
        assert db.search("(RT) grain") == [2, 3]
        assert db.search("(NT) plants (XOR) lemons") == [2, 4]


@pytest.mark.parametrize(
    ("text", "headings"),
    [
        ("Rice", ["Rice"]),
        ("On <a>< b >", ["a", "b"]),
        (" 4^aRice^xHistory", ["Rice"]),
        ("Lead^bPart", ["Lead"]),
        ("<The> Hague", ["<The> Hague"]),
    ],
)
def test_where_headings_lie(text, headings):
    assert Link(1).headings(text) == headings


def test_a_search_follows_links_that_are_written_at_one_end_only(tmp_path):
    terms = [[(1, "Plants")], [(1, "Fruits"), (5, "Plants")], [(1, "<The >lemon"), (5, "Fruits")]]
    make_database(tmp_path / "THES", terms)
    books = make_database(tmp_path / "B", [[(1, each)] for each in ("Plants", "Fruits", "The lemon")], fst="1 0 v1")
    with isis.open(books) as db:
        assert (db.search("(NT) plants"), db.search("(BT) the lemon")) == ([1, 2, 3], [2, 3])


@pytest.mark.parametrize("command", ["check", "tree", "top-terms"])
def test_a_catalogue_is_not_taken_for_a_thesaurus(tmp_path, command):
    assert "is no thesaurus" in run("thesaurus", command, catalogue(tmp_path)).stderr
