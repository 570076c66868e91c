"""Where a command's work runs, and where its finished points are kept meanwhile."""

import os
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from pathlib import Path

from compare.cli.output import say
from compare.errors import InputError, WorkerError, quoted
from compare.execution.fingerprints import digest

CONNECT_SECONDS, WORKER_SECONDS = 10, 60
_KEPT_SECONDS = 30 * 24 * 3600


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    """An executor on the Dask scheduler at this address, if there is one."""
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. In the clone, run: pip install ".[cluster]"') from None
    if not address.strip():
        raise InputError("--scheduler is empty. Give an address, as in tcp://localhost:8786.")
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(
            f"--scheduler: no Dask scheduler answers at {quoted(address)}. Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            raise InputError(
                f"--scheduler: {quoted(address)} has no workers. Start some with `dask worker`."
            ) from None
        yield client.get_executor(pure=False)


@contextmanager
def resumable(*command: object) -> Iterator[Path | None]:
    """A checkpoint for this command. It outlives an interruption, and goes once the result is out."""
    from platformdirs import user_cache_path

    folder = Path(os.environ.get("CROSSCHECK_CACHE") or user_cache_path("fe-crosscheck"))
    path = folder / f"{digest(os.getcwd(), *command)}.checkpoint"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        resuming = path.exists()
        path.touch()
    except OSError:
        say(
            f"note: cannot write in {quoted(folder)}, so this work cannot resume. Set CROSSCHECK_CACHE to a folder."
        )
        yield None
        return
    for old in folder.glob("*.checkpoint"):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > _KEPT_SECONDS:
                old.unlink()
    if resuming:
        say("resuming: points saved with the same inputs and code are not solved again.")
    try:
        yield path
    except (KeyboardInterrupt, WorkerError):
        say("stopped. The finished points are saved, and the same command resumes.")
        raise
    except InputError:
        with suppress(OSError):
            if path.stat().st_size < 100_000:  # a few refusals are not worth keeping; hours of work are
                path.unlink()
        raise
    path.unlink(missing_ok=True)
