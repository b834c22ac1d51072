/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/k510/gstcamk510sensor.h"

#include <math.h>

#include "ext/config/sensor/gstcamsensorpath.h"
#include "ext/io/gstcamv4l2control.h"
#include "ext/platforms/k510/gstcamk510ioctl.h"
#include "ext/sensor/gstcamkernelsensor.h"

#define ASSUMED_FPS 30.0
#define ASSUMED_BITS 10
/* What the vendor's AE takes for 1x. */
#define VENDOR_UNITY 256

/* The IMX219 driver reports 30 fps for all modes, and a pixel rate and a
 * horizontal blanking that are not the sensor's. */
static const struct
{
  guint width, height, total_width, total_height;
  gdouble pixel_rate;
} imx219_modes[] = {
  { 1920, 1080, 3476, 1166, 121.6e6 },
  { 1936, 1088, 3476, 1166, 121.6e6 },
  { 1080, 1920, 3453, 1977, 204.8e6 },
  /* In early drivers. */
  { 1080, 1920, 3476, 2200, 230.4e6 },
  { 1088, 1920, 3453, 1977, 204.8e6 },
  { 1088, 1928, 3453, 1977, 204.8e6 },
  { 1280, 720, 3476, 1536, 316.8e6 },
  { 1296, 728, 3476, 1536, 316.8e6 },
  { 640, 480, 3476, 1228, 316.8e6 },
  { 656, 488, 3476, 1228, 316.8e6 },
};

/* What a sensor's driver gets wrong or does not tell. */
typedef struct
{
  const gchar *name;
  /* The SDK's for a width of 1920; HBLANK gives another. */
  guint total_width;
  /* Unless the step is 0, the gain is (code + offset) / VENDOR_UNITY, and only
   * these codes fit into the register. */
  gint32 min_code, max_code, step, offset;
  /* It accepts exposure and gain, and applies neither. */
  gboolean deaf;
} Driver;

static const Driver drivers[] = {
  { "imx385", .total_width = 2200 },
  { "gc2053", .total_width = 2200 },
  { "gc2093", 2640, .min_code = 256, .max_code = 4095, .step = 1 },
  { "gc2145", .min_code = 64, .max_code = 3824, .step = 16, .offset = 256 },
  { "sc035hgs", .deaf = TRUE },
  { 0 },
};

typedef struct
{
  GstCamV4l2Control range;
  /* STREAMON has changed the register behind the control's back. */
  gboolean stale;
} Control;

struct _GstCamK510SensorControl
{
  GstCamFile *file;
  gboolean is_imx219;
  const Driver *driver;
  GstCamSensorHost *host;

  Control exposure;
  Control gain;
  gdouble line_us;
  gdouble unity;
  /* As the driver has accepted it. */
  guint wdr_mode;
};

static int
write_control (GstCamK510SensorControl *self, Control *control, gint32 value)
{
  /* V4L2 skips the write of a value that it believes to be there. */
  if (control->stale) {
    gint64 next = (gint64) value + control->range.step;

    gst_cam_v4l2_control_set (self->file, control->range.id,
        next <= control->range.max ? (gint32) next : control->range.min);
  }
  control->stale = FALSE;
  return -gst_cam_v4l2_control_set (self->file, control->range.id, value);
}

static int
sensor_set_exposure (
    GstCamSensor *sensor, double *exposure_us, G_GNUC_UNUSED uint32_t count)
{
  GstCamK510SensorControl *self = sensor->state;
  gint32 lines = gst_cam_v4l2_control_fit (
      &self->exposure.range, *exposure_us / self->line_us);

  *exposure_us = lines * self->line_us;
  return write_control (self, &self->exposure, lines);
}

static gdouble
decode_gain (const GstCamK510SensorControl *self, gint32 code)
{
  return ((gdouble) code + self->driver->offset) / self->unity;
}

static int
sensor_set_gain (
    GstCamSensor *sensor, double *gain, G_GNUC_UNUSED uint32_t count)
{
  GstCamK510SensorControl *self = sensor->state;
  gint32 code;

  if (!self->gain.range.id)
    return 0;
  code = gst_cam_v4l2_control_fit (
      &self->gain.range, *gain * self->unity - self->driver->offset);
  *gain = decode_gain (self, code);
  return write_control (self, &self->gain, code);
}

static const GstCamSensorModule sensor_module = {
  .callbacks = GST_CAM_SENSOR_HAS_SET_EXPOSURE | GST_CAM_SENSOR_HAS_SET_GAIN,
  .set_exposure = sensor_set_exposure,
  .set_gain = sensor_set_gain,
};

static void
free_state (gpointer data)
{
  GstCamK510SensorControl *self = data;

  gst_cam_file_unref (self->file);
  g_free (self);
}

GstCamK510SensorControl *
gst_cam_k510_sensor_new (
    const gchar *name, GstCamFile *file, GPtrArray *warnings, GError **error)
{
  g_autofree gchar *model = gst_cam_sensor_path_name (name);
  g_autofree gchar *path = gst_cam_sensor_path_find (name, ".json", NULL);
  /* The drivers take a linear gain, so a description is not missed. */
  GstCamSensorDesc *desc = path
      ? gst_cam_sensor_host_describe (name, warnings, error)
      : gst_cam_sensor_desc_new_unknown (name);
  GstCamK510SensorControl *self;

  if (!desc)
    return NULL;
  self = g_new0 (GstCamK510SensorControl, 1);
  self->file = gst_cam_file_ref (file);
  self->is_imx219 = g_str_equal (model, "imx219");
  self->driver = drivers;
  while (self->driver->name && !g_str_equal (self->driver->name, model))
    self->driver++;
  self->host = gst_cam_sensor_host_new (
      name, desc, &sensor_module, self, free_state, NULL);
  return self;
}

