# SPDX-License-Identifier: LGPL-2.1-or-later

"""Describes a build as its users see it, for guard.py. What depends on the scene, the
machine or the default look is described by its type; what a file says, by its value."""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import gi

gi.require_version("Gst", "1.0")
from gi.repository import GObject, Gst

Facts = dict[str, Any]
Description = dict[str, Facts]

HERE = Path(__file__).absolute().parent
FROZEN = HERE / "0.1.0"

SENSOR = "camsrc num-buffers=4 exposure-time=5000 gain=3 device=sim:i2c,realtime=0,noise=0"
RAW = "video/x-bayer,format=rggb10p,width=640,height=480,framerate=30/1"
SINK = "fakesink name=sink sync=false"
SMALL = "video/x-raw,width=640,height=480 ! fakesink sync=false"

# Pipelines whose messages and `stats` are described by type.
MESSAGES = {
    "camctrl": "camsrc name=src device=sim,realtime=0,noise=0 num-buffers=20 ! "
               "video/x-bayer,width=640,height=480,framerate=5/1 ! "
               "camctrl post-messages=true night-lux=1000000 ! fakesink sync=false",
    "tvdsrc": "tvdsrc name=src device=sim:tvd,realtime=0,signal=0 standard=ntsc num-buffers=8 ! "
              "fakesink sync=false",
    "vin": f"camsrc name=src device=sim:vin,realtime=0 isp=hardware num-buffers=2 ! {SMALL}",
}

# Pipelines, and the structures of client.c that are described by value.
VALUES = {
    "control event": ("", "GstCamControl event"),
    "no answer": (f"{SENSOR},fault=i2c-nak ! {SINK}", "error"),
    "sensor module": (f"{SENSOR} sensor=mysensor config=boards/wired.json ! {RAW} ! {SINK}",
                      "meta"),
    "sensor mycam": (f"{SENSOR} sensor=mycam ! {RAW} ! {SINK}", "meta"),
    "sensor vga": (f"{SENSOR} sensor=vga ! {RAW} ! {SINK}", "meta"),
    "board imx219-sequence": (f"{SENSOR} config=boards/imx219-sequence.json ! {RAW} ! {SINK}",
                              "guide"),
    "board gmsl-four": ("camsrc device=sim:gmsl,realtime=0 config=boards/gmsl-four.json camera=2 "
                        f"num-buffers=1 ! {SINK}", "video/x-raw"),
    "board of the K510": ("camsrc device=sim:k510,realtime=0 num-buffers=1 "
                          f"config=boards/video_drm_1920x1080.conf ! {SINK}", "video/x-raw"),
    "tuning every-key": (f"{SENSOR} sensor=mycam isp-config=tuning/every-key.json ! "
                         f"video/x-raw,framerate=30/1 ! {SINK}", "guide"),
}

# The raw frames that `calibrate` reads, by the simulator's options.
FRAMES = {"dark": "lux=0", "flat": "scene=grey,shading=1", "chart": "shading=1"}
CALIBRATE = "calibrate --format rggb10p --size 640x480 --output $OUT/tuning.json"
CHIP = "--device sim:i2c,variant=bare --bus 1 --sensor imx219"

# Commands whose JSON is described by type.
SHAPES = [
    "list sim",
    "list sim:i2c,fault=i2c-nak",
    "overlay boards/imx219-module.json",
    "doctor sim:i2c,fault=i2c-zeros --report $OUT/report",
    "doctor --vi inputs/vi.txt --report $OUT/report",
    "doctor sim:vin,realtime=0,fault=settle,sensor1=none --sweep-settle --report $OUT/report",
    "check inputs/vi.txt",
    f"regs verify {CHIP} inputs/mode.txt",
    "regs import inputs/mode.txt --sensor imx219 --size 640x480 --bits 10 --pixel-rate 182400000",
    "lut imx219 --helper -o $OUT/helper.c",
    "lut imx219 --form hbn",
    "lut missing",
    "timing",
    f"{CALIBRATE} --dark $OUT/dark --flat $OUT/flat --chart $OUT/chart --temperature 5000 "
    "--corners 85,85,555,85,555,395,85,395",
]

