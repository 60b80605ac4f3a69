"""The renderer inside this process."""

from __future__ import annotations

import json
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Union

import numpy as np
from numpy.typing import NDArray

from .assets import Source, blamed_on, is_asset_id, read_with_side_files, source_content
from .encoding import encode_mesh, encode_request, encode_simple_request
from .errors import FrustaError, FrustaWarning
from .native import Request, Service
from .objects import ObjectLike, SceneLike, as_object, as_scene, with_mesh_assets
from .results import Arrays, Picture

# The renderer reads these keys of a scene with each request's `look`, and the others once.
_SURROUNDINGS = ("environment", "ground", "up")

_Content = Union[bytes, list[tuple[str, bytes]]]  # one file, or several with their names


class Assets:
    """The files and meshes of a scene. It keeps their bytes, so that another process can prepare them too."""

    def __init__(self, threads: int) -> None:
        self.threads = threads
        self._contents: dict[str, tuple[_Content, float | None]] = {}  # with its tessellation
        self._held: dict[str, Request] = {}

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_held": {}}

    def copy(self) -> Assets:
        other = Assets(self.threads)
        other._contents, other._held = dict(self._contents), dict(self._held)
        return other

    def add(self, source: Source, tessellation: float | None = None) -> str:
        if is_asset_id(source):
            return str(source)
        content = source_content(source)
        if not isinstance(content, Path):
            return self._prepare(content, tessellation)
        try:
            return self._prepare(read_with_side_files(content), tessellation)
        except FrustaError as error:
            raise blamed_on(content, error) from None

    def add_mesh(self, mesh: Mapping[str, Any]) -> str | None:
        try:
            return self._prepare(encode_mesh(mesh))
        except (FrustaError, ValueError, TypeError):
            return None  # the scene that holds it names the fault best

    def service(self) -> Service:
        """The process's own, with all of these assets prepared in it."""
        for asset_id, content in list(self._contents.items()):
            if asset_id not in self._held or not self._held[asset_id].service.alive:
                self._prepare(*content)
        return Service.get(self.threads)

    def _prepare(self, content: _Content, tessellation: float | None = None) -> str:
        body, files = (content, []) if isinstance(content, bytes) else (b"", content)
        request = Request(Service.get(self.threads)).post("/v1/assets", body, files, tessellation)
        asset_id: str = json.loads(request.body())["id"]
        self._held[asset_id] = request
        self._contents[asset_id] = content, tessellation
        return asset_id


