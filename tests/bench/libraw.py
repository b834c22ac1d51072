#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Develops the real frames with LibRaw and with camisp, and compares them.

Both get the same levels, white balance, gain and matrix. The rest is each one's
default: AHD and the BT.709 curve there, the generic tuning here.
"""

import argparse
import csv
import json
import os
import struct
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

SKIPPED = 77
TUNING = Path(__file__).resolve().parents[2] / "data/tuning/generic.json"
LEVELS = ("high", "medium", "low")
XYZ_FROM_SRGB = np.array(
    [[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]]
)
LUMA = np.array([0.299, 0.587, 0.114], np.float32)
BLOCK = 32
# The manifest has no light for these: daylight, and the grey in the middle.
GAINS = {"rose": (1.9, 1.4), "hdrchart": (1.72, 1.10)}


@dataclass
class Frame:
    path: Path
    caps: str
    order: str
    mosaic: NDArray[np.uint16]
    black: int
    white: int
    red_gain: float
    blue_gain: float

    @property
    def gain(self) -> float:
        """Takes the mean of the strongest colour to middle grey, if it is below."""
        gains = {"R": self.red_gain, "G": 1, "B": self.blue_gain}
        strongest = max(
            gains[colour] * float(self.mosaic[i // 2 :: 2, i % 2 :: 2].mean() - self.black)
            for i, colour in enumerate(self.order)
        )
        return max(0.18 * (self.white - self.black) / strongest, 1)


def read_frame(folder: Path, row: dict[str, str]) -> Frame:
    path, bits = folder / row["file"], int(row["bits"])
    data = np.fromfile(path, "<u2" if row["packing"] == "u16le" else "u1")
    depth = "" if bits == 8 else f"{bits}le"
    if row["packing"] == "mipi-raw10":
        groups = data.reshape(-1, 5).astype(np.uint16)
        data = groups[:, :4] << 2 | groups[:, 4:] >> np.arange(0, 8, 2) & 3
        depth = "10p"
    # At 16 bits, half a code of black is a whole number.
    shift = 16 - bits
    return Frame(
        path,
        f"video/x-bayer,format={row['order'].lower()}{depth},"
        f"width={row['width']},height={row['height']} ! camisp "
        f"black-level={row['black_level']} white-level={row['white_level']}",
        row["order"],
        data.astype(np.uint16).reshape(int(row["height"]), -1) << shift,
        round(float(row["black_level"]) * 2**shift),
        int(row["white_level"]) << shift,
        *GAINS.get(path.name.split("_")[0]) or (1 / float(row[k]) for k in ("R/G", "B/G")),
    )


def write_dng(frame: Frame, path: Path) -> None:
    matrix = np.reshape(json.loads(TUNING.read_text())["color-matrix"], (3, 3))
    camera_from_xyz = np.linalg.inv(XYZ_FROM_SRGB @ matrix).ravel()
    height, width = frame.mosaic.shape
    pixels = frame.mosaic.astype("<u2").tobytes()
    ratios = b"".join(struct.pack("<ii", round(v * 1e5), 100000) for v in camera_from_xyz)

    def long(value: int) -> tuple[int, int, bytes]:
        return 4, 1, struct.pack("<I", value)

    # Type, count and value, or where the value is.
    tags = {
        256: long(width),
        257: long(height),
        258: long(16),
        259: long(1),
        262: long(32803),
        273: long(8),
        277: long(1),
        279: long(len(pixels)),
        33421: (3, 2, struct.pack("<HH", 2, 2)),
        33422: (1, 4, bytes("RGB".index(colour) for colour in frame.order)),
        50706: (1, 4, bytes([1, 4, 0, 0])),
        50714: long(frame.black),
        50717: long(frame.white),
        50721: (10, 9, struct.pack("<I", 8 + len(pixels))),
    }
    path.write_bytes(
        struct.pack("<2sHI", b"II", 42, 8 + len(pixels) + len(ratios))
        + pixels
        + ratios
        + struct.pack("<H", len(tags))
        + b"".join(struct.pack("<HHI4s", tag, *entry) for tag, entry in tags.items())
        + bytes(4)
    )


def as_picture(frame: Frame, output: bytes) -> NDArray[np.uint8]:
    pixels = np.frombuffer(output[-3 * frame.mosaic.size :], np.uint8)
    return pixels.reshape(*frame.mosaic.shape, 3)


def develop_with_libraw(frame: Frame) -> NDArray[np.uint8]:
    with tempfile.NamedTemporaryFile(suffix=".dng") as dng:
        write_dng(frame, Path(dng.name))
        options = f"+M -c 0 -W -b {frame.gain} -r {frame.red_gain} 1 {frame.blue_gain} 1"
        command = ["dcraw_emu", *options.split(), "-Z", "-", dng.name]
        return as_picture(frame, subprocess.check_output(command))


def develop_with_camisp(frame: Frame, level: str) -> NDArray[np.uint8]:
    settings = (
        f"{frame.caps} red-gain={frame.red_gain} blue-gain={frame.blue_gain} "
        f"digital-gain={frame.gain} isp-quality={level}"
    )
    command = ["gst-launch-1.0", "-q", "filesrc", f"location={frame.path}", "!"]
    command += [*settings.split(), f"isp-config={TUNING}"]
    command += "! video/x-raw,format=RGB ! fdsink".split()
    return as_picture(frame, subprocess.check_output(command))


def blur(plane: Floats, passes: int) -> Floats:
    for _ in range(2 * passes):
        padded = np.pad(plane, ((1, 1), (0, 0)), "reflect")
        plane = ((padded[:-2] + 2 * plane + padded[2:]) / 4).T
    return plane


def block_rms(plane: Floats) -> Floats:
    rows, columns = plane.shape[0] // BLOCK, plane.shape[1] // BLOCK
    blocks = plane[: rows * BLOCK, : columns * BLOCK].reshape(rows, BLOCK, columns, BLOCK)
    return np.sqrt((blocks**2).mean(axis=(1, 3)))


@dataclass
class Measures:
    # For each block: luma's detail of 3 to 8 pixels, and chroma's finest.
    texture: Floats
    fringes: Floats
    contrast: float


def measure(picture: NDArray[np.uint8]) -> Measures:
    luma = picture @ LUMA
    fine = blur(luma, 1)
    chroma = [picture[..., colour] - luma for colour in (0, 2)]
    return Measures(
        block_rms(fine - blur(fine, 2)),
        np.hypot(*(block_rms(plane - blur(plane, 2)) for plane in chroma)),
        float(luma.std()),
    )


def compare(ours: Measures, peer: Measures) -> tuple[float, float, float]:
    """Texture counts in the peer's busier half, and fringes in its busiest tenth."""
    textured = peer.texture > np.median(peer.texture)
    edges = peer.texture > np.quantile(peer.texture, 0.9)
    return (
        float(np.median(ours.texture[textured] / peer.texture[textured])),
        float(ours.fringes[edges].mean() / peer.fringes[edges].mean()),
        ours.contrast / peer.contrast,
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pictures", nargs="?", type=Path, help="a folder for the pictures")
    pictures = parser.parse_args().pictures
    folder = Path(os.environ.get("GST_CAM_TEST_DATA", ""), "data/raw")
    if not (folder / "MANIFEST.tsv").exists():
        print("GST_CAM_TEST_DATA has no real frames")
        return SKIPPED

    print(f"{'Texture, fringes, contrast over LibRaw':38}", *(f"{n:>16}" for n in LEVELS))
    lines = (folder / "MANIFEST.tsv").read_text().splitlines()
    for row in csv.DictReader(lines, delimiter="\t"):
        if row["scene"].startswith("dark frame"):
            continue
        frame = read_frame(folder, row)
        developed = {level: develop_with_camisp(frame, level) for level in LEVELS}
        developed["libraw"] = develop_with_libraw(frame)
        peer = measure(developed["libraw"])
        ratios = [compare(measure(developed[level]), peer) for level in LEVELS]
        print(f"{frame.path.stem:38}", *("  {:.2f} {:.2f} {:.2f}".format(*r) for r in ratios))
        for name, picture in developed.items() if pictures else ():
            header = f"P6 {picture.shape[1]} {picture.shape[0]} 255\n".encode()
            (pictures / f"{frame.path.stem}-{name}.ppm").write_bytes(header + picture.tobytes())
    return 0


if __name__ == "__main__":
    sys.exit(main())
