"""The datasets in the tools that people use them with: pycocotools, Dask and trimesh.

"./run dataset-test" installs those from conda-forge.
"""
import os
import signal
from pathlib import Path

import frusta
import numpy as np
import pytest
import trimesh
from distributed import Client, LocalCluster
from PIL import Image
from pycocotools import mask as rle
from pycocotools.coco import COCO
from pycocotools.cocoeval import COCOeval

K = [[100, 0, 47.5], [0, 100, 35.5], [0, 0, 1]]


def clutter(count):
    scene = frusta.Scene([{"shape": shape, "scale": 0.5} for shape in ("torus", "box", "cone", "box")])
    poses = {each: frusta.sample_poses(count, [-2] * 3, [2] * 3, seed=each) for each in (1, 2, 4)}
    return scene, {"frames": frusta.sample_views(count, K, distance=7), "poses": poses,
                   "width": 96, "height": 72}


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_pycocotools_decodes_the_masks_that_were_drawn(tmp_path):
    scene, request = clutter(12)
    request["poses"][4][0] = np.diag([4.0, 4, 4, 1])  # it fills the frame, and so has runs of every length
    names = {1: "ring", 2: "crate", 4: "crate"}
    frusta.write_coco(tmp_path, scene, **request, categories=names, amodal=True)
    arrays = scene.render(**request, background="black", outputs=["color", "id", "amodal"])
    coco = COCO(tmp_path / "annotations.json")
    assert len(coco.imgs) == 12 and len(coco.anns) > 20
    for frame, image in coco.imgs.items():
        picture = Image.open(tmp_path / "images" / image["file_name"])
        assert np.array_equal(picture, arrays["color"][frame, ..., :3])
        labels = coco.loadAnns(coco.getAnnIds(imgIds=[frame]))
        assert [each["object_id"] for each in labels] == sorted(set(names) & set(arrays["id"][frame].ravel()))
        for label in labels:
            assert coco.cats[label["category_id"]]["name"] == names[label["object_id"]]
            assert np.array_equal(coco.annToMask(label), arrays["id"][frame] == label["object_id"])
            whole = arrays["amodal"][frame, label["object_id"] - 1]
            for kind, mask in ("", coco.annToMask(label)), ("amodal_", whole):
                encoded = rle.encode(np.asfortranarray(mask))
                assert label[kind + "segmentation"]["counts"] == encoded["counts"].decode()
                assert label[kind + "area"] == rle.area(encoded)
                assert label[kind + "bbox"] == rle.toBbox(encoded).tolist()
    found = coco.loadRes([{key: each[key] for key in ("image_id", "category_id", "segmentation")} | {"score": 1}
                          for each in coco.anns.values()])
    evaluation = COCOeval(coco, found, "segm")
    evaluation.evaluate()
    evaluation.accumulate()
    evaluation.summarize()
    assert evaluation.stats[0] == pytest.approx(1)


def test_dask_writes_the_same_files_although_a_worker_is_killed(tmp_path, monkeypatch):
    scene, request = clutter(96)
    frusta.write_bop(tmp_path / "serial", scene, **request, unit="m")
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
                      local_directory=tmp_path / "dask") as cluster, Client(cluster) as client:
        workers = list(client.run(os.getpid).values())
        written = []

        def advance(_):
            written.append(1)
            if len(written) == 10:
                os.kill(workers[0], signal.SIGKILL)

        monkeypatch.setattr("frusta.datasets.progress.Progress.advance", advance)
        frusta.write_bop(tmp_path / "spread", scene, **request, unit="m", executor=client.get_executor(),
                         tasks=8)
        assert len(written) == 96 and workers[0] not in client.run(os.getpid).values()
    assert files_in(tmp_path / "spread") == files_in(tmp_path / "serial")


def test_a_trimesh_goes_in_and_its_bop_model_comes_out(tmp_path):
    mesh = trimesh.creation.icosphere(3, radius=30).apply_scale([1, 2, 0.5])
    mesh.visual.vertex_colors = [255, 0, 0, 255]
    camera = frusta.opencv_camera(K, np.eye(3), [0, 0, 300])
    frusta.write_bop(tmp_path, frusta.Scene(mesh), camera=camera, width=96, height=72)
    red, green, _ = Image.open(tmp_path / "train/000000/rgb/000000.png").getpixel((48, 36))
    model = trimesh.load(Path(tmp_path, "models/obj_000001.ply"), process=False)
    assert red > 2 * green and model.is_watertight and model.volume == pytest.approx(mesh.volume)
