import asyncio

from textual.events import Paste

import isis
from isis.entry.drafts import Drafts
from isis.errors import WriteError
from isis.tui.entry import edit_records, new_record
from tests.entry import library
from tests.entry.screens.typist import go_to, keys, stored
from tests.tui.pilot import PATIENCE, piloted, workstation


@piloted
async def test_a_range_asks_before_leaving_a_changed_record(books):
    async with workstation(books) as user:
        await user.press("e", "e")
        await user.fill(mfns="9")
        await user.sees("The last record is 3.")
        await user.fill(mfns="1-2")
        await user.sees("Record 1 (1 of 2)")
        await keys(user, "!", "f8")
        await user.click("Keep editing")
        await user.press("f8")
        await user.sees("not saved yet")
        await user.press("enter")
        await user.sees("Record 2 (2 of 2)")
        await user.press("f8")
        await user.sees("This is the last record.")
        await keys(user, "?", "escape")
        await user.click("Discard")
        await user.sees("Copy a record")
    assert (stored(books, 1)[0], stored(books, 2)) == ((24, "Water for villages!"), library.RECORDS[1])
    assert Drafts(books.with_suffix(".MST")).abandoned() == []


@piloted
async def test_a_search_result_is_edited_deleted_and_undeleted(books):
    async with workstation(books) as user:
        await user.press("e", "r")
        await user.fill(search="sheep + maps")
        await user.sees("Record 2 (1 of 2)")
        await user.press("f10", "d")
        await user.sees("Delete record 2?")
        await user.press("left", "enter")
        await user.sees("This record is deleted.")
        await keys(user, "no\b\b\b")
        assert not user.app.screen.edit.changed
        assert user.desk.db.search("sheep") == []
        await user.press("f10", "d")
        await user.sees("Record 2 is back.")
        assert user.desk.db.search("sheep") == [2]


@piloted
async def test_default_values_are_set_kept_and_cleared(books):
    async with workstation(books) as user:
        await user.press("e", "d")
        await user.sees("Default values:")
        await keys(user, "\nAmes", "f2")
        await user.sees("Copy a record")
        await user.press("n")
        await user.sees("New record", "Ames")
        await keys(user, "Volume one", "f10")
        await user.sees("Keep this field")
        await user.press("k", "f2")
        await user.sees("Saved record 4.", "Volume one", "Ames")
        await user.press("escape", "c", "n")
        await user.sees("Keywords")
        assert user.app.screen.edit.fields() == []


@piloted
async def test_a_copy_is_reworked(books):
    async with workstation(books) as user:
        await user.start(edit_records, [2])
        await user.sees("Record 2")
        await user.press("f10", "c")
        await user.sees("This is a copy.")
        await keys(user, " and goats\n\n")
        await user.press("f10", "u")
        await go_to(user, "27")
        await user.press("f10", "r")
        await go_to(user, "999")
        await user.press("f10", "t")
        await user.fill(text="5%^x")
        await user.press("f10", "m")
        await keys(user, "998\n")
        await user.sees("Field 998")
        await user.press("f2")
        await user.sees("Saved record 4.")
    authors = [(70, "Berg, K."), (70, "100% Wool Board")]
    assert stored(books, 4) == [(24, "Sheep and goats"), *authors, (26, "^c1971^aOslo"), (998, "5%^x")]


@piloted
async def test_the_worksheet_is_changed_in_the_middle_of_a_record(books):
    library.worksheet(books.parent, "BOOKS", [(24, "Short title", "Six words at most", "")])
    async with workstation(books) as user:
        await user.start(new_record)
        await user.sees("Short title", "Six words at most")
        await keys(user, "Kept")
        await user.press("f10", "w")
        await user.sees("All fields")
        await user.press("down", "enter")
        await user.sees("Imprint", "Kept", "not saved")


@piloted
async def test_a_record_that_someone_else_is_editing_says_so(books):
    other = library.session(books)
    theirs = other.open(1)
    async with workstation(books) as user:
        await user.start(edit_records, [1])
        await user.sees("Someone else is editing")
        await keys(user, "x")
        assert not user.app.screen.edit.changed
        library.typed(theirs, 24, " (2nd)")
        other.save(theirs)
        other.close()
        await user.sees("villages (2nd)")
        await user.sees_no("Someone else")
        assert not other.holds(other.open(1))


