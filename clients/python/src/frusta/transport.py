"""HTTP: connections that are kept for reuse, and retries."""

from __future__ import annotations

import contextlib
import os
import random
import time
from collections import deque
from dataclasses import dataclass
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException, HTTPMessage, HTTPResponse, HTTPSConnection
from urllib.parse import urlsplit

from .errors import error_from_reply


@dataclass(frozen=True)
class Reply:
    status: int
    headers: HTTPMessage
    body: bytes
    unread: tuple[HTTPConnection, HTTPResponse] | None = None  # instead of the body; the receiver closes both


@dataclass(frozen=True)
class _Request:
    method: str
    target: str
    body: bytes | None
    headers: dict[str, str]
    streamed: bool


class Transport:
    """Threads may share it: each exchange takes a connection for itself."""

    def __init__(self, url: str, token: str | None, timeout: float, retries: int) -> None:
        self._url = urlsplit(url if "://" in url else f"http://{url}")
        if self._url.scheme not in ("http", "https") or not self._url.hostname:
            raise ValueError(f"{url!r} is not the URL of a server, such as http://localhost:8080")
        self._headers = {"Authorization": f"Bearer {token}"} if token else {}
        self._timeout = timeout
        self._retries = retries
        self._idle: deque[HTTPConnection] = deque()
        self._process = os.getpid()

    def close(self) -> None:
        with contextlib.suppress(IndexError):
            while True:
                self._idle.pop().close()

    def send(
        self, method: str, path: str, body: bytes | None = None, media_type: str | None = None,
        *, streamed: bool = False,
    ) -> Reply:
        """Raises FrustaError for an error reply, and OSError when there is no reply."""
        headers = {**self._headers, "Content-Type": media_type} if media_type else self._headers
        request = _Request(method, self._url.path.rstrip("/") + path, body, headers, streamed)
        reply = self._exchange(request)
        for _ in range(self._retries):
            if reply.status != HTTPStatus.SERVICE_UNAVAILABLE:
                break
            time.sleep(_pause(reply))
            reply = self._exchange(request)
        if reply.status >= 300:
            raise error_from_reply(reply.status, reply.body)
        return reply

    def _exchange(self, request: _Request) -> Reply:
        if self._process != os.getpid():  # a forked child would read its parent's replies
            self.close()
            self._process = os.getpid()
        # The server may have closed an idle connection. Every route is safe to repeat on a new one.
        with contextlib.suppress(IndexError, ConnectionError):
            return self._exchange_on(self._idle.pop(), request)
        return self._exchange_on(self._connect(), request)

    def _connect(self) -> HTTPConnection:
        if self._url.scheme == "https":
            connection: HTTPConnection = HTTPSConnection(self._url.netloc, timeout=self._timeout)
        else:
            connection = HTTPConnection(self._url.netloc, timeout=self._timeout)
        try:
            connection.connect()
        except ConnectionRefusedError as error:
            message = f"nothing answers at {self._url.geturl()}; start frustad, or give the client its URL"
            raise ConnectionRefusedError(error.errno, message) from None
        return connection

    def _exchange_on(self, connection: HTTPConnection, request: _Request) -> Reply:
        with contextlib.ExitStack() as ending:
            ending.callback(connection.close)
            try:
                # A server that refuses a body stops reading it, and its reply says why.
                with contextlib.suppress(BrokenPipeError, ConnectionResetError):
                    connection.request(request.method, request.target, request.body, request.headers)
                response = connection.getresponse()
                if request.streamed and response.status == HTTPStatus.OK:
                    ending.pop_all()
                    return Reply(response.status, response.headers, b"", (connection, response))
                reply = Reply(response.status, response.headers, response.read())
            except HTTPException as error:
                raise ConnectionError(f"the reply of {self._url.geturl()} broke off: {error!r}") from error
            if not response.will_close:
                ending.pop_all()
                self._idle.append(connection)
        return reply


def _pause(reply: Reply) -> float:
    """Seconds. The random part keeps clients that were refused together from returning together."""
    asked = reply.headers.get("Retry-After", "")
    return (int(asked) if asked.isdecimal() else 1) * random.uniform(1, 1.25)
