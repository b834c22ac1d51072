#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Usage: headers.py FOLDER OUTPUT.c

Turns the frozen headers in FOLDER/gst/cam into a C file that compiles only if today's
headers keep their macros, enum values, prototypes, and the types, offsets and sizes of
their structs. The compiler lays out both, so this holds on every architecture."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

# Only libgstcam allocates these, so they may grow at the end. In the others, a new
# field takes the place of reserved ones.
MAY_GROW = {"GstCamFrameMeta", "GstCamStats"}


def require(condition: str, name: str) -> str:
    return f'_Static_assert ({condition}, "{name} is not as released");'


def check_macros(text: str) -> Iterator[str]:
    for name, value in re.findall(r"^#define (\w+)(.*)", text, re.M):
        yield f'#ifndef {name}\n#error "{name} is not as released"\n#endif'
        if value.strip().isdigit():
            yield require(f"{name} == {value}", name)


def check_enums(text: str) -> Iterator[str]:
    for body, name in re.findall(r"typedef enum\s*{(.*?)}\s*(\w+);", text, re.S):
        yield "enum Released%s {%s};" % (name, re.sub(r"\bGST_", "RELEASED_GST_", body))
        yield require(f"sizeof ({name}) == sizeof (enum Released{name})", name)
        for value in re.findall(r"^\s*(GST_\w+)", body, re.M):
            yield require(f"(long long) {value} == (long long) RELEASED_{value}", value)


def check_structs(text: str) -> Iterator[str]:
    for tag, body, alias in re.findall(r"struct(?: _(\w+))?\s*{(.*?)}\s*(\w*);", text, re.S):
        new = alias or tag
        old = f"struct Released{new}"
        yield f"{old} {{{body}}};"
        yield require(f"sizeof ({new}) {'>=' if new in MAY_GROW else '=='} sizeof ({old})",
                      f"The size of {new}")
        yield require(f"_Alignof ({new}) == _Alignof ({old})", f"The alignment of {new}")
        for declaration in body.split(";")[:-1]:
            field = re.findall(r"(\w+)(?:\)|\[|$)", declaration)[0]
            if not field.startswith("_"):
                yield require(f"offsetof ({new}, {field}) == offsetof ({old}, {field}) && "
                              f"__builtin_types_compatible_p (__typeof__ (&(({new} *) 0)->{field}),"
                              f" __typeof__ (&(({old} *) 0)->{field}))", f"{new}.{field}")


def check_prototypes(text: str) -> Iterator[str]:
    for declaration in re.findall(r"^GST_CAM_API (?:extern )?(.*?);", text, re.M | re.S):
        name = re.findall(r"\bgst_\w+", declaration)[0]
        yield f"extern {declaration.replace(name, f'released_{name}', 1)};"
        yield require(f"__builtin_types_compatible_p (__typeof__ (&{name}),"
                      f" __typeof__ (&released_{name}))", name)


def generate(folder: Path) -> str:
    headers = sorted(folder.glob("gst/cam/*.h"))
    if not headers:
        sys.exit(f"{folder} has no headers")
    text = re.sub(r"/\*.*?\*/", "", "".join(path.read_text() for path in headers), flags=re.S)
    # The checks come before the single headers, so that cam.h has to bring everything.
    return "\n".join([
        "#include <stddef.h>", "#include <gst/cam/cam.h>",
        *check_macros(text), *check_enums(text), *check_structs(text), *check_prototypes(text),
        *(f"#include <gst/cam/{path.name}>" for path in headers),
        "int main (void) { return 0; }", ""])


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(generate(Path(sys.argv[1])))
