"""frustad and frusta copy against a real S3 server. `./run s3-test` runs these, with `weed` on the PATH."""
import http.client
import itertools
import socket
import socketserver
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from common import FORMAT_1_FOLDER, id_of, list_all, model, preview, replica, run, wait_until
from frustad import Client
from seaweedfs import SeaweedFS

MOST_UPLOADS = 2000  # of each thread


@pytest.fixture(scope="module")
def weed(tmp_path_factory):
    server = SeaweedFS(tmp_path_factory.mktemp("seaweedfs"))
    try:
        server.start()
        yield server
    finally:
        server.kill()


class Uploaders:
    """Threads that upload new models until the `with` block ends or the server goes."""

    def __init__(self, server, padding):
        self.acknowledged, self.refusals = [], []
        self.ended, self.numbers = threading.Event(), itertools.count()
        self.pool = ThreadPoolExecutor(4)
        self.threads = [self.pool.submit(self.upload, server.port, padding) for _ in range(4)]

    def upload(self, port, padding):
        with Client(port) as client:
            for _ in range(MOST_UPLOADS):
                data = model(next(self.numbers), padding)
                try:
                    reply = client.post("/v1/assets", data)
                except (OSError, http.client.HTTPException):
                    return
                if reply.status == 200:
                    self.acknowledged.append(id_of(data))
                else:
                    self.refusals.append(reply.status)
                if self.ended.is_set():
                    return

    def wait_for_more(self, count):
        goal = len(self.acknowledged) + count
        wait_until(lambda: len(self.acknowledged) >= goal)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.ended.set()
        self.pool.shutdown()
        for thread in self.threads:
            thread.result()


def check_that_nothing_is_lost(weed, url, acknowledged):
    """A new replica has an empty cache, and hashes all that it reads."""
    with replica(weed.port, url) as fresh:
        listed = list_all(fresh, 1000)
        assert set(acknowledged) <= set(listed)
        for asset in listed:
            fresh.get("/v1/assets/" + asset).ok()


def test_two_replicas_with_no_shared_disk_serve_each_other_s_uploads(weed):
    url = "s3://models/a site/é+"
    with replica(weed.port, url) as one, replica(weed.port, url) as two:
        small, large = one.upload(model(1)), two.upload(model(2, padding=12 << 20))
        for asset in small, large:
            assert one.get(preview(asset)).ok().body == two.get(preview(asset)).ok().body
        assert list_all(one, 1) == {small: len(model(1)), large: len(model(2, padding=12 << 20))}
        assert two.request("DELETE", "/v1/assets/" + small).status == 204
        assert one.get("/v1/assets/" + small).status == 404
        assert one.request("DELETE", "/v1/assets/" + small).status == 404


def test_a_wrong_secret_is_refused(weed):
    result = run("frustad", "--port", 0, "--asset-store", "s3://models", port=weed.port,
                 AWS_SECRET_ACCESS_KEY="wrong")
    assert result.returncode == 1 and "SignatureDoesNotMatch" in result.stderr


def test_a_folder_of_the_first_release_is_served_from_its_copy(weed):
    assert run("frusta", "copy", FORMAT_1_FOLDER, "s3://models/old", port=weed.port).returncode == 0
    ids = [path.name for path in FORMAT_1_FOLDER.iterdir() if path.name != "frusta-format"]
    check_that_nothing_is_lost(weed, "s3://models/old", ids)


def test_a_list_of_2500_assets_comes_back_whole(weed, tmp_path):
    models = {id_of(model(number)): model(number) for number in range(2500)}
    for name, data in {**models, "frusta-format": b"1\n"}.items():
        (tmp_path / name).write_bytes(data)
    copied = run("frusta", "copy", tmp_path, "s3://models/many", port=weed.port)
    assert copied.stdout == "2500 copied, 0 there already, 0 failed\n", copied.stderr
    with replica(weed.port, "s3://models/many") as server:
        for limit in 1000, 137:
            assert list_all(server, limit) == {asset: len(data) for asset, data in models.items()}


def test_a_replica_killed_in_mid_upload_loses_nothing_acknowledged(weed):
    acknowledged = []
    for turn in range(3):
        with replica(weed.port, "s3://models/killed") as server, Uploaders(server, (1 << 20) + turn) as load:
            load.wait_for_more(4 + turn)
            server.kill()
        assert not load.refusals
        acknowledged += load.acknowledged
    check_that_nothing_is_lost(weed, "s3://models/killed", acknowledged)


def test_an_upload_that_breaks_off_after_its_headers_leaves_the_stored_asset_whole(weed):
    class HeadersOnly(socketserver.StreamRequestHandler):
        """Passes a request on without its body, and the store's answer back."""

        def handle(self):
            head = b"".join(itertools.takewhile(bytes.strip, self.rfile))
            with socket.create_connection(("127.0.0.1", weed.port)) as store, store.makefile("rb") as answer:
                store.sendall(head + b"Connection: close\r\n\r\n")
                if head.startswith(b"PUT"):
                    store.shutdown(socket.SHUT_WR)
                    answer.read()
                else:
                    self.wfile.write(answer.read())

    url = "s3://models/broken"
    with replica(weed.port, url) as server:
        asset = server.upload(model(1))
    with socketserver.TCPServer(("127.0.0.1", 0), HeadersOnly) as relay:
        threading.Thread(target=relay.serve_forever, args=[0.01], daemon=True).start()
        with replica(relay.server_address[1], url) as server:
            assert [server.post("/v1/assets", model(number)).status for number in (1, 2)] == [503, 503]
        relay.shutdown()
    check_that_nothing_is_lost(weed, url, [asset])


def test_a_store_stopped_and_started_under_load_loses_nothing_acknowledged(weed):
    with replica(weed.port, "s3://models/restart") as server, Uploaders(server, 1000) as load:
        load.wait_for_more(40)
        weed.kill()
        wait_until(lambda: load.refusals)
        server.get(preview(load.acknowledged[0])).ok()
        assert server.get(preview("0" * 64)).status == 503
        weed.start()
        load.wait_for_more(40)
    assert set(load.refusals) == {503}
    check_that_nothing_is_lost(weed, "s3://models/restart", load.acknowledged)
