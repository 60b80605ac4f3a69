"""Models and images on their way to the server."""
import gzip
import hashlib
import json
import os
from pathlib import Path

import frusta
import numpy as np
import pytest
from frusta.side_files import find_side_files
from frusta.transport import Transport
from PIL import Image

TRIANGLE = "v -1 -1 0\nv 1 -1 0\nv 0 1 0\nvt 0 0\nusemtl m\nf 1/1 2/1 3/1\n"
pytestmark = pytest.mark.filterwarnings("error::frusta.FrustaWarning")


@pytest.fixture
def client(server):
    with frusta.Client(server.url) as connected:
        yield connected


@pytest.fixture
def uploads(monkeypatch):
    """The bodies that have gone to /v1/assets."""
    bodies, send = [], Transport.send

    def counting(self, method, path, body=None, media_type=None, **options):
        bodies.extend([body] if path == "/v1/assets" else [])
        return send(self, method, path, body, media_type, **options)

    monkeypatch.setattr(Transport, "send", counting)
    return bodies


def write_textured(written, stored, color="lime"):
    Path("tree", stored).parent.mkdir(parents=True, exist_ok=True)
    Path("tree/a.obj").write_text(f"mtllib a b.mtl\n{TRIANGLE}", "utf-16")
    Path("tree/a b.mtl").write_text(f"newmtl m\r\nKd 1 1 1\r\n\tmap_Kd {written}\r\n")
    Image.new("RGB", (2, 2), color).save(Path("tree", stored))


def middle(client, material=None, **placed):
    placed["material"] = {"shading": "unlit", **(material or {})}
    return client.render(placed, width=9, height=9)["color"][4, 4, :3].tolist()


def test_a_path_goes_once_and_again_when_it_is_lost(client, uploads, models):
    path = models / "gem.ply"
    first = client.preview(path, width=16, height=16)
    client.render(str(path), width=16, height=16)
    assert len(uploads) == 1
    asset_id = hashlib.sha256(path.read_bytes()).hexdigest()
    assert client.asset(asset_id)["triangles"] == 8
    client.delete(asset_id)
    assert client.preview(path, width=16, height=16) == first and len(uploads) == 2
    client.delete(asset_id)
    with pytest.raises(frusta.FrustaError, match="asset_not_found"):
        client.render(asset_id)


def test_a_changed_side_file_goes_again(client, uploads):
    write_textured("leaf.png", "leaf.png")
    assert middle(client, model="tree/a.obj") == middle(client, model="tree/a.obj") == [0, 255, 0]
    Image.new("RGB", (30, 30), "blue").save("tree/leaf.png")
    assert middle(client, model="tree/a.obj") == [0, 0, 255] and len(uploads) == 2


@pytest.mark.parametrize("written, stored", [
    ("-s 2 2 2 green leaf.png", "green leaf.png"),
    ("maps\\Leaf.PNG", "Maps/leaf.png"),
    ("gr%C3%BCn.png", "grün.png"),
    ("/home/author/leaf.png", "textures/leaf.png"),
])
def test_a_texture_is_found_as_its_author_named_it(client, written, stored):
    write_textured(written, stored)
    assert middle(client, model=Path("tree/a.obj")) == [0, 255, 0]


def test_a_model_sends_nothing_from_outside_its_folder(client, uploads):
    write_textured("../private.png", "../private.png")
    assert "private.png" in client.upload("tree/a.obj")["warnings"][0]
    assert Path("private.png").read_bytes() not in uploads[0]


@pytest.mark.parametrize("packed", [False, True])
def test_a_robot_brings_its_meshes_and_their_side_files(client, uploads, packed):
    write_textured("leaf.png", "leaf.png")
    Path("tree/huge.stl").write_text("only for collisions")
    Path("tree/urdf").mkdir()
    text = (b'<?xml version="1.0"?><robot name="r"><link name="a">'
            b'<visual><geometry><mesh scale="1 1 1" filename="package://tree/a.obj"/></geometry></visual>'
            b'<collision><geometry><mesh filename="../huge.stl"/></geometry></collision></link></robot>')
    Path("tree/urdf/r.urdf").write_bytes(gzip.compress(text) if packed else text)
    asset = client.upload("tree/urdf/r.urdf")
    assert (asset["format"], asset["triangles"], asset["warnings"]) == ("urdf", 1, [])
    assert b"only for collisions" not in uploads[0]


def test_every_public_model_brings_its_side_files():
    if "FRUSTA_TEST_DATA" not in os.environ:
        pytest.skip("FRUSTA_TEST_DATA is not set")
    folder = Path(os.environ["FRUSTA_TEST_DATA"], "models/more")
    for expected in map(json.loads, (folder / "expected.jsonl").read_text().splitlines()):
        model = folder / expected["file"]
        needed = {folder / each for each in expected.get("with", [])}
        assert needed <= set(find_side_files(model, model.read_bytes()))


def test_a_gltf_brings_its_buffer_and_images(client, models):
    asset = client.upload(models / "maps.gltf")
    assert (asset["triangles"], asset["warnings"]) == (8, [])


def test_an_array_or_bytes_are_a_texture(client, uploads):
    orange = np.full((3, 2, 3), [255, 128, 0], np.uint8)
    assert middle(client, {"texture": orange}, shape="box") == [255, 128, 0]
    assert middle(client, {"texture": uploads[0]}, shape="box") == [255, 128, 0] and len(uploads) == 1
    assert middle(client, {"texture": orange[..., 1]}, shape="box") == [128, 128, 128]


@pytest.mark.parametrize("name, written, stored", [
    ("红色", "gbk", "utf-8"), ("красный", "cp1251", "cp1251"), ("表面", "cp932", "utf-8"), ("表面", "cp932", "cp932"),
    ("나무", "utf-8", "euc_kr"), ("grün", "cp1252", "utf-8"),
])
def test_a_renamed_library_and_a_name_in_a_code_page_are_found(client, name, written, stored):
    write_textured("unused", f"{name}.png".encode(stored).decode(errors="surrogateescape"))
    Path("tree/a b.mtl").unlink()
    Path("tree/a.obj").write_text(f"mtllib old.mtl\n{TRIANGLE}")
    Path("tree/new.mtl").write_text(f"newmtl m\nmap_Kd {name}.png\n", written)
    assert middle(client, model=Path("tree/a.obj")) == [0, 255, 0]
