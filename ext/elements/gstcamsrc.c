/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-camsrc
 *
 * Captures from a camera, sets up whatever lies between its sensor and memory,
 * and develops raw frames with the software ISP.
 *
 * |[
 * gst-launch-1.0 camsrc ! camctrl ! autovideosink
 * ]|
 */

#include "ext/elements/gstcamsrc.h"

#include "ext/elements/gstcamexposure.h"
#include "ext/elements/gstcamknobs.h"
#include "ext/elements/gstcamreport.h"
#include "ext/platforms/gstcamdiscover.h"
#include "ext/platforms/gstcamsetup.h"

/* Room for the sensor's margin when an exposure decides the frame rate. */
#define FRAME_PER_EXPOSURE 1.02

#define SHAPING_SETTINGS \
  (1U << GST_CAM_SETTING_FLIP | 1U << GST_CAM_SETTING_WDR)
#define SENSOR_SETTINGS \
  (1U << GST_CAM_SETTING_EXPOSURE | 1U << GST_CAM_SETTING_GAIN)

enum
{
  PROP_0,
  PROP_CONFIG,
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
  PROP_EXTRA_CONTROLS,
  PROP_FIRST_ISP,
};

struct _GstCamSrc
{
  GstCamBaseSrc parent;

  GstCamExposure *exposure;
  GstCamKnobs *knobs;
  /* The streaming thread's: what the sensor applies itself, or 0. */
  gdouble red_gain;
  gdouble blue_gain;

  /* Under the object lock. */
  gchar *config;
  guint camera_index;
  gchar *sensor;
  gchar *sensor_mode;
  gint i2c_bus;
  guint i2c_address;
  GstCamIspMode isp;
  gboolean use_libv4l2;
  GstVideoOrientationMethod direction;
};

#define gst_cam_src_parent_class parent_class
G_DEFINE_TYPE_WITH_CODE (GstCamSrc, gst_cam_src, GST_TYPE_CAM_BASE_SRC,
    G_IMPLEMENT_INTERFACE (GST_TYPE_VIDEO_DIRECTION, NULL))

/* Call with the object lock. An unset mode is 0x0. */
static gboolean
read_sensor_mode (GstCamSrc *self, guint *width, guint *height)
{
  *width = *height = 0;
  return !self->sensor_mode || !self->sensor_mode[0] ||
      gst_cam_parse_size (self->sensor_mode, GST_CAM_MAX_SIZE, width, height);
}

static GstCamCamera *
gst_cam_src_open (GstCamBaseSrc *base, const gchar *name, GError **error)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  g_autofree gchar *config = NULL;
  g_autofree gchar *sensor = NULL;
  GstCamOptions options;
  guint index;

  GST_OBJECT_LOCK (self);
  index = self->camera_index;
  sensor = self->sensor && self->sensor[0] ? g_strdup (self->sensor) : NULL;
  config = self->config && self->config[0] ? g_strdup (self->config) : NULL;
  options = (GstCamOptions){
    .config = config,
    .sensor = sensor,
    .has_i2c_bus = self->i2c_bus >= 0,
    .i2c_bus = MAX (self->i2c_bus, 0),
    .i2c_address = self->i2c_address,
    .use_libv4l2 = self->use_libv4l2,
  };
  GST_OBJECT_UNLOCK (self);

  return gst_cam_discover_open (base->sys, name, index, &options, error);
}

static void
gst_cam_src_get_wishes (GstCamBaseSrc *base, GstCamWishes *wishes)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  gdouble exposure_us =
      gst_cam_exposure_get_manual (self->exposure, GST_CAM_SLOT_EXPOSURE);

  if (exposure_us * wishes->fps > 1e6)
    wishes->fps = 1e6 / (exposure_us * FRAME_PER_EXPOSURE);

  GST_OBJECT_LOCK (self);
  wishes->isp = self->isp;
  read_sensor_mode (self, &wishes->mode_width, &wishes->mode_height);
  GST_OBJECT_UNLOCK (self);
}

