"""Formats that go through a converter, from file to picture, beside the libraries by themselves.

Frusta is timed as a whole process that writes a 512x512 PNG. A library is timed inside a process that has
already loaded it.
"""
import contextlib
import ctypes
import json
import re
import statistics
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import open3d
from command import BUNNY, x_server
from support.timing import milliseconds

STEP = "/usr/share/opencascade/data/step/linkrods.step"
ASSIMP_TRIANGULATE = 8
SMALLEST = {  # a format of each converter, and a file that gives it next to no work
    "draco": ("drc", b"DRACO"),
    "assimp": ("x3d", b"<X3D><Scene><Shape><Box/></Shape></Scene></X3D>"),
    "vrml": ("vrml", b"#VRML V2.0 utf8\nShape { geometry Box {} }\n"),
    "cad": ("step", b"ISO-10303-21;\nHEADER;\nENDSEC;\nDATA;\nENDSEC;\nEND-ISO-10303-21;\n"),
}


def run(*command: object) -> bytes:
    return subprocess.check_output(list(map(str, command)), stderr=subprocess.DEVNULL)


def write_draco_glb(described: dict) -> None:
    run("draco_encoder", "-i", BUNNY, "-o", "bunny.drc")
    data = Path("bunny.drc").read_bytes()
    vertices = len(open3d.io.read_triangle_mesh(BUNNY).vertices)
    extension = "KHR_draco_mesh_compression"
    compression = {extension: {"bufferView": 0, "attributes": {"POSITION": 0}}}
    text = json.dumps({
        "asset": {"version": "2.0"}, "extensionsUsed": [extension], "extensionsRequired": [extension],
        "scene": 0, "scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1, "extensions": compression}]}],
        "accessors": [{"componentType": 5126, "type": "VEC3", "count": vertices,
                       "min": described["bounds"][0], "max": described["bounds"][1]},
                      {"componentType": 5123, "type": "SCALAR", "count": 3 * described["triangles"]}],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [{"byteLength": len(data)}]}).encode()
    chunks = [(b"JSON", text + b" " * (-len(text) % 4)), (b"BIN\0", data + bytes(-len(data) % 4))]
    body = b"".join(struct.pack("<I4s", len(chunk), kind) + chunk for kind, chunk in chunks)
    Path("draco.glb").write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body)


def write_fbx() -> None:
    script = ("import bpy; bpy.ops.wm.read_factory_settings(use_empty=True);"
              f"bpy.ops.wm.obj_import(filepath='{BUNNY}'); bpy.ops.object.shade_smooth();"
              "bpy.ops.export_scene.fbx(filepath='bunny.fbx')")
    run("env", "PATH=/usr/bin", "blender", "--background", "-noaudio", "--python-expr", script)


def assimp_milliseconds(path: str) -> float:
    assimp = ctypes.CDLL("libassimp.so")
    assimp.aiImportFile.restype = ctypes.c_void_p
    scenes = []
    taken = milliseconds(lambda: scenes.append(assimp.aiImportFile(path.encode(), ASSIMP_TRIANGULATE)))
    assert all(scenes)
    return taken


def occt_milliseconds(described: dict) -> float:
    distance = np.linalg.norm(np.ptp(described["bounds"], axis=0)) / 1000
    script = (f"pload MODELING XDE; set start [clock microseconds]; ReadStep D {STEP}; XGetOneShape s D;"
              f"incmesh s {distance} -a 28.65; puts taken=[expr [clock microseconds] - $start];"
              "puts [trinfo s]")
    outputs = [run("occt-draw", "-b", "-c", script).decode() for _ in range(3)]
    triangles = int(re.search(r"(\d+) triangles", outputs[0])[1])
    assert abs(triangles / described["triangles"] - 1) < 0.2, "the two tessellations differ"
    return statistics.median(int(re.search(r"taken=(\d+)", output)[1]) / 1000 for output in outputs)


def start_milliseconds(program: Path, kind: str, content: bytes) -> float:
    def start() -> None:
        with open("smallest") as file:
            reply = subprocess.run([program, kind, str(1 << 30), "10"], stdin=file, capture_output=True)
        assert reply.stdout and reply.returncode in (0, 10)

    Path("smallest").write_bytes(content)
    return milliseconds(start)


def main(build: Path) -> None:
    def describe(path: str) -> dict:
        return json.loads(run(build / "frusta", "info", path))

    bunny = describe(BUNNY)
    write_draco_glb(bunny)
    write_fbx()
    run("assimp", "export", BUNNY, "plain.glb", "-fglb2", "-jiv")
    assert describe("draco.glb")["triangles"] == describe("bunny.fbx")["triangles"] == bunny["triangles"]
    assert len(open3d.io.read_triangle_mesh("draco.glb").triangles) == bunny["triangles"]
    f3d = ["f3d", "plain.glb", "--dry-run", "--quiet", "--resolution=512,512", "--output=f3d.png"]
    rows = [("Draco GLB", "draco.glb", "F3D, drawing a plain GLB", milliseconds(lambda: run(*f3d))),
            ("Draco GLB", "draco.glb", "Open3D, loading alone",
             milliseconds(lambda: open3d.io.read_triangle_mesh("draco.glb"))),
            ("FBX", "bunny.fbx", "Assimp, loading alone", assimp_milliseconds("bunny.fbx")),
            ("STEP", STEP, "Open CASCADE, loading and tessellating", occt_milliseconds(describe(STEP)))]
    print("| File | Frusta, to a picture | Peer | Its time | Frusta's time, of the peer's |")
    print("|---|--:|---|--:|--:|")
    for title, path, peer, theirs in rows:
        ours = milliseconds(lambda: run(build / "frusta", "render", path, "--quiet", "-o", "out.png"))
        print(f"| {title} | {ours:.0f} ms | {peer} | {theirs:.0f} ms | {ours / theirs:.2f}× |")
    print("\n| Converter | Its start |\n|---|--:|")
    for name, (kind, content) in SMALLEST.items():
        taken = start_milliseconds(build / f"converters/frusta-{name}", kind, content)
        print(f"| `frusta-{name}` | {taken:.0f} ms |")


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch), x_server():
        main(folder)
