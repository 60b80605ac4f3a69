"""Uploads of models and images, each made once."""

from __future__ import annotations

import base64
import hashlib
import io
import json
import os
import re
import secrets
import threading
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Union
from urllib.request import urlopen

import numpy as np
from numpy.typing import NDArray

from .errors import FrustaError
from .png import encode_png
from .results import Picture
from .side_files import find_side_files
from .transport import Transport

Source = Union[str, "os.PathLike[str]", bytes, NDArray[np.uint8], Picture]
"""A path, a file's bytes, an image, an asset id or a data URI."""

_Stamp = tuple[Path, int, int]  # with the size and the time of the last change


@dataclass(frozen=True)
class _Upload:
    asset: dict[str, Any]
    stamps: list[_Stamp]


def is_asset_id(source: Source) -> bool:
    return isinstance(source, str) and re.fullmatch("[0-9a-f]{64}", source) is not None


def is_data_uri(source: Source) -> bool:
    return isinstance(source, str) and source.startswith("data:")


class Uploads:
    """Remembers what the server has been sent: files by path until they change, and bytes by their hash."""

    def __init__(self, transport: Transport) -> None:
        self._transport = transport
        self._known: dict[Path | bytes, _Upload] = {}
        self._lock = threading.Lock()

    def asset(self, source: Source, *, again: bool = False) -> dict[str, Any]:
        content = source_content(source)
        key: Path | bytes = content if isinstance(content, Path) else hashlib.sha256(content).digest()
        with self._lock:
            upload = self._known.get(key)
            if again or not upload or not all(_unchanged(stamp) for stamp in upload.stamps):
                upload = self._known[key] = self._upload(content)
            return upload.asset

    def post_bytes(self, content: bytes) -> str:
        """Sends them now, remembers nothing, and returns the asset's id."""
        return str(self._upload(content).asset["id"])

    def _upload(self, content: Path | bytes) -> _Upload:
        if isinstance(content, bytes):
            return _Upload(self._post(content, "application/octet-stream"), [])
        stamps = [_stamp(content)]
        data = content.read_bytes()
        side_files = find_side_files(content, data)
        stamps += [_stamp(path) for path in side_files]
        try:
            return _Upload(self._post(*_form(_named(content, data, side_files))), stamps)
        except FrustaError as error:
            raise blamed_on(content, error) from None

    def _post(self, body: bytes, media_type: str) -> dict[str, Any]:
        asset: dict[str, Any] = json.loads(self._transport.send("POST", "/v1/assets", body, media_type).body)
        return asset


def as_body(source: Source) -> tuple[bytes, str]:
    """What an upload would send, and its media type."""
    content = source_content(source)
    if isinstance(content, bytes):
        return content, "application/octet-stream"
    return _form(read_with_side_files(content))


def as_data_uri(source: Source) -> str:
    """The source in a form that needs no upload. A model with side files becomes a ZIP."""
    if is_asset_id(source) or is_data_uri(source):
        return str(source)
    content = source_content(source)
    if isinstance(content, Path):
        files = read_with_side_files(content)
        content = files[0][1] if len(files) == 1 else _zip(files)
    return "data:application/octet-stream;base64," + base64.b64encode(content).decode()


def read_with_side_files(model: Path) -> list[tuple[str, bytes]]:
    data = model.read_bytes()
    return _named(model, data, find_side_files(model, data))


def _named(model: Path, data: bytes, side_files: Iterable[Path]) -> list[tuple[str, bytes]]:
    """Each file's path from the folder that holds them all, and its bytes."""
    paths = [model, *side_files]
    root = os.path.commonpath([os.path.normpath(path.parent) for path in paths])
    return [(Path(os.path.relpath(path, root)).as_posix(), data if path is model else path.read_bytes())
            for path in paths]


def blamed_on(path: Path, error: FrustaError) -> FrustaError:
    return FrustaError(error.status, {**error.problem, "detail": f"{path}: {error.detail}"})


def _zip(files: Iterable[tuple[str, bytes]]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, data in files:
            archive.writestr(name, data)
    return packed.getvalue()


def source_content(source: Source) -> Path | bytes:
    if is_data_uri(source):
        with urlopen(str(source)) as decoded:
            return bytes(decoded.read())
    if isinstance(source, (str, os.PathLike)):
        return Path(source).expanduser().absolute()
    if isinstance(source, Picture):
        return source.data
    if isinstance(source, np.ndarray):
        return encode_png(source)
    if isinstance(source, bytes):
        return source
    raise TypeError(f"a model or image is a path, bytes, an array or an id, not a {type(source).__name__}")


def _stamp(path: Path) -> _Stamp:
    status = path.stat()
    return path, status.st_size, status.st_mtime_ns


def _unchanged(stamp: _Stamp) -> bool:
    return stamp[0].exists() and _stamp(stamp[0]) == stamp


def _form(files: Iterable[tuple[str, bytes]]) -> tuple[bytes, str]:
    boundary = secrets.token_hex(16)
    pieces = []
    for name, data in files:
        quoted = re.sub('["\r\n]', lambda match: f"%{ord(match[0]):02X}", name)
        head = f'--{boundary}\r\nContent-Disposition: form-data; name="file"; filename="{quoted}"\r\n\r\n'
        pieces += [head.encode(errors="surrogateescape"), data, b"\r\n"]
    return b"".join([*pieces, f"--{boundary}--\r\n".encode()]), f"multipart/form-data; boundary={boundary}"
