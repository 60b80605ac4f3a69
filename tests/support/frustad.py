"""A real frustad on a free port of the loopback, for cross-checks and benchmarks.

    with Frustad(build_folder, "--threads", "2") as server:
        png = server.post("/v1/render", {"scene": {"objects": [{"shape": "box"}]}}).ok().body
"""
import base64
import hmac
import http.client
import json
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

BUNNY = Path("/usr/share/glmark2/models/bunny.obj")

# Only the third camera sees the many transparent layers, whose fragments do not fit in this memory.
LITTLE_MEMORY = ("--max-memory", "16M", "--threads", 1)
THIRD_FRAME_FAILS = {
    "width": 128, "height": 64,
    "scene": {"objects": [{"shape": "box", "scale": 1 + i / 1000, "opacity": 0.01} for i in range(400)]},
    "frames": [{"eye": [0, 0, distance]} for distance in (90, 80, 1, 70)],
}


def sign(target, key):
    """A path and query with their signature, made without any of Frusta's code."""
    signature = base64.urlsafe_b64encode(hmac.digest(key.encode(), target.encode(), "sha256")).decode()
    return f"{target}{'&' if '?' in target else '?'}signature={signature.rstrip('=')}"


@dataclass
class Reply:
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    def ok(self):
        assert self.status // 100 == 2, f"status {self.status}: {self.body[:1000]!r}"
        return self

    def json(self):
        return json.loads(self.body)

    def timing(self):
        """The milliseconds of each stage in Server-Timing."""
        stages = re.findall(r"(\w+);dur=([\d.]+)", self.headers["Server-Timing"])
        return {name: float(milliseconds) for name, milliseconds in stages}


class Client:
    """One kept-alive connection, for one thread."""

    def __init__(self, port, address="127.0.0.1"):
        """`address` is the loopback address that the requests come from."""
        self.port = port
        self.url = f"http://127.0.0.1:{port}"
        self.connection = http.client.HTTPConnection("127.0.0.1", port, 120, source_address=(address, 0))

    def request(self, method, path, body=None, headers=None):
        return self.begin(method, path, body, headers).finish()

    def begin(self, method, path, body=None, headers=None):
        """Sends a request, and does not wait. A body that is a dict goes as JSON."""
        if isinstance(body, dict):
            body = json.dumps(body).encode()
        self.connection.request(method, path, body, headers or {})
        return self

    def finish(self):
        response = self.connection.getresponse()
        return Reply(response.status, response.headers, response.read())

    def get(self, path):
        return self.request("GET", path)

    def post(self, path, body):
        return self.request("POST", path, body)

    def post_form(self, path, fields, files):
        """`fields` maps a name to its text, and `files` maps a name to (file name, bytes)."""
        boundary = "form-boundary-5f1c9a7e"
        parts = [(f'name="{name}"', str(text).encode()) for name, text in fields.items()]
        parts += [(f'name="{name}"; filename="{file}"', data) for name, (file, data) in files.items()]
        body = b"".join(f"--{boundary}\r\nContent-Disposition: form-data; {names}\r\n\r\n".encode()
                        + data + b"\r\n" for names, data in parts) + f"--{boundary}--\r\n".encode()
        return self.request("POST", path, body, {"Content-Type": f"multipart/form-data; boundary={boundary}"})

    def upload(self, data):
        """Stores an asset and returns its id."""
        return self.post("/v1/assets", data).ok().json()["id"]

    def metric(self, name, headers=None):
        """A sample's value, or 0. `name` includes any labels."""
        lines = self.request("GET", "/metrics", None, headers).ok().body.decode().splitlines()
        return next((float(line.split()[-1]) for line in lines if line.startswith(name + " ")), 0)

    def await_metric(self, name, value, headers=None):
        deadline = time.monotonic() + 60
        while (now := self.metric(name, headers)) != value:
            assert time.monotonic() < deadline, f"{name} is {now} and not {value}"
            time.sleep(0.01)

    def occupy(self, headers=None):
        """A new client whose render holds an idle server's worker for minutes, or until it is closed."""
        glass = [{"shape": "box", "scale": i + 1, "material": {"color": "#80a0ff10"}} for i in range(3000)]
        request = {"width": 2048, "height": 2048, "camera": {"eye": [0, 0, 0]}, "scene": {"objects": glass}}
        client = Client(self.port).begin("POST", "/v1/render", request, headers)
        self.await_metric("frusta_requests_in_flight", 1, headers)
        self.await_metric("frusta_queue_length", 0, headers)
        return client

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.connection.close()


class Frustad(Client):
    """Leaving the `with` block stops the server and requires the exit status 0."""

    def __init__(self, build, *flags, environment=None):
        self.errors = tempfile.NamedTemporaryFile()
        self.process = subprocess.Popen([Path(build) / "frustad", "--port", "0", *map(str, flags)],
                                        stdout=subprocess.PIPE, stderr=self.errors, text=True, env=environment)
        with self.process.stdout as output:
            line = output.readline()
        assert line.startswith("listening on "), f"frustad did not start: {self.log()}"
        self.killed = False
        super().__init__(int(line.rpartition(":")[2]))

    def log(self):
        return Path(self.errors.name).read_text(errors="replace")

    def memory(self, field="VmRSS"):
        """Resident bytes now, or at their peak for "VmHWM"."""
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(rf"{field}:\s*(\d+) kB", status)[1]) * 1024

    def kill(self):
        self.killed = True
        self.process.kill()
        self.process.wait()

    def stop(self):
        self.process.terminate()
        status = self.process.wait()
        assert self.killed or status == 0, f"frustad ended with {status}:\n{self.log()[-8000:]}"

    def __exit__(self, *_):
        super().__exit__()
        with self.errors:
            self.stop()
