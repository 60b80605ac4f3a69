"""Conditional requests (RFC 9110, 13), compressed bodies, and bodies that are nearly JSON."""
import gzip
import json
import zlib

import pytest

TRIANGLE = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
RED_PIXEL = json.dumps({"width": 1, "height": 1, "background": "red", "format": "raw"}).encode()


@pytest.fixture
def asset(server):
    return "/v1/assets/" + server.request("POST", "/v1/assets", TRIANGLE).json()["id"]


@pytest.mark.parametrize("route", ["{}", "{}/preview?width=4", "/openapi.json", "/schemas/render.json", "/"])
def test_conditions_on_a_tagged_reply(server, asset, route):
    path = route.format(asset)
    whole = server.request("GET", path)
    tag = whole.headers["ETag"]
    for match, none_match, status in [
            (None, tag, 304), (None, "W/" + tag, 304), (None, f'"a,b", {tag}', 304), (None, "*", 304),
            (None, '"a, *"', 200), (tag, None, 200), ("*", None, 200), (f'"a", {tag}', None, 200),
            ("W/" + tag, None, 412), ('"a"', None, 412), ('"a"', tag, 412), (tag, tag, 304)]:
        headers = {name: value for name, value in [("If-Match", match), ("If-None-Match", none_match)] if value}
        reply = server.request("GET", path, None, headers)
        assert reply.status == status, headers
        if status == 304:
            assert reply.headers["ETag"] == tag and "Transfer-Encoding" not in reply.headers
            assert reply.headers["Content-Length"] in (None, str(len(whole.body)))
            assert reply.headers["Cache-Control"] == whole.headers["Cache-Control"]


@pytest.mark.parametrize("path", ["/healthz", "/v1/info", "/metrics"])
def test_a_reply_with_no_tag_matches_only_a_star(server, path):
    conditions = [{"If-Match": "*"}, {"If-Match": '"a"'}, {"If-None-Match": "*"}, {"If-None-Match": '"a"'}]
    assert [server.request("GET", path, None, each).status for each in conditions] == [200, 412, 304, 200]


def test_a_failed_condition_changes_nothing(server, asset):
    tag = server.request("GET", asset).headers["ETag"]
    for headers in ({"If-Match": '"a"'}, {"If-Match": "W/" + tag}, {"If-None-Match": "*"},
                    {"If-None-Match": tag}):
        assert server.request("DELETE", asset, None, headers).status == 412
    assert server.request("DELETE", asset, None, {"If-Match": tag}).status == 204
    assert server.request("DELETE", asset, None, {"If-Match": tag}).status == 404
    assert server.request("POST", "/v1/assets", TRIANGLE, {"If-Match": "*"}).status == 412
    assert server.request("GET", asset).status == 404


@pytest.mark.parametrize("coding, body", [
    ("gzip", gzip.compress(RED_PIXEL)), ("X-GZIP", gzip.compress(RED_PIXEL[:9]) + gzip.compress(RED_PIXEL[9:])),
    ("identity, gzip", gzip.compress(RED_PIXEL + b" " * 1000000)), ("identity", RED_PIXEL),
    ("deflate", zlib.compress(RED_PIXEL)), ("deflate", zlib.compress(RED_PIXEL)[2:-4])], ids=range(6))
def test_a_compressed_body_is_read(server, coding, body):
    assert server.request("POST", "/v1/render", body, {"Content-Encoding": coding}).body == b"\xff\0\0\xff"


def test_a_compressed_body_keeps_the_limit_and_must_be_whole(server):
    limit = server.request("GET", "/v1/info").json()["limits"]["max_json"]
    whole = gzip.compress(RED_PIXEL)
    for body, status, words in [(gzip.compress(b" " * 2**20) * (limit // 2**20 + 1), 413, "decompressed"),
                                (whole[:-3], 400, "cut short"), (whole + b"junk", 400, "gzip"),
                                (RED_PIXEL, 400, "gzip")]:
        reply = server.request("POST", "/v1/render", body, {"Content-Encoding": "gzip"})
        assert reply.status == status and words in reply.json()["detail"]


@pytest.mark.parametrize("coding", ["br", "zstd", "gzip, gzip"])
def test_another_coding_is_told_which_are_read(server, coding):
    reply = server.request("POST", "/v1/render", RED_PIXEL, {"Content-Encoding": coding})
    assert reply.status == 415 and coding in reply.json()["detail"]
    assert reply.headers["Accept-Encoding"] == "gzip, deflate, identity"


@pytest.mark.parametrize("body, words", [
    ("// a\n{}", "a comment"), ("/* a */ {}", "a comment"), ("# a\n{}", "a comment"), ("{} // a", "a comment"),
    ('{"a": "//\\"", /* b */}', "a comment"), ("'{width:1}'", "single quotes"),
    ("'{width:1}'", "-d @file.json"),
    ("{width:1}", "PowerShell"), ('{\\"width\\":1}', "backslash"), ('"{\\"width\\":1}"', "encoded once"),
    ("scene.json", "put @"), ("@scene.json", "did not open"), ("@{width=1}", "ConvertTo-Json"),
    ("{'width': 1}", "json.dumps"), ('{"a": True}', "True"), ('{"a": (1, 2)}', "tuple"),
    ('{"a": array([1])}', "tolist"), ('{"a": [1,]}', "closing bracket"), ('{"a": .5}', "put a 0"),
    ('{"a": 1.5 "b": 2}', "missing"), ("{\u201ca\u201d: 1}", "typographic"), ('{"a": #fff}', "colour"),
    ("width=1&height=1", "json="), ("[object Object]", "stringify"), ("[{}]", "an array"),
    ("# Blender\nv 0 0 0\n", "/v1/preview")])
def test_what_is_nearly_json_is_told_why(server, body, words):
    reply = server.request("POST", "/v1/render", body.encode())
    assert reply.status == 400 and words in reply.json()["detail"]


def test_gzip_with_no_header_is_told_so(server):
    assert "Content-Encoding" in server.request("POST", "/v1/render", gzip.compress(RED_PIXEL)).json()["detail"]
