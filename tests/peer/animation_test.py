"""Real glTF animations beside three.js: a model must have the depth of the vertices that three.js poses."""
import base64
import json
import os
import struct
from pathlib import Path

import numpy as np
import pytest
from arrays import arrays
from peers import in_three

DATA = os.environ.get("FRUSTA_TEST_DATA")
pytestmark = pytest.mark.skipif(not DATA, reason="FRUSTA_TEST_DATA is not set")

FILES = ["gltf-animated/Fox.glb", "gltf-animated/BoxAnimated.glb", "gltf-animated/AnimatedMorphCube.glb",
         "gltf-animated/InterpolationTest.glb", "gltf-draco/CesiumMan/CesiumMan.gltf"]
SHARES = [0, 0.23, 0.61, 0.87, 1.5]  # of an animation's length; past its end, it stands still

# Node.js has no workers for three.js's own DRACOLoader, so this calls the decoder that comes with it.
SCRIPT = """
import { createRequire } from "node:module";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";

globalThis.ProgressEvent = Event;
const libs = "node_modules/three/examples/jsm/libs/draco/";
const draco = await new Function("require", "__dirname", fs.readFileSync(libs + "draco_wasm_wrapper.js") +
    "; return DracoDecoderModule")(createRequire(import.meta.url), libs)(
    { wasmBinary: fs.readFileSync(libs + "draco_decoder.wasm") });

function decodeDracoFile(bytes, done, ids) {
    const decoder = new draco.Decoder(), mesh = new draco.Mesh(), geometry = new THREE.BufferGeometry();
    decoder.DecodeArrayToMesh(new Int8Array(bytes), bytes.byteLength, mesh);
    for (const [name, id] of Object.entries(ids)) {
        const attribute = decoder.GetAttributeByUniqueId(mesh, id), values = new draco.DracoFloat32Array();
        decoder.GetAttributeFloatForAllPoints(mesh, attribute, values);
        const numbers = Array.from({ length: values.size() }, (_, i) => values.GetValue(i));
        geometry.setAttribute(name, new THREE.Float32BufferAttribute(numbers, attribute.num_components()));
    }
    const face = new draco.DracoInt32Array();
    done(geometry.setIndex(Array.from({ length: mesh.num_faces() }).flatMap((_, i) =>
        decoder.GetFaceFromMesh(mesh, i, face) && [0, 1, 2].map((corner) => face.GetValue(corner)))));
}

function corners(scene) {
    const points = [];
    scene.updateMatrixWorld(true);
    scene.traverse((node) => {
        const index = node.geometry?.index;
        for (let i = 0; node.isMesh && i < (index ?? node.geometry.attributes.position).count; i++) {
            const point = node.getVertexPosition(index ? index.getX(i) : i, new THREE.Vector3());
            points.push(point.applyMatrix4(node.matrixWorld).toArray());
        }
    });
    return points;
}

const answer = {};
for (const [name, text] of Object.entries(given.files)) {
    const { scene, animations } = await new GLTFLoader().setDRACOLoader({ preload() {}, decodeDracoFile })
        .parseAsync(text, "");
    answer[name] = animations.map((clip) => given.shares.map((share) => {
        const mixer = new THREE.AnimationMixer(scene), action = mixer.clipAction(clip);
        action.clampWhenFinished = true;
        action.setLoop(THREE.LoopOnce).play();
        mixer.update(share * clip.duration);
        const posed = { time: share * clip.duration, corners: corners(scene) };
        mixer.stopAllAction();
        return posed;
    }));
}
"""


def data_uri(content):
    return "data:application/octet-stream;base64," + base64.b64encode(content).decode()


def as_one_text(name):
    """The model with its buffer inside it, and without its pictures, which Node.js cannot decode."""
    path = Path(DATA, "models/more", name)
    content = path.read_bytes()
    if path.suffix == ".glb":
        end = 20 + struct.unpack_from("<I", content, 12)[0]
        model, buffer = json.loads(content[20:end]), content[end + 8:]
    else:
        model = json.loads(content)
        buffer = (path.parent / model["buffers"][0]["uri"]).read_bytes()
    model["buffers"][0]["uri"] = data_uri(buffer)
    model["materials"] = [{"doubleSided": True} for _ in model.get("materials", [])]
    return json.dumps({key: value for key, value in model.items() if key not in ("images", "textures")})


@pytest.fixture(scope="module")
def posed():
    return in_three(SCRIPT, {"files": {name: as_one_text(name) for name in FILES}, "shares": SHARES})


@pytest.mark.parametrize("name", FILES)
def test_every_animation_poses_the_model_as_three_js_does(server, posed, name):
    model = data_uri(as_one_text(name).encode())
    assert posed[name]
    for index, poses in enumerate(posed[name]):
        points = np.array([pose["corners"] for pose in poses])
        low, high = points.min(axis=(0, 1)), points.max(axis=(0, 1))
        size, centre = np.linalg.norm(high - low), (low + high) / 2
        camera = {"orbit": {"azimuth": 40, "elevation": 25, "target": centre.tolist(), "distance": 1.5 * size}}
        request = {"width": 160, "height": 160, "camera": camera}
        got = arrays(server, {**request, "time": [pose["time"] for pose in poses],
                              "scene": {"objects": [{"model": model, "animation": index}]}}, ["depth"])["depth"]
        assert (abs(got - got[0]) > 1e-3 * size).any(), "it does not move"
        for depth, corners in zip(got, points):
            mesh = {"positions": corners.tolist(), "triangles": np.arange(len(corners)).reshape(-1, 3).tolist()}
            expected = arrays(server, {**request, "scene": {"objects": [{"mesh": mesh}]}}, ["depth"])["depth"]
            assert np.count_nonzero(expected) > 500
            # Rounding may put a pixel's centre on the other side of an outline.
            assert np.count_nonzero(abs(depth - expected) > 1e-4 * size) <= 3, f"animation {index}"
