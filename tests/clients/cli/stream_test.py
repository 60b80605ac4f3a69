"""Streams, drawn by the command itself and by a server."""
import io
import subprocess
import tarfile
from pathlib import Path

import pytest
from command import FRUSTA, SMALL, TRIANGLE, frusta, write
from frustad import LITTLE_MEMORY, THIRD_FRAME_FAILS, Frustad


def test_a_tar_is_the_same_from_a_server(server):
    write("a.obj", TRIANGLE)
    turntable = ("render", "a.obj", *SMALL, "--turntable", 40)
    frusta(*turntable, "-o", "here.tar")
    sent = frusta(*turntable, "--format", "tar", "-o", "-", "--server", server.url)
    assert sent.stdout == Path("here.tar").read_bytes()
    with tarfile.open(fileobj=io.BytesIO(sent.stdout)) as archive:
        assert archive.getnames() == [f"{frame:06}.color.png" for frame in range(40)] + ["__meta__/status.json"]


@pytest.mark.parametrize("remote", [False, True])
def test_frames_leave_before_the_last_is_drawn(server, remote):
    write("a.obj", TRIANGLE)
    command = [FRUSTA, "render", "a.obj", *SMALL, "--turntable", 10 ** 12, "--format", "tar", "-o", "-"]
    command += ["--server", server.url] if remote else []
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE) as running:
        assert running.stdout.read(100_000).startswith(b"000000.color.png\0")
        running.kill()


def test_warnings_of_late_frames_are_shown(server):
    write("a.json", {"scene": {"objects": [{"shape": "box"}]}, "frames": [{}, {"eye": [0, 0, -9]}]})
    assert "in frame 1" in frusta("render", "a.json", *SMALL, "-o", "a.tar", "--server", server.url).stderr


def test_a_failed_frame_leaves_the_old_file(build):
    write("a.json", THIRD_FRAME_FAILS)
    write("a.tar", "old")
    with Frustad(build, *LITTLE_MEMORY) as server:
        for flags in (LITTLE_MEMORY, ("--server", server.url)):
            assert "in frame 2" in frusta("render", "a.json", "-o", "a.tar", *flags, status=1).stderr
    assert Path("a.tar").read_text() == "old" and sorted(map(str, Path().iterdir())) == ["a.json", "a.tar"]


def test_a_stream_without_its_status_is_a_failure(server, scripted):
    request = {"scene": {"objects": [{"shape": "box"}]}, "width": 8, "height": 8, "format": "tar"}
    whole = server.post("/v1/render", request).body
    scripted.replies = [(200, {"Content-Type": "application/x-tar"}, whole[:-2048])]
    write("a.json", request)
    assert "ended before" in frusta("render", "a.json", "--server", scripted.url, status=1).stderr
    assert not Path("a.tar").exists()
