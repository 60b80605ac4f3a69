"""The renderer's library, from the package frusta-native. clients/python/native/src/native.h declares it.

ctypes releases the GIL for each call.
"""

from __future__ import annotations

import ctypes
import functools
import importlib.util
import os
import threading
from collections.abc import Sequence
from ctypes import c_char_p, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import error_from_reply

_SIGNATURES: dict[str, list[Any]] = {  # the result, then the arguments
    "start": [c_void_p, c_int],
    "begin": [c_void_p, c_void_p],
    "end": [None, c_void_p],
    "cancel": [None, c_void_p],
    "post": [c_int, c_void_p, c_char_p, c_char_p, c_char_p, c_size_t, c_size_t, c_void_p, c_void_p, c_void_p],
    "read_scene": [c_int, c_void_p, c_char_p, c_size_t],
    "scene_bounds": [None, c_void_p, c_void_p],
    "scene_triangles": [c_size_t, c_void_p, c_void_p],
    "plan": [c_char_p, c_void_p, c_void_p, c_char_p, c_size_t],
    "draw": [c_int, c_void_p, c_void_p],
    "encode_png": [c_int, c_void_p, c_void_p, c_int, c_int, c_int],
    "reply_status": [c_int, c_void_p],
    "reply_size": [c_size_t, c_void_p],
    "copy_reply": [None, c_void_p, c_void_p],
    "reply_type": [c_char_p, c_void_p],
    "warning": [c_char_p, c_void_p, c_size_t],
}
_PNG_PIXELS = {("uint8", 4): 0, ("uint8", 3): 1, ("uint16",): 2, ("uint8",): 3}  # io_png_pixels
_OK = 200
_BRIEF_BYTES = 16 << 20  # a result that is drawn too soon for anyone to miss Ctrl-C


@functools.lru_cache(maxsize=None)
def _library() -> ctypes.CDLL:
    from . import __version__

    spec = importlib.util.find_spec("frusta_native")
    if not spec or not spec.origin:
        raise ImportError("frusta.Scene needs the package frusta-native; in Frusta's repository, run "
                          "`pip install ./clients/python/native`. frusta.Client needs only a server.")
    library = ctypes.CDLL(str(Path(spec.origin).with_name("librenderer.so")))
    library.native_version.restype = c_char_p
    if library.native_version().decode() != __version__:
        raise ImportError(f"frusta is {__version__} but frusta-native is {library.native_version().decode()}; "
                          "install both from the same release")
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, f"native_{name}")
        function.restype, function.argtypes = result, arguments
    return library


class Service:
    """Workers and prepared assets, shared by the scenes of one process that ask for the same threads."""

    _running: dict[int, Service] = {}
    _lock = threading.Lock()

    def __init__(self, threads: int) -> None:
        self.library = _library()
        self.address = self.library.native_start(threads)
        self.alive = True
        if not self.address:
            raise OSError("the system cannot start the renderer's threads; ask for fewer")

    @classmethod
    def get(cls, threads: int) -> Service:
        with cls._lock:
            if threads not in cls._running:
                cls._running[threads] = cls(threads)
            return cls._running[threads]

    @classmethod
    def abandon_all(cls) -> None:
        """A forked child has none of the threads, and their locks may be held, so it starts anew."""
        for service in cls._running.values():
            service.alive = False
        cls._running = {}
        cls._lock = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=Service.abandon_all)


