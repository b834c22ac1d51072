/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/ispfixture.h"

#include <math.h>

const Depth depths[N_DEPTHS] = { { 8, FALSE }, { 10, FALSE }, { 12, FALSE },
  { 14, FALSE }, { 16, FALSE }, { 10, TRUE }, { 12, TRUE }, { 14, TRUE } };

void
isp_fixture_free (IspFixture *fixture)
{
  g_free (fixture->raw);
  g_free (fixture->out);
  g_free (fixture);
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
    const gint low = f->bits - 8, n = f->bits == 12 ? 2 : 4;
    guint8 *group = row + x / n * (n * f->bits / 8);

    group[x % n] = (guint8) (code >> low);
    for (gint bit = 0, at = x % n * low; bit < low; bit++, at++)
      group[n + at / 8] |= (guint8) ((code >> bit & 1) << at % 8);
  } else if (f->bits > 8) {
    GST_WRITE_UINT16_LE (row + 2 * x, code);
  } else {
    row[x] = (guint8) code;
  }
}

static IspFixture *
make_fixture (gint width, gint height, gint order, GstCamCfa cfa, gint depth,
    Scene scene, gconstpointer data)
{
  IspFixture *fixture = g_new0 (IspFixture, 1);
  const gint bits = depths[depth].bits;

  fixture->format =
      (GstCamIspFormat){ width, height, order, bits, depths[depth].packed, 1,
        { { width, height, GST_CAM_ISP_RGB, 0.299, 0.114, false } }, cfa };
  gst_cam_isp_params_init (&fixture->params, bits);
  if (depths[depth].packed)
    fixture->raw_stride =
        bits == 12 ? width / 2 * 3 : (width + 3) / 4 * bits / 2;
  else
    fixture->raw_stride = bits > 8 ? 2 * width : width;

  fixture->raw = g_malloc0 (fixture->raw_stride * height);
  for (gint y = 0; y < height; y++) {
    for (gint x = 0; x < width; x++)
      put_sample (&fixture->format, fixture->raw + y * fixture->raw_stride, x,
          (gint) lround (ldexp (scene (x, y,
                                    gst_cam_cfa_is_set (&cfa)
                                        ? (gint) gst_cam_cfa_colour (&cfa, x, y)
                                        : colour_at (order, x, y),
                                    data),
              bits - 8)));
  }
  return fixture;
}

IspFixture *
isp_fixture_new (gint width, gint height, gint order, gint depth, Scene scene,
    gconstpointer data)
{
  return make_fixture (
      width, height, order, (GstCamCfa){ "" }, depth, scene, data);
}

IspFixture *
isp_fixture_new_cfa (gint width, gint height, const gchar *letters, gint depth,
    Scene scene, gconstpointer data)
{
  GstCamCfa cfa = { "" };

  fail_unless (gst_cam_cfa_parse (&cfa, letters));
  return make_fixture (width, height, (gint) gst_cam_cfa_nearest_order (&cfa),
      cfa, depth, scene, data);
}

void
develop (IspFixture *fixture)
{
  const GstCamIspPicture *picture = fixture->format.pictures;
  const gint width = picture->width, pixels = width * picture->height;
  const gboolean rgb = picture->output == GST_CAM_ISP_RGB;
  GstCamIspCore *core = gst_cam_isp_core_new (&fixture->format);
  GstCamIspFrame frame = { .raw = fixture->raw,
    .raw_stride = fixture->raw_stride };

  g_free (fixture->out);
  fixture->out_size = rgb ? 3 * pixels : 3 * pixels / 2;
  fixture->out = g_malloc (fixture->out_size);
  frame.targets[0] = (GstCamIspTarget){ { fixture->out, fixture->out + pixels },
    { rgb ? 3 * width : width, width } };
  gst_cam_isp_core_process (core, &fixture->params, &frame, &fixture->stats);
  gst_cam_isp_core_free (core);
}

gint
pixel (const IspFixture *fixture, gint x, gint y, gint c)
{
  return fixture->out[3 * (y * fixture->format.pictures->width + x) + c];
}
