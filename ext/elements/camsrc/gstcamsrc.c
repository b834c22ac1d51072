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

#include "ext/elements/camsrc/gstcamsrc.h"

#include <math.h>

#include "ext/elements/base/gstcampads.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/camsrc/gstcamdevicecontrols.h"
#include "ext/elements/camsrc/gstcamexposure.h"
#include "ext/elements/camsrc/gstcamlens.h"
#include "ext/elements/camsrc/gstcamnightpins.h"
#include "ext/elements/camsrc/gstcamsensorcfa.h"
#include "ext/elements/camsrc/gstcamsensortuning.h"
#include "ext/elements/camsrc/gstcamsrcprops.h"
#include "ext/elements/camsrc/gstcamtagger.h"
#include "ext/elements/isp/gstcamasshotmeta.h"
#include "ext/elements/isp/gstcamcolorbalance.h"
#include "ext/elements/isp/gstcamgovernor.h"
#include "ext/elements/isp/gstcamsrcisp.h"
#include "ext/elements/isp/gstcamtapfeed.h"
#include "ext/platforms/common/gstcamv4l2settings.h"
#include "ext/platforms/gstcamdiscover.h"

#define SHAPING_SETTINGS (1U << GST_CAM_SETTING_WDR)
#define SENSOR_SETTINGS \
  (1U << GST_CAM_SETTING_EXPOSURE | 1U << GST_CAM_SETTING_GAIN)
/* Room for the sensor's margin when an exposure decides the frame rate. */
#define FRAME_PER_EXPOSURE 1.02

#define BOXES_PROP (1 + GST_CAM_SRC_N_PROPS)
#define FIRST_ISP_PROP (BOXES_PROP + 1)
#define NO_VENDOR_PARAMS "this camera's platform has none"

#define PROP(member) G_STRUCT_OFFSET (GstCamSrcProps, member)

struct _GstCamSrc
{
  GstCamBaseSrc parent;

  /* Under the object lock. */
  GstCamSrcProps props;
  /* The user's exposure at the start, which alone may lower the rate. */
  gdouble first_exposure_us;
  gboolean has_streamed;
  /* That of the last stream that had one, since the start; or 0. */
  gdouble max_zoom;
  /* The camera's `rotation`. */
  guint mounting;
  /* These are thread-safe. */
  GstCamTagger *tagger;
  GstCamOwnership *ownership;
  GstCamExposure *exposure;
  GstCamDeviceControls *controls;
  GstCamLens *lens;
  GstCamIspProps *isp_props;

  /* Its property is. */
  GstCamBoxes *boxes;

  /* The streaming thread's. */
  GstCamSrcIsp *isp;
  GstCamNightPins night_pins;
  /* The GstCamFlip that the camera itself applies. */
  guint camera_flips;
  /* The last negotiation knew that the hardware ISP falls short. */
  gboolean has_asked_for_software;
};

#define gst_cam_src_parent_class parent_class
G_DEFINE_TYPE_WITH_CODE (GstCamSrc, gst_cam_src, GST_TYPE_CAM_BASE_SRC,
    G_IMPLEMENT_INTERFACE (
        GST_TYPE_COLOR_BALANCE, gst_cam_color_balance_interface_init)
        G_IMPLEMENT_INTERFACE (GST_TYPE_VIDEO_DIRECTION, NULL))

static GstCamSession *
get_session (GstCamSrc *self)
{
  return gst_cam_base_src_get_session (&self->parent);
}

static const GstCamCaptureConfig *
get_config (GstCamSrc *self)
{
  return gst_cam_session_get_config (get_session (self));
}

/* An empty string is none. */
static gchar *
dup_text (const gchar *text)
{
  return text && text[0] ? g_strdup (text) : NULL;
}

