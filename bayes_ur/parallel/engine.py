"""The one way to spread work: in this process, over local processes, or over a Dask cluster."""

import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, Future, wait
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from multiprocessing import Pipe
from typing import Any

from threadpoolctl import threadpool_limits

from bayes_ur.core.checks import check_count
from bayes_ur.core.errors import InputError
from bayes_ur.parallel.portable import PortableFunction
from bayes_ur.render.progress import reporting

Results = Generator[tuple[int, Any], None, None]

_BATCH_SECONDS = 0.25  # long beside the cost of sending a batch, and short to lose
_START_SECONDS = 2.0  # what a new process spends on imports
_LOAD_SECONDS = 8.0  # the most that it spends on loading code which another process has compiled
_RESTARTS = 2
_MOST_WORKERS = 1024
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")}


@dataclass(frozen=True)
class Engine:
    """Where work runs, and whether its progress shows.

    `workers` is a number of local processes, and 1 means this one. Left out, it means every core, once the work has
    proved long enough to repay starting them. `client` is a `distributed.Client`, which takes their place.
    """

    workers: int | None = None
    client: Any = None
    progress: bool | None = None

    def __post_init__(self) -> None:
        if self.workers is not None:
            check_count("workers", self.workers, 1, _MOST_WORKERS)
        if self.client is not None and not hasattr(self.client, "get_executor"):
            raise InputError(f"client must be a Dask client, distributed.Client(address), not {self.client!r}.")
        if self.client is not None and self.workers is not None:
            raise InputError("Give workers or a cluster, not both: the cluster has its own workers.")
        if self.progress not in (None, True, False):
            raise InputError(f"progress must be True, False or None, not {self.progress!r}.")

    def run(
        self, function: Callable[[Any], Any], items: Sequence[Any], keep: Callable[[int, Any], None], *, title: str
    ) -> None:
        """Call `keep(position, function(items[position]))` once for each item, here, in the order they finish."""
        work = _Work(function, items)
        results = work.on_cluster(self.client) if self.client is not None else work.on_this_machine(self.workers)
        try:
            with reporting(title, len(items), self.progress) as advance:
                for position, result in results:
                    keep(position, result)
                    advance()
        finally:
            results.close()  # ends the workers now, and not when a notebook lets go of the traceback


class _Work:
    """A function, and the positions of the items that it has yet to be given."""

    def __init__(self, function: Callable[[Any], Any], items: Sequence[Any]) -> None:
        self.function, self.items, self.waiting = function, items, deque(range(len(items)))

    def on_cluster(self, client: Any) -> Results:
        from distributed import KilledWorker

        self._require_portable()
        if client.status not in ("running", "connecting"):
            raise InputError("The Dask client is closed. Connect again, with distributed.Client(address).")
        try:
            yield from self._in_batches(client.get_executor(pure=False), lambda: sum(client.nthreads().values()))
        except KilledWorker as error:
            raise InputError(
                "The cluster's workers keep dying on one piece of work, perhaps for lack of memory. See their logs."
            ) from error
        except Exception as error:
            if isinstance(error, CancelledError) or client.status != "running" or client.scheduler_comm.closed():
                raise InputError(
                    "The Dask scheduler went away, or cancelled the work. Start it again; a study with a checkpoint "
                    "resumes where it stopped."
                ) from error
            raise

    def on_this_machine(self, workers: int | None) -> Results:
        from loky import cpu_count

        if workers is None:
            workers = cpu_count()
            yield from self._here(until_repaid=workers)
        if min(workers, len(self.waiting)) > 1:
            self._require_portable()
            yield from self._in_processes(min(workers, len(self.waiting)))
        yield from self._here()

    def _here(self, until_repaid: int = 1) -> Results:
        """Work in this process, and stop early if `until_repaid` processes would finish the rest sooner."""
        done, start_up, wall, cpu = 0, _START_SECONDS, time.perf_counter(), time.process_time()
        # Threads add up long sums in another order, and the numbers must not depend on where they were made.
        with threadpool_limits(1):
            while self.waiting:
                position = self.waiting.popleft()
                yield position, self.function(self.items[position])
                if not done:  # the first item pays for imports and compiled code, as it would in each worker
                    start_up += min(time.perf_counter() - wall, _LOAD_SECONDS)
                    wall, cpu = time.perf_counter(), time.process_time()
                elif until_repaid > 1:
                    # Processor time counts the cores that a sampler's chains are already using.
                    saved = time.perf_counter() - wall - (time.process_time() - cpu) / until_repaid
                    if saved > _BATCH_SECONDS and saved / done * len(self.waiting) > start_up and self._portable:
                        return
                done += 1

    def _in_processes(self, workers: int) -> Results:
        deaths = 0
        while self.waiting:
            try:
                with _local_processes(workers) as executor:
                    yield from self._in_batches(executor, lambda: workers)
            except BrokenExecutor as error:
                if (deaths := deaths + 1) > _RESTARTS:
                    raise InputError(
                        f"Worker processes died {deaths} times, perhaps for lack of memory. Use fewer workers; "
                        "with 1, the cause shows."
                    ) from error

    def _in_batches(self, executor: Executor, slots: Callable[[], int]) -> Results:
        """Keep every slot busy, with batches that grow until they take `_BATCH_SECONDS`."""
        running: dict[Future[tuple[list[Any], float]], list[int]] = {}
        size = 1
        try:
            while self.waiting or running:
                room = 2 * max(slots(), 1)  # one batch at work and one at hand
                while self.waiting and len(running) < room:
                    batch = [self.waiting[k] for k in range(min(size, 1 + len(self.waiting) // (2 * room)))]
                    running[executor.submit(_run_batch, self._portable, [self.items[k] for k in batch])] = batch
                    for _ in batch:
                        self.waiting.popleft()
                # The timeout lets workers that have joined a cluster get work.
                for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                    results, seconds = future.result()
                    size = max(1, int(len(results) * min(4, _BATCH_SECONDS / max(seconds, 1e-6))))
                    yield from zip(running.pop(future), results, strict=True)
        finally:
            for future, batch in running.items():
                future.cancel()
                self.waiting.extend(batch)

    @cached_property
    def _portable(self) -> PortableFunction | None:
        return PortableFunction.of(self.function)

    def _require_portable(self) -> None:
        if self._portable is None:
            raise InputError(
                "A method cannot be sent to other processes, because it holds something that cannot be pickled, "
                "such as an open file or a lock. Make that inside the function, or use workers=1."
            )


def _run_batch(function: Any, items: list[Any]) -> tuple[list[Any], float]:
    start = time.perf_counter()
    return [function(item) for item in items], time.perf_counter() - start


@contextmanager
def _local_processes(workers: int) -> Iterator[Executor]:
    """Start loky workers, which need no `__main__` guard. They end with the block, or when their parent does."""
    from loky import ProcessPoolExecutor

    lifeline, held = Pipe(duplex=False)
    with lifeline, held:
        executor = ProcessPoolExecutor(workers, initializer=_follow_parent, initargs=(lifeline,), env=_ONE_THREAD)
        try:
            yield executor
        finally:
            executor.shutdown(kill_workers=True)


def _follow_parent(lifeline: Any) -> None:
    """Leave Ctrl-C to the parent, and exit when its end of the pipe closes, as it does even if it is killed."""

    def watch() -> None:
        try:
            lifeline.poll(None)
        finally:
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
