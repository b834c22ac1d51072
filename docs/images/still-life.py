#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Makes still-life.jpg, the scene of ./dev demo and of the README's picture.

It needs Debian's povray, python3-numpy and python3-pil, and two minutes. POV-Ray's
own focal blur would take many times that, so the blur is made from a depth map.
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Floats = NDArray[np.float64]

SCENE = Path(__file__).with_suffix(".pov")
FOG_CM = 100
FOCUS_CM = 72
# Standard deviations in pixels: of the blur at infinity, and of each layer.
FAR_BLUR = 13
LAYERS = (0.7, 1.1, 1.6, 2.4, 3.4, 4.6, 6)
GAMMA = 2.2


def render(*options: str) -> Floats:
    with tempfile.TemporaryDirectory() as folder:
        command = ["povray", "-D", "-V", "+W1640", "+H1232", "+Oout.png", *options]
        subprocess.run([*command, SCENE.resolve()], cwd=folder, check=True)
        return np.asarray(Image.open(Path(folder, "out.png")).convert("RGB")) / 255


def blur(picture: Floats, sigma: float) -> Floats:
    reach = int(3 * sigma + 1)
    taps = np.exp(-((np.arange(-reach, reach + 1) / sigma) ** 2) / 2)
    for _ in range(2):
        padded = np.pad(picture, ((reach, reach), (0, 0), (0, 0)), "edge")
        rows = sum(tap * padded[i : i + len(picture)] for i, tap in enumerate(taps))
        picture = np.swapaxes(rows / taps.sum(), 0, 1)
    return picture


def through_a_lens(light: Floats, distance_cm: Floats) -> Floats:
    sigma = blur(FAR_BLUR * abs(1 - FOCUS_CM / distance_cm), 1).clip(LAYERS[0])
    result = np.zeros_like(light)
    for layer, unit in zip(LAYERS, np.eye(len(LAYERS))):
        # What is much sharper than a layer must not bleed into it.
        weight = np.minimum(sigma / layer, 1) ** 3
        blurred = blur(light * weight, layer) / blur(weight, layer)
        result += np.interp(sigma, LAYERS, unit) * blurred
    return result


def main() -> None:
    light = render("+A0.15", "+AM2", "+R1") ** GAMMA
    fog = render("Declare=Depth=1", "File_Gamma=1")[..., :1]
    picture = through_a_lens(light, -FOG_CM * np.log(1 - fog.clip(0.01, 0.99)))
    codes = np.round(255 * picture ** (1 / GAMMA)).astype(np.uint8)
    Image.fromarray(codes).save(SCENE.with_suffix(".jpg"), quality=90, subsampling=0)


if __name__ == "__main__":
    main()
