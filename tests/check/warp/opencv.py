#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Usage: opencv.py models|samples|speed

Compares camwarp with OpenCV: its picture for each lens model, from a file that OpenCV
saves; its picture of real fisheye frames; or its speed."""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Callable, NamedTuple

SKIPPED = 77
try:
    import cv2
    import gi
    import numpy as np
except ImportError as missing:
    print(missing)
    sys.exit(SKIPPED)

gi.require_version("Gst", "1.0")
from gi.repository import Gst

MIN_DB = 35
ROUNDS = 40


class Lens(NamedTuple):
    matrix: np.ndarray
    distortion: np.ndarray
    size: tuple[int, int]

    def save(self, path: Path) -> Path:
        storage = cv2.FileStorage(str(path), cv2.FILE_STORAGE_WRITE)
        storage.write("image_width", self.size[0])
        storage.write("image_height", self.size[1])
        storage.write("camera_matrix", self.matrix)
        storage.write("distortion_coefficients", self.distortion)
        storage.release()
        return path

    def scaled(self, factor: float) -> "Lens":
        shift = (factor - 1) / 2
        matrix = np.array([[factor, 0, shift], [0, factor, shift], [0, 0, 1]]) @ self.matrix
        return Lens(matrix, self.distortion, (int(self.size[0] * factor), int(self.size[1] * factor)))

    def maps(self, zoom: float = 1) -> tuple[np.ndarray, np.ndarray]:
        """In fixed point."""
        model = cv2.fisheye if self.distortion.size == 4 else cv2
        return model.initUndistortRectifyMap(self.matrix, self.distortion, np.eye(3),
                                             self.matrix @ np.diag([zoom, zoom, 1]), self.size,
                                             cv2.CV_16SC2)


def make_lens(focal: float, distortion: list[float]) -> Lens:
    matrix = np.array([[focal, 0, 327.5], [0, focal * 1.02, 171.25], [0, 0, 1]])
    return Lens(matrix, np.array([distortion]), (640, 360))


LENSES = {
    "barrel": make_lens(420, [-0.32, 0.12, 0.002, -0.003, -0.02]),
    "pincushion": make_lens(600, [0.2, -0.1, -0.001, 0.001, 0.05]),
    "rational": make_lens(330, [0.6, -0.05, 0.001, 0.0005, -0.002, 0.95, 0.07, -0.015]),
    "fisheye": make_lens(210, [-0.04, 0.02, -0.025, 0.008]),
}


class Warp:
    """A camwarp that works in the caller's thread."""

    def __init__(self, path: Path, zoom: float, form: str, size: tuple[int, int]) -> None:
        self.result: Gst.Buffer | None = None
        self.element = Gst.ElementFactory.make("camwarp")
        self.element.set_properties(calibration=str(path), zoom=zoom, n_threads=1)
        self.sink = Gst.Pad.new("sink", Gst.PadDirection.SINK)
        self.sink.set_chain_function_full(self.take)
        self.sink.set_active(True)
        self.element.srcpads[0].link(self.sink)
        self.element.set_state(Gst.State.PLAYING)

        segment = Gst.Segment()
        segment.init(Gst.Format.TIME)
        caps = f"video/x-raw,format={form},width={size[0]},height={size[1]},framerate=30/1"
        self.pad = self.element.sinkpads[0]
        self.pad.send_event(Gst.Event.new_stream_start("warp"))
        self.pad.send_event(Gst.Event.new_caps(Gst.Caps.from_string(caps)))
        self.pad.send_event(Gst.Event.new_segment(segment))

    def take(self, _pad: Gst.Pad, _parent: None, buffer: Gst.Buffer) -> Gst.FlowReturn:
        self.result = buffer
        return Gst.FlowReturn.OK

    def push(self, buffer: Gst.Buffer) -> Gst.Buffer:
        if self.pad.chain(buffer) != Gst.FlowReturn.OK or not self.result:
            sys.exit("camwarp gave no frame")
        return self.result

    def stop(self) -> None:
        self.element.set_state(Gst.State.NULL)


