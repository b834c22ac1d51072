#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Usage: uapi.py HEADER COMPILER...

Has the compiler compare each constant and structure of compat/gstcamuapi.h with
those of its own kernel headers. Skips if these are too old to have them all."""

import re
import subprocess
import sys
from pathlib import Path

SKIPPED = 77


def compile_text(compiler: list[str], text: str) -> str | None:
    """The compiler's complaints, or None."""
    command = [*compiler, "-D_GNU_SOURCE", "-fsyntax-only", "-xc", "-"]
    result = subprocess.run(command, input=text, text=True, capture_output=True, check=False)
    return result.stderr if result.returncode else None


def check(ours: str, theirs: str) -> str:
    return f'_Static_assert ((unsigned) ({ours}) == (unsigned) ({theirs}), "{theirs}");\n'


def main() -> int:
    header, compiler = Path(sys.argv[1]).resolve(), sys.argv[2:]
    text = header.read_text().replace("\\\n", "")
    kernel = "".join(re.findall(r"#include <.*>\n", text))
    if compile_text(compiler, kernel + "int i = MEDIA_LNK_FL_ANCILLARY_LINK;"):
        return SKIPPED

    constants = re.findall(r"^#define ([A-Z]\w+) +(.+)", text, re.M)
    structures = re.findall(r"^struct (\w+)\n\{(.*?)^\};", text, re.M | re.S)
    layouts = f'#include <stddef.h>\n#include "{header}"\n'
    for name, body in structures:
        ours, theirs = f"struct {name}", f"struct kernel_{name}"
        layouts += check(f"sizeof ({ours})", f"sizeof ({theirs})")
        # Of a named union or structure only the name counts. Reserved words shrink.
        body = re.sub(r"\{[^{}]*\} (\w+);", r"\1;", body)
        for member in re.findall(r"\b(?!reserved)(\w+)(?:\[\w+\])?[,;]", body):
            layouts += check(f"offsetof ({ours}, {member})", f"offsetof ({theirs}, {member})")

    values = kernel + "".join(check(value, name) for name, value in constants)
    complaints = compile_text(compiler, values) or compile_text(compiler, layouts)
    print(complaints or f"{len(constants)} constants and {len(structures)} structures agree")
    return int(bool(complaints) or not constants or not structures)


sys.exit(main())
