"""Fixtures for the tests of both clients. Every test runs in an empty folder of its own."""
import os
import shutil
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from frustad import Frustad


@pytest.fixture(scope="session")
def source():
    return Path(__file__).resolve().parents[2]


@pytest.fixture(scope="session")
def build():
    return Path(os.environ["FRUSTA_BUILD"]).resolve()


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch, build):
    monkeypatch.chdir(tmp_path)
    for name in ("FRUSTA_TOKEN", "FRUSTA_SERVER", "FRUSTA_URL_KEY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def models(source):
    """A copy of the golden suite's models and textures."""
    return Path(shutil.copytree(source / "tests/golden/files", "models"))


@pytest.fixture(scope="session")
def server(build):
    with Frustad(build) as running:
        yield running


@pytest.fixture(scope="session")
def guarded_server(build):
    with Frustad(build, "--token", "sesame", "--max-body", "64K") as running:
        yield running


@pytest.fixture
def closed_url():
    """A port that is held but not listened on."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


class ScriptedHandler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_GET(self):
        self.server.visits.append((time.monotonic(), self.client_address[1]))
        status, headers, body = self.server.replies.pop(0)
        self.send_response(status)
        for name, value in {"Content-Type": "application/json", "Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)
        self.close_connection = self.server.hangs_up

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.do_GET()

    def log_message(self, *_):
        pass


@pytest.fixture
def scripted():
    """It gives its `replies` (status, headers, body) in turn, and notes each visit's time and port."""
    with ThreadingHTTPServer(("127.0.0.1", 0), ScriptedHandler) as mock:
        mock.replies, mock.visits, mock.hangs_up = [], [], False
        mock.url = f"http://127.0.0.1:{mock.server_port}"
        threading.Thread(target=mock.serve_forever, args=[0.01], daemon=True).start()
        yield mock
        mock.shutdown()
