/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The four drivers called "tvd", for the A10 and A20. */

#include <string.h>

#include "ext/sim/boards/tvd/simtvd.h"

#define TYPE_PRIVATE 0x80
#define MAX_ENUMERATIONS 1000
#define STATUS_SIGNAL 0x01
#define STATUS_625_LINES 0x10

enum
{
  RAW_INTERFACE = 0,
  RAW_SYSTEM = 1,
  RAW_TILED = 2,
  RAW_ROW = 8,
  RAW_COLUMN = 9,
  RAW_CELLS = 10,
  RAW_STATUS = 16,
};

enum
{
  PARM_UV_SWAP,
  PARM_COLOR_SET,
};

/* The decoders behind each of L3's inputs, a bit each. */
static const guint8 input_decoders[] = { 1, 2, 4, 8, 3, 5, 9, 6, 10, 12, 15 };

static void
configure (SimTvdNode *self, const SimTvdSetup *setup)
{
  sim_tvd_node_configure (self, setup);
  self->color.brightness = 0;
  self->color.contrast = 128;
}

static int
set_private (SimTvdNode *self, const guint8 *raw)
{
  gboolean swapped = sim_tvd_is (self, SIM_TVD_L3);
  SimTvdSetup setup = sim_tvd_node_single (self, raw[RAW_SYSTEM] != 0);

  memcpy (self->tvd->raw_data, raw, SIM_TVD_RAW_BYTES);
  memcpy (setup.cells, raw + RAW_CELLS, sizeof (setup.cells));
  setup.interface = raw[RAW_INTERFACE];
  setup.across = raw[swapped ? RAW_COLUMN : RAW_ROW];
  setup.down = raw[swapped ? RAW_ROW : RAW_COLUMN];
  if (raw[RAW_TILED]) {
    setup.cell_width = SIM_TVD_TILED_WIDTH;
    setup.scrambled = !swapped;
  }
  if (setup.interface >= SIM_TVD_YPBPR_PROGRESSIVE)
    setup.scrambled |= setup.interface > SIM_TVD_YPBPR_PROGRESSIVE ||
        setup.pal || sim_tvd_is (self, SIM_TVD_L1);

  if (!setup.across)
    return SIM_BUG ("S_FMT with no pictures across divides by zero");
  for (guint i = 0; i < SIM_TVD_INPUTS && setup.down; i++) {
    if (setup.cells[i] > setup.across * setup.down)
      return SIM_BUG ("cell %u of %ux%u aims the DMA beyond the frame",
          setup.cells[i], setup.across, setup.down);
  }
  configure (self, &setup);
  return 0;
}

static int
get_private (const SimTvdNode *self, guint8 *raw)
{
  const SimTvdSetup *setup = &self->setup;
  gboolean swapped = sim_tvd_is (self, SIM_TVD_L3);
  guint locked = sim_tvd_node_status (self);

  raw[RAW_INTERFACE] = (guint8) setup->interface;
  raw[RAW_SYSTEM] = (guint8) setup->pal;
  raw[RAW_TILED] = setup->cell_width == SIM_TVD_TILED_WIDTH;
  raw[swapped ? RAW_COLUMN : RAW_ROW] = (guint8) setup->across;
  raw[swapped ? RAW_ROW : RAW_COLUMN] = (guint8) setup->down;
  memcpy (raw + RAW_CELLS, setup->cells, sizeof (setup->cells));
  for (guint i = 0; i < SIM_TVD_INPUTS; i++)
    raw[RAW_STATUS + i] = locked & 1U << i
        ? STATUS_SIGNAL | (self->source->pal ? STATUS_625_LINES : 0)
        : 0;
  return 0;
}

static guint
count_decoders (guint input)
{
  return (guint) __builtin_popcount (input_decoders[input]);
}

/* Fills the layout from the chosen input if it suits, else from decoder 0. */
static void
assign_cells (SimTvdSetup *setup, guint input)
{
  guint n_cells = setup->across * setup->down;
  guint decoders = count_decoders (input) == n_cells ? input_decoders[input]
                                                     : (1U << n_cells) - 1;
  guint8 cell = 0;

  for (guint i = 0; i < SIM_TVD_INPUTS; i++)
    setup->cells[i] = decoders & 1U << i ? ++cell : 0;
}