static gboolean
gst_cam_src_shape_modes (GstCamBaseSrc *base, GError **error)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  guint width, height;
  gboolean valid;

  GST_OBJECT_LOCK (self);
  valid = read_sensor_mode (self, &width, &height) ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "sensor-mode=%s is not a size such as 1920x1080.", self->sensor_mode);
  GST_OBJECT_UNLOCK (self);

  gst_cam_knobs_touch (self->knobs);
  return valid &&
      gst_cam_knobs_apply (self->knobs, base->camera, SHAPING_SETTINGS, error);
}

/* Where the frames pass no ISP of ours, a sensor may balance them itself. */
static gboolean
balance_in_sensor (GstCamSrc *self, GError **error)
{
  GstCamBaseSrc *base = &self->parent;
  GstCamDriver *sensor = base->config.sensor;
  GstCamIspValues values;

  self->red_gain = self->blue_gain = 0;
  if (!sensor || base->plan.path == GST_CAM_PATH_SOFTWARE ||
      !gst_cam_driver_has (sensor, GST_CAM_SENSOR_HAS_SET_WHITE_BALANCE))
    return TRUE;

  gst_cam_isp_props_get_values (base->isp_props, &values);
  self->red_gain = values.red_gain;
  self->blue_gain = values.blue_gain;
  return gst_cam_driver_set_white_balance (
      sensor, &self->red_gain, &self->blue_gain, error);
}

static gboolean
apply_knobs (GstCamSrc *self, GError **error)
{
  GstCamBaseSrc *base = &self->parent;
  guint elsewhere =
      SHAPING_SETTINGS | (base->config.sensor ? SENSOR_SETTINGS : 0);

  return gst_cam_knobs_apply (self->knobs, base->camera, ~elsewhere, error) &&
      gst_cam_knobs_apply_extra (self->knobs, base->camera, error) &&
      balance_in_sensor (self, error);
}

static gboolean
gst_cam_src_starting (GstCamBaseSrc *base, GError **error)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  GstCamDriver *sensor = base->config.sensor;

  gst_cam_knobs_touch (self->knobs);
  return (!sensor || gst_cam_exposure_start (self->exposure, sensor, error)) &&
      apply_knobs (self, error);
}

static gboolean
gst_cam_src_tick (GstCamBaseSrc *base, gint64 *next_ns, GError **error)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  GstCamDriver *sensor = base->config.sensor;

  return (!sensor ||
             gst_cam_exposure_tick (self->exposure, sensor, base->sys,
                 gst_cam_capture_timeline (base->capture), next_ns, error)) &&
      apply_knobs (self, error);
}

static void
gst_cam_src_annotate (GstCamBaseSrc *base, GstCamFrameMeta *meta)
{
  static const gchar *const balance[] = { "red-gain", "blue-gain", NULL };
  GstCamSrc *self = GST_CAM_SRC (base);

  if (base->config.sensor)
    gst_cam_exposure_annotate (self->exposure, base->config.sensor, meta);

  meta->red_gain = self->red_gain;
  meta->blue_gain = self->blue_gain;

  if (base->plan.path != GST_CAM_PATH_SOFTWARE)
    gst_cam_isp_props_report_unused (base->isp_props,
        self->red_gain > 0 ? balance : NULL,
        base->plan.path == GST_CAM_PATH_RAW
            ? "downstream takes the raw frames"
            : "the camera delivers finished pictures");
}

static gboolean
gst_cam_src_event (GstBaseSrc *src, GstEvent *event)
{
  GstCamSrc *self = GST_CAM_SRC (src);
  GstCamControl control;

  if (!gst_cam_event_parse_control (event, &control))
    return GST_BASE_SRC_CLASS (parent_class)->event (src, event);

  gst_cam_isp_props_take_control (self->parent.isp_props, &control);
  gst_cam_exposure_take_control (self->exposure, &control);
  return TRUE;
}

static gboolean
gst_cam_src_stop (GstBaseSrc *src)
{
  GstCamSrc *self = GST_CAM_SRC (src);
  const GstCamControl release = { .release = ~0U };

  gst_cam_isp_props_release_control (self->parent.isp_props);
  gst_cam_exposure_take_control (self->exposure, &release);
  return GST_BASE_SRC_CLASS (parent_class)->stop (src);
}

