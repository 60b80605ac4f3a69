"""The recipes of docs/cameras.md, run as they are written there.

Each program says where points land in its own picture, and Frusta must put them in the same places.
"""
import re
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from peers import in_blender, in_three

PAGE = Path(__file__).resolve().parents[2] / "docs/cameras.md"
POINTS = np.random.default_rng(0).uniform(-1, 1, (12, 3)).tolist()


def recipe(heading):
    return re.search(rf"^### {re.escape(heading)}\n.*?^```\w+\n(.*?)^```", PAGE.read_text(), re.M | re.S)[1]


def traced(server, request, stage):
    points = server.post("/v1/trace", {**request, "points": POINTS}).ok().json()["points"]
    return [point[stage] for point in points]


# Each case is a script that changes the default scene, whose camera is `eye` and has the settings `lens`.
BLENDER_FRAMES = {
    "wide": "",
    "tall": "render.resolution_x = 200",
    "wide pixels": "render.pixel_aspect_x = 1.5",
    "pixels that make it tall": "render.pixel_aspect_y = 2",
}
BLENDER_CASES = {
    f"{kind}, {fit}, {frame}":
        f"lens.type, lens.sensor_fit, lens.shift_x, lens.shift_y = '{kind}', '{fit}', 0.1, -0.2\n{script}"
    for kind in ("PERSP", "ORTHO") for fit in ("AUTO", "HORIZONTAL", "VERTICAL")
    for frame, script in BLENDER_FRAMES.items()
} | {
    "default": "",
    "percentage": "render.resolution_percentage = 50",
    "scaled": "eye.scale = 2, 3, 4",
    "parent": "eye.parent = cube; cube.rotation_euler = 0.1, 0.2, 0.3; cube.scale = 2, 2, 2",
    "constraint": "eye.constraints.new('TRACK_TO').target = cube; cube.location = 1, 0, 1",
}
# world_to_camera_view works from the corners of the camera's frame, not from the matrix that the recipe takes.
BLENDER_SCRIPT = """
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector
answer = {}
for name, script in given["cases"].items():
    bpy.ops.wm.read_homefile(use_factory_startup=True)
    scene = bpy.context.scene
    render, eye, lens, cube = scene.render, scene.camera, scene.camera.data, scene.objects["Cube"]
    render.resolution_x, render.resolution_y = 320, 240
    exec(script)
    made = {"bpy": bpy}
    exec(given["recipe"], made)
    bpy.context.view_layer.update()
    places = [list(world_to_camera_view(scene, eye, Vector(point))) for point in given["points"]]
    answer[name] = made["request"], places
"""


@pytest.fixture(scope="module")
def blender():
    return in_blender(BLENDER_SCRIPT, {"cases": BLENDER_CASES, "recipe": recipe("Blender"), "points": POINTS})


@pytest.mark.parametrize("case", BLENDER_CASES)
def test_blender(server, blender, case):
    request, places = blender[case]
    size = {"percentage": (160, 120)}.get(case, (200, 240) if case.endswith(", tall") else (320, 240))
    assert (request["width"], request["height"]) == size
    right, up, depth = np.transpose(places)
    assert_allclose(traced(server, request, "image"), np.c_[right, 1 - up] * size - 0.5, atol=2e-3)
    assert_allclose(np.array(traced(server, request, "camera"))[:, 2], -depth, rtol=1e-5)


# Each case is a script that changes `camera`, which may go into `rig`, a group inside a group.
THREE_CASES = {
    "default": "",
    "zoom": "camera.zoom = 1.7",
    "film offset": "camera.filmGauge = 24; camera.filmOffset = 5",
    "view offset": "camera.setViewOffset(960, 480, 320, 200, 320, 240)",
    "aspect unlike the picture's": "camera.aspect = 2.5",
    "parent": "rig.add(camera)",
    "scaled parent": "rig.add(camera); rig.scale.setScalar(2)",
    "all at once": "rig.add(camera); camera.zoom = 0.6; camera.filmOffset = -3;"
                   "camera.setViewOffset(640, 480, 50, 70, 320, 240)",
}
# The expected places come from a second camera, which is updated as a WebGL renderer updates it.
THREE_SCRIPT = """
function make(kind, script, system) {
    const camera = kind === "orthographic" ? new THREE.OrthographicCamera(-3, 2, 2, -1, 0.5, 40)
                                           : new THREE.PerspectiveCamera(50, 320 / 240, 0.5, 40);
    const scene = new THREE.Scene(), outer = new THREE.Group(), rig = new THREE.Group();
    scene.add(outer.add(rig));
    camera.position.set(1, 2, 6);
    camera.lookAt(0, 0, 0);
    outer.position.set(0.3, -0.2, 0.5);
    rig.rotation.set(0.2, 0.9, -0.4);
    new Function("camera", "rig", script)(camera, rig);
    if (system.includes("WebGPU")) camera.coordinateSystem = THREE.WebGPUCoordinateSystem;
    if (system.includes("reversed")) camera._reversedDepth = true; // as the renderers do
    camera.updateProjectionMatrix();
    return {scene, camera};
}
const answer = given.cases.map(([kind, script, system]) => {
    const {scene, camera} = make(kind, script, "WebGL");
    scene.updateMatrixWorld();
    if (camera.parent === null) camera.updateMatrixWorld();
    const recipe = new Function("THREE", "camera", given.recipe + "return forFrusta;");
    return [recipe(THREE, make(kind, script, system).camera),
            given.points.map((point) => new THREE.Vector3(...point).project(camera).toArray())];
});
"""
THREE_CAMERAS = [(kind, case, system) for kind in ("perspective", "orthographic") for case in THREE_CASES
                 for system in ("WebGL", "WebGPU", "reversed WebGL", "reversed WebGPU")]


@pytest.fixture(scope="module")
def three():
    cases = [(kind, THREE_CASES[case], system) for kind, case, system in THREE_CAMERAS]
    answers = in_three(THREE_SCRIPT, {"cases": cases, "recipe": recipe("three.js"), "points": POINTS})
    return dict(zip(THREE_CAMERAS, answers))


@pytest.mark.parametrize("case", THREE_CAMERAS, ids=", ".join)
def test_three(server, three, case):
    camera, ndc = three[case]
    assert_allclose(traced(server, {"width": 320, "height": 240, "camera": camera}, "ndc"), ndc, atol=1e-9)
