import os
import pickle

import pytest

from isis import errors, files, text
from isis.record import join_subfields, split_subfields


@pytest.mark.parametrize(
    "data",
    [
        b"v1\r\n'\x82'\r\n\x1ajunk",
        b"v1\n'\x82'\n",
        b"v1\r'\x82'\r",
        *("v1\r\n'é'\r\n".encode(codec) for codec in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
    ],
)
def test_text_reads_the_same_however_it_was_saved(tmp_path, data):
    (tmp_path / "a").write_bytes(data)
    assert files.read_text(tmp_path / "a", "cp850") == "v1\n'é'\n"


def test_a_cut_utf16_file_is_named(tmp_path):
    (tmp_path / "a.pft").write_bytes("v1".encode("utf-16")[:-1])
    with pytest.raises(errors.EncodingError, match=r"a\.pft, byte 4"):
        files.read_text(tmp_path / "a.pft", "cp850")


def test_paths_are_found_in_any_case(tmp_path):
    (tmp_path / "Data").mkdir()
    (tmp_path / "Data" / "Cds.MST").touch()
    found = files.find_path(tmp_path / "DATA" / "cds.mst")
    assert found.samefile(tmp_path / "Data" / "Cds.MST")
    assert files.companion(found, "xrf").name == "Cds.XRF"


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "a"
    path.write_bytes(b"old")
    with pytest.raises(errors.WriteError, match="No space"), files.SafeFile(path) as file:
        file.write(b"new")
        raise OSError(28, "No space left on device")
    assert [(each.name, each.read_bytes()) for each in tmp_path.iterdir()] == [("a", b"old")]


def test_a_character_that_does_not_fit_is_named(tmp_path):
    with pytest.raises(errors.EncodingError, match="LATIN SMALL LETTER L WITH STROKE"):
        files.write_text(tmp_path / "a", "Wrocław", "cp850")
    assert not list(tmp_path.iterdir())


def test_control_codes_are_shown_not_obeyed():
    assert text.printable("a\x1b[2J\x9b\udc81\tb\n") == "a␛[2J��\tb\n"


def test_wide_and_combining_characters():
    assert (text.width("日本e\u0301"), text.fitting("日本語", 5)) == (5, 2)


def test_an_error_keeps_its_place_across_processes():
    error = pickle.loads(pickle.dumps(errors.FormatError(99, "FI without IF", "v1\nv2 fi", 6, name="A.PFT")))
    assert str(error) == "A.PFT, line 2, column 4: FI without IF (format error 99)\n  v2 fi\n     ^"


@pytest.mark.parametrize("field", ["", "plain", "Lead^aOne^bTwo", "^a^", "^^a"])
def test_subfields_join_to_what_was_split(field):
    assert join_subfields(split_subfields(field)) == field


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="no named pipes in the file system")
def test_a_pipe_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "a")
    with pytest.raises(errors.WriteError, match="pipe"):
        files.write_text(tmp_path / "a", "text", "ascii")


def test_a_read_only_file_is_not_replaced(tmp_path, monkeypatch):
    (tmp_path / "a").write_bytes(b"mine")
    monkeypatch.setattr(os, "access", lambda path, mode: False)  # the superuser may write anything
    with pytest.raises(errors.WriteError, match="read-only"):
        files.write_text(tmp_path / "a", "text", "ascii")


@pytest.mark.parametrize("code", ["\x1b", "\x7f", "\x9b", "\u202e", "\udc81"])
def test_a_long_text_is_disarmed_too(code):
    assert code not in text.printable("é" * 2000 + code)


def test_long_and_short_texts_are_made_printable_alike():
    every = "".join(map(chr, range(0x10100)))
    assert text.printable(every) == "".join(map(text.printable, every))


def test_a_file_is_found_in_a_folder_that_cannot_be_listed(tmp_path, monkeypatch):
    def refuse(folder):
        raise PermissionError

    (tmp_path / "CDS.MST").touch()
    monkeypatch.setattr(os, "listdir", refuse)
    assert files.find_file(tmp_path, "cds.mst").is_file()
