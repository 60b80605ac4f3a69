"""docs/thumbnails.md, followed as it is written: with a shell, Node.js, nginx and openapi-typescript."""
import contextlib
import io
import json
import os
import re
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest
from frustad import Client, Frustad, sign
from PIL import Image

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
BUILD = os.environ["FRUSTA_BUILD"]
TOKEN = {"Authorization": "Bearer token"}
BROWSER = {"Accept": "image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8"}
VARIABLES = {**os.environ, "FRUSTA_TOKEN": "token", "FRUSTA_URL_KEY": "key", "no_proxy": "127.0.0.1",
             "PATH": f"{BUILD}:{os.environ['PATH']}", "PYTHONPATH": str(ROOT / "clients/python/src")}


def recipe(heading, language):
    page = (ROOT / "docs/thumbnails.md").read_text()
    return re.search(rf"^#+ {re.escape(heading)}\n.*?^```{language}\n(.*?)^```", page, re.M | re.S)[1]


def run(*command, status=0, **options):
    result = subprocess.run(command, capture_output=True, text=True, env=VARIABLES, timeout=120, **options)
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout.strip()


def triangle(number):
    return f"v 0 0 0\nv 1 0 0\nv {number / 50} 1 0\nf 1 2 3\n".encode()


@pytest.fixture(scope="module")
def site():
    with Frustad(BUILD, "--token", "token", "--url-key", "key", "--trusted-proxies", "127.0.0.1") as running:
        yield running


def test_every_way_to_sign_opens_the_uploaded_model(site, tmp_path):
    (tmp_path / "chair.glb").write_bytes(triangle(0))
    upload = recipe("Upload a model", "sh").replace("http://localhost:8080", site.url)
    asset = run("bash", "-c", upload + 'echo "$id"', cwd=tmp_path)
    path = run("bash", "-c", f"id={asset}\n" + recipe("Sign the URL", "sh"))
    urls = [run(sys.executable, "-B", "-c", f"id = '{asset}'\n{recipe('In Python', 'python')}print(url)"),
            run("node", "--input-type=module",
                input=f"const id = '{asset}';\n{recipe('In Node.js', 'js')}console.log(url);"),
            run("sh", "-c", f'id={asset}\n{recipe("In a shell", "sh")}echo "$url"')]
    assert urls == ["https://img.example.com" + path] * 3
    picture = Image.open(io.BytesIO(site.request("GET", path, None, BROWSER).ok().body))
    assert (picture.format, picture.size) == ("WEBP", (256, 256))


def test_the_options_that_it_suggests_work(site):
    asset = site.request("POST", "/v1/assets", triangle(0), TOKEN).ok().json()["id"]
    table = (ROOT / "docs/thumbnails.md").read_text().split("| To get |")[1].split("\n\n")[0]
    queries = re.findall(r"`(\w+=[^`]+)`", table)
    assert len(queries) > 5
    for query in queries:
        small = query if "size" in query else query + "&size=16"
        site.request("GET", sign(f"/v1/assets/{asset}/preview?{small}", "key"), None, BROWSER).ok()


@contextlib.contextmanager
def nginx(upstream):
    """Gives the port of a real nginx that runs the shipped configuration."""
    with tempfile.TemporaryDirectory() as folder, socket.create_server(("127.0.0.1", 0)) as listener:
        os.chmod(folder, 0o755)  # under root, its workers are nobody
        port = listener.getsockname()[1]
        shipped = (ROOT / "server/deploy/nginx.conf").read_text()
        for old, new in [("/var/lib/nginx", folder), ("127.0.0.1:8080", f"127.0.0.1:{upstream.port}"),
                         ("listen 80;", f"listen 127.0.0.1:{port};")]:
            assert old in shipped
            shipped = shipped.replace(old, new)
        kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
        paths = "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
        Path(folder, "nginx.conf").write_text(
            f"daemon off; pid {folder}/pid; events {{}} http {{ access_log off; {paths}\n{shipped} }}")
        listener.close()
        process = subprocess.Popen(["/usr/sbin/nginx", "-e", "stderr", "-c", f"{folder}/nginx.conf"])
        try:
            while not Path(folder, "pid").exists():  # it is written once the port is open
                assert process.poll() is None
                time.sleep(0.02)
            yield port
        finally:
            process.terminate()
            process.wait()


def previews_seen(server):
    server.get("/healthz")  # by now the lines before are written
    return [line for line in map(json.loads, server.log().splitlines()) if "url_key" in line]


