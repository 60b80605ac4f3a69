"""A stand-in for S3 on the loopback, which checks signatures and can be told to fail or to hold its answers."""
import base64
import hashlib
import hmac
import re
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, quote, unquote

from common import KEY_ID, SECRET


def error(status, code):
    text = f'<?xml version="1.0"?>\n<Error><Code>{code}</Code><Message>private</Message></Error>'
    return status, text.encode()


def signature(method, path, query, headers, names, scope):
    """From the decoded path and query, so that the client's way of encoding them is checked too."""
    pairs = sorted((quote(name, safe=""), quote(value, safe="")) for name, value in query.items())
    canonical = "\n".join([method, quote(path), "&".join(map("=".join, pairs)),
                           *(f"{name}:{headers[name]}" for name in names.split(";")), "", names,
                           headers["x-amz-content-sha256"]])
    digest = hashlib.sha256(canonical.encode()).hexdigest()
    text = "\n".join(["AWS4-HMAC-SHA256", headers["x-amz-date"], scope, digest])
    key = f"AWS4{SECRET}".encode()
    for part in [*scope.split("/"), text]:
        key = hmac.digest(key, part.encode(), "sha256")
    return key.hex()


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def answer(self):
        store = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        path, _, query = self.path.partition("?")
        path, query = unquote(path), dict(parse_qsl(query, keep_blank_values=True))
        store.requests.append((self.command, path.rpartition("/")[2]))
        store.open.wait()
        fault = store.faults.pop(0) if store.faults else store.outage
        if fault == "hang up":
            self.close_connection = True
            return
        status, content = (fault if isinstance(fault, tuple) else
                           self.refusal(path, query, body) or store.perform(self.command, path, query, body))
        self.send_response(status)
        self.send_header("Content-Length", len(content))
        self.end_headers()
        if fault == "cut short":
            content, self.close_connection = content[:len(content) // 2], True
        if self.command != "HEAD":
            self.wfile.write(content)

    do_GET = do_HEAD = do_PUT = do_DELETE = answer

    def refusal(self, path, query, body):
        found = re.fullmatch(r"AWS4-HMAC-SHA256 Credential=(.*?)/(.*), ?SignedHeaders=(.*), ?Signature=(.*)",
                             self.headers.get("Authorization", ""))
        if not found:
            return error(403, "AccessDenied")
        key_id, scope, names, signed = found.groups()
        must_sign = {"host"} | {name.lower() for name in self.headers if name.lower().startswith("x-amz-")}
        if key_id != KEY_ID or self.headers["x-amz-security-token"] != self.server.session_token:
            return error(403, "InvalidAccessKeyId")
        if scope != f"{self.headers['x-amz-date'][:8]}/{self.server.region}/s3/aws4_request":
            return error(400, "AuthorizationHeaderMalformed")
        expected = signature(self.command, path, query, self.headers, names, scope)
        if must_sign - set(names.split(";")) or signed != expected:
            return error(403, "SignatureDoesNotMatch")
        if self.headers["x-amz-content-sha256"] != hashlib.sha256(body).hexdigest():
            return error(400, "XAmzContentSHA256Mismatch")
        md5 = base64.b64encode(hashlib.md5(body).digest()).decode()
        if self.command == "PUT" and (self.headers["Content-MD5"] != md5 or "content-md5" not in names):
            return error(400, "InvalidDigest")
        return None

    def log_message(self, *_):
        pass


class FakeS3(ThreadingHTTPServer):
    """It has the one bucket "models". A fault is (status, body), "hang up", "cut short", or None for none."""

    request_queue_size = 128

    def __init__(self, tls=None):
        super().__init__(("127.0.0.1", 0), Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.port = self.server_address[1]
        self.region, self.session_token = "us-east-1", None
        self.objects = {}
        self.requests = []  # (method, the last part of the path)
        self.faults = []  # for the next requests
        self.outage = None  # the fault of all requests after those
        self.page_sizes = []  # of the next lists, in place of what they ask for
        self.open = threading.Event()  # while it is clear, no request is answered
        self.open.set()
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def __exit__(self, *_):
        self.open.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, *_):
        """Clients that have given up are expected."""

    def perform(self, method, path, query, body):
        bucket, _, key = path[1:].partition("/")
        if bucket != "models":
            return error(404, "NoSuchBucket")
        if not key:
            return self.list(query)
        if method == "PUT":
            self.objects[key] = body
            return 200, b""
        if method == "DELETE":
            self.objects.pop(key, None)
            return 204, b""
        return (200, self.objects[key]) if key in self.objects else error(404, "NoSuchKey")

    def list(self, query):
        assert (query["list-type"], query["delimiter"], query["encoding-type"]) == ("2", "/", "url")
        prefix, after = query["prefix"], query.get("start-after", "")
        if "continuation-token" in query:
            after = base64.b64decode(query["continuation-token"].rpartition(" ")[2]).decode()
        keys = sorted(key for key in self.objects
                      if key.startswith(prefix) and "/" not in key[len(prefix):] and key > after)
        shown = keys[:self.page_sizes.pop(0) if self.page_sizes else min(int(query["max-keys"]), 1000)]
        text = f"<Prefix>{quote(prefix)}</Prefix><IsTruncated>{str(keys != shown).lower()}</IsTruncated>"
        if keys != shown:
            last = base64.b64encode((shown or [after])[-1].encode()).decode()
            text += f"<NextContinuationToken>{len(self.requests)}&amp;+/= {last}</NextContinuationToken>"
        for key in shown:
            text += f"<Contents><Key>{quote(key)}</Key><Size>{len(self.objects[key])}</Size></Contents>"
        text = f'<ListBucketResult xmlns="http://s3.amazonaws.com/doc/2006-03-01/">{text}</ListBucketResult>'
        return 200, text.encode()
