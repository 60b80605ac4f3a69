"""A request of Python values as JSON, with a mesh's arrays in binary."""

from __future__ import annotations

import base64
import json
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

_SOURCE_KEYS = ("model", "texture", "image", "environment")
_BUILTIN_ENVIRONMENTS = ("studio", "daylight", "room")

# The lengths that a row may have. Base64 carries no shape, so the server could not see a transposed array.
_MESH_ROWS = {
    "positions": (3,),
    "normals": (3,),
    "colors": (3, 4),
    "uvs": (2,),
    "triangles": (3,),
    "lines": (2,),
    "points": (1,),
}

_WIDENED = {"float16": "float32", "int8": "int32", "int16": "int32", "uint64": "int64"}
_DTYPES = ("float32", "float64", "uint8", "uint16", "uint32", "int32", "int64")


def encode_request(request: Mapping[str, Any], name_source: Callable[[Any], str] | None = None) -> bytes:
    """`name_source` turns each model, texture and image into the text that stands for it."""

    def plain(value: Any, pointer: str) -> Any:
        if isinstance(value, Mapping):
            return {key: member(value, key, f"{pointer}/{key}") for key in value if value[key] is not None}
        if isinstance(value, (np.ndarray, np.generic)):
            value = value.tolist()
        if isinstance(value, (list, tuple, range)):
            return [plain(item, f"{pointer}/{index}") for index, item in enumerate(value)]
        if isinstance(value, float) and not math.isfinite(value):
            raise ValueError(f"{pointer} is {value}; give a finite number")
        if value is None or isinstance(value, (str, int, float)):
            return value
        raise TypeError(f"{pointer} is a {type(value).__name__}; give numbers, text, lists, dicts or arrays")

    def member(owner: Mapping[str, Any], key: str, pointer: str) -> Any:
        value = owner[key]
        if key == "environment" and isinstance(value, str) and value in _BUILTIN_ENVIRONMENTS:
            return value
        if name_source and key in _SOURCE_KEYS and not isinstance(value, Mapping):
            return name_source(value)
        if "positions" in owner and key in _MESH_ROWS and isinstance(value, np.ndarray):
            return _bulk(value, _MESH_ROWS[key], pointer)
        return plain(value, pointer)

    return json.dumps(plain(request, ""), separators=(",", ":")).encode()


def _bulk(array: NDArray[Any], row_lengths: tuple[int, ...], pointer: str) -> dict[str, str]:
    if array.ndim > 1 and array.shape[-1] not in row_lengths:
        wanted = " or ".join(f"(n, {length})" for length in row_lengths)
        raise ValueError(f"{pointer} has the shape {array.shape}; give it the shape {wanted}")
    dtype = _WIDENED.get(array.dtype.name, array.dtype.name)
    if dtype not in _DTYPES:
        raise TypeError(f"{pointer} has the dtype {array.dtype}; give integers or floats")
    little_endian = array.astype(np.dtype(dtype).newbyteorder("<"), copy=False)
    return {"base64": base64.b64encode(little_endian.tobytes()).decode(), "dtype": dtype}
