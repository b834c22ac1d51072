/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The scalers' rectangles. Chips that have none accept them all the same. */

#include <string.h>

#include "ext/sim/boards/vin/simvin.h"

#define MAX_OUTLINES 16

/* Full-range BT.601, whatever the picture has. */
static void
convert (guint32 color, guint8 yuv[3])
{
  gdouble r = color >> 16 & 0xff, g = color >> 8 & 0xff, b = color & 0xff;
  gdouble y = 0.299 * r + 0.587 * g + 0.114 * b;

  yuv[0] = (guint8) y;
  yuv[1] = (guint8) (128 + 0.564 * (b - y));
  yuv[2] = (guint8) (128 + 0.713 * (r - y));
}

static int
store (VinNode *self, const struct v4l2_window *window)
{
  guint count = window->clipcount / (VIN_IS_LINUX_5_15 (self->vin) ? 2 : 1);
  SimOutlines *stored = &self->session.stored_outlines;

  memset (stored, 0, sizeof (*stored));
  if (count > MAX_OUTLINES)
    return SIM_BUG ("the colours of %u rectangles are misread", count);

  for (guint i = 0; i < count; i++) {
    const struct v4l2_rect *area = &window->clips[i].c;
    guint left = (guint) area->left, top = (guint) area->top;

    if (left + area->width > self->width || top + area->height > self->height)
      return SIM_BUG ("rectangle %u leaves the frame", i);
    stored->at[i] = (SimOutline){ left, top, left + area->width,
      top + area->height, .thickness = 2 * (window->clips[count].c.width + 1) };
    convert ((guint32) window->clips[count + i].c.top, stored->at[i].yuv);
  }
  return 0;
}

int
vin_overlay_ioctl (VinNode *self, guint32 request, void *arg)
{
  const struct v4l2_format *format = arg;
  VinGeneration generation = self->vin->generation;

  if (request == VIDIOC_S_FMT && format->type == V4L2_BUF_TYPE_VIDEO_OVERLAY)
    return store (self, &format->fmt.win);
  if (request != VIDIOC_OVERLAY)
    return -ENOTTY;

  if (!*(int *) arg)
    memset (&self->session.stored_outlines, 0, sizeof (SimOutlines));
  if (generation != VIN_T507 && generation != VIN_T113 &&
      generation != VIN_A133 && (generation != VIN_V833 || self->number < 2))
    self->session.outlines = self->session.stored_outlines;
  return 0;
}
