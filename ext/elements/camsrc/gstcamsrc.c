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

#include "ext/elements/base/gstcampads.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/camsrc/gstcamsrcprops.h"
#include "ext/elements/isp/gstcamcolorbalance.h"
#include "ext/elements/isp/gstcamhardisp.h"
#include "ext/elements/isp/gstcamisptable.h"
#include "ext/platforms/common/gstcamv4l2settings.h"

#define SHAPING_SETTINGS (1U << GST_CAM_SETTING_WDR)
#define SENSOR_SETTINGS \
  (1U << GST_CAM_SETTING_EXPOSURE | 1U << GST_CAM_SETTING_GAIN)

#define FIRST_CROP_PROP GST_CAM_SRC_N_PROPS
#define FIRST_ISP_PROP (FIRST_CROP_PROP + GST_CAM_CROP_N_PROPS)

struct _GstCamSrc
{
  GstCamBaseSrc parent;

  GstCamSrcProps props;
  /* Atomic: digital gain that comes with an exposure is applied with it. */
  gint paces;
  /* The streaming thread's. */
  GstCamHardIsp hard_isp;
  /* Why the camera does not flip as it is told, or NULL. */
  gchar *flip_refusal;
};

#define gst_cam_src_parent_class parent_class
G_DEFINE_TYPE_WITH_CODE (GstCamSrc, gst_cam_src, GST_TYPE_CAM_BASE_SRC,
    G_IMPLEMENT_INTERFACE (
        GST_TYPE_COLOR_BALANCE, gst_cam_color_balance_interface_init)
        G_IMPLEMENT_INTERFACE (GST_TYPE_VIDEO_DIRECTION, NULL))

static GstCamCropFlip *
get_crop_flip (GstCamSrc *self)
{
  return gst_cam_isp_props_get_crop_flip (self->parent.isp_props);
}

static GstCamCamera *
gst_cam_src_open (GstCamBaseSrc *base, const gchar *name, GError **error)
{
  return gst_cam_src_props_open (
      &GST_CAM_SRC (base)->props, base->sys, name, error);
}

static void
gst_cam_src_get_constraints (
    GstCamBaseSrc *base, GstCamModeConstraints *constraints)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  GstCamCrop crop = gst_cam_crop_flip_get_crop (get_crop_flip (self));

  gst_cam_src_props_get_constraints (&self->props, constraints, NULL);
  constraints->crop_width = crop.left + crop.right;
  constraints->crop_height = crop.top + crop.bottom;
}

static gboolean
apply_vendor_params (GstCamSrc *self, GError **error)
{
  g_autoptr (GstStructure) params =
      gst_cam_src_props_dup_vendor_params (&self->props);
  GstCamCamera *camera = self->parent.camera;

  if (camera->ops->set_vendor_params)
    return camera->ops->set_vendor_params (camera, params, error);
  if (params)
    gst_cam_report_ignored (
        GST_ELEMENT (self), "vendor-params", "this camera's platform has none");
  return TRUE;
}

/* The camera flips for free; the software ISP steps in where it cannot. */
static gboolean
apply_direction (GstCamSrc *self, GError **error)
{
  guint flips = gst_cam_flips_from_direction (
      gst_cam_src_props_get_direction (&self->props));
  GstCamCamera *camera = self->parent.camera;
  g_autoptr (GError) failure = NULL;

  g_clear_pointer (&self->flip_refusal, g_free);
  gst_cam_crop_flip_set_flips (get_crop_flip (self), 0);
  if (gst_cam_camera_set (camera, GST_CAM_SETTING_FLIP, flips, &failure)) {
    self->parent.camera_flips = flips;
    return TRUE;
  }
  self->parent.camera_flips = 0;
  if (failure->code != GST_CAM_ERROR_CONFIG) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }

  if (flips == GST_CAM_FLIP_IMPOSSIBLE)
    gst_cam_report_ignored (
        GST_ELEMENT (self), "video-direction", failure->message);
  else if (flips)
    self->flip_refusal = g_strdup (failure->message);
  gst_cam_crop_flip_set_flips (get_crop_flip (self), flips);
  gst_cam_camera_set (camera, GST_CAM_SETTING_FLIP, 0, NULL);
  return TRUE;
}

static gboolean
gst_cam_src_shape_modes (GstCamBaseSrc *base, GError **error)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  GstCamModeConstraints constraints = { 0 };

  gst_cam_device_controls_touch (self->props.controls);
  return gst_cam_src_props_get_constraints (
             &self->props, &constraints, error) &&
      apply_vendor_params (self, error) &&
      gst_cam_hard_isp_prepare (
          &self->hard_isp, base->isp_props, base->camera, error) &&
      apply_direction (self, error) &&
      gst_cam_device_controls_apply (
          self->props.controls, base->camera, SHAPING_SETTINGS, error);
}

