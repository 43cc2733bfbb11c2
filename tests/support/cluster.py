"""A Dask scheduler and workers as processes of their own, on the loopback interface."""

import json
import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager

from .paths import ROOT

HOST = "127.0.0.1"
WORKER = """
import asyncio, sys, distributed
async def main():
    _, scheduler, host = sys.argv
    async with distributed.Worker(scheduler, host=host, nthreads=1, dashboard_address=f"{host}:0") as worker:
        print(flush=True)
        await worker.finished()
asyncio.run(main())
"""


class Cluster:
    """As in real use, the scheduler cannot import zeroplane, and the workers have it as a plain package."""

    def __init__(self, folder):
        self._folder, self._processes = folder, []
        (folder / "packages").mkdir()
        (folder / "packages" / "zeroplane").symlink_to(ROOT)

    def __enter__(self):
        file = self._folder / "scheduler.json"
        listen = ["--host", HOST, "--port", "0", "--no-dashboard", "--dashboard-address", f"{HOST}:0"]
        self.scheduler = self._start(
            ["-m", "distributed.cli.dask_scheduler", *listen, "--scheduler-file", file], ""
        )
        for _ in range(600):
            if file.exists() and file.read_text().endswith("}"):
                self.address = json.loads(file.read_text())["address"]
                return self
            time.sleep(0.1)
        self.__exit__()
        raise TimeoutError("the scheduler did not start")

    def __exit__(self, *error):
        for process in self._processes:
            process.kill()
            process.communicate()

    def add_workers(self, count, packages=None):
        """Gives their processes once they have joined. `packages` is a folder to import from instead."""
        path = packages or self._folder / "packages"
        workers = [self._start(["-c", WORKER, self.address, HOST], path) for _ in range(count)]
        assert all(worker.stdout.readline() for worker in workers)
        return workers

    def _start(self, arguments, path):
        process = subprocess.Popen(
            [sys.executable, *map(str, arguments)],
            cwd=self._folder,
            env={**os.environ, "PYTHONPATH": str(path), "DASK_TEMPORARY_DIRECTORY": str(self._folder)},
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._processes.append(process)
        return process


@contextmanager
def closed_address():
    """A loopback port that is held, so that no other program has it, and on which nothing listens."""
    with socket.socket() as holder:
        holder.bind((HOST, 0))
        yield f"tcp://{HOST}:{holder.getsockname()[1]}"
