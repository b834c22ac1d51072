/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/calibrate/gstcamcolour.h"

#include <math.h>

#define RADIANS(degrees) ((degrees) *G_PI / 180)

const gdouble gst_cam_chart_srgb[GST_CAM_N_PATCHES][3] = { { 115, 82, 68 },
  { 194, 150, 130 }, { 98, 122, 157 }, { 87, 108, 67 }, { 133, 128, 177 },
  { 103, 189, 170 }, { 214, 126, 44 }, { 80, 91, 166 }, { 193, 90, 99 },
  { 94, 60, 108 }, { 157, 188, 64 }, { 224, 163, 46 }, { 56, 61, 150 },
  { 70, 148, 73 }, { 175, 54, 60 }, { 231, 199, 31 }, { 187, 86, 149 },
  { 8, 133, 161 }, { 243, 243, 242 }, { 200, 200, 200 }, { 160, 160, 160 },
  { 122, 122, 121 }, { 85, 85, 85 }, { 52, 52, 52 } };

void
gst_cam_linear_to_lab (const gdouble rgb[3], gdouble lab[3])
{
  /* To XYZ, over that of D65. */
  static const gdouble weights[3][3] = { { 0.43395, 0.37621, 0.18984 },
    { 0.21267, 0.71515, 0.07218 }, { 0.01776, 0.10947, 0.87277 } };
  gdouble f[3] = { 0 };

  for (guint i = 0; i < 3; i++) {
    for (guint c = 0; c < 3; c++)
      f[i] += weights[i][c] * rgb[c];
    f[i] = f[i] > 0.008856 ? cbrt (f[i]) : 7.787 * f[i] + 16 / 116.0;
  }
  lab[0] = 116 * f[1] - 16;
  lab[1] = 500 * (f[0] - f[1]);
  lab[2] = 200 * (f[1] - f[2]);
}

void
gst_cam_srgb_to_lab (const gdouble srgb[3], gdouble lab[3])
{
  gdouble rgb[3];

  for (guint c = 0; c < 3; c++) {
    const gdouble v = srgb[c] / 255;

    rgb[c] = v <= 0.04045 ? v / 12.92 : pow ((v + 0.055) / 1.055, 2.4);
  }
  gst_cam_linear_to_lab (rgb, lab);
}

static gdouble
vividness (gdouble chroma)
{
  return sqrt (pow (chroma, 7) / (pow (chroma, 7) + pow (25, 7)));
}

gdouble
gst_cam_ciede2000 (const gdouble p[3], const gdouble q[3])
{
  const gdouble g =
      1.5 - vividness ((hypot (p[1], p[2]) + hypot (q[1], q[2])) / 2) / 2;
  const gdouble c1 = hypot (g * p[1], p[2]), c2 = hypot (g * q[1], q[2]);
  const gdouble h1 = atan2 (p[2], g * p[1]);
  const gdouble turn = remainder (atan2 (q[2], g * q[1]) - h1, 2 * G_PI);
  const gdouble h = fmod (h1 + turn / 2 + 2 * G_PI, 2 * G_PI);
  const gdouble c = (c1 + c2) / 2, l = pow ((p[0] + q[0]) / 2 - 50, 2);
  const gdouble t = 1 - 0.17 * cos (h - RADIANS (30)) + 0.24 * cos (2 * h) +
      0.32 * cos (3 * h + RADIANS (6)) - 0.2 * cos (4 * h - RADIANS (63));
  const gdouble dl = (q[0] - p[0]) / (1 + 0.015 * l / sqrt (20 + l));
  const gdouble dc = (c2 - c1) / (1 + 0.045 * c);
  const gdouble dh = 2 * sqrt (c1 * c2) * sin (turn / 2) / (1 + 0.015 * c * t);
  const gdouble blue = exp (-pow ((h - RADIANS (275)) / RADIANS (25), 2));

  return sqrt (dl * dl + dc * dc + dh * dh -
      2 * vividness (c) * sin (RADIANS (60) * blue) * dc * dh);
}
