# SPDX-License-Identifier: LGPL-2.1-or-later

"""Finds the commands in the manual, and the files that it spells out.

Each line of an indented or `sh` block is a command, and so is text in backquotes
that starts with a program. A `text` block straight after a command is what that
prints. A `c`, `json` or `yaml` block is the file that the paragraph before it names."""

import re
from dataclasses import dataclass, field
from pathlib import Path

INLINE_COMMAND = re.compile(
    r"([A-Z_]+=\S+ )*"
    r"(\./\S+|(docs|tests|build)/\S+|gst-[\w.-]+|meson|ninja|cc|dtc|git|make|python3?|(ba)?sh"
    r"|ssh|sudo|apt(-get)?|dpkg\S*) .*|camsrc .* ! .*"
)
BLOCK = re.compile(r"```(?P<language>\w*)\n(?P<code>.*?)^```$|\S.*?(?=\n\n|\Z)| {4}.*?(?=\n\n|\Z)",
                   re.DOTALL | re.MULTILINE)


@dataclass
class Command:
    place: str
    line: str
    inline: bool = False
    output: str = ""


@dataclass
class Manual:
    commands: list[Command] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)

    def add_lines(self, place: str, block: str) -> None:
        for line in re.sub(r"\\\n\s*", "", block).splitlines():
            if line.strip():
                self.commands.append(Command(place, line.strip()))

    def add_prose(self, place: str, paragraph: str) -> None:
        for span in re.findall(r"`([^`]+)`", " ".join(paragraph.split())):
            if INLINE_COMMAND.fullmatch(span):
                self.commands.append(Command(place, span, inline=True))

    def add_page(self, page: Path) -> None:
        place, before = page.name, ""
        for match in BLOCK.finditer(page.read_text()):
            block, language, code = match[0], match["language"], match["code"]
            if block.startswith("## "):
                place = f"{page.name}, {block[3:]}"
            elif block.startswith("    "):
                self.add_lines(place, block)
            elif language is None:
                self.add_prose(place, block)
            elif language in ("c", "json", "yaml"):
                if name := re.search(rf"`([\w-]+\.{language})`", before):
                    self.files[name[1]] = code
            elif language != "text":
                self.add_lines(place, code)
            elif before.startswith("    "):
                self.commands[-1].output = code
            before = block

    def add_man_page(self, page: Path) -> None:
        for block in re.findall(r"^\.EX\n(.*?)^\.EE$", page.read_text(), re.DOTALL | re.MULTILINE):
            self.add_lines(page.name, block.replace(r"\-", "-"))


def list_pages(source: Path) -> list[Path]:
    """The README comes first."""
    return [source / "README.md", *sorted(source.glob("docs/**/*.md"))]


def read_manual(source: Path) -> Manual:
    manual = Manual()
    for page in list_pages(source):
        manual.add_page(page)
    manual.add_man_page(source / "ext/tool/gst-cam.1")
    return manual