# Commands whose JSON is described by value.
RESULTS = [
    f"regs read {CHIP} 0x0000-0x0001",
    f"regs write {CHIP} --verify inputs/mode.txt",
    "timing sensors/mycam.json",
    "timing --line-length 3448 --frame-length 1763 --fps 30 --size 1920x1080 --wdr --dual-pixel",
    "overlay boards/imx219-module.json",
    "overlay boards/gmsl-four.json",
    *(f"lut sensors/{name}.json" for name in
      "ar0820 gc2053 gc2385 imx219 imx290 imx296 imx327 imx477 imx708 ov5647 ov9281".split()),
]


def plain(value: Any) -> Any:
    if isinstance(value, (GObject.GEnum, GObject.GFlags)):
        return int(value)
    return value if isinstance(value, (bool, int, float, str)) else None


def describe_property(instance: GObject.Object, spec: GObject.ParamSpec) -> Facts:
    # Setting a property in a later state implies the earlier ones.
    playing = Gst.PARAM_MUTABLE_PLAYING
    masks = {"readable": GObject.ParamFlags.READABLE, "writable": GObject.ParamFlags.WRITABLE,
             "controllable": Gst.PARAM_CONTROLLABLE, "playing": playing,
             "paused": playing | Gst.PARAM_MUTABLE_PAUSED,
             "ready": playing | Gst.PARAM_MUTABLE_PAUSED | Gst.PARAM_MUTABLE_READY}
    if spec.flags & GObject.ParamFlags.CONSTRUCT_ONLY:
        del masks["writable"]
    kind = spec.value_type
    facts: Facts = {"type": kind.name}
    if kind.is_a(GObject.TYPE_ENUM):
        values = type(spec.default_value).__enum_values__
        facts = {"type": "enum", "values": {v.value_nick: int(v) for v in values.values()}}
    if hasattr(spec, "minimum"):
        facts["range"] = [spec.minimum, spec.maximum]
    if kind.name != "GstValueArray":
        facts["default"] = plain(getattr(spec, "default_value", None))
        if spec.flags & GObject.ParamFlags.READABLE:
            initial = plain(instance.get_property(spec.name))
            if initial != facts["default"]:
                facts["initial"] = initial
    return facts | {"flags": [name for name, mask in masks.items() if spec.flags & mask]}


def describe_element(factory: Gst.ElementFactory) -> Facts:
    element = factory.create(None)
    kind = element.__gtype__
    facts: Facts = {"plugin": factory.get_plugin_name(), "rank": factory.get_rank(),
                    "name prefix": element.get_name().rstrip("0123456789"),
                    "classes": factory.get_metadata("klass").split("/"),
                    "interfaces": sorted(interface.name for interface in kind.interfaces)}
    for template in factory.get_static_pad_templates():
        facts[f"pad {template.name_template}"] = {
            "direction": template.direction.value_nick, "presence": template.presence.value_nick,
            "caps": template.get_caps().to_string().split("; ")}
    for spec in sorted(element.list_properties(), key=lambda spec: str(spec.name)):
        if spec.owner_type.name != "GstObject":
            facts[f"property {spec.name}"] = describe_property(element, spec)
    while kind.name != "GstElement":
        for signal in map(GObject.signal_query, GObject.signal_list_ids(kind)):
            facts[f"signal {signal.signal_name}"] = {
                "returns": signal.return_type.name,
                "parameters": [parameter.name for parameter in signal.param_types],
                "flags": ["action"] if signal.signal_flags & GObject.SignalFlags.ACTION else []}
        kind = kind.parent
    return facts


def describe_provider(factory: Gst.DeviceProviderFactory) -> Facts:
    devices = factory.get().get_devices()
    facts = {"rank": factory.get_rank(), "classes": factory.get_metadata("klass").split("/")}
    for device in devices:
        facts[f"device {device.get_display_name()}"] = {
            "classes": device.get_device_class().split("/"),
            "element": device.create_element(None).get_factory().get_name(),
            "properties": values_of(device.get_properties())}
    return facts


