/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamsrcisp.h"

#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/isp/gstcamgovernor.h"
#include "ext/elements/isp/gstcamtapfeed.h"
#include "ext/elements/isp/gstcamtuningguide.h"
#include "ext/elements/negotiate/gstcamturn.h"
#include "ext/io/gstcamlog.h"
#include "ext/platforms/common/gstcamv4l2settings.h"

/* A tuning's gains are for an ISP, not for the sensor. */
#define GIVEN_GAIN(state, member) \
  (GST_CAM_ISP_IS_GIVEN (state, member) ? (state)->member : 1)

struct _GstCamSrcIsp
{
  GstCamIspProps *props;
  GstElement *owner;
  GstCamGovernor *governor;
  /* Why the camera does not flip as it is told, or NULL. */
  gchar *flip_refusal;

  gboolean software;
  GstCamCamera *camera;
  const GstCamCaptureConfig *config;
  /* Atomic: digital gain that comes with an exposure is applied with it. */
  gint paces;

  /* For the hardware. @serial is that of the state which it has. */
  GstCamIspResolver *resolver;
  const GstCamIspState *state;
  guint serial;
  GstCamTuningGuide tuning_guide;
  /* As applied by a sensor that balances itself. */
  gdouble red_gain;
  gdouble blue_gain;
};

/* A controller's digital gain waits for the frame that has its exposure, and
 * there makes up for the sensor's steps. The software ISP then resolves its
 * state and completes @meta as the frame is drawn. */
static void
software_annotate (GstCamSrcIsp *self, gdouble remainder, GstCamFrameMeta *meta)
{
  GstCamControl control = {
    .set = GST_CAM_CONTROL_DIGITAL_GAIN,
    .digital_gain = CLAMP (remainder, 1, GST_CAM_ISP_MAX_AUTO_GAIN),
  };

  if (!self->camera->readings)
    self->camera->readings = gst_structure_new_empty ("readings");
  gst_cam_governor_report (self->governor, self->camera->readings);
  meta->limits.exact_total = self->config->sensor != NULL;
  if (remainder > 0)
    gst_cam_isp_props_take_control (self->props, &control);
}

static gboolean
balances_itself (const GstCamCaptureConfig *config)
{
  return config->sensor &&
      gst_cam_sensor_host_has (
          config->sensor, GST_CAM_SENSOR_HAS_SET_WHITE_BALANCE);
}

/* Raw frames have a tuning only for the controller's sake. */
static gboolean
set_state (
    GstCamSrcIsp *self, const gchar *sensor, gboolean raw, GError **error)
{
  GstCamCamera *camera = self->camera;
  g_autoptr (GError) failure = NULL;
  g_autoptr (GstCamTuning) tuning = raw || camera->ops->set_isp
      ? gst_cam_isp_props_get_tuning (self->props, sensor, camera, &failure)
      : NULL;

  if (failure && !raw) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }
  if (failure)
    gst_cam_report_once (self->owner, failure->message,
        "The raw frames go without a tuning. %s", failure->message);

  self->state = gst_cam_isp_resolver_resolve (self->resolver, tuning);
  if (self->serial == self->state->serial || !camera->ops->set_isp)
    return TRUE;
  self->serial = self->state->serial;
  return camera->ops->set_isp (camera, self->state, error);
}

gboolean
gst_cam_src_isp_update (GstCamSrcIsp *self, GError **error)
{
  GstCamSensorHost *sensor = self->config->sensor;

  if (self->software)
    return TRUE;
  if (!set_state (self, sensor ? sensor->desc->name : NULL,
          self->config->streams[0].mode.raw, error))
    return FALSE;
  self->red_gain = GIVEN_GAIN (self->state, settings.red_gain);
  self->blue_gain = GIVEN_GAIN (self->state, settings.blue_gain);
  return !balances_itself (self->config) ||
      gst_cam_sensor_host_set_white_balance (
          sensor, &self->red_gain, &self->blue_gain, error);
}

static void
feed_tap (GstCamSrcIsp *self, const gchar *const *honoured, const gchar *reason)
{
  GstCamIspReport report = { .state = *self->state,
    .bits = self->config->isp_bits,
    .unused_reason = reason };

  for (const GstCamIspProp *row = gst_cam_isp_table; row->prop.text.name; row++)
    report.honoured[GST_CAM_ISP_SLOT (row->prop.offset)] =
        g_strv_contains (honoured, row->prop.text.name) != FALSE;
  gst_cam_tap_feed_report (self->owner, &report);
}

void
gst_cam_src_isp_report_unused (GstCamSrcIsp *self)
{
  const gchar *own[] = { "red-gain", "blue-gain", "zoom", "pan", "tilt", NULL };
  const GstCamCrop crop = gst_cam_isp_props_get_crop (self->props);
  const gchar *const *honoured = self->config->isp_properties;
  const gchar *reason = "the camera's own ISP has no such setting";

  if (self->software)
    return;
  if (self->flip_refusal)
    gst_cam_report_ignored (self->owner, "video-direction", self->flip_refusal);
  if (crop.left || crop.right || crop.top || crop.bottom)
    gst_cam_report_ignored (
        self->owner, "crop-*", "only the software ISP crops; try videocrop");
  if (self->config->streams[0].mode.raw &&
      gst_cam_isp_props_is_recorded (self->props))
    return;
  if (!honoured)
    reason = self->config->streams[0].mode.raw
        ? "downstream takes the raw frames, and of a tuning only the figures "
          "for camctrl"
        : "the camera delivers finished pictures";
  if (self->config->max_zoom == 0)
    own[2] = NULL;
  else if (gst_cam_isp_props_get_zoom (self->props) > self->config->max_zoom)
    gst_cam_report_once (self->owner, "max-zoom",
        "zoom stops at %.3g: with these caps and this sensor mode, the "
        "hardware "
        "goes no further. A smaller picture may, and the software ISP does.",
        self->config->max_zoom);
  if (!honoured)
    honoured = balances_itself (self->config) ? own : own + 2;
  gst_cam_isp_props_report_unused (self->props, FALSE, honoured, reason);
  if (self->state)
    feed_tap (self, honoured, reason);
}

