#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Usage: links.py SOURCE

Fails if a relative link in the README or in docs/ leads to no file or no heading, if
the README does not list a page, or if any file names a page that is not there."""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from manual import list_pages

FENCED = re.compile(r"^```.*?^```$", re.DOTALL | re.MULTILINE)
LINK = re.compile(r"\]\((?![a-z]+:)([^)#\s]*)(?:#([^)\s]*))?\)")
NAMED_PAGE = re.compile(r"(?<![\w/-])(?:\.\./)*(docs/[\w/-]+\.md)")
NAMES_PAGES = ("README.md", "dev", "docs", "data", "ext", "gst", "sensors", "tests")


def read_prose(page: Path) -> str:
    return FENCED.sub("", page.read_text())


def list_anchors(page: Path) -> set[str]:
    """As GitHub and GitLab make them; a repeated heading gets a number."""
    seen: Counter[str] = Counter()
    anchors = set()
    for title in re.findall(r"^#+ (.*)", read_prose(page), re.MULTILINE):
        name = re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
        anchors.add(f"{name}-{seen[name]}" if seen[name] else name)
        seen[name] += 1
    return anchors


def check_links(page: Path) -> Iterator[str]:
    for path, anchor in LINK.findall(read_prose(page)):
        target = page.parent / path if path else page
        if not target.exists():
            yield f"{page}: there is no {path}"
        elif anchor and (target.suffix != ".md" or anchor not in list_anchors(target)):
            yield f"{page}: {target.name} has no heading #{anchor}"


def check_contents(readme: Path, pages: list[Path]) -> Iterator[str]:
    listed = {readme.parent / path for path, _ in LINK.findall(read_prose(readme))}
    for page in pages:
        if page not in listed:
            yield f"{readme}: no link leads to {page}"


def check_mentions(source: Path) -> Iterator[str]:
    for top in (source / name for name in NAMES_PAGES):
        for file in filter(Path.is_file, [top, *top.rglob("*")]):
            for name in NAMED_PAGE.findall(file.read_text(errors="replace")):
                if not (source / name).exists():
                    yield f"{file}: there is no {name}"


def main() -> int:
    source = Path(sys.argv[1])
    readme, *pages = list_pages(source)
    faults = [fault for page in (readme, *pages) for fault in check_links(page)]
    faults += [*check_contents(readme, pages), *check_mentions(source)]
    print(*faults, f"{len(pages)} pages, {len(faults)} faults", sep="\n")
    return 0 if pages and not faults else 1


if __name__ == "__main__":
    sys.exit(main())
