"""One frame of a BOP scene, with the masks and counts that the BOP toolkit's calc_gt_info.py defines.

The toolkit draws each object alone on a canvas of three times the frame's width and height, so that what lies
outside the frame counts too. Here only the part of that canvas which the object can reach is drawn.
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..scene import Scene
from .frames import Frame, every_object
from .run import Drawn

_MOST_LEVEL = 65535
_NO_BOX = [-1, -1, -1, -1]
_CORNERS = np.array(list(itertools.product((0, 1), repeat=3)))


@dataclass(frozen=True)
class Pinhole:
    K: NDArray[np.float64]
    R: NDArray[np.float64]
    t: NDArray[np.float64]


def pinhole_of(camera: Mapping[str, Any], name: str) -> Pinhole:
    projection, extrinsics = camera.get("projection") or {}, camera.get("extrinsics")
    if projection.get("K") is None or extrinsics is None or camera.get("moves"):
        raise ValueError(f"BOP records K, R and t, which {name} lacks; make it with frusta.opencv_camera")
    if np.any(projection.get("distortion") or 0) or projection.get("fisheye") is not None:
        raise ValueError(f"BOP records only a pinhole's K, but {name} has a lens that bends; leave it out")
    K = np.reshape(projection["K"], (3, 3)).astype(float)
    if not isinstance(extrinsics, Mapping):
        pose = np.reshape(extrinsics, (-1, 4)).astype(float)
        return Pinhole(K, pose[:3, :3], pose[:3, 3])
    R = np.reshape(extrinsics["R"], (3, 3)).astype(float) if "R" in extrinsics else _turn(extrinsics["rvec"])
    return Pinhole(K, R, np.ravel(extrinsics["t"]).astype(float))


def _turn(rotation_vector: Any) -> Any:
    """Rodrigues' formula."""
    vector = np.ravel(rotation_vector).astype(float)
    angle = float(np.linalg.norm(vector))
    cross = np.cross(np.eye(3), vector / (angle or 1))
    return np.eye(3) + np.sin(angle) * cross + (1 - np.cos(angle)) * cross @ cross


