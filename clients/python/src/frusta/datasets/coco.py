"""Instance segmentation in COCO's format."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..scene import Scene
from .frames import Frame, Frames, check_ids
from .journal import Journal, whole_file, write_json_lines
from .run import Drawn, Options, drawn_into


def write_coco(
    folder: str | os.PathLike[str], scene: Scene, *, width: int, height: int,
    frames: Sequence[Mapping[str, Any]] | None = None, poses: Mapping[int, Any] | None = None,
    categories: Mapping[int, str] | None = None, amodal: bool = False, executor: Executor | None = None,
    tasks: int = 32, progress: bool | None = None, overwrite: bool = False, **fields: Any,
) -> None:
    """Writes `images/` and `annotations.json`, or finishes them if an earlier call was interrupted.

    `frames`, `poses` and `fields` are as in `Scene.render`. `categories` maps the id of each object that is
    labelled to its category's name; by default every object is one. `amodal` adds each object's whole outline.
    `executor` draws the frames, with at most `tasks` small batches under way.
    """
    source = Frames(scene, frames, poses, {**fields, "width": width, "height": height})
    if categories is None:
        categories = {each["id"]: each.get("name", f"object {each['id']}") for each in scene._objects}
    check_ids(categories, scene._objects, "categories")
    drawer = _CocoDrawer(source.scene, source.fields, sorted(map(int, categories)), amodal)
    options = Options(executor, tasks, progress, overwrite)
    with drawn_into(Path(folder), drawer, range(source.count), source.__getitem__, options) as journal:
        _write_annotations(journal, categories, source.fields)


@dataclass(frozen=True)
class _CocoDrawer:
    scene: Scene
    fields: dict[str, Any]
    labelled: list[int]
    amodal: bool

    def settings(self) -> Any:
        return ["coco", self.fields, self.labelled, self.amodal]

    def draw(self, frame: Frame) -> Drawn:
        outputs = ["color", "id", "annotations", *(["amodal"] if self.amodal else [])]
        arrays = self.scene._with_objects(frame.objects)._render(outputs, {**self.fields, **frame.fields})
        labels = []
        for index, row in enumerate(arrays["annotations"].tolist()):
            (object_id, area, whole_area), box, whole_box = row[:3], row[3:7], row[7:]
            if not area or object_id not in self.labelled:
                continue
            label = {"object_id": object_id, "area": area, "bbox": box,
                     "segmentation": _run_lengths(arrays["id"], object_id, box)}
            if self.amodal:
                label.update(amodal_area=whole_area, amodal_bbox=whole_box,
                             amodal_segmentation=_run_lengths(arrays["amodal"][index], 1, whole_box))
            labels.append(label)
        return Drawn({_image_name(frame.number): self.scene._png(arrays["color"], alpha=False)}, labels,
                     arrays.warnings)


def _image_name(number: int) -> str:
    return f"images/{number:06}.png"


def _run_lengths(image: NDArray[Any], value: int, box: Sequence[int]) -> dict[str, Any]:
    """The pixels of that value, all in the box, as runs down the columns. The first is of other pixels."""
    height, width = image.shape
    columns = np.concatenate([[False], (image[:, box[0]:box[0] + box[2]] == value).T.ravel(), [False]])
    changes = np.flatnonzero(columns[1:] != columns[:-1]) + box[0] * height
    runs = np.trim_zeros(np.diff(changes, prepend=0, append=height * width), "b")
    runs[3:] -= runs[1:-2].copy()  # from the fourth on, each is given against the last of its kind
    text = bytearray()
    for run in runs.tolist():  # five bits to a letter, the lowest first; a sixth says that more follow
        while not -16 <= run < 16:
            text.append(48 + (run & 31 | 32))
            run >>= 5
        text.append(48 + (run & 31))
    return {"size": [height, width], "counts": text.decode()}


def _write_annotations(journal: Journal, categories: Mapping[int, str], fields: Mapping[str, Any]) -> None:
    numbered = {name: index + 1 for index, name in enumerate(dict.fromkeys(categories.values()))}
    images = ({"id": number, "file_name": Path(_image_name(number)).name, "width": fields["width"],
               "height": fields["height"]} for number in journal.numbers())

    def annotations() -> Iterator[str]:
        labels = ((number, label) for number in journal.numbers() for label in journal.entry(number)["labels"])
        for index, (number, label) in enumerate(labels):
            kind = numbered[categories[label["object_id"]]]
            yield json.dumps({"id": index + 1, "image_id": number, "category_id": kind, "iscrowd": 0, **label})

    listed = ({"id": index, "name": name, "supercategory": name} for name, index in numbered.items())
    with whole_file(journal.folder / "annotations.json") as file:
        file.write(b'{"info": {"description": "Rendered with Frusta"}, "licenses": [],\n')
        write_json_lines(file, '"categories": [', map(json.dumps, listed), "],\n")
        write_json_lines(file, '"images": [', map(json.dumps, images), "],\n")
        write_json_lines(file, '"annotations": [', annotations(), "]}\n")
