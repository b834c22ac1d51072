/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/gstcamvinops.h"

#include <errno.h>
#include <math.h>

#include "ext/io/gstcamv4l2control.h"
#include "ext/platforms/common/gstcamv4l2settings.h"
#include "ext/platforms/sunxi-vin/gstcamvinmodes.h"
#include "ext/platforms/sunxi-vin/gstcamvinstreams.h"
#include "ext/platforms/sunxi-vin/gstcamvinsysfs.h"
#include "ext/platforms/sunxi-vin/isp/gstcamvinispfacts.h"

/* Private ioctls of the sensor's sub-device. */
#define ACT_SET_CODE 0xC0045700U
#define ACT_INIT 0xC0045701U
#define FLASH_EN 0xC0045702U

#define FRAMES_PER_READING 15
#define SENSOR_GAIN_UNIT 16
#define SERVER_GAIN_UNIT 256

static void
restore_settle_time (GstCamVinCamera *self)
{
  if (self->old_settle_time >= 0)
    gst_cam_vin_set_settle_time (
        self->camera.sys, self->receiver, self->old_settle_time, NULL);
  self->old_settle_time = -1;
}

static gboolean
apply_settle_time (GstCamVinCamera *self, GError **error)
{
  GstCamSys *sys = self->camera.sys;
  guint value;

  restore_settle_time (self);
  if (self->receiver < 0)
    return gst_cam_vin_params_refuse (&self->params, GST_CAM_VIN_SETTLE_TIME,
        "the sensor is on the parallel port", error);

  if (self->params.calls[GST_CAM_VIN_SETTLE_TIME].asked_by) {
    if (gst_cam_vin_clear_settle_time (sys, self->receiver, &value, error))
      self->old_settle_time = (gint) value;
    if (self->old_settle_time < 0 ||
        !gst_cam_vin_set_settle_time (sys, self->receiver,
            gst_cam_vin_params_word (&self->params, GST_CAM_VIN_SETTLE_TIME, 0),
            error)) {
      g_prefix_error (error, "vendor-params: settle-time is refused. ");
      return FALSE;
    }
  }

  if (gst_cam_vin_get_settle_time (sys, self->receiver, &value, NULL))
    gst_structure_set (gst_cam_camera_next_readings (&self->camera),
        "settle-time", G_TYPE_INT, (gint) value, NULL);
  return TRUE;
}

static gboolean
vin_set_vendor_params (
    GstCamCamera *camera, const GstStructure *given, GError **error)
{
  GstCamVinCamera *self = (GstCamVinCamera *) camera;
  GstCamVinParams params;

  if (!gst_cam_vin_params_read (
          &params, camera->sys, given, camera->warnings, error) ||
      (!self->has_server &&
          !gst_cam_vin_params_refuse (&params, GST_CAM_VIN_ISP_ATTR,
              "without the ISP server on the RTOS core the driver ignores "
              "VIDIOC_SET_ISP_CFG_ATTR",
              error)))
    return FALSE;
  if (params.calls[GST_CAM_VIN_ISP_LIBRARY].asked_by &&
      !(self->has_server
              ? gst_cam_vin_params_refuse (&params, GST_CAM_VIN_ISP_LIBRARY,
                    "the ISP server on the RTOS core has the ISP", error)
              : gst_cam_vin_library_load (error)))
    return FALSE;

  self->params = params;
  return apply_settle_time (self, error);
}

static gboolean
check_setting (GstCamFile *file, const gchar *what, int code, GError **error)
{
  if (code != 0 && code != ENODEV)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "the sensor's driver has no %s (errno %d)", what, code);
  return gst_cam_file_check (file, what, code, error);
}

/* Returns 0 or the errno. */
static int
init_lens (GstCamVinCamera *self)
{
  guint16 range[] = { gst_cam_vin_params_word (
                          &self->params, GST_CAM_VIN_FOCUS_RANGE, 0),
    gst_cam_vin_params_word (&self->params, GST_CAM_VIN_FOCUS_RANGE, 1) };
  int code =
      self->lens_ready ? 0 : gst_cam_file_try (self->subdev, ACT_INIT, range);

  self->lens_ready = code == 0;
  return code;
}

/* Only setting up the motor tells whether there is one. */
static gboolean
vin_has_lens (GstCamCamera *camera)
{
  GstCamVinCamera *self = (GstCamVinCamera *) camera;

  if (self->is_bayer && self->subdev)
    return init_lens (self) == 0;
  return gst_cam_settings_has_lens (camera);
}

