"""The routes of the server as methods."""

from __future__ import annotations

import base64
import io
import json
import os
import re
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from typing import Any
from urllib.parse import quote, unquote, urlencode

import numpy as np
from numpy.typing import ArrayLike

from .assets import Source, Uploads, as_body, as_data_uri, is_asset_id, is_data_uri
from .encoding import encode_request
from .errors import FrustaError, FrustaWarning
from .meshes import MeshUploads
from .objects import SceneLike, as_scene, with_mesh_assets
from .results import Arrays, Picture
from .signing import sign_url
from .stream import read_frames
from .transport import Reply, Transport

_NameSource = Callable[[Source], str]


class Client:
    """A server, by default the one that FRUSTA_SERVER names or else http://localhost:8080.

    Keyword arguments of the methods are the fields of the route's request. Threads may share a client.
    """

    def __init__(
        self, url: str | None = None, *, token: str | None = None, timeout: float = 60, retries: int = 5,
        url_key: str | None = None,
    ) -> None:
        """`token` defaults to FRUSTA_TOKEN. `timeout` is in seconds. A 503 is tried `retries` times more.

        `url_key`, by default FRUSTA_URL_KEY, signs what `preview_url` returns.
        """
        url = url or os.environ.get("FRUSTA_SERVER") or "http://localhost:8080"
        self._transport = Transport(url, token or os.environ.get("FRUSTA_TOKEN"), timeout, retries)
        self._uploads = Uploads(self._transport)
        self._url = (url if "://" in url else f"http://{url}").rstrip("/")
        self._url_key = os.environ.get("FRUSTA_URL_KEY") if url_key is None else url_key
        self._meshes = MeshUploads(self._uploads.post_bytes)

    def close(self) -> None:
        """Closes the idle connections. The client can still be used."""
        self._transport.close()

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def render(self, scene: SceneLike, *, outputs: str | Sequence[str] = "color", **fields: Any) -> Arrays:
        """The outputs as NumPy arrays."""
        if "format" in fields:
            raise TypeError("render() returns arrays and takes no format; picture() returns an encoded image")
        names = [outputs] if isinstance(outputs, str) else list(outputs)
        request = {"scene": as_scene(scene), "outputs": names, "format": "npz", **fields}
        reply = self._post("/v1/render", request)
        with np.load(io.BytesIO(reply.body)) as archive:
            return Arrays({name: archive[name] for name in names}, _warn(reply))

    def stream(
        self, scene: SceneLike, *, outputs: str | Sequence[str] = "color", **fields: Any
    ) -> Generator[Arrays, None, None]:
        """The same request frame by frame, as the server draws them, with no limit on their number.

        Iterating raises FrustaError if a frame fails, and ConnectionError if the stream is cut off.
        """
        for key in ("format", "compression"):
            if key in fields:
                raise TypeError(f"stream() yields arrays and takes no {key}")
        names = [outputs] if isinstance(outputs, str) else list(outputs)
        request = {"scene": as_scene(scene), "outputs": names, "format": "tar", **fields}
        return read_frames(self._post("/v1/render", request, streamed=True), len(names))

    def picture(self, scene: SceneLike, **fields: Any) -> Picture:
        """The same request as an encoded image: a PNG, unless `format` says otherwise."""
        reply = self._post("/v1/render", {"scene": as_scene(scene), **fields})
        return Picture(reply.body, reply.headers.get_content_type(), _warn(reply))

    def preview(self, model: Source, **options: Any) -> Picture:
        """A framed, lit picture of a model file, with the options of /v1/preview."""
        tessellation = options.pop("tessellation", None)
        if tessellation is not None:
            model = self.upload(model, tessellation=tessellation)["id"]
        try:
            reply = self._with_sources(
                lambda name: self._transport.send("GET", _preview_path(model, options, name)),
                upload_uris=True,
            )
        except FrustaError as error:
            if error.code != "forbidden" or is_asset_id(model):
                raise
            query = _preview_query(options, self._asset_id)
            reply = self._transport.send("POST", "/v1/preview" + query, *as_body(model))
        return Picture(reply.body, reply.headers.get_content_type(), _warn(reply))

    def preview_url(
        self, model: Source, *, expires: float | None = None, expires_in: float | None = None, **options: Any
    ) -> str:
        """A signed URL of the model's preview, for an <img> tag. An id costs no request; a file is uploaded.

        It works until `expires`, in seconds since 1970, or for `expires_in` seconds, or else for ever.
        """
        if self._url_key is None:
            raise ValueError("a signed URL needs the server's --url-key; give it as url_key or FRUSTA_URL_KEY")
        if expires_in is not None:
            if expires is not None:
                raise TypeError("expires and expires_in say the same; keep one")
            expires = time.time() + expires_in
        url = self._url + _preview_path(model, options, self._asset_id)
        return sign_url(url, self._url_key, expires=expires)

    def warp(self, image: Source, **fields: Any) -> Picture:
        """The image through a homography. The field `from` is spelt `from_`."""
        reply = self._post("/v1/warp", {"image": image, **{key.rstrip("_"): fields[key] for key in fields}})
        return Picture(reply.body, reply.headers.get_content_type(), _warn(reply))

    def trace(self, scene: SceneLike | None = None, **fields: Any) -> dict[str, Any]:
        """Every stage of the viewing pipeline, for `points`, `lines`, `polygons`, `directions` and `pixels`."""
        return _json(self._post("/v1/trace", {"scene": None if scene is None else as_scene(scene), **fields}))

    def calibrate(self, image: Source | None = None, **fields: Any) -> dict[str, Any]:
        """The camera of a photograph or an fSpy project, or of lines that are marked in `axes`."""
        if "format" in fields:
            raise TypeError("calibrate() returns a dict and takes no format; fspy_project() returns a project")
        return _json(self._post("/v1/calibrate", _photograph(image) | fields))

    def fspy_project(self, image: Source, **fields: Any) -> bytes:
        """The same calibration as an .fspy file, which fSpy and its importer for Blender open."""
        reply = self._post("/v1/calibrate", _photograph(image) | fields | {"format": "fspy"})
        _warn(reply)
        return reply.body

    def homography(self, from_: ArrayLike, to: ArrayLike, **fields: Any) -> dict[str, Any]:
        """The map that takes the first points to the second."""
        body = encode_request({"from": from_, "to": to, **fields})  # its `model` is no source
        return _json(self._transport.send("POST", "/v1/homography", body, "application/json"))

    def upload(self, source: Source, *, tessellation: float | None = None) -> dict[str, Any]:
        """Sends a model or image now, and returns its `id`, `format`, counts, `bounds` and `warnings`.

        `tessellation` is how far the triangles of STEP or IGES may stray, as a share of its diagonal.
        """
        if tessellation is not None:
            path = f"/v1/assets?tessellation={tessellation}"
            return _json(self._transport.send("POST", path, *as_body(source)))
        return dict(self._uploads.asset(source, again=True))

    def asset(self, asset_id: str) -> dict[str, Any]:
        """What `upload` returned for this id."""
        return _json(self._transport.send("GET", _asset_path(asset_id)))

    def assets(self, *, after: str | None = None) -> Iterator[dict[str, Any]]:
        """The `id` and `bytes` of every asset in the order of the ids, or of those after an id.

        It asks for the next page when the last is used up. The token must be one that may write.
        """
        while True:
            page = _json(self._transport.send("GET", "/v1/assets?" + urlencode({"after": after or ""})))
            yield from page["assets"]
            after = page["next"]
            if after is None:
                return

    def delete(self, asset_id: str) -> None:
        self._transport.send("DELETE", _asset_path(asset_id))

    def info(self) -> dict[str, Any]:
        """The server's version, instruction set and limits."""
        return _json(self._transport.send("GET", "/v1/info"))

    def _asset_id(self, source: Source) -> str:
        return str(source if is_asset_id(source) else self._uploads.asset(source)["id"])

    def _post(self, path: str, request: Mapping[str, Any], *, streamed: bool = False) -> Reply:
        meshes: list[Mapping[str, Any]] = []

        def name_mesh(mesh: Mapping[str, Any]) -> str | None:
            meshes.append(mesh)
            return self._meshes.asset_id(mesh)

        def send(name: _NameSource) -> Reply:
            scene = request.get("scene")
            body = encode_request({**request, "scene": scene and with_mesh_assets(scene, name_mesh, {})}, name)
            return self._transport.send("POST", path, body, "application/json", streamed=streamed)

        return self._with_sources(send, meshes=meshes)

    def _with_sources(
        self, send: Callable[[_NameSource], Reply],
        *, upload_uris: bool = False, meshes: Sequence[Mapping[str, Any]] = (),
    ) -> Reply:
        """Calls `send` with a function that uploads sources, and once more if the server has lost one."""
        uploaded: dict[str, Source] = {}

        def name(source: Source) -> str:
            if is_asset_id(source) or (is_data_uri(source) and not upload_uris):
                return str(source)
            asset_id: str = self._uploads.asset(source)["id"]
            uploaded[asset_id] = source
            return asset_id

        try:
            return send(name)
        except FrustaError as error:
            if error.code == "forbidden" and not upload_uris:  # the token may not store, so the files go along
                return send(as_data_uri)
            if error.code not in ("asset_not_found", "asset_damaged") or not (uploaded or meshes):
                raise
        for source in uploaded.values():
            self._uploads.asset(source, again=True)
        for mesh in meshes:
            self._meshes.asset_id(mesh, again=True)
        return send(name)


