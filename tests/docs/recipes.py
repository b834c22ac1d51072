#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Usage: recipes.py SOURCE BUILD SYSTEM-PLUGINS [CASE...]

Runs the commands of the recipes page on the simulator, and has another program read what
they make. Servers listen on loopback, on a free port. The sections that are not in
RECIPES are left to commands.py."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True

from manual import Command, Manual

PLUGINS = """app autodetect camerabin coreelements deinterlace encoding inter isomp4 jpeg jpegformat
    matroska multifile multipart pipewire playback png rtp rtpmanager tcp typefindfunctions udp
    videoconvert videoconvertscale videocrop videofilter videoparsersbad videorate videoscale
    x264 y4menc digitalzoom volume audioconvert audiotestsrc audioresample audiorate theora vorbis
    ogg""".split()
PATIENCE_S = 120
# Dim, warm light, in which a camera that nobody steers is dark and green.
LIGHT = "lux=60,cct=3500"
SIM = f"sim,realtime=0,{LIGHT}"
# For those whose consumer goes by the clock.
LIVE_SIM = f"sim,noise=0,{LIGHT}"
# Most of the simulator's scene is an 18 % grey, which is this in sRGB.
MID_GREY = 118

Recipe = Callable[..., None]


def expect(holds: object, complaint: object) -> None:
    if not holds:
        raise AssertionError(complaint)


def run(line: str) -> bytes:
    done = subprocess.run(["bash", "-o", "pipefail", "-c", line], stdin=subprocess.DEVNULL,
                          capture_output=True, timeout=PATIENCE_S)
    said = done.stderr.decode(errors="replace")
    expect(done.returncode == 0 and not re.search("WARNING|CRITICAL", said), f"{line}\n{said}")
    expect(b"WARNING: from" not in done.stdout, f"{line}\n{done.stdout!r}")
    return done.stdout


