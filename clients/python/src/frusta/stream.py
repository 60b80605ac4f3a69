"""The frames of a tar stream, as they arrive."""

from __future__ import annotations

import ast
import functools
import json
import warnings
from collections.abc import Generator
from http.client import HTTPException, HTTPResponse
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import FrustaError, FrustaWarning
from .png import decode_fast_png
from .results import Arrays
from .transport import Reply

_BLOCK = 512
_STATUS = "__meta__/status.json"


def read_frames(reply: Reply, output_count: int) -> Generator[Arrays, None, None]:
    """Raises FrustaError where the server failed, and ConnectionError where the stream was cut off."""
    assert reply.unread
    connection, response = reply.unread
    frames = 0
    arrays: dict[str, NDArray[Any]] = {}
    try:
        while True:
            name, content = _read_member(response)
            if name == _STATUS:
                response.read()
                break
            _, output, ending = name.split(".")
            arrays[output] = decode_fast_png(content.tobytes()) if ending == "png" else _npy_array(content)
            if len(arrays) == output_count:
                yield Arrays(arrays)
                arrays = {}
                frames += 1
    except (HTTPException, EOFError, ConnectionError) as error:
        raise ConnectionError(f"the stream broke off after {frames} frames") from error
    finally:
        response.close()
        connection.close()
    status = json.loads(content.tobytes())
    for text in status["warnings"]:
        warnings.warn(text, FrustaWarning, stacklevel=2)
    problem = status.get("error")
    if problem:
        raise FrustaError(problem["status"], {**problem, "detail": f"in frame {frames}, {problem['detail']}"})


def _read_member(response: HTTPResponse) -> tuple[str, NDArray[np.uint8]]:
    header = _read_exactly(response, _BLOCK).tobytes()
    digits = header[124:136]
    size = int.from_bytes(digits[1:], "big") if digits[0] == 0x80 else int(digits.rstrip(b"\0"), 8)
    return header[:100].rstrip(b"\0").decode(), _read_exactly(response, size + -size % _BLOCK)[:size]


def _read_exactly(response: HTTPResponse, size: int) -> NDArray[np.uint8]:
    content = np.empty(size, np.uint8)
    room = content.data
    while room:
        count = response.readinto(room)
        if not count:
            raise EOFError
        room = room[count:]
    return content


def _npy_array(content: NDArray[np.uint8]) -> NDArray[Any]:
    """A view of the file's numbers, where `np.load` would copy them."""
    start = 10 + int.from_bytes(content[8:10].tobytes(), "little")
    dtype, shape = _npy_layout(content[10:start].tobytes())
    return content[start:].view(dtype).reshape(shape)


@functools.lru_cache(maxsize=64)
def _npy_layout(header: bytes) -> tuple[str, tuple[int, ...]]:
    fields = ast.literal_eval(header.decode())
    return fields["descr"], fields["shape"]
