#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Rewrites data/tuning from Raspberry Pi's files: ./dev run data/import-tunings.py FOLDER

FOLDER has src/ipa/rpi/vc4/data/*.json of raspberrypi/libcamera 0.7.1, and its
pisp/data/imx219.json as imx219_pisp.json. Only what belongs to the sensor is taken:
shading belongs to a lens, and the look is our own.
"""

import json
import statistics
import subprocess
import sys
from pathlib import Path
from typing import Any

Tuning = dict[str, Any]

HERE = Path(__file__).parent
SAME_NAME = """imx219 imx219_noir imx283 imx290 imx296 imx296_mono imx327 imx335 imx415 imx462
    imx477 imx500 imx519 imx708 imx708_noir imx708_wide_noir ov5647 ov64a40 vd55g1 vd56g3"""
SOURCES = {name: name for name in SAME_NAME.split()} | {
    "ov7251": "ov7251_mono", "ov9281": "ov9281_mono", "ov9282": "ov9281_mono"}
CREDIT = ("Made by import-tunings.py. The measured figures are Copyright Raspberry Pi Ltd, "
          "BSD-2-Clause (see tuning.license), from {} of its libcamera 0.7.1.")
# On the sRGB scale: a display value, what it becomes, and the slope there. Mid-grey stays.
KNOTS = ((0.0, 0.0, 0.45), (0.4614, 0.4614, 1.25), (1.0, 1.0, 0.5))


def curve() -> list[list[float]]:
    points = []
    for (x0, y0, slope0), (x1, y1, slope1) in zip(KNOTS, KNOTS[1:]):
        for step in range(16):
            t, span = step / 16, x1 - x0
            x = x0 + t * span
            y = (y0 + (y1 - y0) * t * t * (3 - 2 * t) +
                 span * t * (1 - t) * (slope0 * (1 - t) - slope1 * t))
            points.append([x / 12.92 if x <= 0.04045 else ((x + 0.055) / 1.055) ** 2.4, y])
    return points + [[1, 1]]


LOOK = {"curve": curve(), "defect-correction": 1, "denoise": 0.75, "sharpness": 0.5}


def to_text(value: Any, indent: str = "") -> str:
    """A line for each key and for each row of a table, and four digits."""
    if isinstance(value, float):
        return f"{float(f'{value:.4g}'):g}"
    rows = isinstance(value, list) and isinstance(value[0], dict)
    if isinstance(value, dict):
        rows = any(isinstance(item, list) and isinstance(item[0], dict) for item in value.values())
        rows = rows or not indent
        brackets, parts = "{}", [f'"{key}": {to_text(item, indent + "  ")}'
                                 for key, item in value.items()]
    elif isinstance(value, list):
        brackets, parts = "[]", [to_text(item, indent + "  ") for item in value]
    else:
        return json.dumps(value)
    if rows:
        return f"{brackets[0]}\n{indent}  " + f",\n{indent}  ".join(parts) + f"\n{indent}{brackets[1]}"
    return brackets[0] + ", ".join(parts) + brackets[1]


def write(name: str, comment: str, tuning: Tuning) -> None:
    head = {"$schema": "../tuning.schema.json", "version": 1, "comment": comment}
    (HERE / "tuning" / f"{name}.json").write_text(to_text(head | tuning | LOOK) + "\n", "utf-8")


def load(source: str) -> Tuning:
    command = ["gst-cam", "import", f"{sys.argv[1]}/{source}.json"]
    tuning: Tuning = json.loads(subprocess.check_output(command))
    return tuning


def describes_black(sensor: str) -> bool:
    described = json.loads((HERE / "sensors" / f"{sensor}.json").read_text("utf-8"))
    return "black" in described or ("extends" in described and describes_black(described["extends"]))


def main() -> None:
    matrices = []
    for name, source in SOURCES.items():
        whole, files = load(source), f"{source}.json"
        keys = ["noise", "color-matrix", "lux"]
        if not describes_black(name.split("_")[0]):
            keys.insert(0, "black")
        tuning = {key: whole[key] for key in keys if key in whole}
        if name == "imx219":
            # The later calibration, whose lights are those of the matrices.
            whole, files = load("imx219_pisp"), f"the Pi 4's and the Pi 5's {files}"
            tuning["array-size"] = [3280, 2464]
        if name.endswith("_noir"):
            tuning["awb"] = {"method": "grey-world"}
        elif "illuminants" in whole.get("awb", {}):
            tuning["awb"] = {key: whole["awb"][key] for key in ("illuminants", "off-curve")}
            matrices.append(min(tuning["color-matrix"],
                                key=lambda row: abs(row["temperature"] - 5000))["matrix"])
        write(name, CREDIT.format(files), tuning)

    median = [round(statistics.median(entries), 2) for entries in zip(*matrices)]
    for row in range(3):
        median[4 * row] += 1 - sum(median[3 * row:3 * row + 3])
    write("generic", "For a sensor without a tuning: the median of the other sensors' daylight "
          "matrices. " + CREDIT.format("the files"), {"color-matrix": median})


if __name__ == "__main__":
    main()
