"""Small files with known shapes and colours, through the real converters."""
import io
import json
import subprocess

import frusta
import numpy as np
import pytest
from PIL import Image

RED, GREEN, BLUE, YELLOW = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 0)
QUARTERS = [[RED, GREEN], [BLUE, YELLOW]]


def quartered(kind):
    file = io.BytesIO()
    Image.fromarray(np.array(QUARTERS, np.uint8).repeat(8, 0).repeat(8, 1)).save(file, kind)
    return file.getvalue()


def upload(server, model, query="", **side_files):
    files = {"model": model.encode() if isinstance(model, str) else model, **side_files}
    return server.post_form("/v1/assets" + query, {}, {name: (name, files[name]) for name in files}).ok().json()


def colors_at(server, asset, points):
    """The base colours at points (x, y) within 0 to 1, as seen from +z."""
    lens = {"type": "orthographic", "left": 0, "right": 1, "bottom": 0, "top": 1, "near": 1, "far": 20}
    reply = server.post("/v1/render", {
        "width": 32, "height": 32, "antialias": 1,
        "camera": {"eye": [0, 0, 10], "target": [0, 0, 0], "up": [0, 1, 0], "projection": lens},
        "scene": {"objects": [{"model": asset["id"], "material": {"shading": "unlit"}}]}})
    picture = Image.open(io.BytesIO(reply.ok().body)).convert("RGB")
    return [picture.getpixel((int(32 * x), int(32 * (1 - y)))) for x, y in points]


# Each is the square from (0, 0) to (1, 1), with the image "wood" upright on it.
COLLADA = """<?xml version="1.0"?><!-- a comment before the root -->
<COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.01"/><up_axis>Z_UP</up_axis></asset>
<library_images><image id="i"><init_from>maps/wood</init_from></image></library_images>
<library_effects><effect id="e"><profile_COMMON>
<newparam sid="f"><surface type="2D"><init_from>i</init_from></surface></newparam>
<newparam sid="s"><sampler2D><source>f</source></sampler2D></newparam>
<technique sid="t"><lambert><diffuse><texture texture="s" texcoord="uv"/></diffuse></lambert></technique>
</profile_COMMON></effect></library_effects>
<library_materials><material id="m"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh>
<source id="p"><float_array id="pa" count="12">0 0 0 100 0 0 100 100 0 0 100 0</float_array>
<technique_common><accessor source="#pa" count="4" stride="3">
<param name="X"/><param name="Y"/><param name="Z"/></accessor></technique_common></source>
<source id="u"><float_array id="ua" count="8">0 0 1 0 1 1 0 1</float_array>
<technique_common><accessor source="#ua" count="4" stride="2">
<param name="S"/><param name="T"/></accessor></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<polylist count="1" material="m"><input semantic="VERTEX" source="#v" offset="0"/>
<input semantic="TEXCOORD" source="#u" offset="0"/><vcount>4</vcount><p>0 1 2 3</p></polylist>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="w"><node id="n" name="Square"><instance_geometry url="#g">
<bind_material><technique_common><instance_material symbol="m" target="#m"/></technique_common></bind_material>
</instance_geometry></node></visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#w"/></scene></COLLADA>"""

FBX6 = """; FBX 6.1.0 project file
FBXHeaderExtension:  {
    FBXVersion: 6100
}
Objects:  {
    Model: "Model::Square", "Mesh" {
        Properties60:  {
            Property: "Lcl Translation", "Lcl Translation", "A+",0.5,0.5,0.0
            Property: "Lcl Scaling", "Lcl Scaling", "A+",0.5,0.5,1.0
        }
        Shading: Y
        Vertices: -1,-1,0,1,-1,0
        ,1,1,0,-1,1,0
        PolygonVertexIndex: 0,1,2,-4
        LayerElementUV: 0 {
            MappingInformationType: "ByPolygonVertex"
            ReferenceInformationType: "IndexToDirect"
            UV: 0,0,1,0,1,1,0,1
            UVIndex: 0,1,2,3
        }
        LayerElementTexture: 0 {
            TextureId: 0
        }
        LayerElementMaterial: 0 {
            MappingInformationType: "AllSame"
            ReferenceInformationType: "IndexToDirect"
            Materials: 0
        }
        Layer: 0 {
            LayerElement:  {
                Type: "LayerElementMaterial"
                TypedIndex: 0
            }
            LayerElement:  {
                Type: "LayerElementUV"
                TypedIndex: 0
            }
        }
    }
    Material: "Material::Oak", "" {
        Properties60:  {
            Property: "DiffuseColor", "ColorRGB", "",0.2,0.4,0.6
        }
    }
    Texture: "Texture::Oak", "TextureVideoClip" {
        RelativeFilename: "maps\\wood"
    }
    GlobalSettings:  {
        Properties60:  {
            Property: "UpAxis", "int", "",2
            Property: "UnitScaleFactor", "double", "",2.54
        }
    }
}
; Object connections
Connections:  {
    Connect: "OO", "Model::Square", "Model::Scene"
    Connect: "OO", "Material::Oak", "Model::Square"
    Connect: "OO", "Texture::Oak", "Model::Square"
}
"""

