"""The tar stream, read by Python's tarfile, Pillow and NumPy, and compared with the same request as an npz."""
import http.client
import io
import json
import os
import socket
import tarfile
import time

import numpy as np
import pytest
from frustad import LITTLE_MEMORY, THIRD_FRAME_FAILS, Frustad
from PIL import Image

SCENE = {"objects": [{"shape": "torus"}, {"shape": "box", "translate": [1, 0, 0]}]}
SMALL = {"scene": SCENE, "width": 37, "height": 21}
ENDLESS = {"scene": SCENE, "width": 640, "height": 480, "outputs": "depth", "turntable": 10 ** 12,
           "format": "tar"}


def members(data):
    with tarfile.open(fileobj=io.BytesIO(data), mode="r|") as archive:
        return {member.name: archive.extractfile(member).read() for member in archive}


def begin(server, request):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)
    connection.request("POST", "/v1/render", json.dumps(request))
    return connection, connection.getresponse()


@pytest.mark.parametrize("batch", [{}, {"turntable": 70}, {"frames": [{"orbit": "left"}, {"orbit": "top"}]}])
def test_every_frame_equals_the_batch_s(server, batch):
    request = {**SMALL, **batch, "outputs": ["depth", "color", "normal", "id"]}
    whole = np.load(io.BytesIO(server.post("/v1/render", request).ok().body))
    expected = {name: array if batch else array[np.newaxis] for name, array in whole.items()}
    count = len(expected["id"])
    reply = server.post("/v1/render", {**request, "format": "tar"}).ok()
    files = members(reply.body)
    assert reply.headers["Content-Type"] == "application/x-tar" and reply.body.endswith(bytes(1024))
    endings = ["depth.npy", "color.png", "normal.npy", "id.npy"]
    names = [f"{frame:06}.{ending}" for frame in range(count) for ending in endings]
    assert list(files) == [*names, "__meta__/status.json"]
    assert json.loads(files.pop("__meta__/status.json")) == {"frames": count, "warnings": []}
    for name, data in files.items():
        frame, output, ending = name.split(".")
        array = np.array(Image.open(io.BytesIO(data))) if ending == "png" else np.load(io.BytesIO(data))
        assert array.dtype == expected[output].dtype and np.array_equal(array, expected[output][int(frame)])


def test_the_status_has_the_warnings_of_later_frames(server):
    cameras = [{}, {}, {"eye": [0, 0, 9], "target": [0, 0, 10]}]
    files = members(server.post("/v1/render", {**SMALL, "frames": cameras, "format": "tar"}).ok().body)
    [warning] = json.loads(files["__meta__/status.json"])["warnings"]
    assert "in frame 2, the scene is behind the camera" in warning


def test_a_fault_in_any_camera_is_refused_before_the_stream(server):
    cameras = [{}] * 500 + [{"eye": [1, 1, 1], "target": [1, 1, 1]}]
    reply = server.post("/v1/render", {**SMALL, "frames": cameras, "format": "tar"})
    assert reply.status == 422 and reply.json()["pointer"].startswith("/frames/500/")


def test_limits_hold_for_each_frame():
    with Frustad(os.environ["FRUSTA_BUILD"], "--max-pixels", 1000, "--max-triangles", 20) as server:
        request = {**SMALL, "scene": {"objects": [{"shape": "box"}]}, "turntable": 50}
        assert "format tar" in server.post("/v1/render", request).json()["detail"]
        assert len(members(server.post("/v1/render", {**request, "format": "tar"}).ok().body)) == 51
        assert server.post("/v1/render", {**request, "format": "tar", "width": 100}).status == 413


def test_a_frame_that_fails_ends_the_stream_with_its_error():
    with Frustad(os.environ["FRUSTA_BUILD"], *LITTLE_MEMORY) as server:
        files = members(server.post("/v1/render", {**THIRD_FRAME_FAILS, "format": "tar"}).ok().body)
    status = json.loads(files["__meta__/status.json"])
    assert list(files) == ["000000.color.png", "000001.color.png", "__meta__/status.json"]
    assert status["frames"] == 2 and status["error"]["code"] == "limit_exceeded"


def test_readers_that_pause_or_vanish_hold_no_worker():
    with Frustad(os.environ["FRUSTA_BUILD"], "--threads", 1) as server:
        readers = [begin(server, ENDLESS) for _ in range(3)]
        for _, response in readers:
            assert response.read(512).startswith(b"000000.depth.npy\0")
        server.post("/v1/render", SMALL).ok()
        assert len(readers[0][1].read(30_000_000)) == 30_000_000
        for connection, response in readers:
            response.close()
            connection.close()
        deadline = time.monotonic() + 60
        while server.log().count("499") < 3:
            assert time.monotonic() < deadline, server.log()
            time.sleep(0.02)


def test_a_preview_streams_too_and_no_cache_may_keep_it(server):
    asset = server.upload(b"v 0 0 0\nv 1 0 0\nv 0 1 1\nf 1 2 3\n")
    path = f"/v1/assets/{asset}/preview?format=tar&turntable=3&size=16"
    assert server.request("HEAD", path).ok().body == b""
    reply = server.get(path).ok()
    assert len(members(reply.body)) == 4 and reply.headers["Cache-Control"] == "no-store"


def test_http_1_0_gets_the_stream_without_chunks(server):
    body = json.dumps({**SMALL, "turntable": 5, "format": "tar"}).encode()
    with socket.create_connection(("127.0.0.1", server.port), timeout=120) as connection:
        connection.sendall(b"POST /v1/render HTTP/1.0\r\nContent-Length: %d\r\n\r\n%s" % (len(body), body))
        with connection.makefile("rb") as reply:
            assert len(members(reply.read().partition(b"\r\n\r\n")[2])) == 6


def test_long_lists_are_read_as_short_ones_are(server):
    """From 256 frames on, the server reads `frames` and `poses` without building their whole tree."""
    def render(first, last):
        lens = {"type": "intrinsics", "K": [[40, 0, 18], [0, 40, 10], [0, 0, 1]]}
        cameras = [{"eye": [0, i / 300, 6], "projection": {**lens, "distortion": [i / 3000, 0, 0, 0]}}
                   for i in range(first, last)]
        poses = [[[1, 0, 0, i / 300], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]][:3 + i % 2]
                 for i in range(first, last)]
        request = {**SMALL, "frames": cameras, "poses": {"2": poses}, "outputs": "depth", "format": "raw"}
        return server.post("/v1/render", json.dumps(request, indent=1).encode()).ok().body

    assert render(0, 300) == render(0, 150) + render(150, 300)


@pytest.mark.parametrize("fault", ['{"eye": [0 1]}', '{"eye": [0, NaN, 1]}', '{"orbit": "}\\""}', "7", "null",
                                   '{"up": "x", "up": "y"}', '{"eye": [1}]', '{"eye": "'])
def test_a_fault_in_a_long_list_is_named_as_in_a_short_one(server, fault):
    short, long = (server.post("/v1/render", ('{"width": 1, "frames": [\n{},\n' + fault + "\n" + ",{}" * more
                                              + "]}").encode()) for more in (1, 300))
    assert short.status // 100 == 4 and long.json() == short.json()