static GstCamCamera *
gst_cam_src_open (
    gpointer owner, GstCamSys *sys, const gchar *name, GError **error)
{
  const GstCamSrcProps *props = &GST_CAM_SRC (owner)->props;
  g_autofree gchar *config = NULL;
  g_autofree gchar *sensor = NULL;
  GstCamOptions options;
  guint index;

  GST_OBJECT_LOCK (owner);
  index = props->camera;
  config = dup_text (props->config);
  sensor = dup_text (props->sensor);
  options = (GstCamOptions){
    .config = config,
    .sensor = sensor,
    .has_i2c_bus = props->i2c_bus >= 0,
    .i2c_bus = MAX (props->i2c_bus, 0),
    .i2c_address = props->i2c_address,
    .use_libv4l2 = props->use_libv4l2,
  };
  GST_OBJECT_UNLOCK (owner);

  return gst_cam_discover_open (sys, name, index, &options, error);
}

static gboolean
parse_sensor_mode (GstCamSrc *self, guint *width, guint *height, GError **error)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self));
  const gchar *mode = self->props.sensor_mode;

  *width = *height = 0;
  return !mode || !mode[0] ||
      gst_cam_parse_size (mode, GST_CAM_MAX_SIZE, width, height) ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "sensor-mode=%s is not a size such as 1920x1080.", mode);
}

static gboolean
gst_cam_src_check_props (GstCamBaseSrc *base, GError **error)
{
  guint width, height;

  return parse_sensor_mode (GST_CAM_SRC (base), &width, &height, error);
}

static GstCamTurn
find_turn (GstCamSrc *self, gboolean flipped)
{
  const GstCamTurn direction = gst_cam_turn_from_direction (
      gst_cam_isp_props_get_direction (self->isp_props));
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self));

  return gst_cam_turn_find (self->mounting, direction, flipped);
}

GstCamOwnership *
gst_cam_src_get_ownership (GstCamSrc *self)
{
  return self->ownership;
}

GstCamTurn
gst_cam_src_get_turn (GstCamSrc *self, GstBuffer *buffer)
{
  return gst_cam_tagger_get_turn (
      self->tagger, gst_buffer_get_cam_frame_meta (buffer));
}

static void
gst_cam_src_get_constraints (
    GstCamBaseSrc *base, GstCamModeConstraints *constraints)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  GstCamCrop crop = gst_cam_isp_props_get_crop (self->isp_props);
  const gdouble zoom = gst_cam_isp_props_get_zoom (self->isp_props);
  gdouble exposure_us =
      gst_cam_exposure_get_manual (self->exposure, GST_CAM_SLOT_EXPOSURE);

  GST_OBJECT_LOCK (self);
  if (!self->has_streamed)
    self->first_exposure_us = exposure_us;
  exposure_us = self->first_exposure_us;
  constraints->isp = self->props.isp;
  constraints->zooms_too_far = self->max_zoom > 0 && zoom > self->max_zoom;
  GST_OBJECT_UNLOCK (self);

  if (exposure_us * constraints->fps > 1e6)
    constraints->fps = 1e6 / (exposure_us * FRAME_PER_EXPOSURE);
  parse_sensor_mode (
      self, &constraints->mode_width, &constraints->mode_height, NULL);
  constraints->crop_width = crop.left + crop.right;
  constraints->crop_height = crop.top + crop.bottom;
  gst_cam_isp_props_list_changes (
      self->isp_props, FALSE, constraints->isp_changes);
  if (GST_CAM_BASE_SRC_GET_CLASS (self)->turns)
    constraints->turn = find_turn (self, TRUE);
}

static GstCamStartup
gst_cam_src_get_startup (GstCamBaseSrc *base)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (base));

  return GST_CAM_SRC (base)->props.startup;
}

static gboolean
apply_vendor_params (GstCamSrc *self, GstCamCamera *camera, GError **error)
{
  g_autoptr (GstStructure) params = NULL;

  GST_OBJECT_LOCK (self);
  if (self->props.vendor_params)
    params = gst_structure_copy (self->props.vendor_params);
  GST_OBJECT_UNLOCK (self);

  gst_cam_prop_set_obstacle (self, "vendor-params",
      camera->ops->set_vendor_params ? NULL : NO_VENDOR_PARAMS);
  if (camera->ops->set_vendor_params)
    return camera->ops->set_vendor_params (camera, params, error);
  if (params)
    gst_cam_report_ignored (
        GST_ELEMENT (self), "vendor-params", NO_VENDOR_PARAMS);
  return TRUE;
}

