"""What can be checked of the wheels in dist/ without running them. `make dist-all` builds them."""

import hashlib
import re
import struct
import zipfile
from pathlib import Path

import pytest

pytestmark = pytest.mark.install

ROOT = Path(__file__).resolve().parent.parent
PACKAGE = ROOT / "python" / "adaptivebc"
(VERSION,) = re.findall('__version__ = "(.*)"', (PACKAGE / "_common/version.py").read_text())
FUNCTIONS = set(re.findall(r"^int32_t (\w+)\(", (ROOT / "capi/adaptivebc.h").read_text(), re.M))
SUFFIXES = {
    "manylinux_2_17_x86_64": "so",
    "manylinux_2_17_aarch64": "so",
    "macosx_13_0_arm64": "dylib",
    "macosx_13_0_x86_64": "dylib",
    "win_amd64": "dll",
}


def wheel(platform):
    (path,) = (ROOT / "dist").glob(f"adaptivebc-{VERSION}-py3-none-*{platform}*.whl")
    return zipfile.ZipFile(path)


def library_in(platform):
    with wheel(platform) as archive:
        return archive.read(f"adaptivebc/libadaptivebc.{SUFFIXES[platform]}")


def parsed(platform):
    import lief

    return lief.parse(library_in(platform))


@pytest.mark.parametrize("platform", SUFFIXES)
def test_wheel_holds_its_tag_one_library_and_the_type_marker(platform):
    with wheel(platform) as archive:
        files = {entry.filename for entry in archive.infolist() if not entry.is_dir()}
        description = archive.read(f"adaptivebc-{VERSION}.dist-info/WHEEL").decode()
    assert f"Tag: py3-none-{platform}" in description.splitlines()
    others = {name for name in files if not name.endswith(".py") and ".dist-info/" not in name}
    assert others == {f"adaptivebc/libadaptivebc.{SUFFIXES[platform]}", "adaptivebc/py.typed"}


@pytest.mark.parametrize("platform", SUFFIXES)
def test_exports_are_the_functions_of_the_header(platform):
    library = parsed(platform)
    exports = library.exported_symbols if "macosx" in platform else library.exported_functions
    names = {symbol.name.removeprefix("_") for symbol in exports}
    assert {name for name in names if name.startswith("adaptivebc_")} == FUNCTIONS != set()


@pytest.mark.parametrize("processor", ["arm64", "x86_64"])
def test_macos_library_is_what_its_tag_says(processor):
    library = parsed(f"macosx_13_0_{processor}")
    assert library.header.cpu_type.name == processor.upper()
    assert library.header.file_type.name == "DYLIB"
    assert library.build_version.platform.name == "MACOS"
    assert library.build_version.minos == [13, 0, 0]


@pytest.mark.parametrize("processor", ["arm64", "x86_64"])
def test_macos_library_imports_from_libsystem_only(processor):
    library = parsed(f"macosx_13_0_{processor}")
    # A symbol that the linker did not find would be bound to no library, and fail on loading.
    sources = {each.library and each.library.name for each in library.bindings}
    assert sources == {"/usr/lib/libSystem.B.dylib"}
    bound = {each.symbol.name for each in library.bindings}
    assert {each.name for each in library.symbols if each.category.name == "UNDEFINED"} == bound


@pytest.mark.parametrize("processor", ["arm64", "x86_64"])
def test_macos_stubs_name_symbols_that_exist(processor):
    platform = f"macosx_13_0_{processor}"
    library = parsed(platform)
    table = library.dynamic_symbol_command
    layout = f"<{table.nb_indirect_symbols}I"
    indices = struct.unpack_from(layout, library_in(platform), table.indirect_symbol_offset)
    assert max(indices) < library.symbol_command.numberof_symbols


def test_arm64_signature_covers_every_page():
    """Apple's processors refuse code without one. An ad hoc signature is a list of hashes."""
    content = library_in("macosx_13_0_arm64")
    start = parsed("macosx_13_0_arm64").code_signature.data_offset
    magic, _, _, first_kind, offset = struct.unpack_from(">5I", content, start)
    assert (magic, first_kind) == (0xFADE0CC0, 0)

    directory = content[start + offset :]
    magic, _, _, flags, hashes, _, _, pages, limit = struct.unpack_from(">9I", directory)
    ad_hoc, page = 2, 1 << directory[39]
    assert (magic, flags & ad_hoc, limit) == (0xFADE0C02, ad_hoc, start)
    signed = content[:limit]
    expected = [hashlib.sha256(signed[at : at + page]).digest() for at in range(0, limit, page)]
    assert directory[hashes : hashes + 32 * pages] == b"".join(expected)


def test_windows_library_needs_only_what_windows_10_has():
    library = parsed("win_amd64")
    assert library.header.machine.name == "AMD64"
    names = {each.name.lower() for each in library.imports}
    assert {name for name in names if not name.startswith("api-ms-win-crt-")} == {"kernel32.dll"}
