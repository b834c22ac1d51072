#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Fails if the build has lost or changed anything that record.ini says of the releases.
Additions pass: a new name, enum value or flag, a wider range, more caps.

describe.py asks the build, through public surfaces only. The folder named after a
release holds files as its users have them, which never change. Its headers are the
record of macros, enums and structs (headers.py); client.c and module.c are built from
them.

At a release:
1. Copy gst/cam/*.h to VERSION/include/gst/cam, and add VERSION to meson.build.
2. Put files that use new keys in VERSION, and add rows to describe.py's tables for
   them and for new messages and commands.
3. Run `meson test -C build release --test-args=--record`. If nothing is lost, that adds
   what is new to record.ini.

Between releases the record changes only by hand, where it holds a wrong result that
has been corrected, or names an element for which another can stand in."""

import argparse
import configparser
import copy
import json
import math
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True

import headers
from describe import FROZEN, HERE, Build, Description, Gst

RECORD = HERE / "record.ini"


def load() -> Description:
    parser = configparser.RawConfigParser(delimiters=("=",))
    parser.optionxform = str  # type: ignore[assignment, method-assign]
    parser.read(RECORD)
    return {name: {key: json.loads(value) for key, value in parser[name].items()}
            for name in parser.sections()}


def save(description: Description) -> None:
    lines = ["# What the releases promise. guard.py says how this file is made."]
    for name, facts in description.items():
        lines += ["", f"[{name}]", *(f"{key} = {json.dumps(v)}" for key, v in facts.items())]
    RECORD.write_text("\n".join(lines) + "\n")


def keeps(key: str, old: Any, new: Any) -> bool:
    if isinstance(old, list) and isinstance(new, list):
        if key == "range":
            return bool(new[0] <= old[0] and old[1] <= new[1])
        if key in ("flags", "interfaces", "classes", "choices", "names"):
            return set(old) <= set(new)
        if key == "caps":
            before, now = (Gst.Caps.from_string(";".join(caps)) for caps in (old, new))
            return bool(before.is_subset(now))
        return len(old) == len(new) and all(keeps("", *pair) for pair in zip(old, new))
    if isinstance(old, dict):
        return not any(losses(old, new))
    if float in (type(old), type(new)) and {type(old), type(new)} <= {int, float}:
        return math.isclose(old, new, rel_tol=1e-5)
    return type(old) is type(new) and bool(old == new)


def losses(old: dict[str, Any], new: Any, path: str = "") -> Iterator[str]:
    for key, value in old.items():
        if not isinstance(new, dict) or key not in new:
            yield f"{path}{key}: is gone"
        elif isinstance(value, dict):
            yield from losses(value, new[key], f"{path}{key}: ")
        elif not keeps(key, value, new[key]):
            yield f"{path}{key}: was {json.dumps(value)}, is {json.dumps(new[key])}"


def test_comparison(record: Description) -> Iterator[str]:
    """Edits a copy of the record, and expects a loss or none."""
    gain = ("element camsrc", "property gain")
    modes = ("element camsrc", "property io-mode", "values")
    caps = ("element camsrc", "pad src", "caps")
    rows: list[tuple[str, bool, tuple[str, ...], Any]] = [
        ("a property taken away", True, gain, None),
        ("a symbol taken away", True, ("libgstcam", "gst_cam_stats_new"), None),
        ("an element taken away", True, ("element camisp",), None),
        ("an enum value renumbered", True, (*modes, "mmap"), 9),
        ("another default", True, (*gain, "default"), 1.0),
        ("a narrower range", True, (*gain, "range"), [0, 16]),
        ("fewer flags", True, (*gain, "flags"), ["readable"]),
        ("fewer caps", True, caps, ["video/x-raw"]),
        ("a new property", False, ("element camsrc", "property new"), {"type": "gint"}),
        ("a new enum value", False, (*modes, "new"), 9),
        ("a wider range", False, (*gain, "range"), [-1, 1e12]),
        ("more caps", False, caps, [*record[caps[0]][caps[1]]["caps"], "image/x-new"]),
    ]
    for name, is_loss, path, value in rows:
        parent = edited = copy.deepcopy(record)
        for key in path[:-1]:
            parent = parent[key]
        if value is None:
            del parent[path[-1]]
        else:
            parent[path[-1]] = value
        if any(losses(record, edited)) != is_loss:
            yield f"self-test: {name} {'passes' if is_loss else 'fails'}"


def test_headers(compiler: list[str], scratch: Path) -> Iterator[str]:
    """Edits a copy of the frozen headers, and expects an error that names the cause."""
    rows = [
        ("a field taken away", "  gdouble lens_travel;\n", "", "lens_travel"),
        ("fields exchanged", "float red;\n  float green;", "float green;\n  float red;",
         "GstCamZone.red is not"),
        ("an enum value put first", "  GST_CAM_ERROR_FAILED,", "  GST_CAM_NEW, GST_CAM_ERROR_FAILED,",
         "GST_CAM_ERROR_FAILED is not"),
        ("a reserved field used", "gdouble _reserved[11];", "gdouble new, _reserved[10];", None),
    ]
    flags = subprocess.check_output(["pkg-config", "--cflags", "gstreamer-1.0"], text=True).split()
    source = scratch / "headers.c"
    source.write_text(headers.generate(FROZEN / "include"))
    for name, old, new, complaint in rows:
        folder = shutil.copytree(FROZEN / "include", scratch / name)
        for path in folder.glob("gst/cam/*.h"):
            path.write_text(path.read_text().replace(old, new))
        result = subprocess.run([*compiler, "-fsyntax-only", f"-I{folder}", *flags, str(source)],
                                capture_output=True, text=True)
        if bool(result.returncode) != bool(complaint) or (complaint or "") not in result.stderr:
            yield f"self-test: {name} is misjudged\n{result.stderr}"


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name in ("build", "library", "tool", "client", "module"):
        parser.add_argument(f"--{name}", type=lambda text: Path(text).absolute(), required=True)
    parser.add_argument("--cc", action="append", required=True, help="a word of the compiler")
    parser.add_argument("--without", action="append", default=[], help="an element not built")
    parser.add_argument("--record", action="store_true")
    args = parser.parse_args()

    record = load()
    with tempfile.TemporaryDirectory() as scratch:
        build = Build(args.build, args.library, args.tool, args.client, args.module, Path(scratch))
        today = build.describe(for_record=args.record)
        expected = {name: facts for name, facts in record.items()
                    if name.removeprefix("element ") not in args.without}
        faults = list(losses(expected, today))
        # The device provider of 0.1.0 handed out camsrc, so its heir owes all that too.
        faults += losses({key: fact for key, fact in record["element camsrc"].items()
                          if key not in ("rank", "name prefix")},
                         today["element camautosrc"], "camautosrc as camsrc: ")
        if args.record and not faults:
            record |= {name: record.get(name, {}) | facts for name, facts in today.items()}
            save(record)
        faults += [*test_comparison(record), *test_headers(args.cc, Path(scratch))]

    print("\n".join(faults) or f"{sum(map(len, expected.values()))} recorded facts hold")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
