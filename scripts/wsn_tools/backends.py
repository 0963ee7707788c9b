# SPDX-License-Identifier: GPL-2.0-only
"""Where runs happen: on this machine's cores, or on a Dask cluster."""

import functools
import json
import logging
import os
import pickle
import threading
import warnings
from collections import deque
from pathlib import Path
from typing import Any, Callable, Protocol, Sequence

from wsn_tools import job as job_module
from wsn_tools.errors import UserError
from wsn_tools.job import Job, Outcome, execute, execute_on_worker, failure, kill

Deliver = Callable[[int, Outcome], None]


class Backend(Protocol):
    """Runs jobs, the first ones first."""

    def start(self, jobs: Sequence[Job], deliver: Deliver) -> None:
        """Returns at once. Another thread delivers each job's index and outcome."""

    def describe(self) -> str:
        """Returns where the jobs run, for a message."""

    def stop(self) -> None:
        """Abandons the jobs that have not ended."""


def count_cores() -> int:
    """Returns how many cores this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Local:
    """A thread for each run that goes on at once."""

    def __init__(self, jobs: int) -> None:
        self._count = jobs
        self._waiting: deque[tuple[int, Job]] = deque()
        self._running: set[int] = set()
        self._threads: list[threading.Thread] = []

    def start(self, jobs: Sequence[Job], deliver: Deliver) -> None:
        self._waiting.extend(enumerate(jobs))
        self._threads = [threading.Thread(target=self._work, args=[deliver])
                         for _ in range(min(self._count, len(jobs)))]
        for thread in self._threads:
            thread.start()

    def _work(self, deliver: Deliver) -> None:
        while True:
            try:
                index, job = self._waiting.popleft()
            except IndexError:
                return
            try:
                outcome = execute(job, self._running)
            except Exception as error:  # or the sweep would wait for this run for ever
                outcome = failure(repr(error))
            deliver(index, outcome)

    def describe(self) -> str:
        return f"{self._count} at a time"

    def stop(self) -> None:
        self._waiting.clear()
        for thread in self._threads:
            while thread.is_alive():
                for pid in self._running.copy():
                    kill(pid)
                thread.join(0.05)


class Dask:
    """A cluster whose workers see the program under the same path. It sends them plug-ins."""

    def __init__(self, address: str) -> None:
        try:
            import cloudpickle
            import distributed
        except ImportError as error:
            raise UserError("--scheduler needs Dask: install python3-distributed") from error
        # Its tracebacks would bury the one line that says what became of each run.
        logging.disable(logging.ERROR)
        cloudpickle.register_pickle_by_value(job_module)
        self._task = cloudpickle.dumps(execute_on_worker)
        self._address = address
        try:
            self._client = distributed.Client(address, timeout=10, set_as_default=False)
        except (OSError, ValueError) as error:
            cause = str(error).partition("\n")[0]
            raise UserError(f"cannot reach a Dask scheduler at {address}: {cause}") from error
        self._futures: dict[int, Any] = {}

    def _send_plugins(self, jobs: Sequence[Job]) -> Any:
        """Sends them once, as a task, which Dask can make again if the workers that hold it die."""
        paths = {name: library["path"] for job in jobs for name, library in job["plugins"].items()}
        if not paths:
            return {}
        contents = pickle.dumps({name: Path(path).read_bytes() for name, path in paths.items()})
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # that the task is large
            return self._client.submit(pickle.loads, contents, pure=False)

    def start(self, jobs: Sequence[Job], deliver: Deliver) -> None:
        task = self._task

        def run_on_worker(text: str, libraries: dict[str, bytes]) -> Any:
            return pickle.loads(task)(json.loads(text), libraries)

        def collect(index: int, future: Any) -> None:
            try:
                outcome = future.result()
            except BaseException as error:  # asyncio's CancelledError is no Exception
                outcome = failure("the Dask scheduler was lost" if future.cancelled()
                                  else f"Dask gave up on it: {type(error).__name__}: {error}")
            # Released, or Dask would run it again if the worker that holds it died.
            self._futures.pop(index, future).release()
            deliver(index, outcome)

        libraries = self._send_plugins(jobs)
        for index, job in enumerate(jobs):
            # As text, because Dask looks into a task's lists for the names of other tasks.
            future = self._client.submit(run_on_worker, json.dumps(job), libraries, pure=False,
                                         priority=-index)
            self._futures[index] = future
            future.add_done_callback(functools.partial(collect, index))

    def describe(self) -> str:
        workers = len(self._client.scheduler_info()["workers"])
        return f"on {self._address}, which now has {workers} worker{'s' * (workers != 1)}"

    def stop(self) -> None:
        self._client.close()
