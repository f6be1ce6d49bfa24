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


# CPython keeps its frames in 16 kB blocks, and maps and unmaps one whenever a call crosses a block's end. Numba's deep
# calls do that so often that it can cost seconds. One large frame here gets a block with room for all later ones.
main.__code__ = main.__code__.replace(co_stacksize=2**16)
