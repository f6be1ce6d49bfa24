"""The flags that choose the interval methods, and those that say where a result goes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from bayes_ur.cli.options import Level, Seed, Settings, option, with_settings
from bayes_ur.cli.output import one_screen, print_blocks, print_file, print_json
from bayes_ur.core.checks import check_choice
from bayes_ur.core.errors import InputError
from bayes_ur.core.notes import warn_of

if TYPE_CHECKING:
    from bayes_ur.render.tables import Block


@dataclass(frozen=True)
class Intervals:
    """Which intervals to compute."""

    methods: Annotated[
        str | None, option("A,B|all", "The methods, such as bayes,rlrt,chr.", "--methods", "--method")
    ] = None
    settings: Settings = None
    max_breaks: Annotated[int | None, option("N", "The most breaks that --break auto allows.")] = None
    level: Level = 0.95
    seed: Seed = None

    def keywords(self, default: str | None = None) -> dict[str, Any]:
        """The library's keywords. `default` names the methods where --methods does not."""
        from bayes_ur.comparison.method import resolve_methods
        from bayes_ur.comparison.registry import INTERVALS

        chosen = resolve_methods(default if self.methods is None else self.methods, INTERVALS)
        shared = {"max_breaks": self.max_breaks, "level": self.level, "seed": self.seed}
        return {"methods": with_settings(chosen, self.settings)} | shared


@dataclass(frozen=True)
class Output:
    """Where a result goes."""

    format: Annotated[str, option("table|json|csv|latex", "How to print the result.")] = "table"
    plot: Annotated[str | None, option("FILE", "Save the plot, as PNG, PDF or SVG.")] = None

    def check(self, source: str, report: str | None = None, save: str | None = None) -> None:
        """Refuse, before any work, a file that cannot be written, or that would replace the data or another output."""
        from bayes_ur.render.files import check_writable
        from bayes_ur.render.pictures import check_picture

        check_choice("--format", self.format, ("table", "json", "csv", "latex"))
        taken = {Path(source).expanduser().resolve(): "the data"}
        for flag, path in {"--plot": self.plot, "--save": save, "--report": report}.items():
            if path is not None:
                (check_picture if flag == "--plot" else check_writable)(path)
                target = Path(path).expanduser().resolve()
                if target in taken:
                    raise InputError(f"{flag} {path} would overwrite {taken[target]}. Choose another name.")
                taken[target] = f"the {flag.removeprefix('--')}"

    def show(self, result: Any, blocks: "Callable[[], Sequence[Block]] | None" = None) -> None:
        """Print the result and its warnings, and save its plot. `blocks` lays it out, where its view would not do."""
        from bayes_ur.render.pictures import save_picture

        if not (self.format == "table" and one_screen()):
            warn_of(result.notes)
        if self.format == "table":
            print_blocks(blocks() if blocks else result.view().page())
        elif self.format == "json":
            print_json(result.to_records())
        else:
            print_file(result.to_csv() if self.format == "csv" else result.to_latex())
        if self.plot is not None:
            save_picture(result.plot(), self.plot)
