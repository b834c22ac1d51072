# SPDX-License-Identifier: LGPL-2.1-or-later

"""Headless Chromium, used with a mouse at a desk or with a finger on a phone."""

import base64
import json
import os
import signal
import subprocess
import time
from pathlib import Path
from typing import Any, Callable, NamedTuple

PATIENCE = float(os.environ.get("GST_CAM_TEST_PATIENCE", 180))
FLAGS = [
    "--headless", "--remote-debugging-pipe", "--disable-gpu", "--no-first-run",
    "--disable-background-networking", "--disable-component-update",
    "--disable-sync", "--disable-extensions", "--disable-dev-shm-usage",
    "--no-proxy-server", "--password-store=basic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    # Chromium's sandbox needs privileges that containers lack.
    "--no-sandbox",
]
PRELUDE = """
  window.$ = id => document.getElementById(id);
  window.faults = [];
  addEventListener('error', event => faults.push(event.message));
  addEventListener('unhandledrejection', event => faults.push(String(event.reason)));
  window.polls = 0;
  new PerformanceObserver(list => polls += list.getEntries().filter(
    entry => entry.name.endsWith('/state')).length).observe({type: 'resource'});
"""

Point = tuple[float, float]


class Screen(NamedTuple):
    name: str
    width: int
    height: int
    touch: bool


DESKTOP = Screen("desktop", 1280, 720, False)
PHONE = Screen("phone", 390, 750, True)


def wait_for(what: str, condition: Callable[[], Any]) -> Any:
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Timed out waiting for {what}"
        time.sleep(0.1)
    return result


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
        self.screen = DESKTOP
        self.downloads = folder / "downloads"
        self.call("Browser.setDownloadBehavior", behavior="allow",
                  downloadPath=str(self.downloads))
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        self.call("Page.enable")
        self.call("Page.addScriptToEvaluateOnNewDocument", source=PRELUDE)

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
        reply = self.call("Runtime.evaluate", expression=script, returnByValue=True,
                          awaitPromise=True)
        assert "exceptionDetails" not in reply, (script, reply["result"])
        return reply["result"].get("value")

    def wait(self, script: str) -> Any:
        """What is not on the page yet counts as false."""
        return wait_for(script, lambda: self.evaluate(f"try {{ {script} }} catch {{ false }}"))

    def text(self, name: str, part: str = "") -> str:
        """Waits for visible text that has the part."""
        return str(self.wait(f"{{ const e = $('{name}'); e.checkVisibility() &&"
                             f"e.innerText.includes({json.dumps(part)}) && e.innerText }}"))

    def let_poll(self, times: int = 2) -> None:
        self.wait(f"polls >= {self.evaluate('polls') + times}")

    def use(self, screen: Screen) -> None:
        self.screen = screen
        self.call("Emulation.setDeviceMetricsOverride", width=screen.width,
                  height=screen.height, deviceScaleFactor=1, mobile=screen.touch)
        self.call("Emulation.setTouchEmulationEnabled", enabled=screen.touch)

    def load(self, url: str) -> None:
        """As a new page, even if only the fragment differs."""
        self.leave()
        self.call("Page.navigate", url=url)
        self.wait("polls > 0")

    def leave(self) -> None:
        assert not self.evaluate("window.faults?.join()"), self.evaluate("faults")
        self.call("Page.navigate", url="about:blank")
        self.wait("location.href === 'about:blank'")

    def photograph(self, path: Path) -> None:
        path.write_bytes(base64.b64decode(self.call("Page.captureScreenshot")["data"]))

    def locate(self, element: str, *places: Point) -> list[Point]:
        """Scrolls to an element, which nothing may cover; places are fractions of it."""
        box = self.wait(f"""{{
          const e = {element};
          e.closest('details')?.toggleAttribute('open', true);
          e.scrollIntoView({{block: 'nearest'}});
          const box = e.getBoundingClientRect();
          e.contains(document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2)) &&
            !e.matches(':disabled') && box.toJSON() }}""")
        return [(box["x"] + x * box["width"], box["y"] + y * box["height"]) for x, y in places]

    def drag(self, start: Point, end: Point) -> None:
        way = [] if start == end else [
            (start[0] + (end[0] - start[0]) * share, start[1] + (end[1] - start[1]) * share)
            for share in (0.5, 0.9, 1)]
        for step, (x, y) in [(0, start), *((1, point) for point in way), (2, end)]:
            if self.screen.touch:
                self.call("Input.dispatchTouchEvent",
                          type="touch" + ("Start", "Move", "End")[step],
                          touchPoints=[{"x": x, "y": y}] if step < 2 else [])
            else:
                self.call("Input.dispatchMouseEvent", button="left", buttons=int(step < 2),
                          type="mouse" + ("Pressed", "Moved", "Released")[step],
                          clickCount=1, x=x, y=y)

    def press(self, element: str, place: Point = (0.5, 0.5)) -> None:
        """A touch that a busy machine draws out would be a long press, so this is a click."""
        (x, y), = self.locate(element, place)
        for kind in ("mousePressed", "mouseReleased"):
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1, x=x, y=y)

    def click(self, name: str) -> None:
        self.press(f"$('{name}')")

    def type(self, name: str, text: str) -> None:
        self.locate(f"$('{name}')")
        # In one go with the typing, or the page would renew the field in between.
        self.evaluate(f"$('{name}').focus(); $('{name}').select();"
                      f"document.execCommand('insertText', false, {json.dumps(text)})")
        for kind in ("keyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key="Enter", windowsVirtualKeyCode=13)

    def choose(self, name: str, value: str) -> None:
        self.locate(f"$('{name}')")
        self.evaluate(f"$('{name}').value = '{value}'; $('{name}').dispatchEvent(new Event('change'))")

    def download(self, button: str, name: str, meanwhile: Callable[[], Any] = bool) -> bytes:
        path = self.downloads / name
        self.click(button)

        def has_come() -> bool:
            meanwhile()
            return (path.exists() and path.stat().st_size > 0 and
                    not any(self.downloads.glob("*.crdownload")))
        wait_for(name, has_come)
        data = path.read_bytes()
        path.unlink()
        return data