@dataclass(frozen=True)
class BopDrawer:
    """A frame's fields may hold its `depth_scale`, which it must then keep."""

    scene: Scene
    fields: dict[str, Any]
    labelled: list[int] | None  # the objects' ids; None for all
    millimetres: float  # in a unit of the scene
    tolerance: float  # millimetres: a point this little behind the depth image still counts as visible
    depth_scale: float
    frames_per_scene: int | None  # None puts all straight into the folder

    def settings(self) -> Any:
        return ["bop", self.fields, self.labelled, self.millimetres, self.tolerance, self.depth_scale,
                self.frames_per_scene]

    def draw(self, frame: Frame) -> Drawn:
        fields = {**self.fields, **frame.fields}
        arrays = self.scene._with_objects(frame.objects)._render(["color", "depth"], fields)
        farthest = float(arrays["depth"].max()) * self.millimetres
        scale = self._fitting_scale(farthest, frame)
        levels = np.rint(arrays["depth"] * np.float32(self.millimetres / scale)).astype(np.uint16)
        folder, stem = self._place(frame.number)
        files = {f"{folder}rgb/{stem}.png": self.scene._png(arrays["color"], alpha=False),
                 f"{folder}depth/{stem}.png": self.scene._png(levels)}
        pinhole = pinhole_of(fields["camera"], "the camera")
        infos: list[dict[str, Any]] = []
        for each in frame.objects:
            if self.labelled is None or each["id"] in self.labelled:
                depth, corner = self._draw_alone(each, fields, pinhole)
                mask, visible, info = _label(depth * self.millimetres, corner, levels, scale, pinhole.K,
                                             self.tolerance)
                files[f"{folder}mask/{stem}_{len(infos):06}.png"] = self.scene._png(mask)
                files[f"{folder}mask_visib/{stem}_{len(infos):06}.png"] = self.scene._png(visible)
                infos.append(info)
        warnings = arrays.warnings
        if 0 < farthest < self.tolerance:
            warnings += (f"all is within {farthest:.3g} mm of the camera, so hidden pixels count as visible; "
                         'if the scene is in metres, set unit="m"',)
        return Drawn(files, {"depth_scale": scale, "infos": infos}, warnings)

    def _place(self, number: int) -> tuple[str, str]:
        if self.frames_per_scene is None:
            return "", f"{number:06}"
        return f"{number // self.frames_per_scene:06}/", f"{number % self.frames_per_scene:06}"

    def _fitting_scale(self, farthest: float, frame: Frame) -> float:
        scale: float = frame.fields.get("depth_scale", self.depth_scale)
        while farthest / scale > _MOST_LEVEL:
            if "depth_scale" in frame.fields:
                raise ValueError(f"image {frame.number} reaches {farthest:.0f} mm, which 16 bits cannot hold "
                                 f"with its depth_scale of {scale}; raise that in scene_camera.json")
            scale *= 10
        return scale

    def _draw_alone(
        self, thing: dict[str, Any], fields: Mapping[str, Any], pinhole: Pinhole
    ) -> tuple[NDArray[Any], tuple[int, int]]:
        """Its depth in a window, and the pixel of the frame at which that starts."""
        alone = self.scene._with_objects([thing], surroundings=False)
        size = np.array([fields["width"], fields["height"]])
        low, high = -size, 2 * size
        bounds = alone._ready().scene_bounds()
        if (bounds[0] > bounds[1]).any():
            return np.zeros((0, 0), np.float32), (0, 0)
        points = (bounds[_CORNERS, [0, 1, 2]] @ pinhole.R.T + pinhole.t) @ pinhole.K.T
        if points[:, 2].min() > 0 and not _may_bend(thing):
            pixels = points[:, :2] / points[:, 2:]
            low = np.clip(np.floor(pixels.min(axis=0)) - 1, -size, 2 * size).astype(int)
            high = np.clip(np.ceil(pixels.max(axis=0)) + 2, -size, 2 * size).astype(int)
        if (high <= low).any():
            return np.zeros((0, 0), np.float32), (0, 0)
        K = pinhole.K.copy()
        K[:2, 2] -= low
        width, height = (high - low).tolist()
        camera = {**fields["camera"], "projection": {**fields["camera"]["projection"], "K": K}}
        window = {"camera": camera, "width": width, "height": height, "time": fields.get("time")}
        return alone._render("depth", window)["depth"], (int(low[0]), int(low[1]))


def _may_bend(thing: dict[str, Any]) -> bool:
    return any("joints" in each or "animation" in each for each in every_object([thing]))


def _label(
    depth: NDArray[Any], corner: tuple[int, int], levels: NDArray[Any], scale: float, K: NDArray[np.float64],
    tolerance: float,
) -> tuple[NDArray[np.uint8], NDArray[np.uint8], dict[str, Any]]:
    """From the object's own depth in its window, in millimetres, and the frame's depth image."""
    ys, xs = np.nonzero(depth)
    own = depth[ys, xs]
    xs, ys = xs + corner[0], ys + corner[1]
    inside = (xs >= 0) & (xs < levels.shape[1]) & (ys >= 0) & (ys < levels.shape[0])
    x, y = xs[inside], ys[inside]
    seen = levels[y, x] * scale
    ray_length = np.sqrt(((x - K[0, 2]) / K[0, 0]) ** 2 + ((y - K[1, 2]) / K[1, 1]) ** 2 + 1)
    shows = ((own[inside] - seen) * ray_length <= tolerance) | (seen == 0)
    mask, visible = np.zeros(levels.shape, np.uint8), np.zeros(levels.shape, np.uint8)
    mask[y, x] = 255
    visible[y[shows], x[shows]] = 255
    count = int(np.count_nonzero(shows))
    return mask, visible, {
        "bbox_obj": _box(xs, ys) if count else _NO_BOX,
        "bbox_visib": _box(x[shows], y[shows]) if count else _NO_BOX,
        "px_count_all": len(xs),
        "px_count_valid": int(np.count_nonzero(seen)),
        "px_count_visib": count,
        "visib_fract": count / len(xs) if count else 0.0,
    }


def _box(xs: NDArray[Any], ys: NDArray[Any]) -> list[int]:
    """The toolkit measures between the centres of the outermost pixels, so a lone pixel is 0 by 0."""
    left, top = int(xs.min()), int(ys.min())
    return [left, top, int(xs.max()) - left, int(ys.max()) - top]
