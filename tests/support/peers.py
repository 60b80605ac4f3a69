"""Runs scripts in Blender and with three.js, which "./run peer-test" installs.

A script finds its input in the variable `given`, and leaves its result in `answer`. Both travel as JSON.
"""
import json
import os
import subprocess
import tempfile
from pathlib import Path

NPM_PROJECT = Path(__file__).resolve().parents[1] / "peer"


def exchange(command, given, **options):
    with tempfile.NamedTemporaryFile("w+") as file:
        json.dump(given, file)
        file.flush()
        # Blender takes its Python from the PATH, and must find the system's.
        environment = {**os.environ, "EXCHANGE": file.name, "PATH": "/usr/bin:" + os.environ["PATH"]}
        result = subprocess.run(command, capture_output=True, text=True, env=environment, **options)
        assert result.returncode == 0, result.stdout + result.stderr
        return json.loads(Path(file.name).read_text())


def in_blender(script, given=None):
    """The script is Python, and starts in Blender's default scene."""
    program = f"""
import bpy, json, os, pathlib
given = json.loads(pathlib.Path(os.environ["EXCHANGE"]).read_text())
{script}
pathlib.Path(os.environ["EXCHANGE"]).write_text(json.dumps(answer))
"""
    flags = ["--background", "--factory-startup", "-noaudio", "--threads", "1", "--python-exit-code", "1"]
    return exchange(["blender", *flags, "--python-expr", program], given)


def in_three(script, given=None):
    """The script is a JavaScript module, in which `THREE` is imported."""
    program = f"""
import * as fs from "node:fs";
import * as THREE from "three";
const given = JSON.parse(fs.readFileSync(process.env.EXCHANGE));
{script}
fs.writeFileSync(process.env.EXCHANGE, JSON.stringify(answer));
"""
    return exchange(["node", "--input-type=module"], given, input=program, cwd=NPM_PROJECT)
