/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sensor/gstcamkernelsensor.h"

#include <errno.h>
#include <math.h>

#include "ext/io/gstcamsubdev.h"
#include "ext/io/gstcamv4l2control.h"
#include "ext/io/gstcamlog.h"

/* For a driver that tells nothing of its timing. Exposure times are then only
 * proportional to the true ones, which is enough for AE. */
#define ASSUMED_FPS 30.0

typedef struct
{
  GstCamFile *file;
  const GstCamSensorDesc *desc;

  guint height;
  gdouble line_us;
  /* Nothing has been written for this mode yet. */
  gboolean untouched;
  GstCamV4l2Control hblank;
  GstCamV4l2Control vblank;
  GstCamV4l2Control exposure;
  /* The control's units in a line. */
  gint32 per_line;

  guint32 analogue_id;
  GstCamGainModel analogue;
  GstCamGainModel digital;
} KernelSensor;

/* The description's model, within the range and on the steps of the driver's
 * control. Many linear controls go below 1, where the chips are not specified.
 */
static void
adopt_model (GstCamGainModel *model, const GstCamGainModel *described,
    const GstCamV4l2Control *control)
{
  guint32 min = MAX (control->min, 0), max = MAX (control->max, 0);
  guint32 lowest = described->min_code, step = (guint32) control->step;

  if (described->type == GST_CAM_GAIN_LINEAR && !described->max_code)
    lowest = described->scale - MIN (described->offset, described->scale);
  lowest = lowest > min ? lowest + (step - (lowest - min) % step) % step : min;

  *model = *described;
  model->max_code = described->max_code ? MIN (described->max_code, max) : max;
  model->min_code = MIN (lowest, model->max_code);
  model->code_step = step;
}

static void
find_gain_models (KernelSensor *self)
{
  const GstCamGainModel *described = &self->desc->analogue_gain;
  GstCamV4l2Control control;
  gboolean takes_codes;

  self->analogue.type = self->digital.type = GST_CAM_GAIN_NONE;
  if (!gst_cam_v4l2_control_query (
          self->file, V4L2_CID_ANALOGUE_GAIN, &control) &&
      !gst_cam_v4l2_control_query (self->file, V4L2_CID_GAIN, &control))
    return;
  self->analogue_id = control.id;

  /* Drivers that hide a gain table, and vendors' V4L2_CID_GAIN, take a multiple
   * of their minimum, as do those whose range lies above the chip's codes
   * (Rockchip's). So do most unknown sensors whose codes start above 0;
   * where they start at 0 any guess could make AE swing, so the gain rests. */
  takes_codes = described->type != GST_CAM_GAIN_NONE &&
      (described->type != GST_CAM_GAIN_TABLE ||
          self->desc->driver_takes_table_codes) &&
      (control.id == V4L2_CID_ANALOGUE_GAIN || control.min == 0) &&
      (!described->max_code || control.min <= (gint64) described->max_code);
  if (takes_codes) {
    adopt_model (&self->analogue, described, &control);
  } else if (control.min > 0) {
    gst_cam_gain_model_init_linear (
        &self->analogue, control.min, control.min, control.max);
    self->analogue.code_step = (guint32) control.step;
  }

  if (takes_codes && self->desc->digital_gain.type != GST_CAM_GAIN_NONE &&
      gst_cam_v4l2_control_query (self->file, V4L2_CID_DIGITAL_GAIN, &control))
    adopt_model (&self->digital, &self->desc->digital_gain, &control);
}

/* Drivers change the range with the mode, and may keep another mode's value. A
 * writable control gets its default with the first write. */
static gint32
find_hblank (KernelSensor *self)
{
  GstCamV4l2Control *control = &self->hblank;
  gint32 value = -1;

  *control = (GstCamV4l2Control){ 0 };
  gst_cam_v4l2_control_query (self->file, V4L2_CID_HBLANK, control);
  gst_cam_v4l2_control_get (self->file, V4L2_CID_HBLANK, &value);
  if (control->max <= 0)
    control->writable = FALSE;
  else
    value = CLAMP (control->writable ? control->initial : value, control->min,
        control->max);
  return control->initial = value;
}

