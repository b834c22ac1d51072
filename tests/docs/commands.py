#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Usage: pipelines.py SOURCE

Runs every gst-launch-1.0 line of the README and the manual, for a few frames.
The simulator stands in for the board that the section is about, and fakesink
for the display. An error, or a stream that does not end, fails."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

# The first that a page's name or a section's title holds picks the board.
BOARDS = {"K510": "k510", "VIN": "vin", "RDK": "rdk-x5", "boards": "i2c", "gmsl": "gmsl"}
# The suites `moduleexample`, `tablesrc` and `tableguide` make and run these.
RUN_ELSEWHERE = ("sensor=mysensor", "sensor=mycam", "sensor=portrait")
FILES = {
    "cam.json": '{"port_0": {"sensor_name": "imx219", "entry_num": 0},'
    ' "port_1": {"sensor_name": "imx219", "entry_num": 1}}',
    "camera.json": '{"version": 1}',
    "my-lens.json": '{"version": 1}',
}


def find_lines(page: Path) -> Iterator[tuple[str, str]]:
    """Yields each command with the title of its section."""
    title = ""
    for line in page.read_text().replace("\\\n", " ").splitlines():
        if line.startswith("## "):
            title = line
        elif re.match(r" {4}(\w+=\S+ )*gst-launch-1\.0 ", line):
            yield title, line


def simulate(line: str, board: str) -> list[str]:
    words = ["env"]
    for element in re.split(r"(?<!\S)(?=(?:camsrc|tvdsrc|multifilesrc)\s)", line):
        own, bang, rest = element.partition(" ! ")
        if own.startswith(("camsrc", "tvdsrc")):
            own = re.sub(r" device=(?!sim)\S+", "", own)
            if " device=" not in own:
                kind = "tvd" if own.startswith("tvdsrc") else board
                own = re.sub(r"^\w+", rf"\g<0> device=sim:{kind}", own)
            if "i2c-bus" in own:
                own = own.replace("sim:i2c", "sim:i2c,variant=bare")
        own = re.sub(r"^(camsrc|tvdsrc|multifilesrc)", r"\1 num-buffers=3", own)
        words += shlex.split(own + bang + rest, comments=True)
    if "camtune" in words:
        words.insert(words.index("camtune") + 1, "port=0")
    return ["fakesink" if word == "autovideosink" else word for word in words]


def run(words: list[str], folder: str) -> bool:
    done = subprocess.run(words, cwd=folder, capture_output=True, text=True, timeout=120)
    if done.returncode != 0:
        print(f"FAILED: {shlex.join(words)}\n{done.stderr}")
    return done.returncode == 0


def main() -> int:
    source = Path(sys.argv[1])
    results = []
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(source / "data/boards", folder, dirs_exist_ok=True)
        os.symlink(source / "data", Path(folder, "data"))
        for name, n_pixels in {"x.raw": 1920 * 1080, "day.raw": 1640 * 1232}.items():
            Path(folder, name).write_bytes(bytes([64]) * (n_pixels * 5 // 4))
        for name, text in FILES.items():
            Path(folder, name).write_text(text)

        skipped = list(RUN_ELSEWHERE)
        if data := os.environ.get("GST_CAM_TEST_DATA"):
            shutil.copytree(Path(data, "data/k510"), folder, dirs_exist_ok=True)
            os.chmod(folder, 0o700)
        else:
            skipped.append("config=video_drm")

        for page in [source / "README.md", *sorted(source.glob("docs/*.md"))]:
            for title, line in find_lines(page):
                names = [board for key, board in BOARDS.items() if key in page.stem + title]
                if not any(mark in line for mark in skipped):
                    results.append(run(simulate(line, (names + ["generic"])[0]), folder))
    print(f"{sum(results)} of {len(results)} pipelines ran")
    return 0 if results and all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