static void
set_direction (GstCamSrc *self, GstVideoOrientationMethod direction)
{
  static const GstCamFlip flips[] = {
    [GST_VIDEO_ORIENTATION_180] =
        GST_CAM_FLIP_HORIZONTAL | GST_CAM_FLIP_VERTICAL,
    [GST_VIDEO_ORIENTATION_HORIZ] = GST_CAM_FLIP_HORIZONTAL,
    [GST_VIDEO_ORIENTATION_VERT] = GST_CAM_FLIP_VERTICAL,
    [GST_VIDEO_ORIENTATION_CUSTOM] = 0,
  };

  GST_OBJECT_LOCK (self);
  self->direction = direction;
  GST_OBJECT_UNLOCK (self);

  gst_cam_knobs_set (self->knobs, GST_CAM_SETTING_FLIP, "video-direction",
      flips[direction] || direction == GST_VIDEO_ORIENTATION_IDENTITY
          ? (gdouble) flips[direction]
          : GST_CAM_FLIP_IMPOSSIBLE);
}

/* The camera takes the value as a setting if its sensor is not ours to steer.
 */
static void
set_exposure (GstCamSrc *self, GstCamSlot slot, GstCamSetting setting,
    const GValue *value, GParamSpec *pspec)
{
  gdouble number = g_value_get_double (value);

  gst_cam_exposure_set (self->exposure, slot, number);
  gst_cam_knobs_set (
      self->knobs, setting, number > 0 ? pspec->name : NULL, number);
}

/* The properties that are only stored; FALSE for any other. */
static gboolean
store_property (GstCamSrc *self, guint id, const GValue *value)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self));

  switch (id) {
    case PROP_CONFIG:
      g_free (self->config);
      self->config = g_value_dup_string (value);
      return TRUE;
    case PROP_I2C_BUS:
      self->i2c_bus = g_value_get_int (value);
      return TRUE;
    case PROP_I2C_ADDRESS:
      self->i2c_address = g_value_get_uint (value);
      return TRUE;
    case PROP_CAMERA:
      self->camera_index = g_value_get_uint (value);
      return TRUE;
    case PROP_SENSOR:
      g_free (self->sensor);
      self->sensor = g_value_dup_string (value);
      return TRUE;
    case PROP_SENSOR_MODE:
      g_free (self->sensor_mode);
      self->sensor_mode = g_value_dup_string (value);
      return TRUE;
    case PROP_ISP:
      self->isp = g_value_get_enum (value);
      return TRUE;
    case PROP_USE_LIBV4L2:
      self->use_libv4l2 = g_value_get_boolean (value);
      return TRUE;
    default:
      return FALSE;
  }
}

static void
gst_cam_src_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstCamSrc *self = GST_CAM_SRC (object);

  if (store_property (self, id, value)) {
    if (pspec->flags & GST_PARAM_MUTABLE_PLAYING)
      gst_cam_base_src_request_relist (&self->parent);
    else
      gst_cam_base_src_request_reopen (&self->parent, pspec);
    return;
  }

  switch (id) {
    case PROP_EXPOSURE_TIME:
      set_exposure (
          self, GST_CAM_SLOT_EXPOSURE, GST_CAM_SETTING_EXPOSURE, value, pspec);
      break;
    case PROP_GAIN:
      set_exposure (
          self, GST_CAM_SLOT_GAIN, GST_CAM_SETTING_GAIN, value, pspec);
      break;
    case PROP_VIDEO_DIRECTION:
      set_direction (self, g_value_get_enum (value));
      gst_cam_base_src_request_relist (&self->parent);
      break;
    case PROP_TEST_PATTERN:
      gst_cam_knobs_set (self->knobs, GST_CAM_SETTING_TEST_PATTERN, pspec->name,
          g_value_get_enum (value));
      break;
    case PROP_WDR_MODE:
      gst_cam_knobs_set (self->knobs, GST_CAM_SETTING_WDR, pspec->name,
          g_value_get_enum (value));
      gst_cam_base_src_request_relist (&self->parent);
      break;
    case PROP_EXTRA_CONTROLS:
      gst_cam_knobs_set_extra (self->knobs, g_value_get_boxed (value));
      break;
    default:
      if (!gst_cam_isp_props_set (
              self->parent.isp_props, id - PROP_FIRST_ISP, value))
        G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
}

