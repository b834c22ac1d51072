/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The vendor's "sunxi-tvd": a node for each decoder, and one for a mosaic. */

#include <string.h>

#include "ext/sim/boards/tvd/simtvd.h"
#include "ext/sim/simvideo.h"

#define PROBE_NS (200 * SIM_MS)
#define NEUTRAL_BRIGHTNESS 32
#define TILED_NTSC_HEIGHT 448
#define T507_MAP_SHIFT 103

enum
{
  RAW_INTERFACE = 1,
  RAW_SYSTEM,
  RAW_LAYOUT,
  RAW_FOURCC,
  RAW_ROW,
  RAW_COLUMN,
  RAW_CELLS,
  RAW_LOCKED = RAW_CELLS + SIM_TVD_INPUTS,
};

enum
{
  LAYOUT_420,
  LAYOUT_TILED,
  LAYOUT_422,
};

/* In the order of the mosaic's fourcc byte. The last is tiled. */
static const guint32 fourccs[] = { V4L2_PIX_FMT_NV12, V4L2_PIX_FMT_NV21,
  V4L2_PIX_FMT_NV16, V4L2_PIX_FMT_NV61, 0 };

static guint8
layout_of (guint32 fourcc)
{
  if (!fourcc)
    return LAYOUT_TILED;
  return sim_format_find (fourcc)->chroma_step == 1 ? LAYOUT_422 : LAYOUT_420;
}

static void
set_fourcc (SimTvdSetup *setup, guint32 fourcc)
{
  setup->fourcc = fourcc ? fourcc : V4L2_PIX_FMT_NV12;
  setup->scrambled = !fourcc;
}

/* The camera on the chosen pin of a single decoder. */
static guint
camera_of (const SimTvdNode *self)
{
  return self->decoder ^ self->input;
}

static void
route (const SimTvdNode *self, SimTvdSetup *setup)
{
  for (guint i = 0; i < SIM_TVD_INPUTS; i++)
    setup->cells[i] = i == camera_of (self);
}

static int
probe_single (SimTvdNode *self, struct v4l2_pix_format *pix)
{
  gboolean ypbpr = g_str_equal (
      sim_options_text (self->source->handle->options, "interface", 0),
      "ypbpr");

  if (!sim_tvd_node_wait (self, ypbpr ? 2 * PROBE_NS : PROBE_NS))
    return -EBADF;
  if (!(sim_tvd_node_status (self) & 1U << camera_of (self)))
    return -EAGAIN;

  pix->width = SIM_TVD_WIDTH;
  pix->height = SIM_TVD_HEIGHT (self->source->pal);
  return 0;
}

static int
set_single (SimTvdNode *self, const struct v4l2_pix_format *pix)
{
  SimTvdSetup setup =
      sim_tvd_node_single (self, pix->height == SIM_TVD_HEIGHT (TRUE));

  for (guint i = 0; i < G_N_ELEMENTS (fourccs); i++) {
    if (fourccs[i] != pix->pixelformat)
      continue;

    setup.cell_width = pix->width;
    setup.cell_height = pix->height;
    set_fourcc (&setup, fourccs[i]);
    route (self, &setup);
    sim_tvd_node_configure (self, &setup);
    return 0;
  }
  return -EINVAL;
}

static int
probe_mosaic (SimTvdNode *self, guint8 *raw)
{
  const SimTvdSetup *setup = &self->setup;

  if (!sim_tvd_node_wait (self, PROBE_NS))
    return -EBADF;

  if (sim_tvd_is (self, SIM_TVD_B2_T507))
    raw += T507_MAP_SHIFT;
  raw[RAW_LAYOUT] = setup->cell_width == SIM_TVD_TILED_WIDTH
      ? LAYOUT_TILED
      : layout_of (setup->fourcc);
  raw[RAW_ROW] = (guint8) setup->across;
  raw[RAW_COLUMN] = (guint8) setup->down;
  for (guint i = 0; i < SIM_TVD_INPUTS; i++) {
    raw[RAW_CELLS + i] = setup->cells[i];
    if (setup->cells[i] && sim_tvd_node_status (self) & 1U << i) {
      raw[RAW_LOCKED + i] = 1;
      raw[RAW_SYSTEM] = (guint8) self->source->pal;
    }
  }
  return 0;
}

static int
check_cells (const SimTvdNode *self, const SimTvdSetup *setup)
{
  guint n_cells = setup->across * setup->down;
  guint taken = 0, enabled = 0;

  if (n_cells < 1 || n_cells > SIM_TVD_INPUTS)
    return -EPERM;

  for (guint i = 0; i < SIM_TVD_INPUTS; i++) {
    guint cell = setup->cells[i];

    if (!cell)
      continue;
    if (cell > n_cells || taken & 1U << (cell - 1))
      return -EPERM;
    if (self->tvd->nodes[i].file)
      return -EBUSY;
    taken |= 1U << (cell - 1);
    enabled |= 1U << i;
  }
  if (taken != (1U << n_cells) - 1)
    return -EPERM;
  return self->source->locked & enabled ? 0 : -EAGAIN;
}