static gboolean
gst_cam_src_shape_modes (gpointer owner, GstCamCamera *camera, GError **error)
{
  GstCamSrc *self = owner;

  GST_OBJECT_LOCK (self);
  self->mounting = camera->rotation;
  camera->bracket = self->props.isp != GST_CAM_ISP_HARDWARE &&
          (self->props.wdr_mode == GST_CAM_WDR_TWO_FRAME ||
              self->props.wdr_mode == GST_CAM_WDR_THREE_FRAME)
      ? self->props.wdr_mode + 1
      : 0;
  GST_OBJECT_UNLOCK (self);
  gst_cam_device_controls_touch (self->controls);
  return parse_sensor_mode (
             self, &camera->forced_width, &camera->forced_height, error) &&
      apply_vendor_params (self, camera, error) &&
      gst_cam_src_isp_prepare (self->isp, camera, &self->camera_flips, error) &&
      gst_cam_device_controls_apply (
          self->controls, camera, SHAPING_SETTINGS, error);
}

/* Width and height in the array's pixels, which are taken to be square. */
static void
measure_view (const GstCamMode *mode, gdouble size[2])
{
  const gdouble aspect =
      (gdouble) MAX (mode->width.max, 1) / MAX (mode->height.max, 1);

  size[0] = sqrt ((gdouble) mode->view * aspect);
  size[1] = size[0] / aspect;
}

static gboolean
clock_stands_still (GstCamSys *sys)
{
  const gint64 before = sys->now_ns (sys);

  g_usleep (2);
  return sys->now_ns (sys) == before;
}

static void
describe_to_tagger (GstCamSrc *self)
{
  const GstCamSensorHost *sensor = get_config (self)->sensor;
  const GstCamTurn turn = find_turn (self,
      self->camera_flips ||
          gst_cam_stream_plan_develops (
              gst_cam_base_src_get_plan (&self->parent)));

  if (GST_CAM_BASE_SRC_GET_CLASS (self)->turns)
    gst_cam_tap_feed_set_turn (GST_ELEMENT (self),
        (GstCamTapTurn){ (turn & GST_CAM_TURN_TRANSPOSE) != 0,
            { (turn & GST_CAM_TURN_HORIZONTAL) != 0,
                (turn & GST_CAM_TURN_VERTICAL) != 0 } });
  gst_cam_tagger_describe (self->tagger,
      sensor ? sensor->desc->name
             : gst_cam_session_get_camera (get_session (self))->name,
      turn, GST_CAM_BASE_SRC_GET_CLASS (self)->turns);
}

static GstCamIspProps *
gst_cam_src_describe_isp (GstCamBaseSrc *base, GstCamIspHints *hints)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  const GstCamSensorHost *sensor = get_config (self)->sensor;
  GstCamCamera *camera = gst_cam_session_get_camera (get_session (self));
  g_autoptr (GArray) modes = gst_cam_session_get_modes (get_session (self));

  describe_to_tagger (self);
  hints->sensor =
      gst_cam_sensor_tuning_choose (GST_ELEMENT (self), get_config (self));
  hints->black_level = sensor ? sensor->desc->black_level : 0;
  hints->flips = self->camera_flips;
  hints->cfa = gst_cam_sensor_cfa_choose (
      GST_ELEMENT (self), get_config (self), hints->flips);
  hints->waits = camera && clock_stands_still (camera->sys);
  measure_view (&get_config (self)->streams[0].mode, hints->view);
  for (guint i = 0; i < modes->len; i++) {
    gdouble view[2];

    measure_view (&g_array_index (modes, GstCamMode, i), view);
    hints->array[0] = MAX (hints->array[0], view[0]);
    hints->array[1] = MAX (hints->array[1], view[1]);
  }
  return self->isp_props;
}

static GstCamBoxes *
gst_cam_src_get_boxes (GstCamBaseSrc *base)
{
  return GST_CAM_SRC (base)->boxes;
}