@piloted
async def test_a_draft_is_offered_after_a_crash(books):
    async with workstation(books) as user:
        await user.start(new_record)
        await user.sees("New record")
        await keys(user, "Half a title")
    async with workstation(books) as user:
        await user.press("e")
        await user.sees("Unsaved work from", "Half a title")
        await user.press("enter")
        await user.sees("New record · not saved")
        await user.press("f2")
        await user.sees("Saved record 4.")
    assert Drafts(books.with_suffix(".MST")).abandoned() == []


@piloted
async def test_saving_says_when_the_index_cannot_follow(books):
    books.with_suffix(".CNT").write_bytes(b"")
    async with workstation(books) as user:
        await user.start(edit_records, [1])
        await user.sees("Record 1")
        await keys(user, "!", "f2")
        await user.sees("Saved record 1. The index was not updated")
    with isis.open(books) as db:
        assert db[1].get(24).endswith("!")


@piloted
async def test_a_change_by_another_program_is_asked_about(books):
    async with workstation(books) as user:
        await user.start(edit_records, [1])
        await user.sees("Record 1")
        user.desk.db.replace(1, [(24, "Theirs")])
        await keys(user, "!", "f2")
        await user.sees("Someone else has changed")
        await user.press("enter")
        await user.sees_no("Someone else has changed")
    assert stored(books, 1) == [(24, "Theirs")]


@piloted
async def test_f9_mends_a_broken_rule(books):
    books.with_suffix(".VAL").write_text("24:if p(v70) then 'Has an author'\n")
    async with workstation(books) as user:
        await user.start(edit_records, [1])
        await user.sees("A check could not be made", "F9")
        await user.press("f9")
        await user.sees_no("F3 Go to")
        await user.press("f9", "f2")
        await user.sees("! Has an author")
    assert books.with_suffix(".VAL").read_text().strip() == "24:if p(v70) then 'Has an author' fi"


@piloted
async def test_saving_waits_for_another_writer_and_can_be_cancelled(books):
    async with workstation(books) as user:
        await user.start(edit_records, [1])
        await user.sees("Record 1")
        await keys(user, "!")
        with isis.open(books) as other:
            other.enable_writing()
            with other.store.exclusive():
                user.send("f2")
                async with asyncio.timeout(PATIENCE):  # `sees` would wait for the end of the job
                    while "this waits until" not in user.text:
                        await asyncio.sleep(0.02)
                await user.press("escape")
                await user.sees("Stopped.", "not saved")
                user.send("f2")
                await asyncio.sleep(0.3)
        await user.sees("Saved record 1.")
    assert stored(books, 1)[0] == (24, "Water for villages!")


@piloted
async def test_keys_typed_ahead_follow_menus_dialogs_and_saving(books):
    async with workstation(books) as user:
        await keys(user, "es" + "sheep\n" + "!", "f10", "t", "end", "?", "enter", "f2", "enter")
        await user.sees("Save anyway")  # the last Enter came before the question, and must not answer it
        await user.press("enter")
        await user.sees("Saved record 2.")
    assert dict(stored(books, 2))[24] == dict(library.RECORDS[1])[24] + "!?"


@piloted
async def test_all_lines_pasted_into_a_one_line_box_are_kept(books):
    async with workstation(books) as user:
        await user.press("e", "s")
        user.app.post_message(Paste("sheep +\r\nmaps\n"))
        await user.press("enter")
        await user.sees("Record 2 (1 of 2)")


@piloted
async def test_work_that_cannot_be_saved_is_kept_as_a_draft(books, monkeypatch):
    def refuse(*_arguments):
        raise WriteError("the disk has gone")

    async with workstation(books) as user:
        await user.start(edit_records, [1])
        await user.sees("Record 1")
        with monkeypatch.context() as patch:
            patch.setattr("isis.entry.session.store", refuse)
            await keys(user, "!", "f2")
            await user.sees("the disk has gone")
        await user.press("enter", "escape")
        await user.click("Keep a draft")
        await user.sees("Main menu")
        await user.press("e")
        await user.click("Go on with it")
        await user.sees("Record 1 · not saved")
        await user.press("f2")
        await user.sees("Saved record 1.")
    assert stored(books, 1)[0] == (24, "Water for villages!")
    assert Drafts(books.with_suffix(".MST")).abandoned() == []
