"""GET /v1/assets over each kind of store, and through the command and the Python client."""
import json

import pytest

import frusta
from common import BUILD, id_of, list_all, model, replica, run
from frustad import Frustad


def sizes(count):
    return {id_of(model(number)): len(model(number)) for number in range(count)}


@pytest.mark.parametrize("kind", ["cache", "folder", "bucket"])
def test_pages_of_any_size_give_the_whole_list(kind, store, tmp_path):
    flags = ["--asset-dir", tmp_path] if kind == "folder" else []
    with replica(store.port, "s3://models") if kind == "bucket" else Frustad(BUILD, *flags) as server:
        assert server.get("/v1/assets").ok().json() == {"assets": [], "next": None}
        for number in range(12):
            server.upload(model(number))
        for stranger in "notes.txt", "a" * 64 + ".converted", "A" * 64, "\x01":
            (tmp_path / stranger).write_bytes(b"x")
            store.objects[stranger] = store.objects["deeper/" + "b" * 64] = b"x"
        for limit in 1, 5, 12, 13, 5000:
            assert list_all(server, limit) == sizes(12)
        digits = "8" + "0" * 63
        page = server.get("/v1/assets?after=" + digits).ok().json()
        assert [each["id"] for each in page["assets"]] == sorted(each for each in sizes(12) if each > digits)


def test_a_bucket_s_short_and_empty_pages_are_followed(store):
    store.objects = {"a b/" + id_of(model(number)): model(number) for number in range(30)}
    store.page_sizes = [3, 0, 0, 1, 7, 2, 0, 4]
    with replica(store.port, "s3://models/a b") as server:
        assert list_all(server, 10) == sizes(30)


@pytest.mark.parametrize("body", [b"<ListBucketResult><IsTruncated>false</IsTruncated><Contents>", b"<html/>",
                                  b"<ListBucketResult><IsTruncated>true</IsTruncated></ListBucketResult>"])
def test_a_broken_list_is_never_passed_on_as_whole(store, body):
    with replica(store.port, "s3://models") as server:
        store.outage = 200, body
        assert server.get("/v1/assets").json()["code"] == "storage_failed"


def test_a_mistake_in_the_query_is_named():
    with Frustad(BUILD) as server:
        for query in "limit=0", "limit=1.5", "limit=many", "after=xyz", "offset=3":
            reply = server.get("/v1/assets?" + query)
            assert (reply.status, reply.json()["pointer"]) == (422, "/" + query.partition("=")[0])


def test_the_command_and_the_python_client_follow_the_pages(store):
    store.objects = {id_of(model(number)): model(number) for number in range(1100)}
    expected = [{"id": asset, "bytes": size} for asset, size in sorted(sizes(1100).items())]
    with replica(store.port, "s3://models") as server, frusta.Client(server.url) as client:
        def listed(*flags):
            result = run("frusta", "assets", "--server", server.url, *flags, port=store.port)
            assert result.returncode == 0, result.stderr
            return [json.loads(line) for line in result.stdout.splitlines()]

        assert listed() == list(client.assets()) == expected
        assert listed("--limit", 1001, "--after", expected[4]["id"]) == expected[5:1006]
        assert list(client.assets(after=expected[-3]["id"])) == expected[-2:]
    assert run("frusta", "assets", port=store.port).returncode == 2
