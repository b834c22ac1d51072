#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later

# Makes the plot in measurements.md: ./dev run docs/images/ae-response.sh [FILE]

set -euo pipefail

readonly picture=${1:-$(dirname "$0")/ae-response.svg}
readonly light=lux=400,lux@20=50,lux@35=400,lux@50=40,lux@65=10240

gst-launch-1.0 -m camsrc num-buffers=81 sensor-mode=640x480 \
  device=sim,realtime=0,$light ! video/x-raw,framerate=30/1 ! \
  camctrl post-messages=true ! fakesink |
  LC_ALL=C awk '
    function field(name, rest) {
      rest = $0
      sub(".* " name "=\\([a-z0-9]*\\)", "", rest)
      return rest + 0
    }
    function x(frame) { return 50 + (frame - 15) * 9 }
    function y(stops) { return 130 - stops * 28 }
    function text(left, top, anchor, words) {
      printf "<text x=\"%g\" y=\"%g\" text-anchor=\"%s\">%s</text>\n",
        left, top, anchor, words
    }
    BEGIN {
      print "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 650 285\"",
        "width=\"650\" font-family=\"sans-serif\" font-size=\"12\">"
      print "<rect width=\"650\" height=\"285\" fill=\"white\"/>"
      for (stops = -4; stops <= 3; stops++) {
        printf "<path d=\"M50 %g H635\" stroke=\"#ddd\"/>\n", y(stops)
        text(42, y(stops) + 4, "end", stops)
      }
      # White is a luma of 1, and the target 0.18.
      white = y(log(1 / 0.18) / log(2))
      printf "<path d=\"M50 %.1f H635\" stroke=\"#c33\" stroke-dasharray=\"2 3\"/>\n", white
      text(635, int(white) - 3, "end", "all white")
      for (frame = 20; frame <= 80; frame += 5)
        text(x(frame), 258, "middle", frame)
      text(342, 277, "middle", "Frame")
      text(10, 16, "start", "Luma against the target, in stops")
      split("-3 +3 -3.3 +8", changes)
      for (i = 1; i <= 4; i++) {
        printf "<path d=\"M%g 41 V242\" stroke=\"#999\"/>\n", x(5 + 15 * i)
        text(x(5 + 15 * i), 36, "middle", "light " changes[i] " EV")
      }
      print "<marker id=\"frame\" overflow=\"visible\"><circle r=\"1.3\"",
        "fill=\"#1560bd\"/></marker>"
    }
    / camctrl, sequence=/ && field("sequence") >= 15 && field("sequence") <= 80 {
      points = points sprintf(" %g,%.1f", x(field("sequence")),
        y(log(field("luma") / field("target")) / log(2)))
    }
    END {
      print "<polyline fill=\"none\" stroke=\"#1560bd\" stroke-width=\"1.5\"",
        "marker-mid=\"url(#frame)\"",
        "points=\"" points "\"/>\n</svg>"
    }' >"$picture"