void
gst_cam_k510_sensor_free (GstCamK510SensorControl *self)
{
  gst_cam_sensor_host_free (self->host);
}

GArray *
gst_cam_k510_sensor_list_sizes (GstCamK510SensorControl *self)
{
  GArray *sizes = g_array_new (FALSE, TRUE, sizeof (GstCamMode));

  for (guint i = 0; self->is_imx219 && i < G_N_ELEMENTS (imx219_modes); i++) {
    GstCamMode size = { .width.max = imx219_modes[i].width,
      .height.max = imx219_modes[i].height };

    g_array_append_val (sizes, size);
  }
  gst_cam_subdev_list_sizes (self->file, 0, sizes);
  return sizes;
}

static guint
add_blanking (GstCamFile *file, guint32 id, guint size)
{
  gint32 blanking = -1;

  gst_cam_v4l2_control_get (file, id, &blanking);
  return blanking >= 0 && blanking <= G_MAXUINT16 ? size + blanking : 0;
}

GstCamK510Timing
gst_cam_k510_sensor_get_timing (
    GstCamK510SensorControl *self, const struct v4l2_mbus_framefmt *format)
{
  gdouble fps = gst_cam_rate_to_fps (gst_cam_subdev_get_rate (self->file, 0));
  guint lines = add_blanking (self->file, V4L2_CID_VBLANK, format->height);
  GstCamK510Timing timing = { format->code, format->width, format->height,
    add_blanking (self->file, V4L2_CID_HBLANK, format->width), lines,
    fps > 0 ? fps : ASSUMED_FPS };
  gboolean found = FALSE;

  if (self->driver->total_width && timing.width == 1920)
    timing.total_width = self->driver->total_width;
  for (guint i = 0; self->is_imx219 && i < G_N_ELEMENTS (imx219_modes); i++) {
    if (imx219_modes[i].width != timing.width ||
        imx219_modes[i].height != timing.height ||
        (found && imx219_modes[i].total_height != lines))
      continue;
    found = TRUE;
    timing.total_width = imx219_modes[i].total_width;
    timing.total_height = imx219_modes[i].total_height;
    timing.fps =
        imx219_modes[i].pixel_rate / timing.total_width / timing.total_height;
  }
  return timing;
}

gboolean
gst_cam_k510_sensor_can_flip (GstCamK510SensorControl *self, guint width)
{
  return !self->is_imx219 || width == 1920 || width == 1080;
}

gboolean
gst_cam_k510_sensor_is_deaf (const GstCamK510SensorControl *self)
{
  return self->driver->deaf;
}

guint
gst_cam_k510_sensor_bits (guint32 code)
{
  const GstCamFormat *format = gst_cam_format_from_bus_code (code);

  if (!format)
    return ASSUMED_BITS;
  return CLAMP (format->bits, 8, 12);
}

gboolean
gst_cam_k510_sensor_set_wdr (GstCamK510SensorControl *self, guint wdr_mode)
{
  gboolean accepted = gst_cam_k510_set_hdr (self->file, wdr_mode) == 0;

  self->wdr_mode = accepted ? wdr_mode : 0;
  return accepted;
}

static void
find_controls (GstCamK510SensorControl *self)
{
  GstCamV4l2Control *gain = &self->gain.range;

  self->exposure = self->gain = (Control){ .stale = TRUE };
  gst_cam_v4l2_control_query (
      self->file, V4L2_CID_EXPOSURE, &self->exposure.range);
  /* ANALOGUE_GAIN is the same gain with too short a range. */
  if (!gst_cam_v4l2_control_query (self->file, V4L2_CID_GAIN, gain) &&
      !gst_cam_v4l2_control_query (self->file, V4L2_CID_ANALOGUE_GAIN, gain))
    *gain = (GstCamV4l2Control){ 0 };
  if (gain->id && self->driver->step) {
    gain->min = self->driver->min_code;
    gain->max = self->driver->max_code;
    gain->step = self->driver->step;
  }
  /* Elsewhere GAIN starts at 1x, but ANALOGUE_GAIN below it. */
  if (self->driver->step || gain->min <= 0 ||
      (gain->id == V4L2_CID_ANALOGUE_GAIN && gain->max >= VENDOR_UNITY))
    self->unity = VENDOR_UNITY;
  else
    self->unity = gain->min;
}

gboolean
gst_cam_k510_sensor_prepare (GstCamK510SensorControl *self,
    const GstCamK510Timing *timing, GstCamSensorHost **host, GError **error)
{
  GstCamSensorMode mode = { timing->width, timing->height,
    .bits = gst_cam_k510_sensor_bits (timing->code),
    .min_frame_us = 1e6 / timing->fps };
  /* With WDR, the controls set the long frame and the driver derives the
   * others. A frame then counts twice or four times as many lines. */
  gdouble lines = timing->total_height << self->wdr_mode;

  *host = !self->driver->deaf && gst_cam_kernel_sensor_is_usable (self->file)
      ? self->host
      : NULL;
  if (!*host)
    return TRUE;

  find_controls (self);
  mode.line_us = self->line_us = mode.min_frame_us / lines;
  mode.readout_us = mode.min_frame_us * timing->height / timing->total_height;
  mode.min_exposure_us = MAX (self->exposure.range.min, 1) * mode.line_us;
  /* The drivers let an exposure outlast the frame. */
  mode.exposure_margin_us = mode.line_us *
      fmax (
          self->host->desc->exposure_margin, lines - self->exposure.range.max);
  mode.min_gain = fmax (decode_gain (self, self->gain.range.min), 1);
  mode.max_gain = fmax (decode_gain (self, self->gain.range.max), 1);
  return gst_cam_sensor_host_init (self->host, &mode, error);
}
