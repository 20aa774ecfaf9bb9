"""Guessing a text file's encoding."""

import pytest

import selgraph as sg


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Noë_Ménö-Tuçlüvä", "cp1252"),
        ("不安の表", "cp932"),
        ("Тревога", "cp1251"),
        ("Złość", "cp1250"),
        ("抑鬱得点", "cp932"),
        ("焦虑量表", "gbk"),
        ("anxiété_générale", "mac_roman"),
    ],
)
def test_a_code_page_is_announced(read, name, encoding):
    content = f"{name},b\n1,2\n3,4\n".encode(encoding)
    with pytest.warns(sg.SelgraphWarning, match="line 1.*pass the right encoding"):
        guessed = read(content)
    assert guessed.columns[0] == read(content, encoding=encoding).columns[0] == name


def test_an_unsure_code_page_has_its_rivals_listed(read):
    with pytest.warns(sg.SelgraphWarning, match=r"cp949 \('불안'\)|as cp949"):
        read("불안,b\n1,2\n3,4\n".encode("cp949"))
