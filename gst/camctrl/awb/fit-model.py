#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Fits the white-balance model to real scenes, or scores the fit.

The data are 496 scenes from seven cameras, with the light that their
photographers labelled: raspberrypi/awb_nn a21e1421eb97, Datasets/dataset-pisp.zip,
Copyright Raspberry Pi Ltd, BSD-3-Clause. docs/dev/algorithms.md has their layout.
"""

import argparse
import csv
import re
import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]

SEED = 1
# As in gstcamawbmodel.h and gstcamilluminantsearch.c.
STEP, COLUMNS, ROWS = 0.08, 48, 32
LEVELS = (1, 2, 3, 4)
UNKNOWN_SPREAD, UNKNOWN_CORRELATION = np.array([0.55, 0.5]), 0.45
GREY_WEIGHT, GREY_BLUR, GREY_FLOOR = 1.5, 0.28, 0.01
# How exact a label is, in warmth and tint.
LABEL_SPREAD = 0.05
# The penalties on a rough filter among which each fit chooses.
PENALTIES = (3e-5, 1e-4, 3e-4)
ITERATIONS = 22
SERIES_FOLDS = 5
# Of each scene: itself, and parts of it as other sensors might show them.
VIEWS = 3


def chroma(rgb: Floats) -> Floats:
    """Warmth and tint."""
    red, green, blue = np.moveaxis(np.log(np.abs(rgb)), -1, 0)
    return np.stack([red - blue, red + blue - 2 * green], -1)


def histogram(colours: Floats, weights: Floats, origin: Floats) -> Floats:
    place = (chroma(colours) - origin) / STEP
    inside = ((place >= 0) & (place < [COLUMNS - 1, ROWS - 1])).all(1)
    (x, y), (right, down) = place[inside].astype(int).T, (place[inside] % 1).T
    cells = np.zeros((ROWS, COLUMNS))
    for dx, dy in np.ndindex(2, 2):
        share = abs(1 - dx - right) * abs(1 - dy - down)
        np.add.at(cells, (y + dy, x + dx), weights[inside] * share)
    return np.sqrt(cells) / max(np.sqrt(cells).sum(), 1e-30)


def vary(zones: Floats, light: Floats, rng: np.random.Generator) -> Floats:
    """A part of a scene, with more or less saturation."""
    height, width = rng.integers(14, 22), rng.integers(18, 28)
    part = zones[rng.integers(25 - height):, rng.integers(33 - width):][:height, :width] + 1e-6
    grey = part[..., 1:2] * light
    varied = np.minimum(grey * (part / grey) ** rng.uniform(0.85, 1.15), 0.97)
    varied[part.max(-1) >= 0.98] = 1
    return varied if (varied.max(-1) < 1).mean() > 0.5 else zones


def measure(zones: Floats) -> tuple[Floats, Floats]:
    """The origin and the histograms that camctrl makes of a scene."""
    green = zones[..., 1]
    usable = (zones.max(-1) < 0.98) & (green >= np.clip(green.mean() / 10, 0.002, 0.01))
    zones = np.maximum(zones, green[..., None] / 64)
    warmth, tint = np.exp(np.moveaxis(chroma(np.maximum(zones, 1e-9)), -1, 0))
    greyish = (usable & (warmth > 0.2) & (tint < 1.15) &
               ((tint > 0.08) | (zones[..., 0] > green / 2)))
    usable = greyish if greyish.mean() > 0.02 else usable
    colours = zones[usable]
    steps = np.concatenate([np.diff(zones, axis=0)[usable[1:] & usable[:-1]],
                            np.diff(zones, axis=1)[usable[:, 1:] & usable[:, :-1]]])
    steps = steps[abs(np.sign(steps).sum(1)) == 3]
    origin = (np.round(chroma(colours.sum(0)) / STEP) - [COLUMNS / 2, ROWS / 2]) * STEP
    return origin, np.array([histogram(colours, np.ones(len(colours)), origin),
                             histogram(colours, colours[:, 1] ** 4, origin),
                             histogram(steps, abs(steps[:, 1]) ** 3, origin)])


class Scenes:
    def __init__(self, folder: Path) -> None:
        with open(folder / "scenes.tsv", encoding="utf-8") as file:
            rows = list(csv.DictReader(file, delimiter="\t"))
        pictures = np.fromfile(folder / "scenes_32x32_rgb16le.raw", "<u2")
        # The rows that camisp samples.
        views = list(pictures.reshape(-1, 32, 32, 3)[:, (2 * np.arange(24) + 1) * 32 // 48] / 65535)
        self.is_whole = np.arange(VIEWS * len(rows)) < len(rows)
        rows *= VIEWS
        lights = np.array([[float(row["R/G"]), 1, float(row["B/G"])] for row in rows])
        rng = np.random.default_rng(SEED)
        views += [vary(zones, light, rng) for zones, light in zip(views * (VIEWS - 1), lights)]
        origins, histograms = zip(*map(measure, views))
        self.origins = np.array(origins)
        self.spectra = np.fft.rfft2(histograms).astype(np.complex64)
        near = np.array(histograms)[:, 1:]
        for axis in (2, 3):
            near = near + GREY_BLUR * (np.roll(near, 1, axis) + np.roll(near, -1, axis))
        # The filters learn what is left to say beside these votes.
        self.grey_votes = GREY_WEIGHT * np.log1p(near / GREY_FLOOR).sum(1)
        self.series = np.array([int(row["series"]) for row in rows])
        # A sensor with another lens is the same sensor.
        self.sensors = np.array([row["sensor"].split("_")[0] for row in rows])
        self.mired = np.array([1e6 / float(row["kelvin"]) for row in rows])
        self.levels = np.log10([float(row["lux"]) for row in rows])
        self.lights = chroma(lights)

    def typical_light(self, chosen: Mask) -> Floats:
        """Each sensor counts alike."""
        return np.mean([self.lights[chosen & (self.sensors == sensor)].mean(0)
                        for sensor in np.unique(self.sensors[chosen])], 0)

    def log_bell(self, chosen: Mask, centre: Floats, spread: Floats,
                 correlation: float = 0) -> Floats:
        """Over the cells of each scene."""
        start = (self.origins[chosen] - centre) / spread
        across = start[:, :1] + np.arange(COLUMNS) * STEP / spread[0]
        down = start[:, 1:] + np.arange(ROWS) * STEP / spread[1]
        across, down = across[:, None, :], down[:, :, None]
        return -((across - correlation * down) ** 2 / (1 - correlation ** 2) + down ** 2) / 2


def softmax(scores: Floats) -> Floats:
    odds = np.exp((scores - scores.max((1, 2), keepdims=True)).astype(np.float32))
    return odds / odds.sum((1, 2), keepdims=True)


def make_loss(scenes: Scenes, chosen: Mask,
              typical: Floats) -> Callable[[Floats], tuple[float, Floats]]:
    """The cross-entropy of filters and its gradient; both as spectra."""
    spectra = scenes.spectra[chosen]
    prior = scenes.log_bell(chosen, typical, UNKNOWN_SPREAD, UNKNOWN_CORRELATION)
    prior += scenes.grey_votes[chosen]
    truth = softmax(scenes.log_bell(chosen, scenes.lights[chosen], np.full(2, LABEL_SPREAD)))

    def loss(filters: Floats) -> tuple[float, Floats]:
        votes = np.einsum("nkyx,kyx->nyx", spectra, filters.astype(np.complex64))
        belief = softmax(np.fft.irfft2(votes) + prior)
        error = np.fft.rfft2(belief - truth).astype(np.complex64)
        return (-(truth * np.log(belief + 1e-30)).sum(dtype=float) / len(truth),
                np.einsum("nkyx,nyx->kyx", spectra, error.conj()).conj() / len(truth))

    return loss


def minimise(function: Callable[[Floats], tuple[float, Floats]], x: Floats) -> Floats:
    """L-BFGS, which numpy lacks."""
    value, slope = function(x)
    history: list[tuple[Floats, Floats]] = []
    for _ in range(ITERATIONS):
        way, shares = slope.copy(), []
        for s, y in reversed(history):
            shares.append(np.vdot(s, way) / np.vdot(s, y))
            way -= shares[-1] * y
        s, y = history[-1] if history else (slope / np.linalg.norm(slope), slope)
        way *= np.vdot(s, y) / np.vdot(y, y)
        for (s, y), share in zip(history, reversed(shares)):
            way += s * (share - np.vdot(y, way) / np.vdot(s, y))
        for length in 3.0 ** -np.arange(8):
            new_value, new_slope = function(x - length * way)
            if new_value <= value:
                break
        if np.vdot(slope - new_slope, way) > 0:
            history.append((-length * way, new_slope - slope))
        x, value, slope = x - length * way, new_value, new_slope
    return x


def fit_filters(scenes: Scenes, chosen: Mask, penalty: float) -> Floats:
    """Returns spectra. The unknowns are scaled so that all converge alike."""
    loss = make_loss(scenes, chosen, scenes.typical_light(chosen))
    roughness = 4 * (np.sin(np.pi * np.fft.fftfreq(ROWS))[:, None] ** 2 +
                     np.sin(np.pi * np.fft.rfftfreq(COLUMNS)) ** 2)
    weight = penalty * (roughness + 0.02)
    power = (abs(scenes.spectra[chosen]) ** 2).mean(0) * np.minimum(2 * roughness, 1)
    scale = (weight + 0.3 * power / (ROWS * COLUMNS)) ** -0.5

    def objective(x: Floats) -> tuple[float, Floats]:
        filters = np.fft.rfft2(x) * scale
        value, slope = loss(filters)
        pull = np.fft.irfft2(weight * filters * scale)
        return value + np.vdot(x, pull) / 2, np.fft.irfft2(slope * scale) + pull

    return np.fft.rfft2(minimise(objective, np.zeros((len(scale), ROWS, COLUMNS)))) * scale


def choose_penalty(scenes: Scenes, chosen: Mask) -> float:
    """Each half of the chosen series judges a fit to the other."""
    series = np.random.default_rng(SEED).permutation(np.unique(scenes.series[chosen]))
    half = np.isin(scenes.series, series[::2])
    splits = [(chosen & half, chosen & ~half), (chosen & ~half, chosen & half)]
    return min(PENALTIES, key=lambda penalty: sum(
        judge.sum() * make_loss(scenes, judge, scenes.typical_light(taught))(
            fit_filters(scenes, taught, penalty))[0] for taught, judge in splits))


@dataclass
class Model:
    """GstCamAwbModel."""
    typical: Floats
    mired: Floats
    scale: float
    votes: NDArray[np.int8]

    def to_bytes(self) -> bytes:
        head = np.concatenate([self.typical, self.mired.ravel(), [self.scale]])
        return head.astype(np.float32).tobytes() + self.votes.tobytes()

    def to_source(self) -> str:
        mired = ", ".join(f"{{ {mean:.0f}, {spread:.0f} }}" for mean, spread in self.mired)
        votes = "".join("  {\n" + "".join(f"    {{{','.join(map(str, row))}}},\n" for row in rows) +
                        "  },\n" for rows in self.votes)
        return ("/* SPDX-License-Identifier: LGPL-2.1-or-later */\n\n"
                "/* Written by fit-model.py, from scenes that Raspberry Pi Ltd publishes. */\n\n"
                '#include "gst/camctrl/awb/gstcamawbmodel.h"\n\n/* clang-format off */\n'
                "const GstCamAwbModel gst_cam_awb_model = {\n"
                f"  {self.typical[0]:.3f}F, {self.typical[1]:.3f}F,\n  {{ {mired} }},\n"
                f"  {self.scale:.5f}F, {{\n{votes}}} }};\n")


def fit(scenes: Scenes, chosen: Mask) -> Model:
    penalty = choose_penalty(scenes, chosen & scenes.is_whole)
    filters = np.fft.irfft2(fit_filters(scenes, chosen, penalty))
    scale = abs(filters).max() / 127
    levels = np.clip(scenes.levels, LEVELS[0], LEVELS[-1])
    mired = []
    for weights in [chosen] + [chosen * np.maximum(1 - abs(levels - at), 0) for at in LEVELS]:
        mean = np.average(scenes.mired, weights=weights)
        mired.append([mean, np.average((scenes.mired - mean) ** 2, weights=weights) ** 0.5])
    return Model(scenes.typical_light(chosen), np.array(mired), scale,
                 np.round(filters / scale).astype(np.int8))


def score(scenes: Scenes, folds: NDArray[np.generic], scorer: list[str]) -> str:
    """The errors of camctrl's own code, each with a model that never saw its fold."""
    errors = np.zeros(scenes.is_whole.sum())
    for fold in np.unique(folds):
        with tempfile.NamedTemporaryFile() as file:
            file.write(fit(scenes, folds != fold).to_bytes())
            file.flush()
            printed = subprocess.check_output([*scorer, file.name], text=True)
        unseen = folds[scenes.is_whole] == fold
        errors[unseen] = np.array(re.findall(r"^[.\d]+$", printed, re.M), float)[unseen]
    return (f"mean {errors.mean():.2f}, median {np.median(errors):.2f}, "
            f"worst quarter {np.sort(errors)[-len(errors) // 4:].mean():.2f} degrees")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of the scenes")
    parser.add_argument("--score", metavar="PROGRAM",
                        help="cross-validate with the suite awbscenes, and write nothing")
    options = parser.parse_args()
    scenes = Scenes(options.data)
    if not options.score:
        model = fit(scenes, np.full(len(scenes.series), True))
        Path(__file__).with_name("gstcamawbmodel.c").write_text(model.to_source(), "utf-8")
        return
    by_series = np.unique(scenes.series, return_inverse=True)[1] % SERIES_FOLDS
    print("Tuning and light level, series left out:",
          score(scenes, by_series, [options.score, str(options.data), "tuned"]))
    print("Neither, sensor left out:",
          score(scenes, scenes.sensors, [options.score, str(options.data), "untuned"]))


if __name__ == "__main__":
    main()
