/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camsrc/gstcamsrcprops.h"

#include "ext/elements/base/gstcamenums.h"
#include "ext/platforms/gstcamcameraspec.h"
#include "ext/platforms/gstcamdiscover.h"

/* Room for the sensor's margin when an exposure decides the frame rate. */
#define FRAME_PER_EXPOSURE 1.02

enum
{
  PROP_CONFIG = 1,
  PROP_CAMERA,
  PROP_SENSOR,
  PROP_SENSOR_MODE,
  PROP_I2C_BUS,
  PROP_I2C_ADDRESS,
  PROP_ISP,
  PROP_USE_LIBV4L2,
  PROP_EXPOSURE_TIME,
  PROP_GAIN,
  PROP_VIDEO_DIRECTION,
  PROP_TEST_PATTERN,
  PROP_WDR_MODE,
  PROP_LENS_POSITION,
  PROP_FLASH_MODE,
  PROP_EXTRA_CONTROLS,
  PROP_VENDOR_PARAMS,
  N_PROPS,
};

G_STATIC_ASSERT (N_PROPS <= GST_CAM_SRC_N_PROPS);

#define FLAGS (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS)
#define AT_START (FLAGS | GST_PARAM_MUTABLE_READY)
#define LIVE (FLAGS | GST_PARAM_MUTABLE_PLAYING)

void
gst_cam_src_props_install (GObjectClass *klass)
{
  GParamSpec *specs[N_PROPS] = {
    [PROP_CONFIG] = g_param_spec_string ("config", "Board file",
        "The file that describes the board's cameras; "
        "empty: " GST_CAM_DEFAULT_BOARD " if there is one",
        NULL, AT_START),
    [PROP_CAMERA] = g_param_spec_uint ("camera", "Camera",
        "Which of the board file's cameras, or of those that fit `device`, "
        "from 0",
        0, G_MAXINT, 0, AT_START),
    [PROP_SENSOR] = g_param_spec_string ("sensor", "Sensor",
        "The sensor's name, where it cannot be detected", NULL, AT_START),
    [PROP_SENSOR_MODE] = g_param_spec_string ("sensor-mode", "Sensor mode",
        "WIDTHxHEIGHT of the sensor mode to use; empty: the widest view that "
        "meets the caps",
        NULL, LIVE),
    [PROP_I2C_BUS] = g_param_spec_int ("i2c-bus", "I2C bus",
        "Drive the sensor from user space on this bus (-1 = as the board file "
        "says, else through its kernel driver)",
        -1, G_MAXUINT16, -1, AT_START),
    [PROP_I2C_ADDRESS] = g_param_spec_uint ("i2c-address", "I2C address",
        "The sensor's 7-bit address (0 = from the board file, else its usual "
        "one)",
        0, 0xff, 0, AT_START),
    [PROP_ISP] =
        g_param_spec_enum ("isp", "ISP", "What makes pictures of raw frames",
            gst_cam_isp_mode_get_type (), GST_CAM_ISP_AUTO, LIVE),
    [PROP_USE_LIBV4L2] = g_param_spec_boolean ("use-libv4l2", "Use libv4l2",
        "Let libv4l2 convert formats even if the camera has a usable one",
        FALSE, AT_START),
    [PROP_EXPOSURE_TIME] = g_param_spec_double ("exposure-time",
        "Exposure time", "In microseconds, read back as applied (0 = leave it)",
        0, 1e9, 0, LIVE | GST_PARAM_CONTROLLABLE),
    [PROP_GAIN] = g_param_spec_double ("gain", "Gain",
        "The sensor's total linear gain, read back as applied (1 = none, 0 = "
        "leave it)",
        0, 1e6, 0, LIVE | GST_PARAM_CONTROLLABLE),
    [PROP_TEST_PATTERN] = g_param_spec_enum ("test-pattern", "Test pattern",
        "A pattern that the sensor sends in place of the picture",
        gst_cam_test_pattern_get_type (), GST_CAM_TEST_PATTERN_OFF, LIVE),
    [PROP_WDR_MODE] = g_param_spec_enum ("wdr-mode", "WDR mode",
        "How many exposures make a frame of wide dynamic range",
        gst_cam_wdr_mode_get_type (), GST_CAM_WDR_OFF, LIVE),
    [PROP_LENS_POSITION] =
        g_param_spec_double ("lens-position", "Lens position",
            "The focus, from 0 (far) to 1 (near); below 0 = leave it", -1, 1,
            -1, LIVE | GST_PARAM_CONTROLLABLE),
    [PROP_FLASH_MODE] = g_param_spec_enum ("flash-mode", "Flash mode",
        "What the flash light does", gst_cam_flash_mode_get_type (),
        GST_CAM_FLASH_OFF, LIVE),
    [PROP_EXTRA_CONTROLS] = g_param_spec_boxed ("extra-controls",
        "Extra controls", "V4L2 controls by name, such as \"c,brightness=140\"",
        GST_TYPE_STRUCTURE, LIVE),
    [PROP_VENDOR_PARAMS] =
        g_param_spec_boxed ("vendor-params", "Vendor parameters",
            "One platform's own settings, such as \"p,settle-time=32\"; a "
            "change restarts the stream",
            GST_TYPE_STRUCTURE, LIVE),
  };

  for (guint id = 1; id < N_PROPS; id++) {
    if (specs[id])
      g_object_class_install_property (klass, id, specs[id]);
  }
  g_object_class_override_property (
      klass, PROP_VIDEO_DIRECTION, "video-direction");
}

