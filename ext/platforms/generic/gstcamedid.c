/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* VESA's EDID 1.3, with one extension block after CTA-861. */

#include "ext/platforms/generic/gstcamedid.h"

#include <string.h>

#define DESCRIPTORS 54
#define DESCRIPTOR_SIZE 18
#define TAG_NAME 0xfc
#define TAG_RANGES 0xfd
#define TAG_DUMMY 0x10

typedef struct
{
  guint active, front, sync, back;
} Axis;

/* Nothing faster than 74.25 MHz, which two CSI-2 lanes carry. */
static const struct
{
  guint8 code;
  guint clock_khz;
  Axis h, v;
} formats[] = {
  { 34, 74250, { 1920, 88, 44, 148 }, { 1080, 4, 5, 36 } },
  { 33, 74250, { 1920, 528, 44, 148 }, { 1080, 4, 5, 36 } },
  { 4, 74250, { 1280, 110, 40, 220 }, { 720, 5, 5, 20 } },
  { 19, 74250, { 1280, 440, 40, 220 }, { 720, 5, 5, 20 } },
  { 1, 25200, { 640, 16, 96, 48 }, { 480, 10, 2, 33 } },
};

gboolean
gst_cam_edid_nth_timings (guint index, struct v4l2_dv_timings *timings)
{
  if (index >= G_N_ELEMENTS (formats))
    return FALSE;

  memset (timings, 0, sizeof (*timings));
  timings->type = V4L2_DV_BT_656_1120;
  timings->bt = (struct v4l2_bt_timings){
    .width = formats[index].h.active,
    .height = formats[index].v.active,
    .pixelclock = formats[index].clock_khz * G_GUINT64_CONSTANT (1000),
    .hfrontporch = formats[index].h.front,
    .hsync = formats[index].h.sync,
    .hbackporch = formats[index].h.back,
    .vfrontporch = formats[index].v.front,
    .vsync = formats[index].v.sync,
    .vbackporch = formats[index].v.back,
  };
  return TRUE;
}

static void
write_axis (guint8 *to, const Axis *axis)
{
  guint blank = axis->front + axis->sync + axis->back;

  to[0] = (guint8) axis->active;
  to[1] = (guint8) blank;
  to[2] = (guint8) (axis->active >> 8 << 4 | blank >> 8);
}

/* Its porches and pulses are short enough to need no high bits. */
static void
write_preferred (guint8 *to)
{
  to[0] = (guint8) (formats->clock_khz / 10);
  to[1] = (guint8) (formats->clock_khz / 10 >> 8);
  write_axis (to + 2, &formats->h);
  write_axis (to + 5, &formats->v);
  to[8] = (guint8) formats->h.front;
  to[9] = (guint8) formats->h.sync;
  to[10] = (guint8) (formats->v.front << 4 | formats->v.sync);
  /* Separate, positive sync pulses. */
  to[17] = 0x1e;
}

static void
write_descriptor (
    guint8 *base, gsize index, guint8 tag, const void *data, gsize size)
{
  guint8 *to = base + DESCRIPTORS + index * DESCRIPTOR_SIZE;

  to[3] = tag;
  if (size) {
    memset (to + 5, ' ', DESCRIPTOR_SIZE - 5);
    memcpy (to + 5, data, size);
  }
}

static void
write_base (guint8 *base)
{
  /* clang-format off */
  static const guint8 head[] = {
    0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00,
    /* Linux's maker code "LNX", product 1, no serial number, made in 2025. */
    0x31, 0xd8, 1, 0, 0, 0, 0, 0, 0, 35,
    /* Version 1.3, digital, of no fixed size, gamma 2.2, sRGB. */
    1, 3, 0x80, 0, 0, 120, 0x0e,
    /* The primaries and the white of sRGB. */
    0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54,
    /* Of the old PC timings, 640x480 at 60 Hz. */
    0x20, 0, 0,
  };
  /* clang-format on */
  /* 24 to 61 Hz, 26 to 46 kHz, up to 80 MHz. */
  static const guint8 ranges[] = { 24, 61, 26, 46, 8, 0, '\n' };
  static const gchar name[] = "camsrc\n";

  memcpy (base, head, sizeof (head));
  /* No standard timings. */
  memset (base + sizeof (head), 1, DESCRIPTORS - sizeof (head));
  write_preferred (base + DESCRIPTORS);
  write_descriptor (base, 1, TAG_RANGES, ranges, sizeof (ranges));
  write_descriptor (base, 2, TAG_NAME, name, strlen (name));
  write_descriptor (base, 3, TAG_DUMMY, NULL, 0);
  base[126] = GST_CAM_EDID_BLOCKS - 1;
}

static void
write_extension (guint8 *block)
{
  /* HDMI's vendor block, with the address 1.0.0.0; then a block that says that
   * either RGB range is taken, and that nothing is overscanned. */
  static const guint8 tail[] = { 0x65, 0x03, 0x0c, 0x00, 0x10, 0x00, 0xe2, 0x00,
    0x4a };
  guint8 *next = block + 4;

  *next++ = 0x40 | G_N_ELEMENTS (formats);
  for (guint i = 0; i < G_N_ELEMENTS (formats); i++)
    *next++ = formats[i].code;
  memcpy (next, tail, sizeof (tail));

  block[0] = 2;
  block[1] = 3;
  block[2] = (guint8) (next + sizeof (tail) - block);
  /* Underscan, and one native format. */
  block[3] = 0x81;
}

void
gst_cam_edid_write (guint8 edid[GST_CAM_EDID_BLOCKS][GST_CAM_EDID_BLOCK_SIZE])
{
  memset (edid, 0, GST_CAM_EDID_BLOCKS * sizeof (edid[0]));
  write_base (edid[0]);
  write_extension (edid[1]);
  for (guint block = 0; block < GST_CAM_EDID_BLOCKS; block++) {
    for (guint i = 0; i < GST_CAM_EDID_BLOCK_SIZE - 1; i++)
      edid[block][GST_CAM_EDID_BLOCK_SIZE - 1] -= edid[block][i];
  }
}