def describe_plugins() -> Description:
    description = {}
    for plugin in ("cam", "camctrl", "camtune"):
        features = Gst.Registry.get().get_feature_list_by_plugin(plugin)
        for feature in sorted(features, key=lambda feature: str(feature.get_name())):
            if isinstance(feature, Gst.ElementFactory):
                description[f"element {feature.get_name()}"] = describe_element(feature)
            elif isinstance(feature, Gst.DeviceProviderFactory):
                description[f"provider {feature.get_name()}"] = describe_provider(feature)
    return description


def types_of(structure: Gst.Structure) -> Facts:
    fields = map(structure.nth_field_name, range(structure.n_fields()))
    return {field: structure.get_field_type(field).name for field in fields}


def values_of(structure: Gst.Structure) -> Facts:
    facts = {}
    for field, kind in types_of(structure).items():
        value = (list(structure.get_fraction(field)[1:]) if kind == "GstFraction"
                 else structure.get_value(field))
        facts[field] = json.loads(value) if kind == "gchararray" and value[:1] == "[" else value
    return facts


def shape_of(value: Any, path: str = "") -> Facts:
    """Gives the type of each path in a JSON value, such as cameras[].name."""
    if isinstance(value, dict):
        parts = [shape_of(member, f"{path}.{key}".lstrip(".")) for key, member in value.items()]
    elif isinstance(value, list):
        parts = [{path: "list"}, *(shape_of(member, f"{path}[]") for member in value)]
    else:
        names = {bool: "boolean", int: "number", float: "number", str: "string"}
        parts = [] if value is None else [{path: names[type(value)]}]
    return {key: kind for part in parts for key, kind in part.items()}


def without(value: Any, default: Any) -> Any:
    if not (isinstance(value, dict) and isinstance(default, dict)):
        return value
    return {key: without(member, default.get(key)) for key, member in value.items()
            if member != default.get(key)}