static gboolean
apply_settings (GstCamSrc *self, GstCamCamera *camera, GError **error)
{
  const GstCamCaptureConfig *config = get_config (self);
  guint elsewhere = SHAPING_SETTINGS | (config->sensor ? SENSOR_SETTINGS : 0);

  gst_cam_night_pins_apply (&self->night_pins, camera, GST_ELEMENT (self));
  return gst_cam_device_controls_apply (
             self->controls, camera, ~elsewhere, error) &&
      gst_cam_lens_apply (self->lens, camera, error) &&
      gst_cam_device_controls_apply_extra (self->controls, camera, error) &&
      gst_cam_src_isp_update (self->isp, error) &&
      gst_cam_boxes_update (self->boxes, error);
}

static void
allow_longer_frames (GstCamSrc *self)
{
  const GstCamStreamPlan *plan = gst_cam_base_src_get_plan (&self->parent);
  const gdouble fps = gst_cam_rate_to_fps (plan->config.rate);

  gst_cam_exposure_allow_frame (self->exposure,
      plan->slowest_fps > 0 && plan->slowest_fps < fps ? 1e6 / plan->slowest_fps
                                                       : 0,
      plan->slowest_open_fps > 0 && plan->slowest_open_fps < fps
          ? 1e6 / plan->slowest_open_fps
          : 0);
}

static gboolean
gst_cam_src_starting (gpointer owner, GstCamCamera *camera, GError **error)
{
  GstCamSrc *self = owner;
  GstCamSensorHost *sensor = get_config (self)->sensor;
  GstCamIspHints hints = { 0 };

  GST_OBJECT_LOCK (self);
  self->has_streamed = TRUE;
  if (get_config (self)->max_zoom > 0)
    self->max_zoom = get_config (self)->max_zoom;
  GST_OBJECT_UNLOCK (self);

  gst_cam_src_describe_isp (&self->parent, &hints);
  gst_cam_src_isp_start (self->isp, camera, get_config (self), &hints,
      gst_cam_stream_plan_develops (gst_cam_base_src_get_plan (&self->parent)));
  if (gst_cam_stream_plan_develops (gst_cam_base_src_get_plan (&self->parent)))
    gst_cam_sensor_tuning_report (GST_ELEMENT (self), get_config (self));
  allow_longer_frames (self);
  gst_cam_device_controls_touch (self->controls);
  gst_cam_lens_start (self->lens, camera);
  gst_cam_boxes_start (self->boxes, camera,
      gst_cam_base_src_get_plan (&self->parent), get_config (self),
      self->camera_flips);
  gst_cam_prop_set_obstacle (self, "flash-mode",
      gst_cam_camera_lacks_flash (camera) ? "the camera has no flash" : NULL);
  return (!sensor ||
             gst_cam_exposure_start (self->exposure, sensor,
                 get_config (self)->streams[0].mode.bracket,
                 get_config (self)->sensor_resets ? camera->sys : NULL,
                 error)) &&
      apply_settings (self, camera, error);
}

/* Behind a link a trigger may set the pace, which then says nothing of lines.
 */
static void
follow_pace (GstCamSrc *self, GstCamCamera *camera, GstCamSensorHost *sensor)
{
  GstCamTimeline *timeline = gst_cam_session_get_timeline (get_session (self));
  gdouble pace = timeline->pace;

  timeline->pace = 0;
  if (camera->link || !gst_cam_exposure_correct (self->exposure, sensor, pace))
    return;

  timeline->readout_ns = (gint64) (sensor->mode.readout_us * 1000);
  gst_cam_base_src_reconfigure (
      GST_CAM_BASE_SRC (self), GST_CAM_EFFECT_RENEGOTIATE);
}

/* A property that is set while the hardware stands in for the software ISP may
 * need the latter. That gets one try; after it, a warning has to do. */
static gboolean
asks_for_software (GstCamSrc *self)
{
  const GstCamMode *mode = &get_config (self)->streams[0].mode;
  const gboolean has_asked = self->has_asked_for_software;
  GstCamModeConstraints constraints = { 0 };

  if (mode->isp_properties)
    gst_cam_src_get_constraints (&self->parent, &constraints);
  self->has_asked_for_software = gst_cam_mode_falls_short (mode, &constraints);
  if (has_asked || !self->has_asked_for_software)
    return FALSE;
  gst_cam_base_src_reconfigure (&self->parent, GST_CAM_EFFECT_RENEGOTIATE);
  return TRUE;
}

