import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from isis.definitions import readings
from isis.definitions.fdt import FieldDefinition, FieldTable, FieldType, parse_fdt, render_fdt
from isis.definitions.fst import FstLine, parse_fst, render_fst
from isis.definitions.settings import Settings
from isis.definitions.wordlists import parse_any
from isis.definitions.worksheets import Item, ItemType, Page, parse_page, render_page
from isis.errors import InputError, LimitError

names = st.text("abcÉ 12:", min_size=1, max_size=30).map(str.strip)
definitions = st.builds(
    FieldDefinition,
    st.integers(1, 32767),
    names,
    st.integers(1, 1650),
    st.sampled_from(list(FieldType)[:3]),
    st.booleans(),
    st.text("abz19", max_size=20),
)
items = st.builds(
    Item,
    st.text("ab .", max_size=70),
    *[st.integers(1, 80)] * 4,
    st.integers(1, 1650),
    st.integers(0, 32767),
    st.sampled_from([ItemType.ALPHANUMERIC, ItemType.OPTION, ItemType.TITLE]),
    scrolls=st.booleans(),
    help=st.text("ab ^", max_size=200),
    default=st.text("ab ", max_size=20),
)


@given(st.lists(definitions, max_size=5), st.lists(st.text("ABC1", min_size=1, max_size=6), max_size=15))
def test_an_fdt_reads_back(fields, formats):
    table = FieldTable(fields, ["CDS"], formats, [])
    assert parse_fdt(render_fdt(table)) == table


@given(st.lists(items, min_size=1, max_size=6), st.booleans())
def test_a_worksheet_page_reads_back_even_with_its_lines_trimmed(chosen, last):
    page = Page((*chosen, Item("Date", 1, 1, 1, 9, 7, 5, ItemType.PATTERN, pattern="9999-99")), last)
    assert parse_page("\n".join(line.rstrip() for line in render_page(page).split("\n"))) == page


@given(st.text("0123 \n-*W:|v\t", max_size=80))
def test_any_text_is_read_or_refused_by_line(text):
    for parse in parse_fdt, parse_fst, parse_any, parse_page:
        with contextlib.suppress(InputError):
            assert parse(text, "X") is not None


def test_abcd_field_tables_are_read():
    table = parse_fdt("H||Heading\nT|245|Title|0|1|abc|\nS||Subtitle|0|0|b|\n")
    assert table.fields == [FieldDefinition(245, "Title", repeatable=True, subfields="abc")]


def test_a_long_field_name_is_refused_not_cut():
    with pytest.raises(LimitError, match="field 1: the name"):
        render_fdt(FieldTable([FieldDefinition(1, "x" * 31)]))


def test_an_fst_format_may_go_on_over_lines():
    rules = parse_fst("024 4 mhl,\n  v24\n\n70 0 (v70/)\n")
    assert rules == [FstLine(24, 4, "mhl,\n  v24"), FstLine(70, 0, "(v70/)")]
    assert render_fst(rules) == "24 4 mhl,   v24\n70 0 (v70/)\n"


@pytest.mark.parametrize(
    ("parse", "text", "cause"),
    [
        (parse_fst, "1 0 v1\n2 9 v2", "X, line 2: there is no technique 9"),
        (parse_fst, "1 0 v1\n24 v24", "X, line 2: write an identifier"),
        (parse_fdt, "***\nTitle 24", "X, line 2: a field needs"),
        (parse_any, "ANY COLOUR", "X, line 1: the term is missing"),
        (parse_page, "  2 1 500\n  1", "X, line 2: expected 2 numbers"),
    ],
)
def test_mistakes_name_their_line(parse, text, cause):
    with pytest.raises(InputError, match=cause):
        parse(text, "X")


def test_settings_keep_comments_and_check_kinds(tmp_path):
    path = tmp_path / "a.toml"
    path.write_text("# ours\nguide = 7\n", "utf-8")
    settings = Settings(path)
    settings.set(["fields", "69", "authority"], "THES")
    assert path.read_text("utf-8").startswith("# ours")
    assert Settings(path).per_field("authority", str) == {69: "THES"}
    with pytest.raises(InputError, match="guide must be text"):
        settings.get(["guide"], str)


def test_the_waseda_title():
    title = "日本 の 歴史 と 文化 @ ニホン ノ レキシ ト ブンカ"
    assert (readings.displayed(title), readings.filed(title)) == ("日本の歴史と文化", "ニホンノレキシトブンカ")


def test_readings_belong_to_their_subfield_and_latin_words_keep_their_spaces():
    field = "^a平凡社 : 東京 @ へいぼんしゃ^bNew York の 地図 @ ﾆｭｰﾖｰｸ"
    assert readings.displayed(field) == "^a平凡社 : 東京^bNew Yorkの地図"
    assert readings.filed(field) == "^aヘイボンシャ^bニューヨーク"