def page_of_thumbnails(server):
    assets = [server.request("POST", "/v1/assets", triangle(i), TOKEN).ok().json()["id"] for i in range(50)]
    return [sign(f"/v1/assets/{asset}/preview?size=32&format=auto&color=%23e0a030", "key") for asset in assets]


def test_behind_nginx_a_second_view_does_not_reach_the_server(site):
    urls = page_of_thumbnails(site)
    before = len(previews_seen(site))
    with nginx(site) as port, Client(port, "127.0.0.2") as visitor:
        first, second = ([visitor.request("GET", url, None, BROWSER).ok() for url in urls] for _ in range(2))
        assert [reply.body for reply in first] == [reply.body for reply in second]
        assert {reply.headers["X-Cache"] for reply in second} == {"HIT"}
        assert [line["client"] for line in previews_seen(site)[before:]] == ["127.0.0.2"] * 50
        assert [each.headers["Content-Type"] for each in (second[0], visitor.get(urls[0]))] == [
            "image/webp", "image/png"]
        assert visitor.get(urls[0].replace("size=32", "size=33")).status == 403
        assert visitor.request("GET", urls[0].partition("?")[0], None, TOKEN).status == 401
        assert visitor.request("GET", "/v1/info", None, TOKEN).status == 404


def test_behind_nginx_a_stale_picture_is_confirmed_with_no_render():
    with Frustad(BUILD, "--token", "token", "--url-key", "key", "--max-age", 1) as server:
        urls = page_of_thumbnails(server)
        with nginx(server) as port, Client(port) as visitor:
            first = [visitor.get(url).ok().body for url in urls]
            time.sleep(2.1)
            assert [visitor.get(url).ok().body for url in urls] == first
        assert [line["status"] for line in previews_seen(server)] == [200] * 50 + [304] * 50
        assert server.metric('frusta_stage_duration_seconds_count{stage="render"}', TOKEN) == 50


# Requests that must type-check, and mistakes that must not.
TYPED_CALLS = """
export async function preview(baseUrl: string, id: string) {
  const client = createClient<paths>({ baseUrl, headers: { Authorization: "Bearer token" } });
  const asset = await client.GET("/v1/assets/{id}", { params: { path: { id } } });
  const triangles: number | undefined = asset.data?.triangles;
  const { data } = await client.GET("/v1/assets/{id}/preview", {
    params: { path: { id }, query: { size: "32x16", format: "jpg", fov_y: 20 } }, parseAs: "arrayBuffer" });
  return { triangles, data };
}
export const full: RenderRequest = {
  background: "white", outputs: ["color", "depth"],
  camera: { orbit: { azimuth: 10 }, projection: { fov_y: 30 } },
  scene: { lights: [{ type: "ambient" }], objects: [{ material: { color: [1, 0, 0] }, translate: [0, 1, 0],
    children: [{ mesh: { positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], triangles: [0, 1, 2] } }] }] } };
// @ts-expect-error
export const misspelt: RenderRequest = { widht: 256 };
// @ts-expect-error
export const unknown: RenderRequest = { scene: { objects: [{ shape: "teapot" }] } };
"""


def test_a_generated_client_type_checks_and_renders(site, tmp_path):
    asset = site.request("POST", "/v1/assets", triangle(0), TOKEN).ok().json()["id"]
    tools = tmp_path / "node_modules/.bin"
    tools.parent.symlink_to(HERE / "node_modules")
    (tmp_path / "package.json").write_text('{"type": "module"}')
    (tmp_path / "openapi.json").write_bytes(site.request("GET", "/openapi.json", None, TOKEN).ok().body)
    (tmp_path / "client.ts").write_text(recipe("Call it from TypeScript", "ts") + TYPED_CALLS)
    run(tools / "openapi-typescript", "openapi.json", "-o", "frusta.d.ts", cwd=tmp_path)
    run(tools / "tsc", "--strict", "--target", "es2022", "--module", "nodenext", "client.ts", cwd=tmp_path)
    triangles = run("node", "--input-type=module", cwd=tmp_path, input=f"""
        import {{ writeFileSync }} from "node:fs";
        import {{ drawTorus, preview }} from "./client.js";
        writeFileSync("torus", new Uint8Array(await drawTorus("{site.url}", "token")));
        const {{ triangles, data }} = await preview("{site.url}", "{asset}");
        writeFileSync("preview", new Uint8Array(data));
        console.log(String(triangles));""")
    torus, preview = Image.open(tmp_path / "torus"), Image.open(tmp_path / "preview")
    assert (torus.format, torus.size, torus.getchannel("A").getextrema()) == ("WEBP", (256, 256), (0, 255))
    assert (triangles, preview.format, preview.size) == ("1", "JPEG", (32, 16))
