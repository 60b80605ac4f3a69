"""Datasets for pose estimation, in the format of the BOP benchmark."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..scene import Scene
from .bop_frame import BopDrawer, Pinhole, pinhole_of
from .bop_models import write_models
from .frames import PLACEMENT_KEYS, Frames, check_ids, unplaced
from .journal import Journal, whole_file, write_json_lines
from .run import Options, drawn_into

_MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "inch": 25.4}
_ROUNDING = 1e-3  # of a rotation's numbers, as people write them down


def write_bop(
    folder: str | os.PathLike[str], scene: Scene, *, width: int, height: int,
    frames: Sequence[Mapping[str, Any]] | None = None, poses: Mapping[int, Any] | None = None,
    obj_ids: Mapping[int, int] | None = None, unit: str = "mm", split: str = "train", depth_scale: float = 0.1,
    tolerance: float = 15, frames_per_scene: int = 1000, executor: Executor | None = None, tasks: int = 32,
    progress: bool | None = None, overwrite: bool = False, **fields: Any,
) -> None:
    """Writes `models/`, `camera.json` and the scenes of one split, or finishes them after an interruption.

    `frames`, `poses` and `fields` are as in `Scene.render`. `obj_ids` maps the id of each labelled object
    to its BOP model's number; by default every object is one. `unit` is the scene's: mm, cm, m or inch.
    A point that is at most `tolerance` millimetres behind the depth image counts as visible.
    `executor` draws the frames, with at most `tasks` small batches under way.
    """
    if unit not in _MILLIMETRES:
        raise ValueError(f"unit is {unit!r}; give one of {', '.join(_MILLIMETRES)}")
    if not depth_scale > 0 or frames_per_scene < 1:
        raise ValueError(f"depth_scale is {depth_scale} and frames_per_scene {frames_per_scene}; both must be "
                         "above 0")
    millimetres, root = _MILLIMETRES[unit], Path(folder)
    source = Frames(scene, frames, poses, {**fields, "width": width, "height": height})
    pinholes = [pinhole_of(source.camera(number), f"frames[{number}]") for number in range(source.count)]
    instances = _instances(source, obj_ids)
    write_models(root / "models", _shapes(source.scene, instances, millimetres), overwrite)
    labelled = [each.thing["id"] for each in instances]
    drawer = BopDrawer(source.scene, source.fields, labelled, millimetres, tolerance, depth_scale,
                       frames_per_scene)
    options = Options(executor, tasks, progress, overwrite)
    with drawn_into(root / split, drawer, range(source.count), source.__getitem__, options) as journal:
        for first in range(0, source.count, frames_per_scene):
            numbers = range(first, min(first + frames_per_scene, source.count))
            _write_scene(journal, f"{first // frames_per_scene:06}", numbers, pinholes, instances, millimetres)
    K = pinholes[0].K
    with whole_file(root / "camera.json") as file:
        camera = {"cx": K[0, 2], "cy": K[1, 2], "depth_scale": depth_scale, "fx": K[0, 0], "fy": K[1, 1],
                  "height": source.fields["height"], "width": source.fields["width"]}
        file.write(json.dumps(camera, indent=2).encode() + b"\n")


def write_by_image(path: Path, values: Mapping[int, Any]) -> None:
    with whole_file(path) as file:
        write_json_lines(file, "{", (f'"{image}": {json.dumps(values[image])}' for image in values), "}\n")


@dataclass(frozen=True)
class _Instance:
    thing: dict[str, Any]
    obj_id: int
    scale: NDArray[np.float64]  # along its own axes; it belongs to the model, as BOP's poses are rigid
    poses: NDArray[np.float64]  # rigid, for each frame; NaN where it is left out


def _instances(source: Frames, obj_ids: Mapping[int, int] | None) -> list[_Instance]:
    objects = source.scene._objects
    ids = [each["id"] for each in objects]
    obj_ids = {each: each for each in ids} if obj_ids is None else obj_ids
    check_ids(obj_ids, objects, "obj_ids")
    for each in obj_ids:
        if ids.count(each) != 1:
            raise ValueError(f"the id {each} is in `obj_ids`, so exactly one object must have it, and not as a "
                             "child of another")
    instances = []
    for thing in objects:
        if thing["id"] in obj_ids:
            poses = source.poses.get(thing["id"])
            poses = _placement(source.scene, thing)[np.newaxis] if poses is None else poses
            scale, rigid = _split_scale(poses, thing["id"])
            rigid = np.broadcast_to(rigid, (source.count, 4, 4))
            instances.append(_Instance(thing, int(obj_ids[thing["id"]]), scale, rigid))
    return instances


def _placement(scene: Scene, thing: Mapping[str, Any]) -> NDArray[np.float64]:
    """The renderer's own reading of the object's keys."""
    keys = {key: thing[key] for key in PLACEMENT_KEYS if key in thing}
    traced = scene._trace({**keys, "points": [[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]]})
    points = np.array([point["world"] for point in traced["points"]], float)
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = (points[:3] - points[3]).T, points[3]
    return matrix


def _split_scale(poses: NDArray[np.float64], object_id: int) -> tuple[Any, Any]:
    present = np.flatnonzero(~np.isnan(poses[:, 0, 0]))
    lengths = np.linalg.norm(poses[present[0], :3, :3], axis=0) if len(present) else np.ones(3)
    scale = np.ones(3) if np.abs(lengths - 1).max() < _ROUNDING or not lengths.all() else lengths
    rigid = poses / [*scale, 1]
    turns = rigid[present, :3, :3]
    skewed = np.abs(turns.transpose(0, 2, 1) @ turns - np.eye(3)).max(axis=(1, 2), initial=0) > 3 * _ROUNDING
    faulty = present[skewed | (np.linalg.det(turns) < 0)]
    if len(faulty):
        raise ValueError(f"in frame {faulty[0]}, the object with the id {object_id} is sheared, mirrored, or "
                         "scaled unlike in the first; BOP records only a rotation and a translation")
    return scale, rigid


def _shapes(scene: Scene, instances: Sequence[_Instance], millimetres: float) -> dict[int, Any]:
    shapes: dict[int, Any] = {}
    for each in instances:
        model = {**unplaced(each.thing), "scale": (each.scale * millimetres).tolist(), "visible": True}
        corners = scene._with_objects([model], surroundings=False)._ready().scene_triangles()
        if not len(corners):
            raise ValueError(f"the object with the id {each.thing['id']} has no triangles for a BOP model; "
                             "leave it out of `obj_ids`")
        first = shapes.setdefault(each.obj_id, corners)
        if first.shape != corners.shape or np.abs(first - corners).max() > 1e-5 * np.ptp(first):
            raise ValueError(f"the objects with the obj_id {each.obj_id} differ in shape or size; give the one "
                             f"with the id {each.thing['id']} an obj_id of its own")
    return shapes


def _write_scene(
    journal: Journal, name: str, numbers: range, pinholes: Sequence[Pinhole], instances: Sequence[_Instance],
    millimetres: float,
) -> None:
    cameras: dict[int, Any] = {}
    truths: dict[int, Any] = {}
    infos: dict[int, Any] = {}
    for image, number in enumerate(numbers):
        labels, view = journal.entry(number)["labels"], pinholes[number]
        cameras[image] = {"cam_K": view.K.ravel().tolist(), "depth_scale": labels["depth_scale"],
                          "cam_R_w2c": view.R.ravel().tolist(), "cam_t_w2c": (view.t * millimetres).tolist()}
        placed = [(each.obj_id, each.poses[number]) for each in instances]
        truths[image] = [{"cam_R_m2c": (view.R @ pose[:3, :3]).ravel().tolist(),
                          "cam_t_m2c": ((view.R @ pose[:3, 3] + view.t) * millimetres).tolist(),
                          "obj_id": obj_id}
                         for obj_id, pose in placed if not np.isnan(pose[0, 0])]
        infos[image] = labels["infos"]
    for file, values in ("scene_camera", cameras), ("scene_gt", truths), ("scene_gt_info", infos):
        write_by_image(journal.folder / name / f"{file}.json", values)
