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
  GstCamV4l2Control vblank;
  GstCamV4l2Control exposure;

  guint32 analogue_id;
  GstCamGainModel analogue;
  GstCamGainModel digital;
} KernelSensor;

/* The description's model, within the range of the driver's control. */
static void
adopt_model (GstCamGainModel *model, const GstCamGainModel *described,
    const GstCamV4l2Control *control)
{
  guint32 min = MAX (control->min, 0), max = MAX (control->max, 0);

  *model = *described;
  model->max_code = described->max_code ? MIN (described->max_code, max) : max;
  model->min_code = MIN (MAX (described->min_code, min), model->max_code);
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
   * of their minimum. So do most unknown sensors whose codes start above 0;
   * where they start at 0 any guess could make AE swing, so the gain rests. */
  takes_codes = described->type != GST_CAM_GAIN_NONE &&
      (described->type != GST_CAM_GAIN_TABLE ||
          self->desc->driver_takes_table_codes) &&
      (control.id == V4L2_CID_ANALOGUE_GAIN || control.min == 0);
  if (takes_codes)
    adopt_model (&self->analogue, described, &control);
  else if (control.min > 0)
    gst_cam_gain_model_init_linear (
        &self->analogue, control.min, control.min, control.max);

  if (takes_codes && self->desc->digital_gain.type != GST_CAM_GAIN_NONE &&
      gst_cam_v4l2_control_query (self->file, V4L2_CID_DIGITAL_GAIN, &control))
    adopt_model (&self->digital, &self->desc->digital_gain, &control);
}

static gdouble
find_line_time (KernelSensor *self, guint width, gdouble frame_lines)
{
  gdouble fps = gst_cam_rate_to_fps (gst_cam_subdev_get_rate (self->file, 0));
  gint64 pixel_rate = 0;
  gint32 hblank = -1;

  gst_cam_v4l2_control_get64 (self->file, V4L2_CID_PIXEL_RATE, &pixel_rate);
  gst_cam_v4l2_control_get (self->file, V4L2_CID_HBLANK, &hblank);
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

  /* Sensors with a loop of their own; the others refuse, which is fine. */
  gst_cam_v4l2_control_set (self->file, V4L2_CID_AUTOGAIN, 0);
  gst_cam_v4l2_control_set (
      self->file, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL);

  if (!gst_cam_v4l2_control_query (
          self->file, V4L2_CID_EXPOSURE, &self->exposure))
    return -ENOTTY;

  self->height = mode->height;
  has_vblank =
      gst_cam_v4l2_control_query (self->file, V4L2_CID_VBLANK, &self->vblank) &&
      gst_cam_v4l2_control_get (self->file, V4L2_CID_VBLANK, &vblank) == 0 &&
      self->vblank.min >= 0 && vblank >= 0;
  if (!has_vblank)
    vblank = MAX (self->exposure.max, (gint32) mode->height) - mode->height;
  if (!has_vblank || !self->vblank.writable)
    self->vblank =
        (GstCamV4l2Control){ .min = vblank, .max = vblank, .step = 1 };

  self->line_us =
      find_line_time (self, mode->width, (gdouble) mode->height + vblank);
  find_gain_models (self);
  if (self->analogue.type == GST_CAM_GAIN_NONE)
    GST_CAM_INFO (SENSOR,
        "%s has no gain control of known scale; the gain rests",
        self->file->path);

  mode->line_us = self->line_us;
  mode->readout_us = mode->height * self->line_us;
  mode->min_frame_us = mode->readout_us + self->vblank.min * self->line_us;
  mode->max_frame_us = mode->readout_us + self->vblank.max * self->line_us;
  mode->min_exposure_us = MAX (self->exposure.min, 1) * self->line_us;
  mode->exposure_margin_us = self->desc->exposure_margin * self->line_us;
  mode->min_gain = gst_cam_gain_split (
      &self->analogue, &self->digital, 0, &analogue, &digital);
  mode->max_gain = gst_cam_gain_split (
      &self->analogue, &self->digital, G_MAXFLOAT, &analogue, &digital);
  return 0;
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
  if (self->vblank.writable)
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
  gint32 lines =
      gst_cam_v4l2_control_fit (&self->exposure, *exposure_us / self->line_us);

  *exposure_us = lines * self->line_us;
  GST_CAM_DEBUG (SENSOR, "exposure %.1f us: %d lines", *exposure_us, lines);
  return -gst_cam_v4l2_control_set (self->file, V4L2_CID_EXPOSURE, lines);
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
