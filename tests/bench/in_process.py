"""frusta.Scene beside Embree for the bunny's depth, and beside llvmpipe for the labels of a BOP frame.

Each figure is the median of several rounds, in which the two sides take turns.
Their results are compared too.
"""
import ctypes
import os
import statistics
import sys
import tempfile
import time
from ctypes import c_size_t, c_void_p
from pathlib import Path

import numpy as np

BUILD, SOURCE = Path(sys.argv[1]).resolve(), Path(__file__).resolve().parents[2]
sys.path[:0] = map(str, [SOURCE / "tests/support", SOURCE / "clients/python/src", BUILD / "python"])
import frusta  # noqa: E402
from frustad import BUNNY  # noqa: E402

ROUNDS = 5
OBJECTS = 15


def address(array):
    return None if array is None else c_void_p(array.ctypes.data)


def bunny():
    rows = [line.split() for line in BUNNY.read_text().splitlines() if line]
    return (np.array([row[1:] for row in rows if row[0] == "v"], np.float32),
            np.array([row[1:] for row in rows if row[0] == "f"], np.uint32) - 1)


def intrinsics(width, height):
    return np.array([[1.2 * height, 0, (width - 1) / 2], [0, 1.2 * height, (height - 1) / 2], [0, 0, 1]])


def pose_of(camera):
    return np.array(camera["extrinsics"]["R"]), np.array(camera["extrinsics"]["t"])


def seconds(*works):
    """The pause lets each side's spinning threads fall asleep."""
    def timed(work):
        time.sleep(0.05)
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return [statistics.median(times) for times in zip(*[list(map(timed, works)) for _ in range(ROUNDS)])]


def beside_embree(positions, triangles):
    embree = ctypes.CDLL(str(BUILD / "tests/bench/libbench_embree_peer.so"))
    embree.embree_prepare.restype = c_void_p
    theirs = c_void_p(embree.embree_prepare(address(positions), c_size_t(len(positions)), address(triangles),
                                            c_size_t(len(triangles))))
    ours = frusta.Scene({"positions": positions, "triangles": triangles})
    print("| The bunny's depth | frusta.Scene | Embree | Ratio |\n|---|---|---|---|")
    for width, height, count in (640, 480, 48), (64, 64, 500):
        K = intrinsics(width, height)
        inverse_K = np.linalg.inv(K)
        poses = list(map(pose_of, frusta.sample_views(count, K, distance=3.2, elevation=(-30, 60), up="y")))

        def draw(some):
            cameras = [frusta.opencv_camera(K, R, t) for R, t in some]
            given = {"frames": cameras} if len(some) > 1 else {"camera": cameras[0]}
            return ours.render(**given, width=width, height=height, outputs="depth")["depth"]

        def cast(some, coherent=True):
            ctypes.c_bool.in_dll(embree, "embree_coherent").value = coherent
            cameras = np.empty((len(some), 4, 3), np.float32)
            for camera, (R, t) in zip(cameras, some):
                camera[0], camera[1:] = -t @ R, R.T @ inverse_K
            depth = np.empty((len(some), height, width), np.float32)
            embree.embree_depth(theirs, address(cameras), len(some), width, height, address(depth))
            return depth

        drawn = draw(poses[:8])
        assert (drawn > 0).mean() > 0.1 and (np.abs(drawn - cast(poses[:8])) > 1e-3).mean() < 1e-3
        for name, batches in ("one batch", [poses]), ("one pose a call", [[pose] for pose in poses]):
            drawing, *both = seconds(lambda: sum(draw(each).size for each in batches),
                                     lambda: sum(cast(each).size for each in batches),
                                     lambda: sum(cast(each, coherent=False).size for each in batches))
            casting = min(both)
            print(f"| {width}×{height}, {name} | {count / drawing:.0f} frames/s "
                  f"| {count / casting:.0f} frames/s | {casting / drawing:.2f}× |", flush=True)


