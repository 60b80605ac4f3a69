"""What the server refuses, and what it warns of."""

from __future__ import annotations

import json
from http import HTTPStatus
from typing import Any


class FrustaWarning(UserWarning):
    """The request succeeded, but the result may surprise: nothing in view, say, or a missing texture."""


class FrustaError(Exception):
    """An error reply.

    `code` is stable, such as "invalid_value". `pointer` is the JSON pointer to the field at fault, `line` or
    `byte` the place in a file, and `problem` the whole reply. A reply that is not Frusta's own, such as a
    proxy's, has the code "http_error".
    """

    def __init__(self, status: int, problem: dict[str, Any]) -> None:
        super().__init__(status, problem)
        self.status = status
        self.problem = problem
        self.code: str = problem["code"]
        self.detail: str = problem["detail"]
        self.pointer: str | None = problem.get("pointer")
        self.line: int | None = problem.get("line")
        self.byte: int | None = problem.get("byte")

    def __str__(self) -> str:
        field = f"{self.pointer}: " if self.pointer else ""
        return f"{field}{self.detail} ({self.code})"


def error_from_reply(status: int, body: bytes) -> FrustaError:
    try:
        return FrustaError(status, json.loads(body))
    except (ValueError, KeyError, TypeError):
        phrase = next((known.phrase for known in HTTPStatus if known == status), "")
        return FrustaError(status, {"code": "http_error", "detail": f"HTTP {status} {phrase}".strip()})
