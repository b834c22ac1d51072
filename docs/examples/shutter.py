#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Shows a preview, and takes a full-size picture for each line of input."""

import argparse
import sys

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst


def wait_for_file(bus: Gst.Bus) -> str:
    while True:
        message = bus.timed_pop_filtered(
            Gst.CLOCK_TIME_NONE,
            Gst.MessageType.ELEMENT | Gst.MessageType.WARNING | Gst.MessageType.ERROR,
        )
        if message.type == Gst.MessageType.ERROR:
            sys.exit(message.parse_error()[0].message)
        if message.type == Gst.MessageType.WARNING:
            warning = message.parse_warning()[0]
            # A shot that fails leaves the preview running.
            if warning.matches(Gst.ResourceError.quark(), Gst.ResourceError.FAILED):
                return str(warning.message)
            print(warning.message, file=sys.stderr)
        elif message.has_name("GstMultiFileSink"):
            return str(message.get_structure().get_string("filename"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--device", default="")
    parser.add_argument("--sink", default="autovideosink", help="what shows the preview")
    args = parser.parse_args()

    Gst.init(None)
    pipeline = Gst.parse_launch(
        "camautosrc name=cam"
        f" cam.src ! video/x-raw,width=640,height=480 ! queue ! videoconvert ! {args.sink}"
        " cam.src_0 ! video/x-raw,framerate=0/1 ! jpegenc ! jifmux"
        " ! multifilesink location=photo-%d.jpg async=false post-messages=true"
    )
    camera = pipeline.get_by_name("cam")
    camera.props.device = args.device
    pipeline.set_state(Gst.State.PLAYING)
    try:
        if pipeline.get_state(Gst.CLOCK_TIME_NONE).state != Gst.State.PLAYING:
            sys.exit(wait_for_file(pipeline.get_bus()))
        for _ in sys.stdin:
            camera.emit("capture")
            print(wait_for_file(pipeline.get_bus()))
    finally:
        pipeline.set_state(Gst.State.NULL)


if __name__ == "__main__":
    main()
