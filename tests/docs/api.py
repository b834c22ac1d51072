#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Usage: api.py [--write] LIBRARY PAGE

Makes the API reference from the headers in the folder LIBRARY and from their gtk-doc
comments, and fails unless PAGE is the same, or writes it there. A function's comment
stands at its definition, where g-ir-scanner expects it too."""

import re
import sys
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

HEAD = """# C API

`./dev reference` makes this page from the installed headers. Include `<gst/cam/cam.h>` and
link with the pkg-config module `gstreamer-cam-1.0`. [Embedding](../guide/embedding.md) and
[Sensor modules](../guide/sensor-modules.md) have examples."""

COMMENT = re.compile(r"^/\*\*\n \* (\w+):[^\n]*\n(.*?)^ \*/", re.DOTALL | re.MULTILINE)
DECLARATION = re.compile(
    r"^(?:typedef (?:struct|enum)|struct _(?P<tag>\w+))\n\{(?P<body>.*?)^\} ?(?P<type>\w*);"
    r"|^GST_CAM_API (?P<prototype>[^;(]*?(?P<symbol>\w+)(?: \([^;]*)?;)"
    r"|^(?P<define>#define (?P<macro>\w+) [^\n]*)",
    re.DOTALL | re.MULTILINE)
# What GLib's conventions explain, and what only the macros call.
BOILERPLATE = re.compile(r"GST_CAM_API|\w+_(get_type|get_info|quark)")
ANNOTATIONS = re.compile(r"^((?:\([a-z -]+\) ?)+): (.*)")


@dataclass
class Comment:
    members: dict[str, str]
    paragraphs: list[str]


def to_markdown(text: str) -> str:
    text = ANNOTATIONS.sub(r"\2 \1", " ".join(text.split()))
    return re.sub(r"[@#%](\w+)|\b(\w+\(\))", lambda name: f"`{name[1] or name[2]}`", text)


def format_paragraph(text: str) -> str:
    if text.startswith("    "):
        return f"```text\n{textwrap.dedent(text).strip()}\n```"
    label = "Returns: " if text.startswith("Returns: ") else ""
    return textwrap.fill(label + to_markdown(text.removeprefix(label)), 100,
                         break_on_hyphens=False)


def parse_comment(text: str) -> Comment:
    head, *paragraphs = ("\n" + re.sub(r"^ \* ?", "", text, flags=re.MULTILINE)).split("\n\n")
    members = re.findall(r"^@(\w+): (.*?)(?=^@\w+:|\Z)", head, re.DOTALL | re.MULTILINE)
    return Comment({name: to_markdown(meaning) for name, meaning in members},
                   [format_paragraph(paragraph) for paragraph in paragraphs if paragraph.strip()])


def one_line(code: str) -> str:
    return " ".join(code.split()).replace("( ", "(")


def list_members(body: str) -> Iterator[tuple[str, str]]:
    """The name and the declaration of each public field or value."""
    public = body.split("/*< private >*/")[0]
    for member in map(one_line, public.split(";" if ";" in public else ",")):
        if name := re.search(r"(\w+)(?:\) \(|\[| =|$)", member):
            yield name[1], member


def format_type(name: str, body: str, comment: Comment) -> str:
    members = dict(list_members(body))
    if not comment.members:
        return "\n".join(["```c", *members.values(), "```"])
    if unmatched := members.keys() ^ comment.members.keys():
        sys.exit(f"{name} and its comment differ in: {', '.join(sorted(unmatched))}")
    rows = [f"| `{code}` | {comment.members[member]} |" for member, code in members.items()]
    return "\n".join(["| Member | Meaning |", "|---|---|", *rows])


def format_header(header: Path, comments: dict[str, Comment]) -> Iterator[str]:
    macros, entries = [], []
    for found in DECLARATION.finditer(header.read_text()):
        name = found["tag"] or found["type"] or found["symbol"] or found["macro"]
        if BOILERPLATE.fullmatch(name):
            continue
        if not (comment := comments.get(name)):
            if not found["define"]:
                sys.exit(f"{name} in {header.name} has no comment")
            macros.append(found["define"])
        elif found["body"]:
            entries += [f"### {name}", *comment.paragraphs,
                        format_type(name, found["body"], comment)]
        else:
            code = one_line(found["prototype"] or found["define"])
            entries += [f"### {name}", f"```c\n{code}\n```",
                        "\n".join(f"- `{key}`: {text}" for key, text in comment.members.items()),
                        *comment.paragraphs]
    if entries:
        yield f"## {header.name}"
        if macros:
            yield "\n".join(["```c", *macros, "```"])
        yield from filter(None, entries)


def make_page(library: Path) -> str:
    comments = {name: parse_comment(text) for file in library.glob("*.[ch]")
                for name, text in COMMENT.findall(file.read_text())}
    blocks = [block for header in sorted(library.glob("*.h"))
              for block in format_header(header, comments)]
    return "\n\n".join([HEAD, *blocks]) + "\n"


def main() -> int:
    *options, library, page = sys.argv[1:]
    text = make_page(Path(library))
    if options == ["--write"]:
        Path(page).write_text(text)
    elif Path(page).read_text() != text:
        sys.exit("The API reference is stale; run ./dev reference.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
