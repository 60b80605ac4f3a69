"""What a converter that goes wrong can and cannot do to the server."""
import base64
import ctypes
import json
import os
import socket
import struct
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from frustad import Client, Frustad
from PIL import Image

TRIANGLE = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
LANDLOCK_ABI = ctypes.CDLL(None).syscall(444, None, 0, 1)


def order(words):
    return f"#VRML V2.0 utf8\n{words}\n".encode()


def children(server):
    tasks = Path(f"/proc/{server.process.pid}/task").iterdir()
    return [int(child) for task in tasks for child in (task / "children").read_text().split()]


def descriptors(server):
    return sorted(os.readlink(link) for link in Path(f"/proc/{server.process.pid}/fd").iterdir())


def wait_for(condition):
    deadline = time.monotonic() + 30
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.005)
    return found


@pytest.fixture
def start(build, converters, monkeypatch):
    def started(*flags, folder=converters / "stand-in"):
        monkeypatch.setenv("FRUSTA_CONVERTER_DIR", str(folder))
        return Frustad(build, "--threads", 2, *flags)
    return started


@pytest.mark.parametrize("words, flags, status, cause", [
    ("crash", [], 400, "VRML: the converter crashed on this file (Aborted)"),
    ("quit", [], 400, "gave up on this file, with status 1"),
    ("say-nothing", [], 400, "the converted model is damaged"),
    ("babble", [], 400, "the converted model is damaged"),
    ("hang", ["--timeout", 0.7], 504, "VRML: the converter was stopped"),
    ("close-and-hang", ["--timeout", 0.7], 504, "VRML: the converter was stopped"),
    ("flood", ["--max-body", "1M"], 413, "larger than 67108864 bytes"),
    ("flood", ["--max-memory", "32M"], 413, "memory"),
    ("hoard", ["--max-memory", "32M"], 413, "memory"),
])
def test_a_failure_costs_one_request_and_leaves_nothing(start, words, flags, status, cause):
    with start(*flags) as server:
        server.get("/healthz").ok()
        before = descriptors(server)
        reply = server.post("/v1/preview", order(words))
        assert (reply.status, "byte" in reply.json()) == (status, False) and cause in reply.json()["detail"]
        assert children(server) == [] and descriptors(server) == before
        server.get("/healthz").ok()


def test_other_requests_go_on_and_a_client_that_leaves_takes_its_converter_along(start):
    with start() as server:
        with Client(server.port) as other:
            other.connection.request("POST", "/v1/preview", order("hang"))
            hanging = wait_for(lambda: children(server))
            server.post("/v1/preview", TRIANGLE).ok()
            server.post("/v1/preview", order("draw")).ok()
            assert children(server) == hanging
        wait_for(lambda: not children(server))


def test_a_converter_ends_with_its_server(start):
    def is_running(status):
        try:
            return "(zombie)" not in status.read_text()
        except OSError:
            return False

    with start() as server, ThreadPoolExecutor() as pool:
        pool.submit(server.post, "/v1/preview", order("hang"))
        status = Path(f"/proc/{wait_for(lambda: children(server))[0]}/status")
        wait_for(lambda: "NoNewPrivs:\t1" in status.read_text())
        server.kill()
        wait_for(lambda: not is_running(status))


@pytest.mark.parametrize("word, expected", [
    ("pry", "reads=0 writes=0 connects=0 forks=0 variables=0"),
    pytest.param("pry-without-seccomp", "reads=0 writes=0" + " connects=0" * (LANDLOCK_ABI >= 4),
                 marks=pytest.mark.skipif(LANDLOCK_ABI < 1, reason="this kernel has no Landlock")),
])
def test_it_reaches_no_file_and_no_socket(start, tmp_path, word, expected):
    (tmp_path / "secret").write_text("secret")
    with start() as server, socket.create_server(("127.0.0.1", 0)) as listener:
        reply = server.post("/v1/preview", order(f"{word} {tmp_path} {listener.getsockname()[1]}"))
    assert expected in reply.json()["detail"]
    assert os.listdir(tmp_path) == ["secret"]


def test_a_path_in_its_output_opens_nothing(start, tmp_path):
    Image.new("RGB", (1, 1), "red").save(tmp_path / "red.png")
    with start() as server:
        asset = server.post("/v1/assets", order(f"draw {tmp_path}/red.png")).ok().json()
    assert len(asset["warnings"]) == 1 and "is missing" in asset["warnings"][0]


def draco_gltf(decoded):
    compression = {"KHR_draco_mesh_compression": {"bufferView": 0, "attributes": {"POSITION": 7}}}
    primitive = {"attributes": {"POSITION": 0}, "indices": 1, "extensions": compression}
    uri = "data:;base64," + base64.b64encode(decoded).decode()
    return {"asset": {"version": "2.0"}, "meshes": [{"primitives": [primitive]}],
            "accessors": [{"componentType": 5126, "type": "VEC3", "count": 3},
                          {"componentType": 5123, "type": "SCALAR", "count": 3}],
            "bufferViews": [{"buffer": 0, "byteLength": len(decoded)}],
            "buffers": [{"byteLength": len(decoded), "uri": uri}]}


def test_decoded_meshes_are_checked_as_an_upload_is(start, converters, tmp_path):
    (tmp_path / "frusta-draco").symlink_to(converters / "stand-in/frusta-vrml")
    words = [3, 1, 1, 0, 1, 2, 7, 3, 5126, 0]  # the counts, a triangle, and the header of its positions
    positions = struct.pack("<9f", 0, 0, 0, 2, 0, 0, 0, 3, 0)
    whole = struct.pack("<10I", *words) + positions
    with start(folder=tmp_path) as server:
        assert server.post("/v1/assets", draco_gltf(whole)).ok().json()["bounds"] == [[0, 0, 0], [2, 3, 0]]
        damaged = [whole[:size] for size in range(0, len(whole), 3)]
        damaged += [struct.pack("<10I", *words[:i], wrong, *words[i + 1:]) + positions
                    for i in range(9) for wrong in (200, 0xFFFFFFFF)]
        assert {server.post("/v1/assets", draco_gltf(each)).status for each in damaged} == {400}


def test_the_log_says_what_confines_it(start):
    with start() as server:
        first = json.loads(server.log().splitlines()[0])
    means = "limits, seccomp and Landlock" if LANDLOCK_ABI >= 1 else "limits and seccomp"
    assert first["message"].startswith(f"converters: frusta-vrml; confined by {means}")


def test_without_a_converter_its_formats_are_refused_with_its_package(start, tmp_path):
    files = {b"DRACO\2\2": "frusta-draco", b"; FBX 7.4.0 project file\n": "frusta-assimp",
             b"ISO-10303-21;\n": "frusta-cad", order(""): "frusta-vrml"}
    with start(folder=tmp_path) as server:
        assert "none is installed" in server.log()
        assert "fbx" not in json.dumps(server.get("/v1/info").json()["formats"]).lower()
        for content, package in files.items():
            reply = server.post("/v1/preview", content)
            assert reply.status == 415 and f"install the package {package}" in reply.json()["detail"]


def test_an_asset_is_converted_once_also_across_a_restart(start, tmp_path):
    """The second server has no converter at all."""
    with start("--asset-dir", tmp_path / "assets") as server:
        asset = server.upload(order("draw"))
        picture = server.get(f"/v1/assets/{asset}/preview").ok().body
    with start("--asset-dir", tmp_path / "assets", folder=tmp_path) as server:
        assert server.get(f"/v1/assets/{asset}/preview").ok().body == picture
