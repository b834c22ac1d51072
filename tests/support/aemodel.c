/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/aemodel.h"

#define COLUMNS 16
#define ROWS 12

void
camera_init (Camera *cam, CameraSetup setup)
{
  *cam = (Camera){
    .contrast = setup.contrast,
    .gain_step = setup.gain_step,
    .lag = setup.delay,
    .lux = 400,
    .config = { .target = GST_CAM_AE_TARGET,
        .speed = 0.5,
        .range = { { LINE_US, 1, 1 }, { MAX_US, 16, 1 }, LINE_US },
        .delay = setup.delay },
    .noise = g_rand_new_with_seed (setup.delay),
  };
  for (guint i = 0; i < MAX_LAG; i++)
    cam->pending[i] = (GstCamAeValues){ 1000 * LINE_US, 1, 1 };
}

void
camera_clear (Camera *cam)
{
  g_rand_free (cam->noise);
}

static void
camera_write (Camera *cam, const GstCamAeValues *request)
{
  const GstCamAeRange *range = &cam->config.range;
  gdouble steps = round (log (request->gain) / log (cam->gain_step));
  gdouble gain = cam->round_gain ? cam->round_gain (request->gain)
                                 : pow (cam->gain_step, steps);
  gdouble exposure_us = round (request->exposure_us / LINE_US) * LINE_US;
  gdouble digital_gain = request->digital_gain;

  fail_unless (request->exposure_us >= range->min.exposure_us &&
      request->exposure_us <= range->max.exposure_us);
  fail_unless (request->gain >= 1 && request->gain <= range->max.gain);
  if (cam->config.exact_total)
    digital_gain = fmax (1,
        digital_gain * request->exposure_us * request->gain /
            (exposure_us * gain));
  for (guint i = cam->lag - 1; i < MAX_LAG; i++) {
    cam->pending[i].exposure_us = exposure_us;
    cam->pending[i].digital_gain = digital_gain;
  }
  for (guint i = cam->lag - 1 - cam->gain_lead; i < MAX_LAG; i++)
    cam->pending[i].gain = gain;
  cam->writes++;
}

void
camera_frame (Camera *cam)
{
  GstCamStats stats = { .columns = COLUMNS, .rows = ROWS };
  gdouble level;

  cam->applied = cam->pending[0];
  memmove (cam->pending, cam->pending + 1, (MAX_LAG - 1) * sizeof cam->applied);
  level = 6e-8 * cam->lux * cam->applied.exposure_us * cam->applied.gain *
      g_rand_double_range (cam->noise, 0.997, 1.003);

  cam->luma = 0;
  for (guint i = 0; i < COLUMNS * ROWS; i++) {
    gdouble light = level * pow (cam->contrast, -(i % 24 / 23.0));
    gfloat value = (gfloat) fmin (round (light * 4095) / 4095, 1);

    stats.zones[i] = (GstCamZone){ value, value, value, light >= 1, 0 };
    cam->luma += value * cam->applied.digital_gain / (COLUMNS * ROWS);
  }
  if (cam->losses > 0 && g_rand_double (cam->noise) < cam->losses)
    return;
  if (gst_cam_ae_process (&cam->ae, &cam->config, &stats,
          (GstCamBalance){ 1, 1 }, cam->blind ? NULL : &cam->applied))
    camera_write (cam, &cam->ae.request);
}
