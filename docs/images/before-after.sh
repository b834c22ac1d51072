#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later

# Makes the README's picture: ./dev run docs/images/before-after.sh [FILE]

set -euo pipefail

readonly picture=${1:-$(dirname "$0")/before-after.png}
folder=$(mktemp -d)
trap 'rm -r "$folder"' EXIT

# The simulator's lens, from the formula in docs/dev/simulator.md.
gains() {
  LC_ALL=C awk -v k="$1" 'BEGIN {
    for (i = 0; i <= 16; i++)
      printf "%s%.4f", i ? ", " : "", (1 + k * (i / 16) ^ 2) ^ 2 }'
}
cat >"$folder/lens.json" <<EOF
{ "version": 1, "shading": [
  { "red": [$(gains 0.52)], "green": [$(gains 0.40)], "blue": [$(gains 0.36)] } ] }
EOF

# Keeps the last frame, by when the temporal filter has settled.
develop() {
  local name=$1
  shift
  gst-launch-1.0 -q camsrc num-buffers=12 sensor-mode=1640x1232 \
    device=sim,realtime=0,lux=50,defects=600,shading=1 \
    exposure-time=8000 gain=8 red-gain=1.669 blue-gain=1.493 \
    crop-left=736 crop-top=616 crop-bottom=372 crop-right=576 "$@" ! \
    video/x-raw,format=RGB ! multifilesink location="$folder/$name"
}
develop before isp-params=p,inherit=false demosaic=fast
develop after isp-config="$folder/lens.json" denoise=1 temporal-denoise=1 \
  tone-mapping=0.5

readonly parse=(rawvideoparse format=rgb width=328 height=244)
gst-launch-1.0 -q compositor name=both background=white sink_1::xpos=336 ! \
  videoconvert ! video/x-raw,format=RGB ! pngenc compression-level=9 ! \
  filesink location="$picture" \
  filesrc location="$folder/before" ! "${parse[@]}" ! both.sink_0 \
  filesrc location="$folder/after" ! "${parse[@]}" ! both.sink_1