static gboolean
load_property (GstCamSrc *self, guint id, GValue *value)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self));

  switch (id) {
    case PROP_CONFIG:
      g_value_set_string (value, self->config);
      return TRUE;
    case PROP_I2C_BUS:
      g_value_set_int (value, self->i2c_bus);
      return TRUE;
    case PROP_I2C_ADDRESS:
      g_value_set_uint (value, self->i2c_address);
      return TRUE;
    case PROP_CAMERA:
      g_value_set_uint (value, self->camera_index);
      return TRUE;
    case PROP_SENSOR:
      g_value_set_string (value, self->sensor);
      return TRUE;
    case PROP_SENSOR_MODE:
      g_value_set_string (value, self->sensor_mode);
      return TRUE;
    case PROP_ISP:
      g_value_set_enum (value, self->isp);
      return TRUE;
    case PROP_USE_LIBV4L2:
      g_value_set_boolean (value, self->use_libv4l2);
      return TRUE;
    case PROP_VIDEO_DIRECTION:
      g_value_set_enum (value, self->direction);
      return TRUE;
    default:
      return FALSE;
  }
}

static void
gst_cam_src_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstCamSrc *self = GST_CAM_SRC (object);

  if (load_property (self, id, value))
    return;

  switch (id) {
    case PROP_EXPOSURE_TIME:
      g_value_set_double (
          value, gst_cam_exposure_get (self->exposure, GST_CAM_SLOT_EXPOSURE));
      break;
    case PROP_GAIN:
      g_value_set_double (
          value, gst_cam_exposure_get (self->exposure, GST_CAM_SLOT_GAIN));
      break;
    case PROP_TEST_PATTERN:
      g_value_set_enum (value,
          (gint) gst_cam_knobs_get (self->knobs, GST_CAM_SETTING_TEST_PATTERN,
              GST_CAM_TEST_PATTERN_OFF));
      break;
    case PROP_WDR_MODE:
      g_value_set_enum (value,
          (gint) gst_cam_knobs_get (
              self->knobs, GST_CAM_SETTING_WDR, GST_CAM_WDR_OFF));
      break;
    case PROP_EXTRA_CONTROLS:
      g_value_take_boxed (value, gst_cam_knobs_dup_extra (self->knobs));
      break;
    default:
      if (!gst_cam_isp_props_get (
              self->parent.isp_props, id - PROP_FIRST_ISP, value))
        G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }
}

