"""Small models, and the programs under test with no AWS variables but those that a test gives."""
import hashlib
import os
import subprocess
import time
from pathlib import Path

from frustad import Frustad

BUILD = Path(os.environ["FRUSTA_BUILD"])
FORMAT_1_FOLDER = Path(__file__).parents[1] / "unit/api/assets/format-1"
KEY_ID, SECRET = "test-key", "test/secret+1"


def model(number, padding=0):
    return b"# %d %s\nv 0 0 0\nv 1 0 0\nv 0 2 0\nf 1 2 3\n" % (number, b"x" * padding)


def id_of(data):
    return hashlib.sha256(data).hexdigest()


def preview(asset):
    return f"/v1/assets/{asset}/preview?width=8&height=8"


def environment(port, **variables):
    """For a store on this port of the loopback. Nothing is inherited that could name another host."""
    kept = {name: value for name, value in os.environ.items()
            if not name.upper().startswith(("AWS_", "FRUSTA_")) and not name.upper().endswith("_PROXY")}
    return {**kept, "AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}", "AWS_ACCESS_KEY_ID": KEY_ID,
            "AWS_SECRET_ACCESS_KEY": SECRET, **variables}


def replica(port, url, *flags, **variables):
    return Frustad(BUILD, "--asset-store", url, *flags, environment=environment(port, **variables))


def run(program, *arguments, port, **variables):
    return subprocess.run([BUILD / program, *map(str, arguments)], env=environment(port, **variables),
                          capture_output=True, text=True, timeout=120)


def list_all(server, limit):
    """The whole list as {id: bytes}, checking that the pages are full and in order."""
    assets, after = [], ""
    while after is not None:
        page = server.get(f"/v1/assets?limit={limit}&after={after}").ok().json()
        after = page["next"]
        assert after is None or (len(page["assets"]) == min(limit, 1000) and after == page["assets"][-1]["id"])
        assert page["assets"] or not assets
        assets += page["assets"]
    ids = [asset["id"] for asset in assets]
    assert ids == sorted(set(ids))
    return {asset["id"]: asset["bytes"] for asset in assets}


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.02)
