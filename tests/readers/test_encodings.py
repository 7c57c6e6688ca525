import pytest

from lifegap import LifegapError
from lifegap.read.io.files import CHUNK
from support import read

UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]


def areas(folder, content, **settings):
    (folder / "a.csv").write_bytes(content)
    rows, issues = read(folder / "a.csv", **settings)
    return set(rows.area), "encoding" in issues


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
@pytest.mark.parametrize("label", ["Adams", "Doña Ana", "Côte-d’Or – €", "É"])
def test_a_short_file_that_ends_in_its_only_accent(tmp_path, encoding, label):
    content = f"age,deaths,population,area\r\n0-64,123,456789,North\r\n65+,987,65432,{label}".encode(encoding)
    assert areas(tmp_path, content) == ({"North", label}, encoding == "cp1252" and label != "Adams")


@pytest.mark.parametrize("encoding", UNICODE)
def test_signs_and_scripts_that_look_like_noise(tmp_path, encoding):
    content = "BMI;area;age;deaths\n;東京;≥85;3\n;Łódź;≥85;4\n".encode(encoding)
    assert areas(tmp_path, content) == ({"東京", "Łódź"}, False)


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("at", [CHUNK - 1, CHUNK + 5000])
def test_a_large_file_whose_first_accent_comes_late(tmp_path, encoding, at):
    start = "area,age,deaths\nNorth,0-64,1\n" + f"{' ' * 999}\n" * 1000
    content = (start.ljust(at, "\n") + "Évry,0-64,2\n").encode(encoding)
    assert areas(tmp_path, content) == ({"North", "Évry"}, encoding == "cp1252")


def test_another_encoding_can_be_named(tmp_path):
    content = "area,age,deaths\nŁódź,0-64,1\n".encode("cp1250")
    assert areas(tmp_path, content, encoding="cp1250") == ({"Łódź"}, False)
    with pytest.raises(LifegapError, match=r"is not utf-8\. Set --encoding"):
        areas(tmp_path, content, encoding="utf-8")


def test_text_in_none_of_the_usual_encodings_is_refused(tmp_path):
    content = "area,age,deaths\nMünster,0-64,1\n".encode("cp850")
    with pytest.raises(LifegapError, match=r"is not cp1252\. Set --encoding"):
        areas(tmp_path, content)
