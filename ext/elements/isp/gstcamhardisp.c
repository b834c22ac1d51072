/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamhardisp.h"

#include "ext/elements/base/gstcamreport.h"

gboolean
gst_cam_hard_isp_prepare (GstCamHardIsp *self, GstCamIspProps *props,
    GstCamCamera *camera, GError **error)
{
  self->loaded = FALSE;
  gst_cam_isp_props_update_request (props, &self->request);
  return !camera->ops->set_isp ||
      camera->ops->set_isp (camera, &self->request, error);
}

static gboolean
balances_itself (const GstCamCaptureConfig *config)
{
  return config->sensor &&
      gst_cam_sensor_host_has (
          config->sensor, GST_CAM_SENSOR_HAS_SET_WHITE_BALANCE);
}

gboolean
gst_cam_hard_isp_update (GstCamHardIsp *self, GstCamIspProps *props,
    GstCamCamera *camera, const GstCamCaptureConfig *config, GError **error)
{
  g_autoptr (GError) failure = NULL;

  if (gst_cam_isp_props_update_request (props, &self->request) &&
      camera->ops->set_isp &&
      !camera->ops->set_isp (camera, &self->request, &failure)) {
    if (failure->code != GST_CAM_ERROR_CONFIG) {
      g_propagate_error (error, g_steal_pointer (&failure));
      return FALSE;
    }
    gst_cam_report_once (gst_cam_isp_props_get_owner (props), failure->message,
        "The ISP keeps its settings. %s", failure->message);
  }

  self->red_gain = self->request.values.red_gain;
  self->blue_gain = self->request.values.blue_gain;
  return !balances_itself (config) ||
      gst_cam_sensor_host_set_white_balance (
          config->sensor, &self->red_gain, &self->blue_gain, error);
}

static GstCamTuning *
get_raw_tuning (
    GstCamHardIsp *self, GstCamIspProps *props, const GstCamSensorHost *sensor)
{
  g_autoptr (GError) error = NULL;

  if (self->loaded && self->loaded_serial == self->request.tuning_serial)
    return self->raw_tuning;

  g_clear_pointer (&self->raw_tuning, gst_cam_tuning_unref);
  self->raw_tuning = gst_cam_isp_props_get_tuning (
      props, sensor ? sensor->desc->name : NULL, &error);
  self->loaded = TRUE;
  self->loaded_serial = self->request.tuning_serial;
  if (error)
    gst_cam_report_once (gst_cam_isp_props_get_owner (props), error->message,
        "The raw frames go without a tuning. %s", error->message);
  return self->raw_tuning;
}

static void
add_guide (GstCamHardIsp *self, GstCamIspProps *props, GstCamCamera *camera,
    const GstCamCaptureConfig *config, GstCamFrameMeta *meta)
{
  const GstCamMode *mode = &config->streams[0].mode;
  const GstCamIspView view = { .size = { mode->width.max, mode->height.max } };
  GstCamTuning *tuning = NULL;

  if (camera->ops->get_tuning)
    tuning = camera->ops->get_tuning (camera);
  else if (mode->raw)
    tuning = get_raw_tuning (self, props, config->sensor);
  gst_cam_tuning_guide_annotate (&self->tuning_guide, tuning, &view, meta);
}

void
gst_cam_hard_isp_annotate (GstCamHardIsp *self, GstCamIspProps *props,
    GstCamCamera *camera, const GstCamCaptureConfig *config,
    GstCamFrameMeta *meta)
{
  static const gchar *const balance[] = { "red-gain", "blue-gain", NULL };
  const gchar *const *honoured = config->isp_properties;
  const gchar *reason = "the camera's own ISP has no such setting";

  if (!honoured)
    reason = config->streams[0].mode.raw
        ? "downstream takes the raw frames, and of a tuning only the figures "
          "for camctrl"
        : "the camera delivers finished pictures";
  if (balances_itself (config)) {
    meta->red_gain = self->red_gain;
    meta->blue_gain = self->blue_gain;
    honoured = honoured ? honoured : balance;
  }
  if (camera->ops->annotate)
    camera->ops->annotate (camera, meta);
  add_guide (self, props, camera, config, meta);
  gst_cam_isp_props_report_unused (props, honoured, reason);
}

void
gst_cam_hard_isp_clear (GstCamHardIsp *self)
{
  gst_cam_isp_request_clear (&self->request);
  gst_cam_tuning_guide_clear (&self->tuning_guide);
  g_clear_pointer (&self->raw_tuning, gst_cam_tuning_unref);
  self->loaded = FALSE;
}
