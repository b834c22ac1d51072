#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later

"""Usage: recipes.py SOURCE

Reads the recipes for Buildroot, Yocto and Debian. They may name only options that
the build has, and the first two must set all of them and supply exactly the
libraries that it looks for. No SDK is run."""

import hashlib
import re
import sys
from pathlib import Path

TOP = Path(sys.argv[1])
PACKAGE = TOP / "data/buildroot/package/gst-plugins-cam"

# What pkg-config calls a library, and its package in Buildroot and in Yocto.
PACKAGES = {
    r"(glib|gio|gmodule-no-export)-2\.0": ("libglib2", "glib-2.0"),
    r"gstreamer(-base)?-1\.0": ("gstreamer1", "gstreamer1.0"),
    r"gstreamer-(video|allocators|tag)-1\.0": ("gst1-plugins-base", "gstreamer1.0-plugins-base"),
    r"json-glib-1\.0": ("json-glib", "json-glib"),
    r"libpng": ("libpng", "libpng"),
    r"libsoup-3\.0": ("libsoup3", "libsoup"),
    r"libtiff-4": ("tiff", "tiff"),
    r"libv4l2": ("libv4l", "v4l-utils"),
    r"yaml-0\.1": ("libyaml", "libyaml"),
}
# The C library has the first; the recipes leave introspection out.
NOT_SUPPLIED = {"threads", "gobject-introspection-1.0"}

faults: list[str] = []


def expect(what: str, found: set[str], wanted: set[str]) -> None:
    if found != wanted:
        faults.append(f"{what}: lacks {sorted(wanted - found)}, has {sorted(found - wanted)} too")


def words(pattern: str, text: str) -> set[str]:
    return {word for match in re.findall(pattern, text, re.M) for word in match.split()}


def needed_packages(column: int) -> set[str]:
    files = [TOP / "meson.build"]
    for folder in "ext", "gst", "sensors":
        files += (TOP / folder).rglob("meson.build")
    names = words(r"\bdependency\('([^']+)'", "".join(file.read_text() for file in files))
    return {
        next((row[column] for key, row in PACKAGES.items() if re.fullmatch(key, name)), name)
        for name in names - NOT_SUPPLIED
    }


def main() -> int:
    options = words(r"option\('([\w-]+)', type: 'feature'", (TOP / "meson_options.txt").read_text())
    makefile = (PACKAGE / "gst-plugins-cam.mk").read_text().replace("\\\n", " ")
    menu = (PACKAGE / "Config.in").read_text()
    recipe = next((TOP / "data/yocto").rglob("*.bb")).read_text()
    rules = (TOP / "debian/rules").read_text()
    setting = r"-D([\w-]+)="

    expect("Buildroot's options", words(setting, makefile), options)
    expect("Yocto's options", words(setting, recipe), options)
    expect("Debian's options", words(setting, rules) | options, options)
    values = words(r"-D[\w-]+=(\w+)", makefile + recipe + rules)
    expect("The options' values", values, {"enabled", "disabled"})

    supplied = words(r"_DEPENDENCIES \+?= (.*)", makefile)
    expect("Buildroot's packages", supplied - {"host-pkgconf"}, needed_packages(0))
    symbols = {"BR2_PACKAGE_" + name.upper().replace("-", "_") for name in needed_packages(0)}
    named = words(r"(?:select|depends on) (BR2_PACKAGE_\w+)", menu)
    expect("What Config.in selects", named & symbols, symbols)
    switches = words(r"\$\((BR2_PACKAGE_\w+)\)", makefile)
    expect("Buildroot's switches", switches, words(r"^config (BR2_PACKAGE_GST_PLUGINS_CAM_\w+)", menu))

    supplied = words(r'^DEPENDS = "(.*)"', recipe) | words(r'=disabled,(.*)"', recipe)
    expect("Yocto's packages", supplied - {"glib-2.0-native"}, needed_packages(1))
    features = words(r"^PACKAGECONFIG\[([\w-]+)\]", recipe)
    expect("Yocto's defaults", words(r'^PACKAGECONFIG \?\?= "(.*)"', recipe) | features, features)
    digest = hashlib.md5((TOP / "COPYING").read_bytes(), usedforsecurity=False).hexdigest()
    expect("The licence's checksum", words(r"COPYING;md5=(\w+)", recipe), {digest})

    print("\n".join(faults))
    return int(bool(faults))


sys.exit(main())
