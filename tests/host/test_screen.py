from hypothesis import given
from hypothesis import strategies as st

from isis.host.screen import CELLS, Attribute, Screen
from isis.text import printable, width


def attributes(desk, line):
    return [(len(text), attribute) for text, attribute in desk.screen.runs(line)]


def test_clearing(desk):
    fill = "attr('x',1,1,1,2000); "
    assert desk.probe(fill + "cleardata; here") == "1,1"
    assert [bool(row) for row in desk.screen.rows()] == [False] * 21 + [True] * 4
    assert desk.probe(fill + "clearmsg; here") == "22,1"
    assert [bool(row) for row in desk.screen.rows()] == [True] * 21 + [False] * 3 + [True]
    assert attributes(desk, 23) == [(80, Attribute.MESSAGE)]
    assert desk.probe(fill + "cursor(2,4); clearln; here") == "2,4"
    assert desk.screen.rows()[1:3] == ["xxx", "x" * 80]
    assert desk.probe("clear; here") == "1,1"
    assert not any(desk.screen.rows())


def test_box(desk):
    assert desk.probe("box(1,1,3,4,1); box(1,6,2,3,2); here") == "2,8"
    assert desk.screen.rows()[:3] == ["┌──┐ ╔═╗", "│  │ ╚═╝", "└──┘"]


def test_text_takes_the_attribute_of_its_cells(desk):
    desk.probe("clearbox(1,2,1,2,1); write('abcd'); chattr(2,1,4,1)")
    assert list(desk.screen.runs(1))[:3] == [("a", -2), ("bc", Attribute.REVERSE), ("d", Attribute.BOLD)]


def test_attr_runs_on_to_the_next_line(desk):
    assert desk.probe("attr('_',3,1,79,4); here") == "1,79"
    assert desk.screen.rows()[:2] == [" " * 78 + "__", "__"]


def test_invisible_text_is_not_shown(desk):
    desk.probe("attr(' ',5,1,1,6); write('secret')")
    assert next(desk.screen.runs(1)) == ("      ", Attribute.INVISIBLE)


def test_scroll(desk):
    desk.probe("writeln('a1'); writeln('b2'); writeln('c3'); scroll(1,1,3,1,1,1); scroll(1,2,3,1,0,-1)")
    assert desk.screen.rows()[:3] == ["b", "c1", " 2"]
    assert attributes(desk, 3)[0] == (1, Attribute.REVERSE)


def test_pages(desk):
    assert desk.probe("write('one'); savescr(1); write('two'); page(1); here") == "1,7"
    assert desk.screen.rows()[0] == "one"
    desk.probe("page(3)")
    assert not any(desk.screen.rows())


def test_an_image_goes_round(desk):
    statements = "write('é'); chattr(2,1,1,1); copyscr(s); clear; screen(2,s); r(size(s)); r(ord(substr(s,2001,1)))"
    assert desk.probe(statements) == "4000 10"
    assert not any(desk.screen.rows())
    desk.probe("page(2)")
    assert next(desk.screen.runs(1)) == ("é", Attribute.BOLD)


def test_msg_and_submenu(desk):
    assert (
        desk.probe("msg(10); here; writeln; q(submenu(0,11,0,0)); q(submenu(0,19,1,10))", "a<Enter>") == "1,15 [A] [ ]"
    )
    assert desk.screen.rows()[:3] == ["Which format?", "Which worksheet? Which menu?", "Database:"]


def test_a_missing_message_shows_its_number(desk):
    desk.probe("msg(999)")
    assert desk.screen.rows()[0] == "[message 999]"


def test_writing_wraps_and_scrolls():
    screen = Screen()
    screen.write("top")
    screen.move(25, 79)
    screen.write("abc")
    assert screen.rows()[0] == ""
    assert screen.rows()[23:] == [" " * 78 + "ab", "c"]


def test_control_codes():
    screen, rung = Screen(), []
    screen.bell = lambda: rung.append(True)
    screen.write("a\ab\bc\td\x1b[2J\x10\x18\nxy\rz")
    assert screen.rows()[:2] == ["ac      d►↑", "zy"]
    assert rung == [True]


def test_wide_characters_take_two_cells_and_are_never_split():
    screen = Screen()
    screen.move(1, 78)
    screen.write("図書e\u0301")
    assert screen.rows()[:2] == [" " * 77 + "図", "書e\u0301"]
    assert screen.cursor == (2, 4)
    screen.put(2, 2, "x")
    assert screen.rows()[1] == " xe\u0301"


_NUMBER = st.integers(-3, 90)


@given(
    st.lists(
        st.tuples(_NUMBER, _NUMBER, _NUMBER, _NUMBER, st.text("a図\u0301\x1b\n\udc80\x9b", max_size=9)), max_size=5
    )
)
def test_no_drawing_breaks_the_grid(steps):
    screen = Screen()
    for line, column, height, size, text in steps:
        screen.frame(line, column, height, size, double=False)
        screen.scroll(line, column, height, size, Attribute.BOLD, height % 5 - 2)
        screen.move(line % 27, column)
        screen.write(text)
        screen.put(line % 27, size, text)
        screen.fill(line * column, size, text[:1] or None, Attribute.REVERSE)
    assert len(screen.characters) == len(screen.attributes) == CELLS
    for line in range(1, 26):
        shown = "".join(text for text, _ in screen.runs(line))
        assert width(shown) == 80
        assert printable(shown) == shown