class Passes:
    """llvmpipe, in a context of one size and one program."""

    def __init__(self, mesh, K, width, height, lit):
        os.environ["LP_NUM_THREADS"] = str(len(os.sched_getaffinity(0)))
        self.peer = ctypes.CDLL(str(BUILD / "tests/bench/libbench_passes_peer.so"))
        self.peer.passes_begin(width, height, lit)
        positions, triangles = mesh
        for slot in range(OBJECTS):
            self.peer.passes_upload(slot, address(positions), address(positions) if lit else None,
                                    c_size_t(len(positions)), address(triangles), c_size_t(len(triangles)))
        near, far = 50, 5000  # for OpenCV's axes, with the top row first in memory
        self.clip = np.array([[2 * K[0, 0] / width, 0, (2 * K[0, 2] + 1) / width - 1, 0],
                              [0, 2 * K[1, 1] / height, (2 * K[1, 2] + 1) / height - 1, 0],
                              [0, 0, (far + near) / (far - near), -2 * far * near / (far - near)],
                              [0, 0, 1, 0]])
        self.colors, self.depths = np.empty((height, width), np.uint32), np.empty((height, width), np.float32)

    def draw(self, matrices, first, count, *, colors=False, depths=False):
        read = self.colors if colors else None, self.depths if depths else None
        self.peer.passes_draw(first, count, address(self.clip), address(matrices), *map(address, read))


def beside_llvmpipe(positions, triangles, count=4):
    mesh, K = (positions * np.float32(50), triangles), intrinsics(640, 480)
    scene = frusta.Scene([{"positions": mesh[0], "triangles": triangles, "smooth_angle": 180}] * OBJECTS)
    request = {"frames": frusta.sample_views(count, K, distance=700, elevation=(30, 80)),
               "width": 640, "height": 480,
               "poses": {each + 1: frusta.sample_poses(count, [-250, -250, 0], [250, 250, 80], seed=each)
                         for each in range(OBJECTS)}}
    frames = [np.vstack([np.column_stack(pose_of(camera)), [0, 0, 0, 1]]) @ np.array(poses)
              for camera, *poses in zip(request["frames"], *request["poses"].values())]
    outputs = ["color", "depth", "id", "amodal", "annotations"]

    def write(times):
        """The difference between two lengths leaves out the model's file, which is written once."""
        longer = {"frames": request["frames"] * times,
                  "poses": {each: np.tile(poses, (times, 1, 1)) for each, poses in request["poses"].items()}}
        with tempfile.TemporaryDirectory() as folder:
            frusta.write_bop(folder, scene, **{**request, **longer}, obj_ids=dict.fromkeys(request["poses"], 1))

    def whole(passes, **read):
        return lambda: [passes.draw(each, 0, OBJECTS, **read) for each in frames]

    def alone(passes):
        return lambda: [passes.draw(each, slot, 1, depths=True) for each in frames for slot in range(OBJECTS)]

    [colour] = seconds(whole(Passes(mesh, K, 640, 480, lit=True), colors=True))
    passes = Passes(mesh, K, 640, 480, lit=False)
    labels, masks, ours = seconds(whole(passes, colors=True, depths=True), alone(passes),
                                  lambda: scene.render(**request, outputs=outputs))
    passes.draw(frames[0], 0, OBJECTS, colors=True)
    ids = scene.render(**request, outputs="id")["id"][0]
    assert (ids > 0).mean() > 0.1 and (ids != passes.colors).mean() < 1e-3
    large = Passes(mesh, K + [[0, 0, 640], [0, 0, 480], [0, 0, 0]], 3 * 640, 3 * 480, lit=False)
    large_masks, short, long = seconds(alone(large), lambda: write(1), lambda: write(9))
    print(f"\n| {OBJECTS} bunnies at 640×480, a frame | Frusta | llvmpipe | Ratio |\n|---|---|---|---|")
    for name, mine, theirs in [(", ".join(outputs), ours, colour + labels + masks),
                               ("write_bop, with files", (long - short) / 8, colour + labels + large_masks)]:
        print(f"| {name} | {1e3 * mine / count:.1f} ms | {1e3 * theirs / count:.1f} ms "
              f"| {theirs / mine:.1f}× |")


beside_embree(*bunny())
beside_llvmpipe(*bunny())
