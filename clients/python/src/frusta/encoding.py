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
_WITHOUT_SOURCES = ("/camera", "/frames")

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
        if type(value) in (int, str, bool):
            return value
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
        if pointer == "/poses" and isinstance(value, Mapping):
            return {str(each): _poses(value[each], f"/poses/{each}") for each in value}
        if pointer in _WITHOUT_SOURCES and not thorough:
            return value
        if key == "environment" and isinstance(value, str) and value in _BUILTIN_ENVIRONMENTS:
            return value
        if name_source and key in _SOURCE_KEYS and not isinstance(value, Mapping):
            return name_source(value)
        if "positions" in owner and key in _MESH_ROWS and isinstance(value, np.ndarray):
            return _bulk(value, _MESH_ROWS[key], pointer)
        return plain(value, pointer)

    # The cameras go straight to the encoder, which is many times faster but does not tell where a fault is.
    thorough = False
    prepared = plain(request, "")
    try:
        return _ENCODER.encode(prepared).encode()
    except (ValueError, TypeError):
        thorough = True
    return _ENCODER.encode(plain(request, "")).encode()


def encode_simple_request(request: dict[str, Any]) -> bytes | None:
    """The same, but sooner, for a request with only cameras and lone values. None for any other."""
    for key, value in request.items():
        if type(value) not in (int, str) and key not in ("camera", "frames", "outputs"):
            return None
    try:
        return _ENCODER.encode(request).encode()
    except (ValueError, TypeError):
        return None


def encode_mesh(mesh: Mapping[str, Any]) -> bytes:
    """As a file for /v1/assets, which knows a mesh by its first key."""
    return encode_request({"positions": None, **mesh})


def _listed(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    raise TypeError


_ENCODER = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False, default=_listed)


def pose_matrices(poses: Any, pointer: str) -> NDArray[np.float64]:
    """Shaped (n, 4, 4), from one matrix or many, 3x4 or 4x4, or from 16 numbers for each."""
    matrices = np.asarray(poses, dtype=float)
    if matrices.shape[-2:] == (3, 4):
        last_rows = np.broadcast_to([0.0, 0, 0, 1], (*matrices.shape[:-2], 1, 4))
        matrices = np.concatenate([matrices, last_rows], axis=-2)
    if matrices.shape[-2:] != (4, 4) and matrices.shape[1:] not in ((), (16,)) or matrices.size % 16:
        raise ValueError(f"{pointer} has the shape {matrices.shape}; give it the shape (n, 4, 4) or (n, 3, 4)")
    return matrices.reshape(-1, 4, 4)


def _poses(poses: Any, pointer: str) -> Any:
    if isinstance(poses, Mapping):
        return poses
    if isinstance(poses, (list, tuple)) and len(poses) > 1 and len({np.shape(each) for each in poses}) > 1:
        poses = [pose_matrices(each, f"{pointer}/{index}")[0] for index, each in enumerate(poses)]
    numbers = pose_matrices(poses, pointer).astype("<f8", copy=False).tobytes()
    return {"base64": base64.b64encode(numbers).decode(), "dtype": "float64"}


def _bulk(array: NDArray[Any], row_lengths: tuple[int, ...], pointer: str) -> dict[str, str]:
    if array.ndim > 1 and array.shape[-1] not in row_lengths:
        wanted = " or ".join(f"(n, {length})" for length in row_lengths)
        raise ValueError(f"{pointer} has the shape {array.shape}; give it the shape {wanted}")
    dtype = _WIDENED.get(array.dtype.name, array.dtype.name)
    if dtype not in _DTYPES:
        raise TypeError(f"{pointer} has the dtype {array.dtype}; give integers or floats")
    little_endian = array.astype(np.dtype(dtype).newbyteorder("<"), copy=False)
    return {"base64": base64.b64encode(little_endian.tobytes()).decode(), "dtype": dtype}
