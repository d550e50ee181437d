import pytest

from isis.definitions.fst import parse_fst
from isis.errors import FormatError
from isis.record import Record
from tests.indexing.support import make, table_rows

STOPWORDS = {"BOOKS.STW": "OF\nTHE\nINTERNATIO\nlower\n"}


@pytest.fixture(scope="module")
def databases(tmp_path_factory):
    readings = {"BOOKS.TOML": "\n[fields.1]\nreading = true\n"}
    opened = {
        "isis": make(tmp_path_factory.mktemp("dos"), "", files=STOPWORDS),
        "cisis": make(tmp_path_factory.mktemp("linux"), "", layout="linux", files=STOPWORDS),
        "utf-8": make(tmp_path_factory.mktemp("utf8"), "", encoding="utf-8"),
        "readings": make(tmp_path_factory.mktemp("readings"), "", encoding="utf-8", files=readings),
    }
    yield opened
    for db in opened.values():
        db.close()


def terms(db, fst, text):
    links = db.index.preview(Record(1, [(1, part) for part in text.split("¦")]), parse_fst(fst))
    return "; ".join(f"{link.term} {link.occurrence}.{link.position}" for link in links)


@pytest.mark.parametrize(("fst", "text", "expected"), table_rows("indexing.md", "FST line", "Field 1", "Terms"))
def test_examples_of_the_manual(databases, fst, text, expected):
    assert terms(databases["isis"], fst, text) == expected


@pytest.mark.parametrize(
    ("fst", "text", "original", "cisis"), table_rows("indexing.md", "FST line", "Field 1", "Micro CDS/ISIS")
)
def test_dialects_of_the_manual(databases, fst, text, original, cisis):
    assert terms(databases["isis"], fst, text) == original
    assert terms(databases["cisis"], fst, text) == cisis


@pytest.mark.parametrize(("fst", "text", "expected"), table_rows("indexing.md", "FST line", "Field 1, with readings"))
def test_readings_of_the_manual(databases, fst, text, expected):
    assert terms(databases["readings"], fst, text) == expected


@pytest.mark.parametrize(
    ("technique", "text", "expected"),
    [
        (0, "%a%¦%b", "A 2.1; B 4.1"),
        (0, "abcdefghi" + " " * 30 + "z", "ABCDEFGHI 1.1"),
        (1, "^a^b^cx^dy", "^B 1.1; X 1.2; Y 1.3"),
        (1, "a^%b", "A 1.1; B 1.2"),
        (1, "a%^xb%%^yc", "A 1.1; B 2.1; C 4.1"),
        (1, "a^x^¦b", "A 1.1; ^ 1.2; B 1.3"),
        (2, "<a><><b<c>d> < e ><f¦g>h<i%j><k>< >x<l>", "A 1.1; B<C 1.2; F 1.4; G 1.5; I 1.6; J 2.1; K 2.2; L 2.4"),
        (2, "x%y<a>%<b>", "A 2.1; B 3.1"),
        (3, "//a/b/", "B 1.1"),
        (3, "x/a%b/c/d/", "A 1.1; B 2.1; D 2.2"),
        (4, "international internatio lower", "INTERNATIONAL 1.1; LOWER 1.3"),
        (5, "/p=/ a^b b", "P= A 1.1; P= B 1.2"),
        (6, "/p/<a>< ><b >", "PA 1.1; P 1.2; PB 1.3"),
        (8, "/a%b/c d", "A%BC 1.1; A%BD 1.2"),
        (8, "/the/ the x", "THEX 1.2"),
    ],
)
def test_corners_as_in_the_original(databases, technique, text, expected):
    assert terms(databases["isis"], f"1 {technique} (v1/)", text) == expected


def test_cisis_trims_and_blanks_control_codes(databases):
    assert terms(databases["cisis"], "1 5 '/ p /',v1", " a\x01b ^x^y ") == "P A B 1.1; P 1.3"


def test_counts_too_large_for_a_posting_wrap_round(databases):
    assert terms(databases["isis"], "1 0 v1", "%" * 254 + "a%b%c") == "B 0.1; C 1.1; A 255.1"
    assert terms(databases["isis"], "1 4 v1", "of " * 65536 + "end") == "END 1.1"


def test_no_cut_splits_a_character(databases):
    assert terms(databases["utf-8"], "1 0 v1", "a" + "я" * 20) == "A" + "Я" * 14 + " 1.1"


def test_words_of_every_script_stay_whole(databases):
    expected = "हिन्दी 1.1; ΕΛΛΑΣ 1.2; ЙОД 1.3; LODZ 1.4; CAFE 1.5"
    assert terms(databases["utf-8"], "1 4 v1", "हिन्दी, Ελλάς; йод Łódź cafe\u0301") == expected


def test_elements_for_sorting_are_whole_and_keep_their_case(databases):
    index = databases["isis"].index
    record = Record(1, [(1, "The long title of a book, longer than any key")])
    assert index.elements(parse_fst("7 0 v1"))(record) == [(7, record.get(1))]
    words = index.elements(parse_fst("7 8 '/t=/',v1.14"), stopwords=["the"], upper=True)
    assert words(record) == [(7, "T=LONG"), (7, "T=TITLE")]


def test_a_mistake_names_the_rule_of_the_fst(databases):
    with pytest.raises(FormatError, match="the format after '2 0'"):
        terms(databases["isis"], "1 0 v1\n2 0 if p(v1) then v1", "text")
