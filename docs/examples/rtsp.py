#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Serves one camera over RTSP, as a main stream and a small, slow sub-stream."""

import argparse
import sys

import gi

gi.require_versions({"Gst": "1.0", "GstRtspServer": "1.0"})
from gi.repository import GLib, Gst, GstRtspServer

STREAMS = {
    "main": "video/x-raw,format=NV12,width=1280,height=720,framerate=15/1",
    "sub": "video/x-raw,format=NV12,width=320,height=180,framerate=5/1",
}
ENCODER = "x264enc tune=zerolatency speed-preset=ultrafast key-int-max=15"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--device", default="")
    parser.add_argument("--address", default="127.0.0.1")
    parser.add_argument("--port", default="8554")
    args = parser.parse_args()

    Gst.init(None)
    server = GstRtspServer.RTSPServer(address=args.address, service=args.port)
    branches = ""
    # The camera runs all the time. A stream is encoded while somebody watches it.
    for number, (name, caps) in enumerate(STREAMS.items()):
        branches += f" cam.src_{number} ! {caps} ! intervideosink channel={name}"
        factory = GstRtspServer.RTSPMediaFactory(shared=True)
        factory.set_launch(f"( intervideosrc channel={name} ! {caps} ! {ENCODER}"
                           " ! rtph264pay name=pay0 config-interval=-1 )")
        server.get_mount_points().add_factory(f"/{name}", factory)
    camera = Gst.parse_launch("camautosrc name=cam" + branches)
    camera.get_by_name("cam").props.device = args.device

    loop = GLib.MainLoop()

    def on_error(bus: Gst.Bus, message: Gst.Message) -> None:
        print(message.parse_error()[0].message, file=sys.stderr)
        loop.quit()

    bus = camera.get_bus()
    bus.add_signal_watch()
    bus.connect("message::error", on_error)
    camera.set_state(Gst.State.PLAYING)
    try:
        if camera.get_state(Gst.CLOCK_TIME_NONE).state == Gst.State.PLAYING:
            if not server.attach():
                sys.exit(f"Cannot listen on {args.address}, port {args.port}.")
            for name in STREAMS:
                print(f"rtsp://{args.address}:{server.get_bound_port()}/{name}", flush=True)
        loop.run()
        sys.exit(1)
    except KeyboardInterrupt:
        pass
    finally:
        camera.set_state(Gst.State.NULL)


if __name__ == "__main__":
    main()
