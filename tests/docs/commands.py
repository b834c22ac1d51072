#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Usage: commands.py SOURCE BUILD

Runs the commands of the README, of docs/ and of the man page in a scratch folder,
with the simulator for a board. Each must exit with 0, or as its comment "exits
with N" says, warn only if that says "warns", print what the page shows and make the
files that it names. A command that is neither run nor accounted for fails."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from manual import Command, read_manual
from recipes import find_recipe

PROGRAMS = re.compile(
    r"gst-(launch|inspect|device-monitor)-1\.0|gst-cam|cc|dtc|\./embed|docs/\S+\.(py|sh)"
)
PRODUCT = re.compile(r"(?: -o | --output | (?:multi)?filesink location=)([^\s%]+)(?!\S)")

# What is not run here, besides the steps of .ci/run: who runs it, or why nobody does.
ELSEWHERE = {
    r"bash \.ci/run$": "it runs this test",
    r"meson (setup|install|dist)\b|\./dev (demo$|run PROGRAM)": "./dev test-dist runs it",
    r"meson test -C build$": "./dev test runs it",
    r"tests/check/camtune/camtunepage\.py ": "it is the suite camtunepage",
    r"\./dev reference$": "the suites reference and api run it, comparing instead of writing",
    r"\./dev test-package$": "it is a test, for which CI has no time",
    r"\./dev package$": "./dev test-package runs it",
    r"\./dev bench\b|(build/)?tests/bench/|tests/cross/count-": "by hand: it measures, on an idle machine",
    r"\./dev fit-awb ": "by hand: it needs the scenes, and takes a minute",
    r"perf record ": "by hand: it needs the right to profile",
    r"ssh -L ": "by hand: it needs a board",
}

# Indented, but a message or a diagram.
NO_COMMAND = re.compile(r"[\w.:-]+: |sensor > V4L2 |[\^+][ -]")

# The first that a page's name or a section's title holds picks the board.
BOARDS = {
    "k510.md": "k510",
    "hardware ISP": "k510",
    "allwinner.md": "vin",
    "allwinner-isp.md": "vin",
    "rdk.md": "rdk-x5",
    "Without a kernel driver": "i2c,variant=bare",
    "gmsl.md": "gmsl",
    "gst-cam.md": "i2c,variant=bare",
    "Autofocus": "generic,focus=0.5",
    "HDMI bridges": "mainline,sensor=tc358743",
    "MJPEG and H.264": "generic,variant=uvc",
    "": "generic",
}

# The raw frames that a reader would have taken.
FRAMES = {
    "dark.raw": "lux=0",
    "flat.raw": "scene=grey,shading=1",
    "day.raw": "cct=6500,shading=1",
    "bulb.raw": "cct=2850,shading=1",
}


class Failure(Exception):
    pass


def split(line: str) -> list[str]:
    """The program and its arguments, without variables and comment."""
    lexer = shlex.shlex(line, posix=True, punctuation_chars="|&;")
    lexer.whitespace_split = True
    words = list(lexer)
    if any(re.fullmatch(r"[|&;]+", word) for word in words):
        raise Failure("write one command on a line")
    while re.match(r"[A-Z_]+=", words[0]):
        del words[0]
    return words


def complete(command: Command) -> str:
    """The command line that the page's words stand for."""
    line = re.sub(r"^\./dev run (?!PROGRAM)", "", command.line)
    if line.startswith("isp-params="):
        line = f"camsrc {line} ! fakesink"
    if line.startswith("camsrc "):
        line = f"gst-launch-1.0 {line}"
    if command.inline and (synopsis := re.match(r"gst-cam \w+( \[|$)", line)):
        line = synopsis[0].removesuffix(" [") + " --help"
    return line


def simulate(line: str, place: str) -> str:
    """All that differs from the page: the device, an early end, no display, a free port."""
    board = next(board for key, board in BOARDS.items() if key in place) + ",realtime=0"
    for pattern, replacement in (
        (r" device=/dev/\S+", ""),
        (r" cam(auto)?src(?= )(?![^!]* device=sim)", rf"\g<0> device=sim:{board}"),
        (r" tvdsrc(?= )(?![^!]* device=sim)", r"\g<0> device=sim:tvd"),
        (r"^gst-device-monitor", r"GST_CAM_PROVIDER_DEVICE=sim \g<0>"),
        (r"^gst-cam regs (read|write|verify)", rf"\g<0> --device sim:{board}"),
        (r"^gst-cam (list|doctor|selftest)(?= *(#|$))", rf"\g<0> sim:{board}"),
        (r" (camsrc|camautosrc|tvdsrc|multifilesrc)(?= )(?![^!]* num-buffers=)", r"\g<0> num-buffers=3"),
        (r" num-buffers=\d\d+", " num-buffers=3"),
        (r" uri=cam://(?= |$)", f" video-sink=fakesink 'uri=cam://sim:{board}?num-buffers=3'"),
        (r" autovideosink\b", " fakesink"),
        (r" camtune\b", r"\g<0> port=0"),
        (r" port=\d+", " port=0"),
    ):
        line = re.sub(pattern, replacement, line)
    return line