static int
set_mosaic (SimTvdNode *self, guint8 *raw)
{
  SimTvdSetup setup = sim_tvd_node_single (self, raw[RAW_SYSTEM] != 0);
  guint8 layout;
  int result;

  memcpy (self->tvd->raw_data, raw, SIM_TVD_RAW_BYTES);
  /* The T507's V4L2 core zeroes the bytes that its driver reads. */
  if (sim_tvd_is (self, SIM_TVD_B2_T507) ||
      raw[RAW_INTERFACE] != SIM_TVD_COMPOSITE ||
      raw[RAW_FOURCC] >= G_N_ELEMENTS (fourccs))
    return -EPERM;

  setup.across = raw[RAW_ROW];
  setup.down = raw[RAW_COLUMN];
  memcpy (setup.cells, raw + RAW_CELLS, sizeof (setup.cells));
  result = check_cells (self, &setup);
  if (result < 0)
    return result;

  layout = layout_of (fourccs[raw[RAW_FOURCC]]);
  if (raw[RAW_LAYOUT] == LAYOUT_422 && layout != LAYOUT_422)
    return SIM_BUG ("a 4:2:2 mosaic overruns buffers for 4:2:0");

  set_fourcc (&setup, fourccs[raw[RAW_FOURCC]]);
  setup.scrambled |= raw[RAW_LAYOUT] != layout;
  if (raw[RAW_LAYOUT] == LAYOUT_TILED) {
    setup.cell_width = SIM_TVD_TILED_WIDTH;
    if (!setup.pal && setup.down > 1)
      setup.cell_height = TILED_NTSC_HEIGHT;
  }
  sim_tvd_node_configure (self, &setup);
  for (guint i = 0; i < SIM_TVD_INPUTS; i++)
    raw[RAW_LOCKED + i] = setup.cells[i] && self->source->locked & 1U << i;
  return 0;
}

static int
access_format (SimTvdNode *self, guint32 request, struct v4l2_format *format)
{
  if (format->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
    return -EINVAL;

  if (request == VIDIOC_S_FMT)
    return self->mosaic ? set_mosaic (self, format->fmt.raw_data)
                        : set_single (self, &format->fmt.pix);
  if (request == VIDIOC_TRY_FMT)
    return sim_tvd_is (self, SIM_TVD_B1)
        ? 0
        : probe_single (self, &format->fmt.pix);

  memset (&format->fmt, 0, sizeof (format->fmt));
  return self->mosaic ? probe_mosaic (self, format->fmt.raw_data)
                      : probe_single (self, &format->fmt.pix);
}

static int
enum_sizes (struct v4l2_frmsizeenum *size)
{
  if (size->index > 1)
    return -EINVAL;

  size->type = 0;
  size->discrete = (struct v4l2_frmsize_discrete){ SIM_TVD_WIDTH,
    SIM_TVD_HEIGHT (size->index) };
  return 0;
}

static int
set_input (SimTvdNode *self, guint input)
{
  if (!sim_tvd_is (self, SIM_TVD_B2_5))
    return input ? -EINVAL : 0;

  if (!self->mosaic) {
    self->input = input & 1;
    route (self, &self->setup);
  }
  return 0;
}

int
sim_tvd_bsp_ioctl (SimTvdNode *self, guint32 request, void *arg)
{
  gboolean b2 = sim_tvd_is (self, SIM_TVD_B2);

  switch (request) {
    case VIDIOC_G_FMT:
    case VIDIOC_S_FMT:
    case VIDIOC_TRY_FMT:
      return access_format (self, request, arg);
    case VIDIOC_ENUM_FMT:
      return sim_tvd_enum_format (arg, fourccs, G_N_ELEMENTS (fourccs));
    case VIDIOC_ENUM_FRAMESIZES:
      return b2 ? enum_sizes (arg) : -ENOTTY;
    case VIDIOC_ENUMINPUT:
      return sim_video_enum_input (arg, "");
    case VIDIOC_S_INPUT:
      return set_input (self, *(guint *) arg);
    case VIDIOC_G_PARM:
      if (b2)
        ((struct v4l2_streamparm *) arg)->parm.capture =
            (struct v4l2_captureparm){ 0 };
      return b2 ? 0 : -ENOTTY;
    case VIDIOC_S_PARM:
      return b2 ? 0 : -ENOTTY;
    default:
      return -ENOTTY;
  }
}

static int
write_register (gpointer data, const SimControl *control)
{
  SimTvdColor *color = &((SimTvdNode *) data)->color;
  guint8 value = (guint8) control->value;

  if (control->value == control->initial)
    return SIM_BUG (
        "the advertised default of %s ruins the picture", control->name);

  if (control->id == V4L2_CID_BRIGHTNESS)
    color->brightness = value - NEUTRAL_BRIGHTNESS;
  else if (control->id == V4L2_CID_CONTRAST)
    color->contrast = value;
  else
    color->saturation = value;
  return 0;
}

SimControls *
sim_tvd_bsp_controls (SimTvdNode *self, SimBoard *board)
{
  static const SimControl controls[] = {
    SIM_CONTROL (BRIGHTNESS, "Brightness", INTEGER, 0, 255, 128),
    SIM_CONTROL (CONTRAST, "Contrast", INTEGER, 0, 128, 0),
    SIM_CONTROL (SATURATION, "Saturation", INTEGER, -4, 4, 0),
  };

  return sim_controls_new (
      board, controls, G_N_ELEMENTS (controls), write_register, self);
}
