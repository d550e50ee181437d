import pytest

LONG_LINE = "'" + "x" * 100 + "'/"
LINES = [f"v{200 + n}/" for n in range(1, 120)]


def test_the_help_for_the_error_is_there_at_once(library):
    library.write("BOOKS.PFT", "v24/\nzz\n")
    screen = library.type("MOCDS", "")
    assert "v24/" in screen and "Error 99, at MFN 1" in screen and "Format error 99" in screen


def test_the_help_can_be_read_to_its_end(library):
    library.write("BOOKS.PFT", "v24 fi\n")
    assert "more..." in library.type("MOCDS", "<F1>")
    screen = library.type("MOCDS", "<F1>" + "<Enter>" * 5)
    assert "End of text" in screen and "Right:" in screen
    assert not library.ended


def test_a_sound_format(library):
    assert "The format gave no error." in library.type("MOCDS", "")


def test_saving_keeps_the_whole_format_and_a_copy_and_tries_again(library):
    before = "\n".join([LONG_LINE, *LINES, "v24,zz", ""])
    library.write("BOOKS.PFT", before)
    screen = library.type("MOCDS", "<End><F2><End><Backspace><Backspace><Enter><Home><Down><F2>y<Enter>")
    assert "No error" in screen
    assert library.read("BOOKS.PFT") == (before[:76] + "y" + before[77:]).replace("zz", "")
    assert library.read("BOOKS.BAK") == before


@pytest.mark.parametrize(
    ("keys", "after"), [("<Ins>mfn/<Enter>", "v24/\nmfn/\n(v70/)\n"), ("<F2>zz<Esc>", "v24/\n(v70/)\n")]
)
def test_adding_a_line_and_giving_up(library, keys, after):
    library.type("MOCDS", f"{keys}<F3>")
    assert library.ended
    assert library.read("BOOKS.PFT") == after


def test_the_format_is_paged(library):
    library.write("BOOKS.PFT", "\n".join(LINES))
    screen = library.type("MOCDS", "<PgDn><PgDn>")
    assert "row 15 of 119" in screen and "v215/" in screen
