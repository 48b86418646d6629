"""The code page that an XML file names."""

import pytest

from plc_sim.text.decoding import decode


def xml(declared, words):
    return f'<?xml version="1.0" encoding="{declared}"?>\r\n<project name="{words}"/>'


@pytest.mark.parametrize(
    ("declared", "written", "words"),
    [
        ("GBK", "gbk", "水泵"),
        ("GB2312", "gbk", "開關閥門"),
        ("Shift_JIS", "cp932", "ポンプ①"),
        ("windows-1250", "cp1250", "čerpadlo"),
        ("ISO-8859-15", "iso8859-15", "5 €"),
        # These four name a code page in which they were not written.
        ("GBK", "utf-8", "水泵"),
        ("ISO-8859-1", "cp1251", "насос"),
        ("utf-8", "cp1252", "Förderer"),
        ("no-such-page", "cp1251", "насос"),
    ],
)
def test_xml_is_read_as_it_was_written_and_saved_the_same(declared, written, words):
    data = xml(declared, words).encode(written)
    file = decode(data, "plant.xml")
    assert file.text == xml(declared, words)
    assert file.encode(file.text) == data


def test_the_users_code_page_comes_before_the_files():
    assert "насос" in decode(xml("windows-1252", "насос").encode("cp1251"), "plant.xml", "cp1251").text


@pytest.mark.parametrize("declared", ["ascii", "hex", "idna", "cp037", "unicode_escape"])
def test_a_name_that_is_no_code_page_for_this_file_is_passed_over(declared):
    assert decode(xml(declared, "насос").encode("cp1251"), "plant.xml").text == xml(declared, "насос")
