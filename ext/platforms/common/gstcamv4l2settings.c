/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/common/gstcamv4l2settings.h"

#include <errno.h>

#include "ext/io/gstcamv4l2control.h"

#define EXPOSURE_ABSOLUTE_UNIT_US 100.0

static GstCamFile *
find (GstCamCamera *camera, guint32 id, GstCamV4l2Control *control)
{
  for (guint i = 0; i < camera->control_files->len; i++) {
    if (gst_cam_v4l2_control_query (
            camera->control_files->pdata[i], id, control))
      return camera->control_files->pdata[i];
  }
  return NULL;
}

static gboolean
fail_missing (GstCamCamera *camera, const gchar *what, GError **error)
{
  return gst_cam_fail (
      error, GST_CAM_ERROR_CONFIG, "%s has no %s", camera->label, what);
}

static gboolean
write_control (GstCamFile *file, guint32 id, gint32 value, GError **error)
{
  int code = gst_cam_v4l2_control_set (file, id, value);

  /* A refused value costs the user a setting, not the picture. */
  if (code != 0 && code != ENODEV)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s refuses the value %d: %s", file->path, value, g_strerror (code));
  return gst_cam_file_check (file, "VIDIOC_S_CTRL", code, error);
}

/* The default is what the module needs, before it is mounted. */
static gboolean
upright_flip (GstCamCamera *camera, const GstCamV4l2Control *control)
{
  return !control->initial != !camera->upside_down;
}

gboolean
gst_cam_settings_is_upright (GstCamCamera *camera)
{
  for (guint32 id = V4L2_CID_HFLIP; id <= V4L2_CID_VFLIP; id++) {
    GstCamV4l2Control control;
    GstCamFile *file = find (camera, id, &control);
    gint32 value = -1;

    if (file &&
        (gst_cam_v4l2_control_get (file, id, &value) != 0 ||
            value != upright_flip (camera, &control)))
      return FALSE;
  }
  return TRUE;
}

static gboolean
set_one_flip (GstCamCamera *camera, guint32 id, gboolean flip, GError **error)
{
  GstCamV4l2Control control;
  GstCamFile *file = find (camera, id, &control);

  if (!file || !control.writable)
    return !flip || fail_missing (camera, "such flip", error);

  return write_control (
      file, id, upright_flip (camera, &control) != !!flip, error);
}

static gboolean
set_test_pattern (
    GstCamCamera *camera, GstCamTestPattern pattern, GError **error)
{
  /* Drivers number their patterns freely, but name them much alike. */
  static const gchar *const words[][2] = {
    [GST_CAM_TEST_PATTERN_BARS] = { "bar" },
    [GST_CAM_TEST_PATTERN_SOLID] = { "solid" },
    [GST_CAM_TEST_PATTERN_FADE] = { "fade", "grey" },
    [GST_CAM_TEST_PATTERN_NOISE] = { "pn9", "random" },
  };
  GstCamV4l2Control control;
  GstCamFile *file = find (camera, V4L2_CID_TEST_PATTERN, &control);
  gint32 item = -1;

  if (pattern == GST_CAM_TEST_PATTERN_OFF)
    return !file || write_control (file, control.id, control.min, error);

  for (guint i = 0; file && item < 0 && i < 2 && words[pattern][i]; i++)
    item = gst_cam_v4l2_control_find_item (file, &control, words[pattern][i]);
  if (item < 0)
    return fail_missing (camera, "such test pattern", error);
  return write_control (file, control.id, item, error);
}

static gboolean
set_exposure (GstCamCamera *camera, gdouble exposure_us, GError **error)
{
  GstCamV4l2Control control;
  GstCamFile *file = find (camera, V4L2_CID_EXPOSURE_ABSOLUTE, &control);

  if (!file)
    return fail_missing (camera, "exposure control in units of time", error);

  gst_cam_v4l2_control_set (file, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL);
  return write_control (file, control.id,
      gst_cam_v4l2_control_fit (
          &control, exposure_us / EXPOSURE_ABSOLUTE_UNIT_US),
      error);
}

gboolean
gst_cam_settings_has_lens (GstCamCamera *camera)
{
  return find (camera, V4L2_CID_FOCUS_ABSOLUTE, NULL) != NULL;
}