static gdouble
find_line_time (KernelSensor *self, guint width, gdouble frame_lines)
{
  gdouble fps = gst_cam_rate_to_fps (gst_cam_subdev_get_rate (self->file, 0));
  gint64 pixel_rate = 0;
  gint32 hblank = find_hblank (self);

  gst_cam_v4l2_control_get64 (self->file, V4L2_CID_PIXEL_RATE, &pixel_rate);
  if (pixel_rate >= 1000000 && hblank >= 0)
    return ((gdouble) width + hblank) * 1e6 / (gdouble) pixel_rate;

  GST_CAM_INFO (SENSOR,
      "%s has no pixel rate or blanking; the line time is from %s",
      self->file->path, fps > 0 ? "its frame rate" : "an assumed frame rate");
  return 1e6 / (fps > 0 ? fps : ASSUMED_FPS) / frame_lines;
}

static int
kernel_init (GstCamSensor *sensor, GstCamSensorMode *mode)
{
  KernelSensor *self = sensor->state;
  guint32 analogue, digital;
  gboolean has_vblank;
  gint32 vblank;

  self->untouched = TRUE;
  if (!gst_cam_v4l2_control_query (
          self->file, V4L2_CID_EXPOSURE, &self->exposure))
    return -ENOTTY;

  /* The OV5648's driver, and the OV8865's before Linux 5.17, count sixteenths,
   * up to far beyond the frame. */
  self->per_line =
      self->exposure.min == 16 && self->exposure.step == 16 ? 16 : 1;
  self->height = mode->height;
  has_vblank =
      gst_cam_v4l2_control_query (self->file, V4L2_CID_VBLANK, &self->vblank) &&
      gst_cam_v4l2_control_get (self->file, V4L2_CID_VBLANK, &vblank) == 0 &&
      self->vblank.min >= 0 && vblank >= 0;
  if (!has_vblank)
    vblank = self->per_line > 1
        ? 0
        : MAX (self->exposure.max, (gint32) mode->height) - mode->height;
  if (!has_vblank || !self->vblank.writable)
    self->vblank =
        (GstCamV4l2Control){ .min = vblank, .max = vblank, .step = 1 };

  self->line_us =
      find_line_time (self, mode->width, (gdouble) mode->height + vblank);
  /* The caller knows the driver's controls to be wrong. */
  if (mode->line_us > 0)
    self->line_us = mode->line_us;
  find_gain_models (self);
  if (self->analogue.type == GST_CAM_GAIN_NONE)
    GST_CAM_INFO (SENSOR,
        "%s has no gain control of known scale; the gain rests",
        self->file->path);

  mode->line_us = self->line_us;
  mode->readout_us = mode->height * self->line_us;
  mode->min_frame_us = mode->readout_us + self->vblank.min * self->line_us;
  mode->max_frame_us = mode->readout_us + self->vblank.max * self->line_us;
  mode->min_exposure_us =
      MAX (self->exposure.min, 1) * self->line_us / self->per_line;
  mode->exposure_margin_us = self->desc->exposure_margin * self->line_us;
  mode->min_gain = gst_cam_gain_split (
      &self->analogue, &self->digital, 0, &analogue, &digital);
  mode->max_gain = gst_cam_gain_split (
      &self->analogue, &self->digital, G_MAXFLOAT, &analogue, &digital);
  return 0;
}

void
gst_cam_kernel_sensor_set_automatic (GstCamFile *file, gboolean on)
{
  /* Sensors without a loop refuse, which is fine. */
  gst_cam_v4l2_control_set (file, V4L2_CID_AUTOGAIN, on);
  gst_cam_v4l2_control_set (file, V4L2_CID_EXPOSURE_AUTO,
      on ? V4L2_EXPOSURE_AUTO : V4L2_EXPOSURE_MANUAL);
}

