"""The memory of a process and its workers."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import psutil


@contextmanager
def memory_samples(parent: psutil.Process) -> Iterator[list[int]]:
    """The bytes that `parent` and its children hold together, ten times a second."""
    samples: list[int] = []
    finished = threading.Event()

    def sample() -> None:
        while not finished.wait(0.1):
            with suppress(psutil.NoSuchProcess):  # a worker has just ended
                processes = (parent, *parent.children(recursive=True))
                samples.append(sum(process.memory_info().rss for process in processes))

    thread = threading.Thread(target=sample)
    thread.start()
    try:
        yield samples
    finally:
        finished.set()
        thread.join()
