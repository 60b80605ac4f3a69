"""A real S3 server: SeaweedFS on the loopback, with its data in a folder and its telemetry off."""
import contextlib
import json
import os
import socket
import subprocess

from common import KEY_ID, SECRET, environment, wait_until

PORT_FLAGS = [f"-{part}.port{kind}" for part in ("s3", "master", "volume", "filer") for kind in ("", ".grpc")]


def free_ports(count):
    """Below the range that Linux gives to clients, so that they are still free after a restart."""
    ports = []
    for port in range(20000 + os.getpid() % 500 * 20, 32000):
        with contextlib.suppress(OSError), socket.socket() as probe:
            probe.bind(("127.0.0.1", port))
            ports.append(port)
        if len(ports) == count:
            return ports
    raise OSError("there are no free ports")


class SeaweedFS:
    """It has the one bucket "models", and checks signatures."""

    def __init__(self, folder):
        self.folder = folder
        self.ports = free_ports(len(PORT_FLAGS))
        self.port = self.ports[0]
        identity = {"name": "frusta", "credentials": [{"accessKey": KEY_ID, "secretKey": SECRET}],
                    "actions": ["Admin", "Read", "Write", "List"]}
        (folder / "s3.json").write_text(json.dumps({"identities": [identity]}))

    def start(self):
        """For some 15 seconds afterwards, it may hold a write until its master trusts its list of volumes."""
        flags = ["-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false", f"-dir={self.folder}",
                 "-filer", "-s3", "-s3.config=s3.json", "-s3.port.iceberg=0", "-s3.localSocket=s3.sock",
                 "-filer.localSocket=filer.sock", "-master.volumeSizeLimitMB=256", "-volume.max=32",
                 "-volume.preStopSeconds=0", "-volume.minFreeSpace=0", "-master.electionTimeout=1s",
                 *(f"{flag}={port}" for flag, port in zip(PORT_FLAGS, self.ports))]
        variables = {name: value for name, value in environment(0).items() if not name.startswith("AWS_")}
        with open(self.folder / "log", "ab") as log:
            self.process = subprocess.Popen(["weed", "server", *flags], cwd=self.folder, env=variables,
                                            stdout=log, stderr=log)
        wait_until(lambda: self.curl("PUT", "/models") in ("200", "409"), seconds=120)

    def curl(self, method, path):
        """The status of a request with no body, signed by curl and so not by the code under test."""
        assert self.process.poll() is None, (self.folder / "log").read_text()[-4000:]
        command = ["curl", "-s", "-m", "10", "-o", os.devnull, "-w", "%{http_code}", "-X", method,
                   "--aws-sigv4", "aws:amz:us-east-1:s3", "--user", f"{KEY_ID}:{SECRET}",
                   "-H", "x-amz-content-sha256: UNSIGNED-PAYLOAD", f"http://127.0.0.1:{self.port}{path}"]
        return subprocess.run(command, env=environment(self.port), capture_output=True, text=True).stdout

    def kill(self):
        self.process.kill()
        self.process.wait()
