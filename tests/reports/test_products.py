import pytest
from hypothesis import given
from hypothesis import strategies as st

import isis
from isis.reports.cards import CardSize, break_lines, make_cards, tracings
from isis.reports.permuted import PermutedList
from isis.text import width
from tests.building import make_database, run


def test_the_adolescence_references(tmp_path):
    """The example in the MINISIS newsletter of 1984."""
    terms = [
        [(1, "SOUND"), (4, "ACOUSTICS")],
        [(1, "ADOLESCENCE"), (7, "YOUTH")],
        [(1, "AFRICA, SOUTH"), (3, "SOUTH AFRICA")],
        [(1, "FLIGHT"), (6, "AERONAUTICS"), (6, "BALLOONS")],
        [(1, "CARS"), (3, "AUTOMOBILES")],
    ]
    make_database(tmp_path / "SUBJ", terms)
    books = {
        "Young people": ["YOUTH", "ADOLESCENCE"],
        "Growing up in South Africa": ["ADOLESCENCE", "SOUTH AFRICA"],
        "Come fly with me": ["AERONAUTICS"],
        "Children without words": ["SOUND"],
    }
    records = [[(1, title), *((2, each) for each in subjects)] for title, subjects in books.items()]
    master = make_database(tmp_path / "BOOKS", records, pft="v1", toml='[fields.2]\nauthority = "SUBJ"\n')
    assert run("print", master, "--sort", 2, "--sort", 1, "--headings", 1, "--references").stdout.split("\n\n") == [
        "ACOUSTICS *SEE* SOUND",
        "ADOLESCENCE *SEE ALSO* YOUTH",
        "ADOLESCENCE\n    Growing up in South Africa\n    Young people",
        "AERONAUTICS\n    Come fly with me",
        "AFRICA, SOUTH *SEE* SOUTH AFRICA",
        "FLIGHT *SEE ALSO* AERONAUTICS",
        "SOUND\n    Children without words",
        "SOUTH AFRICA\n    Growing up in South Africa",
        "YOUTH *SEE ALSO* ADOLESCENCE",
        "YOUTH\n    Young people\n",
    ]


def test_pages_have_titles_columns_and_numbers_and_keep_records_whole(tmp_path):
    master = make_database(tmp_path / "a", [[(1, f"日本{n}"), (2, f"b{n}")] for n in range(5)], pft="v1/v2")
    text = run(
        "print", master, "--title", "List", "--columns", 2, "--width", 27, "--lines", 9, "--first-page", 7
    ).stdout
    first, second = (page.splitlines() for page in text.split("\f"))
    assert first == [
        *("           List", ""),
        *("日本0          日本2", "b0             b2", "日本1          日本3", "b1             b3", ""),
        *("", "           - 7 -"),
    ]
    assert (second[2], second[-1].strip()) == ("日本4", "- 8 -")


@pytest.fixture
def hostile(tmp_path):
    return make_database(tmp_path / "a", [[(1, "<script>&}\\par é𝄞\x1b")]], pft="v1")


