<?xml version="1.0" encoding="UTF-8"?>
<!-- SPDX-License-Identifier: LGPL-2.1-or-later -->
<gresources>
  <gresource prefix="/org/freedesktop/gstreamer/camtune">
    <file>index.html</file>
    <file>page.js</file>
    <file>style.css</file>
  </gresource>
</gresources>
