"""frustad --asset-store against a stand-in for S3, which can fail in ways that a real store rarely does."""
import json
import shutil
import ssl
import subprocess
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

from common import id_of, model, preview, replica, run, wait_until
from fake_s3 import FakeS3, error
from frustad import Client

URL = "s3://models/site"
SKY = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n" + b"\x80\x80\x80\x81" * 2


@pytest.fixture
def server(store):
    with replica(store.port, URL, "--threads", 1, "--queue", 16) as started:
        store.requests.clear()
        yield started
        store.open.set()


def stored(store, number):
    """The id of a model that only the bucket has."""
    store.objects["site/" + id_of(model(number))] = model(number)
    return id_of(model(number))


def problem(reply):
    return reply.status, reply.json()["code"]


def ask_alone(server, method, path, body=None):
    with Client(server.port) as client:
        return client.request(method, path, body)


def test_replicas_serve_each_other_s_uploads_and_deletes(store):
    store.region, store.session_token = "eu-west-1", "a/session+token="
    variables = {"AWS_REGION": store.region, "AWS_SESSION_TOKEN": store.session_token}
    url = "s3://models/a site/é+$/"
    with replica(store.port, url, **variables) as one, replica(store.port, url, **variables) as two:
        large = model(1, padding=2 << 20)
        asset = one.upload(large)
        assert store.objects == {"a site/é+$/frusta-format": b"1\n", "a site/é+$/" + id_of(large): large}
        assert two.get(preview(asset)).ok().body == one.get(preview(asset)).ok().body
        files = {"a": ("a.obj", b"mtllib a.mtl\n" + model(2)), "b": ("a.mtl", b"newmtl red\n")}
        form = one.post_form("/v1/assets", {}, files).ok().json()
        assert two.get("/v1/assets/" + form["id"]).ok().json() == form

        assert one.request("DELETE", "/v1/assets/" + form["id"]).status == 204
        assert problem(two.get("/v1/assets/" + form["id"])) == (404, "asset_not_found")
        assert two.request("DELETE", "/v1/assets/" + form["id"]).status == 404
        assert one.request("DELETE", "/v1/assets/" + asset).status == 204
        wait_until(lambda: two.get(preview(asset)).status == 404)
        assert list(store.objects) == ["a site/é+$/frusta-format"]
        assert one.get("/v1/info").json()["stores_assets"]


def test_a_scene_may_name_more_assets_than_the_cache_holds(store):
    ids = [stored(store, number) for number in range(20)]
    request = json.dumps({"width": 8, "height": 8, "scene": {"objects": [{"model": each} for each in ids * 2]}})
    hidden = "\\u%04x" % ord(ids[0][0]) + ids[0][1:]
    with replica(store.port, URL, "--cache-size", 1) as server:
        server.post("/v1/render", request.replace(ids[0], hidden).encode()).ok()
    assert sorted(name for _, name in store.requests if name in ids) == sorted(ids)


@pytest.mark.parametrize("faults", [[error(503, "SlowDown"), error(500, "InternalError")],
                                    ["hang up", error(400, "RequestTimeout")],
                                    [error(200, "InternalError"), (502, b"<html>")]])
def test_an_upload_outlasts_passing_faults(store, server, faults):
    store.faults = list(faults)
    asset = server.upload(model(1))
    assert store.requests == [("PUT", asset)] * 3 and store.objects["site/" + asset] == model(1)


def test_a_download_that_is_cut_short_starts_again(store, server):
    store.faults = ["cut short"]
    assert server.get("/v1/assets/" + stored(store, 1)).ok().json()["bytes"] == len(model(1))


def test_an_upload_that_was_not_stored_is_not_acknowledged_or_served(store, server):
    store.faults = [error(503, "SlowDown")] * 3
    assert problem(server.post("/v1/assets", model(1))) == (503, "storage_unavailable")
    assert len(store.requests) == 3
    assert server.get(preview(id_of(model(1)))).status == 404


@pytest.mark.parametrize("fault, cure", [(error(403, "AccessDenied"), "may list the bucket"),
                                         (error(403, "RequestTimeTooSkewed"), "clock"),
                                         (error(301, "PermanentRedirect"), "AWS_REGION"),
                                         (error(404, "NoSuchBucket"), "create the bucket"),
                                         ((404, b"<html>no such site</html>"), "AWS_ENDPOINT_URL")])
def test_a_refusal_is_not_repeated_nor_taken_for_a_missing_asset(store, server, fault, cure):
    store.outage = fault
    reply = server.get(preview(stored(store, 1)))
    assert problem(reply) == (500, "storage_failed") and len(store.requests) == 1
    assert cure in reply.json()["detail"] and "private" not in reply.json()["detail"]


def test_a_damaged_object_is_not_drawn_and_an_upload_repairs_it(store, server):
    asset = stored(store, 1)
    store.objects["site/" + asset] = model(2)
    assert problem(server.get(preview(asset))) == (500, "asset_damaged")
    server.upload(model(1))
    assert store.objects["site/" + asset] == model(1)


def test_while_the_store_is_down_cached_assets_render_and_the_rest_get_a_503(store):
    with replica(store.port, URL, AWS_MAX_ATTEMPTS="1") as server:
        cached, other = server.upload(model(1)), stored(store, 2)
        store.outage = "hang up"
        for reply in (server.get(preview(other)), server.post("/v1/assets", model(1)), server.get("/v1/assets"),
                      server.request("DELETE", "/v1/assets/" + cached)):
            assert problem(reply) == (503, "storage_unavailable") and reply.headers["Retry-After"]
        for path in "/v1/assets/" + cached, preview(cached), "/readyz":
            server.get(path).ok()
        store.outage = None
        server.get(preview(other)).ok()


