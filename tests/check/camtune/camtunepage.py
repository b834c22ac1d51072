#!/usr/bin/env python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Uses camtune's page in headless Chromium. An argument names a screenshot."""

import base64
import contextlib
import json
import os
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, Callable, Iterator

PATIENCE = 120
FLAGS = [
    "--headless", "--remote-debugging-pipe", "--disable-gpu", "--no-first-run",
    "--disable-background-networking", "--disable-component-update",
    "--disable-sync", "--disable-extensions", "--disable-dev-shm-usage",
    "--no-proxy-server", "--password-store=basic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    # Chromium's sandbox needs privileges that containers lack.
    "--no-sandbox",
]
THUMBNAIL = """(() => {
  const pen = new OffscreenCanvas(16, 12).getContext('2d');
  pen.drawImage(document.getElementById('picture'), 0, 0, 16, 12);
  return [...pen.getImageData(0, 0, 16, 12).data].filter((_, i) => i % 4 < 3);
})()"""


def wait_for(what: str, condition: Callable[[], Any]) -> None:
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if time.monotonic() > deadline:
            sys.exit(f"Timed out waiting for {what}")
        time.sleep(0.2)


class Browser:
    """The DevTools protocol, which Chromium speaks on descriptors 3 and 4."""

    def __init__(self, folder: Path) -> None:
        self.process = subprocess.Popen(
            ["sh", "-c", 'exec chromium "$@" 3<&0 4>&1 </dev/null >&2', "sh",
             *FLAGS, f"--user-data-dir={folder}/profile", "about:blank"],
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True,
            # Once killed, it cannot remove its temporary files.
            env={**os.environ, "TMPDIR": str(folder)})
        self.unread = b""
        self.serial = 0
        self.session: dict[str, str] = {}

    def close(self) -> None:
        os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def receive(self) -> Any:
        assert self.process.stdout
        while b"\0" not in self.unread:
            part = os.read(self.process.stdout.fileno(), 1 << 16)
            assert part, "Chromium has gone"
            self.unread += part
        text, self.unread = self.unread.split(b"\0", 1)
        return json.loads(text)

    def call(self, method: str, **params: Any) -> Any:
        assert self.process.stdin
        self.serial += 1
        request = {"id": self.serial, "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        self.process.stdin.flush()
        while (reply := self.receive()).get("id") != self.serial:
            pass
        assert "result" in reply, reply
        return reply["result"]

    def evaluate(self, script: str) -> Any:
        return self.call("Runtime.evaluate", expression=script,
                         returnByValue=True)["result"].get("value")

    def show(self, url: str) -> None:
        self.session = {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Emulation.setDeviceMetricsOverride", width=1280, height=720,
                  deviceScaleFactor=1, mobile=False)
        self.call("Page.navigate", url=url)
        wait_for("a settled picture", lambda: self.evaluate(
            "document.querySelectorAll('.converged').length == 2 &&"
            "document.getElementById('picture').width == 640"))

    def drag(self, name: str, *places: tuple[float, float]) -> None:
        """Presses at the first place, in fractions of the element."""
        box = self.evaluate(f"""{{
          const element = document.getElementById('{name}');
          element.scrollIntoView({{block: 'center'}});
          element.getBoundingClientRect().toJSON() }}""")
        for kind, (x, y) in [("Pressed", places[0]), ("Moved", places[-1]),
                             ("Released", places[-1])]:
            self.call("Input.dispatchMouseEvent", type="mouse" + kind, button="left",
                      buttons=int(kind != "Released"), clickCount=1,
                      x=box["x"] + x * box["width"], y=box["y"] + y * box["height"])

    def distance(self, other: list[int]) -> float:
        """In 8-bit codes; the upper quartile leaves out what moves in the scene."""
        steps = [abs(a - b) for a, b in zip(self.evaluate(THUMBNAIL), other)]
        return statistics.quantiles(steps)[2]


@contextlib.contextmanager
def pipeline(*properties: str) -> Iterator[str]:
    with subprocess.Popen(
            ["gst-launch-1.0", "-q", "camsrc", "device=sim,noise=0", *properties,
             *"! video/x-raw,width=640,height=480,framerate=10/1 ! camctrl".split(),
             *"! camtune port=0 token=a&b ! fakesink".split()],
            stderr=subprocess.PIPE, text=True) as process:
        try:
            assert process.stderr
            yield next(line.split()[1] for line in process.stderr
                       if line.startswith("camtune: "))
        finally:
            process.kill()


def check(browser: Browser, folder: Path) -> None:
    tuning = folder / "tuning.json"
    browser.call("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(folder))

    with pipeline() as url:
        browser.show(url)
        browser.drag("picture", (0.25, 0.25), (0.75, 0.75))
        wait_for("the region", lambda: browser.evaluate(
            "document.getElementById('camctrl0.ae-region').value"))
        time.sleep(2)
        if len(sys.argv) > 1:
            shot = browser.call("Page.captureScreenshot")["data"]
            Path(sys.argv[1]).write_bytes(base64.b64decode(shot))

        before = browser.evaluate(THUMBNAIL)
        browser.drag("camsrc0.brightness", (0.5, 0.5), (0.65, 0.5))
        wait_for("a brighter picture", lambda: browser.distance(before) > 25)
        time.sleep(1)
        tuned = browser.evaluate(THUMBNAIL)
        browser.drag("tuning", (0.5, 0.5))
        wait_for("the download", lambda: tuning.exists() and tuning.stat().st_size)
    assert json.loads(tuning.read_text())["ae"]["metering-mode"] == "region"

    with pipeline(f"isp-config={tuning}") as url:
        browser.show(url)
        wait_for("the same picture", lambda: browser.distance(tuned) <= 3)
        print(f"Untuned: {browser.distance(before)} codes away; "
              f"tuned: {browser.distance(tuned)}")


def main() -> None:
    if not shutil.which("chromium") or not shutil.which("gst-launch-1.0"):
        sys.exit(77)
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        with contextlib.closing(Browser(Path(folder))) as browser:
            check(browser, Path(folder))


if __name__ == "__main__":
    main()
