/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/gstcamvinsensor.h"

#include <errno.h>
#include <math.h>

#include "ext/io/gstcamv4l2control.h"
#include "ext/io/gstcamlog.h"

#define SENSOR_CFG_REQ_SHORT 0xC03C56FCU
#define SENSOR_CFG_REQ_LONG 0xC04C56FCU
#define SENSOR_EXP_GAIN_SHORT 0xC01056FDU
#define SENSOR_EXP_GAIN_LONG 0xC02056FDU
#define GET_SENSOR_CODE 0xC0045709U

G_STATIC_ASSERT (G_STRUCT_OFFSET (GstCamVinWindow, short_form) == 76);

#define UNIT 16
/* For the few drivers that read the red and blue gains. */
#define NEUTRAL_BALANCE 256
#define ASSUMED_FPS 30
#define MAX_FPS 1000
/* Clocks that miss the nominal rate by more do not describe a whole frame. */
#define RATE_TOLERANCE 0.1

typedef struct
{
  GstCamFile *file;
  const GstCamSensorDesc *desc;
  /* As described, in the sensor's own frames. */
  guint exposure_delay;
  guint gain_delay;

  GstCamVinWindow window;
  guint divisor;
  gdouble line_us;
  gboolean uses_controls;
  gboolean gain_is_fixed;
  /* One call sets them all, so the last ones are kept. */
  guint32 exposure[3];
  guint32 gain;
} VinSensor;

gboolean
gst_cam_vin_sensor_get_window (GstCamFile *file, GstCamVinWindow *window)
{
  *window = (GstCamVinWindow){ 0 };
  if (gst_cam_file_try (file, SENSOR_CFG_REQ_LONG, window) != 0) {
    if (gst_cam_file_try (file, SENSOR_CFG_REQ_SHORT, window) != 0)
      return FALSE;
    /* Its last four words follow the first exposure's limits. */
    window->min_gain = window->exposure[1][0];
    window->max_gain = window->exposure[1][1];
    window->bus_code = window->exposure[2][0];
    window->wdr_mode = window->exposure[2][1];
    memset (&window->exposure[1], 0, 2 * sizeof (window->exposure[1]));
    window->short_form = TRUE;
  }

  /* With merged DMA the upper half holds a second width. */
  window->width &= G_MAXUINT16;
  return window->width && window->height;
}

static gdouble
clocked_fps (const GstCamVinWindow *window)
{
  return window->hts && window->vts
      ? (gdouble) window->pclk / window->hts / window->vts
      : 0;
}

guint
gst_cam_vin_window_fps (const GstCamVinWindow *window)
{
  /* Old drivers put 1 there to say that the rate is fixed. */
  gdouble fps = window->fps > 1 ? window->fps : round (clocked_fps (window));

  return fps <= MAX_FPS ? (guint) fps : 0;
}

guint32
gst_cam_vin_sensor_get_code (GstCamFile *file)
{
  GstCamVinWindow window;
  guint32 code = 0;

  if (gst_cam_file_try (file, GET_SENSOR_CODE, &code) == 0)
    return code;
  return gst_cam_vin_sensor_get_window (file, &window) ? window.bus_code : 0;
}

static gdouble
frame_time_us (const GstCamVinWindow *window)
{
  guint fps = gst_cam_vin_window_fps (window);
  gdouble nominal = fps ? fps : ASSUMED_FPS, clocked = clocked_fps (window);

  return 1e6 /
      (fabs (clocked / nominal - 1) < RATE_TOLERANCE ? clocked : nominal);
}

static int
call_exp_gain (VinSensor *self)
{
  const guint32 *exposure = self->exposure, gain = self->gain;
  guint32 brief[] = { exposure[0], gain, NEUTRAL_BALANCE, NEUTRAL_BALANCE };
  guint32 full[] = { exposure[0], exposure[1], exposure[2], gain, gain, gain,
    NEUTRAL_BALANCE, NEUTRAL_BALANCE };

  return self->window.short_form
      ? gst_cam_file_try (self->file, SENSOR_EXP_GAIN_SHORT, brief)
      : gst_cam_file_try (self->file, SENSOR_EXP_GAIN_LONG, full);
}

/* A few drivers have only the controls, which take the same units. Most declare
 * the gain from 1600 up, so that the kernel would make 100x of any value. */
static void
find_gain_limits (VinSensor *self, GstCamSensorMode *mode)
{
  guint32 most = self->window.max_gain;
  GstCamV4l2Control control = { 0 };

  self->gain = CLAMP (self->window.min_gain, UNIT, G_MAXINT32);
  self->uses_controls = call_exp_gain (self) == EINVAL;
  self->gain_is_fixed = self->uses_controls &&
      (!gst_cam_v4l2_control_query (self->file, V4L2_CID_GAIN, &control) ||
          control.min > (gint32) self->gain);
  if (self->uses_controls)
    most = self->gain_is_fixed ? 0 : MIN (most, (guint32) control.max);
  if (self->desc->sunxi_max_gain)
    most = MIN (most, self->desc->sunxi_max_gain * UNIT);

  mode->min_gain = (gdouble) self->gain / UNIT;
  mode->max_gain = (gdouble) CLAMP (most, self->gain, G_MAXINT32) / UNIT;
}

