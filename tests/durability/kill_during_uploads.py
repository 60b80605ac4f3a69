"""Kills frustad with SIGKILL during uploads, 100 times. After each restart every acknowledged asset must be
whole, any other must be whole or unknown, and nothing half written may be left.

usage: kill_during_uploads.py BUILD_FOLDER
"""
import hashlib
import http.client
import io
import random
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from frustad import Client, Frustad
from PIL import Image

KILLS = 100
UPLOADERS = 2
MOST_UPLOADS = 200  # for one uploader between two kills
PADDING = 400_000  # bytes that cost nothing to parse, so that most of an upload's time is spent storing it


@dataclass
class Upload:
    files: dict
    acknowledged: bool = False

    def id(self):
        hashes = {name: hashlib.sha256(content).hexdigest() for name, content in self.files.items()}
        if len(hashes) == 1:
            return hashes.popitem()[1]
        lines = "".join(f"{hashes[name]}  {name}\n" for name in sorted(hashes))
        return hashlib.sha256(lines.encode()).hexdigest()


def make_upload(seed):
    """An image alone, or as the side file of a model."""
    png = io.BytesIO()
    Image.new("RGB", (2, 2)).save(png, "PNG")
    files = {"image.png": png.getvalue() + seed.to_bytes(8, "little") * (PADDING // 8)}
    if seed % 2:
        files["triangle.obj"] = b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
    return Upload(files)


def upload_until_killed(port, first_seed, under_way):
    uploads = []
    with Client(port) as client:
        for seed in range(first_seed, first_seed + MOST_UPLOADS):
            uploads.append(upload := make_upload(seed))
            parts = {name: (name, content) for name, content in upload.files.items()}
            try:
                reply = client.post_form("/v1/assets", {}, parts)
            except (OSError, http.client.HTTPException):
                break
            assert reply.ok().json()["id"] == upload.id()
            upload.acknowledged = True
            under_way.set()
    return uploads


def has_temporary(folder):
    return any((folder / "incoming").iterdir())


def check_and_empty(server, folder, uploads):
    assert not has_temporary(folder), "a leftover outlived the restart"
    for upload in uploads:
        path = f"/v1/assets/{upload.id()}"
        reply = server.get(path)
        if reply.status == 404 and not upload.acknowledged:
            continue
        assert reply.ok().json()["bytes"] == sum(map(len, upload.files.values()))
        stored = (folder / upload.id()).read_bytes()
        assert all(content in stored for content in upload.files.values())
        server.request("DELETE", path).ok()
    assert sorted(entry.name for entry in folder.iterdir()) == ["frusta-format", "incoming"]


def kill_during_uploads(server, folder, number):
    """Every other kill waits for a write to begin; the rest come at any moment."""
    under_way = threading.Event()
    seeds = [(number * UPLOADERS + i) * MOST_UPLOADS + i for i in range(UPLOADERS)]
    with ThreadPoolExecutor(UPLOADERS) as threads:
        running = [threads.submit(upload_until_killed, server.port, seed, under_way) for seed in seeds]
        under_way.wait(30)
        time.sleep(random.Random(number).uniform(0, 0.02))
        while number % 2 and not has_temporary(folder) and not all(each.done() for each in running):
            time.sleep(0.0001)
        server.kill()
        return [upload for each in running for upload in each.result()]


def main(build):
    uploads, acknowledged, interrupted = [], 0, 0
    with tempfile.TemporaryDirectory(dir=build) as name:  # /tmp may be in memory, where a sync takes no time
        folder = Path(name)
        for number in range(KILLS + 1):
            with Frustad(build, "--asset-dir", folder, "--threads", UPLOADERS) as server:
                check_and_empty(server, folder, uploads)
                uploads = kill_during_uploads(server, folder, number) if number < KILLS else []
            acknowledged += sum(upload.acknowledged for upload in uploads)
            interrupted += has_temporary(folder)
    print(f"{KILLS} kills, {interrupted} during a write; {acknowledged} acknowledged assets, all whole")
    assert acknowledged >= KILLS and interrupted, "the kills missed what they are meant to test"


if __name__ == "__main__":
    main(sys.argv[1])