static SimTvdSetup
setup_for_size (const SimTvdNode *self, const struct v4l2_pix_format *pix)
{
  SimTvdSetup setup = sim_tvd_node_single (
      self, pix->height && pix->height % SIM_TVD_HEIGHT (TRUE) == 0);

  if (pix->pixelformat == V4L2_PIX_FMT_NV16)
    setup.fourcc = V4L2_PIX_FMT_NV16;
  if (pix->width && pix->width % SIM_TVD_TILED_WIDTH == 0)
    setup.cell_width = SIM_TVD_TILED_WIDTH;
  setup.across = pix->width >= 2 * setup.cell_width ? 2 : 1;
  setup.down = pix->height >= 2 * setup.cell_height ? 2 : 1;
  assign_cells (&setup, self->input);
  return setup;
}

static int
access_reworked (SimTvdNode *self, guint32 request, struct v4l2_pix_format *pix)
{
  SimTvdSetup setup =
      request == VIDIOC_G_FMT ? self->setup : setup_for_size (self, pix);

  if (request == VIDIOC_S_FMT)
    configure (self, &setup);
  *pix = sim_tvd_node_format (self, &setup);
  return 0;
}

static int
access_original (SimTvdNode *self, guint32 request, struct v4l2_pix_format *pix)
{
  if (request == VIDIOC_G_FMT) {
    if (!self->configured)
      return SIM_BUG ("G_FMT before S_FMT dereferences NULL");

    *pix = sim_tvd_node_format (self, &self->setup);
    pix->bytesperline = pix->bytesperline * 3 / 2;
    pix->colorspace = V4L2_COLORSPACE_DEFAULT;
  } else if (request == VIDIOC_S_FMT && sim_tvd_is (self, SIM_TVD_L2)) {
    SimTvdSetup setup =
        sim_tvd_node_single (self, pix->height == SIM_TVD_HEIGHT (TRUE));

    if (pix->pixelformat != V4L2_PIX_FMT_NV12 &&
        pix->pixelformat != V4L2_PIX_FMT_NV21)
      return -EINVAL;

    setup.cell_width = pix->width;
    setup.cell_height = pix->height;
    configure (self, &setup);
  }
  return 0;
}

static int
access_format (SimTvdNode *self, guint32 request, struct v4l2_format *format)
{
  if (format->type == V4L2_BUF_TYPE_VIDEO_CAPTURE)
    return sim_tvd_is (self, SIM_TVD_REWORKED)
        ? access_reworked (self, request, &format->fmt.pix)
        : access_original (self, request, &format->fmt.pix);

  if (format->type != TYPE_PRIVATE || request == VIDIOC_TRY_FMT ||
      sim_tvd_is (self, SIM_TVD_L4))
    return -EINVAL;
  return request == VIDIOC_S_FMT ? set_private (self, format->fmt.raw_data)
                                 : get_private (self, format->fmt.raw_data);
}

static int
enumerate_endlessly (SimTvdNode *self, const gchar *call)
{
  if (++self->n_enumerations > MAX_ENUMERATIONS)
    return SIM_BUG ("%s never fails, so this enumeration would not end", call);
  return 0;
}

static int
enum_formats (SimTvdNode *self, struct v4l2_fmtdesc *desc)
{
  static const guint32 reworked[] = { V4L2_PIX_FMT_NV12, V4L2_PIX_FMT_NV16 };
  guint32 original[14];

  if (sim_tvd_is (self, SIM_TVD_REWORKED))
    return sim_tvd_enum_format (desc, reworked, G_N_ELEMENTS (reworked));
  if (sim_tvd_is (self, SIM_TVD_L1)) {
    desc->pixelformat = 0;
    return enumerate_endlessly (self, "ENUM_FMT");
  }

  for (guint i = 0; i < G_N_ELEMENTS (original); i++)
    original[i] =
        i < G_N_ELEMENTS (original) / 2 ? V4L2_PIX_FMT_NV12 : V4L2_PIX_FMT_NV21;
  return sim_tvd_enum_format (desc, original, G_N_ELEMENTS (original));
}

