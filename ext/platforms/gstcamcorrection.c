/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/gstcamcorrection.h"

#include "ext/io/gstcamlog.h"

void
gst_cam_correction_clear (GstCamCorrection *self)
{
  g_clear_pointer (&self->listed, g_ptr_array_unref);
}

static const GstCamFormat *
true_format (const GstCamCorrection *self, const GstCamFormat *format)
{
  const gboolean reordered = format->order != GST_CAM_BAYER_MONO &&
      self->raw.has_order[self->flips % 4];
  const GstCamBayerOrder order =
      reordered ? self->raw.order[self->flips % 4] : format->order;
  const gint bits = (gint) format->bits + self->raw.shift;
  const GstCamFormat *found = NULL;

  if (!reordered && !self->raw.shift)
    return format;
  if (!format->packed && format->bits > 8 && bits > 8)
    found = gst_cam_format_find_raw (order, (guint) bits, FALSE);
  if (!found)
    found = gst_cam_format_find_raw (order, format->bits, format->packed);
  return found ? found : format;
}

void
gst_cam_correction_relabel (GstCamCorrection *self, GArray *modes)
{
  gst_cam_correction_clear (self);
  self->listed = g_ptr_array_new ();
  for (guint i = 0; i < modes->len; i++) {
    GstCamMode *mode = &g_array_index (modes, GstCamMode, i);

    if (mode->raw) {
      g_ptr_array_add (self->listed, (gpointer) mode->format);
      mode->format = true_format (self, mode->format);
    }
  }
}

void
gst_cam_correction_undo (const GstCamCorrection *self, GstCamMode *mode)
{
  for (guint i = 0; mode->raw && self->listed && i < self->listed->len; i++) {
    if (true_format (self, self->listed->pdata[i]) == mode->format) {
      mode->format = self->listed->pdata[i];
      return;
    }
  }
}

void
gst_cam_correction_apply (
    const GstCamCorrection *self, GstCamMode *mode, GstCamLayout *layout)
{
  const GstCamLayout reported = *layout;

  if (!mode->raw)
    return;
  mode->format = true_format (self, mode->format);
  layout->format = true_format (self, layout->format);
  if (self->raw.row_alignment)
    layout->planes[0].stride = GST_ROUND_UP_N (
        gst_cam_format_row_size (layout->format, 0, layout->width),
        self->raw.row_alignment);

  if (layout->format != reported.format ||
      layout->planes[0].stride != reported.planes[0].stride)
    GST_CAM_INFO (SENSOR,
        "the description corrects %" GST_FOURCC_FORMAT
        ", stride %u, to %" GST_FOURCC_FORMAT ", stride %u",
        GST_FOURCC_ARGS (reported.format->fourcc), reported.planes[0].stride,
        GST_FOURCC_ARGS (layout->format->fourcc), layout->planes[0].stride);
}
