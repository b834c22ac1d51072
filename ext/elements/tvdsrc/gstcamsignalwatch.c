/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/tvdsrc/gstcamsignalwatch.h"

#define ASK_INTERVAL_NS (100 * (gint64) GST_MSECOND)
#define SLOW_ASK_INTERVAL_NS (400 * (gint64) GST_MSECOND)
/* Where the driver cannot say, this long without frames is a lost signal. */
#define LOSS_NS (400 * (gint64) GST_MSECOND)

/* Decoders stand in for a picture with flat black or blue. */
#define BLANK_MAX_LUMA 48
#define BLANK_MAX_SPREAD 2
#define BLANK_GRID 8

void
gst_cam_signal_watch_init (
    GstCamSignalWatch *self, const GstCamTvLayout *layout)
{
  *self = (GstCamSignalWatch){ 0 };
  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++)
    self->enabled |= layout->cells[i] ? 1U << i : 0;
  self->locked = self->live = self->enabled;
}

gboolean
gst_cam_signal_watch_ask (
    GstCamSignalWatch *self, GstCamDecoder *decoder, GError **error)
{
  GstCamTvSignal signals[GST_CAM_TV_INPUTS] = { { 0 } };
  GstCamSys *sys = decoder->camera.sys;

  if (!decoder->ops->get_signal (decoder, signals, error))
    return FALSE;

  self->asked_ns = sys->now_ns (sys);
  self->unknown = 0;
  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++) {
    guint bit = self->enabled & 1U << i;

    if (signals[i].lock == GST_CAM_TV_LOCK_UNKNOWN) {
      self->unknown |= bit;
    } else if (signals[i].lock == GST_CAM_TV_UNLOCKED) {
      self->locked &= ~bit;
    } else {
      self->locked |= bit;
      if (signals[i].standard != GST_CAM_TV_UNKNOWN)
        self->standards[i] = signals[i].standard;
    }
  }
  return TRUE;
}

GstVideoRectangle
gst_cam_tv_cell_area (
    const GstCamTvLayout *layout, const GstCamLayout *frame, guint cell)
{
  gint width = (gint) (frame->width / layout->across);
  gint height = (gint) (frame->height / layout->down);

  return (GstVideoRectangle){ (gint) ((cell - 1) % layout->across) * width,
    (gint) ((cell - 1) / layout->across) * height, width, height };
}

static gboolean
is_blank (const GstVideoFrame *view, GstVideoRectangle area)
{
  guint8 min = G_MAXUINT8, max = 0;

  for (gint i = 0; i < BLANK_GRID * BLANK_GRID; i++) {
    gsize x = area.x + (2 * (i % BLANK_GRID) + 1) * area.w / (2 * BLANK_GRID);
    gsize y = area.y + (2 * (i / BLANK_GRID) + 1) * area.h / (2 * BLANK_GRID);
    guint8 luma = GST_VIDEO_FRAME_COMP_DATA (view, 0)[y * view->info.stride[0] +
        x * GST_VIDEO_FRAME_COMP_PSTRIDE (view, 0)];

    min = MIN (min, luma);
    max = MAX (max, luma);
  }
  return max <= BLANK_MAX_LUMA && max - min <= BLANK_MAX_SPREAD;
}

static guint
find_blank (const GstCamTvLayout *layout, const GstCamFrame *frame)
{
  GstVideoFrame view;
  guint blank = 0;

  gst_cam_frame_view (frame, &view);
  for (guint i = 0; i < GST_CAM_TV_INPUTS; i++) {
    if (layout->cells[i] &&
        is_blank (&view,
            gst_cam_tv_cell_area (layout, &frame->layout, layout->cells[i])))
      blank |= 1U << i;
  }
  return blank;
}

/* A slow answer stops the picture, so it is asked for only on a sign. */
static gboolean
should_ask (GstCamSignalWatch *self, GstCamDecoder *decoder, gboolean sign)
{
  GstCamSys *sys = decoder->camera.sys;
  gint64 since = sys->now_ns (sys) - self->asked_ns;
  gboolean unexplained = (self->enabled & ~self->locked & ~self->blank) != 0;

  if (!decoder->slow_signal)
    return sign || since >= ASK_INTERVAL_NS;
  return sign ||
      ((unexplained || !self->flowing) && since >= SLOW_ASK_INTERVAL_NS);
}

gboolean
gst_cam_signal_watch_update (GstCamSignalWatch *self, GstCamDecoder *decoder,
    const GstCamFrame *frame, gint64 waited_ns, GError **error)
{
  guint blank = frame ? find_blank (&decoder->layout, frame) : self->blank;
  gboolean resumed = frame && self->interrupted;
  gboolean stopped;

  self->silent_ns = frame ? 0 : self->silent_ns + waited_ns;
  stopped = self->flowing && self->silent_ns >= GST_CAM_TV_SILENCE_NS;
  self->flowing = frame || (self->flowing && !stopped);
  self->interrupted =
      !frame && (self->interrupted || stopped || self->locked == 0);

  if (should_ask (self, decoder, stopped || resumed || blank != self->blank) &&
      !gst_cam_signal_watch_ask (self, decoder, error))
    return FALSE;
  self->blank = blank;

  if (frame)
    self->locked |= self->unknown;
  else if (self->silent_ns >= LOSS_NS)
    self->locked &= ~self->unknown;

  self->live = self->locked & (self->live | (frame ? ~blank : 0));
  self->needs_stop = resumed && self->unknown;
  if (self->needs_stop)
    self->flowing = FALSE;
  return TRUE;
}

GstCamTvStandard
gst_cam_signal_watch_standard (const GstCamSignalWatch *self)
{
  if (!self->locked)
    return GST_CAM_TV_UNKNOWN;
  return self->standards[g_bit_nth_lsf (self->locked, -1)];
}