def gist(output: str) -> str:
    """Without line breaks and the port's number."""
    return re.sub(r":\d+/", ":PORT/", " ".join(output.split()))


def run(line: str, shown: str = "") -> None:
    products = [Path(name) for name in PRODUCT.findall(line)]
    status = re.search(r"# exits with (\d+)", line)
    for product in products:
        product.unlink(missing_ok=True)

    done = subprocess.run(["sh", "-c", line], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, text=True, timeout=120)
    if done.returncode != (int(status[1]) if status else 0):
        raise Failure(f"exit status {done.returncode}\n{done.stdout}")
    if bool(re.search(r"WARNING|CRITICAL", done.stdout)) != ("# warns" in line):
        raise Failure(f"a warning is unexpected, or missing\n{done.stdout}")
    if gist(shown) not in gist(done.stdout):
        raise Failure(f"the page shows other output than\n{done.stdout}")
    for product in products:
        if not status and not (product.exists() and product.stat().st_size):
            raise Failure(f"{product} was not written")


def account_for(words: list[str], source: Path, build: Path) -> str:
    """Who else runs the command. What it names has to exist."""
    line = " ".join(words)
    reasons = [reason for pattern, reason in ELSEWHERE.items() if re.match(pattern, line)]
    if words[0] == "./dev":
        if f"\n    {words[1]})" not in (source / "dev").read_text():
            raise Failure("./dev has no such command")
        if re.search(rf"\./dev {re.escape(words[1])}(\s|$)", (source / ".ci/run").read_text()):
            reasons.insert(0, ".ci/run runs it")
    elif words[0].startswith("tests/") and not (source / words[0]).exists():
        raise Failure("no such script")
    if not reasons:
        raise Failure(f"unknown command: add it to PROGRAMS or ELSEWHERE in {__file__}")

    if kind := {"./dev test": "tests", "./dev bench": "benchmarks"}.get(" ".join(words[:2])):
        listing = build / f"meson-info/intro-{kind}.json"
        known = {suite["name"] for suite in json.loads(listing.read_text())} | {"neon"}
        if unknown := {name for name in words[2:] if name[0] not in "-["} - known:
            raise Failure(f"no such suite: {' '.join(unknown)}")
    return reasons[0]


def check(command: Command, source: Path, build: Path) -> str:
    if find_recipe(command):
        return "the suite recipespage runs it"
    line = complete(command)
    words = split(line)
    if PROGRAMS.fullmatch(words[0]):
        run(simulate(line, command.place), command.output)
        return "ran"
    return account_for(words, source, build)


def set_up(source: Path, build: Path, files: dict[str, str]) -> None:
    """Makes the current folder a reader's, with the plugins as if installed."""
    for folder in ("data/boards", "tests/docs/files"):
        shutil.copytree(source / folder, ".", dirs_exist_ok=True)
    shutil.copytree(source / "docs", "docs")
    for name, text in files.items():
        Path(name).write_text(text)
    if data := os.environ.get("GST_CAM_TEST_DATA"):
        for vendors in Path(data).glob("data/k510/*.conf"):
            shutil.copyfile(vendors, vendors.name)
    Path("gst-cam-1.0").symlink_to(source / "data")

    os.environ.update(LC_ALL="C.UTF-8", XDG_DATA_HOME=os.getcwd(), XDG_CACHE_HOME=os.getcwd())
    for name, folder in (
        ("PATH", "ext/tool"),
        ("PKG_CONFIG_PATH", "meson-uninstalled"),
        ("LD_LIBRARY_PATH", "gst/cam"),
        ("GI_TYPELIB_PATH", "gst/cam"),
    ):
        os.environ[name] = f"{build / folder}:{os.environ.get(name, '')}".rstrip(":")

    Path("x.raw").write_bytes(bytes([64]) * (1920 * 1080 * 5 // 4))
    for name, scene in FRAMES.items():
        run(f"gst-launch-1.0 camsrc device=sim,realtime=0,{scene} num-buffers=1"
            " sensor-mode=1640x1232 exposure-time=8000 gain=1"
            f" ! video/x-bayer,format=rggb10p ! filesink location={name}")


def main() -> int:
    source, build = (Path(argument).resolve() for argument in sys.argv[1:])
    manual = read_manual(source)
    results = []
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        set_up(source, build, manual.files)
        for command in manual.commands:
            if NO_COMMAND.match(command.line):
                continue
            try:
                results.append(check(command, source, build))
            except (Failure, subprocess.TimeoutExpired) as failure:
                results.append(f"FAILED: {failure}")
            print(f"{command.place}: {command.line}\n    {results[-1]}", flush=True)

    ran, failed = results.count("ran"), sum(result.startswith("FAILED") for result in results)
    print(f"{ran} ran, {len(results) - ran - failed} are accounted for, {failed} failed")
    return 0 if ran and not failed else 1


if __name__ == "__main__":
    sys.exit(main())
