"""What the command changes for its whole process: Ctrl-C, and characters that the terminal cannot show."""

import codecs
import io
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from bayes_ur.core.errors import reraise_interrupt

_INTERRUPTED = 130  # the shell's status for a process that Ctrl-C ended
_GRACE_SECONDS = 1.0
_SPELLINGS = {
    "ρ": "rho", "ν": "nu", "σ": "sigma", "φ": "phi", "₁": "1",
    "Δ": "D", "−": "-", "–": "-", "—": "-", "∞": "inf", "∪": "U",
    "≤": "<=", "≥": ">=", "±": "+/-", "×": "x", "…": "...", "─": "-",
}  # fmt: skip


@contextmanager
def exit_on_interrupt() -> Iterator[None]:
    """End the process promptly and quietly after Ctrl-C.

    Python raises `KeyboardInterrupt` only between its own instructions, so a compiled loop never sees it, and some
    libraries swallow it. A second thread therefore hears of the signal too. It leaves the main one a moment to
    remove its temporary files, and then ends the process.
    """
    listener, sender = socket.socketpair()
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.detach())  # open for as long as the process lives

    def watch() -> None:
        while listener.recv(1) != bytes([signal.SIGINT]):
            pass
        sys.unraisablehook = lambda _: None  # an interrupt inside a callback would print a traceback
        time.sleep(_GRACE_SECONDS)
        from multiprocessing import active_children

        for worker in active_children():
            with suppress(OSError, ValueError):  # it has ended already
                worker.terminate()  # loky's processes cannot kill()
        if sys.stderr.isatty():
            os.write(2, b"\x1b[?25h\n")  # a progress bar hides the cursor
        os._exit(_INTERRUPTED)

    threading.Thread(target=watch, daemon=True).start()
    try:
        try:
            yield
        except Exception as error:
            reraise_interrupt(error)
            raise
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)


def spell_out_symbols() -> None:
    """Write "rho" for ρ, and so on, where an output's encoding lacks the character."""
    codecs.register_error("spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spell")


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_SPELLINGS.get(character) or ascii(character)[1:-1] for character in lacking), error.end
