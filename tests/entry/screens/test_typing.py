from textual import events

import isis
from isis.tui.entry import edit_records, new_record
from isis.tui.entry.editor import with_change
from tests.entry import library
from tests.entry.screens.typist import go_to, keys, stored
from tests.tui.pilot import piloted, workstation


@piloted
async def test_a_novice_catalogues_a_book(books):
    async with workstation(books) as user:
        await user.press("e", "n")
        await user.sees("New record", "How: Copy it from the title page.")
        await keys(user, "Rivers\nAmes\nBerg\n\nOslo\nAas")
        await user.sees("^a Place", "^b Publisher", "not saved")
        await user.press("f5")
        await user.sees("Card: Rivers / Ames; Berg")
        await user.press("f2")
        await user.sees("Saved record 4.", "New record")
        assert stored(books, 4) == [(24, "Rivers"), (70, "Ames"), (70, "Berg"), (26, "^aOslo^bAas")]
        assert user.desk.db.search("rivers") == [4]
        await user.press("f7")
        await user.sees("Record 4", "Oslo")


@piloted
async def test_an_old_hand_types_marks_at_full_speed(books):
    async with workstation(books) as user:
        await user.start(new_record)
        await user.sees("New record")
        await keys(user, "Ax\b 5% rise\nAmes%Berg\n\n^aOslo^c1971", "f2")
        await keys(user, "Second", "f3", *"year", "enter", *"1999", "f2")
        await user.sees("Saved record 5.")
    assert stored(books, 4) == [(24, "A 5% rise"), (70, "Ames"), (70, "Berg"), (26, "^aOslo^c1971")]
    assert stored(books, 5) == [(24, "Second"), (27, "1999")]


@piloted
async def test_messages_stand_at_their_fields_and_stop_the_saving(books):
    async with workstation(books) as user:
        await user.start(new_record)
        await go_to(user, "isb")
        await keys(user, "0306406153", "f2")
        await user.sees("Not saved", "This must be filled in.")
        await keys(user, "Łódź")
        await user.sees("cannot hold: Ł (U+0141)")
        await keys(user, "\b\b\b\bLodz", "f2")
        await user.sees("check digit of this ISBN is wrong")
        rows = user.text.split("\n")
        assert "check digit" in rows[next(at for at, row in enumerate(rows) if "0306406153" in row) + 1]
        await keys(user, "\b2", "f2")
        await user.sees("Record 1 may be the same item", "Save anyway")
        await user.press("escape", "f10", "v")
        await user.sees("Card: Water for villages")
        await user.press("escape", "f2", "enter")
        await user.sees("Saved record 4.")


@piloted
async def test_an_old_record_is_saved_after_a_warning_with_all_it_had(books):
    async with workstation(books, size=(130, 40)) as user:
        await user.start(edit_records, [2])
        await user.sees("Other fields", "local", "! Only digits", "Card: Sheep")
        await keys(user, " farms", "f2")
        await user.sees("27 Year: Only digits")
        await user.press("enter")
        await user.sees("Saved record 2.")
    assert stored(books, 2) == [(tag, "Sheep farms" if tag == 24 else text) for tag, text in library.RECORDS[1]]


@piloted
async def test_markup_and_control_codes_are_shown_and_kept(books):
    async with workstation(books, size=(130, 30)) as user:
        await user.start(edit_records, [3])
        await user.sees("Card: [bold]Soil␛[31m maps")
        await keys(user, "\b", "down")
        await user.sees(" [bold]Soil␛[31m map ")
        await user.press("f3")
        await user.sees("[bold]Soil␛")
        await user.press("escape", "f2")
    assert stored(books, 3)[0] == (24, "[bold]Soil\x1b[31m map")


def test_a_change_is_carried_over_to_the_stored_text():
    assert with_change("a\tb\udc80c\nd", "a␉b\ufffd␊d") == "a\tb\udc80\nd"
    assert with_change("aaa", "aa") == "aa"


@piloted
async def test_mouse_paste_and_undo(books):
    async with workstation(books) as user:
        await user.start(edit_records, [1])
        await user.click("nesco")
        await keys(user, "-")
        await user.sees("U-nesco")
        await user.press("ctrl+z")
        await user.click("Authors")
        await user.press("f6")
        user.app.post_message(events.Paste("Rene\u0301, A.\r\nCox, D.\r\n"))
        await user.sees("Cox, D.")
        await user.click("F2 Save")
        await user.sees("Saved record 1.")
    assert stored(books, 1)[1:5] == [(70, "Ames, B."), (70, "René, A."), (70, "Cox, D."), (26, "^aParis^bUnesco")]


@piloted
async def test_long_and_wide_text_wraps(tmp_path):
    path = library.make(tmp_path, "wide", [[(1, "日本の歴史" * 30 + "終"), (2, "end")]], toml='encoding = "utf-8"')
    async with workstation(path) as user:
        await user.start(edit_records, [1])
        await user.sees("終")
        await user.press("up")
        await keys(user, "x", "down", "down")
        await keys(user, "!", "f2")
    (_, first), (_, second) = stored(path, 1)
    assert (first.replace("x", ""), second) == ("日本の歴史" * 30 + "終", "end!")
    assert 100 < first.index("x") < 150


@piloted
async def test_pages_and_jumps_in_a_form_of_150_fields(tmp_path):
    fields = [(f"Name {tag}", "abc", f"{tag} 100 0 1") for tag in range(1, 151)]
    path = library.make(tmp_path, "BOOKS", fdt=library.fdt(fields))
    pages = [[(tag, f"Label {tag}", "", "") for tag in tags] for tags in (range(1, 4), range(4, 141))]
    library.worksheet(tmp_path, "BOOKS", *pages)
    async with workstation(path) as user:
        await user.start(new_record)
        await user.sees("Page 1 of 2: Part A")
        await keys(user, "", "pagedown")
        await keys(user, "four", "ctrl+end")
        await user.sees("Label 140")
        await go_to(user, "name 150")
        await keys(user, "last")
        await go_to(user, "777")
        await keys(user, "extra")
        await user.sees("Other fields", "Field 777")
        assert len(user.app.screen.query("*")) < 20
        await user.press("f2")
    with isis.open(path) as db:
        assert db[1].fields == [(4, "^afour"), (150, "^alast"), (777, "extra")]


@piloted
async def test_fixed_fields_are_entered_element_by_element(tmp_path):
    path = library.marc(tmp_path)
    async with workstation(path) as user:
        await user.start(new_record)
        await user.sees("Type of record", "Text")
        await go_to(user, "8")
        await user.sees("Date entered", "Single date")
        await keys(user, "\n\n1999\n\nKen")
        await user.sees("ke  Kenya")
        await user.press("down", "enter", "enter", "f4")
        await keys(user, "maps\n")
        await go_to(user, "245")
        await keys(user, "10\nRivers", "f2")
        await user.sees("Saved record 2.")
    record = dict(stored(path, 2))
    assert (record[8][6:], record[245], record[3006]) == ("s1999    ke b          000 0 und d", "10^aRivers", "a")


@piloted
async def test_the_guide_is_one_key_away_and_messages_are_translated(books):
    async with workstation(books, language="fr") as user:
        await user.start(new_record)
        await user.sees("Nouvelle notice")
        await user.press("f1")
        await user.sees("Copy it from the title page.", "Ctrl+N")
        await user.press("escape", "enter")
        await user.sees("À remplir obligatoirement.")
