"""Arrays as PNG, for textures and for notebooks, and the colours of a stream as arrays."""

from __future__ import annotations

import struct
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

_COLOR_TYPES = {1: 0, 2: 4, 3: 2, 4: 6}  # by the number of channels
_FILTER_UP = 2


def encode_png(image: NDArray[Any]) -> bytes:
    pixels = image[..., np.newaxis] if image.ndim == 2 else image
    if pixels.dtype != np.uint8 or pixels.ndim != 3 or pixels.shape[2] not in _COLOR_TYPES or not pixels.size:
        raise ValueError(f"an image is uint8, shaped (h, w) or (h, w, 1 to 4), not {image.dtype} {image.shape}")
    height, width, channels = pixels.shape
    rows = np.pad(pixels.reshape(height, -1), ((0, 0), (1, 0)))  # each starts with its filter: 0, none
    return b"".join([
        b"\x89PNG\r\n\x1a\n",
        _chunk(b"IHDR", struct.pack(">IIBBxxx", width, height, 8, _COLOR_TYPES[channels])),
        _chunk(b"IDAT", zlib.compress(rows.tobytes(), 1)),
        _chunk(b"IEND", b""),
    ])


def decode_fast_png(data: bytes) -> NDArray[np.uint8]:
    """Only of the server's fast RGBA files: one chunk of pixels, each row filtered against the one above."""
    width, height, size = struct.unpack_from(">II9xI", data, 16)
    rows = np.frombuffer(zlib.decompress(data[41:41 + size]), np.uint8).reshape(height, 1 + 4 * width)
    if (rows[:, 0] != _FILTER_UP).any():
        raise ValueError("the server's PNG is not of the kind that this client reads; update the client")
    pixels = rows[:, 1:].copy()
    for above, row in zip(pixels, pixels[1:]):  # several times faster than np.cumsum down the columns
        row += above
    return pixels.reshape(height, width, 4)


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
