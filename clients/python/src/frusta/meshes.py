"""NumPy meshes as assets, so that a server is sent each once."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .encoding import encode_mesh
from .errors import FrustaError

_LEAST_BYTES = 8 << 10  # a smaller mesh costs less in the request than an upload does
_KEPT_BYTES = 256 << 20
_SAMPLES = 64

# Meshes that change with every call would fill the server's store. After this many uploads that no later
# call has used, a mesh is uploaded only when it comes a second time.
_PATIENCE = 32


@dataclass
class _Known:
    mesh: dict[str, Any]  # a copy, as the caller may change the arrays in place
    size: int
    asset_id: str | None = None
    refused: bool = False


class MeshUploads:
    """Knows a mesh by its numbers. Comparing them with a copy is several times faster than hashing them."""

    def __init__(self, upload: Callable[[bytes], str]) -> None:
        self._upload = upload
        self._known: OrderedDict[Hashable, _Known] = OrderedDict()
        self._bytes = 0
        self._unused = 0
        self._lock = threading.Lock()

    def asset_id(self, mesh: Mapping[str, Any], *, again: bool = False) -> str | None:
        """None for a mesh that is better left in the request."""
        mesh = {key: value for key, value in mesh.items() if value is not None}
        size = sum(value.nbytes for value in mesh.values() if isinstance(value, np.ndarray))
        if size < _LEAST_BYTES or not all(isinstance(each, (np.ndarray, int, float)) for each in mesh.values()):
            return None
        key = tuple((name, _sample(value)) for name, value in mesh.items())
        with self._lock:
            known = self._known.get(key)
            if known and all(np.array_equal(value, known.mesh[name]) for name, value in mesh.items()):
                self._known.move_to_end(key)
                self._unused = 0
            else:
                known = self._remember(key, _Known({name: _copy(value) for name, value in mesh.items()}, size))
                self._unused += 1
            if not known.refused and (again or not known.asset_id) and self._unused <= _PATIENCE:
                self._send(known)
            return known.asset_id

    def _remember(self, key: Hashable, known: _Known) -> _Known:
        replaced = self._known.pop(key, None)
        self._bytes += known.size - (replaced.size if replaced else 0)
        while self._known and self._bytes > _KEPT_BYTES:
            self._bytes -= self._known.popitem(last=False)[1].size
        self._known[key] = known
        return known

    def _send(self, known: _Known) -> None:
        """A token may not allow uploads. A fault in the mesh is named best by the request that holds it."""
        known.asset_id = None
        try:
            known.asset_id = self._upload(encode_mesh(known.mesh))
        except (FrustaError, ValueError, TypeError) as error:
            known.refused = not isinstance(error, FrustaError) or error.status < 500


def _sample(value: Any) -> Hashable:
    if not isinstance(value, np.ndarray):
        return float(value)
    return value.dtype.str, value.shape, value.flat[::value.size // _SAMPLES + 1].tobytes()


def _copy(value: Any) -> Any:
    return np.array(value) if isinstance(value, np.ndarray) else value
