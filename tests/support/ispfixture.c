/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/ispfixture.h"

#include <math.h>

const Depth depths[N_DEPTHS] = { { 8, FALSE }, { 10, FALSE }, { 12, FALSE },
  { 14, FALSE }, { 16, FALSE }, { 10, TRUE }, { 12, TRUE } };

void
shot_free (Shot *shot)
{
  g_free (shot->raw);
  g_free (shot->out);
  g_free (shot);
}

gint
colour_at (GstCamBayerOrder order, gint x, gint y)
{
  if (order == GST_CAM_BAYER_MONO)
    return 1;
  return ((x ^ (gint) order) & 1) + ((y ^ (gint) order >> 1) & 1);
}

static void
put_sample (const GstCamIspFormat *f, guint8 *row, gint x, gint code)
{
  if (f->packed) {
    const gint low = f->bits - 8, n = 8 / low;
    guint8 *group = row + x / n * (n + 1);

    group[x % n] = (guint8) (code >> low);
    group[n] |= (guint8) ((code & ((1 << low) - 1)) << x % n * low);
  } else if (f->bits > 8) {
    GST_WRITE_UINT16_LE (row + 2 * x, code);
  } else {
    row[x] = (guint8) code;
  }
}

Shot *
shot_new (gint width, gint height, gint order, gint depth, Scene scene,
    gconstpointer data)
{
  Shot *shot = g_new0 (Shot, 1);
  const gint bits = depths[depth].bits;

  shot->format = (GstCamIspFormat){ width, height, order, bits,
    depths[depth].packed, GST_CAM_ISP_RGB, 0.299, 0.114, false };
  gst_cam_isp_params_init (&shot->params, bits);
  if (depths[depth].packed)
    shot->raw_stride = bits == 10 ? (width + 3) / 4 * 5 : width / 2 * 3;
  else
    shot->raw_stride = bits > 8 ? 2 * width : width;

  shot->raw = g_malloc0 (shot->raw_stride * height);
  for (gint y = 0; y < height; y++) {
    for (gint x = 0; x < width; x++)
      put_sample (&shot->format, shot->raw + y * shot->raw_stride, x,
          (gint) lround (
              ldexp (scene (x, y, colour_at (order, x, y), data), bits - 8)));
  }
  return shot;
}

void
develop (Shot *shot)
{
  const gint width = shot->format.width, pixels = width * shot->format.height;
  const gboolean rgb = shot->format.output == GST_CAM_ISP_RGB;
  GstCamIspCore *core = gst_cam_isp_core_new (&shot->format);
  GstCamIspFrame frame = { shot->raw, shot->raw_stride, { NULL },
    { rgb ? 3 * width : width, width } };

  g_free (shot->out);
  shot->out_size = rgb ? 3 * pixels : 3 * pixels / 2;
  shot->out = frame.planes[0] = g_malloc (shot->out_size);
  frame.planes[1] = shot->out + pixels;
  gst_cam_isp_core_process (core, &shot->params, &frame, &shot->stats);
  gst_cam_isp_core_free (core);
}

gint
pixel (const Shot *shot, gint x, gint y, gint c)
{
  return shot->out[3 * (y * shot->format.width + x) + c];
}