static gboolean
gst_cam_src_tick (
    gpointer owner, GstCamCamera *camera, gint64 *next_ns, GError **error)
{
  GstCamSrc *self = owner;
  GstCamSensorHost *sensor = get_config (self)->sensor;

  allow_longer_frames (self);
  if (sensor)
    follow_pace (self, camera, sensor);
  if (sensor &&
      !gst_cam_exposure_tick (self->exposure, sensor, camera->sys,
          gst_cam_session_get_timeline (get_session (self)), next_ns, error))
    return FALSE;
  return apply_settings (self, camera, error);
}

/* `readout_us` may reach on to a late timestamp, so the rows are counted. */
static gint64
time_to_middle_row (const GstCamSensorHost *sensor)
{
  const GstCamSensorMode *mode = sensor ? &sensor->mode : NULL;

  return mode ? (gint64) (MIN (mode->readout_us, mode->height * mode->line_us) *
                    1000 / 2)
              : 0;
}

static gboolean
gst_cam_src_annotate (
    GstCamBaseSrc *base, const GstCamFrameSet *set, GstCamFrameMeta *meta)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  const GstCamCaptureConfig *config = get_config (self);
  const guint ae = GST_CAM_CONTROL_EXPOSURE | GST_CAM_CONTROL_GAIN |
      GST_CAM_CONTROL_DIGITAL_GAIN;
  const gboolean steered =
      (gst_cam_ownership_get_controlled (self->ownership) & ae) == ae;

  if ((config->sensor && !gst_cam_exposure_is_known (self->exposure, meta)) ||
      asks_for_software (self))
    return FALSE;
  if (config->sensor && config->streams[0].mode.bracket && !set->corrupt)
    gst_cam_exposure_check_delay (
        self->exposure, config->sensor, &set->pictures[0].frame, set->sequence);
  if (config->sensor)
    gst_cam_exposure_annotate (self->exposure, config->sensor, meta);
  gst_cam_tagger_note_frame (self->tagger, meta);
  gst_cam_lens_annotate (self->lens, time_to_middle_row (config->sensor), meta);
  gst_cam_src_isp_report_unused (self->isp);
  gst_cam_src_isp_annotate (self->isp,
      config->sensor && steered
          ? gst_cam_exposure_remainder (self->exposure, meta)
          : 0,
      meta);
  return TRUE;
}

static gboolean
gst_cam_src_event (GstCamBaseSrc *base, GstPad *pad, GstEvent *event)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  const GstCamAsShot *as_shot;
  GstCamControl control;

  if (gst_cam_as_shot_event_parse (event, &as_shot)) {
    gst_cam_isp_props_hear (self->isp_props, as_shot);
    return TRUE;
  }
  if (!gst_cam_event_parse_control (event, &control))
    return FALSE;

  gst_cam_ownership_admit_controller (self->ownership, pad, event, &control);
  gst_cam_exposure_take_control (self->exposure, &control);
  if (control.set & GST_CAM_CONTROL_LENS)
    gst_cam_lens_set (self->lens, control.lens_position);
  if ((control.set | control.release) & GST_CAM_CONTROL_NIGHT)
    g_atomic_int_set (&self->night_pins.night, control.night > 0);
  gst_cam_src_isp_take_control (self->isp, control);
  return TRUE;
}

static void
gst_cam_src_pad_added (GstElement *element, GstPad *pad)
{
  gst_cam_tagger_watch (GST_CAM_SRC (element)->tagger, pad);
}

static GstStateChangeReturn
gst_cam_src_change_state (GstElement *element, GstStateChange transition)
{
  GstCamSrc *self = GST_CAM_SRC (element);
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);

  /* Not on the way down, which the streaming thread may outlast. */
  if (transition == GST_STATE_CHANGE_READY_TO_PAUSED)
    gst_cam_boxes_reset (self->boxes);
  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    gst_cam_isp_props_release_control (self->isp_props);
    gst_cam_night_pins_stop (&self->night_pins);
    GST_OBJECT_LOCK (self);
    self->has_streamed = FALSE;
    self->max_zoom = 0;
    GST_OBJECT_UNLOCK (self);
  }
  return result;
}

/* Takes a new value to where it is applied. The camera gets exposure and gain
 * as settings if its sensor is not ours to steer. */
