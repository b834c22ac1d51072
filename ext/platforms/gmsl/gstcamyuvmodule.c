/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/gmsl/gstcamyuvmodule.h"

#include "ext/platforms/common/gstcamreceiver.h"
#include "ext/platforms/common/gstcamv4l2settings.h"
#include "ext/platforms/gmsl/gstcamd457.h"

#define DATA_TYPE_YUV422 0x1e
#define USUAL_ADDRESS 0x10
#define USUAL_FPS 30

typedef struct
{
  const gchar *name;
  guint lanes;
  /* Where the board file does not say; 0 if it has to. */
  guint width;
  guint height;
  gboolean is_d457;
} Kind;

static const Kind kinds[] = {
  { "yuv", 4, 0, 0, FALSE },
  { "ar0820c", 4, 3840, 2160, FALSE },
  { "ar0820std", 4, 3840, 2160, FALSE },
  { "d457", 2, 1280, 720, TRUE },
};

typedef struct
{
  GstCamCamera camera;
  GstCamReceiver receiver;
  /* NULL where a kernel driver has the link. */
  GstCamWiring *wiring;
  GstCamLinkStream sent;
  /* Its `stream` is NULL for any other module. */
  GstCamD457 d457;
} ModuleCamera;

static const Kind *
find_kind (const gchar *name)
{
  for (guint i = 0; i < G_N_ELEMENTS (kinds); i++) {
    if (g_ascii_strcasecmp (kinds[i].name, name) == 0)
      return &kinds[i];
  }
  return NULL;
}

gboolean
gst_cam_yuv_module_knows (const gchar *name)
{
  return find_kind (name) != NULL;
}

gboolean
gst_cam_yuv_module_is_fixed (const gchar *name)
{
  const Kind *kind = find_kind (name);

  return kind && !kind->is_d457;
}

static gboolean
module_list_modes (
    GstCamCamera *camera, GArray *modes, G_GNUC_UNUSED GError **error)
{
  ModuleCamera *self = (ModuleCamera *) camera;
  const GstCamLinkStream *sent = &self->sent;
  GstCamRate rate = { (gint) sent->fps_n, (gint) sent->fps_d };
  GstCamMode mode = {
    .format = gst_cam_format_from_fourcc (self->d457.stream
            ? gst_cam_d457_fourcc (&self->d457)
            : V4L2_PIX_FMT_UYVY),
    .width = { sent->width, sent->width, 1 },
    .height = { sent->height, sent->height, 1 },
    .min_rate = rate,
    .max_rate = rate,
  };

  g_array_append_val (modes, mode);
  return TRUE;
}

static gboolean
module_configure (
    GstCamCamera *camera, GstCamCaptureConfig *config, GError **error)
{
  ModuleCamera *self = (ModuleCamera *) camera;
  const GstCamFormat *stored = gst_cam_format_from_fourcc (V4L2_PIX_FMT_UYVY);
  GstCamStream *stream = &config->streams[0];

  if (!gst_cam_receiver_configure (&self->receiver, stored, stream, error))
    return FALSE;

  /* Depth travels under YUV's data type, which is all that a receiver sees. */
  if (stream->mode.format != stored) {
    stream->format.layout.format = stream->mode.format;
    stream->format.colorimetry = (GstVideoColorimetry){ 0 };
  }
  /* The module may be in the middle of a frame when its pipe opens. */
  stream->skip_frames = 1;
  return TRUE;
}

static gboolean
module_set (
    GstCamCamera *camera, GstCamSetting setting, gdouble value, GError **error)
{
  ModuleCamera *self = (ModuleCamera *) camera;

  if (self->d457.stream && setting == GST_CAM_SETTING_EXPOSURE)
    return gst_cam_d457_set_exposure (&self->d457, value, error);
  return gst_cam_settings_set (camera, setting, value, error);
}