static int
kernel_set_frame_length (GstCamSensor *sensor, double *frame_us)
{
  KernelSensor *self = sensor->state;
  gint32 vblank = gst_cam_v4l2_control_fit (
      &self->vblank, *frame_us / self->line_us - self->height);
  int code = 0;

  GST_CAM_DEBUG (
      SENSOR, "frame of %.0f us: %d lines of blanking", *frame_us, vblank);
  if (self->untouched) {
    gst_cam_kernel_sensor_set_automatic (self->file, FALSE);
    if (self->hblank.writable)
      code = gst_cam_v4l2_control_set (
          self->file, V4L2_CID_HBLANK, self->hblank.initial);
    self->untouched = FALSE;
  }
  if (code == 0 && self->vblank.writable)
    code = gst_cam_v4l2_control_set (self->file, V4L2_CID_VBLANK, vblank);

  /* The exposure's range follows the blanking. */
  gst_cam_v4l2_control_query (self->file, V4L2_CID_EXPOSURE, &self->exposure);
  *frame_us = ((gdouble) self->height + vblank) * self->line_us;
  return -code;
}

static int
kernel_set_exposure (
    GstCamSensor *sensor, double *exposure_us, G_GNUC_UNUSED uint32_t count)
{
  KernelSensor *self = sensor->state;
  gint32 code = gst_cam_v4l2_control_fit (
      &self->exposure, *exposure_us / self->line_us * self->per_line);

  *exposure_us = code * self->line_us / self->per_line;
  GST_CAM_DEBUG (SENSOR, "exposure %.1f us: %d lines", *exposure_us,
      code / self->per_line);
  return -gst_cam_v4l2_control_set (self->file, V4L2_CID_EXPOSURE, code);
}

static int
kernel_set_gain (
    GstCamSensor *sensor, double *gain, G_GNUC_UNUSED uint32_t count)
{
  KernelSensor *self = sensor->state;
  guint32 analogue, digital;
  int code = 0;

  *gain = gst_cam_gain_split (
      &self->analogue, &self->digital, *gain, &analogue, &digital);
  GST_CAM_DEBUG (SENSOR, "gain %.3f: analogue code %u, digital code %u", *gain,
      analogue, digital);
  if (self->analogue.type != GST_CAM_GAIN_NONE)
    code = gst_cam_v4l2_control_set (self->file, self->analogue_id, analogue);
  if (code == 0 && self->digital.type != GST_CAM_GAIN_NONE)
    code =
        gst_cam_v4l2_control_set (self->file, V4L2_CID_DIGITAL_GAIN, digital);
  return -code;
}

static const GstCamSensorModule kernel_module = {
  .callbacks = GST_CAM_SENSOR_HAS_INIT | GST_CAM_SENSOR_HAS_SET_FRAME_LENGTH |
      GST_CAM_SENSOR_HAS_SET_EXPOSURE | GST_CAM_SENSOR_HAS_SET_GAIN,
  .init = kernel_init,
  .set_frame_length = kernel_set_frame_length,
  .set_exposure = kernel_set_exposure,
  .set_gain = kernel_set_gain,
};

static void
kernel_sensor_free (gpointer data)
{
  KernelSensor *self = data;

  gst_cam_file_unref (self->file);
  g_free (self);
}

gboolean
gst_cam_kernel_sensor_is_usable (GstCamFile *file)
{
  GstCamV4l2Control exposure;

  return gst_cam_v4l2_control_query (file, V4L2_CID_EXPOSURE, &exposure) &&
      exposure.writable && exposure.max > 0;
}

GstCamSensorHost *
gst_cam_kernel_sensor_new (
    const gchar *label, GstCamSensorDesc *desc, GstCamFile *file)
{
  KernelSensor *self = g_new0 (KernelSensor, 1);

  self->file = gst_cam_file_ref (file);
  self->desc = desc;
  return gst_cam_sensor_host_new (
      label, desc, &kernel_module, self, kernel_sensor_free, NULL);
}