static void
forward_prop (GstCamSrc *self, const GstCamProp *prop, const GValue *value)
{
  const gchar *name = prop->text.name;
  const gdouble number = prop->kind == GST_CAM_PROP_DOUBLE
      ? g_value_get_double (value)
      : prop->kind == GST_CAM_PROP_ENUM ? g_value_get_enum (value)
                                        : 0;

  switch (prop->offset) {
    case PROP (exposure_us):
      if (gst_cam_ownership_admit_user (
              self->ownership, GST_CAM_CONTROL_EXPOSURE, name, number > 0))
        gst_cam_exposure_set (self->exposure, GST_CAM_SLOT_EXPOSURE, number);
      gst_cam_device_controls_set (self->controls, GST_CAM_SETTING_EXPOSURE,
          number > 0 ? name : NULL, number);
      break;
    case PROP (gain):
      if (gst_cam_ownership_admit_user (
              self->ownership, GST_CAM_CONTROL_GAIN, name, number > 0))
        gst_cam_exposure_set (self->exposure, GST_CAM_SLOT_GAIN, number);
      gst_cam_device_controls_set (self->controls, GST_CAM_SETTING_GAIN,
          number > 0 ? name : NULL, number);
      break;
    case PROP (cpu_budget):
      gst_cam_governor_set_budget (
          gst_cam_governor_get (GST_ELEMENT (self)), number);
      break;
    case PROP (test_pattern):
      gst_cam_device_controls_set (
          self->controls, GST_CAM_SETTING_TEST_PATTERN, name, number);
      break;
    case PROP (flash_mode):
      gst_cam_device_controls_set (
          self->controls, GST_CAM_SETTING_FLASH_MODE, name, number);
      break;
    case PROP (wdr_mode):
      gst_cam_device_controls_set (
          self->controls, GST_CAM_SETTING_WDR, name, number);
      break;
    case PROP (lens_position):
      if (gst_cam_ownership_admit_user (
              self->ownership, GST_CAM_CONTROL_LENS, name, number >= 0))
        gst_cam_lens_set (self->lens, number);
      break;
    case PROP (extra_controls):
      gst_cam_device_controls_set_extra (
          self->controls, g_value_get_boxed (value));
      break;
    default:
      break;
  }
}

static void
set_prop (gpointer element, guint id, const GValue *value)
{
  GstCamSrc *self = element;

  if (id >= FIRST_ISP_PROP) {
    gst_cam_isp_props_set (self->isp_props, id - FIRST_ISP_PROP, value);
    return;
  }
  GST_OBJECT_LOCK (self);
  gst_cam_prop_set (&gst_cam_src_props[id - 1], &self->props, value);
  GST_OBJECT_UNLOCK (self);
  forward_prop (self, &gst_cam_src_props[id - 1], value);
}

static void
gst_cam_src_set_property (GObject *object, guint id, const GValue *value,
    G_GNUC_UNUSED GParamSpec *pspec)
{
  if (id == BOXES_PROP) {
    gst_cam_boxes_set (GST_CAM_SRC (object)->boxes, value);
    return;
  }
  gst_cam_base_src_set_prop (GST_CAM_BASE_SRC (object),
      id < FIRST_ISP_PROP ? &gst_cam_src_props[id - 1]
                          : &gst_cam_isp_table[id - FIRST_ISP_PROP].prop,
      id, value);
}

static void
get_own_prop (GstCamSrc *self, const GstCamProp *prop, GValue *value)
{
  if (prop->offset == PROP (exposure_us) || prop->offset == PROP (gain)) {
    g_value_set_double (value,
        gst_cam_exposure_get (self->exposure,
            prop->offset == PROP (gain) ? GST_CAM_SLOT_GAIN
                                        : GST_CAM_SLOT_EXPOSURE));
  } else if (prop->offset == PROP (lens_position)) {
    g_value_set_double (value, gst_cam_lens_get (self->lens));
  } else {
    GST_OBJECT_LOCK (self);
    gst_cam_prop_get (prop, &self->props, value);
    GST_OBJECT_UNLOCK (self);
  }
}