static gboolean
module_started (GstCamCamera *camera, GError **error)
{
  ModuleCamera *self = (ModuleCamera *) camera;

  return !camera->link ||
      (gst_cam_link_start (camera->link, &self->sent, error) &&
          (!self->d457.stream ||
              gst_cam_d457_start (&self->d457, &self->sent, error)));
}

static void
module_stopped (GstCamCamera *camera)
{
  ModuleCamera *self = (ModuleCamera *) camera;

  if (self->d457.stream)
    gst_cam_d457_stop (&self->d457);
  if (camera->link)
    gst_cam_link_stop (camera->link);
}

static void
module_close (GstCamCamera *camera)
{
  ModuleCamera *self = (ModuleCamera *) camera;

  g_clear_pointer (&self->wiring, gst_cam_wiring_free);
  gst_cam_receiver_clear (&self->receiver);
}

static const GstCamCameraOps module_ops = {
  .list_modes = module_list_modes,
  .configure = module_configure,
  .set = module_set,
  .started = module_started,
  .stopped = module_stopped,
  .close = module_close,
};

GstCamLinkStream
gst_cam_yuv_module_stream (const gchar *name, const GstCamBoardCamera *wiring)
{
  const Kind *kind = find_kind (name);
  const GstCamBoardLink *link = wiring->link;

  g_assert (kind);
  return (GstCamLinkStream){
    .data_type = DATA_TYPE_YUV422,
    .lanes = wiring->lanes ? wiring->lanes : kind->lanes,
    .width = link->width ? link->width : kind->width,
    .height = link->height ? link->height : kind->height,
    .bits_per_pixel = 16,
    .fps_n = link->fps ? link->fps : USUAL_FPS,
    .fps_d = 1,
  };
}

static gboolean
describe_stream (ModuleCamera *self, const Kind *kind,
    const GstCamBoardCamera *wiring, GError **error)
{
  const GstCamBoardLink *link = wiring->link;

  self->sent = gst_cam_yuv_module_stream (kind->name, wiring);
  if (!self->sent.width || !self->sent.height)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s: the board file does not say what the module sends.\nAdd \"width\" "
        "and \"height\" to its \"gmsl\".",
        self->camera.label);

  if (kind->is_d457)
    return gst_cam_d457_choose (
        &self->d457, self->camera.label, link->stream, &self->sent, error);
  return !link->stream ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "%s has only one stream.\nTake \"stream\" out of the board file.",
          self->camera.label);
}

static gboolean
bring_up (ModuleCamera *self, const GstCamBoardCamera *wiring, GError **error)
{
  self->wiring = gst_cam_wiring_new (self->camera.sys, wiring,
      wiring->i2c_address ? wiring->i2c_address : USUAL_ADDRESS, error);
  if (!self->wiring)
    return FALSE;

  self->camera.link = gst_cam_wiring_link (self->wiring);
  gst_cam_wiring_check_pins (self->wiring, self->camera.warnings);
  return !self->d457.stream ||
      gst_cam_d457_probe (
          &self->d457, gst_cam_wiring_sensor (self->wiring), error);
}

GstCamCamera *
gst_cam_yuv_module_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamOptions *options, gboolean drives, GError **error)
{
  const GstCamBoardCamera *wiring = options->wiring;
  const Kind *kind = find_kind (options->sensor);
  g_autofree gchar *label = g_strdup_printf ("%s on GMSL link %c (%s)",
      kind->name, (gchar) ('A' + wiring->link->index), location->video_path);
  g_autoptr (GstCamCamera) camera =
      gst_cam_camera_new (sizeof (ModuleCamera), &module_ops, sys, label);
  ModuleCamera *self = (ModuleCamera *) camera;

  if (!describe_stream (self, kind, wiring, error) ||
      !gst_cam_receiver_open (
          &self->receiver, camera, location, options, error) ||
      (drives && !bring_up (self, wiring, error)))
    return NULL;
  return g_steal_pointer (&camera);
}
