"""A scene with a camera and poses for each frame, taken apart into frames that can be drawn anywhere."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..encoding import encode_request, pose_matrices
from ..scene import Scene

PLACEMENT_KEYS = ("scale", "rotate", "translate", "R", "rvec", "t", "transform")
_WRITERS_OWN = ("outputs", "format", "turntable", "views", "stereo", "viewport")


@dataclass(frozen=True)
class Frame:
    """Plain JSON values: the objects as they stand in it, and its own fields of a request."""

    number: int
    objects: list[dict[str, Any]]
    fields: dict[str, Any]


def plain_fields(scene: Scene, fields: Mapping[str, Any]) -> tuple[Scene, dict[str, Any]]:
    """The fields as JSON would have them, and a copy of the scene that also holds the images that they name."""
    if not isinstance(scene, Scene):
        raise TypeError(f"scene is a {type(scene).__name__}; give a frusta.Scene")
    for key in _WRITERS_OWN:
        if key in fields:
            raise TypeError(f"a dataset has one whole picture for each of `frames`, so it takes no `{key}`")
    scene = scene._with_own_assets()
    return scene, json.loads(encode_request({"background": "black", **fields}, scene._assets.add))


def unplaced(thing: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in thing.items() if key not in PLACEMENT_KEYS}


def every_object(objects: Sequence[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    for each in objects:
        yield each
        yield from every_object(each.get("children", []))


def check_ids(named: Mapping[int, Any], objects: Sequence[dict[str, Any]], name: str) -> None:
    ids = {each["id"] for each in every_object(objects) if "id" in each}
    for each in named:
        if each not in ids:
            raise ValueError(f"`{name}` has the id {each!r}, which no object has; the ids are {sorted(ids)}")


class Frames:
    """Checks every list first, and makes a frame only when it is asked for.

    A pose that is None leaves its object out of that frame.
    """

    def __init__(
        self, scene: Scene, cameras: Sequence[Mapping[str, Any]] | None, poses: Mapping[int, Any] | None,
        fields: Mapping[str, Any],
    ) -> None:
        self.scene, self.fields = plain_fields(scene, fields)
        self._cameras = cameras
        self._camera = self.fields.pop("camera", {})
        self._times = self.fields.pop("time") if isinstance(self.fields.get("time"), list) else None
        given = {int(key): value for key, value in (poses or {}).items()}
        check_ids(given, scene._objects, "poses")
        self.poses = {key: _poses_with_gaps(value, f"poses[{key}]") for key, value in given.items()}
        lists = {"frames": cameras, "time": self._times, **{f"poses[{key}]": self.poses[key] for key in given}}
        for each in every_object(scene._objects):
            lists.update({f"joints[{name!r}]": value for name, value in each.get("joints", {}).items()
                          if isinstance(value, list)})
        lengths = {name: len(value) for name, value in lists.items() if value is not None}
        if len(set(lengths.values())) > 1 or 0 in lengths.values():
            found = ", ".join(f"`{name}` has {length}" for name, length in lengths.items())
            raise ValueError(f"each list needs one entry for each frame, but {found}")
        self.count = next(iter(lengths.values()), 1)

    def camera(self, number: int) -> dict[str, Any]:
        own = self._camera if self._cameras is None else self._cameras[number]
        camera: dict[str, Any] = json.loads(encode_request({"camera": own}))["camera"]
        borrows = not camera.get("projection") and "from_model" not in camera and "projection" in self._camera
        return {**camera, "projection": self._camera["projection"]} if borrows else camera

    def __getitem__(self, number: int) -> Frame:
        fields = {"camera": self.camera(number), **({"time": self._times[number]} if self._times else {})}
        return Frame(number, self._placed(self.scene._objects, number), fields)

    def _placed(self, objects: list[dict[str, Any]], number: int) -> list[dict[str, Any]]:
        placed = []
        for given in objects:
            each = dict(given)
            if each.get("id") in self.poses:
                pose = self.poses[each["id"]][number]
                if np.isnan(pose[0, 0]):
                    continue
                each = {**unplaced(each), "transform": pose.tolist()}
            if "joints" in each:
                each["joints"] = {name: value[number] if isinstance(value, list) else value
                                  for name, value in each["joints"].items()}
            if "children" in each:
                each["children"] = self._placed(each["children"], number)
            placed.append(each)
        return placed


def _poses_with_gaps(poses: Any, name: str) -> NDArray[np.float64]:
    """NaN where the object is left out."""
    if not isinstance(poses, (list, tuple)) or all(each is not None for each in poses):
        matrices = pose_matrices(poses, name)
        present = np.ones(len(matrices), bool)
    else:
        present = np.array([each is not None for each in poses])
        matrices = np.full((len(poses), 4, 4), np.nan)
        for index in np.flatnonzero(present):
            matrices[index] = pose_matrices(poses[index], f"{name}[{index}]")[0]
    sound = np.isfinite(matrices).all(axis=(1, 2)) & (np.abs(matrices[:, 3] - [0, 0, 0, 1]) < 1e-6).all(axis=1)
    faulty = np.flatnonzero(present & ~sound)
    if len(faulty):
        raise ValueError(f"{name}[{faulty[0]}] is no pose; give finite numbers, with a last row of 0, 0, 0, 1")
    return matrices
