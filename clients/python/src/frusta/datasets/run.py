"""Drawing the frames that a folder lacks, here or on an executor's workers.

Workers return bytes, and this process alone writes. So they need no shared disk, and one that dies leaves
nothing behind.
"""

from __future__ import annotations

import contextlib
import hashlib
import itertools
import json
import secrets
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol

from ..errors import FrustaError, FrustaWarning
from ..scene import Scene
from .frames import Frame
from .journal import NAME, Journal
from .progress import Progress

_TASK_FRAMES = 4
_MOST_WARNINGS = 8


@dataclass(frozen=True)
class Drawn:
    files: dict[str, bytes]  # by their paths in the folder
    labels: Any
    warnings: tuple[str, ...]


class Drawer(Protocol):
    """It is pickled for workers."""

    @property
    def scene(self) -> Scene: ...

    def settings(self) -> Any:
        """As JSON values, all that decides a frame's files beside the scene and the frame itself."""

    def draw(self, frame: Frame) -> Drawn: ...


@dataclass(frozen=True)
class Options:
    executor: Executor | None
    tasks: int
    progress: bool | None
    overwrite: bool


@contextlib.contextmanager
def drawn_into(
    folder: Path, drawer: Drawer, numbers: Sequence[int], frame_of: Callable[[int], Frame], options: Options
) -> Iterator[Journal]:
    """Yields the journal once it has every frame, and no other."""
    if options.tasks < 1:
        raise ValueError(f"tasks is {options.tasks}; give at least 1")
    if not options.overwrite and not (folder / NAME).exists() and any(folder.glob("[!.]*")):
        raise FileExistsError(f"{folder} holds files that this writer did not make; choose an empty folder, or "
                              "set overwrite=True")
    key = _hash([drawer.scene._fields, drawer.settings()])

    def digest(frame: Frame) -> str:
        return _hash([key, frame.objects, frame.fields])

    with Journal(folder) as journal:
        finished = _finished(journal, set(numbers), lambda number: digest(frame_of(number)), options.overwrite)
        frames = (frame_of(number) for number in numbers if number not in finished)
        results = _on_workers(drawer, frames, options) if options.executor else (
            (frame, _draw(drawer, frame)) for frame in frames)
        told = 0
        with Progress(len(numbers), len(finished), options.progress) as progress, contextlib.closing(results):
            for frame, drawn in results:
                journal.add(frame.number, digest(frame), drawn.files, drawn.labels)
                for text in drawn.warnings[:max(_MOST_WARNINGS - told, 0)]:
                    warnings.warn(f"frame {frame.number}: {text}", FrustaWarning, stacklevel=4)
                told += len(drawn.warnings)
                progress.advance()
        if told > _MOST_WARNINGS:
            warnings.warn(f"and {told - _MOST_WARNINGS} more warnings", FrustaWarning, stacklevel=4)
        journal.sort()
        yield journal


def _hash(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:32]


def _finished(journal: Journal, wanted: set[int], digest: Callable[[int], str], overwrite: bool) -> set[int]:
    finished = set()
    for number in journal.numbers():
        entry = journal.entry(number)
        if number in wanted and entry["hash"] == digest(number):
            finished.update([number] if journal.has_files(entry) else [])
        elif overwrite:
            journal.discard(number)
        else:
            fault = "has another scene, camera or settings" if number in wanted else "is not asked for"
            raise FileExistsError(f"frame {number} in {journal.folder} {fault}; choose another folder, or set "
                                  "overwrite=True to replace what differs")
    return finished


def _draw(drawer: Drawer, frame: Frame) -> Drawn:
    try:
        return drawer.draw(frame)
    except FrustaError as error:
        detail = f"in frame {frame.number}, {error.detail}"
        raise FrustaError(error.status, {**error.problem, "detail": detail}) from None


# ---- Executors ----

_kept: dict[str, Drawer] = {}  # in a worker: that of the latest run


def _draw_task(run: str, drawer: Drawer | None, frames: list[Frame]) -> list[Drawn] | None:
    """A scene may be large, so a task comes without it at first. None asks for it."""
    global _kept
    drawer = _kept.get(run, drawer)
    if drawer is None:
        return None
    _kept = {run: drawer}
    return [_draw(drawer, frame) for frame in frames]


def _on_workers(drawer: Drawer, frames: Iterator[Frame], options: Options) -> Generator[Any, None, None]:
    assert options.executor
    run = secrets.token_hex(16)
    batches = iter(lambda: list(itertools.islice(frames, _TASK_FRAMES)), [])
    pending: dict[Future[list[Drawn] | None], list[Frame]] = {}
    try:
        while True:
            for batch in itertools.islice(batches, options.tasks - len(pending)):
                pending[options.executor.submit(_draw_task, run, None, batch)] = batch
            if not pending:
                return
            for task in wait(pending, return_when=FIRST_COMPLETED).done:
                batch, results = pending.pop(task), task.result()
                if results is None:
                    pending[options.executor.submit(_draw_task, run, drawer, batch)] = batch
                else:
                    yield from zip(batch, results)
    finally:
        for task in pending:
            task.cancel()
        _kept.pop(run, None)  # the workers may be threads of this process
