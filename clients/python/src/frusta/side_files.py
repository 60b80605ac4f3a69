"""The materials, buffers and textures that a model on disk refers to."""

from __future__ import annotations

import codecs
import gzip
import html
import io
import json
import os
import re
import unicodedata
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from urllib.parse import unquote

_STATEMENT = re.compile(r"[\r\n][ \t]*(?:mtllib|map_\w+|bump|norm|comment TextureFile)[ \t]+([^\r\n]+)",
                        re.IGNORECASE)
_ROBOT = re.compile(r"\A\s*<(?:.*?<)?robot[\s>]", re.DOTALL)
_ROBOT_FILE = re.compile(r"""<(?:mesh|texture)\b[^>]*?\bfilename\s*=\s*(["'])(.*?)\1""")
# Formats that name nothing but images. A 3DS starts with MM.
_NAMES_IMAGES = re.compile(rb"\A(?:MM|xof |FORM|AC3D|MS3D|Kaydara FBX)|FBXHeaderExtension|<COLLADA|<X3D|#VRML"
                           rb"|#Inventor|\*3DSMAX")
_HEAD = 16384  # bytes, in which a format shows
_MAX_NAME = 1024
_MAX_UNPACKED = 256 << 20
_MAX_WORDS = 32  # of a statement: a map's options and a name with spaces
_CODE_PAGES = ("gb18030 cp932 cp950 cp949 cp874 cp1250 cp1251 cp1252 cp1253 cp1254 cp1255 cp1256 cp1257 "
               "cp437 cp737 cp775 cp850 cp852 cp857 cp862 cp866 euc_jp koi8_r mac_roman").split()


def find_side_files(model: Path, data: bytes) -> list[Path]:
    """Only files in or under the model's folder, or in a robot's package, so that a stranger's model cannot
    send any other away."""
    data = _unpacked(data)
    is_robot = _ROBOT.search(_decode(data[:_HEAD])) is not None
    roots = [model.parent, *([_package_of(model.parent)] if is_robot else [])]
    found: dict[Path, None] = {model: None}
    waiting = deque(_needed_by(model, data, roots))
    while waiting:
        path = waiting.popleft()
        if path not in found:
            found[path] = None
            if path.suffix.lower() == ".mtl" or is_robot:
                waiting.extend(_needed_by(path, _unpacked(path.read_bytes()), roots))
    return list(found)[1:]


def _needed_by(path: Path, data: bytes, roots: list[Path]) -> list[Path]:
    return list(_referred_to(data, [path.parent, *roots])) or _stand_in(path, data)


def _unpacked(data: bytes) -> bytes:
    if data.startswith(b"\x1f\x8b"):
        with suppress(OSError, EOFError, zlib.error), gzip.open(io.BytesIO(data)) as packed:
            return packed.read(_MAX_UNPACKED)
    return data


def _package_of(folder: Path) -> Path:
    """The ROS package, by its package.xml or its usual folder for robots; else the meshes next door."""
    folder = Path(os.path.normpath(folder))
    marked = [each for each in [folder, *folder.parents][:4] if (each / "package.xml").is_file()]
    usual = folder.name in ("urdf", "urdfs", "robot", "robots")
    return marked[0] if marked else folder.parent if usual else folder.parent / "meshes"


def _stand_in(model: Path, data: bytes) -> list[Path]:
    """For an OBJ whose MTL was renamed or is not named: the one with the model's name, or else the only one."""
    if b"usemtl" not in data:
        return []
    libraries = [path for path in model.parent.glob("[!.]*.[mM][tT][lL]") if path.is_file()]
    namesakes = [path for path in libraries if _folded(path.stem) == _folded(model.stem)]
    return namesakes[:1] or (libraries if len(libraries) == 1 else [])


def _referred_to(data: bytes, folders: list[Path]) -> Iterator[Path]:
    for reference in dict.fromkeys(_references(data)):
        places = (_locate(spelling, folder) for spelling in _spellings(reference) for folder in folders)
        yield from islice(filter(None, places), 1)


def _spellings(reference: str) -> Iterator[str]:
    """Nothing says which code page a model or a folder has, so each is tried on either side."""
    yield reference
    yield unquote(reference)
    if reference.isascii():
        return
    for page in _CODE_PAGES:
        with suppress(UnicodeError):
            yield reference.encode("utf-8", "surrogateescape").decode(page)
        with suppress(UnicodeError):
            yield os.fsdecode(unicodedata.normalize("NFC", reference).encode(page))


def _references(data: bytes) -> Iterator[str]:
    if _NAMES_IMAGES.search(data[:_HEAD]):
        yield from _image_names(data)
        return
    if data.startswith(b"glTF"):
        data = data[20:20 + int.from_bytes(data[12:16], "little")]
    text = _decode(data)
    if text.lstrip().startswith("{"):
        yield from _gltf_uris(text)
        return
    if _ROBOT.search(text[:_HEAD]):
        drawn = re.sub(r"<!--.*?-->|<collision\b[^>]*(?<!/)>.*?</collision>", "", text, flags=re.DOTALL)
        yield from (html.unescape(match[2]) for match in _ROBOT_FILE.finditer(drawn))
        return
    for statement in _STATEMENT.finditer("\n" + text):
        # Names may hold spaces, follow options or stand in a list: try each word, and each with all after it.
        words = statement[1].strip().split(" ")[-_MAX_WORDS:]
        for start, word in enumerate(words):
            yield word.strip('"')
            yield " ".join(words[start:]).strip('"')


def _image_names(data: bytes) -> Iterator[str]:
    """Whatever the format, a texture's name stands between quotes, brackets or bytes that are not text."""
    for ending in re.finditer(rb"\.(?:png|jpe?g|webp|tga|bmp|gif|tiff?|dds)", data, re.IGNORECASE):
        name = re.split(rb'[\0-\x1f"<>]', data[max(ending.end() - _MAX_NAME, 0):ending.end()])[-1]
        yield html.unescape(name.decode("utf-8", "surrogateescape")).strip().lstrip("'")


def _decode(data: bytes) -> str:
    try:
        return data.decode("utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("utf-8-sig", "surrogateescape")


def _gltf_uris(text: str) -> list[str]:
    try:
        gltf = json.loads(text)
        uris = [item.get("uri") for kind in ("buffers", "images") for item in gltf.get(kind, [])]
    except (ValueError, AttributeError, TypeError, RecursionError):
        return []  # the server says what is wrong with the file
    return [uri for uri in uris if isinstance(uri, str) and not uri.startswith("data:")]


def _locate(reference: str, folder: Path) -> Path | None:
    """The longest tail of the reference that exists: its head may be a folder on its author's machine."""
    names = [name for name in re.split(r"[/\\]", reference) if name not in ("", ".", "..")]
    # In Shift-JIS, GBK and Big5, a backslash may be the second byte of a character.
    whole = [[name] for name in re.split(r"/|(?<![^\0-\x7f])\\", reference)[-1:] if "\\" in name]
    for tail in whole + [names[start:] for start in range(len(names))] + [["textures", *names[-1:]]]:
        path = folder
        for name in tail:
            path = _child(path, name)
        if os.path.isfile(path):
            return path
    return None


def _child(folder: Path, name: str) -> Path:
    """In any letter case and Unicode normal form, and with underscores for spaces."""
    if os.path.exists(folder / name) or not os.path.isdir(folder):
        return folder / name
    return next((entry for entry in folder.iterdir() if _folded(entry.name) == _folded(name)), folder / name)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name.casefold()).replace(" ", "_")
