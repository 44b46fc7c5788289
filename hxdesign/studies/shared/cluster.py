"""Running a study's batches in this process, or on dask.distributed, which is an extra."""

from __future__ import annotations

import contextlib
import functools
import logging
import pickle
import re
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from importlib.metadata import version
from typing import Any, TypeVar

from hxdesign.extend.registry import Registry
from hxdesign.model.errors import HxdesignError, InputError, PluginError
from hxdesign.studies.shared.needs import Needs, needs, offers
from hxdesign.studies.shared.records import plain

T = TypeVar("T")
Job = Callable[[Iterable[Sequence[Any]]], Iterator[T]]  # from each task's arguments to its answer

MAX_WORKERS = 256

_LOOPBACK = "127.0.0.1"
_LOWEST_DISTRIBUTED = (2025, 11)  # older ones may listen on every interface, whatever is asked
# With this set, as dask would have it, a worker asks the system anew for each large array.
_TRIMMING = "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_"
_PATIENCE = 10  # seconds, for a scheduler to answer, and then to have a worker


class Workers(contextlib.ExitStack):
    """This process, a local cluster of ``workers``, or the cluster of a ``scheduler``.

    The answers are the same on all three, provided that a study cuts its tasks without regard to
    their number. ``named`` holds the networks and values that name what each worker needs of the
    plugins; a given ``registry`` is sent along instead. A cluster starts with the first task, and
    ends with the ``with`` block.
    """

    def __init__(
        self,
        workers: int | None,
        scheduler: str | None,
        registry: Registry | None,
        named: Sequence[object],
    ) -> None:
        super().__init__()
        self._where, self._registry, self._named = (workers, scheduler), registry, named
        self.clustered = workers is not None or scheduler is not None
        if self.clustered:
            _check(workers, scheduler)

    def job(self, make: Callable[..., Callable[..., T]], *arguments: object) -> Job[T]:
        """Each process calls ``make(*arguments, registry)`` once, and its product for each task.

        The answers come in the order of the tasks.
        """
        if not self.clustered:
            work = make(*arguments, self._registry or Registry.installed())
            return lambda tasks: (work(*task) for task in tasks)
        from distributed.protocol.pickle import dumps

        order = dumps((make, arguments, self._registry))
        plugins = {} if self._registry else needs(plain(self._named), Registry.installed())
        required = version("hxdesign"), plugins
        sent = functools.cache(lambda: self._client.submit(bytes, order))

        def run(tasks: Iterable[Sequence[Any]]) -> Iterator[T]:
            pending: deque[Any] = deque()
            for task in tasks:
                # As bytes, because dask searches plain arguments for tasks of its own.
                packed = dumps(task)
                pending.append(self._client.submit(_work, sent(), required, packed, pure=False))
                if len(pending) >= self._window:
                    yield _collect(pending.popleft())
            while pending:
                yield _collect(pending.popleft())

        return run

    @functools.cached_property
    def _client(self) -> Any:
        return self.enter_context(_client(*self._where))

    @functools.cached_property
    def _window(self) -> int:
        """How many tasks are sent ahead: enough to keep all busy, with few answers waiting."""
        return 3 * int(sum(self._client.nthreads().values()))


def _check(workers: int | None, scheduler: str | None) -> None:
    """Refuse a request that cannot be met, before anything is started."""
    if workers is not None and scheduler is not None:
        raise InputError("give workers to start a cluster or scheduler to join one, not both.")
    if workers is not None and not (type(workers) is int and 1 <= workers <= MAX_WORKERS):
        raise InputError(f"must be from 1 to {MAX_WORKERS}, not {workers}.", "workers")
    if scheduler is not None and not scheduler.strip():
        raise InputError("needs an address, such as tcp://127.0.0.1:8786.", "scheduler")
    try:
        import distributed
    except ImportError:
        raise InputError(
            'workers need dask.distributed. Install it with: pip install "dask[distributed]". '
            "Or leave them out, and the study runs in this process."
        ) from None
    if tuple(map(int, re.findall(r"\d+", distributed.__version__)[:2])) < _LOWEST_DISTRIBUTED:
        lowest = ".".join(map(str, _LOWEST_DISTRIBUTED))
        raise InputError(
            f"distributed {distributed.__version__} is too old: its workers may be open to the "
            f'whole network. Upgrade it with: pip install "dask[distributed]>={lowest}".'
        )


@contextlib.contextmanager
def _client(workers: int | None, scheduler: str | None) -> Iterator[Any]:
    import dask
    from distributed import Client, LocalCluster

    with contextlib.ExitStack() as stack:
        if scheduler is None:
            stack.enter_context(dask.config.set({_TRIMMING: None}))
            # The scheduler and each worker also serve HTTP, dashboard or not, at their own address.
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host=_LOOPBACK,
                dashboard_address=None,
                worker_dashboard_address=f"{_LOOPBACK}:0",
                scheduler_kwargs={"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"},
                silence_logs=logging.CRITICAL,
            )
            client = stack.enter_context(Client(stack.enter_context(cluster), set_as_default=False))
            client.run(_ignore_interrupts)
            yield client
            return
        try:
            client = stack.enter_context(Client(scheduler, timeout=_PATIENCE, set_as_default=False))
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"cannot reach {scheduler}: {error}. Is a dask scheduler running there?",
                "scheduler",
            ) from None
        try:
            client.wait_for_workers(1, timeout=_PATIENCE)
        except TimeoutError:
            raise InputError(
                f"{scheduler} has no workers. Start one with: dask worker {scheduler}", "scheduler"
            ) from None
        yield client


def _ignore_interrupts() -> None:
    """Ctrl-C reaches local workers too, and each would print a traceback. We close them instead."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _collect(future: Any) -> Any:
    try:
        answer = future.result()
    except Exception as error:
        raise InputError(
            f"the cluster could not run a batch: {type(error).__name__}: {error!s:.300}. The "
            "scheduler and each worker need the same hxdesign and plugins as this machine."
        ) from error
    if isinstance(answer, HxdesignError):
        raise answer
    return answer


def _work(order: bytes, required: tuple[str, Needs], task: bytes) -> Any:
    """Runs on a worker. Each task checks it, since workers may join at any time."""
    release, plugins = required
    if (own := version("hxdesign")) != release:
        return InputError(f"a worker has hxdesign {own}. Install {release} there, as here.")
    offered = offers(Registry.installed())
    for key, plugin in plugins.items():
        if offered.get(key) != plugin:
            state = f"has {offered[key]} in place of" if key in offered else "lacks"
            return PluginError(
                f'a worker {state} the plugin {plugin}, which offers "{key.partition("/")[2]}". '
                "Install it on every worker."
            )
    try:
        return _made(order)(*pickle.loads(task))
    except HxdesignError as error:
        return error


@functools.lru_cache(maxsize=2)
def _made(order: bytes) -> Any:
    make, arguments, registry = pickle.loads(order)
    return make(*arguments, registry or Registry.installed())
