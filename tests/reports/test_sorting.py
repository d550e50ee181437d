from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

import isis
from isis.pft.running.styles import StyledText
from isis.reports import sorting
from isis.reports.catalogue import catalogue_blocks
from isis.reports.filing import Collation
from tests.building import contents, make_database, run


def listed(master, *options):
    return run("print", master, *options).stdout.splitlines()


def test_filing_is_word_by_word_with_accents_as_ties():
    order = [
        "2 days",
        "10 days",
        "631.45",
        "631.5",
        "Air travel",
        "Airplanes",
        "Åkesson",
        "cote",
        "Côte",
        "Cotton",
        "Łódź",
    ]
    assert sorted(set(order), key=Collation().key) == order


def test_an_alphabet_files_its_own_letters_apart():
    assert sorted(["Peña", "Penz", "Peo"], key=Collation("es").key) == ["Penz", "Peña", "Peo"]


@pytest.mark.parametrize("key", ["24", "v24", "mhl,v24", "1 0 v24"])
def test_filing_marks(tmp_path, key):
    titles = ["<20=twenty> years", "Union", "<The >end", "Sand", "100% cotton"]
    master = make_database(tmp_path / "a", [[(24, title)] for title in titles] + [[(1, "x")]])
    shown = listed(master, "--sort", key, "--format", "mhl,v24,v1")
    assert shown == ["100% cotton", "The end", "Sand", "20 years", "Union", "x"]


def test_marc_non_filing_counts(tmp_path):
    titles = ["14^aThe end", "10^aThe band", "12^aL'été^bsuite", "13^aEl agua"]
    master = make_database(tmp_path / "a", [[(245, title)] for title in titles])
    assert listed(master, "--sort", "245^a", "--format", "v245^a") == ["El agua", "The end", "L'été", "The band"]


def test_japanese_files_by_the_reading_and_shows_the_written_form(tmp_path):
    titles = ["日本 の 歴史 と 文化 @ ニホン ノ レキシ ト ブンカ", "山 @ やま", "井戸 @ イド", "歴史 @ レキシ"]
    master = make_database(tmp_path / "a", [[(1, each)] for each in titles], toml="[fields.1]\nreading = true\n")
    assert listed(master, "--sort", "1", "--format", "v1") == ["井戸", "日本の歴史と文化", "山", "歴史"]


@pytest.fixture
def books(tmp_path):
    records = [
        [(24, "Wells"), (70, "Zulu"), (70, "Abe"), (5, "1990")],
        [(24, "Dams"), (70, "ABE"), (5, "1990")],
        [(24, "Rain"), (70, "Abe"), (5, "1985")],
        [(24, "Anonymous")],
    ]
    return make_database(tmp_path / "a", records, pft="v24")


def test_headings_at_two_levels(books):
    result = run("print", books, "--sort", 70, "--sort", 5, "--sort", 24, "--headings", 2, "--indent", 1)
    assert result.stdout == "Abe\n 1985\n  Rain\n\n 1990\n  Dams\n  Wells\n\nZulu\n 1990\n  Wells\n"
    assert result.stderr == "4 entries; left out for lack of the first sort key: 1 record\n"


def test_two_fst_lines_file_in_one_sequence_under_a_heading_format(books):
    options = "--sort", "1 0 (v70/) + 2 4 v24", "--headings", 1, "--heading-format", 'mhu,v1,"="v2', "--mfn", 2
    assert listed(books, *options) == ["ABE", "    Dams", "", "=DAMS", "    Dams"]


def test_the_hit_file_is_a_database(books, tmp_path):
    run("print", books, "--sort", 70, "--headings", 1, "--mfn", 1, "--save-hits", tmp_path / "hits")
    assert list(contents(tmp_path / "hits").values()) == [[(1, name), (10, "1"), (11, "a")] for name in ("Abe", "Zulu")]
    with isis.open(tmp_path / "hits") as db:
        assert db.search("zulu") == [2]


def test_a_fifth_key_is_refused(books):
    assert "the limit is 4" in run("print", books, *["--sort", 24] * 5).stderr


@given(st.lists(st.tuples(st.integers()), max_size=30))
def test_runs_on_disk_give_the_same_order(rows):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sorting, "RUN_LENGTH", 7)
        patch.setattr(sorting, "_BATCH", 2)
        assert list(sorting.sorted_on_disk(rows)) == sorted(rows)


TEXTS = st.text(st.sampled_from("\0\1 aé\udc80\uffff\U0010ffff"), max_size=3)


@given(st.dictionaries(st.integers(1, 70_000), st.tuples(*[st.tuples(TEXTS, TEXTS)] * 2)))
def test_rows_keep_their_order_as_bytes(orders):
    rows = [(order, mfn) for mfn, order in orders.items()]
    assert list(map(sorting._unflattened, sorted(map(sorting._flat, rows)))) == sorted(rows)


def headings(master, key):
    return [line for line in listed(master, "--sort", key, "--headings", 1, "--format", "mfn") if line[:1].strip()]


def test_a_list_of_terms_is_seen_without_an_fst_and_a_bare_text_keeps_its_place(tmp_path):
    master = make_database(tmp_path / "a", [[(69, "On: <wells><dams>")], [(69, "On: <rain>")], [(69, "soil")]])
    assert headings(master, 69) == ["dams", "rain", "soil", "wells"]


@pytest.mark.parametrize("key", ["70", "v70", "AUTHORS"])
def test_a_field_is_named_by_tag_or_name(tmp_path, key):
    master = make_database(tmp_path / "a", [[(70, "Zulu"), (70, "Abe")]], fdt=f"***\n{'Authors':50}70 99 0 1\n")
    assert headings(master, key) == ["Abe", "Zulu"]


def test_marc_headings_lose_indicators_and_control_subfields(tmp_path):
    fields = ["##", " 7^aWells :^bdeep^2agrovoc", "#0^aDams^xRepair^xCosts"]
    master = make_database(tmp_path / "a", [[(650, each)] for each in fields])
    assert headings(master, 650) == ["Dams, Repair, Costs", "Wells : deep"]
    assert headings(master, "650^x") == ["Costs", "Repair"]


def test_a_key_that_no_record_has_is_mentioned(tmp_path):
    master = make_database(tmp_path / "a", [[(1, "x")]])
    assert run("print", master, "--sort", 1, "--sort", 99).stderr == "1 entry; no record has sort key 2\n"


def test_neighbouring_entries_of_a_record_are_described_once():
    numbers = count(1)
    entries = [sorting.Entry(((key, ""),), mfn, (key,), (1,)) for key, mfn in zip("abcd", [7, 7, 8, 7], strict=True)]
    blocks = catalogue_blocks(entries, 0, lambda mfn: StyledText(f"{next(numbers)}. {mfn}", []))
    assert [block.text for block in blocks] == ["1. 7", "1. 7", "2. 8", "3. 7"]
