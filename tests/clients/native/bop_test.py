"""The BOP writers, against the toolkit's definitions worked out the slow way, and against formulas."""
import json
import multiprocessing
import shutil
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import cv2
import frusta
import numpy as np
import pytest
from PIL import Image

K = np.array([[90, 0, 39.5], [0, 90, 29.5], [0, 0, 1]])
SIZE = {"width": 80, "height": 60}


def read(path):
    return json.loads(Path(path).read_text()) if str(path).endswith(".json") else np.array(Image.open(path))


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def table_top(count=6, **more):
    """In metres: two boxes of one model, a torus that stays, and a table that is not labelled."""
    scene = frusta.Scene([{"shape": "box", "scale": [0.3, 0.3, 0.01], "translate": [0, 0, -0.1], "id": 9},
                          {"shape": "torus", "scale": 0.1, "rotate": [30, 0, 10], "t": [0, 0.05, 0], "id": 5}])
    for each in (1, 2):
        scene.add({"children": [{"shape": "box", "scale": [0.03, 0.04, 0.12]}]}, id=each)
    poses = {each: list(frusta.sample_poses(count, [-0.25] * 3, [0.25] * 3, seed=each)) for each in (1, 2)}
    poses[2][1] = None
    return {"scene": scene, "frames": frusta.sample_views(count, K, distance=(0.5, 0.7), roll=(-20, 20)),
            "poses": poses, "obj_ids": {1: 3, 2: 3, 5: 7}, "unit": "m", **SIZE, **more}


def expected_labels(model, truth, depth):
    """As calc_gt_info.py has it, from the files alone."""
    height, width = depth.shape
    camera = frusta.opencv_camera(K + [[0, 0, width], [0, 0, height], [0, 0, 0]], truth["cam_R_m2c"],
                                  truth["cam_t_m2c"])
    [large] = frusta.Scene(model).render(camera=camera, width=3 * width, height=3 * height,
                                         outputs="depth").values()
    own = large[height:2 * height, width:2 * width]
    rays = np.linalg.norm(np.dstack([*np.meshgrid(range(width), range(height)), np.ones_like(own)])
                          @ np.linalg.inv(K).T, axis=2)
    visible = ((own * rays - depth * rays <= 15) | (depth == 0)) & (own > 0)

    def box(mask, shift):
        return list(np.subtract(cv2.boundingRect(mask.astype(np.uint8)), [*shift, 1, 1]) if visible.any()
                    else [-1] * 4)

    return own > 0, visible, {
        "bbox_obj": box(large > 0, (width, height)), "bbox_visib": box(visible, (0, 0)),
        "px_count_all": (large > 0).sum(), "px_count_valid": (depth[own > 0] > 0).sum(),
        "px_count_visib": visible.sum(), "visib_fract": visible.sum() / max((large > 0).sum(), 1)}


@pytest.mark.filterwarnings("ignore:nothing is in view")
def test_its_masks_and_counts_follow_from_its_own_models_poses_and_depth():
    frusta.write_bop("set", **table_top(frames_per_scene=4))
    truncated = hidden = 0
    for folder, count in (Path("set/train/000000"), 4), (Path("set/train/000001"), 2):
        cameras, truths, infos = (read(folder / f"scene_{name}.json") for name in ("camera", "gt", "gt_info"))
        assert list(cameras) == list(truths) == list(infos) == [str(image) for image in range(count)]
        for image in range(count):
            assert read(folder / f"rgb/{image:06}.png").shape == (60, 80, 3)
            depth = cv2.imread(str(folder / f"depth/{image:06}.png"), -1) * cameras[str(image)]["depth_scale"]
            for index, (truth, info) in enumerate(zip(truths[str(image)], infos[str(image)])):
                model = f"set/models/obj_{truth['obj_id']:06}.ply"
                mask, visible, expected = expected_labels(model, truth, depth)
                assert np.array_equal(read(folder / f"mask/{image:06}_{index:06}.png"), 255 * mask)
                assert np.array_equal(read(folder / f"mask_visib/{image:06}_{index:06}.png"), 255 * visible)
                assert info == expected
                truncated += info["px_count_all"] > mask.sum() > 0
                hidden += mask.sum() > visible.sum() > 0
    assert truncated and hidden
    assert [each["obj_id"] for each in read("set/train/000000/scene_gt.json")["1"]] == [7, 3]
    box = read("set/models/models_info.json")["3"]
    assert [box["diameter"], box["min_x"], box["size_z"]] == pytest.approx([260, -30, 240])


