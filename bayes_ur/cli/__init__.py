"""The command line. Its modules import NumPy and pandas inside their functions, so that `--help` is quick."""

import gc
import io
import sys

from bayes_ur.cli.process import exit_on_interrupt, spell_out_symbols


def main() -> None:
    """Run the `bayes-ur` command as a process."""
    sys.stderr = sys.stderr or io.StringIO()  # with that closed, `print` would mix warnings into the results
    gc.set_threshold(100_000)  # importing and compiling make millions of objects, and few are garbage
    with exit_on_interrupt():
        from bayes_ur.cli.app import run

        spell_out_symbols()
        sys.exit(run(sys.argv[1:]))
