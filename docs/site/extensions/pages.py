"""Write the pages that Sphinx reads, from the Markdown that GitHub shows.

The repository's Markdown holds nothing that is special to Sphinx. So we copy it, and add to the
copy: tables of contents, the laboratories, and a page for each source file that a link leads to.
"""

import os
import re
from pathlib import Path

from . import reference
from .paths import ROOT, source_page

FRONT_PAGE = Path("index.md")
CODE = r"^ *```.*?^ *```|`[^`\n]*`"
CODE_OR_LINK = re.compile(rf"{CODE}|(?<!\\)\]\((?P<target>[^)#:\s]+)", re.MULTILINE | re.DOTALL)
# A paragraph that links to a laboratory's file, and then a line that sends the reader to this site.
# The laboratory takes the place of that line.
LABORATORY = re.compile(r"(\]\(\.\./site/laboratories/(\w+)\.py\).*\n(?:.+\n)*)\nTo use it, .*\n")
UNLISTED = "---\norphan: true\nnosearch: true\n---\n"


def write_all(app, config):
    """Bring Sphinx's source folder up to date. A file that has not changed is left alone."""
    folder = Path(app.srcdir)
    files = {folder / name: content for name, content in all_files().items()}
    for path in list(folder.rglob("*")):
        if path.is_file() and path not in files:
            path.unlink()
    for path, content in files.items():
        if not path.exists() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)


def all_files():
    """The content of every page and picture, by its path from the site's root."""
    linked = {ROOT / "mcref"}
    pages = {}
    for path in [ROOT / "README.md", *markdown_files()]:
        text = LABORATORY.sub(r"\1\n```{laboratory} \2\n```\n", path.read_text("utf-8"))
        pages[page_of(path)] = with_site_links(text, path, linked)
    add_contents(pages)
    pages.update(reference.pages())
    for path in linked:
        pages.update(source_pages(path))
    files = {name: text.encode() for name, text in pages.items()}
    for path in (ROOT / "docs" / "pictures").iterdir():
        files[path.relative_to(ROOT)] = path.read_bytes()
    return files


def markdown_files():
    return [*(ROOT / "docs").glob("*.md"), *(ROOT / "docs" / "guide").rglob("*.md")]


def page_of(path):
    """Where a Markdown file goes. A README becomes its folder's index."""
    relative = path.relative_to(ROOT)
    return relative.with_name("index.md") if path.name == "README.md" else relative


def with_site_links(text, path, linked):
    """Point each link at the site's page for its target, and add source files to `linked`."""

    def replace(match):
        if not match["target"]:
            return match[0]
        target = (path.parent / match["target"]).resolve()
        if not target.exists() or target.parent.name == "pictures":
            return match[0]  # Sphinx copies a picture, and reports a target that is missing
        if target.suffix == ".md":
            page = page_of(target)
        else:
            page = source_page(target)
            linked.add(target)
        return "](" + Path(os.path.relpath(page, page_of(path).parent)).as_posix()

    return CODE_OR_LINK.sub(replace, text)


def add_contents(pages):
    """Add the sidebar's lists: the course by number, and the manual in the README's order."""
    guide = Path("docs", "guide")

    def inside(folder):
        return [page for page in pages if page.parent == folder and page.name != "index.md"]

    def number(page):
        digits = re.match(r"\d+", page.name)
        return (int(digits[0]) if digits else float("inf"), page.name)

    def last_mention(page):
        place = pages[FRONT_PAGE].rfind(f"({page.as_posix()})")
        return (place if place >= 0 else float("inf"), page.name)

    course = [guide / "index.md", *sorted(inside(guide), key=number)]
    solutions = [guide / "solutions" / "index.md", *sorted(inside(guide / "solutions"), key=number)]
    manual = sorted(inside(Path("docs")), key=last_mention)
    pages[FRONT_PAGE] += contents("Course", course)
    pages[FRONT_PAGE] += contents("Manual", manual)
    pages[FRONT_PAGE] += contents("Solutions", solutions)


def contents(caption, pages):
    entries = "\n".join(page.with_suffix("").as_posix() for page in pages)
    return f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}\n```\n"


def source_pages(path):
    """The page for a source file, or the pages for a folder and all that it holds."""
    head = f"{UNLISTED}# `{path.relative_to(ROOT).as_posix()}`\n\n"
    if path.is_file():
        language = "python" if path.suffix in (".py", ".pyi") else "text"
        listing = f"``````{{code-block}} {language}\n:class: listing\n\n"
        return {source_page(path): f"{head}{listing}{path.read_text('utf-8')}\n``````\n"}
    pages = {}
    lines = []
    for child in sorted(path.iterdir()):
        if is_source(child):
            pages.update(source_pages(child))
            lines.append(f"- [`{child.name}`](/{source_page(child).as_posix()})\n")
    return {**pages, source_page(path): head + "".join(lines)}


def is_source(path):
    """Whether a folder's page lists this: a Python file, or a package."""
    return path.suffix in (".py", ".pyi") or (path / "__init__.py").exists()
