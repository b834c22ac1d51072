<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: LGPL-2.1-or-later -->
<gresources>
  <gresource prefix="/org/freedesktop/gstreamer/camtune">
    <file>index.html</file>
    <file>calibration.js</file>
    <file>charts.js</file>
    <file>common.js</file>
    <file>controls.js</file>
    <file>entry.js</file>
    <file>exports.js</file>
    <file>layout.js</file>
    <file>page.js</file>
    <file>tools.js</file>
    <file>viewer.js</file>
    <file>style.css</file>
  </gresource>
</gresources>
