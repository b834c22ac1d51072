# SPDX-License-Identifier: LGPL-2.1-or-later

SUMMARY = "GStreamer elements for cameras on embedded Linux boards"
SECTION = "multimedia"
LICENSE = "LGPL-2.1-or-later"
LIC_FILES_CHKSUM = "file://COPYING;md5=4fbd65380cdd255951079008b364516c"

DEPENDS = "glib-2.0 gstreamer1.0 gstreamer1.0-plugins-base"

EXTERNALSRC = "${GST_PLUGINS_CAM_SOURCE}"
EXTERNALSRC_SYMLINKS = ""

inherit meson pkgconfig externalsrc

EXTRA_OEMESON += "-Dintrospection=disabled -Dtests=disabled"

PACKAGECONFIG ??= "k510 rdk sunxi-tvd sunxi-vin tool"
PACKAGECONFIG[k510] = "-Dk510=enabled,-Dk510=disabled"
PACKAGECONFIG[rdk] = "-Drdk=enabled,-Drdk=disabled"
PACKAGECONFIG[sunxi-tvd] = "-Dsunxi-tvd=enabled,-Dsunxi-tvd=disabled"
PACKAGECONFIG[sunxi-vin] = "-Dsunxi-vin=enabled,-Dsunxi-vin=disabled"
PACKAGECONFIG[tool] = "-Dtool=enabled,-Dtool=disabled,json-glib"
PACKAGECONFIG[dng] = "-Ddng=enabled,-Ddng=disabled,tiff"
PACKAGECONFIG[libv4l2] = "-Dlibv4l2=enabled,-Dlibv4l2=disabled,v4l-utils"
PACKAGECONFIG[simulator] = "-Dsimulator=enabled,-Dsimulator=disabled,libpng"
PACKAGECONFIG[camwarp] = "-Dcamwarp=enabled,-Dcamwarp=disabled,libyaml"
PACKAGECONFIG[camtune] = "-Dcamtune=enabled,-Dcamtune=disabled,glib-2.0-native json-glib libsoup"

FILES:${PN} += "${libdir}/gstreamer-1.0/*.so ${libdir}/gst-cam-1.0 ${datadir}/gst-cam-1.0"
