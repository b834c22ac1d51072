/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/gstcamvinoutlines.h"

#include <math.h>
#include <string.h>

#include "ext/io/gstcamlog.h"
#include "ext/platforms/sunxi-vin/gstcamvinsysfs.h"

#define MAX_THICKNESS_CODE 7

/* The driver reports success on any chip. */
static const struct
{
  const gchar *die;
  guint n_scalers;
} chips[] = {
  { "sun8iw19", 2 },
  { "sun8iw21", 16 },
  { "sun55iw3", 16 },
  { "sun60iw2", 16 },
  { "sun300iw1", 16 },
};

/* Linux 5.15 copies only as many clips as it is told, and 6 drops them. */
void
gst_cam_vin_outlines_init (
    GstCamVinOutlines *self, GstCamFile *file, guint number)
{
  g_autofree gchar *chip = gst_cam_vin_read_compatible (file->sys);
  g_autofree gchar *release =
      gst_cam_sys_read_text (file->sys, "/proc/sys/kernel/osrelease");

  *self = (GstCamVinOutlines){ .file = file };
  if (!chip || !release ||
      !(g_str_has_prefix (release, "4.") || g_str_has_prefix (release, "5.")))
    return;
  for (guint i = 0; i < G_N_ELEMENTS (chips); i++) {
    if (strstr (chip, chips[i].die) && number < chips[i].n_scalers)
      self->clips_each = g_str_has_prefix (release, "5.15.") ? 2 : 1;
  }
}

/* The driver takes any picture for full-range BT.601. Returns what it has to be
 * told for @color, as near as there is such a colour. */
static gint32
adapt_color (guint32 color, const GstVideoColorimetry *colorimetry)
{
  static const gdouble weights[3][2] = { { 0, 1.402 }, { -0.344, -0.714 },
    { 1.772, 0 } };
  gint32 rgb = 0;
  guint8 yuv[3];

  gst_cam_outline_get_yuv (color, colorimetry, yuv);
  for (guint c = 0; c < 3; c++) {
    const gint code = (gint) lround (yuv[0] + weights[c][0] * (yuv[1] - 128) +
        weights[c][1] * (yuv[2] - 128));

    rgb = rgb << 8 | CLAMP (code, 0, 255);
  }
  return rgb;
}

gboolean
gst_cam_vin_outlines_set (GstCamVinOutlines *self, const GstCamStream *stream,
    const GstCamOutline *outlines, guint count)
{
  const gboolean fits = self->clips_each && count <= GST_CAM_VIN_MAX_OUTLINES;

  memset (self->clips, 0, sizeof self->clips);
  self->count = fits ? count : 0;
  self->is_due = self->count > 0 || self->is_on;
  for (guint i = 0; i < self->count; i++) {
    const GstVideoRectangle area =
        gst_cam_stream_place (stream, outlines[i].area);

    self->clips[i].c = (struct v4l2_rect){ area.x, area.y, area.w, area.h };
    self->clips[count + i].c.top =
        adapt_color (outlines[i].color, &stream->format.colorimetry);
  }
  if (self->count > 0)
    self->clips[count].c.width =
        MIN (outlines->thickness / 2 - 1, MAX_THICKNESS_CODE);
  return fits;
}

static gboolean
switch_overlay (GstCamVinOutlines *self, int on)
{
  self->is_on = on;
  return gst_cam_file_call (
             self->file, "VIDIOC_OVERLAY", VIDIOC_OVERLAY, &on) == 0;
}

gboolean
gst_cam_vin_outlines_send (GstCamVinOutlines *self)
{
  struct v4l2_format format = { V4L2_BUF_TYPE_VIDEO_OVERLAY,
    .fmt.win = {
        .clips = self->clips, .clipcount = self->clips_each * self->count } };
  gboolean sent = TRUE;

  if (!self->is_due)
    return TRUE;
  self->is_due = FALSE;
  if (self->count > 0)
    sent = gst_cam_file_call (
               self->file, "VIDIOC_S_FMT", VIDIOC_S_FMT, &format) == 0 &&
        switch_overlay (self, TRUE);
  if (!sent) {
    GST_CAM_INFO (ISP, "%s refuses its outlines", self->file->path);
    self->clips_each = self->count = 0;
  }
  if (self->count == 0)
    switch_overlay (self, FALSE);
  return sent;
}
