#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Uses camtune's page in headless Chromium, at the sizes of a desktop and a phone.

Usage: camtunepage.py [FOLDER]

The folder gets screenshots. GST_CHECKS selects cases, as in "desktop-k510,phone-*".
"""

import contextlib
import fnmatch
import json
import os
import re
import select
import shlex
import shutil
import statistics
import struct
import sys
import tempfile
import time
import traceback
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True

from browser import DESKTOP, PHONE, Browser, Point, wait_for  # noqa: E402
from camera import Frame, Pipeline  # noqa: E402

SMALL = "video/x-raw,width=640,height=480,framerate=5/1"
TUNE = "! camctrl name=c ! camtune port=0"


class Page(Browser):
    """Settings go by ELEMENT.PROPERTY."""

    def snap(self, name: str) -> None:
        if len(sys.argv) > 1:
            self.photograph(Path(sys.argv[1]) / f"{self.screen.name}-{name}.png")

    def shows(self, setting: str, value: str, origin: str) -> None:
        self.wait(f"$('{setting}').value === {json.dumps(value)} &&"
                  f"$('{setting}-row').querySelector('.origin').textContent === '{origin}'")

    def note(self, setting: str, *parts: str) -> None:
        self.wait(f"{json.dumps(parts)}.every(part =>"
                  f"$('{setting}-row').querySelector('.note').textContent.includes(part))")

    def is_disabled(self, setting: str, reason: str) -> None:
        self.note(setting, reason)
        assert self.evaluate(f"$('{setting}').disabled"), setting

    def reset(self, setting: str) -> None:
        self.press(f"$('{setting}-row').querySelector('.reset')")

    def is_in_view(self, element: str) -> bool:
        return bool(self.evaluate(f"""{{ const box = {element}.getBoundingClientRect();
          box.height > 0 && box.top >= 0 && box.bottom <= {self.screen.height + 1} &&
          box.left >= 0 && box.right <= {self.screen.width + 1} }}"""))

    def values(self) -> dict[str, Any]:
        return dict(self.evaluate("""[...document.querySelectorAll('.row')].map(row => [row.id,
          [...row.querySelectorAll('[type=text], select')].map(input => input.value).join(' ')])"""))

    def on_picture(self, *places: Point) -> list[Point]:
        """For a picture that is fitted, and so centred, in the canvas."""
        (left, top), (right, bottom) = self.evaluate(
            "{ const b = $('marks').getBoundingClientRect(); [[b.left, b.top], [b.right, b.bottom]] }")
        stream = self.evaluate("import('./common.js').then(m => m.shared.state.stream)")
        scale = min((right - left) / stream["width"], (bottom - top) / stream["height"])
        return [((left + right) / 2 + (x - stream["width"] / 2) * scale,
                 (top + bottom) / 2 + (y - stream["height"] / 2) * scale) for x, y in places]

    def canvas(self, x: int, y: int, width: int, height: int) -> bytes:
        return bytes(self.evaluate(f"[...$('picture').getContext('2d').getImageData({x}, {y}, {width},"
                                   f"{height}).data].filter((_, i) => i % 4 < 3)"))

    def pull_until(self, pipeline: Pipeline, script: str) -> Any:
        """The frames come ever more slowly, so that sixty outlast a busy machine's delays."""
        start = last = time.monotonic()

        def step() -> Any:
            nonlocal last
            if time.monotonic() - last >= min((last - start) / 8, 2.5):
                pipeline.pull()
                last = time.monotonic()
            return self.evaluate(f"try {{ {script} }} catch {{ false }}")
        return wait_for(script, step)


def slider(setting: str) -> str:
    return f"$('{setting}-row').querySelector('[type=range]')"


