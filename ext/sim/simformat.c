/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simformat.h"

#include <linux/media-bus-format.h>
#include <linux/videodev2.h>
#include <stdlib.h>
#include <string.h>

#define RAW(name, code, packing, bits) \
  { \
    V4L2_PIX_FMT_##name, MEDIA_BUS_FMT_##code, packing, bits, { 0 }, 1, FALSE \
  }
#define BAYER(order) \
  RAW (order##10P, order##10_1X10, SIM_PACKING_RAW_MIPI, 10), \
      RAW (order##10, order##10_1X10, SIM_PACKING_RAW, 10), \
      RAW (order##12P, order##12_1X12, SIM_PACKING_RAW_MIPI, 12), \
      RAW (order##12, order##12_1X12, SIM_PACKING_RAW, 12), \
      RAW (order##8, order##8_1X8, SIM_PACKING_RAW, 8)
#define COLOR(name, packing, bits, step, separate, ...) \
  { \
    V4L2_PIX_FMT_##name, 0, SIM_PACKING_##packing, bits, { __VA_ARGS__ }, \
        step, separate \
  }

static const SimFormat formats[] = {
  BAYER (SRGGB),
  BAYER (SGRBG),
  BAYER (SGBRG),
  BAYER (SBGGR),
  RAW (Y10, Y10_1X10, SIM_PACKING_RAW, 10),
  RAW (Y10P, Y10_1X10, SIM_PACKING_RAW_MIPI, 10),
  RAW (GREY, Y8_1X8, SIM_PACKING_RAW, 8),
  COLOR (NV12, YUV_SEMIPLANAR, 8, 2, FALSE, 0, 1, 2),
  COLOR (NV21, YUV_SEMIPLANAR, 8, 2, FALSE, 0, 2, 1),
  COLOR (NV16, YUV_SEMIPLANAR, 8, 1, FALSE, 0, 1, 2),
  COLOR (NV61, YUV_SEMIPLANAR, 8, 1, FALSE, 0, 2, 1),
  COLOR (NV12M, YUV_SEMIPLANAR, 8, 2, TRUE, 0, 1, 2),
  COLOR (NV21M, YUV_SEMIPLANAR, 8, 2, TRUE, 0, 2, 1),
  COLOR (YUV420, YUV_PLANAR, 8, 2, FALSE, 0, 1, 2),
  COLOR (YVU420, YUV_PLANAR, 8, 2, FALSE, 0, 2, 1),
  COLOR (YUV420M, YUV_PLANAR, 8, 2, TRUE, 0, 1, 2),
  COLOR (YUYV, YUV_INTERLEAVED, 16, 1, FALSE, 0, 1, 0, 2),
  COLOR (UYVY, YUV_INTERLEAVED, 16, 1, FALSE, 1, 0, 2, 0),
  COLOR (RGB24, RGB, 24, 1, FALSE, 0, 1, 2),
  COLOR (MJPEG, COMPRESSED, 8, 1, FALSE, 0),
  COLOR (H264, COMPRESSED, 8, 1, FALSE, 0),
  COLOR (SN9C10X, COMPRESSED, 8, 1, FALSE, 0),
};

const SimFormat *
sim_format_nth (guint index)
{
  return index < G_N_ELEMENTS (formats) ? &formats[index] : NULL;
}

const SimFormat *
sim_format_find (guint32 fourcc)
{
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++) {
    if (formats[i].fourcc == fourcc)
      return &formats[i];
  }
  return NULL;
}

gboolean
sim_format_is_raw (const SimFormat *format)
{
  return format->packing == SIM_PACKING_RAW ||
      format->packing == SIM_PACKING_RAW_MIPI;
}

guint
sim_format_row_size (const SimFormat *format, guint width)
{
  if (format->packing != SIM_PACKING_RAW_MIPI)
    return width * ((format->bits + 7) / 8);
  return format->bits == 10 ? (width + 3) / 4 * 5 : (width + 1) / 2 * 3;
}

gint64
sim_size_distance (
    guint width, guint height, guint other_width, guint other_height)
{
  return llabs ((gint64) width - other_width) +
      llabs ((gint64) height - other_height);
}

void
sim_layout_init (SimLayout *self, const SimFormat *format, guint width,
    guint height, guint stride, guint rows)
{
  gboolean planar = format->packing == SIM_PACKING_YUV_PLANAR;

  *self = (SimLayout){ .format = format, .width = width, .height = height };
  self->n_planes = format->packing == SIM_PACKING_YUV_SEMIPLANAR ? 2 : 1;
  if (planar)
    self->n_planes = 3;
  self->n_memories = format->separate ? self->n_planes : 1;

  for (guint i = 0; i < self->n_planes; i++) {
    gsize *size = &self->size[format->separate ? i : 0];
    guint step = i ? format->chroma_step : 1;

    self->stride[i] = i && planar ? stride / 2 : stride;
    self->offset[i] = *size;
    *size += (gsize) self->stride[i] * ((rows + step - 1) / step);
  }
}

/* Spoils what follows the first @used bytes of the row. */
static guint8 *
begin_row (const SimLayout *self, guint8 *const memory[], guint plane, guint y,
    guint used)
{
  guint8 *row = memory[self->format->separate ? plane : 0] +
      self->offset[plane] + (gsize) y * self->stride[plane];

  for (guint x = used; x < self->stride[plane]; x++)
    row[x] = (guint8) (x * 151 + y * 59) | 0x81;
  return row;
}

static void
pack_mipi10 (guint8 *restrict out, const guint16 *restrict in, guint width)
{
  for (guint x = 0; x < width; x += 4, out += 5) {
    guint64 four = in[x] | (guint64) in[x + 1] << 16 |
        (guint64) in[x + 2] << 32 | (guint64) in[x + 3] << 48;
    guint64 high = four >> 2 & 0x00ff00ff00ff00ff;
    guint32 bytes;

    high = (high | high >> 8) & 0x0000ffff0000ffff;
    bytes = GUINT32_TO_LE ((guint32) (high | high >> 16));
    memcpy (out, &bytes, sizeof (bytes));
    /* The product gathers the four pairs of low bits in bits 48 to 55. */
    out[4] = (guint8) ((four & 0x0003000300030003) * 0x0001000400100040 >> 48);
  }
}

void
sim_layout_write_raw (const SimLayout *self, guint8 *const memory[], guint y,
    const guint16 *samples)
{
  const SimFormat *format = self->format;
  gsize width = self->width;
  guint8 *restrict out =
      begin_row (self, memory, 0, y, sim_format_row_size (format, self->width));

  if (format->bits == 8) {
    for (gsize x = 0; x < width; x++)
      out[x] = (guint8) samples[x];
  } else if (format->packing == SIM_PACKING_RAW) {
    for (gsize x = 0; x < width; x++) {
      out[2 * x] = (guint8) samples[x];
      out[2 * x + 1] = (guint8) (samples[x] >> 8);
    }
  } else if (format->bits == 10) {
    pack_mipi10 (out, samples, self->width);
  } else {
    for (gsize x = 0; x < width; x += 2, out += 3) {
      out[0] = (guint8) (samples[x] >> 4);
      out[1] = (guint8) (samples[x + 1] >> 4);
      out[2] = (guint8) ((samples[x] & 15) | samples[x + 1] << 4);
    }
  }
}

static inline void
scatter (guint8 *restrict out, gsize out_step, const guint8 *restrict in,
    gsize in_step, gsize count)
{
  for (gsize i = 0; i < count; i++)
    out[i * out_step] = in[i * in_step];
}

/* Takes every second byte of each of the four. */
static void
interleave (guint8 *restrict out, const guint8 *a, const guint8 *b,
    const guint8 *c, const guint8 *d, gsize count)
{
  for (gsize i = 0; i < count; i++) {
    out[4 * i] = a[2 * i];
    out[4 * i + 1] = b[2 * i];
    out[4 * i + 2] = c[2 * i];
    out[4 * i + 3] = d[2 * i];
  }
}

static void
write_chroma (const SimLayout *self, guint8 *const memory[], guint y,
    guint8 *const components[3])
{
  const guint8 *restrict first = components[self->format->order[1]];
  const guint8 *restrict second = components[self->format->order[2]];
  guint pairs = self->width / 2;
  guint8 *restrict out;

  if (self->n_planes == 3) {
    scatter (begin_row (self, memory, 1, y, pairs), 1, first, 2, pairs);
    scatter (begin_row (self, memory, 2, y, pairs), 1, second, 2, pairs);
    return;
  }

  out = begin_row (self, memory, 1, y, self->width);
  for (gsize i = 0; i < pairs; i++) {
    out[2 * i] = first[2 * i];
    out[2 * i + 1] = second[2 * i];
  }
}

void
sim_layout_write_color (const SimLayout *self, guint8 *const memory[], guint y,
    guint8 *const components[3])
{
  const SimFormat *format = self->format;
  const guint8 *order = format->order;
  guint width = self->width;
  guint used = sim_format_row_size (format, width);
  guint8 *out = begin_row (
      self, memory, 0, y, format->packing == SIM_PACKING_COMPRESSED ? 0 : used);

  switch (format->packing) {
    case SIM_PACKING_YUV_PLANAR:
    case SIM_PACKING_YUV_SEMIPLANAR:
      memcpy (out, components[0], width);
      if (self->n_planes > 1 && y % format->chroma_step == 0)
        write_chroma (self, memory, y / format->chroma_step, components);
      break;
    case SIM_PACKING_YUV_INTERLEAVED:
      interleave (out, components[order[0]], components[order[1]],
          components[order[2]] + !order[2], components[order[3]] + !order[3],
          width / 2);
      break;
    case SIM_PACKING_RGB:
      for (guint i = 0; i < 3; i++)
        scatter (out + i, 3, components[order[i]], 1, width);
      break;
    default:
      break;
  }
}