def test_text_stays_text_in_html(hostile, tmp_path):
    run("print", hostile, "--title", "</title>", "-o", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text("utf-8")
    assert "&lt;script&gt;&amp;}\\par é𝄞␛" in page
    assert page.count("</title>") == 1


def test_text_stays_text_in_rtf(hostile):
    assert r"<script>&\}\\par \u233?\u-10188?\u-8930?\u9243?\par" in run("print", hostile, "--to", "rtf").stdout


def test_nothing_is_overwritten(hostile, tmp_path):
    (tmp_path / "a.txt").write_text("mine", "ascii")
    assert "--force" in run("print", hostile, "-o", tmp_path / "a.txt").stderr
    assert "belongs to a database" in run("print", hostile, "-o", hostile, "--force").stderr


def test_kwic_aligns_each_significant_word(tmp_path):
    master = make_database(tmp_path / "a", [[(1, "<The >water of dry valleys")]], stw="OF\n")
    assert run("print", master, "--kwic", 1, "--width", 32).stdout.splitlines() == [
        "The water of  dry valleys      1",
        "…ater of dry  valleys          1",
        "         The  water of dry va… 1",
    ]


def test_the_waseda_browse_list(tmp_path):
    titles = [
        "日本 の 歴史 と 文化 @ ニホン ノ レキシ ト ブンカ",
        "造園 技術 の 歴史 と 文化 @ ゾウエン ギジュツ ノ レキシ ト ブンカ",
    ]
    master = make_database(tmp_path / "a", [[(1, each)] for each in titles], toml="[fields.1]\nreading = true\n")
    with isis.open(master) as db:
        browse = PermutedList(db, [1])
    for typed in "歴史", "れきし", "レキシ ト":
        lines = [row.aligned(30) for row in browse.rows[browse.find(typed) :][:2]]
        assert lines == ["      日本の  歴史と文化      ", "  造園技術の  歴史と文化      "]


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        ("of the demineralization", ["of the deminer-", "alization"]),
        ("of the wet demineralized", ["of the wet", "demineralized"]),
        ("of the demineral.", ["of the demineral."[:6], "demineral."]),
        ("number 14-01-0001-433", ["number", "14-01-0001-433"]),
        ("  the short-term view", ["  the short-", "term view"]),
    ],
)
def test_words_are_cut_as_at_keio(text, lines):
    assert list(break_lines(text, 15)) == lines


@given(st.text("ab1-日 .", max_size=90))
def test_card_lines_fit_and_lose_nothing(text):
    lines = list(break_lines(text, 24))
    assert all(width(line) <= 24 for line in lines)
    assert "".join("".join(lines).replace("-", "").split()) == "".join(text.replace("-", "").split())


def test_continuation_cards_are_numbered_and_tracings_have_their_own():
    traced = tracings(["Rest"], ["Reynolds, B.", "Title"])
    assert make_cards("one\ntwo\nthree\nfour", traced, "66-07", CardSize(24, 4)) == [
        ["one", "two", "three", "see next       1/3 66-07"],
        ["four", "", "", "see next       2/3 66-07"],
        ["1. Rest. I. Reynolds, B.", "II. Title.", "", "               3/3 66-07"],
    ]


def test_cards_from_the_shell(tmp_path):
    master = make_database(tmp_path / "a", [[(1, "Wells"), (2, "Water")]], pft="v1")
    lines = run("print", master, "--cards", "--card-size", "24x4", "--sort", 2, "--headings", 1, "--subjects", 2).stdout
    assert [line.strip("| ") for line in lines.splitlines()[1:5]] == ["Water", "Wells", "", "see next      1/2 000001"]
    assert "| 1. Water." in lines


def test_lines_indents_and_font_commands_reach_html_and_rtf(tmp_path):
    master = make_database(tmp_path / "a", [[(1, "Wells"), (2, "Abe")]], pft="'A ',{b,v1}/c3,{i,v2},'.'/")
    assert "A <b>Wells</b><br>&nbsp;&nbsp;<i>Abe</i>.</p>" in run("print", master, "--to", "html").stdout
    first, second = run("print", master, "--to", "rtf").stdout.splitlines()[-3:-1]
    assert first.endswith(r" A {\b Wells}\par")
    assert second.endswith(r" {\i Abe}.\par")
    assert (r"\li220" in first, r"\li440" in second) == (True, True)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["-o", "a.pdf"], "word processor"),
        (["--subjects", 1], "--cards"),
        (["--heading-format", "v1"], "level of headings"),
        (["--kwic", 1, "--save-hits", "H"], "KWIC"),
    ],
)
def test_an_option_is_never_passed_over(hostile, monkeypatch, options, cause):
    monkeypatch.chdir(hostile.parent)
    result = run("print", hostile, *options)
    assert (result.exit_code, cause in result.stderr) == (1, True)