def chart_distance(a: Frame, b: Frame, first: Point, pitch: float) -> float:
    """The greatest difference of a patch's colour, in codes."""
    places = [(first[0] + i % 6 * pitch, first[1] + i // 6 * pitch) for i in range(24)]
    return max(abs(p - q) for place in places for p, q in zip(a.mean(*place), b.mean(*place)))


def values_in_force(page: Page, pipeline: Pipeline) -> None:
    page.shows("s.saturation", "1.6", "tuning")
    page.shows("s.contrast", "1", "default")
    page.shows("s.black-level", "70", "tuning")
    page.is_disabled("s.gain", "Automatic exposure is on")
    page.is_disabled("c.af-mode", "no lens")
    page.is_disabled("s.lens-shading", "no shading table")

    page.drag(*page.locate(slider("s.saturation"), (0.77, 0.5), (0.95, 0.5)))
    wait_for("more saturation", lambda: pipeline.value("saturation") > 1.7)
    page.reset("s.saturation")
    page.shows("s.saturation", "1.6", "tuning")
    assert json.loads(pipeline.get("tuning.json"))["saturation"] == 1.6

    cells = "[...$('s.color-matrix-row').querySelectorAll('input')]"
    assert page.evaluate(f"{cells}.filter(c => c.value && c.scrollWidth <= c.clientWidth).length") == 9
    assert not page.evaluate(
        "[...document.querySelectorAll('label, summary')].some(e => /color/i.test(e.textContent))")
    assert page.evaluate("$('s.extra-controls').closest('details').firstChild.textContent") == "Other"


def no_slip_ends_the_stream(page: Page, pipeline: Pipeline) -> None:
    for name in ("crop-left", "crop-bottom", "num-buffers", "timeout", "max-restarts"):
        assert page.evaluate(f"!{slider('s.' + name)}"), name
    page.is_disabled("s.num-buffers", "would end the pipeline")
    if page.screen.touch:
        (x, y), = page.locate(slider("s.hue"), (0.9, 0.5))
        page.drag((x, y), (x + 3, y - 90))
        page.let_poll()
        assert pipeline.value("hue") == 0


def typed_input(page: Page, pipeline: Pipeline) -> None:
    page.type("s.brightness", "0,2")
    page.shows("s.brightness", "0.2", "user")
    for text in ("bright", "3"):
        page.type("s.brightness", text)
        page.note("s.brightness", f"“{text}” is refused", "-1 to 1")
    assert pipeline.value("brightness") == 0.2
    page.type("c.color-temperature", "500 K")
    page.note("c.color-temperature", "1500 K to 20000 K")

    page.click("c.ae-enable")
    for text, wanted in (("10ms", 10000), ("1/60", 16667)):
        page.type("s.exposure-time", text)
        wait_for(text, lambda: abs(pipeline.value("exposure-time") - wanted) < 20)
    page.type("s.gain", "999")
    page.note("s.gain", "1 to 170")
    page.drag(*page.locate(slider("s.gain"), (0.1, 0.5), (0.5, 0.5)))
    wait_for("the middle of the gain", lambda: 8 < pipeline.value("gain") < 20)
    page.click("c.ae-enable")


def warnings_come_and_go(page: Page, pipeline: Pipeline) -> None:
    for mode in ("junk", "7x7"):
        page.type("s.sensor-mode", mode)
        page.note("s.sensor-mode", f"sensor-mode={mode} is refused")
    page.text("notes", "7x7")
    for element in ("$('picture')", "$('notes')", "$('s.sensor-mode')"):
        assert page.is_in_view(element), element
    page.snap("refusal")
    page.type("s.sensor-mode", "640x480")
    page.wait("!$('notes').innerText && !$('s.sensor-mode-row').querySelector('.note').textContent")
    assert not json.loads(pipeline.get("state"))["warnings"]


def exports(page: Page, pipeline: Pipeline, folder: Path) -> None:
    page.type("s.isp-params", "p,denoise=99")
    page.note("s.isp-params", "refused")
    page.type("s.contrast", "1,1")
    page.type("s.zoom", "1.02")
    page.click("c.ae-enable")
    page.type("s.exposure-time", "5ms")
    page.type("s.gain", "1")
    if page.screen.touch:
        page.type("c.color-temperature", "3200K")
        page.shows("c.color-temperature", "3200 K", "user")
    else:
        page.click("c.awb-enable")
        page.type("s.red-gain", "2.2")
        page.shows("s.red-gain", "2.2", "user")
    page.click("launch")
    line = page.wait("$('lines').open && $('plain-line').value")
    page.locate("$('plain-copy')")
    page.snap("launch")
    assert " contrast=1.1 " in line and "denoise" not in line and SMALL in line, line
    tuned_line = page.evaluate("$('tuned-line').value")
    page.click("close")

    page.wait("/^(499|500)\\d µs gain 1.00/.test($('exposure').ariaLabel)")
    page.let_poll(4)
    wanted = pipeline.frame()
    pipeline.stop()
    page.text("status", "does not answer")
    assert not page.evaluate("document.querySelector('.converged, .live')")
    (folder / "tuning.json").write_bytes(page.download("tuning", "tuning.json"))
    page.text("message", "to the pipeline: sensor-mode, exposure-time, gain, zoom, ae-enable")
    page.snap("stopped")

    words = " ".join(shlex.split(tuned_line.partition(" ! videoconvert")[0])[1:])
    assert "contrast" not in words, words
    with Pipeline(words.replace("tuning.json", f"{folder}/tuning.json") + " ! camtune port=0") as again:
        wait_for("the same picture", lambda: chart_distance(wanted, again.frame(), (116, 118), 81.6) <= 1)


def controls(page: Page, folder: Path) -> None:
    """One sitting, from a refused tab to another pipeline at the same address."""
    source = "camsrc name=s device=sim,noise=0"
    (folder / "base.json").write_text(
        '{"version": 1, "saturation": 1.6, "black": {"level": 70, "bits": 10}}')
    with Pipeline(f"{source} sensor-mode=640x480 isp-config={folder}/base.json {TUNE} token=a&b"
                  f" ! {SMALL}") as pipeline:
        page.load(pipeline.url.partition("#")[0])
        page.text("status", "token is missing")
        page.call("Page.navigate", url=pipeline.url)
        page.text("stream", "live")
        values_in_force(page, pipeline)
        no_slip_ends_the_stream(page, pipeline)
        typed_input(page, pipeline)
        warnings_come_and_go(page, pipeline)
        exports(page, pipeline, folder)

    with Pipeline(f"tvdsrc name=t device=sim:tvd,signal=0 ! camtune port={pipeline.port()} token=a&b"):
        page.text("status", "no signal")
        assert page.evaluate("$('t.standard') && !$('s.saturation') && !$('c.ae-enable')")
        assert page.evaluate("$('tuning').disabled && $('meter').disabled && $('dng').disabled")
        assert page.evaluate("document.querySelectorAll('figure:not([hidden])').length") == 1
        page.snap("tv")


def stall(page: Page, _: Path) -> None:
    with Pipeline(f"camsrc device=sim,noise=0,fault@6=stall sensor-mode=640x480 timeout=0 {TUNE}"
                  f" ! {SMALL}") as pipeline:
        page.load(pipeline.url)
        page.text("status", "No frames are coming")
        assert not page.evaluate("document.querySelector('.converged, .live')")


def k510(page: Page, _: Path) -> None:
    with Pipeline(f"camsrc name=s device=sim:k510,realtime=0,cct=3000 {TUNE} ! videoconvert",
                  (320, 240)) as pipeline:
        page.load(pipeline.url)
        balance = page.pull_until(pipeline, r"/^[\d.]+ [\d.]+ [1-9]\d+ K$/.exec($('balance').ariaLabel)[0]")
        assert balance.split()[0] != balance.split()[1], balance
        page.is_disabled("c.ae-region", "only the frame's mean")
        page.is_disabled("c.awb-mode", "balances the colours itself")
        page.is_disabled("s.denoise", "no such setting")
        assert page.evaluate("$('meter').disabled && $('steps').disabled")
        page.snap("k510")

        page.click("c.awb-enable")
        page.type("s.red-gain", "3")
        page.pull_until(pipeline, "Math.abs(parseFloat($('balance').ariaLabel) - 3) < 0.05")
        page.click("c.awb-enable")
        page.pull_until(pipeline, "parseFloat($('balance').ariaLabel) < 2")


def metering(page: Page, _: Path) -> None:
    """At 16:9 the ISP cuts the sensor's 4:3 frame. For the phone it is also turned."""
    camera = "device=sim,realtime=0,noise=0 sensor-mode=1640x1232 isp-quality=low"
    source, size, white = f"camsrc {camera} {TUNE}", (1280, 720), (484, 453)
    if page.screen.touch:
        source = f"camautosrc name=c video-direction=90r {camera} ! camtune port=0"
        size, white = (720, 1280), (720 - white[1], white[0])
    with Pipeline(source, size) as pipeline:
        page.load(pipeline.url)
        page.pull_until(pipeline, "$('stream').innerText === 'live'")
        page.choose("c.ae-metering-mode", "spot")
        page.shows("c.ae-metering-mode", "spot", "user")
        page.click("meter")
        page.press("$('marks')")
        page.let_poll()
        assert pipeline.value("ae-metering-mode") == "spot"

        page.drag(*page.on_picture((white[0] - 12, white[1] - 12), (white[0] + 12, white[1] + 12)))
        page.shows("c.ae-metering-mode", "region", "user")
        # The zones take in some of the patch's dark border, which brings it to 143. The same
        # fractions of the 4:3 frame lie lower, and give 181.
        assert 118 < pipeline.pull(12).mean(*white)[1] < 160


def close_look(page: Page, _: Path) -> None:
    with Pipeline("camsrc name=s device=sim,realtime=0 sensor-mode=1920x1080 isp-quality=low "
                  "exposure-time=10000 red-gain=1.7 blue-gain=1.5 ! camtune port=0",
                  (1920, 1080)) as pipeline:
        def advance() -> Frame:
            """Returns the next frame, which then waits in the sink."""
            nonlocal seen
            pipeline.get("pixels?0,0,1,1")
            assert pipeline.pull() == seen or not seen.rgb, "camtune's pixels are not the stream's"
            seen = wait_for("the next frame", lambda: (frame := pipeline.frame()) != seen and frame)
            return seen

        seen = Frame(0, 0, b"")
        page.load(pipeline.url)
        assert pipeline.process.stdout
        select.select([pipeline.process.stdout], [], [])
        if pipeline.get("pixels?0,0,1,1"):
            seen = pipeline.frame()
        frame = advance()
        page.drag(*page.on_picture((840, 740), (920, 820)))
        reading = page.text("reading", "RGB")
        width, height, x, y, *figures = map(float, re.findall(r"-?[\d.]+", reading))
        patch = frame.part(int(x), int(y), int(width), int(height))
        wanted = [f(patch[c::3]) for f in (statistics.fmean, statistics.pstdev) for c in range(3)]
        assert abs(x - 840) < 8 and abs(height - 80) < 12 and min(wanted[3:]) > 0.3, reading
        assert all(abs(a - b) < 0.06 for a, b in zip(figures, wanted)), (reading, wanted)

        # Zooming centres the probe.
        page.choose("zoom", "1")
        across = page.evaluate("$('picture').width")
        left, top = page.evaluate("import('./viewer.js').then(m => m.placement())")[:2]
        assert abs(across / 2 - left - 880) < 10
        wait_for("exact pixels", lambda: page.canvas(40, 40, 32, 32) == frame.part(40 - left, 40 - top, 32, 32))
        (x, y), = page.locate("$('marks')", (0.5, 0.4))
        page.drag((x, y), (x + 120, y + 30))
        left, top = left + 120, top + 30
        wait_for("a pan", lambda: page.canvas(40, 40, 32, 32) == frame.part(40 - left, 40 - top, 32, 32))

        page.click("hold")
        page.text("reading", "Held")
        page.type("s.digital-gain", "8")
        page.shows("s.digital-gain", "8", "user")
        assert any(advance().mean(880, 780) == [255] * 3 for _ in range(3))
        page.text("reading", "Live RGB 255.0 255.0 255.0")
        assert statistics.fmean(page.canvas(40, 40, 8, 8)) < 250
        page.click("clipping")
        wait_for("red", lambda: page.canvas(880 + left, 780 + top, 1, 1) == bytes([255, 0, 0]))
        page.snap("compare")

        if page.screen.touch:
            page.click("more-tab")
        assert struct.unpack(">4s8xII", page.download("still", "still.png")[4:24]) == (b"\r\n\x1a\n", 1920, 1080)


def calibration(page: Page, folder: Path) -> None:
    """A sensor without a tuning, behind a lens whose corners have half the light."""
    size, pitch, span = (640, 480), 0.0488 * 640, 70
    first = (320 - 0.122 * 640, 240 - 0.073 * 640)
    source = ("camsrc name=s isp=software isp-quality=high startup=immediate "
              "device=sim:mainline,sensor=ov7670,realtime=0,shading=1,black-level=40")

    def take(button: str, result: str) -> str:
        page.click(button)
        page.pull_until(pipeline, f"$('{button}-result').innerText || $('{button}-fault').innerText")
        assert not page.evaluate(f"$('{button}-fault').innerText"), page.text(f"{button}-fault")
        return page.text(f"{button}-result", result)

    def go_to(frame: int) -> None:
        assert pipeline.count < frame
        pipeline.pull(frame + 15 - pipeline.count)

    def place_corners() -> None:
        page.click("calibrate-tab")
        for (x, y), (column, row) in zip(((160, 120), (480, 120), (480, 360), (160, 360)),
                                         ((-0.5, -0.5), (5.5, -0.5), (5.5, 3.5), (-0.5, 3.5))):
            page.drag(*page.on_picture((x, y), (first[0] + column * pitch, first[1] + row * pitch)))

    def check_picture() -> float:
        pipeline.pull(20)
        pipeline.frame()
        pipeline.pull(2)
        page.click("check")
        return float(re.findall(r"is ([\d.]+)\.", page.text("apply-result", "live picture"))[0])

    with Pipeline(f"{source},lux=0,scene=grey,lux@{span}=400,scene@{2 * span}=chart,"
                  f"noise@{4 * span}=0 {TUNE}", size) as pipeline:
        page.load(pipeline.url)
        page.pull_until(pipeline, "$('stream').innerText === 'live'")
        page.click("calibrate-tab")
        print(take("dark", "Black level"))
        # Of eight bits.
        assert abs(float(page.text("dark-result").split()[-1]) - 10) < 0.5
        go_to(span)
        print(take("flat", "before"))
        go_to(2 * span)
        place_corners()
        before = check_picture()
        page.type("temperature", "5000")
        print(take("chart", "5000 K"))
        page.click("apply")
        page.text("apply-result", "Applied")
        page.let_poll()
        check_picture()
        go_to(4 * span)
        tuned = pipeline.pull()
        page.let_poll()
        page.snap("calibration")
        shown = page.values()
        exposure = " ".join(f"{name}={pipeline.value(name)}" for name in ("exposure-time", "gain"))
        if not page.evaluate("$('dng').title.includes('not installed')"):
            dng = page.download("dng", "frame.dng", pipeline.pull)
            (folder / "frame.dng").write_bytes(dng)
            with Pipeline(f"filesrc location={folder}/frame.dng ! camdngdec ! camisp ! camtune port=0",
                          size) as developer:
                assert chart_distance(tuned, developer.pull(), first, pitch) <= 1
        (folder / "calibrated.json").write_bytes(page.download("tuning", "tuning.json"))

    # Frames with other noise than those that were fitted.
    with Pipeline(f"{source},seed=7,scene@{span}=grey isp-config={folder}/calibrated.json {TUNE}",
                  size) as pipeline:
        page.load(pipeline.url)
        page.pull_until(pipeline, "$('stream').innerText === 'live'")
        place_corners()
        after = check_picture()
        page.let_poll()
        for row, text in page.values().items():
            if text != shown[row] and row != "s.isp-params-row":
                assert all(abs(float(a) - float(b)) <= 0.03 * abs(float(b)) for a, b in zip(
                    *(re.findall(r"-?[\d.]+", t) or ["nan"] for t in (text, shown[row])))), (row, text, shown[row])
        go_to(span)
        greys = [pipeline.pull() for _ in range(4)]

    # camctrl stops anywhere in its dead bands, so the pictures are compared without it.
    with Pipeline(f"{source},noise=0 {exposure} isp-config={folder}/calibrated.json ! camtune port=0",
                  size) as pipeline:
        again = pipeline.pull(2)

    def light(x: int, y: int) -> list[float]:
        return [((statistics.fmean(codes) / 255 + 0.055) / 1.055) ** 2.4
                for codes in zip(*(grey.mean(x, y, 12) for grey in greys))]
    corners = max(abs(a / b - 1) for x in (14, 626) for y in (14, 466)
                  for a, b in zip(light(x, y), light(320, 240)))
    distance = chart_distance(tuned, again, first, pitch)
    print(f"The picture's mean CIEDE2000: {before} before, {after} after; corners within "
          f"{100 * corners:.1f} %; the new pipeline's patches within {distance:.1f} codes")
    assert before > 3 >= after and corners <= 0.03 and distance <= 1


ENTRIES = {
    "µs": {"10ms": 10000, "1/60": 1e6 / 60, "1/50 s": 20000, "0,5 ms": 500, "10 000": 10000, "250µs": 250,
           "10,000": "could be", "1/0": "refused", "10 m": "refused", "1.2.3": "refused", "0": None},
    "×": {"2,5x": 2.5, "20 dB": 10, "1e1": 10, "constructor": "refused", "2constructor": "refused"},
}


def entries(page: Page, _: Path) -> None:
    with Pipeline("videotestsrc is-live=true ! video/x-raw,framerate=2/1 ! camtune port=0") as pipeline:
        page.load(pipeline.url)
        for unit, cases in ENTRIES.items():
            for text, wanted in cases.items():
                got = page.evaluate(f"""import('./entry.js').then(m => m.parseNumber('{text}',
                  {{range: [1, 33000], unit: '{unit}', automatic: 0}})).catch(error => error.message)""")
                assert (wanted in got if isinstance(wanted, str)
                        else got == wanted or abs(got - wanted) < 1e-6), (text, got)
        for text in ("0,1 0,2 0,5 0,5", "0.1,0.2,0.5,0.5", "<0.1, 0.2, 1/2, 50%>", "0,1; 0,2; 0,5; 0,5"):
            assert page.evaluate(f"import('./entry.js').then(m => m.parseRegion('{text}', {{range: [0, 1]}}))"
                                 ) == [0.1, 0.2, 0.5, 0.5], text


def portrait(page: Page, _: Path) -> None:
    """The manual's screenshot."""
    with Pipeline(f"camsrc device=sim,realtime=0,lux@20=250 sensor-mode=1920x1080 saturation=1.1 {TUNE}",
                  (1920, 1080)) as pipeline:
        page.load(pipeline.url)
        page.pull_until(pipeline, "$('stream').innerText === 'live'")
        page.drag(*page.on_picture((840, 580), (920, 660)))
        page.click("meter")
        page.drag(*page.on_picture((470, 210), (1450, 870)))
        pipeline.pull(40)
        page.pull_until(pipeline, "document.querySelectorAll('.converged, .live').length === 3")
        page.snap("portrait")


def main() -> None:
    if not shutil.which("chromium") or not shutil.which("gst-launch-1.0"):
        sys.exit(77)
    cases = [(screen, case) for screen in (DESKTOP, PHONE)
             for case in (controls, stall, k510, metering, close_look)]
    cases += [(DESKTOP, calibration), (DESKTOP, entries)] + [(DESKTOP, portrait)] * (len(sys.argv) > 1)
    patterns = os.environ.get("GST_CHECKS", "*").split(",")
    failed = False

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        with contextlib.closing(Page(Path(folder))) as page:
            for screen, case in cases:
                name = f"{screen.name}-{case.__name__}"
                if not any(fnmatch.fnmatch(name, pattern) for pattern in patterns):
                    continue
                try:
                    page.use(screen)
                    case(page, Path(folder))
                    page.leave()
                    print(f"{name}: passed", flush=True)
                except AssertionError:
                    failed = True
                    print(f"FAIL {name}\n{traceback.format_exc()}", flush=True)
                    page.snap(f"{case.__name__}-failed")
                    page.evaluate("window.faults = []")
    sys.exit(failed)


if __name__ == "__main__":
    main()