VRML = """#VRML V2.0 utf8
DEF Square Transform { translation 0.5 0.5 0 scale 0.5 0.5 1 children Shape {
  appearance Appearance { material Material { diffuseColor 0.2 0.4 0.6 } texture ImageTexture { url "wood" } }
  geometry IndexedFaceSet {
    coord Coordinate { point [ -1 -1 0, 1 -1 0, 1 1 0, -1 1 0 ] } coordIndex [ 0 1 2 3 -1 ]
    texCoord TextureCoordinate { point [ 0 0, 1 0, 1 1, 0 1 ] } } } }
"""

X3D = """<X3D version="3.3"><Scene><Transform DEF="Square" translation="0.5 0.5 0" scale="0.5 0.5 1"><Shape>
<Appearance><Material diffuseColor="0.2 0.4 0.6"/><ImageTexture url='"wood" "elsewhere/oak"'/></Appearance>
<IndexedFaceSet coordIndex="0 1 2 3 -1"><Coordinate point="-1 -1 0, 1 -1 0, 1 1 0, -1 1 0"/>
<TextureCoordinate point="0 0, 1 0, 1 1, 0 1"/></IndexedFaceSet></Shape></Transform></Scene></X3D>"""

SQUARES = {"dae": (COLLADA, "z", "meter"), "fbx": (FBX6, "z", "inch"), "vrml": (VRML, "y", "meter"),
           "x3d": (X3D, "y", "meter")}
CENTRES = [(0.25, 0.75), (0.75, 0.75), (0.25, 0.25), (0.75, 0.25)]