@contextlib.contextmanager
def running(line: str) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(["bash", "-c", f"exec {line}"], stdin=subprocess.DEVNULL,
                          stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(what: str, find: Callable[[], Any]) -> Any:
    deadline = time.monotonic() + PATIENCE_S
    while not (found := find()):
        expect(time.monotonic() < deadline, f"no {what}")
        time.sleep(0.1)
    return found


def read_until(process: "subprocess.Popen[str]", pattern: str) -> str:
    """The pattern's group in the first line that has it."""
    for line in process.stdout or ():
        if match := re.search(pattern, line):
            return match[1]
    raise AssertionError(f"it ended without printing {pattern}")


def simulate(line: str, device: str = SIM, frames: int = 0) -> str:
    """All that differs from the page: the device, an early end, files for screens."""
    if line.startswith("docs/"):
        return f"{line} --device={device}"
    if frames:
        line = re.sub(r" num-buffers=\d+", "", line)
    count = f" num-buffers={frames}" if frames else ""
    line = re.sub(r" (camautosrc|tvdsrc)\b", rf"\g<0> device={device}{count}", line)
    for number in range(line.count("autovideosink")):
        line = line.replace("autovideosink", f"pngenc ! multifilesink location=screen{number}.png", 1)
    return line


def read_picture(path: str | Path) -> Any:
    import cv2

    picture = cv2.imread(str(path))
    expect(picture is not None, f"{path} is no picture")
    return picture


def level_of(picture: Any) -> list[float]:
    import numpy

    return [float(level) for level in numpy.median(picture[::4, ::4], axis=(0, 1))]


def expect_good(path: str | Path, size: tuple[int, int] | None = None) -> None:
    """Rightly exposed, neutral, and with the chart's colours in it."""
    picture = read_picture(path)
    levels = level_of(picture)
    expect(size in (None, picture.shape[1::-1]), f"{path} has the shape {picture.shape}")
    expect(abs(levels[1] - MID_GREY) < 12 and max(levels) - min(levels) < 8, f"{path}: grey is {levels}")
    expect((picture[::2, ::2, 2].astype(int) - picture[::2, ::2, 1]).max() > 80, f"{path} has no red")


def expect_video(source: str, size: tuple[int, int], options: str = "") -> None:
    run(f"ffmpeg -v error -xerror -y {options} -i {source} -frames:v 1 decoded.png")
    expect_good("decoded.png", size)


def probe(source: str) -> dict[str, str]:
    streams = json.loads(run(f"ffprobe -v error -count_packets -show_streams -of json {source}"))
    return dict(streams["streams"][0])


def read_exif(*paths: str) -> list[dict[str, Any]]:
    return list(json.loads(run(f"exiftool -json -n {' '.join(paths)}")))


def light_of(exif: dict[str, Any]) -> float:
    return float(exif["ExposureTime"] * exif["ISO"])


def still(plain: str, full: str) -> None:
    said = run(simulate(plain).replace(" camautosrc", " -m camautosrc post-messages=true")).decode()
    # The controller's last message is about the frame that left.
    frame = {name: float(value) for name, value in
             re.findall(r"([\w-]+)=\(double\)([^,;]+)", re.findall("camctrl, .*", said)[-1])}
    exif, = read_exif("a.jpg")
    expect_good("a.jpg")
    expect(abs(exif["ExposureTime"] * 1e6 - frame["exposure-time"]) < 1, (exif, frame))
    expect(exif["ISO"] == round(100 * frame["gain"] * frame["digital-gain"]) > 100, (exif, frame))
    expect(exif["Model"] == "imx219" and exif["WhiteBalance"] == 0 and exif["DateTimeOriginal"], exif)

    run(simulate(full, f"{SIM},noise=0"))
    expect_good("still.jpg", (3280, 2464))


def stills_beside_a_preview(line: str) -> None:
    run(f"printf '\\n\\n' | {simulate(line, f'{SIM},noise=0')} --sink=fakesink")
    for name in ("photo-0.jpg", "photo-1.jpg"):
        expect_good(name, (3280, 2464))
    expect(all(exif["ISO"] > 100 for exif in read_exif("photo-0.jpg", "photo-1.jpg")), "no ISO")


def time_lapse(line: str) -> None:
    """Dusk falls between two pictures."""
    run(simulate(line, f"{SIM},noise=0,lux@20=15", frames=2))
    names = sorted(path.name for path in Path().glob("lapse-*.jpg"))
    first, second = read_exif(*names)
    for name in names:
        expect_good(name)
    expect(3.5 < light_of(second) / light_of(first) < 4.5, (light_of(first), light_of(second)))


def bracketing(line: str) -> None:
    run(simulate(line, f"{SIM},noise=0"))
    names = [f"bracket-{number}.jpg" for number in range(3)]
    lights = [light_of(exif) for exif in read_exif(*names)]
    linear = [((level_of(read_picture(name))[1] / 255 + 0.055) / 1.055) ** 2.4 for name in names]
    expect_good(names[1])
    for values in (lights, linear):
        expect(all(3.5 < more / less < 4.5 for less, more in zip(values, values[1:])), values)


def mp4_segments(line: str) -> None:
    """A third of a second stands for the minute."""
    run(simulate(line, f"{SIM},noise=0", frames=24).replace("60000000000", "350000000")
        .replace("key-int-max=30", "key-int-max=10"))
    names = sorted(path.name for path in Path().glob("clip-*.mp4"))
    counts = [int(probe(name)["nb_read_packets"]) for name in names]
    expect(counts == [10, 10, 4], counts)
    expect_video(names[-1], (1280, 720))
    expect(all(exif["Model"] == "imx219" for exif in read_exif(*names)), "a segment has no model")


def recording_beside_a_preview(line: str) -> None:
    run(simulate(line, f"{SIM},noise=0", frames=3))
    expect_video("recording.mkv", (1920, 1080))
    expect_good("screen0.png", (640, 360))


def rtsp(line: str) -> None:
    with running(simulate(line, LIVE_SIM) + " --port=0") as server:
        base = read_until(server, r"(rtsp://127\.0\.0\.1:\d+)/sub")

        # Both at once. The streams are black until the camera's first picture.
        def watch() -> bool:
            source = "-rtsp_transport tcp -probesize 32 -analyzeduration 0 -fpsprobesize 0 -i"
            run(f"ffmpeg -v error -y {source} {base}/main {source} {base}/sub"
                " -map 0 -frames:v 1 main.png -map 1 -frames:v 1 sub.png")
            return all(read_picture(name).any() for name in ("main.png", "sub.png"))

        wait_for("picture", watch)
    expect_good("main.png", (1280, 720))
    expect_good("sub.png", (320, 180))


def plain_stream(line: str) -> None:
    line = simulate(line, LIVE_SIM).replace("port=5000", "port=0").replace(" cam", " -v cam", 1)
    with running(f"stdbuf -oL {line}") as server:
        port = read_until(server, r"current-port = ([1-9]\d*)")
        expect_video(f"tcp://127.0.0.1:{port}", (1280, 720), "-f mpjpeg -probesize 32")


def opencv(line: str) -> None:
    run(simulate(line, LIVE_SIM))
    expect_good("frame.png", (640, 480))
    expect(read_picture("edges.png").any(), "no edges")


def ffmpeg(line: str) -> None:
    run(simulate(line, f"{SIM},noise=0", frames=4))
    stream = probe("clip.mp4")
    expect((stream["nb_read_packets"], stream["r_frame_rate"]) == ("4", "30/1"), stream)
    expect_video("clip.mp4", (1280, 720))


def pipewire(line: str) -> None:
    """pw-link does a session manager's job."""
    config = Path(__file__).resolve().parent / "files/pipewire.conf"
    with running(f"pipewire -c {config}"):
        wait_for("daemon", Path(os.environ["PIPEWIRE_RUNTIME_DIR"], "pipewire-0").exists)
        with running(simulate(line, LIVE_SIM)):
            camera = wait_for("camera", lambda: run("pw-link -o").decode().strip())
            expect(camera.startswith("board-camera:"), camera)
            with running("gst-launch-1.0 -q pipewiresrc num-buffers=1 ! videoconvert ! video/x-raw,format=RGB"
                         " ! pngenc ! filesink location=seen.png") as viewer:
                port = wait_for("viewer", lambda: run("pw-link -i").decode().strip())
                run(f"pw-link '{camera}' '{port}'")
                expect(viewer.wait(PATIENCE_S) == 0, "the viewer failed")
    expect_good("seen.png", (640, 480))


def reversing_camera(alone: str, mosaic: str) -> None:
    """Each input has its own colour, and a grey patch at its top left."""
    device = "sim:tvd,realtime=0,noise=0"

    def describe(cell: Any) -> tuple[str, bool]:
        blue, green, red = (int(level) for level in cell[240, 300])
        left, right = (int(cell[4, x].max()) - int(cell[4, x].min()) < 12 for x in (4, -5))
        expect(left != right, "no patch")
        # The simulator's inputs are red, green, blue and yellow.
        return ("yellow" if min(red, green) > blue + 60 else
                max((red, "red"), (green, "green"), (blue, "blue"))[1]), right

    run(simulate(alone, device, frames=2))
    expect((seen := describe(read_picture("screen0.png"))) == ("yellow", True), seen)

    run(simulate(mosaic, device, frames=2))
    whole = read_picture("screen0.png")
    cells = [describe(whole[y:y + 480, x:x + 720]) for y in (0, 480) for x in (0, 720)]
    expect(cells == [("red", False), ("green", False), ("blue", False), ("yellow", True)], cells)
    expect((seen := describe(read_picture("screen1.png"))) == ("yellow", True), seen)


RECIPES: dict[str, Recipe] = {
    "A still": still,
    "Stills beside a preview": stills_beside_a_preview,
    "A time-lapse": time_lapse,
    "Bracketing": bracketing,
    "MP4 segments": mp4_segments,
    "Recording beside a preview": recording_beside_a_preview,
    "RTSP with a sub-stream": rtsp,
    "A plain stream over the network": plain_stream,
    "OpenCV": opencv,
    "ffmpeg": ffmpeg,
    "PipeWire": pipewire,
    "A reversing camera": reversing_camera,
}


def playbin() -> None:
    run(f"gst-launch-1.0 playbin 'uri=cam://{LIVE_SIM}?num-buffers=1'"
        " video-sink='videoconvert ! jpegenc ! filesink location=played.jpg'")
    expect_good("played.jpg")


def camerabin() -> None:
    """It finds its source itself, by way of autovideosrc."""
    import gi

    gi.require_version("Gst", "1.0")
    from gi.repository import Gst

    os.environ["GST_CAM_PROVIDER_DEVICE"] = LIVE_SIM
    Gst.init(None)
    camera = Gst.parse_launch("camerabin location=shot.jpg viewfinder-sink=fakesink")
    try:
        camera.set_state(Gst.State.PLAYING)
        expect(camera.get_state(PATIENCE_S * Gst.SECOND).state == Gst.State.PLAYING, "no start")
        camera.emit("start-capture")
        while message := camera.get_bus().timed_pop_filtered(
                PATIENCE_S * Gst.SECOND, Gst.MessageType.ELEMENT | Gst.MessageType.ERROR):
            expect(message.type != Gst.MessageType.ERROR, message.get_structure().to_string())
            if message.has_name("image-done"):
                break
    finally:
        camera.set_state(Gst.State.NULL)
    expect_good("shot.jpg")
    expect(read_exif("shot.jpg")[0]["ISO"] > 100, "no ISO")


def given_exif() -> None:
    """What the application gives jifmux stays, and a turn is the EXIF orientation."""
    import gi

    gi.require_version("Gst", "1.0")
    from gi.repository import Gst

    Gst.init(None)
    pipeline = Gst.parse_launch(
        f"camsrc device={SIM} video-direction=90r num-buffers=1 ! video/x-raw,width=64,height=48"
        " ! jpegenc ! jifmux name=mux ! filesink location=given.jpg")
    pipeline.get_by_name("mux").add_tag_value(Gst.TagMergeMode.REPLACE, Gst.TAG_DEVICE_MODEL, "gate")
    pipeline.set_state(Gst.State.PLAYING)
    pipeline.get_bus().timed_pop_filtered(PATIENCE_S * Gst.SECOND, Gst.MessageType.EOS | Gst.MessageType.ERROR)
    pipeline.set_state(Gst.State.NULL)
    exif, = read_exif("given.jpg")
    expect((exif["Model"], exif["Orientation"], exif["ISO"]) == ("gate", 6, 100), exif)


def exif_of_stills() -> None:
    """Each has its own frame's values, though the preview has gone on to others."""
    import gi

    gi.require_version("Gst", "1.0")
    from gi.repository import Gst

    Gst.init(None)
    pipeline = Gst.parse_launch(
        f"camautosrc name=cam device={SIM},noise=0 sensor-mode=640x480"
        " ! appsink name=preview sync=false max-buffers=1"
        " cam.src_0 ! video/x-raw,framerate=0/1 ! jpegenc ! jifmux ! appsink name=still async=false sync=false")
    camera, preview, sink = map(pipeline.get_by_name, ("cam", "preview", "still"))
    settings = ((8000, 4), (25000, 2))
    pipeline.set_state(Gst.State.PLAYING)
    try:
        for number, (exposure_us, gain) in enumerate(settings):
            camera.set_properties(exposure_time=exposure_us, gain=gain, digital_gain=1)
            for _ in range(8):
                preview.emit("pull-sample")
            camera.emit("capture")
            for _ in range(3):
                preview.emit("pull-sample")
            camera.set_properties(exposure_time=1000, gain=1)
            while not (sample := sink.emit("try-pull-sample", 0)):
                expect(preview.emit("try-pull-sample", PATIENCE_S * Gst.SECOND), "the preview has ended")
            picture = sample.get_buffer()
            Path(f"own{number}.jpg").write_bytes(picture.extract_dup(0, picture.get_size()))
    finally:
        pipeline.set_state(Gst.State.NULL)
    for exif, (exposure_us, gain) in zip(read_exif("own0.jpg", "own1.jpg"), settings):
        expect(abs(exif["ExposureTime"] * 1e6 - exposure_us) < 20 and exif["ISO"] == 100 * gain, exif)


def find_recipe(command: Command) -> Recipe | None:
    page, _, section = command.place.partition(", ")
    return RECIPES.get(section) if page == "recipes.md" and not command.inline else None


def set_up(source: Path, build: Path, system_plugins: Path) -> None:
    """Makes the current folder a reader's, with no way to the user's own daemons."""
    shutil.copytree(source / "docs/examples", "docs/examples")
    Path("plugins").mkdir()
    for name in PLUGINS:
        if (plugin := system_plugins / f"libgst{name}.so").exists():
            Path("plugins", plugin.name).symlink_to(plugin)
    here = os.getcwd()
    os.environ.pop("PIPEWIRE_REMOTE", None)
    os.environ.update(
        LC_ALL="C.UTF-8", GST_PLUGIN_SYSTEM_PATH_1_0=f"{here}/plugins", GST_REGISTRY=f"{here}/registry.bin",
        GI_TYPELIB_PATH=str(build / "gst/cam"), XDG_RUNTIME_DIR=here, PIPEWIRE_RUNTIME_DIR=here,
        DBUS_SESSION_BUS_ADDRESS="disabled:", DBUS_SYSTEM_BUS_ADDRESS="disabled:",
        LD_LIBRARY_PATH=f"{build / 'gst/cam'}:{os.environ.get('LD_LIBRARY_PATH', '')}".rstrip(":"),
        OPENBLAS_NUM_THREADS="1")


def main() -> int:
    source, build, system_plugins = (Path(argument).resolve() for argument in sys.argv[1:4])
    page = Manual()
    page.add_page(source / "docs/guide/recipes.md")
    failed = 0
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        set_up(source, build, system_plugins)
        for case in (*RECIPES.values(), playbin, camerabin, given_exif, exif_of_stills):
            if sys.argv[4:] and case.__name__ not in sys.argv[4:]:
                continue
            start = sum(os.times()[:4])
            try:
                case(*(command.line for command in page.commands if find_recipe(command) is case))
                print(f"ok: {case.__name__}, {sum(os.times()[:4]) - start:.1f} CPU-seconds", flush=True)
            except (AssertionError, subprocess.TimeoutExpired, OSError, LookupError, ValueError):
                print(f"FAILED: {case.__name__}\n{traceback.format_exc()}", flush=True)
                failed += 1
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