@dataclass
class Build:
    folder: Path
    library: Path
    tool: Path
    client: Path
    module: Path
    scratch: Path

    def run(self, *words: Any) -> "subprocess.CompletedProcess[str]":
        result = subprocess.run(words, cwd=FROZEN, capture_output=True, text=True)
        if result.stderr:
            print("For information:", *words, f"\n{result.stderr}", file=sys.stderr)
        return result

    def play(self, pipeline: str) -> dict[str, Gst.Structure]:
        result = self.run(self.client, *([pipeline] if pipeline else []))
        lines = result.stdout.splitlines() if result.returncode == 0 else []
        return {s.get_name(): s for s in map(Gst.Structure.new_from_string, lines)}

    def ask(self, command: str) -> Facts:
        words = [word.replace("$OUT", str(self.scratch)) for word in shlex.split(command)]
        result = self.run(self.tool, *words, "--json")
        return {"exit status": result.returncode, **json.loads(result.stdout or "{}")}

    def introspect(self, name: str) -> Any:
        return json.loads((self.folder / f"meson-info/intro-{name}.json").read_text())

    def describe_installation(self) -> Description:
        symbols = self.run("nm", "-D", "--defined-only", self.library).stdout
        soname = re.findall(r"SONAME +(\S+)", self.run("objdump", "-p", self.library).stdout)
        installed = "\n".join(sorted(
            target + suffix for source, target in self.introspect("installed").items()
            for suffix in ["", *(f"/{path.name}" for path in Path(source).glob("*"))]))
        folders: Facts = {}
        for folder, name in re.findall(
                r"/(gstreamer-1.0/gst/cam|gst-cam-1.0/(?:sensors|tuning)|pkgconfig|bin)/(.+)",
                installed):
            folders.setdefault(folder, {"names": []})["names"].append(name)
        return {
            "libgstcam": {"soname": soname} | {
                name: "function" if kind == "T" else "data"
                for kind, name in re.findall(r" (\w) (gst_\w+)", symbols)},
            "installed files": folders,
            "meson options": {option["name"]: {"choices": option.get("choices", [option["type"]])}
                              for option in self.introspect("buildoptions")
                              if option["section"] == "user"}}

    def describe_pipelines(self) -> Description:
        description = {}
        for name, pipeline in MESSAGES.items():
            description[f"messages and stats: {name}"] = {
                key: types_of(s) for key, s in self.play(pipeline).items()}
        for name, (pipeline, wanted) in VALUES.items():
            # A 0 is what a file leaves open, and no file gives the colorimetry.
            description[f"values: {name}"] = {
                f"{key} {field}": [kind, value] if key in ("GstCamControl", "error") else value
                for key, s in self.play(pipeline).items() if key in wanted.split()
                for (field, value), kind in zip(values_of(s).items(), types_of(s).values())
                if value and field != "colorimetry"}
        return description

    def describe_tool(self) -> Description:
        description: Description = {}
        for command in re.findall(r"^  (\w+)  ", self.run(self.tool, "--help").stdout, re.M):
            text = self.run(self.tool, command, "--help-all").stdout
            description[f"flags: gst-cam {command}"] = {
                flag: "takes a value" if value else "alone"
                for short, long, value in re.findall(r"^  (?:(-\w), )?(--[\w-]+)(=?)", text, re.M)
                for flag in (short, long) if flag}
        for name, options in FRAMES.items():
            self.play(f"camsrc num-buffers=1 exposure-time=6000 gain=1 sensor=mycam "
                      f"device=sim:i2c,realtime=0,{options} ! {RAW} ! "
                      f'filesink location="{self.scratch / name}"')
        for command in SHAPES:
            answer = self.ask(command)
            description[f"keys: gst-cam {command}"] = (
                shape_of(answer) | {"exit status": answer["exit status"]})
        for command in RESULTS:
            answer = self.ask(command)
            text = answer.pop("text", "")
            if command.startswith("overlay"):
                answer["text"] = " ".join(re.sub(r"/\*.*?\*/", "", text, flags=re.S).split())
            answer.pop("warnings", None)
            description[f"values: gst-cam {command}"] = answer
        return description

    def load_tuning(self, path: Path) -> Facts:
        """`calibrate` writes every key of its base. Of them, a dark frame would replace the
        black level, and a flat one replaces the shading."""
        output = self.scratch / "tuning.json"
        facts: Facts = {}
        for frame, replaced in (("--dark $OUT/dark", "black"), ("--flat $OUT/flat", "shading")):
            output.write_text("{}")
            self.ask(f"{CALIBRATE} {frame} --base {shlex.quote(str(path))}")
            written = json.loads(output.read_text())
            facts = {key: value for key, value in written.items() if key != replaced} | facts
        return facts

    def describe_files(self, for_record: bool) -> Description:
        paths = sorted(path for path in HERE.glob("[0-9]*/**/*") if path.is_file())
        names = {path: str(path.relative_to(HERE)) for path in paths}
        readable = [path for path in paths if path.parent.name in ("boards", "sensors", "tuning")]
        files = self.ask("check " + shlex.join(map(str, readable))).get("files", [])
        description: Description = {
            "frozen files": {names[path]: hashlib.sha256(path.read_bytes()).hexdigest()[:16]
                             for path in paths},
            "values: gst-cam check": {names[Path(file["path"])]: [file["kind"], file["ok"]]
                                      for file in files}}

        # The record leaves out the defaults, which a file does not say.
        defaults = {}
        if for_record:
            (self.scratch / "empty.json").write_text('{"version": 1, "inherit": false}')
            defaults = self.load_tuning(self.scratch / "empty.json")
        for path in readable:
            if path.parent.name == "tuning":
                description[f"values: {names[path]}"] = without(self.load_tuning(path), defaults)
        return description

    def describe(self, for_record: bool) -> Description:
        sensors = [FROZEN / "sensors", self.module.parent, os.environ["GST_CAM_SENSOR_PATH"]]
        os.environ.update(
            GST_CAM_SENSOR_PATH=":".join(map(str, sensors)),
            GST_CAM_TUNING_PATH=str(FROZEN / "tuning"), GST_CAM_PROVIDER_DEVICE="sim",
            XDG_DATA_HOME=str(self.scratch), XDG_CACHE_HOME=str(self.scratch), LC_ALL="C.UTF-8")
        Gst.init(None)
        return (describe_plugins() | self.describe_installation() | self.describe_pipelines()
                | self.describe_tool() | self.describe_files(for_record))
