"""The short ways of giving a scene, spelt out as a request has them."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol, Union

import numpy as np

from .assets import Source


class MeshLike(Protocol):
    """Such as a `trimesh.Trimesh`."""

    @property
    def vertices(self) -> Any: ...

    @property
    def faces(self) -> Any: ...


ObjectLike = Union[Source, MeshLike, Mapping[str, Any]]
"""A model, a mesh or an object."""

SceneLike = Union[ObjectLike, Sequence[ObjectLike]]
"""Also a list of those, or a whole scene."""

NameMesh = Callable[[Mapping[str, Any]], Union[str, None]]
"""Gives the id of an asset that stands for the mesh, or None to leave it in the request."""


def as_scene(scene: SceneLike) -> Mapping[str, Any]:
    if isinstance(scene, (list, tuple)):
        return {"objects": [as_object(each) for each in scene]}
    if isinstance(scene, Mapping) and "objects" in scene:
        return scene
    return {"objects": [as_object(scene)]}


def as_object(thing: Any) -> Mapping[str, Any]:
    if _is_mesh_like(thing) or (isinstance(thing, Mapping) and "positions" in thing):
        return {"mesh": thing}
    return thing if isinstance(thing, Mapping) else {"model": thing}


def with_mesh_assets(
    scene: Mapping[str, Any], name_mesh: NameMesh, assets: dict[str, str | None]
) -> dict[str, Any]:
    """The scene with every mesh as a mapping, or else as the model that `name_mesh` makes of it.

    `assets` has what earlier `meshes` became, by their names, and gains those of this scene.
    Whatever is malformed stays as it is, for the renderer to name the fault.
    """
    meshes = scene.get("meshes")
    named = {name: _as_mesh(mesh) for name, mesh in meshes.items()} if isinstance(meshes, Mapping) else {}
    assets.update({name: name_mesh(mesh) for name, mesh in named.items() if isinstance(mesh, Mapping)})

    def rewrite(objects: Any) -> Any:
        return [rewrite_one(each) for each in objects] if isinstance(objects, (list, tuple)) else objects

    def rewrite_one(thing: Any) -> Any:
        if not isinstance(thing, Mapping):
            return thing
        if thing.get("mesh") is None or thing.get("model") is not None:
            return {**thing, "children": rewrite(thing["children"])} if "children" in thing else thing
        mesh = _as_mesh(thing["mesh"])
        asset = assets.get(mesh) if isinstance(mesh, str) else isinstance(mesh, Mapping) and name_mesh(mesh)
        return {**thing, "mesh": None, "model": asset} if asset else {**thing, "mesh": mesh}

    inline = {name: mesh for name, mesh in named.items() if not assets.get(name)} if named else meshes
    return {**scene, "meshes": inline, "objects": rewrite(scene.get("objects"))}


def _is_mesh_like(thing: Any) -> bool:
    return hasattr(thing, "vertices") and hasattr(thing, "faces")


def _as_mesh(thing: Any) -> Any:
    if not _is_mesh_like(thing):
        return thing
    mesh: dict[str, Any] = {"positions": np.asarray(thing.vertices)}
    faces = np.asarray(thing.faces)
    mesh["polygons" if faces.ndim == 2 and faces.shape[1] > 3 else "triangles"] = faces
    visual = getattr(thing, "visual", None)
    if visual is not None and getattr(visual, "kind", None) == "vertex":
        mesh["colors"] = np.asarray(visual.vertex_colors)
    return mesh