static void
get_prop (gpointer element, guint id, GValue *value)
{
  GstCamSrc *self = element;

  if (id == BOXES_PROP)
    gst_cam_boxes_get (self->boxes, value);
  else if (id < FIRST_ISP_PROP)
    get_own_prop (self, &gst_cam_src_props[id - 1], value);
  else
    gst_cam_isp_props_get (self->isp_props, id - FIRST_ISP_PROP, value);
}

static void
gst_cam_src_finalize (GObject *object)
{
  GstCamSrc *self = GST_CAM_SRC (object);

  gst_cam_src_isp_free (self->isp);
  gst_cam_isp_props_free (self->isp_props);
  gst_cam_exposure_free (self->exposure);
  gst_cam_lens_free (self->lens);
  gst_cam_tagger_free (self->tagger);
  gst_cam_boxes_free (self->boxes);
  gst_cam_ownership_free (self->ownership);
  gst_cam_device_controls_free (self->controls);
  gst_cam_props_clear (gst_cam_src_props, GST_CAM_SRC_N_PROPS, &self->props);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_cam_src_init (GstCamSrc *self)
{
  self->ownership = gst_cam_ownership_new (GST_ELEMENT (self));
  self->tagger = gst_cam_tagger_new (self->ownership);
  self->isp_props = gst_cam_isp_props_new (GST_ELEMENT (self), self->ownership);
  self->isp = gst_cam_src_isp_new (self->isp_props);
  gst_cam_color_balance_offer (GST_ELEMENT (self), GST_CAM_COLOR_BALANCE_ALL,
      GST_COLOR_BALANCE_HARDWARE);
  self->exposure = gst_cam_exposure_new (GST_ELEMENT (self));
  self->controls = gst_cam_device_controls_new (GST_ELEMENT (self));
  self->lens = gst_cam_lens_new (GST_ELEMENT (self));
  self->boxes = gst_cam_boxes_new (GST_ELEMENT (self));
  gst_cam_props_init (gst_cam_src_props, GST_CAM_SRC_N_PROPS, &self->props);
}

static void
gst_cam_src_class_init (GstCamSrcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstCamBaseSrcClass *cam_class = GST_CAM_BASE_SRC_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_cam_mode_caps_template ();

  object_class->set_property = gst_cam_src_set_property;
  object_class->get_property = gst_cam_base_src_get_prop;
  object_class->finalize = gst_cam_src_finalize;
  cam_class->event = gst_cam_src_event;
  element_class->change_state = gst_cam_src_change_state;
  element_class->pad_added = gst_cam_src_pad_added;
  cam_class->session.open = gst_cam_src_open;
  cam_class->props = (GstCamPropAccess){ set_prop, get_prop };
  cam_class->check_props = gst_cam_src_check_props;
  cam_class->get_constraints = gst_cam_src_get_constraints;
  cam_class->session.shape_modes = gst_cam_src_shape_modes;
  cam_class->session.starting = gst_cam_src_starting;
  cam_class->session.tick = gst_cam_src_tick;
  cam_class->describe_isp = gst_cam_src_describe_isp;
  cam_class->get_startup = gst_cam_src_get_startup;
  cam_class->get_boxes = gst_cam_src_get_boxes;
  cam_class->annotate = gst_cam_src_annotate;

  gst_cam_props_install (
      object_class, gst_cam_src_props, GST_CAM_SRC_N_PROPS, 1);
  g_object_class_install_property (
      object_class, BOXES_PROP, gst_cam_boxes_new_spec ());
  gst_cam_isp_props_install (object_class, FIRST_ISP_PROP);

  /**
   * GstCamSrc::capture:
   *
   * Asks for one frame on each still pad: a request pad with `framerate=0/1`.
   */
  g_signal_new_class_handler ("capture", G_TYPE_FROM_CLASS (klass),
      G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION,
      G_CALLBACK (gst_cam_base_src_capture), NULL, NULL, NULL, G_TYPE_NONE, 0);

  gst_cam_pads_allow_requests (element_class, caps);
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
  gst_element_class_set_static_metadata (element_class, "Camera source",
      "Source/Video/Hardware",
      "Captures from a camera on an embedded board or on mainline V4L2",
      "The gst-plugins-cam project");
}
