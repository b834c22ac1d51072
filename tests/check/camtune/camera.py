# SPDX-License-Identifier: LGPL-2.1-or-later

"""A pipeline with camtune, and what its stream holds apart from any page."""

import json
import re
import subprocess
import threading
import urllib.parse
import urllib.request
from typing import Any, NamedTuple, Optional

from browser import wait_for


class Frame(NamedTuple):
    width: int
    height: int
    rgb: bytes

    def part(self, x: int, y: int, width: int, height: int) -> bytes:
        starts = (3 * (row * self.width + x) for row in range(y, y + height))
        return b"".join(self.rgb[start:start + 3 * width] for start in starts)

    def mean(self, x: float, y: float, reach: int = 6) -> list[float]:
        part = self.part(round(x) - reach, round(y) - reach, 2 * reach, 2 * reach)
        return [sum(part[c::3]) / (4 * reach * reach) for c in range(3)]


class Pipeline:
    """With a size, it ends in RGB frames, which come only as they are pulled."""

    def __init__(self, text: str, size: Optional[tuple[int, int]] = None) -> None:
        end = "fakesink" if not size else (
            "video/x-raw,format=RGB,width=%d,height=%d ! fdsink sync=false" % size)
        self.size = size or (0, 0)
        self.count = 0
        self.process = subprocess.Popen(["gst-launch-1.0", "-q", *f"{text} ! {end}".split()],
                                        stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        assert self.process.stderr
        self.url = next(line.split()[1].decode() for line in self.process.stderr
                        if line.startswith(b"camtune: "))
        threading.Thread(target=self.process.stderr.read, daemon=True).start()

    def __enter__(self) -> "Pipeline":
        return self

    def __exit__(self, *_: Any) -> None:
        self.stop()

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()

    def pull(self, count: int = 1) -> Frame:
        assert self.process.stdout
        for _ in range(count):
            data = self.process.stdout.read(3 * self.size[0] * self.size[1])
            assert data, "The pipeline has ended"
        self.count += count
        return Frame(*self.size, data)

    def get(self, path: str) -> bytes:
        base, _, token = self.url.partition("#token=")
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(urllib.request.Request(
                base + path, headers={"Authorization": f"Bearer {token}"})) as reply:
            return bytes(reply.read())

    def port(self) -> Optional[int]:
        return urllib.parse.urlsplit(self.url).port

    def value(self, name: str) -> Any:
        """As the element's property reads."""
        return next(p["value"] for element in json.loads(self.get("state"))["elements"]
                    for p in element["properties"] if p["name"] == name)

    def frame(self) -> Frame:
        self.get("pixels?0,0,1,1")
        data = wait_for("a frame", lambda: self.get("pixels"))
        head = re.match(rb"P6\n(\d+) (\d+)\n255\n", data)
        assert head
        return Frame(int(head[1]), int(head[2]), data[head.end():])
