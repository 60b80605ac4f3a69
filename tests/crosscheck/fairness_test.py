"""One client keeps the queue full of heavy requests, and another asks for small previews.

Waits are counted in the heavy requests that began meanwhile, which does not depend on the machine's speed.
"""
import contextlib
import json
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime

import pytest
from frustad import Client, Frustad, sign

TRIANGLE = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
GLASS = {"objects": [{"shape": "box", "scale": i + 1, "opacity": 0.1} for i in range(4)]}
HEAVY = {"width": 200, "height": 200, "camera": {"eye": [0, 0, 0]}, "scene": GLASS}
BATCH = {**HEAVY, "width": 100, "height": 100, "frames": [{"eye": [0, 0, 0]}] * 4}
QUEUE = 6


def bearer(secret):
    return {"Authorization": "Bearer " + secret}


def forwarded(address):
    return {"X-Forwarded-For": address}


def waits(server, path):
    """When each request for that path began to wait and when it got a worker, in seconds."""
    for line in map(json.loads, server.log().splitlines()):
        if line.get("path", "").endswith(path) and line["status"] == 200:
            start = datetime.fromisoformat(line["time"]).timestamp() - line["duration_ms"] / 1000
            yield start, start + line["queue_ms"] / 1000


@contextlib.contextmanager
def flood(server, request, headers):
    """Gives an event that is set once the queue has been full."""
    full, done = threading.Event(), threading.Event()

    def ask(number):
        with Client(server.port) as client:
            while not done.is_set():
                if client.request("POST", "/v1/render", request, headers(number)).status == 503:
                    full.set()
                    done.wait(0.01)

    with ThreadPoolExecutor(QUEUE + 4) as pool:
        askers = [pool.submit(ask, number) for number in range(QUEUE + 4)]
        try:
            yield full
        finally:
            done.set()
    for each in askers:
        each.result()


@pytest.mark.parametrize("flags, heavy, greedy, modest, address", [
    (["--tokens", "a:write:A,b:render:B"], HEAVY, lambda _: bearer("A"), bearer("B"), "127.0.0.1"),
    (["--token", "A"], BATCH, lambda _: bearer("A"), None, "127.0.0.1"),
    ([], HEAVY, lambda number: forwarded(f"192.0.2.{number}"), None, "127.0.0.2"),
    (["--trusted-proxies", "127.0.0.1"], HEAVY, lambda number: forwarded(f"2001:db8::{number}"),
     forwarded("2001:db8:0:1::1"), "127.0.0.1"),
], ids=["tokens", "a token and a signature", "addresses", "forwarded addresses"])
def test_small_previews_are_not_refused_and_wait_for_one_heavy_request(flags, heavy, greedy, modest, address):
    with Frustad(os.environ["FRUSTA_BUILD"], "--threads", 1, "--queue", QUEUE, "--timeout", 600,
                 "--url-key", "key", *flags) as server:
        asset = server.request("POST", "/v1/assets", TRIANGLE, greedy(0)).json()["id"]
        url = sign(f"/v1/assets/{asset}/preview?size=16", "key")
        with flood(server, heavy, greedy) as full, Client(server.port, address) as client:
            assert full.wait(60)
            assert {client.request("GET", url, None, modest).status for _ in range(20)} == {200}
        heavy_starts = [start for _, start in waits(server, "/render")]
        small = list(waits(server, "/preview"))
    assert len(small) == 20
    # None should, but the log's times are cut to milliseconds, and a preview that the system holds up counts as
    # a long one. In order of arrival, each would wait for the whole queue.
    overtaken = sorted(sum(begin < start < end for start in heavy_starts) for begin, end in small)
    assert overtaken[15] <= 1, overtaken


def test_streams_that_fill_the_queue_keep_nobody_out():
    with Frustad(os.environ["FRUSTA_BUILD"], "--threads", 1, "--queue", 2, "--timeout", 600) as server:
        request = {**HEAVY, "camera": {}, "turntable": 10**6, "format": "tar"}
        done = threading.Event()

        def read(stream):
            while not done.is_set():
                assert stream.read(4096)

        with contextlib.ExitStack() as stack:
            clients = [stack.enter_context(Client(server.port)) for _ in range(3)]
            streams = [each.begin("POST", "/v1/render", request).connection.getresponse() for each in clients]
            pool = stack.enter_context(ThreadPoolExecutor(3))
            stack.callback(done.set)
            readers = [pool.submit(read, stream) for stream in streams]
            modest = stack.enter_context(Client(server.port, "127.0.0.2"))
            for _ in range(12):
                server.await_metric("frusta_requests_in_flight", 3)
                assert modest.post("/v1/preview?size=16", TRIANGLE).status == 200
        for each in readers:
            each.result()


def test_a_full_queue_gives_up_the_greedy_client_s_latest_request():
    with Frustad(os.environ["FRUSTA_BUILD"], "--threads", 1, "--queue", 3, "--timeout", 600) as server:
        with contextlib.ExitStack() as stack:
            def ask(address):
                client = stack.enter_context(Client(server.port, address))
                return client.begin("POST", "/v1/render", {"width": 4})

            busy = stack.enter_context(server.occupy())
            greedy = []
            for length in 1, 2, 3:
                greedy.append(ask("127.0.0.1"))
                server.await_metric("frusta_queue_length", length)
            modest = []
            for _ in range(2):
                modest.append(ask("127.0.0.2"))
                assert greedy.pop().finish().status == 503
            # Each has two places now, and neither can take one from the other.
            assert ask("127.0.0.2").finish().status == ask("127.0.0.1").finish().status == 503
            busy.connection.close()
            assert [each.finish().status for each in modest + greedy] == [200] * 3