/* Behind the ISP, the focus control is only stored for the vendor's library. */
static gboolean
set_lens (GstCamVinCamera *self, gdouble position, GError **error)
{
  const GstCamVinParams *params = &self->params;
  guint32 min = gst_cam_vin_params_word (params, GST_CAM_VIN_FOCUS_RANGE, 0);
  guint32 max = gst_cam_vin_params_word (params, GST_CAM_VIN_FOCUS_RANGE, 1);
  guint32 place = min + (guint32) round (position * (max - min));
  int code = init_lens (self);

  if (code == 0)
    code = gst_cam_file_try (self->subdev, ACT_SET_CODE, &place);
  return check_setting (self->subdev, "focus motor", code, error);
}

static gboolean
set_flash (GstCamVinCamera *self, guint32 mode, GError **error)
{
  self->flash_on = mode != GST_CAM_FLASH_OFF;
  return (self->sensor &&
             gst_cam_file_try (self->subdev, FLASH_EN, &mode) == 0) ||
      gst_cam_settings_set (
          &self->camera, GST_CAM_SETTING_FLASH_MODE, mode, error);
}

/* For a sensor, an ISP server or a library that exposes by itself. */
static gboolean
set_manually (GstCamVinCamera *self, guint32 auto_id, gint32 off, guint32 id,
    gdouble value, GError **error)
{
  GstCamFile *file = self->nodes[0]->file;
  GstCamV4l2Control control;
  int code = EINVAL;

  if (self->is_bayer && self->isp_owner < GST_CAM_VIN_ISP_BY_SERVER)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "the driver only stores it for Allwinner's ISP library");

  if (gst_cam_v4l2_control_query (file, id, &control)) {
    gst_cam_v4l2_control_set (file, auto_id, off);
    code = gst_cam_v4l2_control_set (
        file, id, gst_cam_v4l2_control_fit (&control, value));
  }
  return check_setting (file, "such control", code, error);
}

static gboolean
vin_set (
    GstCamCamera *camera, GstCamSetting setting, gdouble value, GError **error)
{
  GstCamVinCamera *self = (GstCamVinCamera *) camera;

  switch (setting) {
    case GST_CAM_SETTING_FLIP:
      self->flips = (guint) value;
      return TRUE;
    case GST_CAM_SETTING_WDR:
      self->wdr_mode = (GstCamWdrMode) value;
      return value != GST_CAM_WDR_FOUR_FRAME ||
          gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
              "sunxi-vin merges three frames at most");
    case GST_CAM_SETTING_FLASH_MODE:
      return set_flash (self, (guint32) value, error);
    case GST_CAM_SETTING_EXPOSURE:
      /* In microseconds, unlike the standard control. */
      return set_manually (self, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL,
          V4L2_CID_EXPOSURE_ABSOLUTE, value, error);
    case GST_CAM_SETTING_GAIN:
      return set_manually (self, V4L2_CID_AUTOGAIN, 0, V4L2_CID_GAIN,
          value * (self->is_bayer ? SERVER_GAIN_UNIT : SENSOR_GAIN_UNIT),
          error);
    default:
      if (setting == GST_CAM_SETTING_LENS_POSITION && self->is_bayer &&
          self->subdev)
        return set_lens (self, value, error);
      return gst_cam_settings_set (camera, setting, value, error);
  }
}

/* Outlines would spoil the ISP's proof, so they wait for its end. */
static gboolean
vin_draw_outlines (GstCamCamera *camera, const GstCamStream *stream,
    const GstCamOutline *outlines, guint count)
{
  GstCamVinCamera *self = (GstCamVinCamera *) camera;
  GstCamVinOutlines *own = &self->outlines[stream->output];
  gboolean drawn = gst_cam_vin_outlines_set (own, stream, outlines, count);

  if (!gst_cam_vin_isp_is_on_trial (self->isp))
    drawn &= gst_cam_vin_outlines_send (own);
  if (stream->output == self->first_output)
    gst_cam_vin_isp_look_past (self->isp, outlines, own->count);
  return drawn;
}

static gboolean
send_outlines (GstCamVinCamera *self)
{
  gboolean sent = TRUE;

  for (guint i = 0; i < GST_CAM_MAX_STREAMS; i++)
    sent &= gst_cam_vin_outlines_send (&self->outlines[i]);
  return sent;
}

static void
vin_stopped (GstCamCamera *camera)
{
  GstCamVinCamera *self = (GstCamVinCamera *) camera;

  for (guint i = 0; i < GST_CAM_MAX_STREAMS; i++)
    gst_cam_vin_outlines_set (&self->outlines[i], NULL, NULL, 0);
  send_outlines (self);
  self->zoom = (GstCamVinZoom){ 0 };
  gst_cam_vin_isp_stopped (self->isp);
  gst_cam_vin_library_stop (&self->library);
  if (self->flash_on)
    set_flash (self, GST_CAM_FLASH_OFF, NULL);
}

