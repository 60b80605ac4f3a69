"""What a converter made of an asset is kept beside it, in a folder or a bucket."""
import pytest

from common import BUILD, list_all, preview, replica, run
from frustad import Frustad

X3D = b"""<?xml version="1.0" encoding="UTF-8"?>
<X3D profile="Interchange" version="3.3"><Scene><Shape><Box size="1 2 3"/></Shape></Scene></X3D>"""


def upload(server):
    if "x3d" not in str(server.get("/v1/info").json()["formats"]):
        pytest.skip("the converter is not built")
    return server.upload(X3D)


def test_in_a_bucket_it_is_converted_once_and_again_after_damage(store):
    with replica(store.port, "s3://models") as server:
        asset = upload(server)
        picture = server.get(preview(asset)).ok().body
    name = asset + ".converted"
    made = store.objects[name]
    for kept, writes in (made, []), (made[:-9] + b"\xff" * 9, [("PUT", name)]):
        store.objects[name] = kept
        store.requests.clear()
        with replica(store.port, "s3://models") as server:
            assert server.get(preview(asset)).ok().body == picture
        assert [each for each in store.requests if each[0] == "PUT"] == writes and store.objects[name] == made
    with replica(store.port, "s3://models") as server:
        assert list_all(server, 1) == {asset: len(X3D)}
        server.request("DELETE", "/v1/assets/" + asset).ok()
    assert list(store.objects) == ["frusta-format"]


def test_in_a_folder_it_outlasts_a_restart_is_copied_and_goes_with_the_asset(store, tmp_path):
    with Frustad(BUILD, "--asset-dir", tmp_path) as server:
        asset = upload(server)
    kept = tmp_path / (asset + ".converted")
    assert run("frusta", "copy", tmp_path, "s3://models", port=store.port).returncode == 0
    assert store.objects[kept.name] == kept.read_bytes()

    # With no room in the cache, each use reads the folder; with no converter, only what was kept can serve.
    (tmp_path / "broken").mkdir()
    for program in (BUILD / "converters").glob("frusta-*"):
        (tmp_path / "broken" / program.name).symlink_to("/bin/false")
    variables = {"FRUSTA_CONVERTER_DIR": str(tmp_path / "broken")}
    with Frustad(BUILD, "--asset-dir", tmp_path, "--cache-size", 1, environment=variables) as server:
        assert server.get("/v1/assets/" + server.upload(X3D)).ok().json()["triangles"] == 12
        server.request("DELETE", "/v1/assets/" + asset).ok()
        assert not kept.exists() and server.post("/v1/assets", X3D).status != 200
