"""Whatever is done in whatever order, the model holds together."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from isis.entry.cursor import Cursor
from isis.tui.entry.lines import Layout
from tests.entry import library

TEXTS = st.sampled_from(["%", "%", "^", "a", "^b", "s", "e", "mud", "<h2o>", "<", " ", "1", "x%y^az"])
DEEDS = st.lists(
    st.tuples(
        st.sampled_from("ttttttnnpejcrumfs"), TEXTS, st.sampled_from([7, 8, 24, 44, 69, 70, 71, 650, 3006, 3007])
    ),
    max_size=40,
)


@pytest.fixture(scope="module")
def sessions(original, tmp_path_factory):
    return [library.session(original / "BOOKS"), library.session(library.marc(tmp_path_factory.mktemp("marc")))]


def act(cursor, deed, text, tag):
    edit, place = cursor.edit, cursor.place
    end = len(place.part.text)
    {
        "t": lambda: cursor.changed(edit.type(place, end * (tag % 3 > 0), end, text)[0]),
        "n": lambda: cursor.step(1),
        "p": lambda: cursor.step(-1),
        "e": cursor.advance,
        "j": lambda: cursor.jump(tag),
        "c": lambda: cursor.enter(end, ["Soil", "Wells"]),
        "r": lambda: cursor.changed(edit.remove(place.occurrence)),
        "u": lambda: (edit.move(place.occurrence, -1), cursor.changed()),
        "m": lambda: cursor.changed(edit.retag(place.occurrence, tag)),
        "f": lambda: cursor.changed(edit.add(place.occurrence)),
        "s": lambda: cursor.changed(edit.set_text(place.occurrence, text)),
    }[deed]()


@settings(max_examples=60)
@given(st.integers(0, 3), DEEDS)
def test_the_cursor_stays_on_the_form_and_the_screen_on_the_record(sessions, which, deeds):
    session = sessions[which % 2]
    cursor = Cursor(session.open(1) if which > 1 else session.new(), session.review)
    layout = None
    for deed in deeds:
        act(cursor, *deed)
        edit, place = cursor.edit, cursor.place
        assert place.occurrence in edit.occurrences[place.tag]
        assert place.part in place.occurrence.parts
        layout = Layout(cursor, 79, cursor.suggestions(0), previous=layout)
    if layout:
        assert layout.lines == Layout(cursor, 79, cursor.suggestions(0)).lines
        assert layout.lines[layout.top].place == cursor.place
        assert edit.record().by_tag() == {tag: edit.texts(tag) for tag in edit.occurrences if edit.texts(tag)}
