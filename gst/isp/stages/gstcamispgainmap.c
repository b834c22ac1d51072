/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/stages/gstcamispgainmap.h"

#include <math.h>
#include <stdlib.h>

static void
spread (uint16_t *line, int cells, const float *nodes, int columns, float unit,
    int shift)
{
  const float scale = ldexpf (1, 14 - shift);
  const float step = (float) (columns - 1) / (float) cells;

  for (int k = 0, i = 0; k < columns - 1; k++) {
    const int end = (2 * (k + 1) * cells + columns - 2) / (2 * (columns - 1));
    const float left = (nodes[k] / unit - 1) * scale + 0.5F;
    const float rise = (nodes[k + 1] - nodes[k]) / unit * scale;

    for (; i < end; i++) {
      const int e =
          (int) (left + rise * (((float) i + 0.5F) * step - (float) k));

      line[i] = (uint16_t) (e < 0 ? 0 : e > INT16_MAX ? INT16_MAX : e);
    }
  }
}

bool
gst_cam_isp_gain_map_set (GstCamIspGainMap *self, const int *size,
    const float *nodes, int columns, int rows, float unit)
{
  const int cells = size[0] / 2;

  if (self->rows != rows || self->pitch < (size_t) cells + GST_CAM_ISP_BLOCK) {
    gst_cam_isp_gain_map_clear (self);
    self->pitch = (size_t) cells + GST_CAM_ISP_BLOCK;
    self->lines = calloc (self->pitch * (size_t) rows, sizeof *self->lines);
    if (!self->lines)
      return false;
    self->rows = rows;
  }

  self->height = size[1];
  self->most = 1;
  for (int i = 0; i < columns * rows; i++)
    self->most = fmaxf (self->most, nodes[i] / unit);
  self->shift = 0;
  while (self->shift < 4 && self->most - 1 > (float) (2 << self->shift))
    self->shift++;
  for (int r = 0; r < rows; r++)
    spread (self->lines + (size_t) r * self->pitch, cells,
        nodes + (ptrdiff_t) r * columns, columns, unit, self->shift);
  return true;
}

void
gst_cam_isp_gain_map_clear (GstCamIspGainMap *self)
{
  free (self->lines);
  *self = (GstCamIspGainMap){ 0 };
}

GstCamIspGainRow
gst_cam_isp_gain_map_row (const GstCamIspGainMap *self, int y)
{
  const int position =
      (int) ((int64_t) (2 * y + 1) * (self->rows - 1) * 16384 / self->height);
  const uint16_t *above = self->lines + (size_t) (position >> 15) * self->pitch;

  return (GstCamIspGainRow){ above, above + self->pitch,
    (int16_t) (position & 0x7fff), (int16_t) self->shift };
}