def compare(name: str, picture: np.ndarray, path: Path, lens: Lens, zoom: float) -> bool:
    warp = Warp(path, zoom, "BGR", lens.size)
    result = warp.push(Gst.Buffer.new_wrapped(picture.tobytes()))
    ours = np.frombuffer(result.extract_dup(0, picture.size), np.uint8).reshape(picture.shape)
    warp.stop()
    psnr = cv2.PSNR(ours, cv2.remap(picture, *lens.maps(zoom), cv2.INTER_LINEAR))
    print(f"{name:12} {lens.size[0]}x{lens.size[1]} zoom {zoom:<4} {psnr:.1f} dB")
    return psnr >= MIN_DB


def make_texture(size: tuple[int, int], channels: int) -> np.ndarray:
    """So fine that a shift by a quarter of a pixel fails."""
    noise = np.random.default_rng(1).integers(0, 256, (size[1] // 2, size[0] // 2, channels), np.uint8)
    return cv2.resize(noise, size)


def check_models(folder: Path) -> bool:
    good = True
    for name, lens in LENSES.items():
        path = lens.save(folder / "lens.yaml")
        for factor, zoom in (1, 1), (0.5, 1), (1.5, 0.9), (1, 2):
            scaled = lens.scaled(factor)
            good &= compare(name, make_texture(scaled.size, 3), path, scaled, zoom)
    return good


def check_samples(_folder: Path) -> bool:
    paths = sorted(Path(os.environ.get("GST_CAM_TEST_DATA", "/nowhere")).glob("data/fisheye/*.yaml"))
    if not paths:
        sys.exit(SKIPPED)
    good = True
    for path in paths:
        storage = cv2.FileStorage(str(path), cv2.FILE_STORAGE_READ)
        picture = cv2.imread(str(path.with_suffix(".png")))
        lens = Lens(storage.getNode("camera_matrix").mat(), storage.getNode("dist_coeffs").mat(),
                    picture.shape[1::-1])
        for zoom in 1, 0.6:
            good &= compare(path.stem, picture, path, lens, zoom)
    return good


def cpu_ms(work: Callable[[], object]) -> float:
    start = time.thread_time()
    work()
    return (time.thread_time() - start) * 1000


def race(name: str, path: Path, lens: Lens, form: str, layout: list[tuple[float, int]]) -> bool:
    """layout has each plane's scale and channels."""
    planes = [make_texture(lens.scaled(scale).size, channels) for scale, channels in layout]
    jobs = [(plane, *lens.scaled(scale).maps(), cv2.INTER_LINEAR, np.empty_like(plane))
            for plane, (scale, _) in zip(planes, layout)]
    buffer = Gst.Buffer.new_wrapped(b"".join(plane.tobytes() for plane in planes))
    warp = Warp(path, 1, form, lens.size)
    rounds = [(cpu_ms(lambda: warp.push(buffer)), cpu_ms(lambda: [cv2.remap(*job) for job in jobs]))
              for _ in range(ROUNDS)]
    warp.stop()
    ours, theirs = map(statistics.median, zip(*rounds))
    print(f"{name:8} {form:6} camwarp {ours:5.2f} ms, cv::remap {theirs:5.2f} ms, ratio {ours / theirs:.2f}")
    return ours < theirs


def check_speed(folder: Path) -> bool:
    layouts = {"GRAY8": [(1, 1)], "NV12": [(1, 1), (0.5, 2)], "I420": [(1, 1), (0.5, 1), (0.5, 1)],
               "RGB": [(1, 3)], "RGBx": [(1, 4)]}
    good = True
    print(f"1080p, one thread each, OpenCV {cv2.__version__}")
    for name in "barrel", "fisheye":
        lens = LENSES[name].scaled(3)
        for form, layout in layouts.items():
            good &= race(name, lens.save(folder / "lens.yaml"), lens, form, layout)
    return good


def main() -> int:
    check = {"models": check_models, "samples": check_samples, "speed": check_speed}[sys.argv[1]]
    Gst.init(None)
    cv2.setNumThreads(1)
    with tempfile.TemporaryDirectory() as folder:
        return int(not check(Path(folder)))


sys.exit(main())