def test_a_slow_store_holds_neither_the_worker_nor_the_queue(store, server):
    cached, doomed = server.upload(model(0)), stored(store, 1)
    calls = [("GET", preview(stored(store, number))) for number in range(2, 20)]
    calls += [("POST", "/v1/render", {"width": 8, "scene": {"objects": [{"model": stored(store, 20)}]}}),
              ("POST", "/v1/assets", model(21)), ("GET", "/v1/assets"), ("DELETE", "/v1/assets/" + doomed)]
    store.objects["site/" + id_of(SKY)] = SKY
    calls += [("POST", "/v1/preview?size=8&environment=" + quote(json.dumps({"image": id_of(SKY)})), model(23))]
    store.requests.clear()
    store.open.clear()
    with ThreadPoolExecutor(len(calls)) as pool:
        waiting = []
        for call in calls:
            waiting.append(pool.submit(ask_alone, server, *call))
            wait_until(lambda: len(store.requests) >= len(waiting))
        server.get("/v1/assets/" + cached).ok()
        server.get(preview(cached)).ok()
        server.post("/v1/preview?width=8&height=8", model(22)).ok()
        assert not any(each.done() for each in waiting)
        store.open.set()
        for each in waiting:
            each.result().ok()


def test_past_the_limit_of_waiting_requests_only_cached_assets_are_served(store):
    with replica(store.port, URL, "--max-connections", 8) as server, ThreadPoolExecutor(3) as pool:
        cached = server.upload(model(0))
        store.open.clear()
        waiting = [pool.submit(ask_alone, server, "GET", preview(stored(store, n))) for n in (1, 2, 3)]
        wait_until(lambda: b"\nfrusta_requests_awaiting_store 3\n" in server.get("/metrics").body)
        for reply in server.get(preview(stored(store, 4))), server.post("/v1/assets", model(5)):
            assert problem(reply) == (503, "storage_unavailable")
        server.get("/v1/assets/" + cached).ok()
        store.open.set()
        for each in waiting:
            each.result().ok()
        assert server.get(preview(id_of(model(5)))).status == 404


def test_a_stream_of_frames_follows_a_download(store, server):
    scene = {"objects": [{"model": stored(store, 1)}]}
    request = {"width": 8, "height": 8, "turntable": 3, "format": "tar", "scene": scene}
    assert server.post("/v1/render", request).ok().body == server.post("/v1/render", request).ok().body


@pytest.mark.skipif(not shutil.which("openssl"), reason="there is no openssl to make a certificate with")
def test_over_https_the_certificate_must_be_trusted(tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                    "-subj", "/CN=store", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key,
                    "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    with FakeS3(context) as store:
        secure = {"AWS_ENDPOINT_URL": f"https://127.0.0.1:{store.port}"}
        refused = run("frustad", "--port", 0, "--asset-store", URL, port=store.port, **secure)
        assert refused.returncode == 1 and "AWS_CA_BUNDLE" in refused.stderr and not store.requests
        with replica(store.port, URL, AWS_CA_BUNDLE=str(certificate), **secure) as server:
            assert store.objects["site/" + server.upload(model(1))] == model(1)


def test_requests_for_one_asset_share_its_download(store, server):
    asset = stored(store, 1)
    store.open.clear()
    with ThreadPoolExecutor(6) as pool:
        waiting = [pool.submit(ask_alone, server, "GET", f"{preview(asset)}&azimuth={n}") for n in range(6)]
        wait_until(lambda: b"\nfrusta_requests_awaiting_store 6\n" in server.get("/metrics").body)
        store.open.set()
        for each in waiting:
            each.result().ok()
    assert 1 <= store.requests.count(("GET", asset)) < 6  # one, unless a thread was slow to start


def test_a_store_that_never_answers_is_a_503_at_the_deadline(store):
    with replica(store.port, URL, "--timeout", 0.7) as server:
        store.open.clear()
        assert problem(server.get(preview(stored(store, 1)))) == (503, "storage_unavailable")


def test_it_starts_while_the_store_is_down_and_checks_the_format_later(store):
    store.objects["site/frusta-format"], store.outage = b"2\n", "hang up"
    with replica(store.port, URL, AWS_MAX_ATTEMPTS="1") as server:
        assert "the asset store does not answer" in server.log()
        store.outage = None
        assert "not in format 1" in server.post("/v1/assets", model(1)).json()["detail"]
    assert list(store.objects) == ["site/frusta-format"]


@pytest.mark.parametrize("flags, variables, words", [
    ([URL], {"AWS_SECRET_ACCESS_KEY": "wrong"}, "403 SignatureDoesNotMatch; check AWS_ACCESS_KEY_ID"),
    ([URL], {"AWS_REGION": "eu-north-1"}, "set AWS_REGION"),
    (["s3://other"], {}, "create the bucket"),
    (["s3://models/newer"], {}, "not in format 1"),
    ([URL, "--asset-dir", "unused"], {}, "not both"),
    ([URL, "--asset-quota", "1G"], {}, "--asset-quota")])
def test_it_does_not_start_with_a_bucket_that_it_cannot_use(store, flags, variables, words):
    store.objects["newer/frusta-format"] = b"2\n"
    result = run("frustad", "--port", 0, "--asset-store", *flags, port=store.port, **variables)
    assert result.returncode != 0 and words in result.stderr
