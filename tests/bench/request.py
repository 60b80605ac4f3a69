"""Whole HTTP requests for the uploaded bunny, beside llvmpipe doing the same work."""
import contextlib
import http.client
import io
import itertools
import json
import os
import re
import socket
import statistics
import sys
import threading
import time
import types
from pathlib import Path

import numpy as np
from PIL import Image

from support import players

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
from frustad import BUNNY, Frustad, Reply  # noqa: E402

BUILD = Path(sys.argv[1])
STAGES = ["queue", "parse", "render", "encode"]
WIDTH, HEIGHT, POSES = 640, 480, 200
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
    return [render_request(bunny, camera={"orbit": {"azimuth": 4 * pose}}) for pose in range(players.POSES)]


def preview_requests(server):
    bunny = server.upload(BUNNY.read_bytes())
    return [f"GET /v1/assets/{bunny}/preview?azimuth={4 * pose} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
            for pose in range(players.POSES)]


def medians(runs):
    return {key: statistics.median(run[key] for run in runs) for key in runs[0]}


def print_contest(name, peer, theirs, ours, differing, drawn):
    median, share = medians(ours), differing.sum() / drawn.sum()
    stages = " | ".join(f"{median[stage]:.2f}" for stage in STAGES)
    print(f"| {name} | {statistics.median(theirs):.1f} ({peer.name}) | {median['whole']:.2f} "
          f"| {players.ratio(theirs, [turn['whole'] for turn in ours])} | {stages} | {share:.3%} |", flush=True)
    assert drawn.mean() > 0.2 and share < 0.001, "the two did not draw the same"


def contest_png(name, row, make_requests):
    with Frustad(BUILD) as server, players.fastest_llvmpipe(BUILD, row, "png") as peer:
        requests, connection = make_requests(server), Connection(server)
        turns = [(peer.turn(pose).wall, medians([connection.time(request) for _ in range(20)]))
                 for pose, request in enumerate(requests * 3)]
        connection.time(requests[players.SHOWN_POSE])
        ours, theirs = (np.array(Image.open(io.BytesIO(file)), int) for file in (connection.body, peer.show()))
    gaps = abs(ours - theirs)
    # A preview's rig is not llvmpipe's one light, and their samples lie apart, so only the outlines compare.
    differing = gaps[..., 3] > 128 if row is players.PREVIEW else gaps.max(axis=2) > 24
    print_contest(name, peer, *zip(*turns), differing, (ours | theirs)[..., 3] > 0)


def loopback_floor(size):
    """The milliseconds that the same client takes for as many bytes from a sender with nothing else to do."""
    block = memoryview(bytes(range(256)) * 1024)
    head = f"HTTP/1.1 200 OK\r\nServer-Timing: -\r\nContent-Length: {size}\r\n\r\n".encode()

    def serve(listener):
        with listener.accept()[0] as client:
            client.setsockopt(socket.IPPROTO_TCP, socket.TCP_CONGESTION, b"reno")  # as frustad has it
            while client.recv(1):
                client.sendall(head)
                for start in range(0, size, len(block)):
                    client.sendall(block[:size - start])

    with socket.create_server(("127.0.0.1", 0)) as listener:
        sender = threading.Thread(target=serve, args=[listener])
        sender.start()
        connection = Connection(types.SimpleNamespace(port=listener.getsockname()[1]), size + 1024)
        with connection.socket:
            milliseconds = statistics.median(connection.time(b"?")["whole"] for _ in range(players.POSES))
        sender.join()
    return milliseconds


def contest_labels():
    """Returns the size of the reply and the server's peak memory. llvmpipe has an eighth of it a turn."""
    row = players.Row(f"{POSES} poses at {WIDTH}×{HEIGHT}, depth and id", "bunny", WIDTH, HEIGHT)
    with Frustad(BUILD) as server, players.fastest_llvmpipe(BUILD, row, "labels") as peer:
        frames = [{"orbit": {"azimuth": 360 / POSES * pose}} for pose in range(POSES)]
        request = render_request(server.upload(BUNNY.read_bytes()), width=WIDTH, height=HEIGHT, frames=frames,
                                 outputs=["depth", "id"])
        connection = Connection(server, 8 * WIDTH * HEIGHT * (POSES + 1))
        turns = [(players.POSES * peer.turn(pose).wall, connection.time(request))
                 for pose in range(players.POSES)]
        peak, shown = server.memory("VmHWM"), peer.show(0)
    arrays = np.load(io.BytesIO(connection.body))
    depth, ids = arrays["depth"][::players.POSES], arrays["id"][::players.POSES]
    theirs = np.frombuffer(shown, np.uint32).reshape(-1, 2, HEIGHT, WIDTH)[:, :, ::-1]
    far_off = abs(depth - theirs[:, 0].view(np.float32)) > 0.001 * depth
    differing = (ids != theirs[:, 1]) | (ids > 0) & far_off
    print_contest(row.name, peer, *zip(*turns), differing, (ids | theirs[:, 1]) > 0)
    return len(connection.body), peak


def cpu_seconds(server):
    """Of the network's thread, which is the process's first, and of all the others together."""
    pid = server.process.pid
    times = {int(task.name): int((task / "schedstat").read_text().split()[0]) / 1e9
             for task in Path(f"/proc/{pid}/task").iterdir()}
    return np.array([times.pop(pid), sum(times.values())])


