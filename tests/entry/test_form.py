import pytest

import isis
from isis.entry.form import Forms
from isis.entry.guide import subfield_names
from isis.errors import InputError
from tests.entry import library


def test_the_fdt_gives_the_form_when_there_is_no_worksheet(session):
    assert session.form.source == "fdt"
    assert [field.tag for field in session.form][:4] == [24, 70, 26, 44]
    imprint, authors = session.forms.field(26), session.forms.field(70)
    assert (imprint.subfields, imprint.lead, imprint.repeatable) == ("abc", False, False)
    assert imprint.labels == {"a": "Place", "b": "Publisher"}
    assert authors.separator == "%"
    assert session.forms.field(69).brackets


def test_a_worksheet_gives_pages_labels_help_and_defaults(books):
    first = [(24, "Main title .....", "In English", ""), (44, "Series", "^aName^vVolume with its word", "")]
    library.worksheet(books.parent, "BOOKS", first, [(70, "Writers:", "", "One%Two"), (24, "Again", "", "")])
    session = library.session(books)
    pages = [(page.title, [field.label for field in page.fields]) for page in session.form.pages]
    assert pages == [("Part A", ["Main title", "Series"]), ("Part B", ["Writers"])]
    edit = session.new()
    assert edit.field(24).help == "In English"
    assert edit.field(44).labels == {"a": "Name", "v": "Volume"}
    assert edit.fields() == [(70, "One"), (70, "Two")]
    assert not edit.changed
    assert session.open(3).texts(70) == []


def test_a_damaged_worksheet_or_missing_guide_does_not_stop_entry(books):
    (books.parent / "ABOOKS.FMT").write_text("rubbish")
    (books.parent / "GUIDE.MST").unlink()
    with pytest.warns(UserWarning) as notices:
        session = library.session(books)
    assert session.form.source == "fdt"
    assert ["GUIDE" in str(notices[0].message), "ABOOKS.FMT, line 1" in str(notices[1].message)] == [True, True]


def test_without_definitions_the_tags_in_use_are_the_form(tmp_path):
    records = [[(5, "^aOne^cTwo"), (2, "x"), (2, "y")], [(1, "50% off")]]
    form = library.session(library.make(tmp_path, "plain", records)).form
    assert form.source == "records"
    assert [(each.tag, each.subfields, bool(each.separator)) for each in form] == [
        (1, "", False),
        (2, "", True),
        (5, "ac", False),
    ]


def test_an_empty_database_without_definitions_still_has_a_field(tmp_path):
    session = library.session(library.make(tmp_path, "empty"))
    edit = session.new()
    library.typed(edit, 1, "First")
    assert session.db[session.save(edit).mfn].fields == [(1, "First")]


def test_the_guide_is_shown_through_its_own_format(session):
    assert session.guide.text(24) == "How: Copy it from the title page."
    assert session.guide.text(70) == ""


@pytest.mark.parametrize("text", ["^aMain body^bSub-body", "a, Main body. b, Sub-body", "^a Main body ^b Sub-body"])
def test_subfield_names_are_read_from_help(text):
    assert subfield_names(text) == {"a": "Main body", "b": "Sub-body"}


@pytest.mark.parametrize(
    ("settings", "complaint"),
    [
        ('[fields.24]\ncheck = "ean"', "fields.24.check"),
        ("[fields.24]\ncodes = 3", "fields.24.codes must be a list"),
        ('[fields.24]\ncodes = "nowhere"', r"no code list \[codes.nowhere\]"),
        ('[fields.24]\nrequired = "yes"', "must be true or false"),
        ("[fields.title]\nrequired = true", "named by a tag"),
        ('marc = "ukmarc"', "marc must be"),
    ],
)
def test_bad_settings_are_named(books, settings, complaint):
    books.with_suffix(".toml").write_text(settings)
    with isis.open(books) as db, pytest.raises(InputError, match=complaint):
        Forms(db).form()
