"""A few worker processes that answer questions. A process can be stopped in mid-solve, which a thread cannot."""

import multiprocessing
import secrets
import signal
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

WORKERS, KEPT = 2, 30
# Seconds: that a job may take, and that it goes on while nobody asks after it. A hidden tab asks once a minute.
LONGEST, UNWATCHED = 1800, 150


def _work(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    from compare.web.answers import Answer, answer

    answer("thick-cylinder", {}, lambda *_: None)  # loads the solver and the fonts before anyone waits
    with suppress(EOFError, OSError):
        while True:
            study, fields = pipe.recv()
            try:
                found, later = answer(study, fields, lambda *counts: pipe.send(("progress", counts)))
                pipe.send(("answer", found._asdict()))
                pipe.send(("files", dict(later())))
            except Exception as error:
                message = f"The program failed ({type(error).__name__}). Run the case file with --debug to see where."
                pipe.send(("answer", Answer(errors={"": message})._asdict()))
                pipe.send(("files", {}))


class _Worker:
    def __init__(self) -> None:
        context = multiprocessing.get_context("spawn")
        self.pipe, theirs = context.Pipe()
        self.process = context.Process(target=_work, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


@dataclass
class Job:
    """`state` is what the page is told. It is `answered` before it is `finished`, when its last files have come."""

    study: str
    state: dict[str, Any] = field(default_factory=lambda: {"status": "working", "done": 0, "total": 0})
    files: dict[str, str] = field(default_factory=dict)
    asked_after: float = field(default_factory=time.monotonic)
    cancelled: threading.Event = field(default_factory=threading.Event)
    answered: threading.Event = field(default_factory=threading.Event)
    finished: threading.Event = field(default_factory=threading.Event)


class Jobs:
    def __init__(self, workers: int = WORKERS) -> None:
        self._lock, self._jobs, self._closed = threading.Lock(), dict[str, Job](), False
        self._idle, self._free = [_Worker() for _ in range(workers)], threading.Semaphore(workers)

    def start(self, study: str, fields: Mapping[str, str]) -> str | None:
        """A new job's key, or None if every worker stays busy."""
        if not self._free.acquire(timeout=1):
            return None
        key, job = secrets.token_hex(12), Job(study)
        with self._lock:
            worker, self._jobs[key] = self._idle.pop(), job
            for old in [each for each, other in self._jobs.items() if other.finished.is_set()][:-KEPT]:
                del self._jobs[old]
        threading.Thread(target=self._follow, args=(worker, job, dict(fields)), daemon=True).start()
        return key

    def get(self, key: str) -> Job | None:
        if job := self._jobs.get(key):
            job.asked_after = time.monotonic()
        return job

    def close(self) -> None:
        self._closed = True
        for job in list(self._jobs.values()):
            job.cancelled.set()
            job.finished.wait()
        for worker in self._idle:
            worker.stop()

    def _follow(self, worker: _Worker, job: Job, fields: Mapping[str, str]) -> None:
        try:
            worker.pipe.send((job.study, fields))
            ended = self._listen(worker, job)
        except (EOFError, OSError):
            ended = "The solver stopped, perhaps for lack of memory. Try the quick models."
        if ended is not None:
            worker.stop()
            if not job.answered.is_set():
                job.state = {"status": "stopped", "message": ended}
        with self._lock:
            if not (ended is not None and self._closed):
                self._idle.append(worker if ended is None else _Worker())
        self._free.release()
        job.answered.set()
        job.finished.set()

    def _listen(self, worker: _Worker, job: Job) -> str | None:
        """Why the job was stopped, or None once it is done."""
        started = time.monotonic()
        while job.answered.is_set() or not job.cancelled.is_set():
            if time.monotonic() - started > LONGEST or time.monotonic() - job.asked_after > UNWATCHED:
                return "This took too long for the page. Download the case file, and use the command line."
            if not worker.pipe.poll(0.05):
                continue
            kind, content = worker.pipe.recv()
            if kind == "progress":
                job.state = {"status": "working", "done": content[0], "total": content[1]}
            elif kind == "answer":
                job.files |= content.pop("files")
                job.state = {"status": "done", **content}
                job.answered.set()
            else:
                job.files |= content
                return None
        return "Cancelled."