static gboolean
vin_set_isp (GstCamCamera *camera, const GstCamIspState *state, GError **error)
{
  GstCamVinCamera *self = (GstCamVinCamera *) camera;
  g_autoptr (GError) failure = NULL;

  self->aim = state->settings.aim;
  if (!gst_cam_vin_zoom_set (&self->zoom, self->aim, &failure) &&
      failure->code != GST_CAM_ERROR_CONFIG) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }
  if (failure)
    gst_cam_camera_ignore (camera, "zoom", failure->message);
  if (self->zoom.n_scalers > 0)
    gst_cam_vin_isp_set_view (self->isp, self->zoom.scalers[0].crop);
  return gst_cam_vin_isp_set (self->isp, state, error);
}

static gboolean
vin_get_view (
    GstCamCamera *camera, const GstCamStream *stream, GstCamIspRect *view)
{
  return gst_cam_vin_zoom_get_view (
      &((GstCamVinCamera *) camera)->zoom, stream->output, view);
}

/* No board has been seen to capture raw frames in offline mode, and one report
 * has no frames from the ISP. */
static gboolean
vin_give_way (GstCamCamera *camera)
{
  GstCamVinCamera *self = (GstCamVinCamera *) camera;

  if (self->isp_owner != GST_CAM_VIN_ISP_BY_US &&
      (self->isp_owner != GST_CAM_VIN_ISP_BY_SERVER || !self->is_raw))
    return FALSE;
  self->raw_stalls = self->is_raw;
  self->isp_stalls = !self->is_raw;
  self->has_to_tell = camera->wants_relist = TRUE;
  return TRUE;
}

static void
vin_inspect (GstCamCamera *camera, guint64 sequence, const GstCamFrame *frame)
{
  GstCamVinCamera *self = (GstCamVinCamera *) camera;

  /* Only a frame that comes the other way shows that the sensor is not to
   * blame. */
  if (self->has_to_tell && self->is_raw == self->isp_stalls)
    g_ptr_array_add (camera->warnings,
        g_strdup_printf ("%s gives no frames %s, so the %s ISP takes over.",
            camera->label, self->is_raw ? "through the ISP" : "in raw capture",
            self->is_raw ? "software" : "hardware"));
  self->has_to_tell = FALSE;
  gst_cam_vin_isp_inspect (self->isp, sequence, frame);
  if (!gst_cam_vin_isp_is_on_trial (self->isp) && !send_outlines (self)) {
    /* In the next stream they are painted instead. */
    self->refuses_outlines = TRUE;
    g_atomic_int_set (&camera->wants_restart, TRUE);
  }
}

static void
vin_annotate (GstCamCamera *camera, GstCamFrameMeta *meta)
{
  GstCamVinCamera *self = (GstCamVinCamera *) camera;

  gst_cam_vin_isp_annotate (self->isp, meta);
  if (self->isp_owner == GST_CAM_VIN_ISP_BY_SERVER && !self->is_raw &&
      self->n_frames++ % FRAMES_PER_READING == 0)
    gst_cam_vin_read_isp (
        self->nodes[0]->file, gst_cam_camera_next_readings (&self->camera));
}

static void
vin_close (GstCamCamera *camera)
{
  GstCamVinCamera *self = (GstCamVinCamera *) camera;

  g_clear_pointer (&self->isp, gst_cam_vin_isp_free);
  gst_cam_vin_camera_release (self);
  restore_settle_time (self);
  g_clear_pointer (&self->sensor, gst_cam_sensor_host_free);
  g_clear_pointer (&self->subdev, gst_cam_file_unref);
  g_free (self->sensor_name);
  g_free (self->media_path);
  for (guint i = 0; i < self->n_ports; i++) {
    g_free (self->ports[i].path);
    g_free (self->ports[i].route);
  }
}

static const GstCamCameraOps vin_ops = {
  .list_modes = gst_cam_vin_list_modes,
  .configure = gst_cam_vin_configure,
  .set = vin_set,
  .has_lens = vin_has_lens,
  .started = gst_cam_vin_started,
  .stopped = vin_stopped,
  .set_vendor_params = vin_set_vendor_params,
  .set_isp = vin_set_isp,
  .give_way = vin_give_way,
  .inspect = vin_inspect,
  .annotate = vin_annotate,
  .get_view = vin_get_view,
  .draw_outlines = vin_draw_outlines,
  .close = vin_close,
  .facts = gst_cam_vin_isp_facts,
};

GstCamVinCamera *
gst_cam_vin_camera_new (GstCamSys *sys, const gchar *label)
{
  GstCamVinCamera *self =
      gst_cam_camera_new (sizeof (GstCamVinCamera), &vin_ops, sys, label);

  self->old_settle_time = -1;
  self->aim.zoom = 1;
  gst_cam_vin_params_read (&self->params, sys, NULL, NULL, NULL);
  return self;
}
