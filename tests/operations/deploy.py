"""frustad beside the tools that operators put around it: HAProxy, Prometheus, systemd.

usage: deploy.py BUILD_FOLDER [UNITTEST ARGUMENT...]
"""
import contextlib
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import yaml
from frustad import BUNNY, Client, Frustad

BUILD = Path(sys.argv[1]).resolve()
DEPLOY = Path(__file__).resolve().parents[2] / "server" / "deploy"
CLIENTS = 8


def run(*command, **options):
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options)
    assert result.returncode == 0, result.stdout
    return result.stdout


def await_true(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@contextlib.contextmanager
def haproxy(one, two):
    """Gives the port of a real HAProxy that runs the shipped configuration."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        variables = {"LISTEN": f"fd@{listener.fileno()}", "REPLICA_1": f"127.0.0.1:{one.port}",
                     "REPLICA_2": f"127.0.0.1:{two.port}"}
        process = subprocess.Popen(["/usr/sbin/haproxy", "-q", "-f", DEPLOY / "haproxy.cfg"], env=variables,
                                   pass_fds=[listener.fileno()], stderr=subprocess.DEVNULL)
        port = listener.getsockname()[1]
    try:
        yield port
    finally:
        process.terminate()
        process.wait()


class Replicas(unittest.TestCase):
    def setUp(self):
        folder = self.enterContext(tempfile.TemporaryDirectory())
        flags = "--asset-dir", folder, "--threads", 1, "--trusted-proxies", "127.0.0.1"
        self.one, self.two = (self.enterContext(Frustad(BUILD, *flags)) for _ in range(2))
        self.port = self.enterContext(haproxy(self.one, self.two))
        asset = self.one.upload(BUNNY.read_bytes())
        self.request = {"width": 256, "height": 256, "scene": {"objects": [{"model": asset}]}}
        self.picture = self.one.post("/v1/render", self.request).ok().body

    def test_an_asset_uploaded_through_one_renders_on_the_other(self):
        self.assertEqual(self.two.post("/v1/render", self.request).ok().body, self.picture)

    def test_a_large_upload_passes_through(self):
        with Client(self.port) as proxy:
            self.assertEqual(proxy.upload(BUNNY.read_bytes()), self.request["scene"]["objects"][0]["model"])

    def render_until(self, done):
        with Client(self.port) as proxy:
            for _ in range(20000):
                self.assertEqual(proxy.post("/v1/render", self.request).ok().body, self.picture)
                if done.is_set():
                    return

    def lose_no_render(self, end_replica):
        def renders(replica):
            return replica.log().count('"path":"/v1/render","status":200')

        done = threading.Event()
        with ThreadPoolExecutor(CLIENTS) as pool:
            clients = [pool.submit(self.render_until, done) for _ in range(CLIENTS)]
            try:
                await_true(lambda: min(renders(self.one), renders(self.two)) > 50)
                end_replica()
                before = renders(self.two)
                await_true(lambda: renders(self.two) > before + 200 or all(each.done() for each in clients))
            finally:
                done.set()
                for client in clients:
                    client.result()

    def test_a_replica_hears_the_client_s_own_address(self):
        with Client(self.port) as client:
            client.connection.source_address = ("127.0.0.9", 0)
            client.request("POST", "/v1/render", self.request, {"X-Forwarded-For": "192.0.2.1"}).ok()
        await_true(lambda: '"path":"/v1/render"' in self.one.log() + self.two.log())
        self.assertIn('"client":"127.0.0.9"', self.one.log() + self.two.log())

    def test_stopping_one_under_load_loses_no_render(self):
        self.lose_no_render(self.one.stop)

    def test_killing_one_under_load_loses_no_render(self):
        self.lose_no_render(self.one.kill)


class Prometheus(unittest.TestCase):
    def test_promtool_accepts_the_metrics_before_and_after_work(self):
        with Frustad(BUILD) as server:
            run("promtool", "check", "metrics", input=server.get("/metrics").ok().body.decode())
            server.get(f"/v1/assets/{server.upload(BUNNY.read_bytes())}/preview").ok()
            server.post("/v1/render", b"{")
            server.get("/nowhere")
            run("promtool", "check", "metrics", input=server.get("/metrics").ok().body.decode())


class Files(unittest.TestCase):
    def test_every_variable_is_a_setting(self):
        flags = run(BUILD / "frustad", "--help")
        for file in "compose.yaml", "compose.s3.yaml", "kubernetes.yaml", "frustad.service":
            names = re.findall(r"FRUSTA_(\w+)", (DEPLOY / file).read_text())
            self.assertTrue(names, file)
            for name in names:
                self.assertIn(f"  --{name.lower().replace('_', '-')} ", flags, file)

    def test_the_kubernetes_probes_are_answered_without_the_token(self):
        objects = {each["kind"]: each for each in yaml.safe_load_all((DEPLOY / "kubernetes.yaml").read_text())}
        container = objects["Deployment"]["spec"]["template"]["spec"]["containers"][0]
        with Frustad(BUILD, "--token", "secret") as server:
            for probe in "readinessProbe", "startupProbe", "livenessProbe":
                server.get(container[probe]["httpGet"]["path"]).ok()

    def test_compose_names_its_own_replicas_to_haproxy(self):
        services = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
        variables = services["haproxy"]["environment"]
        self.assertEqual(set(re.findall(r"\$(\w+)", (DEPLOY / "haproxy.cfg").read_text())), set(variables))
        self.assertEqual({variables[f"REPLICA_{n}"].split(":")[0] for n in (1, 2)}, set(services) - {"haproxy"})
        self.assertEqual(services["one"]["environment"]["FRUSTA_TRUSTED_PROXIES"],
                         services["haproxy"]["networks"]["default"]["ipv4_address"])
        overlaid = yaml.safe_load((DEPLOY / "compose.s3.yaml").read_text())["services"]
        self.assertEqual(set(overlaid), set(services) - {"haproxy"})

    def test_haproxy_accepts_its_configuration_with_a_name_server(self):
        variables = dict.fromkeys(("LISTEN", "REPLICA_1", "REPLICA_2", "DNS"), self.unused_address())
        run("/usr/sbin/haproxy", "-c", "-f", DEPLOY / "haproxy.cfg", env=variables)

    def unused_address(self):
        return "127.0.0.1:%d" % self.enterContext(socket.create_server(("127.0.0.1", 0))).getsockname()[1]

    def test_systemd_accepts_the_unit(self):
        with tempfile.TemporaryDirectory() as folder:
            unit = Path(folder, "frustad.service")
            unit.write_text((DEPLOY / unit.name).read_text().replace("/usr/bin", os.fspath(BUILD)))
            self.assertNotIn(unit.name, run("systemd-analyze", "verify", unit))

    def test_every_converter_works_unprivileged_under_the_call_filter_of_the_unit(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        folder.chmod(0o755)
        (folder / "converters").mkdir()
        for program in (BUILD / "converters").glob("frusta-*"):
            shutil.copy(program, folder / "converters")
        command = [sys.executable, Path(__file__).with_name("unit_filter.py"), DEPLOY / "frustad.service",
                   shutil.copy(BUILD / "frustad", folder / "confined")]
        (folder / "frustad").write_text(f'#!/bin/sh\nexec {shlex.join(map(str, command))} "$@"\n')
        (folder / "frustad").chmod(0o755)
        with Frustad(folder) as server:
            self.assertRegex(server.log(), "frusta-vrml; confined by limits(,| and) seccomp")
            for model in (b"#VRML V2.0 utf8\nShape { geometry Box {} }",
                          b"<X3D><Scene><Shape><Box/></Shape></Scene></X3D>"):
                self.assertEqual(server.post("/v1/assets", model).ok().json()["triangles"], 12)
            for model, verdict in ((b"DRACO\2\2", "cannot be decoded"),
                                   (b"ISO-10303-21;\nHEADER;\nEND-ISO-10303-21;", "Open CASCADE")):
                self.assertIn(verdict, server.post("/v1/assets", model).json()["detail"])


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[2:], verbosity=2)
