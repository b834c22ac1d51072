#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

import sys

import gi

gi.require_versions({"Gst": "1.0", "GstCam": "1.0", "GstController": "1.0"})
from gi.repository import Gst, GstCam, GstController


def on_frame(sink: Gst.Element, buffer: Gst.Buffer, pad: Gst.Pad, ctrl: Gst.Element) -> None:
    meta = GstCam.buffer_get_cam_frame_meta(buffer)
    print(f"frame {meta.sequence}: {meta.exposure_us:.0f} us, gain {meta.gain:.2f}")
    if meta.sequence == 40:
        stats = meta.stats
        middle = stats.get_zone(stats.columns // 2, stats.rows // 2)
        print(f"middle zone: {middle.green:.3f}, of {sum(stats.histogram)} samples")
    if meta.sequence >= 50:
        ctrl.props.max_exposure_time = 2000


def on_exposure(ctrl: Gst.Element, exposure_us: float) -> None:
    """This is where an application would write to a sensor of its own."""
    print(f"set exposure: {exposure_us:.0f} us")


def add_ramp(ctrl: Gst.Element) -> None:
    """One stop brighter in the first second."""
    ramp = GstController.InterpolationControlSource(mode=GstController.InterpolationMode.LINEAR)
    ramp.set(0, 0)
    ramp.set(Gst.SECOND, 1)
    ctrl.add_control_binding(
        GstController.DirectControlBinding.new_absolute(ctrl, "exposure-value", ramp)
    )


def main() -> None:
    Gst.init(None)
    pipeline = Gst.parse_launch(
        "camsrc name=src num-buffers=70 ! camctrl name=ctrl"
        " ! fakesink name=sink signal-handoffs=true"
    )
    ctrl = pipeline.get_by_name("ctrl")
    if len(sys.argv) > 1:
        pipeline.get_by_name("src").props.device = sys.argv[1]
    pipeline.get_by_name("sink").connect("handoff", on_frame, ctrl)
    ctrl.connect("set-exposure", on_exposure)
    add_ramp(ctrl)

    pipeline.set_state(Gst.State.PLAYING)
    end = pipeline.get_bus().timed_pop_filtered(
        Gst.CLOCK_TIME_NONE, Gst.MessageType.EOS | Gst.MessageType.ERROR
    )
    pipeline.set_state(Gst.State.NULL)
    if end.type == Gst.MessageType.ERROR:
        sys.exit(end.parse_error()[0].message)


if __name__ == "__main__":
    main()