static int
vin_init (GstCamSensor *sensor, GstCamSensorMode *mode)
{
  VinSensor *self = sensor->state;
  const GstCamVinWindow *window = &self->window;
  gdouble frame_us = frame_time_us (window);
  gdouble lines;

  /* Where the clocks contradict the rate, the frame length is the figure that
   * reaches the sensor. In a WDR mode it may count one exposure's lines. */
  if (window->hts && window->pclk &&
      (window->wdr_mode || window->vts < window->height))
    self->line_us = 1e6 * window->hts / window->pclk;
  else
    self->line_us = frame_us / MAX (window->vts, window->height);

  /* Some drivers would lengthen the frame for more, and change the rate. */
  lines = round (frame_us / self->line_us) - self->desc->exposure_margin;
  if (window->exposure[0][1] >= UNIT)
    lines = MIN (lines, floor ((gdouble) window->exposure[0][1] / UNIT));

  mode->line_us = self->line_us;
  /* Buffers are stamped at the start of the following frame. */
  mode->readout_us = frame_us;
  mode->min_frame_us = frame_us * self->divisor;
  mode->min_exposure_us =
      MAX (ceil ((gdouble) window->exposure[0][0] / UNIT), 1) * self->line_us;
  mode->exposure_margin_us =
      MAX (mode->min_frame_us - lines * self->line_us, 0);
  for (guint i = 0; i < G_N_ELEMENTS (self->exposure); i++)
    self->exposure[i] = MAX (window->exposure[i][0], UNIT);
  find_gain_limits (self, mode);
  return 0;
}

static int
write_exposure_and_gain (VinSensor *self)
{
  int code;

  GST_CAM_DEBUG (SENSOR, "exposure %.1f us: code %u; gain %.3f: code %u",
      self->line_us * self->exposure[0] / UNIT, self->exposure[0],
      (gdouble) self->gain / UNIT, self->gain);
  if (!self->uses_controls)
    return -call_exp_gain (self);

  code = gst_cam_v4l2_control_set (
      self->file, V4L2_CID_EXPOSURE, (gint32) self->exposure[0]);
  if (code == 0 && !self->gain_is_fixed)
    code = gst_cam_v4l2_control_set (
        self->file, V4L2_CID_GAIN, (gint32) self->gain);
  return -code;
}

static int
vin_set_exposure (GstCamSensor *sensor, double *exposure_us, uint32_t count)
{
  VinSensor *self = sensor->state;

  /* Whole lines, since most drivers drop the fraction. */
  for (guint i = 0; i < G_N_ELEMENTS (self->exposure); i++) {
    const guint32 *limits = self->window.exposure[i];
    gdouble code =
        UNIT * round (exposure_us[MIN (i, count - 1)] / self->line_us);

    if (i > 0 && limits[1])
      code = CLAMP (code, limits[0], limits[1]);
    self->exposure[i] = (guint32) CLAMP (code, UNIT, G_MAXINT32);
  }
  exposure_us[0] = self->line_us * self->exposure[0] / UNIT;
  return write_exposure_and_gain (self);
}

static int
vin_set_gain (GstCamSensor *sensor, double *gain, G_GNUC_UNUSED uint32_t count)
{
  VinSensor *self = sensor->state;

  self->gain = (guint32) round (*gain * UNIT);
  *gain = (gdouble) self->gain / UNIT;
  return write_exposure_and_gain (self);
}

static const GstCamSensorModule vin_module = {
  .callbacks = GST_CAM_SENSOR_HAS_INIT | GST_CAM_SENSOR_HAS_SET_EXPOSURE |
      GST_CAM_SENSOR_HAS_SET_GAIN,
  .init = vin_init,
  .set_exposure = vin_set_exposure,
  .set_gain = vin_set_gain,
};

static void
vin_sensor_free (gpointer data)
{
  gst_cam_file_unref (((VinSensor *) data)->file);
  g_free (data);
}

GstCamSensorHost *
gst_cam_vin_sensor_new (
    const gchar *label, GstCamSensorDesc *desc, GstCamFile *file)
{
  VinSensor *self = g_new0 (VinSensor, 1);

  self->file = gst_cam_file_ref (file);
  self->desc = desc;
  self->exposure_delay = desc->exposure_delay;
  self->gain_delay = desc->gain_delay;
  return gst_cam_sensor_host_new (
      label, desc, &vin_module, self, vin_sensor_free, NULL);
}

gboolean
gst_cam_vin_sensor_gain_is_fixed (const GstCamSensorHost *host)
{
  return ((const VinSensor *) host->sensor->state)->gain_is_fixed;
}

/* In frames that reach memory. A write follows such a frame's delivery, and so
 * comes one of the sensor's frames into it. */
static guint
divide_delay (guint delay, guint divisor)
{
  return divisor > 1 ? delay / divisor + 1 : delay;
}

gboolean
gst_cam_vin_sensor_init (GstCamSensorHost *host, const GstCamVinWindow *window,
    guint divisor, GError **error)
{
  VinSensor *self = host->sensor->state;
  GstCamSensorMode mode = { window->width, window->height, .n_exposures = 1 };

  if (window->wdr_mode == GST_CAM_VIN_WDR_DOL)
    mode.n_exposures = 2;
  else if (window->wdr_mode == GST_CAM_VIN_WDR_THREE_DOL)
    mode.n_exposures = 3;

  self->window = *window;
  self->divisor = divisor;
  host->desc->exposure_delay = divide_delay (self->exposure_delay, divisor);
  host->desc->gain_delay = divide_delay (self->gain_delay, divisor);
  return gst_cam_sensor_host_init (host, &mode, error);
}
