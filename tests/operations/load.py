"""frustad under load on the loopback. Each run prints its figures, and fails if they break a promise.

usage: load.py BUILD_FOLDER [soak | overload | fairness | memory | transfer | stream]...
"""
import collections
import http.client
import itertools
import json
import random
import re
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from frustad import BUNNY, Client, Frustad, sign

MB = 1_000_000


def in_parallel(count, work):
    with ThreadPoolExecutor(count) as pool:
        return list(pool.map(work, range(count)))


def soak_requests(bunny):
    """Pairs of a request and the status that it should get."""
    def render(status, *objects, **fields):
        body = {"width": 64, "height": 48, "scene": {"objects": objects}, **fields}
        return ("POST", "/v1/render", json.dumps(body).encode()), status

    triangle = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
    box = {"shape": "box"}
    return [
        render(200, box),
        render(200, {"model": bunny}, camera={"orbit": "left"}),
        render(200, box, {"shape": "grid"}, antialias=16, format="jpeg"),
        render(200, box, outputs=["color", "depth", "normal", "id"]),
        render(200, box, turntable=3),
        render(200, {**box, "material": {"color": "#ff000080"}}, format="raw"),
        (("POST", "/v1/preview?width=32&height=32", triangle), 200),
        (("POST", "/v1/trace", {"camera": {"eye": [0, 0, 5]}, "points": [[1, 2, 3]]}), 200),
        (("GET", f"/v1/assets/{bunny}"), 200),
        (("GET", "/healthz"), 200),
        render(422, {"shape": "blob"}),
        render(422, box, colour="red"),
        render(422, {"mesh": {"positions": [0] * 9, "triangles": [0, 1, 7]}}),
        render(413, box, width=16384, height=16384),
        render(404, {"model": "0" * 64}),
        (("POST", "/v1/render", b'{"scene": {"objects": ['), 400),
        (("POST", "/v1/render", b"--b\r\n", {"Content-Type": "multipart/form-data; boundary=b"}), 400),
        (("POST", "/v1/preview", b"ply\nformat ascii 1.0\nelement vertex 9\nproperty float x\n"), 400),
        (("POST", "/nowhere", b"{}"), 404),
        (("DELETE", "/v1/render"), 405),
    ]