class Request:
    """One step of work, and its reply. What it has read lasts as long as it does."""

    _address = None

    def __init__(self, service: Service, assets: object = None) -> None:
        """`assets` holds those that the request names, and is kept as long as it is."""
        self.service = service
        self._assets = assets
        self._library = service.library
        self._borrowed: Any = None
        self._address = self._library.native_begin(service.address)
        if not self._address:
            raise MemoryError

    def __del__(self) -> None:
        if self._address and self.service.alive:
            self._library.native_end(self._address)

    def post(
        self, path: str, body: bytes, files: Sequence[tuple[str, bytes]] = (), tessellation: float | None = None
    ) -> Request:
        count = len(files)
        names = (c_char_p * count)(*(os.fsencode(name) for name, _ in files))
        contents = (c_char_p * count)(*(content for _, content in files))
        sizes = (c_size_t * count)(*(len(content) for _, content in files))
        query = None if tessellation is None else str(tessellation).encode()
        self._borrowed = path.encode(), query, body, len(body), count, names, contents, sizes
        return self._check(self._library.native_post(self._address, *self._borrowed))

    def read_scene(self, request: bytes) -> Request:
        self._borrowed = request
        return self._check(self._library.native_read_scene(self._address, request, len(request)))

    def scene_bounds(self) -> NDArray[np.float64]:
        corners = np.empty((2, 3))
        self._library.native_scene_bounds(self._address, corners.ctypes.data)
        return corners

    def scene_triangles(self) -> NDArray[np.float64]:
        corners = np.empty((self._library.native_scene_triangles(self._address, None), 3, 3))
        self._library.native_scene_triangles(self._address, corners.ctypes.data)
        return corners

    def draw_arrays(self, scene: Request, request: bytes, slow: bool) -> dict[str, NDArray[Any]]:
        arrays = {name: np.empty(shape, dtype) for name, dtype, shape in self._plan(scene, request)}
        addresses = (c_void_p * len(arrays))(*[array.ctypes.data for array in arrays.values()])
        self._draw(addresses, arrays, slow or sum(array.nbytes for array in arrays.values()) > _BRIEF_BYTES)
        return arrays

    def draw_picture(self, scene: Request, request: bytes) -> Request:
        self._plan(scene, request)
        return self._draw(None, None, slow=True)

    def encode_png(self, image: NDArray[Any]) -> bytes:
        rows = np.ascontiguousarray(image)
        height, width, *channels = rows.shape
        pixels = _PNG_PIXELS[(rows.dtype.name, *channels)]
        status = self._library.native_encode_png(self._address, rows.ctypes.data, width, height, pixels)
        return self._check(status).body()

    def body(self) -> bytes:
        copy = np.empty(self._library.native_reply_size(self._address), np.uint8)
        self._library.native_copy_reply(self._address, copy.ctypes.data)
        return copy.tobytes()

    def media_type(self) -> str:
        return str(self._library.native_reply_type(self._address).decode())

    def warnings(self) -> tuple[str, ...]:
        texts: list[str] = []
        while text := self._library.native_warning(self._address, len(texts)):
            texts.append(text.decode(errors="replace"))
        return tuple(texts)

    def _plan(self, scene: Request, request: bytes) -> list[tuple[str, np.dtype[Any], tuple[int, ...]]]:
        self._borrowed = scene, request
        layout = self._library.native_plan(self._address, scene._address, request, len(request))
        if layout is None:
            self._check(self._library.native_reply_status(self._address))
        return _parse_layout(layout)

    def _draw(self, addresses: Any, arrays: object, slow: bool) -> Request:
        """Python handles signals only in the main thread, so that thread waits while another draws."""
        if not slow or threading.current_thread() is not threading.main_thread():
            return self._check(self._library.native_draw(self._address, addresses))
        self._borrowed = self._borrowed, arrays
        drawing = threading.Thread(target=lambda: self._library.native_draw(self._address, addresses))
        try:
            drawing.start()
            drawing.join()
        finally:
            self._library.native_cancel(self._address)
        return self._check(self._library.native_reply_status(self._address))

    def _check(self, status: int) -> Request:
        if status != _OK:
            raise error_from_reply(status, self.body())
        return self


@functools.lru_cache(maxsize=256)
def _parse_layout(layout: bytes) -> list[tuple[str, np.dtype[Any], tuple[int, ...]]]:
    lines = [line.split() for line in layout.decode().splitlines()]
    return [(name, np.dtype(dtype), tuple(map(int, shape))) for name, dtype, *shape in lines]
