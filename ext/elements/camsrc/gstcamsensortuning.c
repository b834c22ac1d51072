/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camsrc/gstcamsensortuning.h"

#include "ext/config/sensor/gstcamsensorpath.h"
#include "ext/elements/base/gstcamreport.h"

static gboolean
is_mono (const GstCamCaptureConfig *config)
{
  return config->streams[0].mode.format->order == GST_CAM_BAYER_MONO;
}

static gboolean
has_tuning (const GstCamSensorHost *sensor)
{
  g_autofree gchar *path = gst_cam_sensor_path_find_tuning (sensor->desc->name);

  return path != NULL;
}

const gchar *
gst_cam_sensor_tuning_choose (
    GstElement *src, const GstCamCaptureConfig *config)
{
  g_autofree gchar *device = NULL, *list = NULL;

  if (!config->sensor)
    return NULL;
  g_object_get (src, "device", &device, NULL);
  /* A name that has no file stands for the same without its last word. */
  list = g_strconcat (
      has_tuning (config->sensor) ? config->sensor->desc->name : "generic",
      is_mono (config) ? "_mono" : "",
      device && g_regex_match_simple ("^sim($|[:,])", device, 0, 0)
          ? ",simulator"
          : "",
      NULL);
  return g_intern_string (list);
}

void
gst_cam_sensor_tuning_report (
    GstElement *src, const GstCamCaptureConfig *config)
{
  g_autofree gchar *file = NULL;

  g_object_get (src, "isp-config", &file, NULL);
  if (config->sensor && !is_mono (config) && !(file && *file) &&
      !has_tuning (config->sensor))
    gst_cam_report_once (src, "generic-tuning",
        "%s has no tuning, so its colours are those of a typical sensor%s. "
        "Make one with "
        "gst-cam calibrate, as docs/guide/tuning.md shows, and give it as "
        "isp-config.",
        config->sensor->desc->name,
        config->sensor->desc->black_level > 0
            ? ""
            : " and its black level is measured from the picture");
}
