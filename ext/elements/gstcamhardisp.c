/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/gstcamhardisp.h"

#include "ext/elements/gstcamreport.h"

gboolean
gst_cam_hard_isp_prepare (GstCamHardIsp *self, GstCamIspProps *props,
    GstCamCamera *camera, GError **error)
{
  gst_cam_isp_props_update_request (props, &self->request);
  return !camera->ops->set_isp ||
      camera->ops->set_isp (camera, &self->request, error);
}

static gboolean
balances_itself (const GstCamConfig *config)
{
  return config->sensor &&
      gst_cam_driver_has (config->sensor, GST_CAM_SENSOR_HAS_SET_WHITE_BALANCE);
}

gboolean
gst_cam_hard_isp_update (GstCamHardIsp *self, GstCamIspProps *props,
    GstCamCamera *camera, const GstCamConfig *config, GError **error)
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
      gst_cam_driver_set_white_balance (
          config->sensor, &self->red_gain, &self->blue_gain, error);
}

void
gst_cam_hard_isp_annotate (GstCamHardIsp *self, GstCamIspProps *props,
    GstCamCamera *camera, const GstCamConfig *config, GstCamFrameMeta *meta)
{
  static const gchar *const balance[] = { "red-gain", "blue-gain", NULL };
  const gchar *const *honoured = config->isp_properties;
  const gchar *reason = "the camera's own ISP has no such setting";

  if (!honoured)
    reason = config->streams[0].mode.raw
        ? "downstream takes the raw frames"
        : "the camera delivers finished pictures";
  if (balances_itself (config)) {
    meta->red_gain = self->red_gain;
    meta->blue_gain = self->blue_gain;
    honoured = honoured ? honoured : balance;
  }
  if (camera->ops->annotate)
    camera->ops->annotate (camera, meta);
  gst_cam_isp_props_report_unused (props, honoured, reason);
}

void
gst_cam_hard_isp_clear (GstCamHardIsp *self)
{
  gst_cam_isp_request_clear (&self->request);
}