void
gst_cam_src_isp_annotate (
    GstCamSrcIsp *self, gdouble remainder, GstCamFrameMeta *meta)
{
  const GstCamMode *mode = &self->config->streams[0].mode;
  const gdouble size[] = { mode->width.max, mode->height.max };
  GstCamIspView view = { .rect.size = { 1, 1 } };

  if (self->software) {
    software_annotate (self, remainder, meta);
    return;
  }
  if (balances_itself (self->config)) {
    meta->red_gain = self->red_gain;
    meta->blue_gain = self->blue_gain;
  }
  if (self->camera->ops->annotate)
    self->camera->ops->annotate (self->camera, meta);
  if (self->config->max_zoom > 1)
    self->camera->ops->get_view (
        self->camera, &self->config->streams[0], &view.rect);
  for (guint axis = 0; axis < 2; axis++) {
    view.rect.origin[axis] *= size[axis];
    view.rect.size[axis] *= size[axis];
  }
  gst_cam_tuning_guide_annotate (
      &self->tuning_guide, self->state->tuning, &view, meta);
}

GstCamSrcIsp *
gst_cam_src_isp_new (GstCamIspProps *props)
{
  GstCamSrcIsp *self = g_new0 (GstCamSrcIsp, 1);

  self->props = props;
  self->owner = gst_cam_isp_props_get_owner (props);
  self->governor = gst_cam_governor_get (self->owner);
  return self;
}

void
gst_cam_src_isp_free (GstCamSrcIsp *self)
{
  g_clear_pointer (&self->resolver, gst_cam_isp_resolver_free);
  gst_cam_tuning_guide_clear (&self->tuning_guide);
  g_free (self->flip_refusal);
  g_free (self);
}

static void
attach (GstCamSrcIsp *self, GstCamCamera *camera, const GstCamIspInput *input)
{
  self->camera = camera;
  g_clear_pointer (&self->resolver, gst_cam_isp_resolver_free);
  self->resolver = gst_cam_isp_resolver_new (self->props, input);
  self->serial = 0;
}

/* The camera flips for free; the software ISP steps in where it cannot. A
 * quarter turn is left to downstream. */
static gboolean
apply_direction (GstCamSrcIsp *self, guint *done, GError **error)
{
  const GstCamTurn turn = gst_cam_turn_from_direction (
      gst_cam_isp_props_get_direction (self->props));
  const guint flips = turn & GST_CAM_TURN_TRANSPOSE
      ? 0
      : gst_cam_isp_props_get_flips (self->props);
  g_autoptr (GError) failure = NULL;

  g_clear_pointer (&self->flip_refusal, g_free);
  *done =
      gst_cam_camera_set (self->camera, GST_CAM_SETTING_FLIP, flips, &failure)
      ? flips
      : 0;
  if (!failure)
    return TRUE;
  if (failure->code != GST_CAM_ERROR_CONFIG) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }

  if (flips == GST_CAM_FLIP_IMPOSSIBLE)
    gst_cam_report_ignored (self->owner, "video-direction", failure->message);
  else if (flips)
    self->flip_refusal = g_strdup (failure->message);
  gst_cam_camera_set (self->camera, GST_CAM_SETTING_FLIP, 0, NULL);
  return TRUE;
}

gboolean
gst_cam_src_isp_prepare (
    GstCamSrcIsp *self, GstCamCamera *camera, guint *flips, GError **error)
{
  attach (self, camera, NULL);
  return set_state (self, NULL, FALSE, error) &&
      apply_direction (self, flips, error);
}

void
gst_cam_src_isp_start (GstCamSrcIsp *self, GstCamCamera *camera,
    const GstCamCaptureConfig *config, const GstCamIspHints *hints,
    gboolean software)
{
  const GstCamMode *mode = &config->streams[0].mode;
  const GstCamIspInput input = { *hints, config->isp_bits,
    { mode->sensor_width, mode->sensor_height },
    { .size = { mode->sensor_width, mode->sensor_height } } };

  attach (self, camera, &input);
  self->config = config;
  gst_cam_governor_start (self->governor, TRUE, camera->sys);
  self->software = software;
  g_atomic_int_set (&self->paces, software && config->sensor);
  if (!software)
    GST_CAM_INFO (ISP, "%s",
        config->isp_properties ? "the camera's own ISP makes the pictures"
            : mode->raw
            ? "no ISP: downstream takes the raw frames"
            : "no ISP of ours: the camera delivers finished pictures");
}

void
gst_cam_src_isp_take_control (GstCamSrcIsp *self, GstCamControl control)
{
  if (g_atomic_int_get (&self->paces) &&
      (control.set & GST_CAM_CONTROL_EXPOSURE) &&
      (control.set & GST_CAM_CONTROL_GAIN))
    control.set &= ~GST_CAM_CONTROL_DIGITAL_GAIN;
  gst_cam_isp_props_take_control (self->props, &control);
}
