"""frusta copy."""
import shutil

from common import FORMAT_1_FOLDER, id_of, model, replica, run
from fake_s3 import error

FILES = {path.name: path.read_bytes() for path in FORMAT_1_FOLDER.iterdir()}


def copy(store, folder):
    return run("frusta", "copy", folder, "s3://models", port=store.port, AWS_MAX_ATTEMPTS="1")


def test_a_folder_of_the_first_release_arrives_whole_and_only_once(store):
    assert copy(store, FORMAT_1_FOLDER).stdout == "3 copied, 0 there already, 0 failed\n"
    assert store.objects == FILES
    store.requests.clear()
    again = copy(store, FORMAT_1_FOLDER)
    assert (again.returncode, again.stdout) == (0, "0 copied, 3 there already, 0 failed\n")
    assert "PUT" not in dict(store.requests)
    assert {path.name for path in FORMAT_1_FOLDER.iterdir()} == set(FILES)
    with replica(store.port, "s3://models") as server:
        for asset in set(FILES) - {"frusta-format"}:
            assert server.get("/v1/assets/" + asset).ok().json()["id"] == asset


def test_a_damaged_file_is_named_and_the_rest_are_copied(store, tmp_path):
    shutil.copytree(FORMAT_1_FOLDER, tmp_path, dirs_exist_ok=True)
    (tmp_path / id_of(model(1))).write_bytes(model(2))
    result = copy(store, tmp_path)
    assert (result.returncode, result.stdout) == (1, "3 copied, 0 there already, 1 failed\n")
    assert id_of(model(1)) in result.stderr and store.objects == FILES


def test_a_failure_of_the_store_or_a_wrong_folder_is_an_error(store, tmp_path):
    assert "has no file frusta-format" in copy(store, tmp_path).stderr
    assert "No such file" in copy(store, tmp_path / "missing").stderr
    assert not store.requests and not list(tmp_path.iterdir())
    store.faults, store.outage = [None, None], error(503, "SlowDown")
    result = copy(store, FORMAT_1_FOLDER)
    assert result.returncode == 1 and "answered 503" in result.stderr