def test_a_square_half_outside_the_frame():
    square = {"positions": [[-50, -50, 0], [50, -50, 0], [50, 50, 0], [-50, 50, 0]], "polygons": [[0, 1, 2, 3]]}
    wall = {"shape": "box", "scale": 1e4, "translate": [0, 0, 19550]}
    scene = frusta.Scene([{"mesh": square, "translate": [-200, 0, 0]}, wall])
    camera = frusta.opencv_camera(K, [0, 0, 0], [0, 0, 450])
    frusta.write_bop("set", scene, camera=camera, obj_ids={1: 1}, **SIZE)
    assert read("set/train/000000/scene_gt_info.json")["0"] == [{
        "bbox_obj": [-10, 20, 19, 19], "bbox_visib": [0, 20, 9, 19], "px_count_all": 400, "px_count_valid": 200,
        "px_count_visib": 200, "visib_fract": 0.5}]
    assert read("set/train/000000/scene_gt.json")["0"][0]["cam_t_m2c"] == [-200, 0, 450]
    assert read("set/train/000000/scene_camera.json")["0"]["depth_scale"] == 1  # as 10 m do not fit with 0.1
    assert set(read("set/train/000000/depth/000000.png").ravel()) == {450, 10_000}


def test_metres_that_pass_for_millimetres_get_a_warning():
    with pytest.warns(frusta.FrustaWarning, match='frame 0: .* set unit="m"'):
        frusta.write_bop("set", **table_top(2, unit="mm"))


def test_an_existing_scene_is_drawn_as_it_is():
    arguments = table_top(3)
    arguments["scene"] = arguments["scene"]._with_objects(arguments["scene"]._objects[1:])
    frusta.write_bop("set", **arguments)
    frusta.render_bop("set/train/000000", "again")
    ours, theirs = files_in("again"), files_in("set/train/000000")
    assert set(ours) - set(theirs) == {Path(".frusta-journal")}
    for name in theirs:
        if name.parts[0] == "depth":
            assert np.abs(read("again" / name).astype(int) - read("set/train/000000" / name)).max() <= 1
        elif name.parts[0] != "rgb":
            assert ours[name] == theirs[name], name
    shutil.rmtree("set/models")
    with pytest.raises(FileNotFoundError, match="obj_id 3"):
        frusta.render_bop("set/train/000000", "third")


class Interrupting(ThreadPoolExecutor):
    """It notes the frames that it is given, and gives up after `most` tasks."""

    def __init__(self, most=1000):
        super().__init__(1)
        self.most, self.frames = most, set()

    def submit(self, task, *arguments):
        self.most -= 1
        if self.most < 0:
            raise KeyboardInterrupt
        self.frames.update(frame.number for frame in arguments[-1])
        return super().submit(task, *arguments)


def test_an_interrupted_run_draws_only_what_is_missing(capsys):
    frusta.write_bop("whole", **table_top(12))
    with pytest.raises(KeyboardInterrupt), Interrupting(3) as executor:
        frusta.write_bop("set", **table_top(12), executor=executor, tasks=1)
    assert not Path("set/train/000000/scene_gt.json").exists()
    journal = Path("set/train/.frusta-journal")
    journal.write_bytes(journal.read_bytes()[:-9])
    Path("set/train/000000/mask/000002_000001.png").write_bytes(b"")
    with Interrupting() as executor:
        frusta.write_bop("set", **table_top(12), executor=executor, progress=True)
    assert executor.frames == {2, 7, 8, 9, 10, 11} and files_in("set") == files_in("whole")
    bars = capsys.readouterr().err
    assert "] 6/12 frames" in bars and "] 12/12 frames" in bars