def under_load(server, requests, connection_count=CONNECTIONS):
    """PNGs a second with a request under way on each of several connections, and the CPU seconds of each."""
    requests = itertools.cycle(requests)
    connections = [Connection(server) for _ in range(connection_count)]
    before, start, count = cpu_seconds(server), time.perf_counter(), connection_count
    for connection in connections:
        connection.socket.sendall(next(requests))
    while time.perf_counter() < start + 0.4:
        for connection in connections:
            connection.receive()
            connection.socket.sendall(next(requests))
        count += connection_count
    for connection in connections:
        connection.receive()
    return count / (time.perf_counter() - start), *(cpu_seconds(server) - before) / count


@contextlib.contextmanager
def on_one_core():
    """For this thread, and the processes that it starts meanwhile."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, [min(cores)])
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def over_one_core(server, requests, make_requests):
    """The server's rate, over that of one worker that shares a core with the network and the client."""
    with on_one_core():
        confined = Frustad(BUILD, "--threads", 1)
    with confined:
        own_requests, ours, theirs = make_requests(confined), [], []
        for _ in range(9):
            ours.append(under_load(server, requests)[0])
            with on_one_core():
                theirs.append(under_load(confined, own_requests)[0])
    return players.ratio(ours, theirs, 2)


def busy_network_seconds():
    """The network thread's time for a reply as large as the bunny's PNG, when it is what holds the server back.

    Beside workers that draw, it sleeps between requests and finds its caches emptied each time.
    """
    body = json.dumps({"width": 144, "height": 144, "antialias": 1, "format": "raw", "scene": {}})
    request = f"POST /v1/render HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n{body}"
    with Frustad(BUILD, "--threads", 2) as server:
        return statistics.median(under_load(server, [request.encode()], 32)[1] for _ in range(5))


def print_scaling(name, make_requests):
    """A lone request that takes t on one thread takes t (1 + s) / 2 on two, where s is its serial share."""
    with Frustad(BUILD, "--threads", 1) as one, Frustad(BUILD, "--threads", 2) as two:
        sides = [(server, make_requests(server), Connection(server)) for server in (one, two)]
        loaded = np.array([[under_load(server, requests) for server, requests, _ in sides] for _ in range(9)])
        lone = np.array([[medians([connection.time(requests[pose]) for _ in range(20)])["whole"]
                          for _, requests, connection in sides] for pose in range(players.POSES)])
        over_core = over_one_core(two, sides[1][1], make_requests)
    rate, network, workers = np.median(loaded[:, 1], axis=0)
    print(f"| {name} | {rate:.0f} | {players.ratio(loaded[:, 1, 0], loaded[:, 0, 0], 2)} | {over_core} "
          f"| {np.median(2 * lone[:, 1] / lone[:, 0] - 1):.0%} | {1e6 * network:.0f} | {1e6 * workers:.0f} "
          f"| {workers / network:.0f} |")


def print_lenses():
    """The server's time to draw the bunny through a lens, over that through the same camera without it."""
    intrinsics = {"type": "intrinsics", "fx": 700, "fy": 700, "cx": 255.5, "cy": 255.5}
    lenses = {"None": {}, "Distortion": {"distortion": [-0.28, 0.07, 0.001, -0.001]},
              "Fisheye": {"fisheye": [-0.02, 0.01, 0, 0]}}
    with Frustad(BUILD) as server:
        bunny, connection = server.upload(BUNNY.read_bytes()), Connection(server)
        times = {name: [] for name in lenses}
        for pose, (name, lens) in itertools.product(range(2 * players.POSES), lenses.items()):
            camera = {"orbit": {"azimuth": 4 * pose, "distance": 4}, "projection": intrinsics | lens}
            request = render_request(bunny, camera=camera)
            times[name].append(medians([connection.time(request) for _ in range(10)])["render"])
    print("\n| Lens | Drawing, ms | Over the pinhole |\n|---|---|---|")
    for name, turns in times.items():
        over = players.ratio(turns, times["None"], 2) if lenses[name] else ""
        print(f"| {name} | {statistics.median(turns):.2f} | {over} |")


def main():
    print(f"| Request | llvmpipe, ms | Frusta, ms | Ratio | {' | '.join(STAGES)} | Pixels that differ |")
    print("|---" * (5 + len(STAGES)) + "|")
    contest_png("The bunny as a 512×512 PNG", players.ROWS[0], png_requests)
    contest_png("The default preview of the stored bunny", players.PREVIEW, preview_requests)
    reply, peak = contest_labels()
    with Frustad(BUILD) as server:
        server.get("/readyz").ok()
        idle = server.memory()
    print("\n| The server | |\n|---|---|")
    print(f"| Resident memory when idle | {idle / 1e6:.1f} MB |")
    print(f"| Peak memory for the {POSES} poses | {peak / 1e6:.0f} MB, for a reply of {reply / 1e6:.0f} MB |")
    print(f"| As many bytes over the bare loopback | {loopback_floor(reply):.0f} ms |")
    print(f"| A request's time on a network thread that is kept busy | {1e6 * busy_network_seconds():.0f} µs |")
    print("\n| Request | A second, on two threads | Over one thread | Over one core | Serial share "
          "| Network, µs | Workers, µs | Workers that the network can feed |" + "\n" + "|---" * 8 + "|")
    print_scaling("The bunny as a 512×512 PNG", png_requests)
    print_scaling("The default preview", preview_requests)
    print_lenses()


main()
