import pytest

from isis.entry.problems import Fault, Severity
from isis.errors import InputError
from tests.entry import library
from tests.entry.library import typed


def with_rules(books, text):
    books.with_suffix(".VAL").write_text(text)
    return library.session(books)


def messages(session, edit):
    return [(each.tag, str(each), each.blocks) for each in session.review.record(edit)]


def test_field_and_record_rules(books):
    session = with_rules(books, "024: if size(v24)<4 then 'Too short: 'v24 fi\n\n:if a(v70) then 'No author' fi\n")
    edit = session.new()
    typed(edit, 24, "Ab")
    assert messages(session, edit) == [(24, "Too short: Ab", True), (0, "No author", True)]
    typed(edit, 24, "cd")
    typed(edit, 70, "Ames")
    assert messages(session, edit) == []
    assert messages(session, session.open(3)) == [(0, "No author", False)]


def test_abcd_rules(books):
    session = with_rules(books, "70:if a(v70) then '<b><font color=red>No author</font></b>' fi$$|$$false\n###\n:\n")
    edit = session.new()
    typed(edit, 24, "Title")
    assert messages(session, edit) == [(70, "No author", False)]


def test_begin_and_end_rules_change_the_record(books):
    library.worksheet(books.parent, "SHORT", [(24, "Title", "", "")])
    session = with_rules(
        books,
        "begin:if mfn=0 then 'a70#Unesco#' else 'WORKSHEET:SHORT'/ fi\n"
        "end:if IsChanged() then 'd27a27#2001#' fi, if mfn=0 then StoreMFN(1) fi\n",
    )
    edit = session.new()
    assert (edit.fields(), edit.changed) == ([(70, "Unesco")], False)
    typed(edit, 24, "Title")
    assert session.db[session.save(edit).mfn].fields == [(24, "Title"), (70, "Unesco"), (27, "2001"), (1, "4")]
    assert session.open(1).form.name == "SHORT"


def test_pick_lists(books):
    session = with_rules(books, "28:choice:multi::'Countries'/'Kenya'/'Peru'\n")
    assert session.review.validation.choices(session.new(), 28) == ["Kenya", "Peru"]
    assert messages(session, session.open(1)) == []


def test_a_broken_rule_warns_and_can_be_mended(books):
    session = with_rules(books, "24:if a(v70) then 'No author'\n")
    (problem,) = session.review.record(session.open(1))
    assert (problem.fault, problem.severity) == (Fault.UNCHECKED, Severity.WARNING)
    session.review.validation.mend(problem.error.source, problem.error.source + "\nfi")
    assert books.with_suffix(".VAL").read_text() == "24:if a(v70) then 'No author' fi\n"


def test_a_line_that_is_no_rule_is_named(books):
    session = with_rules(books, "25:v25\nif p(v1) then 'x' fi\n")
    ((tag, text, blocks),) = messages(session, session.open(1))
    assert (tag, blocks) == (0, False)
    assert "BOOKS.VAL, line 2: write a tag" in text


def test_a_bad_update_command_stops_the_saving_with_its_line(books):
    session = with_rules(books, "end:'x24'\n")
    with pytest.raises(InputError, match=r"BOOKS.VAL, line 1: .*'x24'"):
        session.save(session.copy(session.db[1]))
    assert session.db.next_mfn == 4