class Scene:
    """Objects that are prepared once and drawn many times, with no server. It needs the package frusta-native.

    It gives the server's pixels. Threads may draw it at once, and it may be pickled or inherited by a fork.
    """

    def __init__(self, scene: SceneLike = (), *, threads: int | None = None, **fields: Any) -> None:
        """`scene` is as in `Client.render`, and `fields` are further keys of it, such as `lights`.

        `threads` defaults to the CPUs that the process may use.
        """
        if threads is not None and threads < 1:
            raise ValueError(f"threads is {threads}; give at least 1, or None for every CPU")
        self._assets = Assets(threads or 0)
        self._mesh_assets: dict[str, str | None] = {}
        self._fields = self._plain({**as_scene(scene), **fields})
        self._objects: list[dict[str, Any]] = self._fields.pop("objects", [])
        self._read: Request | None = None
        self._ready()
        self._objects = [{"id": index + 1, **each} for index, each in enumerate(self._objects)]

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_read": None}

    def __repr__(self) -> str:
        return f"Scene({len(self._objects)} objects)"

    def add(self, thing: ObjectLike, *, tessellation: float | None = None, **keys: Any) -> int:
        """Adds a file, a mesh or an object, with further keys of an object such as `id`. Returns its id.

        Files are read and arrays are copied now, so later changes to them do not show. `tessellation` is as in
        `Client.upload`.
        """
        given = {**as_object(thing), **keys}
        if tessellation is not None and given.get("model") is not None:
            given["model"] = self._assets.add(given["model"], tessellation)
        [added] = self._plain({"objects": [given]})["objects"]
        added = {"id": len(self._objects) + 1, **added}
        try:
            self._with_objects([added])._ready()
        except FrustaError as error:
            pointer = (error.pointer or "").replace("/objects/0", f"/objects/{len(self._objects)}", 1)
            raise FrustaError(error.status, {**error.problem, "pointer": pointer or None}) from None
        self._objects = [*self._objects, added]
        self._read = None
        return int(added["id"])

    def render(self, *, outputs: str | Sequence[str] = "color", **fields: Any) -> Arrays:
        """The outputs as NumPy arrays. `fields` are those of a render request, as in `Client.render`."""
        arrays = self._render(outputs, fields)
        _warn(arrays.warnings)
        return arrays

    def picture(self, **fields: Any) -> Picture:
        """The same request as an encoded image: a PNG, unless `format` says otherwise."""
        scene, (body, sources) = self._ready(), self._encode(fields)
        request = Request(scene.service, sources).draw_picture(scene, body)
        _warn(request.warnings())
        return Picture(request.body(), request.media_type(), request.warnings())

    # ---- For the writers of datasets too ----

    def _render(self, outputs: str | Sequence[str], fields: Mapping[str, Any]) -> Arrays:
        if "format" in fields:
            raise TypeError("render() returns arrays and takes no format; picture() returns an encoded image")
        scene = self._ready()
        names = outputs if isinstance(outputs, str) else list(outputs)
        body, sources = self._encode({"outputs": names, "format": "npz", **fields})
        request = Request(scene.service, sources)
        slow = fields.get("look") == "traced" or b'"turntable"' in body or len(body) > 1 << 16
        return Arrays(request.draw_arrays(scene, body, slow), request.warnings())

    def _with_objects(self, objects: list[dict[str, Any]], *, surroundings: bool = True) -> Scene:
        """The same assets and lights, with other objects in the form of `self._objects`."""
        fields = {key: value for key, value in self._fields.items() if surroundings or key not in _SURROUNDINGS}
        other = Scene.__new__(Scene)
        other.__dict__.update(self.__dict__, _objects=objects, _fields=fields, _read=None)
        return other

    def _with_own_assets(self) -> Scene:
        other = self._with_objects(self._objects)
        other._assets = self._assets.copy()
        return other

    def _trace(self, request: Mapping[str, Any]) -> Any:
        return json.loads(Request(self._assets.service()).post("/v1/trace", encode_request(request)).body())

    def _png(self, image: NDArray[Any], *, alpha: bool = True) -> bytes:
        """Grey of 8 or 16 bits, or RGBA, from the renderer's own fast encoder."""
        if not alpha:
            image = np.stack([image[..., channel] for channel in range(3)], axis=-1)  # faster than one slice
        return Request(Service.get(self._assets.threads)).encode_png(image)

    def _plain(self, scene: Mapping[str, Any]) -> dict[str, Any]:
        """As JSON would have it, with assets for its files and meshes."""
        scene = with_mesh_assets(scene, self._assets.add_mesh, self._mesh_assets)
        plain: dict[str, Any] = json.loads(encode_request({"scene": scene}, self._assets.add))["scene"]
        return plain

    def _ready(self) -> Request:
        read, objects = self._read, self._objects
        if not read or not read.service.alive:
            text = json.dumps({"scene": {**self._fields, "objects": objects}}).encode()
            read = Request(self._assets.service(), self._assets).read_scene(text)
            if objects is self._objects:  # unless another thread has added one meanwhile
                self._read = read
        return read

    def _encode(self, fields: dict[str, Any]) -> tuple[bytes, Assets | None]:
        """With the images that the request names, which must be kept until it is drawn."""
        if "scene" in fields:
            raise TypeError("a Scene draws its own objects; add to it, or make another")
        surroundings = {key: self._fields[key] for key in _SURROUNDINGS if key in self._fields}
        simple = None if surroundings else encode_simple_request(fields)
        if simple:
            return simple, None
        sources = Assets(self._assets.threads)
        return encode_request({**fields, "scene": surroundings or None}, sources.add), sources


def _warn(texts: Sequence[str]) -> None:
    for text in texts:
        warnings.warn(text, FrustaWarning, stacklevel=3)