static gboolean
set_lens (GstCamCamera *camera, gdouble position, GError **error)
{
  GstCamV4l2Control control;
  GstCamFile *file = find (camera, V4L2_CID_FOCUS_ABSOLUTE, &control);

  if (!file)
    return fail_missing (camera, "focus control", error);

  gst_cam_v4l2_control_set (file, V4L2_CID_FOCUS_AUTO, 0);
  return write_control (file, control.id,
      gst_cam_v4l2_control_fit (&control,
          control.min + position * ((gdouble) control.max - control.min)),
      error);
}

static gboolean
set_flash (GstCamCamera *camera, GstCamFlashMode mode, GError **error)
{
  GstCamFile *file = find (camera, V4L2_CID_FLASH_LED_MODE, NULL);

  if (!file)
    return mode == GST_CAM_FLASH_OFF || fail_missing (camera, "flash", error);
  return write_control (file, V4L2_CID_FLASH_LED_MODE, mode, error);
}

static gboolean
set_strobe (GstCamCamera *camera, gboolean on, GError **error)
{
  const guint32 id = on ? V4L2_CID_FLASH_STROBE : V4L2_CID_FLASH_STROBE_STOP;
  GstCamFile *file = find (camera, id, NULL);

  return file ? write_control (file, id, 1, error)
              : fail_missing (camera, "flash strobe", error);
}

gboolean
gst_cam_settings_set (
    GstCamCamera *camera, GstCamSetting setting, gdouble value, GError **error)
{
  switch (setting) {
    case GST_CAM_SETTING_FLIP:
      return set_one_flip (camera, V4L2_CID_HFLIP,
                 (guint) value & GST_CAM_FLIP_HORIZONTAL, error) &&
          set_one_flip (camera, V4L2_CID_VFLIP,
              (guint) value & GST_CAM_FLIP_VERTICAL, error);
    case GST_CAM_SETTING_WDR:
      camera->lacks_wdr = camera->bracket && camera->steers_raw
          ? "the camera has no WDR modes"
          : NULL;
      return value == GST_CAM_WDR_OFF || camera->lacks_wdr ||
          fail_missing (camera, "WDR modes", error);
    case GST_CAM_SETTING_TEST_PATTERN:
      return set_test_pattern (camera, (GstCamTestPattern) value, error);
    case GST_CAM_SETTING_LENS_POSITION:
      return set_lens (camera, value, error);
    case GST_CAM_SETTING_FLASH_MODE:
      return set_flash (camera, (GstCamFlashMode) value, error);
    case GST_CAM_SETTING_FLASH_STROBE:
      return set_strobe (camera, value > 0, error);
    case GST_CAM_SETTING_EXPOSURE:
      return set_exposure (camera, value, error);
    default:
      return fail_missing (
          camera, "gain control with a known scale; try extra-controls", error);
  }
}

gboolean
gst_cam_settings_set_by_name (
    GstCamCamera *camera, const gchar *name, gint32 value, GError **error)
{
  for (guint i = 0; i < camera->control_files->len; i++) {
    GstCamFile *file = camera->control_files->pdata[i];
    GstCamV4l2Control control;

    if (!gst_cam_v4l2_control_find (file, name, &control))
      continue;
    if (value < control.min || value > control.max)
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "%d is outside its range of %d to %d", value, control.min,
          control.max);
    return write_control (file, control.id, value, error);
  }
  return fail_missing (camera, "such control", error);
}

gboolean
gst_cam_camera_set (
    GstCamCamera *self, GstCamSetting setting, gdouble value, GError **error)
{
  if (setting == GST_CAM_SETTING_FLIP &&
      (guint) value == GST_CAM_FLIP_IMPOSSIBLE)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "auto and custom are videoflip's, and name no turn");
  if (setting == GST_CAM_SETTING_FLIP)
    self->correction.flips = (guint) value;
  if (self->ops->set)
    return self->ops->set (self, setting, value, error);
  return gst_cam_settings_set (self, setting, value, error);
}

gboolean
gst_cam_camera_has_lens (GstCamCamera *self)
{
  return self->ops->has_lens ? self->ops->has_lens (self)
                             : gst_cam_settings_has_lens (self);
}

gboolean
gst_cam_camera_lacks_flash (GstCamCamera *self)
{
  return !self->ops->set && !find (self, V4L2_CID_FLASH_LED_MODE, NULL);
}
