/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simoutline.h"

static void
put_pixel (const SimLayout *layout, guint8 *const memory[], guint x, guint y,
    const guint8 yuv[3])
{
  const SimFormat *format = layout->format;
  const gboolean planar = format->packing == SIM_PACKING_YUV_PLANAR;

  for (guint i = 0; i < 3; i++) {
    guint plane = planar ? i : MIN (i, 1);
    gsize row = i ? y / format->chroma_step : y;
    gsize column = !i ? x : planar ? x / 2 : x / 2 * 2 + i - 1;

    memory[format->separate ? plane : 0][layout->offset[plane] +
        row * layout->stride[plane] + column] = yuv[format->order[i]];
  }
}

void
sim_outlines_paint (
    const SimOutlines *self, const SimLayout *layout, guint8 *const memory[])
{
  if (layout->format->packing != SIM_PACKING_YUV_PLANAR &&
      layout->format->packing != SIM_PACKING_YUV_SEMIPLANAR)
    return;

  for (guint i = 0; i < SIM_MAX_OUTLINES; i++) {
    const SimOutline *box = &self->at[i];
    const guint line = box->thickness;

    for (guint y = box->top; line && y < MIN (box->bottom, layout->height);
         y++) {
      for (guint x = box->left; x < MIN (box->right, layout->width); x++) {
        if (x < box->left + line || x + line >= box->right ||
            y < box->top + line || y + line >= box->bottom)
          put_pixel (layout, memory, x, y, box->yuv);
      }
    }
  }
}
