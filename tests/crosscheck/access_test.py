"""Tokens, signed URLs and forwarded addresses. The signatures come from Python's own HMAC."""
import json
import os
import time

import pytest
from frustad import Frustad, sign

TRIANGLE = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
WRITER, READER = {"Authorization": "Bearer w:1"}, {"Authorization": "Bearer r1"}
RENDERS = 'frusta_stage_duration_seconds_count{stage="queue"}'


@pytest.fixture(scope="module")
def site():
    with Frustad(os.environ["FRUSTA_BUILD"], "--threads", 1, "--token", "a,b:write:c",
                 "--url-key", "new key, old",
                 "--tokens", "backend:write:w:1,\nviewer:render:r1 viewer:render:r2", "--url-key", "older",
                 "--trusted-proxies", "127.0.0.1,10.0.0.0/9,fd00::/8") as running:
        yield running


@pytest.fixture
def asset(site):
    return "/v1/assets/" + site.request("POST", "/v1/assets", TRIANGLE, WRITER).ok().json()["id"]


def logged(site, reply):
    site.get("/healthz")  # by now the line before is written
    lines = map(json.loads, site.log().splitlines())
    return next(line for line in lines if line.get("request_id") == reply.headers["X-Request-Id"])


def test_a_token_that_renders_may_not_write(site, asset):
    for method, path, body in [("GET", asset, None), ("GET", asset + "/preview?size=4", None),
                               ("POST", "/v1/preview?size=4", TRIANGLE), ("POST", "/v1/render", {"width": 4})]:
        assert site.request(method, path, body, READER).status == 200
        assert site.request(method, path, body).status == 401
    for method, path, body in ("POST", "/v1/assets", TRIANGLE), ("DELETE", asset, None):
        problem = site.request(method, path, body, READER).json()
        assert (problem["status"], problem["code"]) == (403, "forbidden") and '"viewer"' in problem["detail"]
    assert site.request("DELETE", asset, None, {"Authorization": "Bearer a,b:write:c"}).status == 204


def test_tokens_are_named_in_logs_and_metrics(site):
    name = 'frusta_token_requests_total{token="viewer"}'
    before = site.metric(name, WRITER)
    for secret, token in ("r1", "viewer"), ("r2", "viewer"), ("w:1", "backend"), ("a,b:write:c", "default"):
        reply = site.request("POST", "/v1/render", {"width": 4}, {"Authorization": "Bearer " + secret}).ok()
        assert logged(site, reply)["token"] == token
        assert secret not in site.log()
    assert site.metric(name, WRITER) == before + 2
    assert site.metric('frusta_token_work_seconds_total{token="viewer"}', WRITER) > 0


@pytest.mark.parametrize("query", ["", "?size=8", "?size=8&color=%23f00&up=0%2C+1,0&"])
def test_every_key_opens_a_preview(site, asset, query):
    expected = site.request("GET", asset + "/preview" + query, None, READER).ok().body
    for number, key in enumerate(["new key", "old", "older"], 1):
        reply = site.get(sign(asset + "/preview" + query, key)).ok()
        assert reply.body == expected and logged(site, reply)["url_key"] == number
    assert site.get("http://elsewhere" + sign(asset + "/preview" + query, "old")).body == expected
    assert site.get(sign(asset + "/preview" + query, "oldest")).status == 403


def test_a_url_with_any_byte_changed_gets_a_403_and_no_worker(site, asset):
    url = sign(f"{asset}/preview?size=8&color=%23f00&expires={int(time.time()) + 600}", "old")
    site.get(url).ok()
    before = site.metric(RENDERS, WRITER)
    changed = {url[:at] + new + url[at + dropped:] for at in range(1, len(url) + 1)
               for new, dropped in [("", 1), ("A", 0), ("1", 1), ("&", 1), (url[at:at + 1].swapcase(), 1)]}
    # The last character has two spare bits, and an escape spells the same parameter.
    changed |= {url[:-1] + chr(ord(url[-1]) + 1), url + "=", url + "&size=9", url.replace("size=8", "size=%38")}
    assert {site.get(each).status for each in changed - {url}} == {403}
    assert site.request("GET", url[:-1], None, WRITER).status == 403
    assert site.metric(RENDERS, WRITER) == before > 0


@pytest.mark.parametrize("expires", [lambda now: now, lambda now: now - 60, lambda _: "soon", lambda _: "",
                                     lambda _: "inf", lambda now: f"{now + 60}&expires=1"])
def test_a_url_past_its_time_gets_a_403(site, asset, expires):
    reply = site.get(sign(f"{asset}/preview?expires={expires(int(time.time()))}", "old"))
    assert reply.status == 403 and "expire" in reply.json()["detail"]


def test_a_signature_opens_nothing_else(site, asset):
    for method, path in [("GET", asset), ("DELETE", asset), ("GET", "/v1/assets"), ("POST", "/v1/assets"),
                         ("POST", "/v1/preview"), ("POST", "/v1/render"), ("GET", "/metrics"),
                         ("GET", "/v1/info"), ("POST", asset + "/preview"), ("DELETE", asset + "/preview")]:
        assert site.request(method, sign(path, "old")).status == 403
    assert site.request("HEAD", sign(asset + "/preview", "old")).status == 200


def test_a_key_with_no_token_still_guards_previews():
    with Frustad(os.environ["FRUSTA_BUILD"], "--threads", 1, "--url-key", "key") as server:
        preview = f"/v1/assets/{server.upload(TRIANGLE)}/preview?size=4"
        assert [server.get(url).status for url in (preview, sign(preview, "key"))] == [403, 200]
        assert "open to all" in server.log()


def test_a_server_with_no_key_says_so(server):
    reply = server.get(sign(f"/v1/assets/{server.upload(TRIANGLE)}/preview", "key"))
    assert reply.status == 403 and "--url-key" in reply.json()["detail"]


@pytest.mark.parametrize("forwarded, client", [
    ("192.0.2.1", "192.0.2.1"), ("198.51.100.9, 192.0.2.1", "192.0.2.1"), ("192.0.2.1,10.127.0.1", "192.0.2.1"),
    ("192.0.2.1, 10.128.0.1", "10.128.0.1"), ("192.0.2.1:4711, fd00::1", "192.0.2.1"), ("10.0.0.1", "10.0.0.1"),
    ("[2001:DB8::1]:80", "2001:db8::1"), ("192.0.2.1, unknown", "127.0.0.1"), ('"}', "127.0.0.1"),
    (",", "127.0.0.1")])
def test_the_address_is_the_last_that_is_not_a_trusted_proxy(site, server, forwarded, client):
    headers = {"X-Forwarded-For": forwarded}
    assert logged(site, site.request("GET", "/healthz", None, headers))["client"] == client
    assert logged(server, server.request("GET", "/healthz", None, headers))["client"] == "127.0.0.1"
