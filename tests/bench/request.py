"""Whole HTTP requests for the uploaded bunny, beside llvmpipe doing the same work in peers/request.c."""
import http.client
import io
import itertools
import json
import re
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from PIL import Image

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from frustad import BUNNY, Frustad, Reply  # noqa: E402

BUILD = Path(sys.argv[1])
STAGES = ["queue", "parse", "render", "encode"]
SHOWN_RUN = 3
WIDTH, HEIGHT, POSES, SHOWN_EVERY = 640, 480, 200, 25
CONNECTIONS = 7


class Connection:
    """A client that costs little: it sends ready bytes, and reads each reply into the same touched memory."""

    def __init__(self, server, capacity=1 << 20):
        self.socket = socket.create_connection(("127.0.0.1", server.port))
        self.buffer = memoryview(bytearray(b"\1") * capacity)
        self.head, self.body = b"", self.buffer[:0]

    def receive(self):
        filled = self.socket.recv_into(self.buffer)
        self.head, found, _ = bytes(self.buffer[:min(filled, 1024)]).partition(b"\r\n\r\n")
        assert found and self.head.startswith(b"HTTP/1.1 200"), bytes(self.buffer[:min(filled, 1024)])
        start = len(self.head) + len(found)
        end = start + int(re.search(rb"Content-Length: (\d+)", self.head)[1])
        while filled < end:
            count = self.socket.recv_into(self.buffer[filled:end])
            assert count, "the reply is cut short"
            filled += count
        self.body = self.buffer[start:end]

    def time(self, request):
        """The milliseconds from the first byte sent to the last one received, and of the server's stages."""
        start = time.perf_counter()
        self.socket.sendall(request)
        self.receive()
        whole = 1000 * (time.perf_counter() - start)
        headers = http.client.parse_headers(io.BytesIO(self.head.partition(b"\r\n")[2]))
        return {"whole": whole, **Reply(200, headers, b"").timing()}


def render_request(bunny, **keys):
    scene = {"objects": [{"model": bunny, "material": {"double_sided": False}}],
             "lights": [{"type": "directional", "direction": [-1, -2, -3]}]}
    body = json.dumps({"scene": scene, "antialias": 1, **keys})
    return f"POST /v1/render HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode()


def png_requests(server):
    bunny = server.upload(BUNNY.read_bytes())
    return [render_request(bunny, camera={"orbit": {"azimuth": 4 * run}}) for run in range(8)]


def run_peer(work):
    """llvmpipe's milliseconds, and what it drew."""
    with tempfile.NamedTemporaryFile() as file:
        printed = subprocess.check_output([BUILD / "tests/bench/bench_request_peer", work, file.name])
        return float(printed), file.read()


def print_contest(name, peer, runs, differing, drawn):
    median = {key: statistics.median(run[key] for run in runs) for key in runs[0]}
    share = differing.sum() / drawn.sum()
    stages = " | ".join(f"{median[stage]:.2f}" for stage in STAGES)
    print(f"| {name} | {peer:.1f} | {median['whole']:.2f} | {peer / median['whole']:.1f}× | {stages} "
          f"| {share:.3%} |")
    assert drawn.mean() > 0.2 and share < 0.001, "the two did not draw the same"


def contest_png():
    peer, png = run_peer("png")
    with Frustad(BUILD) as server:
        requests, connection = png_requests(server), Connection(server)
        runs = [connection.time(request) for request in requests * 100]
        connection.time(requests[SHOWN_RUN])
    ours, theirs = (np.array(Image.open(io.BytesIO(file)), int) for file in (connection.body, png))
    print_contest("The bunny as a 512×512 PNG", peer, runs, abs(ours - theirs).max(axis=2) > 24,
                  (ours | theirs)[..., 3] > 0)


def contest_labels():
    """Returns the size of the reply and the server's peak memory."""
    peer, shown = run_peer("labels")
    with Frustad(BUILD) as server:
        frames = [{"orbit": {"azimuth": 360 / POSES * pose}} for pose in range(POSES)]
        request = render_request(server.upload(BUNNY.read_bytes()), width=WIDTH, height=HEIGHT, frames=frames,
                                 outputs=["depth", "id"])
        connection = Connection(server, 8 * WIDTH * HEIGHT * (POSES + 1))
        runs = [connection.time(request) for _ in range(5)]
        peak = server.memory("VmHWM")
    arrays = np.load(io.BytesIO(connection.body))
    depth, ids = arrays["depth"][::SHOWN_EVERY], arrays["id"][::SHOWN_EVERY]
    theirs = np.frombuffer(shown, np.uint32).reshape(-1, 2, HEIGHT, WIDTH)[:, :, ::-1]
    far_off = abs(depth - theirs[:, 0].view(np.float32)) > 0.001 * depth
    print_contest(f"{POSES} poses at {WIDTH}×{HEIGHT}, depth and id", peer, runs,
                  (ids != theirs[:, 1]) | (ids > 0) & far_off, (ids | theirs[:, 1]) > 0)
    return len(connection.body), peak


def requests_a_second(threads):
    """Of PNGs, with a request under way on each of several connections."""
    with Frustad(BUILD, "--threads", threads) as server:
        requests = itertools.cycle(png_requests(server))
        connections = [Connection(server) for _ in range(CONNECTIONS)]
        for connection in connections:
            connection.socket.sendall(next(requests))
        start, count = time.perf_counter(), 0
        while time.perf_counter() < start + 0.7:
            for connection in connections:
                connection.receive()
                connection.socket.sendall(next(requests))
            count += CONNECTIONS
        rate = count / (time.perf_counter() - start)
        for connection in connections:
            connection.receive()
    return rate


def main():
    print(f"| Request | llvmpipe, ms | Frusta, ms | Ratio | {' | '.join(STAGES)} | Pixels that differ |")
    print("|---" * (5 + len(STAGES)) + "|")
    contest_png()
    reply, peak = contest_labels()
    with Frustad(BUILD) as server:
        server.get("/readyz").ok()
        idle = server.memory()
    rates = [(requests_a_second(1), requests_a_second(2)) for _ in range(9)]
    one, two = (statistics.median(column) for column in zip(*rates))
    print("\n| The server | |\n|---|---|")
    print(f"| Resident memory when idle | {idle / 1e6:.1f} MB |")
    print(f"| Peak memory for the {POSES} poses | {peak / 1e6:.0f} MB, for a reply of {reply / 1e6:.0f} MB |")
    print(f"| PNGs a second over {CONNECTIONS} connections | {one:.0f} on one thread and {two:.0f} on two: "
          f"{two / one:.2f}× |")


main()
