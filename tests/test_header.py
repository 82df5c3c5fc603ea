"""adaptivebc/_header.py repeats parts of capi/adaptivebc.h, and must agree with it."""

import ctypes
import re
from pathlib import Path

import pytest

from adaptivebc import _header

PATH = Path(__file__).parent.parent / "capi" / "adaptivebc.h"
CODE = re.sub(r"/\*.*?\*/", "", PATH.read_text(), flags=re.DOTALL)
C_TYPES = {
    "char": ctypes.c_char,
    "double": ctypes.c_double,
    "int32_t": ctypes.c_int32,
    "int64_t": ctypes.c_int64,
    "uint64_t": ctypes.c_uint64,
}


def constants_in_c():
    """A value is a number, or a shift such as 1 << 16."""
    definitions = re.findall(r"ADAPTIVEBC_(\w+) (?:= )?(\d+)(?: << (\d+))?", CODE)
    return {name: int(number) << int(shift or 0) for name, number, shift in definitions}


def fields_in_c(struct):
    body = re.search(rf"typedef struct {{([^}}]*)}} {struct};", CODE)[1]
    for declaration in body.split(";")[:-1]:
        parts = re.fullmatch(r"(?:const )?(\w+) (\*?)(\w+)(?:\[(\d+)\])?", declaration.strip())
        kind, star, name, length = parts.groups()
        if star:
            yield name, ctypes.c_char_p if kind == "char" else ctypes.c_void_p
        else:
            yield name, C_TYPES[kind] * int(length) if length else C_TYPES[kind]


def test_constants_have_the_values_of_the_header():
    in_python = {name: value for name, value in vars(_header).items() if name.isupper()}
    in_c = constants_in_c()
    assert "ABI_REVISION" in in_python
    assert in_python == {name: in_c.get(name) for name in in_python}


@pytest.mark.parametrize("name", [name for name in vars(_header) if name.endswith("Struct")])
def test_structs_have_the_fields_of_the_header(name):
    """The header may have more at the end, since a struct's size says which fields it has."""
    in_python = list(getattr(_header, name)._fields_)
    in_c = list(fields_in_c("adaptivebc_" + name.removesuffix("Struct").lower()))
    is_sized = in_c[0][0] == "size"
    assert in_python == (in_c[: len(in_python)] if is_sized else in_c)