void
gst_cam_src_props_init (GstCamSrcProps *self, GstElement *owner)
{
  g_mutex_init (&self->lock);
  self->exposure = gst_cam_exposure_new (owner);
  self->controls = gst_cam_device_controls_new (owner);
  self->lens = gst_cam_lens_new (owner);
}

void
gst_cam_src_props_clear (GstCamSrcProps *self)
{
  for (guint id = 1; id < N_PROPS; id++) {
    if (G_IS_VALUE (&self->values[id]))
      g_value_unset (&self->values[id]);
  }
  gst_cam_exposure_free (self->exposure);
  gst_cam_lens_free (self->lens);
  gst_cam_device_controls_free (self->controls);
  g_mutex_clear (&self->lock);
}

/* The camera takes the value as a setting if its sensor is not ours to steer.
 */
static void
set_exposure (GstCamSrcProps *self, GstCamSlot slot, GstCamSetting setting,
    const gchar *name, gdouble value)
{
  gst_cam_exposure_set (self->exposure, slot, value);
  gst_cam_device_controls_set (
      self->controls, setting, value > 0 ? name : NULL, value);
}

GstCamEffect
gst_cam_src_props_set (
    GstCamSrcProps *self, guint id, const GValue *value, GParamSpec *pspec)
{
  const gchar *name = pspec->name;

  g_mutex_lock (&self->lock);
  if (!G_IS_VALUE (&self->values[id]))
    g_value_init (&self->values[id], G_VALUE_TYPE (value));
  g_value_copy (value, &self->values[id]);
  g_mutex_unlock (&self->lock);

  switch (id) {
    case PROP_EXPOSURE_TIME:
      set_exposure (self, GST_CAM_SLOT_EXPOSURE, GST_CAM_SETTING_EXPOSURE, name,
          g_value_get_double (value));
      return GST_CAM_EFFECT_LIVE;
    case PROP_GAIN:
      set_exposure (self, GST_CAM_SLOT_GAIN, GST_CAM_SETTING_GAIN, name,
          g_value_get_double (value));
      return GST_CAM_EFFECT_LIVE;
    case PROP_TEST_PATTERN:
      gst_cam_device_controls_set (self->controls, GST_CAM_SETTING_TEST_PATTERN,
          name, g_value_get_enum (value));
      return GST_CAM_EFFECT_LIVE;
    case PROP_LENS_POSITION:
      gst_cam_lens_set (self->lens, g_value_get_double (value));
      return GST_CAM_EFFECT_LIVE;
    case PROP_FLASH_MODE:
      gst_cam_device_controls_set (self->controls, GST_CAM_SETTING_FLASH_MODE,
          name, g_value_get_enum (value));
      return GST_CAM_EFFECT_LIVE;
    case PROP_EXTRA_CONTROLS:
      gst_cam_device_controls_set_extra (
          self->controls, g_value_get_boxed (value));
      return GST_CAM_EFFECT_LIVE;
    case PROP_VIDEO_DIRECTION:
      return GST_CAM_EFFECT_RELIST;
    case PROP_WDR_MODE:
      gst_cam_device_controls_set (
          self->controls, GST_CAM_SETTING_WDR, name, g_value_get_enum (value));
      return GST_CAM_EFFECT_RELIST;
    default:
      return pspec->flags & GST_PARAM_MUTABLE_PLAYING ? GST_CAM_EFFECT_RELIST
                                                      : GST_CAM_EFFECT_REOPEN;
  }
}

