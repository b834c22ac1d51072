#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Takes three pictures, two stops apart, around the exposure that AE finds for a raw sensor."""

import argparse
import math
import sys

import gi

gi.require_versions({"Gst": "1.0", "GstCam": "1.0"})
from gi.repository import Gst, GstCam

STOPS = (-2, 0, 2)
# A new exposure takes a few frames to arrive, and may be out of the sensor's reach.
PATIENCE_FRAMES = 15


class Bracket:
    """Lets one frame of each exposure pass, so that no other is encoded."""

    def __init__(self, camera: Gst.Element) -> None:
        self.camera = camera
        self.wanted_us: list[float] | None = None
        self.waited = 0

    def on_frame(self, pad: Gst.Pad, info: Gst.PadProbeInfo) -> Gst.PadProbeReturn:
        exposure_us = GstCam.buffer_get_cam_frame_meta(info.get_buffer()).exposure_us
        self.waited += 1
        if self.wanted_us is None:
            # The first frame has settled. Gain and white balance stay as they are.
            self.camera.set_properties(ae_enable=False, awb_enable=False)
            self.wanted_us = [exposure_us * 2**stops for stops in STOPS]
            self.ask()
        elif self.wanted_us and (self.waited > PATIENCE_FRAMES
                                 or math.isclose(exposure_us, self.wanted_us[0], rel_tol=0.05)):
            del self.wanted_us[0]
            self.ask()
            return Gst.PadProbeReturn.OK
        return Gst.PadProbeReturn.DROP

    def ask(self) -> None:
        self.waited = 0
        if self.wanted_us:
            self.camera.props.exposure_time = self.wanted_us[0]
        else:
            self.camera.send_event(Gst.Event.new_eos())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--device", default="")
    args = parser.parse_args()

    Gst.init(None)
    # The range of rates lets a long exposure slow the sensor down.
    pipeline = Gst.parse_launch(
        "camautosrc name=cam ! video/x-raw,framerate=[2/1,30/1] ! jpegenc ! jifmux"
        " ! multifilesink location=bracket-%d.jpg"
    )
    camera = pipeline.get_by_name("cam")
    camera.props.device = args.device
    camera.get_static_pad("src").add_probe(Gst.PadProbeType.BUFFER, Bracket(camera).on_frame)

    pipeline.set_state(Gst.State.PLAYING)
    end = pipeline.get_bus().timed_pop_filtered(
        Gst.CLOCK_TIME_NONE, Gst.MessageType.EOS | Gst.MessageType.ERROR
    )
    pipeline.set_state(Gst.State.NULL)
    if end.type == Gst.MessageType.ERROR:
        sys.exit(end.parse_error()[0].message)


if __name__ == "__main__":
    main()