def soak(build, total=100_000, connections=64, rounds=10):
    with Frustad(build) as server:
        requests = soak_requests(server.upload(BUNNY.read_bytes()))
        unloaded = [server.request(*request) for request, _ in requests]
        assert [reply.status for reply in unloaded] == [status for _, status in requests], unloaded
        clients = [Client(server.port) for _ in range(connections)]
        tickets = itertools.count()

        def send_until(client, end):
            while (ticket := next(tickets)) < end:
                which = random.Random(ticket).randrange(len(requests))
                reply = client.request(*requests[which][0])
                assert reply.status == unloaded[which].status and reply.body == unloaded[which].body, which
                if ticket % 100 == 0:  # and one that leaves halfway
                    with socket.create_connection(("127.0.0.1", server.port)) as leaver:
                        leaver.sendall(b"POST /v1/render HTTP/1.1\r\nHost: x\r\nContent-Length: 99\r\n\r\n{")

        resident = []
        for end in range(total // rounds, total + 1, total // rounds):
            in_parallel(connections, lambda index: send_until(clients[index], end))
            tickets = itertools.count(end)
            resident.append(server.memory() / MB)
        print(f"{total} requests of {len(requests)} kinds over {connections} connections: no reply differs")
        print("resident MB after each tenth:", ", ".join(f"{size:.1f}" for size in resident))
        assert max(resident) < 1.1 * resident[1]


def bunny_request(server):
    return json.dumps({"scene": {"objects": [{"model": server.upload(BUNNY.read_bytes())}]}})


def read_metrics(server):
    return server.get("/metrics").ok().body.decode()


def read_gauge(server, name):
    return int(re.search(rf"^frusta_{name} (\d+)", read_metrics(server), re.M)[1])


def count_statuses(server):
    return collections.Counter({int(status): int(count) for status, count in
                                re.findall(r'route="/v1/render",status="(\d+)"} (\d+)', read_metrics(server))})


def run_wrk(server, script, connections, seconds):
    """The replies a second by status, counted while the load is steady."""
    while read_gauge(server, "connections") > 1:  # the last run's
        time.sleep(0.1)
    wrk = subprocess.Popen(["wrk", "-t1", f"-c{connections}", f"-d{seconds + 2}s", "--timeout", "30s",
                            "-s", script, f"{server.url}/v1/render"], stdout=subprocess.PIPE, text=True)
    time.sleep(1)
    before, start = count_statuses(server), time.monotonic()
    time.sleep(seconds)
    counts, elapsed = count_statuses(server) - before, time.monotonic() - start
    report = wrk.communicate()[0]
    assert wrk.returncode == 0 and "Socket errors" not in report and set(counts) <= {200, 503}, (report, counts)
    return collections.Counter({status: count / elapsed for status, count in counts.items()})


def overload(build, seconds=2, rounds=3):
    with Frustad(build) as server, tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        script.write(f'wrk.method = "POST"\nwrk.body = [[{bunny_request(server)}]]\n')
        script.flush()
        workers = read_gauge(server, "workers")
        capacity = workers + read_gauge(server, "queue_limit")
        runs = {connections: [] for connections in (4 * workers, capacity, 4 * capacity)}
        for connections in list(runs) * rounds:  # in turn, so that a slow spell of the machine touches all
            runs[connections].append(run_wrk(server, script.name, connections, seconds))
    rates = [[statistics.median(run[status] for run in each) for status in (200, 503)]
             for each in runs.values()]
    print("| Connections | 200s a second | 503s a second |\n|---|---|---|")
    for connections, (served, refused) in zip(runs, rates):
        print(f"| {connections} | {served:.0f} | {refused:.0f} |")
    share = rates[-1][0] / max(served for served, _ in rates)
    print(f"\nat four times its capacity it keeps {share:.0%} of its peak")
    assert share >= 0.9 and rates[-1][1] > 0


def fairness(build, previews=300, seconds=60):
    backend = {"Authorization": "Bearer secret"}
    with Frustad(build, "--token", "secret", "--url-key", "key", "--queue", 32) as server:
        bunny = server.request("POST", "/v1/assets", BUNNY.read_bytes(), backend).ok().json()["id"]
        heavy = {"width": 2048, "height": 2048, "antialias": 16, "scene": {"objects": [{"model": bunny}]}}
        done, refused, heavy_times = threading.Event(), threading.Event(), []

        def flood():
            with Client(server.port) as client:
                while not done.is_set():
                    reply = client.request("POST", "/v1/render", heavy, backend)
                    if reply.status == 503:
                        refused.set()
                        done.wait(0.05)
                    else:
                        heavy_times.append(sum(reply.ok().timing().values()) - reply.timing()["queue"])

        def visit(index):
            url = sign(f"/v1/assets/{bunny}/preview?size=64&azimuth={index}", "key")
            time.sleep(random.uniform(0, 0.05))  # or they would keep one worker to themselves
            with Client(server.port) as client:
                return client.get(url) if time.monotonic() < end else None

        senders = 40 + int(server.metric("frusta_workers", backend))
        with ThreadPoolExecutor(senders) as greedy, ThreadPoolExecutor(6) as browser:
            floods = [greedy.submit(flood) for _ in range(senders)]
            try:
                assert refused.wait(30)
                time.sleep(2)  # the first heavy requests are slower, as their memory is new
                first, end = len(heavy_times), time.monotonic() + seconds
                replies = list(filter(None, browser.map(visit, range(previews))))
                meanwhile = heavy_times[first:]
            finally:
                done.set()
        for each in floods:
            each.result()
    statuses = collections.Counter(reply.status for reply in replies)
    assert set(statuses) == {200}, statuses
    median, high = np.percentile([reply.timing()["queue"] for reply in replies], [50, 99])
    one = statistics.median(meanwhile)
    print(f"{len(replies)} previews, none refused: they waited {median:.0f} ms at the median and {high:.0f} ms "
          f"at the 99th percentile; a heavy request took {one:.0f} ms, and at most {max(meanwhile):.0f}")
    assert high < 1.25 * one


def binary_stl(triangles, seed):
    """A strip of separate triangles."""
    records = np.zeros(triangles, [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["corners"] = np.random.default_rng(seed).random((triangles, 3, 3), np.float32)
    records["corners"][:, :, 0] += np.arange(triangles)[:, None]
    return bytes(80) + triangles.to_bytes(4, "little") + records.tobytes()


def inline_json(numbers, seed):
    positions = b"1.5,2,3," * (numbers // 3) + b"0,0,%d" % seed
    return b'{"scene": {"objects": [{"mesh": {"positions": [%s]}}]}}' % positions


def many_meshes(count, seed):
    mesh = {"mesh": {"positions": [0, 0, seed, 1, 0, 0, 0, 1, 0], "triangles": [0, 1, 2]}}
    return json.dumps({"width": 8, "height": 8, "scene": {"objects": [mesh] * count}}).encode()


def memory(build, uploads=8):
    print("| Eight at once | Statuses | Peak resident |\n|---|---|---|")
    with Frustad(build, "--max-memory", "512M") as server:
        def upload(path, body):
            with Client(server.port) as client:
                return client.post(path, body).status

        for name, path, make, size in (("JSON numbers", "/v1/render", inline_json, 21_000_000),
                                       ("JSON of tiny meshes", "/v1/render", many_meshes, 90_000),
                                       ("STL", "/v1/assets", binary_stl, 1_000_000),
                                       ("STL", "/v1/assets", binary_stl, 4_000_000)):
            bodies = [make(size, seed) for seed in range(uploads)]
            Path(f"/proc/{server.process.pid}/clear_refs").write_text("5")  # forgets the last peak
            statuses = collections.Counter(in_parallel(uploads, lambda index: upload(path, bodies[index])))
            peak = server.memory("VmHWM") / MB
            counts = ", ".join(f"{count} × {status}" for status, count in sorted(statuses.items()))
            print(f"| {name}, {len(bodies[0]) / MB:.0f} MB | {counts} | {peak:.0f} MB |", flush=True)
            assert peak * MB < 1.25 * (512 << 20) and set(statuses) <= {200, 413, 503}
        server.post("/v1/preview", BUNNY.read_bytes()).ok()


def curl(*arguments):
    report = subprocess.run(["curl", "-sSf", "-o", "/dev/null", "-w", "%{json}", *arguments],
                            capture_output=True, check=True)
    return json.loads(report.stdout)


def outside_stages(server, path, body):
    """The seconds of a request, as the client sees them, that no worker spent on it."""
    start = time.perf_counter()
    timing = server.post(path, body).ok().timing()
    return time.perf_counter() - start - (timing["parse"] + timing["render"] + timing["encode"]) / 1e3


def transfer(build):
    with Frustad(build) as server:
        idle = server.memory() / MB
        print(f"idle: {idle:.1f} MB resident")
        assert idle < 20
        request = bunny_request(server).encode()
        seconds = [outside_stages(server, "/v1/render", request) for _ in range(300)]
        print(f"a 512×512 PNG: {1e3 * statistics.median(seconds):.2f} ms outside parse, render and encode")
        body = b"v 0 0 0\np 1\n#".ljust(250 * MB)
        seconds = [outside_stages(server, "/v1/assets", body) for _ in range(3)]
        print(f"a body of {len(body) / MB:.0f} MB: {len(body) / MB / statistics.median(seconds):.0f} MB/s")
        large = {"width": 16384, "height": 7800, "format": "raw", "antialias": 1, "background": "red",
                 "scene": {"objects": [{"shape": "axes"}]}}
        runs = [curl("-d", json.dumps(large), f"{server.url}/v1/render") for _ in range(3)]
        rate = statistics.median(run["size_download"] / (run["time_total"] - run["time_starttransfer"])
                                 for run in runs)
        print(f"a reply of {runs[0]['size_download'] / MB:.0f} MB: {rate / MB:.0f} MB/s")


def small_request_latencies(server, until):
    """Milliseconds, of a hundred requests a second."""
    request = json.dumps({"width": 64, "height": 64, "scene": {"objects": [{"shape": "box"}]}}).encode()
    latencies = []
    with Client(server.port) as client:
        while not until():
            start = time.perf_counter()
            client.post("/v1/render", request).ok()
            latencies.append(1e3 * (time.perf_counter() - start))
            time.sleep(0.01)
    return latencies


def read_stream(server, request):
    """The seconds until its first frame was whole, its bytes, and its last kilobytes."""
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=120)
    start = time.perf_counter()
    connection.request("POST", "/v1/render", request)
    response = connection.getresponse()
    assert response.status == 200, response.read()
    block = bytearray(4 * 640 * 480 + 1024)
    size = response.readinto(block)
    first, tail = time.perf_counter() - start, b""
    while count := response.readinto(block):
        size, tail = size + count, (tail + block[max(count - 4096, 0):count])[-4096:]
    connection.close()
    return first, size, tail


def stream(build, frames=20_000):
    with Frustad(build) as server:
        K = [[600, 0, 319.5], [0, 600, 239.5], [0, 0, 1]]
        cameras = [{"extrinsics": {"R": [[np.cos(a), 0, np.sin(a)], [0, -1, 0], [np.sin(a), 0, -np.cos(a)]],
                                   "t": [0, 0, 4]}, "projection": {"type": "intrinsics", "K": K}}
                   for a in np.linspace(0, 6, frames)]
        scene = {"objects": [{"model": server.upload(BUNNY.read_bytes())}]}
        request = json.dumps({"scene": scene, "frames": cameras, "width": 640, "height": 480,
                              "outputs": "depth", "format": "tar"}).encode()
        end = time.monotonic() + 2
        idle = small_request_latencies(server, lambda: time.monotonic() > end)
        with ThreadPoolExecutor(1) as pool:
            start = time.perf_counter()
            reading = pool.submit(read_stream, server, request)
            loaded = small_request_latencies(server, reading.done)
            seconds = time.perf_counter() - start
        first, size, tail = reading.result()
        peak = server.memory("VmHWM") / MB
        print(f"{frames} frames of 640×480 depth, each with its K, R and t: {frames / seconds:.0f} frames/s, "
              f"{size / MB / seconds:.0f} MB/s, the first after {1e3 * first:.0f} ms; {peak:.0f} MB at most")
        for name, latencies in ("idle", idle), ("beside the stream", loaded):
            median, high = np.percentile(latencies, [50, 99])
            print(f"a 64×64 PNG, {name}: median {median:.2f} ms, 99th percentile {high:.2f} ms")
        assert json.loads(tail[tail.rindex(b'{"frames"'):].rstrip(b"\0")) == {"frames": frames, "warnings": []}
        assert peak < 150 and statistics.median(loaded) < statistics.median(idle) + 10


if __name__ == "__main__":
    RUNS = {run.__name__: run for run in (soak, overload, fairness, memory, transfer, stream)}
    if not set(sys.argv[2:]) <= set(RUNS):
        sys.exit(__doc__)
    for topic in sys.argv[2:] or RUNS:
        print(f"\n## {topic}\n", flush=True)
        RUNS[topic](sys.argv[1])