static gboolean
has_input (const SimTvdNode *self, guint input)
{
  return input <
      (sim_tvd_is (self, SIM_TVD_L3) ? G_N_ELEMENTS (input_decoders) : 1);
}

static int
enum_inputs (const SimTvdNode *self, struct v4l2_input *input)
{
  if (!has_input (self, input->index))
    return -EINVAL;

  *input = (struct v4l2_input){ .index = input->index,
    .type = V4L2_INPUT_TYPE_CAMERA };
  if (sim_tvd_is (self, SIM_TVD_REWORKED))
    g_snprintf ((gchar *) input->name, sizeof (input->name), "TV input %u",
        input->index + 1);
  return 0;
}

static int
set_input (SimTvdNode *self, guint input)
{
  SimTvdSetup setup = self->setup;

  if (!has_input (self, input))
    return -EINVAL;
  if (!sim_tvd_is (self, SIM_TVD_L3))
    return 0;
  if (self->queue->streaming)
    return -EBUSY;

  self->input = input;
  if (setup.across * setup.down != count_decoders (input)) {
    setup.across = MIN (count_decoders (input), 2);
    setup.down = count_decoders (input) > 2 ? 2 : 1;
  }
  assign_cells (&setup, input);
  configure (self, &setup);
  return 0;
}

static int
set_color (SimTvdNode *self, const guint8 *raw)
{
  if (raw[0] == PARM_UV_SWAP) {
    self->color.swap_uv = raw[1] == 1;
  } else if (raw[0] == PARM_COLOR_SET) {
    self->color.brightness = raw[1] - (self->setup.pal ? 0x24 : 0x20);
    self->color.contrast = raw[2];
    self->color.saturation = raw[3];
    self->color.hue = raw[4];
  }
  return 0;
}

static int
access_parameters (SimTvdNode *self, gboolean set, struct v4l2_streamparm *parm)
{
  if (sim_tvd_is (self, SIM_TVD_L1))
    return 0;
  if (set && parm->type == TYPE_PRIVATE && !sim_tvd_is (self, SIM_TVD_L4))
    return set_color (self, parm->parm.raw_data);
  if (parm->type != V4L2_BUF_TYPE_VIDEO_CAPTURE)
    return -EINVAL;

  if (set)
    self->interval = parm->parm.capture.timeperframe;
  parm->parm.capture =
      (struct v4l2_captureparm){ .timeperframe = self->interval };
  return 0;
}

int
sim_tvd_legacy_ioctl (SimTvdNode *self, guint32 request, void *arg)
{
  switch (request) {
    case VIDIOC_G_FMT:
    case VIDIOC_S_FMT:
    case VIDIOC_TRY_FMT:
      return access_format (self, request, arg);
    case VIDIOC_ENUM_FMT:
      return enum_formats (self, arg);
    case VIDIOC_ENUMINPUT:
      return enum_inputs (self, arg);
    case VIDIOC_S_INPUT:
      return set_input (self, *(guint *) arg);
    case VIDIOC_G_PARM:
    case VIDIOC_S_PARM:
      return access_parameters (self, request == VIDIOC_S_PARM, arg);
    case VIDIOC_QUERYCTRL:
      return self->controls ? -ENOTTY : enumerate_endlessly (self, "QUERYCTRL");
    default:
      return -ENOTTY;
  }
}

SimControls *
sim_tvd_legacy_controls (SimBoard *board)
{
  static const SimControl control =
      SIM_CONTROL (MIN_BUFFERS_FOR_CAPTURE, "Min Number of Capture Buffers",
          INTEGER, 3, 3, 3, .flags = V4L2_CTRL_FLAG_READ_ONLY);

  return sim_controls_new (board, &control, 1, NULL, NULL);
}
