"""What a dataset's folder holds so far, so that a run that was interrupted goes on where it stopped.

A line is added for each frame once its files are written. It has the frame's number, a hash of all that decides
its pixels, its files with their sizes, and its labels. The dataset's JSON files are made from it at the end.
"""

from __future__ import annotations

import contextlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any

NAME = ".frusta-journal"


@contextlib.contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """The file appears whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.draft")
    try:
        with draft.open("wb") as file:
            yield file
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_json_lines(file: IO[bytes], opening: str, items: Iterable[str], closing: str) -> None:
    """A JSON list or object with an item on each line, which is never in memory as a whole."""
    file.write(opening.encode())
    for index, item in enumerate(items):
        file.write(f"{',' if index else ''}\n  {item}".encode())
    file.write(f"\n{closing}".encode())


class Journal:
    """Only the place of each line is kept in memory."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._path = folder / NAME
        self._places: dict[int, int] = {}
        self._made_folders: set[Path] = set()
        folder.mkdir(parents=True, exist_ok=True)
        self._file: IO[bytes] = self._path.open("a+b")
        self._index()

    def __enter__(self) -> Journal:
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()

    def numbers(self) -> list[int]:
        return sorted(self._places)

    def entry(self, number: int) -> dict[str, Any]:
        entry: dict[str, Any] = json.loads(self._line(number))
        return entry

    def has_files(self, entry: Mapping[str, Any]) -> bool:
        """After a loss of power, a file may be shorter than the journal says."""
        try:
            return all(os.stat(self.folder / name).st_size == size for name, size in entry["files"].items())
        except FileNotFoundError:
            return False

    def add(self, number: int, digest: str, files: Mapping[str, bytes], labels: Any) -> None:
        for name, content in files.items():
            path = self.folder / name
            if path.parent not in self._made_folders:
                path.parent.mkdir(parents=True, exist_ok=True)
                self._made_folders.add(path.parent)
            path.write_bytes(content)
        sizes = {name: len(content) for name, content in files.items()}
        entry = {"frame": number, "hash": digest, "files": sizes, "labels": labels}
        self._places[number] = self._file.seek(0, os.SEEK_END)
        self._file.write(json.dumps(entry, separators=(",", ":")).encode() + b"\n")
        self._file.flush()

    def discard(self, number: int) -> None:
        """Deletes the frame's files. A journal that came with a download cannot name any outside the folder."""
        for name in self.entry(number)["files"]:
            if (self.folder / name).resolve().is_relative_to(self.folder.resolve()):
                (self.folder / name).unlink(missing_ok=True)
        del self._places[number]

    def sort(self) -> None:
        """So that the folder does not depend on the order in which its frames were finished."""
        with whole_file(self._path) as file:
            for number in self.numbers():
                file.write(self._line(number))
        self._file.close()
        self._file = self._path.open("a+b")
        self._index()

    def _line(self, number: int) -> bytes:
        self._file.seek(self._places[number])
        return self._file.readline()

    def _index(self) -> None:
        """A last line that was cut off goes, and a damaged one only costs its frame."""
        place = self._file.seek(0)
        for line in self._file:
            if not line.endswith(b"\n"):
                break
            with contextlib.suppress(ValueError, KeyError, TypeError):
                self._places[json.loads(line)["frame"]] = place
            place += len(line)
        self._file.truncate(place)