static void
gst_cam_src_finalize (GObject *object)
{
  GstCamSrc *self = GST_CAM_SRC (object);

  gst_cam_exposure_free (self->exposure);
  gst_cam_knobs_free (self->knobs);
  g_free (self->config);
  g_free (self->sensor);
  g_free (self->sensor_mode);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_cam_src_init (GstCamSrc *self)
{
  self->parent.isp_props = gst_cam_isp_props_new (GST_ELEMENT (self));
  self->i2c_bus = -1;
  self->exposure = gst_cam_exposure_new (GST_ELEMENT (self));
  self->knobs = gst_cam_knobs_new (GST_ELEMENT (self));
}

static void
install_properties (GObjectClass *klass)
{
  const GParamFlags flags = G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS;
  const GParamFlags at_start = flags | GST_PARAM_MUTABLE_READY;
  const GParamFlags live = flags | GST_PARAM_MUTABLE_PLAYING;

  g_object_class_install_property (klass, PROP_CONFIG,
      g_param_spec_string ("config", "Board file",
          "The file that describes the board's cameras; "
          "empty: " GST_CAM_DEFAULT_BOARD " if there is one",
          NULL, at_start));
  g_object_class_install_property (klass, PROP_CAMERA,
      g_param_spec_uint ("camera", "Camera",
          "Which of the board file's cameras, or of those that fit `device`, "
          "from 0",
          0, G_MAXINT, 0, at_start));
  g_object_class_install_property (klass, PROP_SENSOR,
      g_param_spec_string ("sensor", "Sensor",
          "The sensor's name, where it cannot be detected", NULL, at_start));
  g_object_class_install_property (klass, PROP_SENSOR_MODE,
      g_param_spec_string ("sensor-mode", "Sensor mode",
          "WIDTHxHEIGHT of the sensor mode to use; empty: the widest view that "
          "meets the caps",
          NULL, live));
  g_object_class_install_property (klass, PROP_I2C_BUS,
      g_param_spec_int ("i2c-bus", "I2C bus",
          "Drive the sensor from user space on this bus (-1 = as the board "
          "file says, else through its kernel driver)",
          -1, G_MAXUINT16, -1, at_start));
  g_object_class_install_property (klass, PROP_I2C_ADDRESS,
      g_param_spec_uint ("i2c-address", "I2C address",
          "The sensor's 7-bit address (0 = from the board file, else its usual "
          "one)",
          0, 0xff, 0, at_start));
  g_object_class_install_property (klass, PROP_ISP,
      g_param_spec_enum ("isp", "ISP", "What makes pictures of raw frames",
          gst_cam_isp_mode_get_type (), GST_CAM_ISP_AUTO, live));
  g_object_class_install_property (klass, PROP_USE_LIBV4L2,
      g_param_spec_boolean ("use-libv4l2", "Use libv4l2",
          "Let libv4l2 convert formats even if the camera has a usable one",
          FALSE, at_start));
  g_object_class_install_property (klass, PROP_EXPOSURE_TIME,
      g_param_spec_double ("exposure-time", "Exposure time",
          "In microseconds, read back as applied (0 = leave it)", 0, 1e9, 0,
          live | GST_PARAM_CONTROLLABLE));
  g_object_class_install_property (klass, PROP_GAIN,
      g_param_spec_double ("gain", "Gain",
          "The sensor's total linear gain, read back as applied (1 = none, "
          "0 = leave it)",
          0, 1e6, 0, live | GST_PARAM_CONTROLLABLE));
  g_object_class_override_property (
      klass, PROP_VIDEO_DIRECTION, "video-direction");
  g_object_class_install_property (klass, PROP_TEST_PATTERN,
      g_param_spec_enum ("test-pattern", "Test pattern",
          "A pattern that the sensor sends in place of the picture",
          gst_cam_test_pattern_get_type (), GST_CAM_TEST_PATTERN_OFF, live));
  g_object_class_install_property (klass, PROP_WDR_MODE,
      g_param_spec_enum ("wdr-mode", "WDR mode",
          "How many exposures make a frame of wide dynamic range",
          gst_cam_wdr_mode_get_type (), GST_CAM_WDR_OFF, live));
  g_object_class_install_property (klass, PROP_EXTRA_CONTROLS,
      g_param_spec_boxed ("extra-controls", "Extra controls",
          "V4L2 controls by name, such as \"c,brightness=140\"",
          GST_TYPE_STRUCTURE, live));
  gst_cam_isp_props_install (klass, PROP_FIRST_ISP);
}

static void
gst_cam_src_class_init (GstCamSrcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstCamBaseSrcClass *cam_class = GST_CAM_BASE_SRC_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_cam_offer_template ();

  object_class->set_property = gst_cam_src_set_property;
  object_class->get_property = gst_cam_src_get_property;
  object_class->finalize = gst_cam_src_finalize;
  GST_BASE_SRC_CLASS (klass)->event = gst_cam_src_event;
  GST_BASE_SRC_CLASS (klass)->stop = gst_cam_src_stop;
  cam_class->open = gst_cam_src_open;
  cam_class->get_wishes = gst_cam_src_get_wishes;
  cam_class->shape_modes = gst_cam_src_shape_modes;
  cam_class->starting = gst_cam_src_starting;
  cam_class->tick = gst_cam_src_tick;
  cam_class->annotate = gst_cam_src_annotate;

  install_properties (object_class);
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
  gst_element_class_set_static_metadata (element_class, "Camera source",
      "Source/Video/Hardware",
      "Captures from a camera on an embedded board or on mainline V4L2",
      "The gst-plugins-cam project");
}
