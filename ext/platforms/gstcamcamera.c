/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/gstcamcamera.h"

#include "ext/io/gstcamlog.h"

#define RATE_TOLERANCE 0.01

gpointer
gst_cam_camera_new (
    gsize size, const GstCamCameraOps *ops, GstCamSys *sys, const gchar *label)
{
  GstCamCamera *self = g_malloc0 (size);

  self->ops = ops;
  self->sys = gst_cam_sys_ref (sys);
  self->label = g_strdup (label);
  self->control_files =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_cam_file_unref);
  self->warnings = g_ptr_array_new_with_free_func (g_free);
  return self;
}

void
gst_cam_camera_close (GstCamCamera *self)
{
  self->ops->close (self);
  g_clear_pointer (&self->board, gst_cam_board_free);
  g_clear_pointer (&self->readings, gst_structure_free);
  g_ptr_array_unref (self->warnings);
  g_ptr_array_unref (self->control_files);
  g_free (self->label);
  g_free (self->name);
  g_free (self->identity);
  gst_cam_correction_clear (&self->correction);
  gst_cam_sys_unref (self->sys);
  g_free (self);
}

GstStructure *
gst_cam_camera_next_readings (GstCamCamera *self)
{
  if (!self->readings)
    self->readings = gst_structure_new_empty ("readings");
  return self->readings;
}

void
gst_cam_camera_ignore (
    GstCamCamera *self, const gchar *property, const gchar *reason)
{
  g_ptr_array_add (self->warnings,
      g_strdup_printf ("%s has no effect: %s.", property, reason));
}

/* The margins are even, so that luma and chroma stay together. */
void
gst_cam_stream_centre (GstCamStream *stream, guint width, guint height)
{
  GstCamLayout *layout = &stream->format.layout;
  guint left = GST_ROUND_DOWN_2 ((width - layout->width) / 2);
  guint top = GST_ROUND_DOWN_2 ((height - layout->height) / 2);

  for (guint i = 0; i < gst_cam_format_n_planes (layout->format); i++)
    layout->planes[i].offset +=
        gst_cam_format_row_size (layout->format, i, left) +
        (gsize) layout->planes[i].stride *
            gst_cam_format_n_rows (layout->format, i, top);
  stream->written[0] = width;
  stream->written[1] = height;
  stream->margin[0] = left;
  stream->margin[1] = top;
}

GstVideoRectangle
gst_cam_stream_place (const GstCamStream *stream, GstVideoRectangle area)
{
  area.x += (gint) stream->margin[0];
  area.y += (gint) stream->margin[1];
  return area;
}

gboolean
gst_cam_camera_check_link (GstCamCamera *self, GError **error)
{
  return !self->link || gst_cam_link_check (self->link, error);
}

/* Leaves only the raw modes, if they can stand in for the hardware's WDR. */
static void
offer_brackets (GstCamCamera *self, GArray *modes)
{
  const gchar *reason = g_steal_pointer (&self->lacks_wdr);
  gboolean has_raw = FALSE;

  if (!reason)
    return;
  for (guint i = 0; i < modes->len; i++)
    has_raw |= g_array_index (modes, GstCamMode, i).raw;
  if (!self->bracket || !self->steers_raw || !has_raw) {
    gst_cam_camera_ignore (self, "wdr-mode", reason);
    return;
  }

  GST_CAM_INFO (ISP, "%s: %s; the software ISP will merge %u exposures",
      self->label, reason, self->bracket);
  for (guint i = modes->len; i-- > 0;) {
    g_array_index (modes, GstCamMode, i).bracket = self->bracket;
    if (!g_array_index (modes, GstCamMode, i).raw)
      g_array_remove_index (modes, i);
  }
}

GArray *
gst_cam_camera_list_modes (GstCamCamera *self, GError **error)
{
  g_autoptr (GArray) modes = g_array_new (FALSE, TRUE, sizeof (GstCamMode));

  if (!self->ops->list_modes (self, modes, error))
    return NULL;

  if (modes->len == 0) {
    gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%s has no format that GStreamer can take.\n`v4l2-ctl "
        "--list-formats-ext` shows what it has.",
        self->label);
    return NULL;
  }
  gst_cam_correction_relabel (&self->correction, modes);
  offer_brackets (self, modes);
  return g_steal_pointer (&modes);
}

static gboolean
configure_corrected (
    GstCamCamera *self, GstCamCaptureConfig *config, GError **error)
{
  GstCamStream *streams = config->streams;
  gboolean done;

  for (guint i = 0; i < config->n_streams; i++)
    gst_cam_correction_undo (&self->correction, &streams[i].mode);
  done = self->ops->configure (self, config, error);
  for (guint i = 0; done && i < config->n_streams; i++)
    gst_cam_correction_apply (
        &self->correction, &streams[i].mode, &streams[i].format.layout);
  return done;
}

gboolean
gst_cam_camera_configure (
    GstCamCamera *self, GstCamCaptureConfig *config, GError **error)
{
  gdouble frame_us =
      config->rate.n ? 1e6 / gst_cam_rate_to_fps (config->rate) : 0;

  if (configure_corrected (self, config, error) &&
      (!config->sensor ||
          gst_cam_sensor_host_set_frame_length (
              config->sensor, &frame_us, error))) {
    GstCamLimits limits = { 0 };

    /* The caps tell the rate that the sensor has taken. */
    if (config->sensor && config->rate.n &&
        ABS (gst_cam_rate_to_fps (config->rate) * frame_us / 1e6 - 1) >
            RATE_TOLERANCE)
      config->rate = gst_cam_rate_from_fps (1e6 / frame_us);
    /* These frames come before the first exposure takes effect. */
    if (config->sensor && config->sensor_resets)
      gst_cam_sensor_host_get_limits (config->sensor, &limits);
    for (guint i = 0; i < config->n_streams; i++)
      config->streams[i].skip_frames += limits.delay;
    return TRUE;
  }

  if (config->sensor)
    gst_cam_sensor_host_power_off (config->sensor, NULL);
  return FALSE;
}