def _photograph(image: Source | None) -> dict[str, Any]:
    """A project is no asset, so it goes in the request itself."""
    if image is None:
        return {}
    project = image if isinstance(image, bytes) else b""
    if isinstance(image, (str, os.PathLike)) and not (is_asset_id(image) or is_data_uri(image)):
        with open(os.path.expanduser(image), "rb") as file:
            project = b"fspy" + file.read() if file.read(4) == b"fspy" else b""
    if project.startswith(b"fspy"):
        return {"image": "data:application/x-fspy;base64," + base64.b64encode(project).decode()}
    return {"image": image}


def _asset_path(asset_id: str) -> str:
    return f"/v1/assets/{quote(asset_id, safe='')}"


def _preview_path(model: Source, options: Mapping[str, Any], name_source: _NameSource) -> str:
    return f"{_asset_path(name_source(model))}/preview{_preview_query(options, name_source)}"


def _preview_query(options: Mapping[str, Any], name_source: _NameSource) -> str:
    """An environment may be a file, or hold one, which is uploaded."""
    lighting = {key: options.get(key) for key in ("environment", "ground")}
    given = {**options, **json.loads(encode_request(lighting, name_source))}
    query = urlencode({name: _query_value(value) for name, value in given.items() if value is not None})
    return query and f"?{query}"


def _query_value(value: ArrayLike | Mapping[str, Any]) -> str:
    """A colour or a vector has commas between its numbers, and an object is its JSON text."""
    if isinstance(value, Mapping):
        return json.dumps(value)
    items = np.ravel(value).tolist()
    return ",".join(str(item).lower() if isinstance(item, bool) else str(item) for item in items)


def _json(reply: Reply) -> dict[str, Any]:
    document: dict[str, Any] = json.loads(reply.body)
    return document


def _unescaped(header: str) -> str:
    """A header has %XX for each byte of a name that is not ASCII."""
    return re.sub("(%[89A-F][0-9A-F])+", lambda escapes: unquote(escapes[0]), header)


def _warn(reply: Reply) -> tuple[str, ...]:
    texts = tuple(map(_unescaped, reply.headers.get_all("Frusta-Warning", [])))
    for text in texts:
        warnings.warn(text, FrustaWarning, stacklevel=3)
    return texts
