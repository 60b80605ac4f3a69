"""openapi.json agrees with the source, with the examples, with real replies, and with the reference page.

The source lists each object's keys as NAME_keys and each choice as NAME_names, where NAME is its schema.
A schema named *_reply allows no other keys and requires its own, so a real reply tests it both ways.
"""
import io
import json
import re
from pathlib import Path

import jsonschema
import pytest
from PIL import Image

ROOT = Path(__file__).parents[2]
DOCUMENT = json.loads((ROOT / "api/openapi.json").read_text())
SCHEMAS = DOCUMENT["components"]["schemas"]
OPERATIONS = {(method.upper(), path): operation for path, item in DOCUMENT["paths"].items()
              for method, operation in item.items() if method != "parameters"}
REFERENCE = (ROOT / "docs/api.md").read_text()
EXAMPLES = sorted([*ROOT.glob("clients/examples/**/*.json"), *ROOT.glob("tests/golden/**/*.json")])
TRIANGLE = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"


def read_source(*patterns):
    return "".join(path.read_text() for pattern in patterns for path in sorted(ROOT.glob(pattern)))


def lists_in_source(suffix):
    source = read_source("api/schema/*.[ch]", "api/routes/*.[ch]", "api/drawing/*.[ch]").replace("\\\n", "")
    macros = dict(re.findall(r"#define (API_\w+_KEYS) (.*)", source))

    def strings(text):
        return [name for quoted, macro in re.findall(r'"([^"]+)"|(API_\w+_KEYS)', text)
                for name in ([quoted] if quoted else strings(macros[macro]))]

    found = re.findall(rf"const (?:api_)?(\w+)_{suffix}\[\] =\s*{{(.*?)}};", source, re.DOTALL)
    assert len(dict(found)) == len(found), "two lists have the same name"
    lists = {name: strings(text) for name, text in found}
    if suffix == "keys":
        properties = re.findall(r'{"(\w+)", FR_PROPERTY_.*false}', read_source("core/scene/appearance.c"))
        lists["material"] = lists.pop("other_material") + properties
    else:
        outputs = re.search(r"fr_output_names.*?{(.*?)}", read_source("core/render/outputs.c"), re.DOTALL)
        lists["output"] = strings(outputs[1])
    return {name: sorted(names) for name, names in lists.items()}


def follow(node):
    if "$ref" not in node:
        return node
    _, _, kind, name = node["$ref"].split("/")
    return DOCUMENT["components"][kind][name]


def validate(value, schema):
    jsonschema.Draft202012Validator({**schema, "components": DOCUMENT["components"]}).validate(value)


def validate_request(value, route):
    validate(value, OPERATIONS["POST", route]["requestBody"]["content"]["application/json"]["schema"])


def checked(server, method, route, status, body=None, query="", headers=None, **holes):
    reply = server.request(method, route.format(**holes) + query, body, headers)
    assert reply.status == status, reply.body
    responses = OPERATIONS[method, route]["responses"]
    described = follow(responses["default" if status >= 400 else str(status)])
    assert bool(reply.body) == ("content" in described)
    if reply.body:
        content = described["content"][reply.headers.get_content_type()]
        if "schema" in content:
            validate(reply.json(), content["schema"])
    return reply


def test_it_is_served_and_well_formed(server):
    assert checked(server, "GET", "/openapi.json", 200).json() == DOCUMENT
    assert DOCUMENT["info"]["version"] == checked(server, "GET", "/v1/info", 200).json()["version"]
    for schema in SCHEMAS.values():
        jsonschema.Draft202012Validator.check_schema(schema)
    used = set(re.findall(r'"#/components/(\w+)/(\w+)"', json.dumps(DOCUMENT)))
    assert used == {(kind, name) for kind, members in DOCUMENT["components"].items() for name in members
                    if kind != "securitySchemes"}


@pytest.mark.parametrize("route", [name[:-len("_request")] for name in SCHEMAS if name.endswith("_request")])
def test_a_request_s_schema_stands_alone(server, route):
    schema = checked(server, "GET", "/schemas/{id}", 200, id=route + ".json").json()
    assert schema["$defs"] == json.loads(json.dumps(SCHEMAS).replace("#/components/schemas/", "#/$defs/"))
    validator = jsonschema.validators.validator_for(schema, default=None)
    validator.check_schema(schema)
    example = OPERATIONS["POST", "/v1/" + route]["requestBody"]["content"]["application/json"]["example"]
    request = {"$schema": f"http://localhost:8080/schemas/{route}.json", **example}
    validator(schema).validate(request)
    checked(server, "POST", "/v1/" + route, 200, request)
    assert not validator(schema).is_valid({**request, "no_such_key": 1})
    checked(server, "GET", "/schemas/{id}", 404, id=route)


def test_no_property_has_a_default_keyword():
    """openapi-typescript makes such a property required, so its description gives the default."""
    assert [(name, key) for name, schema in SCHEMAS.items()
            for key, each in schema.get("properties", {}).items() if "default" in each] == []


def test_it_has_the_routes_of_the_source():
    routes = re.findall(r'{"([A-Z]+)", "(/[^"]*)"', read_source("api/api.c"))
    pages = re.findall(r'{"(/[^".]*)", ', read_source("server/pages.c"))
    assert set(OPERATIONS) == set(routes) | {("GET", path) for path in pages}


