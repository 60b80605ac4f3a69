"""What a cache is told, and one render for identical previews."""
import contextlib
import json
import os
import time

import pytest
from frustad import Client, Frustad, sign

TRIANGLE = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
TOKEN, WEBP = {"Authorization": "Bearer t"}, {"Accept": "image/webp,*/*"}


@pytest.fixture(scope="module")
def site():
    with Frustad(os.environ["FRUSTA_BUILD"], "--threads", 1, "--token", "t", "--url-key", "key",
                 "--max-age", 600, "--cors-origin", "https://a.test") as running:
        asset = running.request("POST", "/v1/assets", TRIANGLE, TOKEN).json()["id"]
        running.preview = f"/v1/assets/{asset}/preview"
        yield running


def test_a_cache_may_keep_what_needs_no_token(site, server):
    assert site.get(sign(site.preview, "key")).headers["Cache-Control"] == "public, max-age=600"
    assert site.request("GET", site.preview, None, TOKEN).headers["Cache-Control"] == "private, max-age=600"
    open_preview = f"/v1/assets/{server.upload(TRIANGLE)}/preview"
    assert server.get(open_preview).headers["Cache-Control"] == "public, max-age=86400"
    for url in site.preview, sign(site.preview, "other"), sign(f"/v1/assets/{'0' * 64}/preview", "key"):
        assert site.get(url).headers["Cache-Control"] == "no-store"


def test_a_cache_keeps_nothing_past_the_expiry(site):
    expires = int(time.time()) + 100
    control = site.get(sign(f"{site.preview}?expires={expires}", "key")).ok().headers["Cache-Control"]
    assert expires - time.time() - 1 <= int(control.removeprefix("public, max-age=")) <= 101


def test_head_and_304_have_the_headers_of_the_picture(site):
    url = sign(site.preview + "?size=8&format=auto", "key")
    whole = site.request("GET", url, None, WEBP)
    head = site.request("HEAD", url, None, WEBP)
    unchanged = site.request("GET", url, None, {**WEBP, "If-None-Match": whole.headers["ETag"]})
    assert (head.status, head.body, unchanged.status) == (200, b"", 304)
    assert whole.headers.get_all("Vary") == ["Accept, Origin"]
    assert head.headers["Content-Type"] == "image/webp"
    assert int(head.headers["Content-Length"]) == len(whole.body)
    for name in "ETag", "Cache-Control", "Vary":
        assert head.headers[name] == unchanged.headers[name] == whole.headers[name]
    assert site.request("GET", url, None, {"If-None-Match": whole.headers["ETag"]}).status == 200


def test_the_tag_follows_the_picture_and_not_the_signature(site):
    def tag(query, headers=None):
        return site.request("GET", sign(f"{site.preview}?{query}", "key"), None, headers).ok().headers["ETag"]

    assert tag("size=8&view=top") == tag("view=top&expires=9999999999&size=8") == tag("size=8&view=top", WEBP)
    tags = [tag("size=8"), tag("size=9"), tag("size=8&format=auto"), tag("size=8&format=auto", WEBP)]
    assert len(set(tags)) == len(tags)


@pytest.fixture
def busy():
    """A server with one worker, which is kept busy until `release()`, and a queue of 2."""
    with Frustad(os.environ["FRUSTA_BUILD"], "--threads", 1, "--queue", 2, "--timeout", 600) as server:
        server.preview = f"/v1/assets/{server.upload(TRIANGLE)}/preview?"
        with contextlib.ExitStack() as clients:
            server.ask = lambda query, **more: clients.enter_context(Client(server.port)).begin(
                more.pop("method", "GET"), server.preview + query, **more)
            server.release = clients.enter_context(server.occupy()).connection.close
            yield server


@pytest.mark.parametrize("query", ["size=16", "size=400&format=raw", "size=16&color=transparent", "size=0"])
def test_identical_previews_are_drawn_once_and_hold_no_place(busy, query):
    clients = [busy.ask(f"{query}&expires={9999999999 + i}") for i in range(30)]
    head = busy.ask(query, method="HEAD")
    busy.await_metric("frusta_previews_following", 30)
    assert busy.metric("frusta_queue_length") == 1
    busy.release()
    replies = [each.finish() for each in clients]
    alone = busy.get(busy.preview + query)
    for reply in [*replies, head.finish()]:
        assert reply.status == alone.status
        for name in "ETag", "Content-Type", "Content-Length", "Frusta-Warning", "Cache-Control":
            assert reply.headers.get_all(name) == alone.headers.get_all(name)
    assert all(reply.body == alone.body for reply in replies)
    assert busy.metric("frusta_previews_shared_total") == 30
    drawn = [line for line in map(json.loads, busy.log().splitlines())
             if line.get("render_ms") and line["path"].endswith("/preview")]
    assert len(drawn) == (2 if alone.status == 200 else 0)


def test_previews_that_differ_are_not_shared(busy):
    clients = [busy.ask("size=8&format=auto", headers=headers) for headers in ({}, WEBP, {}, WEBP)]
    busy.await_metric("frusta_previews_following", 2)
    assert busy.ask("size=8&format=auto", headers={"If-None-Match": "*"}).finish().status == 503
    busy.release()
    assert [each.finish().headers["Content-Type"] for each in clients] == ["image/png", "image/webp"] * 2


def test_the_others_get_their_picture_when_the_first_has_left(busy):
    first = busy.ask("size=8")
    busy.await_metric("frusta_queue_length", 1)
    second, *others = (busy.ask("size=8") for _ in range(4))
    busy.await_metric("frusta_previews_following", 4)
    first.connection.close()
    busy.await_metric("frusta_previews_following", 3)
    second.connection.close()
    busy.release()
    assert [each.finish().status for each in others] == [200] * 3
