"""Drawing the cameras and poses of a BOP scene that exists."""

from __future__ import annotations

import json
import os
import struct
from collections.abc import Mapping
from concurrent.futures import Executor
from pathlib import Path
from typing import Any

import numpy as np

from ..assets import Source
from ..camera import opencv_camera
from ..scene import Scene
from .bop import write_by_image
from .bop_frame import BopDrawer
from .frames import Frame, plain_fields
from .journal import whole_file
from .run import Options, drawn_into


def render_bop(
    source: str | os.PathLike[str], folder: str | os.PathLike[str], *,
    models: str | os.PathLike[str] | Mapping[int, Source] | None = None, width: int | None = None,
    height: int | None = None, tolerance: float = 15, executor: Executor | None = None, tasks: int = 32,
    progress: bool | None = None, overwrite: bool = False, **fields: Any,
) -> None:
    """Draws the `scene_camera.json` and `scene_gt.json` of the scene folder `source` into a new scene folder.

    `models` is a folder of `obj_000001.ply` and so on, or maps each obj_id to a model; by default it is the
    dataset's `models`. The size defaults to that of the scene's depth images, or of `camera.json`.
    """
    source, folder = Path(source).resolve(), Path(folder).resolve()
    if source == folder:
        raise ValueError(f"{folder} is the scene that is read; choose another folder, which keeps its images")
    cameras, truths = _read_by_image(source / "scene_camera.json"), _read_by_image(source / "scene_gt.json")
    if not truths:
        raise ValueError(f"{source / 'scene_gt.json'} has no images")
    views = {image: _view(source, image, cameras) for image in truths}
    placed = {image: [_instance(source, image, each) for each in truths[image]] for image in truths}
    obj_ids = sorted({obj_id for instances in placed.values() for obj_id, _ in instances})
    scene = Scene([{"model": _model(models or source.parent.parent / "models", each)} for each in obj_ids])
    objects = dict(zip(obj_ids, scene._objects))
    if width is None or height is None:
        found = _find_size(source)
        width, height = width or found[0], height or found[1]
    scene, plain = plain_fields(scene, {**fields, "width": width, "height": height})

    def frame_of(image: int) -> Frame:
        return Frame(image, [{**objects[obj_id], "id": index + 1, "transform": pose}
                             for index, (obj_id, pose) in enumerate(placed[image])], views[image])

    drawer = BopDrawer(scene, plain, labelled=None, millimetres=1, tolerance=tolerance, depth_scale=1,
                       frames_per_scene=None)
    options = Options(executor, tasks, progress, overwrite)
    with drawn_into(folder, drawer, sorted(truths), frame_of, options) as journal:
        infos = {image: journal.entry(image)["labels"]["infos"] for image in journal.numbers()}
    write_by_image(folder / "scene_gt_info.json", infos)
    for name in ("scene_camera.json", "scene_gt.json"):
        with whole_file(folder / name) as file:
            file.write((source / name).read_bytes())


def _read_by_image(path: Path) -> dict[int, Any]:
    try:
        return {int(image): value for image, value in json.loads(path.read_bytes()).items()}
    except (ValueError, AttributeError) as error:
        raise ValueError(f"{path} is not a JSON object with the images' numbers as its keys: {error}") from None


def _numbers(entry: Any, key: str, shape: tuple[int, ...], place: str) -> Any:
    try:
        numbers = np.array(entry[key], float).reshape(shape)
        if np.isfinite(numbers).all():
            return numbers
    except (KeyError, TypeError, ValueError):
        pass
    raise ValueError(f"{place} needs `{key}`, with {np.prod(shape, dtype=int)} numbers")


def _view(source: Path, image: int, cameras: Mapping[int, Any]) -> dict[str, Any]:
    place = f"image {image} of {source / 'scene_camera.json'}"
    K = _numbers(cameras.get(image), "cam_K", (3, 3), place)
    return {"camera": opencv_camera(K, np.eye(4)), "depth_scale": cameras[image].get("depth_scale", 1.0)}


def _instance(source: Path, image: int, entry: Any) -> tuple[int, list[list[float]]]:
    place = f"each object in image {image} of {source / 'scene_gt.json'}"
    pose = np.hstack([_numbers(entry, "cam_R_m2c", (3, 3), place), _numbers(entry, "cam_t_m2c", (3, 1), place)])
    return int(_numbers(entry, "obj_id", (), place)), pose.tolist()


def _model(models: str | os.PathLike[str] | Mapping[int, Source], obj_id: int) -> Source:
    if isinstance(models, Mapping):
        if obj_id not in models:
            raise ValueError(f"the scene has the obj_id {obj_id}, which `models` lacks")
        return models[obj_id]
    path = Path(models) / f"obj_{obj_id:06}.ply"
    if not path.is_file():
        raise FileNotFoundError(f"the scene has the obj_id {obj_id}, but there is no {path}; set `models`")
    return path


def _find_size(source: Path) -> tuple[int, int]:
    for image in source.glob("depth/*.png"):
        with image.open("rb") as file:
            width, height = struct.unpack(">16xII", file.read(24))
        return width, height
    camera = source.parent.parent / "camera.json"
    if not camera.is_file():
        raise ValueError(f"{source} has no depth images, and there is no {camera}; give `width` and `height`")
    size = json.loads(camera.read_bytes())
    return size["width"], size["height"]