static gboolean
apply_settings (GstCamSrc *self, GError **error)
{
  GstCamBaseSrc *base = &self->parent;
  guint elsewhere =
      SHAPING_SETTINGS | (base->config.sensor ? SENSOR_SETTINGS : 0);

  return gst_cam_device_controls_apply (
             self->props.controls, base->camera, ~elsewhere, error) &&
      gst_cam_lens_apply (self->props.lens, base->camera, error) &&
      gst_cam_device_controls_apply_extra (
          self->props.controls, base->camera, error) &&
      (gst_cam_stream_plan_develops (&base->plan) ||
          gst_cam_hard_isp_update (&self->hard_isp, base->isp_props,
              base->camera, &base->config, error));
}

static void
allow_longer_frames (GstCamSrc *self)
{
  const GstCamStreamPlan *plan = &self->parent.plan;
  gboolean may = plan->slowest_fps > 0 &&
      plan->slowest_fps < gst_cam_rate_to_fps (plan->config.rate);

  gst_cam_exposure_allow_frame (
      self->props.exposure, may ? 1e6 / plan->slowest_fps : 0);
}

static gboolean
gst_cam_src_starting (GstCamBaseSrc *base, GError **error)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  GstCamSensorHost *sensor = base->config.sensor;

  allow_longer_frames (self);
  gst_cam_device_controls_touch (self->props.controls);
  gst_cam_lens_start (self->props.lens, base->camera);
  return (!sensor ||
             gst_cam_exposure_start (self->props.exposure, sensor, error)) &&
      apply_settings (self, error);
}

static gboolean
gst_cam_src_tick (GstCamBaseSrc *base, gint64 *next_ns, GError **error)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  GstCamSensorHost *sensor = base->config.sensor;

  allow_longer_frames (self);
  if (sensor &&
      !gst_cam_exposure_tick (self->props.exposure, sensor, base->sys,
          gst_cam_capture_timeline (base->capture), next_ns, error))
    return FALSE;
  return apply_settings (self, error);
}

/* A controller's digital gain waits for the frame that has its exposure, and
 * there makes up for the sensor's steps. */
static void
pace_digital_gain (GstCamSrc *self, GstCamFrameMeta *meta)
{
  gdouble remainder = gst_cam_exposure_remainder (self->props.exposure, meta);
  GstCamControl control = {
    .set = GST_CAM_CONTROL_DIGITAL_GAIN,
    .digital_gain = CLAMP (remainder, 1, GST_CAM_ISP_MAX_AUTO_GAIN),
  };

  meta->limits.exact_total = TRUE;
  if (remainder > 0)
    gst_cam_isp_props_take_control (self->parent.isp_props, &control);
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

static void
gst_cam_src_annotate (GstCamBaseSrc *base, GstCamFrameMeta *meta)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  gboolean paces =
      base->config.sensor && gst_cam_stream_plan_develops (&base->plan);

  if (base->config.sensor)
    gst_cam_exposure_annotate (self->props.exposure, base->config.sensor, meta);
  gst_cam_lens_annotate (
      self->props.lens, time_to_middle_row (base->config.sensor), meta);
  g_atomic_int_set (&self->paces, paces);
  if (paces)
    pace_digital_gain (self, meta);
  if (gst_cam_stream_plan_develops (&base->plan))
    return;

  if (self->flip_refusal)
    gst_cam_report_ignored (
        GST_ELEMENT (self), "video-direction", self->flip_refusal);
  if (base->plan.crop_width || base->plan.crop_height)
    gst_cam_report_ignored (GST_ELEMENT (self), "crop-*",
        "only the software ISP crops; try videocrop");
  gst_cam_hard_isp_annotate (
      &self->hard_isp, base->isp_props, base->camera, &base->config, meta);
}

static gboolean
gst_cam_src_event (GstCamBaseSrc *base, GstEvent *event)
{
  GstCamSrc *self = GST_CAM_SRC (base);
  GstCamControl control;

  if (!gst_cam_event_parse_control (event, &control))
    return FALSE;

  gst_cam_exposure_take_control (self->props.exposure, &control);
  gst_cam_lens_take_control (self->props.lens, &control);
  if (g_atomic_int_get (&self->paces) &&
      (control.set & GST_CAM_CONTROL_EXPOSURE) &&
      (control.set & GST_CAM_CONTROL_GAIN))
    control.set &= ~GST_CAM_CONTROL_DIGITAL_GAIN;
  gst_cam_isp_props_take_control (self->parent.isp_props, &control);
  return TRUE;
}