@pytest.mark.parametrize("name", SQUARES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_square_keeps_its_place_name_and_texture(server, name, encoding):
    text, up, units = SQUARES[name]
    asset = upload(server, text.replace("\n", "\r\n").encode(encoding), wood=quartered("png"))
    assert (asset["format"], asset["up"], asset["units"], asset["warnings"]) == (name, up, units, [])
    assert (asset["triangles"], asset["parts"]) == (2, ["Square"])
    assert np.allclose(asset["bounds"], [[0, 0, 0], [1, 1, 0]], atol=1e-6)
    assert colors_at(server, asset, CENTRES) == [RED, GREEN, BLUE, YELLOW]


@pytest.mark.parametrize("axis", "xyz")
def test_a_preview_stands_on_the_files_own_up(server, axis):
    model = COLLADA.replace("Z_UP", f"{axis.upper()}_UP").replace("100 100 0", "50 300 0").encode()
    pictures = {up: server.post(f"/v1/preview?size=32&up={up}", model).ok().body for up in "xyz"}
    assert len(set(pictures.values())) == 3
    assert server.post("/v1/preview?size=32", model).ok().body == pictures[axis]


@pytest.mark.parametrize("kind", ["tga", "bmp", "gif"])
def test_a_texture_may_be_of_an_old_kind(server, kind):
    assert colors_at(server, upload(server, FBX6, wood=quartered(kind)), CENTRES) == [RED, GREEN, BLUE, YELLOW]


@pytest.mark.parametrize("name", ["fbx", "vrml", "x3d"])
@pytest.mark.parametrize("side_files, words", [({}, "is missing"), ({"wood": b"no image"}, "left out")])
def test_without_its_texture_a_material_shows_its_colour(server, name, side_files, words):
    asset = upload(server, SQUARES[name][0], **side_files)
    assert words in asset["warnings"][0] and colors_at(server, asset, CENTRES[:1]) == [(51, 102, 153)]


@pytest.mark.parametrize("name", SQUARES)
def test_a_file_that_is_cut_short_is_unreadable(server, name):
    text = SQUARES[name][0]
    assert server.post("/v1/assets", text[:len(text) // 2].encode()).status == 400


def test_vrml_has_shapes_prototypes_and_a_version_1(server):
    boxes = upload(server, """#VRML V2.0 utf8
        PROTO Brick [ field SFVec3f at 0 0 0 ] {
            Transform { translation IS at children Shape { geometry Box {} } } }
        Brick {} Brick { at 5 0 0 } Inline { url "other.wrl" }""")
    assert (boxes["triangles"], boxes["bounds"]) == (24, [[-1, -1, -1], [6, 1, 1]])
    assert "other.wrl" in boxes["warnings"][0]
    old = upload(server, "#VRML V1.0 ascii\nSeparator { Material { diffuseColor 0 0 1 } Cube { width 4 } }")
    assert old["bounds"] == [[-2, -1, -1], [2, 1, 1]] and colors_at(server, old, CENTRES[:1]) == [BLUE]


POINTS = '<Coordinate point="0 0 0, 1 0 0, 1 1 0, 0 1 0"/>'


@pytest.mark.parametrize("nodes, triangles, extents", [
    ("<Collision><Anchor><CADPart><Shape><Box/></Shape></CADPart></Anchor></Collision>", 12, [2, 2, 2]),
    ('<LOD><Shape><Box size="1 2 3"/></Shape><Shape><Sphere/></Shape></LOD>', 12, [1, 2, 3]),
    ('<Transform rotation="0 2 0 1.5707963"><Shape><Box size="1 2 3"/></Shape></Transform>', 12, [3, 2, 1]),
    ('<Inline url="a.x3d"/><Shape><Text string="a"/></Shape><Shape><Box/></Shape>', 12, [2, 2, 2]),
    (f'<Shape><TriangleStripSet stripCount="4">{POINTS}</TriangleStripSet></Shape>', 2, [1, 1, 0]),
    (f'<Shape><IndexedQuadSet index="0 1 2 3 3 2 1 0">{POINTS}</IndexedQuadSet></Shape>', 4, [1, 1, 0]),
    (f"<Shape><QuadSet>{POINTS}</QuadSet></Shape>", 2, [1, 1, 0]),
])
def test_x3d_nodes_that_assimp_lacks_are_drawn(server, nodes, triangles, extents):
    asset = upload(server, f"<X3D><Scene>{nodes}</Scene></X3D>")
    assert asset["triangles"] == triangles and np.allclose(np.ptp(asset["bounds"], axis=0), extents, atol=1e-5)


def amf_color(red, green, blue):
    return f"<color><r>{red}</r><g>{green}</g><b>{blue}</b></color>"


def amf(volumes, rest=""):
    corners = "".join(f"<vertex><coordinates><x>{x}</x><y>{y}</y><z>0</z></coordinates></vertex>"
                      for x, y in [(0, 0), (1, 0), (1, 1), (0, 1)])
    mesh = f"<mesh><vertices>{corners}</vertices>{volumes}</mesh>"
    return f'<amf unit="inch"><object id="1">{mesh}</object>{rest}</amf>'


LOWER, UPPER = "<v1>0</v1><v2>1</v2><v3>2</v3>", "<v1>0</v1><v2>2</v2><v3>3</v3>"


def test_amf_colours_go_from_the_triangle_to_the_material(server):
    asset = upload(server, amf(
        f'<volume materialid="1"><metadata type="name">A</metadata><triangle>{LOWER}</triangle></volume>'
        f'<volume><metadata type="name">B</metadata>{amf_color(0, 0, 1)}'
        f'<triangle>{amf_color(0, 1, 0)}{UPPER}</triangle></volume>'
        f'<volume><metadata type="slic3r.modifier">1</metadata><triangle>{LOWER}</triangle></volume>',
        f'<material id="1">{amf_color(1, 0, 0)}</material>'))
    assert (asset["triangles"], asset["parts"], asset["units"], asset["up"]) == (2, ["A", "B"], "inch", "z")
    assert colors_at(server, asset, [(0.75, 0.25), (0.25, 0.75)]) == [RED, GREEN]


def test_an_amf_constellation_turns_about_x_then_z_and_then_moves(server):
    placed = '<instance objectid="1"><deltax>5</deltax><rx>90</rx><rz>90</rz></instance>'
    asset = upload(server, amf(f"<volume><triangle>{LOWER}</triangle></volume>",
                               f'<constellation id="2">{placed}</constellation>'))
    assert np.allclose(asset["bounds"], [[5, 0, 0], [5, 1, 1]], atol=1e-6)


def test_an_amf_index_out_of_range_names_its_line(server):
    text = amf("\n<volume><triangle><v1>0</v1><v2>1</v2><v3>4</v3></triangle></volume>")
    reply = server.post("/v1/assets", text.encode())
    assert reply.status == 400 and "at line 2 has the corner 4" in reply.json()["detail"]


def render(server, asset, **fields):
    scene = {"objects": [{"model": asset["id"], **fields.pop("object", {})}]}
    return server.post("/v1/render", {"width": 96, "height": 96, "scene": scene, **fields}).ok().body


def base_colors(server, asset, azimuth=30):
    camera = {"orbit": {"azimuth": azimuth, "elevation": 20}}
    png = render(server, asset, antialias=1, camera=camera, object={"material": {"shading": "unlit"}})
    return Image.open(io.BytesIO(png))


def test_fbx_6_looks_like_the_same_scene_in_version_7(server, public):
    old, new = (upload(server, (public / f"more/fbx/maya_textured_cube_{name}.fbx").read_bytes())
                for name in ("6100_binary", "7500_ascii"))
    assert render(server, old) == render(server, new)


def test_a_3ds_cube_without_smoothing_groups_has_flat_faces(server, public):
    cube = upload(server, (public / "more/3ds/cube_with_materials/cube_with_materials.3ds").read_bytes())
    normals = np.load(io.BytesIO(render(server, cube, outputs=["normal"], format="npy"))).reshape(-1, 3)
    assert len({tuple(normal) for normal in normals.round(2) if np.linalg.norm(normal) > 0.5}) == 3


def test_a_step_assembly_has_its_names_and_colours(server, public):
    asset = upload(server, (public / "more/step/as1-oc-214.stp").read_bytes())
    assert sorted(asset["parts"]) == sorted(["plate", "rod"] + 2 * ["l-bracket"] + 6 * ["bolt"] + 8 * ["nut"])
    shown = {"#%02x%02x%02x" % color[:3] for _, color in base_colors(server, asset).getcolors() if color[3]}
    assert shown == {"#0000ff", "#00ff00", "#ccff00", "#ff0000", "#ff8000"}


def test_a_finer_tessellation_is_another_asset_nearer_the_true_surface(server, public):
    horn = (public / "more/step/Passive_Horn_01.step").read_bytes()  # a disc of 20 mm
    usual, fine = upload(server, horn), upload(server, horn, "?tessellation=0.00001")
    assert fine["id"] != usual["id"] and fine["triangles"] > 5 * usual["triangles"]
    errors = [20 - np.ptp(asset["bounds"], axis=0)[:2].min() for asset in (usual, fine)]
    assert 0 <= errors[1] < 2 * 0.00001 * 28.5 < errors[0]
    direct = server.post("/v1/preview?tessellation=0.00001", horn).ok().body
    assert direct == server.get(f"/v1/assets/{fine['id']}/preview").ok().body
    for reply in (server.post("/v1/assets?tessellation=fine", horn),
                  server.post("/v1/preview?tessellation=1", horn),
                  server.get(f"/v1/assets/{usual['id']}/preview?tessellation=0.01")):
        assert (reply.status, reply.json()["pointer"]) == (422, "/tessellation")


def test_the_command_and_the_client_ask_for_a_tessellation(server, build, public):
    path = public / "more/step/Passive_Horn_01.step"
    coarse = upload(server, path.read_bytes(), "?tessellation=0.02")
    described = json.loads(subprocess.check_output([build / "frusta", "info", path, "--tessellation", "0.02"]))
    with frusta.Client(server.url) as client:
        assert client.upload(path, tessellation=0.02)["id"] == described["id"] == coarse["id"]
        assert client.preview(path, tessellation=0.02).data == client.preview(coarse["id"]).data


def upload_folder(server, folder, change=bytes):
    files = {path.name: (path.name, change(path.read_bytes())) for path in folder.iterdir()}
    return server.post_form("/v1/assets", {}, files)


def test_a_draco_gltf_looks_like_its_plain_twin(server, public):
    packed = upload_folder(server, public / "more/gltf-draco/CesiumMilkTruck").ok().json()
    plain = upload(server, (public / "gltf/CesiumMilkTruck.glb").read_bytes())
    assert packed["warnings"] == [] and packed["triangles"] == plain["triangles"]
    turns = ((packed, 30), (plain, 120))  # the plain one was exported a quarter turn round
    pictures = [np.array(base_colors(server, asset, azimuth), float) for asset, azimuth in turns]
    assert np.abs(pictures[0] - pictures[1]).mean() < 3


@pytest.mark.parametrize("name", ["gltf-draco/RiggedFigure", "fbx/huesitos.fbx"])
def test_a_skinned_model_keeps_its_animation(server, public, name):
    path = public / "more" / name
    asset = upload_folder(server, path).ok().json() if path.is_dir() else upload(server, path.read_bytes())
    frames = {render(server, asset, time=time, object={"animation": 0}) for time in (0, 0.6)}
    assert asset["animations"] and len(frames) == 2


def test_damaged_draco_data_is_unreadable(server, public):
    folder = public / "more/gltf-draco/RiggedFigure"
    reply = upload_folder(server, folder, lambda content: content.replace(b"DRACO\2", b"DRACO\7"))
    assert reply.status == 400 and "Draco: the compressed data cannot be decoded" in json.dumps(reply.json())
