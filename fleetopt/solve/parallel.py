"""Independent tasks on this machine's cores or on a Dask cluster, each saved as soon as it is done."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import AbstractContextManager, ExitStack
from dataclasses import dataclass
from itertools import islice
from typing import Any, Protocol, cast

from fleetopt.core.errors import InputError
from fleetopt.core.progress import LOGGER
from fleetopt.core.threads import one_thread

MAX_WORKERS = 256
IDLE_SECONDS = 20
"""After this long without work a local worker ends, so that none outlives a run that was killed."""
CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Task:
    key: str
    """The same only for tasks that have the same answer."""
    work: Callable[[], Any]
    """It must pickle, carry all that it needs, and return what JSON can hold."""


@dataclass(frozen=True)
class Failure:
    cause: str


class Store(Protocol):
    def get(self, key: str) -> Any: ...

    def put(self, key: str, answer: Any) -> None: ...


OpenStore = Callable[[str], AbstractContextManager[Store]]
"""Opens the store of the run that has this name."""


@dataclass(frozen=True)
class Workers:
    count: int | None = None
    """Local processes; by default one for each core."""
    scheduler: str | None = None
    """The address of a Dask scheduler, to be used instead."""

    def __post_init__(self) -> None:
        if self.count is not None and not 1 <= self.count <= MAX_WORKERS:
            raise InputError(f"--workers is {self.count}, and must be from 1 to {MAX_WORKERS}.")


def run_tasks(tasks: Iterable[Task], workers: Workers, store: Store) -> Iterator[tuple[int, Any, bool]]:
    """Each task's index, its answer or Failure, and whether the answer was in the store, as they finish.

    Tasks are drawn only as workers come free, so memory does not grow with their number.
    """
    with ExitStack() as stack:
        pool = _Pool(workers, stack)
        running: dict[Future[Any], tuple[int, Task]] = {}
        waiting = enumerate(tasks)
        while True:
            drawn = list(islice(waiting, max(pool.room - len(running), 0)))
            for index, task in drawn:
                if (saved := store.get(task.key)) is not None:
                    yield index, saved, True
                else:
                    running[pool.submit(task)] = index, task
            if not running and not drawn:
                return
            full = len(running) >= pool.room or not drawn
            # The time limit lets Ctrl-C through on Windows.
            for future in wait(running, timeout=1 if full else 0, return_when=FIRST_COMPLETED).done:
                index, task = running.pop(future)
                answer = pool.answer(future, task)
                if not isinstance(answer, Failure):
                    store.put(task.key, answer)
                yield index, answer, False


def _perform(work: Callable[[], Any]) -> Any:
    """On one thread, so that workers do not crowd each other, and sums are taken in the same order everywhere."""
    try:
        with one_thread():
            return work()
    except Exception as error:  # One case must not end the run.
        return Failure(str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}")


class _Pool:
    """Processes are started only when there is work for them."""

    def __init__(self, workers: Workers, stack: ExitStack) -> None:
        import loky

        self._stack, self._count = stack, workers.count or loky.cpu_count()
        self._executor: Executor | None = None
        self._client = _connect(workers.scheduler, stack) if workers.scheduler else None

    @property
    def room(self) -> int:
        if self._client is not None:
            self._require_scheduler()
            return 2 * max(sum(self._client.nthreads().values()), 1)
        return 1 if self._count == 1 else 2 * self._count

    def submit(self, task: Task) -> Future[Any]:
        if self._client is None and self._count == 1:
            done: Future[Any] = Future()
            done.set_result(_perform(task.work))
            return done
        if self._executor is None:
            self._executor = self._client.get_executor(pure=False) if self._client else self._processes(self._count)
        try:
            return self._executor.submit(_perform, task.work)
        except BrokenExecutor:
            self._executor = None
            return self.submit(task)

    def answer(self, future: Future[Any], task: Task) -> Any:
        try:
            return future.result()
        except BrokenExecutor:
            # A worker that dies takes every task in hand with it. Alone, each shows whether it was the cause.
            with self._processes(1) as alone:
                try:
                    return alone.submit(_perform, task.work).result()
                except BrokenExecutor:
                    return Failure("the process that ran this case died")
        except Exception as error:  # Dask has tried the task on other workers already.
            self._require_scheduler()
            return Failure(f"{type(error).__name__}: {error}")

    def _processes(self, count: int) -> Executor:
        import loky

        threads = dict.fromkeys(
            ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1"
        )
        executor = loky.ProcessPoolExecutor(count, timeout=IDLE_SECONDS, env=threads)
        self._stack.callback(executor.shutdown, kill_workers=True)
        return cast(Executor, executor)

    def _require_scheduler(self) -> None:
        if self._client is not None and self._client.status != "running":
            raise InputError("--scheduler: the connection was lost. Run the same command again to resume.")


def _connect(address: str, stack: ExitStack) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError('--scheduler needs Dask. Install fleetopt with its extra: pip install ".[cluster]"') from error
    try:
        client = stack.enter_context(Client(address, timeout=CONNECT_SECONDS, set_as_default=False))
    except (OSError, ValueError) as error:
        raise InputError(f"--scheduler {address}: no Dask scheduler answers there: {error}.") from error
    if not client.nthreads():
        LOGGER.info("The scheduler at %s has no workers yet. Waiting for one.", address)
    return client