static GstStateChangeReturn
gst_cam_src_change_state (GstElement *element, GstStateChange transition)
{
  GstCamSrc *self = GST_CAM_SRC (element);
  const GstCamControl release = { .release = ~0U };
  GstStateChangeReturn result =
      GST_ELEMENT_CLASS (parent_class)->change_state (element, transition);

  if (transition == GST_STATE_CHANGE_PAUSED_TO_READY) {
    gst_cam_isp_props_release_control (self->parent.isp_props);
    gst_cam_exposure_take_control (self->props.exposure, &release);
    gst_cam_lens_take_control (self->props.lens, &release);
  }
  return result;
}

static void
gst_cam_src_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstCamSrc *self = GST_CAM_SRC (object);
  GstCamEffect effect = GST_CAM_EFFECT_LIVE;

  if (id < FIRST_CROP_PROP) {
    effect = gst_cam_src_props_set (&self->props, id, value, pspec);
  } else if (id < FIRST_ISP_PROP) {
    gst_cam_crop_flip_set (get_crop_flip (self), id - FIRST_CROP_PROP, value);
    gst_pad_mark_reconfigure (self->parent.srcpad);
  } else if (!gst_cam_isp_props_set (
                 self->parent.isp_props, id - FIRST_ISP_PROP, value)) {
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
  }

  if (effect == GST_CAM_EFFECT_RELIST)
    gst_cam_base_src_request_relist (&self->parent);
  else if (effect == GST_CAM_EFFECT_REOPEN)
    gst_cam_base_src_request_reopen (&self->parent, pspec);
}

static void
gst_cam_src_get_property (
    GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  GstCamSrc *self = GST_CAM_SRC (object);

  if (id < FIRST_CROP_PROP)
    gst_cam_src_props_get (&self->props, id, value, pspec);
  else if (id < FIRST_ISP_PROP)
    gst_cam_crop_flip_get (get_crop_flip (self), id - FIRST_CROP_PROP, value);
  else if (!gst_cam_isp_props_get (
               self->parent.isp_props, id - FIRST_ISP_PROP, value))
    G_OBJECT_WARN_INVALID_PROPERTY_ID (object, id, pspec);
}

static void
gst_cam_src_finalize (GObject *object)
{
  GstCamSrc *self = GST_CAM_SRC (object);

  g_free (self->flip_refusal);
  gst_cam_hard_isp_clear (&self->hard_isp);
  gst_cam_src_props_clear (&self->props);
  G_OBJECT_CLASS (parent_class)->finalize (object);
}

static void
gst_cam_src_init (GstCamSrc *self)
{
  self->parent.isp_props = gst_cam_isp_props_new (GST_ELEMENT (self));
  gst_cam_color_balance_offer (GST_ELEMENT (self), GST_CAM_COLOR_BALANCE_ALL,
      GST_COLOR_BALANCE_HARDWARE);
  gst_cam_src_props_init (&self->props, GST_ELEMENT (self));
}

static void
gst_cam_src_class_init (GstCamSrcClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstCamBaseSrcClass *cam_class = GST_CAM_BASE_SRC_CLASS (klass);
  g_autoptr (GstCaps) caps = gst_cam_mode_caps_template ();

  object_class->set_property = gst_cam_src_set_property;
  object_class->get_property = gst_cam_src_get_property;
  object_class->finalize = gst_cam_src_finalize;
  cam_class->event = gst_cam_src_event;
  element_class->change_state = gst_cam_src_change_state;
  cam_class->open = gst_cam_src_open;
  cam_class->get_constraints = gst_cam_src_get_constraints;
  cam_class->shape_modes = gst_cam_src_shape_modes;
  cam_class->starting = gst_cam_src_starting;
  cam_class->tick = gst_cam_src_tick;
  cam_class->annotate = gst_cam_src_annotate;

  gst_cam_src_props_install (object_class);
  gst_cam_crop_flip_install (object_class, FIRST_CROP_PROP);
  gst_cam_isp_table_install (object_class, FIRST_ISP_PROP);
  gst_cam_pads_allow_requests (element_class, caps);
  gst_element_class_add_pad_template (element_class,
      gst_pad_template_new ("src", GST_PAD_SRC, GST_PAD_ALWAYS, caps));
  gst_element_class_set_static_metadata (element_class, "Camera source",
      "Source/Video/Hardware",
      "Captures from a camera on an embedded board or on mainline V4L2",
      "The gst-plugins-cam project");
}
