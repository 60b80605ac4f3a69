"""What a render returns. Both kinds show themselves in a notebook."""

from __future__ import annotations

import base64
import os
import secrets
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .png import encode_png

_MISS_IS_NAN = ("position", "object_position", "flow")


@dataclass(frozen=True)
class Picture:
    """An encoded image, as the server sent it."""

    data: bytes = field(repr=False)
    media_type: str
    warnings: tuple[str, ...] = ()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the file whole or not at all."""
        target = Path(path).resolve()
        draft = target.with_name(f".frusta-{secrets.token_hex(8)}")
        try:
            draft.write_bytes(self.data)
            draft.replace(target)
        except OSError as error:
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        finally:
            draft.unlink(missing_ok=True)

    def _repr_png_(self) -> bytes | None:
        return self.data if self.media_type in ("image/png", "image/apng") else None

    def _repr_jpeg_(self) -> bytes | None:
        return self.data if self.media_type == "image/jpeg" else None

    def _repr_html_(self) -> str | None:
        """Notebooks have no hook for WebP."""
        if self.media_type != "image/webp":
            return None
        return f'<img src="data:image/webp;base64,{base64.b64encode(self.data).decode()}">'


class Arrays(Mapping[str, NDArray[Any]]):
    """A NumPy array for each output, by its name. With several frames, each has a leading axis."""

    def __init__(self, arrays: Mapping[str, NDArray[Any]], warnings: tuple[str, ...] = ()) -> None:
        self._arrays = dict(arrays)
        self.warnings = warnings

    def __getitem__(self, name: str) -> NDArray[Any]:
        if name not in self._arrays:
            raise KeyError(f"{name!r} was not rendered; add it to outputs={list(self)}")
        return self._arrays[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __repr__(self) -> str:
        return f"Arrays({', '.join(f'{name}: {array.dtype} {array.shape}' for name, array in self.items())})"

    def _repr_png_(self) -> bytes | None:
        """The first frame of every output, side by side."""
        pictures = [_visible(name, array) for name, array in self.items() if name != "annotations"]
        return encode_png(np.hstack(pictures)) if pictures else None


def _visible(name: str, array: NDArray[Any]) -> NDArray[Any]:
    """An output as RGBA for the eye, with its misses transparent."""
    axes = 3 if name in ("color", "normal", "amodal", *_MISS_IS_NAN) else 2
    frame: NDArray[Any] = array[0] if array.ndim > axes else array
    if name == "color":
        return frame
    values = np.atleast_3d(frame.sum(axis=0) if name == "amodal" else frame)  # how many objects lie there
    miss = {"pseudodepth": 1, "primitive": -1, "part": -1}.get(name, 0)
    hit = np.isfinite(values).all(axis=2) if name in _MISS_IS_NAN else (values != miss).any(axis=2)
    picture = np.zeros((*hit.shape, 4), np.uint8)
    if hit.any():
        picture[hit, :3] = 255 * _tones(name, values[hit].astype(float))
        picture[hit, 3] = 255
    return picture


def _tones(name: str, hits: NDArray[Any]) -> Any:
    """From 0 to 1, a row for each hit."""
    if name == "normal":
        return (hits + 1) / 2
    if name in ("id", "primitive", "part"):
        return 0.2 + 0.7 * (hits * [0.8192, 0.6710, 0.5497] % 1)  # steps that keep neighbours far apart
    low, high = hits.min(axis=0), hits.max(axis=0)
    fraction = (hits - low) / np.where(high > low, high - low, 1)
    if name == "flow":
        return np.column_stack([fraction, np.full(len(hits), 0.5)])
    return fraction if name in _MISS_IS_NAN else 0.9 - 0.75 * fraction