def test_it_has_the_keys_of_the_source():
    described = {name: sorted(schema["properties"]) for name, schema in SCHEMAS.items()
                 if schema.get("additionalProperties") is False and not name.endswith("_reply")}
    listing = OPERATIONS["GET", "/v1/assets"]
    described["asset_list_query"] = sorted(each["name"] for each in listing["parameters"])
    for operation in OPERATIONS["POST", "/v1/preview"], OPERATIONS["GET", "/v1/assets/{id}/preview"]:
        query = sorted(each["name"] for each in map(follow, operation["parameters"]) if each["in"] == "query")
        # These belong to the upload or to the URL, and are no options of the picture.
        query = [name for name in query if name not in ("name", "tessellation", "expires", "signature")]
        assert {**described, "preview_query": query} == lists_in_source("keys")


def test_it_has_the_choices_of_the_source():
    described = {name: sorted(filter(None, each["enum"])) for name, each in SCHEMAS.items() if "enum" in each}
    formats = re.findall(r'{"(\w+)", "\w+/', read_source("api/sinks/formats.c"))
    assert described == {**lists_in_source("names"), "format": sorted([*formats, "jpg", "auto"])}
    codes = re.findall(r', \d{3}, "(\w+)"', read_source("api/problem.c"))
    assert set(SCHEMAS["problem_reply"]["properties"]["code"]["enum"]) == set(codes)
    colors = re.findall(r'{"(\w+)", 0x', read_source("core/io/text/css_color.c"))
    assert SCHEMAS["color"]["anyOf"][1]["enum"] == ["transparent", *colors]


def test_the_reference_page_names_every_route_key_and_choice():
    names = {name for schema in SCHEMAS.values()
             for name in [*schema.get("properties", []), *schema.get("enum", [])]}
    assert {name for name in names if name and not re.search(rf'[`"]{re.escape(name)}[`"]', REFERENCE)} == set()
    assert [path for _, path in OPERATIONS if path + "`" not in REFERENCE] == []


@pytest.mark.parametrize("route", ["/v1/render", "/v1/trace", "/v1/calibrate", "/v1/homography", "/v1/warp"])
def test_its_own_examples_work(server, route):
    example = OPERATIONS["POST", route]["requestBody"]["content"]["application/json"]["example"]
    validate_request(example, route)
    assert "Frusta-Warning" not in checked(server, "POST", route, 200, example).headers
    checked(server, "POST", route, 400, b"{")
    misspelt = {**example, "no_such_key": 1}
    checked(server, "POST", route, 422, misspelt)
    with pytest.raises(jsonschema.ValidationError):
        validate_request(misspelt, route)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.name)
def test_an_example_or_golden_file_fits(path):
    route, *reply = path.name.split(".")[1:-1] or ["render"]
    validate(json.loads(path.read_text()), SCHEMAS[route + ("_reply" if reply else "_request")])


def test_the_reference_page_s_examples_are_true(server):
    problem, *requests = map(json.loads, re.findall(r"```json\n(.*?)```", REFERENCE, re.DOTALL))
    assert checked(server, "POST", "/v1/render", 422, {"camera": {"eyes": [0, 0, 5]}}).json() == problem
    requests = [each for each in requests if "scene" in each]
    assert requests
    for request in requests:
        validate_request(request, "/v1/render")
        checked(server, "POST", "/v1/render", 200, request)


def test_every_format_is_described(server):
    request = {"width": 4, "height": 4, "scene": {"objects": [{"shape": "sphere"}]}}
    types = {checked(server, "POST", "/v1/render", 200, {**request, "format": name}).headers.get_content_type()
             for name in SCHEMAS["format"]["enum"]}
    assert types == set(DOCUMENT["components"]["responses"]["frames"]["content"])
    outputs = list(filter(None, SCHEMAS["output"]["enum"]))
    reply = checked(server, "POST", "/v1/render", 200, {**request, "format": "json", "outputs": outputs})
    assert set(reply.json()) == set(SCHEMAS["arrays_reply"]["properties"])


def test_a_trace_with_nulls_fits(server):
    figures = {"points": [[0, 0, 0], [0, 0, 5]], "lines": [[[0, 0, 5], [1, 0, 5]]], "directions": [[1, 0, 0]]}
    for projection in {}, {"type": "orthographic", "height": 2}:
        camera = {"eye": [0, 0, 0], "projection": projection}
        checked(server, "POST", "/v1/trace", 200, {"camera": camera, **figures})


def test_the_replies_of_assets_and_of_the_server_fit(server):
    image = io.BytesIO()
    Image.new("RGB", (3, 2)).save(image, "PNG")
    checked(server, "POST", "/v1/assets", 200, image.getvalue())
    checked(server, "POST", "/v1/preview", 200, TRIANGLE, "?width=4&height=4&format=json")
    assert "line" in checked(server, "POST", "/v1/preview", 400, TRIANGLE + b"f 1 2 9\n").json()
    checked(server, "POST", "/render", 400, b"")
    asset = checked(server, "POST", "/v1/assets", 200, TRIANGLE).json()["id"]
    checked(server, "GET", "/v1/assets/{id}", 200, id=asset)
    assert checked(server, "GET", "/v1/assets", 200, query="?limit=1").json()["next"]
    tag = checked(server, "GET", "/v1/assets/{id}/preview", 200, id=asset).headers["ETag"]
    checked(server, "GET", "/v1/assets/{id}/preview", 304, headers={"If-None-Match": tag}, id=asset)
    checked(server, "DELETE", "/v1/assets/{id}", 204, id=asset)
    checked(server, "GET", "/v1/assets/{id}", 404, id=asset)
    for path in "/healthz", "/readyz", "/metrics":
        checked(server, "GET", path, 200)
