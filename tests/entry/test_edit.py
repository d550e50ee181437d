import pytest
from hypothesis import given
from hypothesis import strategies as st

from isis.entry.edit import Edit, Place
from isis.record import Record
from tests.entry import library
from tests.entry.library import RECORDS, typed

FIELDS = st.lists(st.tuples(st.sampled_from([24, 26, 44, 70, 999, 8, 245]), st.text("^%abC #<\n\udc80é", max_size=12)))


@pytest.fixture(scope="module")
def sessions(original, tmp_path_factory):
    return [library.session(original / "BOOKS"), library.session(library.marc(tmp_path_factory.mktemp("marc")))]


@given(FIELDS)
def test_any_record_comes_back_as_it_was(sessions, fields):
    for session in sessions:
        edit = Edit(session.forms, session.form, Record(1, fields))
        assert edit.fields() == fields
        assert not edit.changed


@given(FIELDS)
def test_a_new_field_disturbs_no_other(sessions, fields):
    for session in sessions:
        edit = Edit(session.forms, session.form, Record(1, fields))
        typed(edit, 1, "new")
        assert [field for field in edit.fields() if field != (1, "new")] == fields
        assert edit.texts(1) == ["new"]


@given(st.lists(st.lists(st.tuples(st.sampled_from("avz"), st.text("xy ", max_size=3)), min_size=1), min_size=1))
def test_typed_marks_store_what_the_old_editor_would(sessions, occurrences):
    texts = ["".join(f"^{code}t{text}" for code, text in subfields) for subfields in occurrences]
    by_keys, pasted = sessions[0].new(), sessions[0].new()
    typed(by_keys, 44, "%".join(texts))
    pasted.type(pasted.first(44), 0, 0, "%".join(texts))
    assert by_keys.texts(44) == pasted.texts(44) == texts


def test_editing_keeps_unknown_tags_order_percent_signs_and_subfield_order(session):
    edit = session.open(2)
    typed(edit, 70, " Ltd")
    imprint = edit.occurrences[26][0]
    edit.set(Place(imprint, next(part for part in imprint.parts if part.code == "b")), "Aas")
    expected = dict(enumerate(RECORDS[1])) | {1: (70, "100% Wool Board Ltd"), 3: (26, "^c1971^aOslo^bAas")}
    assert edit.fields() == list(expected.values())


def test_new_occurrences_stand_beside_their_own(session):
    edit = session.open(2)
    first, second = edit.occurrences[70]
    edit.set(edit.add(first), "Between")
    before = edit.add(first)
    edit.set(before, "Before")
    edit.move(before.occurrence, -1)
    edit.move(second, -2)
    typed(edit, 44, "Series")
    assert edit.texts(70) == ["Before", "Berg, K.", "100% Wool Board", "Between"]
    assert [text for tag, text in edit.fields() if tag == 70] == edit.texts(70)
    assert [tag for tag, _ in edit.fields()] == [999, 70, 70, 24, 26, 44, 70, 70, 27]


def test_percent_is_a_sign_where_a_field_does_not_repeat_or_when_doubled(session):
    edit = session.new()
    typed(edit, 24, "50% more")
    typed(edit, 70, "5%% Club%http://a.example/b%20c")
    assert edit.fields() == [(24, "50% more"), (70, "5% Club"), (70, "http://a.example/b%20c")]


def test_a_mark_typed_in_the_middle_splits_there(session):
    edit = session.new()
    place = typed(edit, 70, "AmesBerg")
    place, column = edit.type(place, 4, 4, "%")
    assert (edit.texts(70), place.part.text, column) == (["Ames", "Berg"], "Berg", 0)


def test_emptied_fields_are_not_stored(session):
    edit = session.open(1)
    edit.set(edit.first(70), "  ")
    edit.remove(edit.occurrences[26][0])
    edit.retag(edit.occurrences[69][0], 500)
    assert sorted(tag for tag, _ in edit.fields()) == [20, 24, 500]


def test_marc_fields_get_their_indicators(sessions):
    edit = sessions[1].new()
    typed(edit, 245, "1^aTitle")
    typed(edit, 650, "^aSoil^zKenya^xMaps%#4")
    assert (edit.texts(245), edit.texts(650)) == (["1#^aTitle"], ["##^aSoil^zKenya^xMaps"])