def test_it_replaces_other_data_only_when_told_to():
    frusta.write_bop("set", **table_top(3))
    before = files_in("set")
    for changed in (table_top(3, background="red"), table_top(2)):
        with pytest.raises(FileExistsError, match="frame [02] .* overwrite=True"):
            frusta.write_bop("set", **changed)
    shutil.copytree("set/train/000000", "set/test/000000")
    with pytest.raises(FileExistsError, match="did not make"):
        frusta.write_bop("set", **table_top(3), split="test")
    shutil.rmtree("set/test")
    assert files_in("set") == before
    frusta.write_bop("set", **table_top(2, background="red"), overwrite=True)
    frusta.write_bop("fresh", **table_top(2, background="red"))
    assert files_in("set") == files_in("fresh")


def test_other_processes_write_the_same_files():
    arguments = table_top(9, background={"image": np.arange(48, dtype=np.uint8).reshape(4, 4, 3)})
    frusta.write_bop("here", **arguments)
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        frusta.write_bop("there", **arguments, executor=executor)
    assert files_in("here") == files_in("there")


@pytest.mark.parametrize("change, message", [
    ({"poses": {1: np.tile(np.eye(4), (5, 1, 1))}}, r"`frames` has 6, `poses\[1\]` has 5"),
    ({"poses": {4: np.eye(4)}}, "`poses` has the id 4, which no object has"),
    ({"obj_ids": {8: 1}}, "`obj_ids` has the id 8"),
    ({"obj_ids": {1: 1, 5: 1}}, "obj_id 1 differ in shape"),
    ({"poses": {1: [np.eye(4)] * 5 + [np.diag([1, 2, 1, 1])]}}, "in frame 5, .* id 1 is sheared"),
    ({"poses": {1: np.ones((6, 4, 4))}}, r"poses\[1\]\[0\] is no pose"),
    ({"frames": [{"orbit": "top"}] * 6}, r"frames\[0\] lacks"),
    ({"frames": [frusta.opencv_camera(K, np.eye(4), distortion=[0.1, 0, 0, 0])] * 6}, "lens that bends"),
])
def test_a_fault_is_named_before_anything_is_written(change, message):
    with pytest.raises(ValueError, match=message):
        frusta.write_bop("set", **{**table_top(), **change})
    assert not Path("set").exists()


def test_sampled_views_look_at_the_target_from_all_over_the_cap():
    views = frusta.sample_views(2000, K, distance=(2, 3), elevation=(30, 90), target=[1, 2, 3], seed=4)
    R, t = (np.array([view["extrinsics"][key] for view in views]) for key in "Rt")
    assert np.allclose(np.linalg.det(R), 1) and np.allclose((R @ [1, 2, 3] + t)[:, :2], 0)
    assert np.allclose(R[:, 0, 2], 0) and (R[:, 1, 2] < 0).all()  # the horizon is level, and up is up
    distances, heights = (R @ [1, 2, 3] + t)[:, 2], -R[:, 2, 2]
    assert np.percentile(distances, [0, 50, 100]) == pytest.approx([2, 2.5, 3], abs=0.04)
    assert np.percentile(heights, [0, 50, 100]) == pytest.approx([0.5, 0.75, 1], abs=0.02)  # Archimedes
    assert frusta.sample_views(3, K, distance=(2, 3), elevation=(30, 90), target=[1, 2, 3], seed=4) == views[:3]


def test_sampled_rotations_are_uniform():
    poses = frusta.sample_poses(5000, [0, 1, 2], [1, 3, 2], seed=1)
    R = poses[:, :3, :3]
    assert np.allclose(R @ R.transpose(0, 2, 1), np.eye(3)) and np.allclose(np.linalg.det(R), 1)
    assert np.abs(R.mean(axis=0)).max() < 0.03 and np.abs((R ** 2).mean(axis=0) - 1 / 3).max() < 0.02
    assert np.allclose(poses[:, :3, 3].mean(axis=0), [0.5, 2, 2], atol=0.03)
    assert np.allclose(frusta.sample_poses(9, [0] * 3, [0] * 3, up="z")[:, 2, 2], 1)
