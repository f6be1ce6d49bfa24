"""The options that say where a command's work runs."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import Annotated, Any

from bayes_ur.cli.options import option
from bayes_ur.cli.output import tell
from bayes_ur.core.errors import InputError

_CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Workers:
    """Local processes or a Dask cluster, for a `grouped` command."""

    workers: Annotated[int | None, option("N", "Local processes. Default: every core, if the work is long.")] = None
    scheduler: Annotated[str | None, option("ADDRESS", "A Dask scheduler, whose workers do the work.")] = None
    progress: Annotated[bool | None, option(None, "Default: on a terminal only.", "--progress/--no-progress")] = None

    @contextmanager
    def keywords(self) -> Iterator[dict[str, Any]]:
        """Yield `workers`, `client` and `progress` as the library takes them, and disconnect afterwards."""
        if self.scheduler is not None and self.workers is not None:
            raise InputError("Give --workers or --scheduler, not both: the cluster has its own workers.")
        with nullcontext() if self.scheduler is None else _connect(self.scheduler) as client:
            if client is not None and not client.nthreads():
                tell(f"Waiting for workers to join {self.scheduler}.")
            yield {"workers": self.workers, "client": client, "progress": self.progress}


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("--scheduler needs Dask, the cluster extra: pip install distributed.") from error
    # The client logs tracebacks when its scheduler goes away, of which the engine tells in a line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r} ({error}). Start one with `dask scheduler`, "
            "and give the address that it prints."
        ) from error
