#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Reads a few frames into OpenCV, and writes the last one and its edges."""

import argparse
import sys

import cv2


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--device", default="")
    device = parser.parse_args().device.replace("\\", "\\\\").replace('"', '\\"')

    # The ISP writes BGR itself. A slow reader gets the newest frame.
    camera = cv2.VideoCapture(
        f'camautosrc device="{device}" ! video/x-raw,format=BGR,width=640,height=480'
        " ! appsink max-buffers=1 drop=true sync=false",
        cv2.CAP_GSTREAMER,
    )
    for _ in range(5):
        ok, frame = camera.read()
        if not ok:
            sys.exit("No picture; `gst-cam doctor` finds out why.")
    camera.release()
    cv2.imwrite("frame.png", frame)
    cv2.imwrite("edges.png", cv2.Canny(frame, 50, 150))


if __name__ == "__main__":
    main()