/* Called with the lock. NULL if the property was never set. */
static const GValue *
peek (GstCamSrcProps *self, guint id)
{
  return G_IS_VALUE (&self->values[id]) ? &self->values[id] : NULL;
}

#define PEEK(self, id, type, fallback) \
  (peek (self, id) ? g_value_get_##type (peek (self, id)) : (fallback))

void
gst_cam_src_props_get (
    GstCamSrcProps *self, guint id, GValue *value, GParamSpec *pspec)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  if (id == PROP_EXPOSURE_TIME || id == PROP_GAIN)
    g_value_set_double (value,
        gst_cam_exposure_get (self->exposure,
            id == PROP_GAIN ? GST_CAM_SLOT_GAIN : GST_CAM_SLOT_EXPOSURE));
  else if (id == PROP_LENS_POSITION)
    g_value_set_double (value, gst_cam_lens_get (self->lens));
  else if (peek (self, id))
    g_value_copy (peek (self, id), value);
  else
    g_param_value_set_default (pspec, value);
}

/* Called with the lock. An empty string is none. */
static gchar *
dup_text (GstCamSrcProps *self, guint id)
{
  const gchar *text = PEEK (self, id, string, NULL);

  return text && text[0] ? g_strdup (text) : NULL;
}

GstCamCamera *
gst_cam_src_props_open (
    GstCamSrcProps *self, GstCamSys *sys, const gchar *name, GError **error)
{
  g_autofree gchar *config = NULL;
  g_autofree gchar *sensor = NULL;
  GstCamOptions options;
  guint index;

  g_mutex_lock (&self->lock);
  index = PEEK (self, PROP_CAMERA, uint, 0);
  config = dup_text (self, PROP_CONFIG);
  sensor = dup_text (self, PROP_SENSOR);
  options = (GstCamOptions){
    .config = config,
    .sensor = sensor,
    .has_i2c_bus = PEEK (self, PROP_I2C_BUS, int, -1) >= 0,
    .i2c_bus = PEEK (self, PROP_I2C_BUS, int, 0),
    .i2c_address = PEEK (self, PROP_I2C_ADDRESS, uint, 0),
    .use_libv4l2 = PEEK (self, PROP_USE_LIBV4L2, boolean, FALSE),
  };
  g_mutex_unlock (&self->lock);

  return gst_cam_discover_open (sys, name, index, &options, error);
}

gboolean
gst_cam_src_props_get_constraints (
    GstCamSrcProps *self, GstCamModeConstraints *constraints, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  g_autofree gchar *mode = dup_text (self, PROP_SENSOR_MODE);
  gdouble exposure_us =
      gst_cam_exposure_get_manual (self->exposure, GST_CAM_SLOT_EXPOSURE);

  if (exposure_us * constraints->fps > 1e6)
    constraints->fps = 1e6 / (exposure_us * FRAME_PER_EXPOSURE);
  constraints->isp = PEEK (self, PROP_ISP, enum, GST_CAM_ISP_AUTO);

  return !mode ||
      gst_cam_parse_size (mode, GST_CAM_MAX_SIZE, &constraints->mode_width,
          &constraints->mode_height) ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "sensor-mode=%s is not a size such as 1920x1080.", mode);
}

GstStructure *
gst_cam_src_props_dup_vendor_params (GstCamSrcProps *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return peek (self, PROP_VENDOR_PARAMS)
      ? g_value_dup_boxed (peek (self, PROP_VENDOR_PARAMS))
      : NULL;
}

GstVideoOrientationMethod
gst_cam_src_props_get_direction (GstCamSrcProps *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return PEEK (
      self, PROP_VIDEO_DIRECTION, enum, GST_VIDEO_ORIENTATION_IDENTITY);
}
