#!/bin/bash
# SPDX-License-Identifier: LGPL-2.1-or-later

# Makes the README's picture: ./dev run docs/images/before-after.sh [FILE]

set -euo pipefail

here=$(dirname "$0")
readonly picture=${1:-$here/before-after.jpg}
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

gst-launch-1.0 -q filesrc location="$here/still-life.jpg" ! jpegdec ! videoconvert ! \
  video/x-raw,format=RGB ! pngenc compression-level=0 ! filesink location="$folder/scene"

# Keeps the last frame, by when camctrl and the temporal filter have settled.
develop() {
  local name=$1
  shift
  gst-launch-1.0 -q camsrc num-buffers=16 sensor-mode=1640x1232 \
    device="sim,realtime=0,scene=$folder/scene,lux=15,defects=600,shading=1" "$@" ! \
    camctrl exposure-value=0.3 ! video/x-raw,format=RGBx,width=820,height=616 ! \
    multifilesink location="$folder/$name"
}
develop before isp-params=p,inherit=false demosaic=fast
develop after isp-config="$folder/lens.json" denoise=1 temporal-denoise=1 \
  tone-mapping=0.5

readonly parse=(rawvideoparse format=rgbx width=820 height=616)
gst-launch-1.0 -q compositor name=both background=white sink_1::xpos=828 ! \
  video/x-raw,format=RGBx ! jpegenc quality=85 ! filesink location="$picture" \
  filesrc location="$folder/before" ! "${parse[@]}" ! both.sink_0 \
  filesrc location="$folder/after" ! "${parse[@]}" ! both.sink_1
