import codecs
from fractions import Fraction

import pytest

import gametheory as gt
from gametheory.formats.text import decode
from gametheory.formats.toml import parse_toml, read_toml, reject_unknown

TEXT = "price,Café\n−1,2\n"


@pytest.mark.parametrize(
    "data",
    [
        *(
            TEXT.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-32", "utf-16-le", "utf-16-be")
        ),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        codecs.BOM_UTF8 * 2 + TEXT.encode(),
        TEXT.replace("\n", "\r\n").encode() + b"\x1a",
        TEXT.replace("\n", "\r").encode(),
    ],
)
def test_unicode_is_recognised(data):
    assert decode(data, "f") == TEXT


def test_a_western_code_page_is_read_but_not_silently():
    with pytest.warns(gt.FormatWarning, match=r"line 2 has 'Café'.*--encoding cp1252"):
        assert decode("a\nCafé".encode("cp1252"), "f") == "a\nCafé"


@pytest.mark.filterwarnings("error")
def test_signs_that_all_windows_pages_share_need_no_warning():
    assert decode("–1 “a”".encode("cp1251"), "f") == "–1 “a”"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Цена", "cp1251"), ("カジキ", "cp932"), ("价格低", "gbk"), ("τιμή", "cp1253")],
)
def test_other_code_pages_must_be_named(text, encoding):
    with pytest.raises(gt.GameError, match=r"line 2.*encoding=.*--encoding"):
        decode(f"a\n{text}".encode(encoding), "f")
    assert decode(text.encode(encoding), "f", encoding) == text


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        ("é".encode() + b" \xe9", None, "not UTF-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" * 9, None, "not a text file"),
        (b"a", "klingon", "not a text encoding"),
        (b"a", "zip", "not a text encoding"),
        (b"a\n\xff", "ascii", "line 2"),
    ],
)
def test_undecodable_bytes(data, encoding, message):
    with pytest.raises(gt.GameError, match=message):
        decode(data, "f", encoding)


def test_toml_as_people_save_it(tmp_path):
    path = tmp_path / "market.toml"
    text = '```toml\r\nname\u00a0= "a−b"\r\ncosts = [−0.1, 1_000.5, 2, 1e-30]\r\n```\r\n'
    path.write_text(text, encoding="utf-16", newline="")
    costs = [Fraction(-1, 10), Fraction(2001, 2), 2, Fraction(1, 10**30)]
    assert read_toml(path) == {"name": "a−b", "costs": costs}


def test_toml_offers_no_option_that_it_lacks(tmp_path):
    (tmp_path / "a.toml").write_text('a = "Цена"', encoding="cp1251")
    with pytest.raises(gt.GameError, match=r"save the file as UTF-8\.$"):
        read_toml(tmp_path / "a.toml")


def test_brackets_and_dots_in_strings_are_not_nesting():
    text = "[." * 500
    document = f"a = \"\\\"{text}\" # {text}\nb = '''\n{text}'''\n"
    assert parse_toml(document, "f") == {"a": '"' + text, "b": text}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("name = “O2”", "straight quotes"),
        ('name = "O2”', "straight quotes"),
        ("flag = True", "lower case"),
        ("cost = 0,5", "decimal point"),
        ("cost = 1/3", '"1/3"'),
        ("cost = .5", "both sides"),
        ("cost: 1", "equals sign"),
        ("name = linear", "in quotes"),
        ('path = "C:\\Users"', "single quotes"),
        ("first = 2", "twice"),
        ("cost = nan", "not a finite number"),
        ("cost = [1,", "Invalid value"),
    ],
)
def test_toml_errors_name_the_line_and_the_fix(line, message):
    with pytest.raises(gt.GameError, match="f, line 2") as caught:
        parse_toml(f"first = 1\n{line}\n", "f")
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("line", "limit"),
    [
        ("a = " + "[" * 100_000, "nesting"),
        ("a." * 100_000 + "a = 1", "nesting"),
        ("a = 1e999999999", "exponent"),
        ("a = " + "9" * 100_000, "digits"),
        ("a = 0x" + "f" * 100_000, "digits"),
    ],
    ids=range(5),
)
def test_toml_limits(line, limit):
    with pytest.raises(gt.LimitError, match=f"line 2.*{limit}="):
        parse_toml(f"\n{line}", "f")


def test_unknown_keys():
    reject_unknown({"seeds": 1}, ["rounds", "seeds"], "f")
    with pytest.raises(gt.GameError, match="Did you mean 'rounds'"):
        reject_unknown(["ROUNDS"], ["rounds", "seeds"], "f")
    with pytest.raises(gt.GameError, match=r"'xyz'\. The keys are: rounds, seeds"):
        reject_unknown(["xyz"], ["rounds", "seeds"], "f")
