"""`--report`: a command's result as an HTML page, which ends with the command that gives it again."""

import shlex
from typing import Annotated, Any

from typer import Context

from bayes_ur.cli.options import option

Report = Annotated[str | None, option("FILE.html", "Write one self-contained page with everything.")]


def write_page(context: Context, result: Any, path: str | None, seed: int | None, **work: Any) -> None:
    """Write the report, if there is a `path`. `work` holds further keywords of `write_report`."""
    if path is not None:
        from bayes_ur.report.page import write_report

        write_report(result, path, command=_command_line(context, seed), **work)


def _command_line(context: Context, seed: int | None) -> str:
    """The command with the options that differ from their defaults, and with its seed even if that was fresh."""
    words = ["bayes-ur", str(context.info_name)]
    values = context.params | {"seed": seed, "scheduler": None, "workers": None, "progress": None}
    for parameter in context.command.params:
        value = values[str(parameter.name)]
        if value is None or value == parameter.default:
            continue
        if parameter.param_type_name == "argument":
            words += map(str, value if isinstance(value, list | tuple) else [value])
        elif isinstance(value, bool):
            words.append((parameter.opts if value else parameter.secondary_opts)[0])
        else:
            for item in value if isinstance(value, list | tuple) else [value]:
                words += [parameter.opts[0], str(item)]
    return shlex.join(words)
