"""The command line. Its modules import NumPy and pandas inside their functions, so that `--help` is quick."""

import atexit
import gc
import io
import sys

from bayes_ur.cli.process import exit_on_interrupt, spell_out_symbols


def main() -> None:
    """Run the `bayes-ur` command as a process."""
    sys.stderr = sys.stderr or io.StringIO()  # with that closed, `print` would mix warnings into the results
    # Importing and compiling make millions of lasting objects. Searching them for garbage would cost seconds.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    with exit_on_interrupt():
        from bayes_ur.cli.app import run

        spell_out_symbols()
        sys.exit(run(sys.argv[1:]))
