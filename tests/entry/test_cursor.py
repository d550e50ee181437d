import pytest

from isis.entry.authorities import term_at
from isis.entry.cursor import Cursor
from isis.entry.problems import Fault


@pytest.fixture
def cursor(session):
    return Cursor(session.new(), session.review)


def write(cursor, text):
    cursor.edit.set(cursor.place, text)
    cursor.changed()


def where(cursor):
    return cursor.place.tag, cursor.place.part.code


def test_enter_passes_over_what_is_empty_and_tab_does_not(cursor):
    cursor.jump(26)
    cursor.advance()
    assert where(cursor) == (44, "a")
    cursor.step(1)
    assert where(cursor) == (44, "v")
    write(cursor, "3")
    cursor.advance()
    assert (where(cursor), len(cursor.edit.occurrences[44])) == ((44, "a"), 2)
    cursor.advance()
    assert (where(cursor), len(cursor.edit.occurrences[44])) == ((27, ""), 1)


def test_a_message_comes_on_leaving_and_goes_when_mended(cursor):
    cursor.jump(27)
    write(cursor, "19x")
    assert list(cursor.all_problems()) == []
    cursor.step(1)
    assert [each.fault for each in cursor.all_problems()] == [Fault.DIGITS]
    cursor.step(-1)
    write(cursor, "19")
    assert list(cursor.all_problems()) == []


@pytest.mark.parametrize(
    ("tag", "text", "stored", "replaced"),
    [
        (69, "<soil><h2o>", ["<Soil><Water>"], [("h2o", "Water")]),
        (69, "<Wells> mud", ["<Wells><Soil><Water>"], [("mud", "Soil + Water")]),
        (69, "Sand", ["<Sand>"], []),
        (71, "H2O.", ["^aWater."], [("H2O", "Water")]),
        (71, "mud", ["^aSoil", "^aWater"], [("mud", "Soil + Water")]),
        (7, "M", ["m"], []),
    ],
)
def test_leaving_gives_the_preferred_form(cursor, tag, text, stored, replaced):
    cursor.jump(tag)
    write(cursor, text)
    cursor.step(-1)
    assert (cursor.edit.texts(tag), cursor.replaced) == (stored, replaced)


def test_an_old_heading_is_not_changed_by_passing_through(session):
    session.db.replace(1, [(24, "Title"), (69, "<h2o>")])
    cursor = Cursor(session.open(1), session.review)
    while cursor.step(1):
        pass
    assert not cursor.edit.changed


def test_suggestions(cursor):
    cursor.jump(69)
    write(cursor, "<Soil><wat")
    assert [each.label for each in cursor.suggestions(10)] == ["Water", "Water supply"]
    write(cursor, "<Soil>h")
    (suggestion,) = cursor.suggestions(7)
    assert cursor.enter(7, [*suggestion.values, "Soil"]) == 13
    assert cursor.edit.texts(69) == ["<Soil><Water>"]
    cursor.jump(7)
    write(cursor, "Ser")
    assert [each.values for each in cursor.suggestions(3)] == [("s",)]


@pytest.mark.parametrize(("column", "term"), [(0, ""), (1, "ab"), (3, "ab"), (4, ""), (6, "cd"), (8, "e"), (9, "e")])
def test_the_term_at_the_cursor(cursor, column, term):
    cursor.jump(69)
    write(cursor, "<ab><cd>e")
    assert term_at(cursor.place, column) == term
