/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcambracket.h"

#include <math.h>
#include <string.h>

#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/isp/gstcambrightness.h"
#include "ext/io/gstcamlog.h"

/* Frames that differ by less have the same exposure. */
#define SAME_WITHIN 1.2
/* A lost frame puts two of those side by side, and a sensor begins with a few.
 * From this many on, they are meant to be alike. */
#define ALIKE_FRAMES 5
#define PATIENCE_FRAMES 24

struct _GstCamBracket
{
  GstElement *owner;
  const GstCamIspFormat *format;
  guint length;
  gsize row_size;

  /* The bracket so far. A step is the next frame's exposure over this one's. */
  guint n_kept;
  guint8 *kept[GST_CAM_ISP_MAX_SHORTER];
  gdouble steps[GST_CAM_ISP_MAX_SHORTER];
  gboolean is_over;
  guint n_waited;

  /* Of the frame before. */
  guint64 sequence;
  gdouble exposure;
  GstCamBrightness brightness;
  guint n_alike;
};

GstCamBracket *
gst_cam_bracket_new (
    GstElement *owner, const GstCamIspFormat *format, guint length)
{
  GstCamBracket *self = g_new0 (GstCamBracket, 1);

  self->owner = owner;
  self->format = format;
  self->length = length;
  self->row_size = gst_cam_isp_row_size (format, format->width);
  for (guint i = 0; i + 1 < length; i++)
    self->kept[i] = g_malloc_n ((gsize) format->height, self->row_size);
  return self;
}

void
gst_cam_bracket_free (GstCamBracket *self)
{
  for (guint i = 0; i < GST_CAM_ISP_MAX_SHORTER; i++)
    g_free (self->kept[i]);
  g_free (self);
}

static void
keep (GstCamBracket *self, const GstCamIspFrame *frame)
{
  guint8 *copy = self->kept[self->n_kept++];

  for (gint y = 0; y < self->format->height; y++)
    memcpy (copy + (gsize) y * self->row_size,
        frame->raw + y * frame->raw_stride, self->row_size);
}

/* A picture now and then shows more of what is wrong than none at all. */
static gboolean
gives_up (GstCamBracket *self)
{
  if (++self->n_waited < PATIENCE_FRAMES)
    return FALSE;

  gst_cam_report_once (self->owner, "wdr-mode gaps",
      "In %u frames, no %u exposures have come one after the other, so "
      "wdr-mode cannot merge any. Frames are being lost; try a lower frame "
      "rate.",
      self->n_waited, self->length);
  self->n_kept = 0;
  return TRUE;
}

gboolean
gst_cam_bracket_take (GstCamBracket *self, const GstCamIspFrame *frame,
    const GstCamFrameMeta *meta, gdouble black)
{
  const gdouble exposure = meta ? meta->exposure_us * MAX (meta->gain, 1) : 0;
  const gboolean marked =
      meta && exposure > 0 && meta->limits.n_exposures == self->length;
  const gboolean follows = !meta || meta->sequence == self->sequence + 1;
  gdouble step = self->exposure > 0 ? exposure / self->exposure : 0;
  gboolean longest;

  if (exposure <= 0)
    step = gst_cam_brightness_follow (
        &self->brightness, self->format, frame, black);
  self->exposure = exposure;
  self->sequence = meta ? meta->sequence : 0;

  self->n_alike = step > 1 / SAME_WITHIN && step < SAME_WITHIN
      ? MIN (self->n_alike + 1, ALIKE_FRAMES)
      : 0;
  if (self->is_over || !follows || step <= 1 / SAME_WITHIN ||
      (!marked && self->n_alike % ALIKE_FRAMES != 0))
    self->n_kept = 0;
  if (self->n_kept > 0)
    self->steps[self->n_kept - 1] = MAX (step, 1);

  longest = marked ? !meta->limits.shorter_exposure
                   : self->n_kept + 1 == self->length;
  self->is_over =
      (longest && self->n_kept + 1 == self->length) || gives_up (self);
  if (self->is_over) {
    self->n_waited = 0;
    return TRUE;
  }

  if (longest)
    GST_CAM_DEBUG (ISP,
        "dropping frame %" G_GUINT64_FORMAT ": it lacks a shorter exposure",
        self->sequence);
  if (longest || self->n_kept + 1 == self->length)
    self->n_kept = 0;
  if (!longest)
    keep (self, frame);
  return FALSE;
}

void
gst_cam_bracket_describe (
    GstCamBracket *self, GstCamIspParams *params, GstCamFrameMeta *meta)
{
  gdouble ratio = 1;

  for (guint i = self->n_kept; i-- > 0;) {
    ratio *= self->steps[i];
    params->shorter[params->n_shorter++] =
        (GstCamIspExposure){ self->kept[i], (ptrdiff_t) self->row_size, ratio };
  }
  GST_CAM_LOG (ISP, "merging %u exposures that span a ratio of %.3g",
      self->n_kept + 1, ratio);

  meta->limits.n_exposures = self->length;
  meta->limits.shorter_exposure = FALSE;
  meta->exposure_ratio = pow (ratio, 1.0 / MAX (self->n_kept, 1));
}
