"""The command line itself, and the files that describe it."""
import configparser
import re
import shlex
import subprocess

import pytest
from command import FRUSTA, TRIANGLE, frusta, pixels, write


@pytest.mark.parametrize("arguments, message", [
    ([], "usage: frusta COMMAND"),
    (["rendr"], "did you mean `render`?"),
    (["a.obj"], 'run "frusta render a.obj"'),
    (["render"], "render needs an input"),
    (["render", "a.obj", "--widht", "3"], "did you mean `--width`?"),
    (["trace", "a.json", "--update"], "trace has no flag --update"),
    (["render", "a.obj", "-o"], "-o needs a value"),
    (["render", "a.obj", "--edges", "-o", "a.png"], "--edges needs a value"),
    (["render", "a.obj", "--side-files", "nowhere"], "--side-files must be a folder"),
    (["render", "a.obj", "--threads", "0"], "--threads must be"),
    (["test", ".", "--max-different", "101"], "--max-different must be"),
])
def test_a_mistake_is_explained_with_the_status_2(arguments, message):
    write("a.obj", TRIANGLE)
    result = frusta(*arguments, status=2)
    assert message in result.stderr and result.stdout == b""


def test_the_manuals_name_the_commands_and_flags_of_the_help(source):
    overview = frusta("--help").stdout.decode()
    commands = re.findall(r"^  (\w+) ", overview.split("commands:")[1].split("\n\n")[0], re.MULTILINE)
    helps = [frusta(command, "--help").stdout.decode() for command in commands]
    assert len(commands) >= 8 and all("example" in text for text in helps)
    flags = set(re.findall(r"^  (--[a-z-]+)", "".join(helps), re.MULTILINE))
    for manual in ("clients/cli/share/frusta.1", "docs/cli.md"):
        text = (source / manual).read_text().replace("\\-", "-")
        assert set(re.findall(r"--[a-z][a-z-]*", text)) - {"--version"} == flags, manual
        assert all(command in text for command in commands)


@pytest.mark.parametrize("words, expected", [
    (["t"], ["trace", "test"]),
    (["render", "--wi"], ["--width", "--wireframe"]),
    (["test", "--u"], ["--update"]),
    (["render", "--view", "b"], ["back", "bottom"]),
    (["render", "--up", "="], ["x", "y", "z"]),
    (["render", "bun"], []),
])
def test_completion(source, words, expected):
    script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _frusta "$1"; echo "${COMPREPLY[@]}"'
    command = ["bash", "-c", script, source / "clients/cli/share/frusta.bash", FRUSTA, *words]
    assert subprocess.check_output(command, text=True).split() == expected


def test_the_thumbnailer_makes_a_png_of_the_size_asked(source):
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(source / "clients/cli/share/frusta.thumbnailer")
    values = {"%s": "128", "%i": write("-a model.obj", TRIANGLE), "%o": write("thumbnail.XYZ", "")}
    frusta(*[values.get(word, word) for word in shlex.split(entry["Thumbnailer Entry"]["Exec"])[1:]])
    assert pixels("thumbnail.XYZ").shape == (128, 128, 4)
