"""The packages, as someone outside the checkout meets them.

They are built from a clone, and so from the last commit. The system is left alone: the .deb is unpacked in a
temporary folder, and apt only simulates.
"""
import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from frustad import BUNNY, Frustad
from PIL import Image

REPOSITORY = Path(__file__).resolve().parents[2]


def run(*command, **variables):
    environment = {**os.environ, "PYTHONPATH": "", **{name: str(value) for name, value in variables.items()}}
    result = subprocess.run(list(map(str, command)), capture_output=True, text=True, env=environment)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone")
    run("git", "clone", "--quiet", REPOSITORY.as_uri(), folder)
    run("cmake", "-S", folder, "-B", folder / "build")
    run("cmake", "--build", folder / "build", "--parallel", len(os.sched_getaffinity(0)))
    return folder


@pytest.fixture(scope="session")
def deb(clone):
    run("cmake", "--build", clone / "build", "--target", "package")
    return next((clone / "build").glob("frusta_*.deb"))


@pytest.fixture(scope="session", params=["cmake --install", "deb"])
def prefix(request, clone, tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    if request.param == "deb":
        run("dpkg-deb", "--extract", request.getfixturevalue("deb"), folder)
        return folder / "usr"
    run("cmake", "--install", clone / "build", "--prefix", folder)
    return folder


def covered_share(path):
    return (np.array(Image.open(path))[..., 3] == 255).mean()


def test_the_server_and_the_command_render_the_bunny(prefix):
    with Frustad(prefix / "bin") as server:
        Path("served.png").write_bytes(server.post("/v1/preview", BUNNY.read_bytes()).ok().body)
        run(prefix / "bin/frusta", "render", BUNNY, "-o", "asked.png", "--server", server.url)
    run(prefix / "bin/frusta", "render", BUNNY)
    assert 0.3 < covered_share("bunny.png") < 0.7
    assert len({Image.open(name).tobytes() for name in ("served.png", "asked.png", "bunny.png")}) == 1


def test_each_converter_is_a_package_that_the_command_finds(deb):
    Path("cube.wrl").write_text("#VRML V2.0 utf8\nShape { geometry Box {} }\n")
    run("dpkg-deb", "--extract", deb, ".")
    assert not Path("usr/libexec").exists()
    for name in ("draco", "assimp", "cad", "vrml"):
        package = next(deb.parent.glob(f"frusta-{name}_*.deb"))
        assert "frusta (= " in run("dpkg-deb", "--field", package, "Depends")
        run("dpkg-deb", "--extract", package, ".")
        assert Path(f"usr/libexec/frusta/frusta-{name}").is_file()
    assert '"triangles": 12' in run("usr/bin/frusta", "info", "cube.wrl")


def build_examples(prefix, clone, tool):
    """Builds ./torus and ./picture, and returns the folder of the libraries."""
    examples, libraries = clone / "clients/examples/c", next(prefix.rglob("libfrusta.so")).parent
    if tool == "cmake":
        run("cmake", "-S", examples, "-B", ".", f"-DCMAKE_PREFIX_PATH={prefix}")
        run("cmake", "--build", ".")
        return libraries
    for program, package in (("torus", "frusta"), ("picture", "frusta-io")):
        flags = run("pkg-config", "--cflags", "--libs", package, PKG_CONFIG_LIBDIR=libraries / "pkgconfig")
        run("cc", "-std=c99", "-pedantic-errors", examples / f"{program}.c", *flags.split(), "-o", program)
    return libraries


@pytest.mark.parametrize("tool", ["pkg-config", "cmake"])
def test_the_c_examples_build_against_the_libraries(prefix, clone, tool):
    libraries = build_examples(prefix, clone, tool)
    run("sh", "-c", "./torus > torus.ppm", LD_LIBRARY_PATH=libraries)
    picture = np.array(Image.open("torus.ppm")).astype(int)
    orange = picture[..., 0] > picture[..., 2] + 30
    assert 0.2 < orange.mean() < 0.7 and not orange[0].any()
    for model in (clone / "clients/examples/house.obj", clone / "tests/fuzz/seeds/gltf/posed.glb"):
        run("./picture", model, "own.png", LD_LIBRARY_PATH=libraries)
        run(prefix / "bin/frusta", "render", model, "-o", "command.png")
        assert covered_share("own.png") > 0.02
        assert Image.open("own.png").tobytes() == Image.open("command.png").tobytes()


def test_libfrusta_io_finds_the_converter_of_its_own_installation(deb, clone):
    Path("cube.wrl").write_text("#VRML V2.0 utf8\nShape { geometry Box {} }\n")
    for package in (deb, *deb.parent.glob("frusta-vrml_*.deb")):
        run("dpkg-deb", "--extract", package, ".")
    libraries = build_examples(Path("usr").resolve(), clone, "pkg-config")
    run("./picture", "cube.wrl", "cube.png", LD_LIBRARY_PATH=libraries)
    assert covered_share("cube.png") > 0.3


@pytest.mark.parametrize("name", ["libfrusta", "libfrusta-io"])
def test_a_library_exports_its_headers_and_nothing_else(prefix, name):
    headers = "".join(path.read_text() for path in (prefix / "include/frusta").glob("*.h")
                      if (path.name == "io.h") == (name == "libfrusta-io"))
    declared = set(re.findall(r"^FR_API .*?(\w+)\(", headers, re.MULTILINE))
    exported = run("nm", "--dynamic", "--defined-only", "-j", next(prefix.rglob(f"{name}.so")))
    assert set(re.findall(r"^(\w+)@@FRUSTA_", exported, re.MULTILINE)) == declared
    assert all("FRUSTA_" in symbol for symbol in exported.split())


def test_libfrusta_needs_only_the_c_library(prefix):
    needed = re.findall(r"NEEDED.*\[(.*?)\.so", run("readelf", "--dynamic", next(prefix.rglob("libfrusta.so"))))
    assert {name for name in needed if not name.startswith("ld-linux")} == {"libc", "libm"}


def test_the_manual_the_completion_and_the_unit_are_in_their_places(prefix):
    assert "--turntable" in run("groff", "-man", "-Tascii", "-P-cbou", prefix / "share/man/man1/frusta.1")
    for path in ("share/bash-completion/completions/frusta", "share/thumbnailers/frusta.thumbnailer",
                 "share/doc/frusta/cli.md"):
        assert (prefix / path).is_file()
    programs = "/usr/bin" if prefix.name == "usr" else prefix / "bin"
    assert f"\nExecStart={programs}/frustad\n" in (prefix / "lib/systemd/system/frustad.service").read_text()


def test_the_deb_depends_on_every_library_that_it_loads(deb):
    run("dpkg-deb", "--extract", deb, ".")
    programs = [*Path("usr/bin").iterdir(), *Path("usr").rglob("libfrusta*.so")]
    needed = {*re.findall(r"NEEDED.*\[(.*)\]", run("readelf", "--dynamic", *programs)), "libcurl.so.4"}
    depends = [entry.split()[0] for entry in run("dpkg-deb", "--field", deb, "Depends").split(",")]
    provided = {Path(line).name for line in run("dpkg-query", "--listfiles", *depends).splitlines()}
    assert needed <= provided | {"libfrusta.so.1"} and not any(name.endswith("-dev") for name in depends)
    run("apt-get", "install", "--simulate", "--reinstall", deb)


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_the_python_client_installs_and_draws(clone, origin):
    if origin == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", clone / "clients/python")
        requirement = next(Path("dist").glob("frusta-*-py3-none-any.whl"))
    else:
        requirement = f"git+{REPOSITORY.as_uri()}#subdirectory=clients/python"
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
    run("venv/bin/python", "-m", "pip", "install", "--no-index", "--no-build-isolation", requirement)
    assert list(Path("venv").rglob("site-packages/frusta/py.typed"))
    with Frustad(clone / "build") as server:
        script = f"import frusta; frusta.Client().preview('{BUNNY}').save('bunny.png')"
        run("venv/bin/python", "-c", script, FRUSTA_SERVER=server.url)
    assert 0.3 < covered_share("bunny.png") < 0.7


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_the_python_renderer_installs_and_draws(clone, origin):
    """It takes the clone's build, as compiling everything twice more would take minutes."""
    pip = ("venv/bin/python", "-m", "pip")
    offline = ("--no-index", "--no-build-isolation")
    folders = ("clients/python", "clients/python/native")
    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv")
    if origin == "wheel":
        run(*pip, "wheel", *offline, "--no-deps", *(clone / each for each in folders),
            FRUSTA_NATIVE_BUILD=clone / "build")
        requirements = [*Path().glob("frusta-*.whl"), *Path().glob("frusta_native-*-py3-none-linux_*.whl")]
    else:
        requirements = [f"git+{REPOSITORY.as_uri()}#subdirectory={each}" for each in folders]
    run(*pip, "install", *offline, *requirements, FRUSTA_NATIVE_BUILD=clone / "build")
    run("venv/bin/python", "-c", f"import frusta; frusta.Scene('{BUNNY}').picture().save('bunny.png')")
    assert 0.3 < covered_share("bunny.png") < 0.7


def test_the_python_renderer_s_source_archive_has_what_cmake_needs(clone):
    run(sys.executable, "-m", "build", "--sdist", "--no-isolation", "-o", ".", clone / "clients/python/native")
    run("tar", "xf", *Path().glob("*.tar.gz"), "--strip-components=1")
    run("cmake", "-S", "repository", "-B", "build", "-DFRUSTA_PYTHON_ONLY=ON", "-DFRUSTA_CONVERTERS=OFF")
