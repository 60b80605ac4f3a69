"""three.js in a warm headless Chromium, drawing with SwiftShader, as a site with no GPU would run it.

    with ThreePage(256, 256) as three:
        three.load(Path("chair.glb"))
        seconds, pictures = three.draw(cameras, "image/webp")
"""
import base64
import contextlib
import sys
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

TESTS = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(TESTS / "web"))
from browser import start_chromium  # noqa: E402

PAGE = """<!doctype html>
<script type="importmap">
{"imports": {"three": "/build/three.module.js", "three/addons/": "/examples/jsm/"}}
</script>
<script type="module">
import * as THREE from "three";
import { RoomEnvironment } from "three/addons/environments/RoomEnvironment.js";
import { GLTFLoader } from "three/addons/loaders/GLTFLoader.js";
import { OBJLoader } from "three/addons/loaders/OBJLoader.js";

const renderer = new THREE.WebGLRenderer({ antialias: true, alpha: true });
renderer.toneMapping = THREE.NeutralToneMapping;
const scene = new THREE.Scene();
scene.environment = new THREE.PMREMGenerator(renderer).fromScene(new RoomEnvironment(), 0.04).texture;
const camera = new THREE.PerspectiveCamera();
camera.matrixAutoUpdate = false;

window.load = async (url, width, height) => {
  renderer.setSize(width, height);
  const model = url.endsWith(".obj") ? await new OBJLoader().loadAsync(url)
                                     : (await new GLTFLoader().loadAsync(url)).scene;
  const grey = new THREE.MeshStandardMaterial({ color: 0xcccccc, roughness: 0.6 });
  if (url.endsWith(".obj")) model.traverse((part) => { part.material &&= grey; });
  scene.clear().add(model);
};

window.draw = async (cameras, type) => {
  const start = performance.now();
  const files = [];
  for (const { view, projection } of cameras) {
    camera.matrix.set(...view.flat()).invert();
    camera.updateMatrixWorld(true);
    camera.projectionMatrix.set(...projection.flat());
    renderer.render(scene, camera);
    files.push(renderer.domElement.toDataURL(type, 0.8));
  }
  return [(performance.now() - start) / 1000, files];
};
</script>
"""


class Files(SimpleHTTPRequestHandler):
    """The page, the current model, and three.js itself."""

    def translate_path(self, path):
        self.directory = str(TESTS / "peer/node_modules/three")
        return str(self.server.model) if path.startswith("/model/") else super().translate_path(path)

    def do_GET(self):
        if self.path != "/":
            return super().do_GET()
        self.send_response(200)
        self.send_header("Content-Type", "text/html")
        self.end_headers()
        self.wfile.write(PAGE.encode())

    def log_message(self, *_):
        pass


class ThreePage(contextlib.ExitStack):
    def __init__(self, width, height):
        super().__init__()
        self.size = width, height
        self.files = self.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), Files))
        threading.Thread(target=self.files.serve_forever, daemon=True).start()
        self.callback(self.files.shutdown)
        graphics = "--use-gl=angle", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"
        self.driver = self.enter_context(start_chromium(graphics))
        self.driver.set_script_timeout(120)
        self.driver.get(f"http://127.0.0.1:{self.files.server_port}/")

    def load(self, path):
        """A GLB or an OBJ, in place of the last one."""
        self.files.model = path
        self.driver.execute_script("return load(...arguments)", "/model/" + path.name, *self.size)

    def draw(self, cameras, media_type):
        """The seconds within the page, and a file for each `camera` of /v1/trace.

        The first picture of a model also compiles its shaders and uploads its textures.
        """
        seconds, urls = self.driver.execute_script("return draw(...arguments)", cameras, media_type)
        assert all(url.startswith(f"data:{media_type};") for url in urls)
        return seconds, [base64.b64decode(url.partition(",")[2]) for url in urls]
