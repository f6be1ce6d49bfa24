"""What MkDocs needs to make a site of pages that are written to be read as plain Markdown in the repository."""

import inspect
import logging
import re
from pathlib import Path
from typing import Any

import griffe
from mkdocs.structure.files import File

import bayes_ur

DOCS = Path(__file__).resolve().parent
README = DOCS.parent / "README.md"
LINK = re.compile(r"(!?)\[([^\[\]]*)\]\((?!\w+:|#)([^)#\s]+)(#[^)\s]*)?\)")
EXAMPLE = re.compile(r"^>>> .*(?:\n.+)*", re.MULTILINE)

log = logging.getLogger("mkdocs.hooks")


def on_config(config: Any) -> None:
    """Order the pages as the README's table does, with the others after them."""
    tabled = re.findall(r"^\| *\[[^\]]*\]\(docs/([\w-]+\.md)\)", README.read_text(encoding="utf-8"), re.MULTILINE)
    pages = dict.fromkeys([*tabled, *sorted(page.name for page in DOCS.glob("*.md"))])
    config.nav = [{"Home": "index.md"}, *sorted(pages, key=lambda name: name == "api.md")]


def on_files(files: Any, config: Any) -> None:
    """Make the README the home page."""
    files.append(File.generated(config, "index.md", content=README.read_text(encoding="utf-8")))


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """Point links at the site's pages. A link to another file of the repository becomes that file's path."""
    name = page.file.src_uri

    def relinked(link: re.Match[str]) -> str:
        picture, words, path, anchor = link.groups("")
        target = ((README.parent if name == "index.md" else DOCS) / path).resolve()
        if target == README or target.is_relative_to(DOCS):
            return f"{picture}[{words}]({'index.md' if target == README else target.relative_to(DOCS)}{anchor})"
        if not target.exists():
            log.warning(f"{name} links to {path}, which does not exist.")
            return words
        place = target.relative_to(README.parent).as_posix()
        return f"`{place}`" if words.strip("`/") in place else f"{words} (`{place}`)"

    if name == "api.md":  # a public name that the page forgets still gets its entry
        listed = {"__version__", *re.findall(r"^::: bayes_ur\.(\w+)", markdown, re.MULTILINE)}
        if others := [f"::: bayes_ur.{public}" for public in bayes_ur.__all__ if public not in listed]:
            markdown += "\n\n".join(["\n## Other names", *others])
    return LINK.sub(relinked, markdown)


class AsHelpShows(griffe.Extension):
    """Give each name the signature and the docstring that `help` shows."""

    def on_function_instance(self, *, func: griffe.Function, **_: Any) -> None:
        """A function that takes a group of options gets their keywords only when it is imported."""
        public = getattr(bayes_ur, func.name, None) if func.name in bayes_ur.__all__ else None
        if func.docstring and hasattr(public, "__wrapped__") and func.path == f"{public.__module__}.{func.name}":
            func.docstring.value = fenced(public.__doc__)
            func.parameters = griffe.Parameters(
                *(
                    griffe.Parameter(
                        item.name,
                        kind=griffe.ParameterKind[item.kind.name.lower()],
                        default=None if item.default is item.empty else repr(item.default),
                    )
                    for item in inspect.signature(public).parameters.values()
                )
            )

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            obj.docstring.value = fenced(obj.docstring.value)


def fenced(docstring: str) -> str:
    """The docstring with a fence around each example, whose >>> Markdown would read as a quotation."""
    return EXAMPLE.sub(r"```pycon\n\g<0>\n```", docstring)
