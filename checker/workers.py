"""Runs jobs on all cores, each in a process of its own, so that one that dies takes no other."""

from __future__ import annotations

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import TypeVar

Key = TypeVar("Key")
Result = TypeVar("Result")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(
    jobs: Iterable[tuple[Key, Callable[[], Result]]], at_once: int
) -> Iterator[tuple[Key, Result | Exception]]:
    """In the order in which they end. A job is taken from `jobs` only when there is room for it."""
    context = multiprocessing.get_context("fork")
    running: dict[Connection, tuple[Key, BaseProcess]] = {}

    def ended() -> Iterator[tuple[Key, Result | Exception]]:
        ready = wait(running)
        for pipe in [pipe for pipe in running if pipe in ready]:
            try:
                result = pipe.recv()
            except (EOFError, OSError):
                result = RuntimeError("its process was killed")
            key, worker = running.pop(pipe)
            worker.join()
            pipe.close()
            yield key, result

    try:
        for key, job in jobs:
            ours, theirs = context.Pipe(duplex=False)
            worker = context.Process(target=_work, args=(job, theirs))
            worker.start()
            theirs.close()
            running[ours] = key, worker
            if len(running) >= at_once:
                yield from ended()
        while running:
            yield from ended()
    finally:
        for _, unfinished in running.values():
            unfinished.terminate()
            unfinished.join()


def _work(job: Callable[[], object], pipe: Connection) -> None:
    # Ctrl-C is the parent's to hear. A job is stopped by an exception, so that it cleans up.
    signal.signal(signal.SIGINT, lambda *_: None)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        try:
            pipe.send(job())
        except Exception as error:  # noqa: BLE001 (whatever it is, the other jobs go on)
            pipe.send(RuntimeError(repr(error)))
