/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A decoder's device node: what all the drivers do alike. */

#include "ext/sim/boards/tvd/simtvd.h"

#define SETTLE_NS (100 * SIM_MS)
#define VENDOR_VERSION 0x010000

SimTvdSetup
sim_tvd_node_single (const SimTvdNode *self, gboolean pal)
{
  SimTvdSetup setup = {
    .pal = pal,
    .fourcc =
        sim_tvd_is (self, SIM_TVD_C2) ? V4L2_PIX_FMT_NV16 : V4L2_PIX_FMT_NV12,
    .cell_width = SIM_TVD_WIDTH,
    .cell_height = SIM_TVD_HEIGHT (pal),
    .across = 1,
    .down = 1,
  };

  setup.cells[self->decoder] = 1;
  return setup;
}

void
sim_tvd_node_configure (SimTvdNode *self, const SimTvdSetup *setup)
{
  self->setup = *setup;
  self->setup.scrambled |= setup->cell_height != SIM_TVD_HEIGHT (setup->pal) ||
      (setup->cell_width != SIM_TVD_WIDTH &&
          setup->cell_width != SIM_TVD_TILED_WIDTH);
  self->configured = TRUE;
  self->settled_ns = sim_handle_now (self->source->handle) + SETTLE_NS;
}

guint
sim_tvd_node_status (const SimTvdNode *self)
{
  return sim_handle_now (self->source->handle) < self->settled_ns
      ? 0
      : self->source->locked;
}

gboolean
sim_tvd_node_wait (SimTvdNode *self, gint64 duration_ns)
{
  const SimFile *file = self->file;
  SimHandle *handle = self->source->handle;
  SimBoard *board = handle->board;
  SimHandle *caller = board->caller;

  g_mutex_unlock (&board->lock);
  handle->sys.sleep_us (&handle->sys, (guint64) duration_ns / 1000);
  g_mutex_lock (&board->lock);
  board->caller = caller;
  sim_board_update (board);
  return self->file == file;
}

struct v4l2_pix_format
sim_tvd_node_format (const SimTvdNode *self, const SimTvdSetup *setup)
{
  gboolean lie = sim_handle_has_fault (self->source->handle, "bad-stride");
  SimLayout layout = { 0 };

  sim_tvd_setup_layout (setup, &layout);
  return (struct v4l2_pix_format){
    .width = setup->across * setup->cell_width,
    .height = setup->down * setup->cell_height,
    .pixelformat = setup->fourcc,
    .field = sim_tvd_is (self, SIM_TVD_VENDOR) ? V4L2_FIELD_NONE
                                               : V4L2_FIELD_INTERLACED,
    .bytesperline = lie ? layout.width / 2 : layout.width,
    .sizeimage = (guint32) layout.size[0],
    .colorspace = V4L2_COLORSPACE_SMPTE170M,
    .quantization = sim_tvd_is (self, SIM_TVD_C2) ? V4L2_QUANTIZATION_LIM_RANGE
                                                  : V4L2_QUANTIZATION_DEFAULT,
  };
}

int
sim_tvd_enum_format (
    struct v4l2_fmtdesc *desc, const guint32 *fourccs, guint n_fourccs)
{
  if (desc->type != V4L2_BUF_TYPE_VIDEO_CAPTURE || desc->index >= n_fourccs)
    return -EINVAL;

  *desc = (struct v4l2_fmtdesc){
    .index = desc->index,
    .type = desc->type,
    .description = "planar YUV",
    .pixelformat = fourccs[desc->index],
  };
  return 0;
}

static gchar *
card_name (const SimTvdNode *self)
{
  const gchar *card = self->tvd->variant->card;

  return card ? g_strdup (card) : g_strdup_printf ("tvd%u", self->decoder);
}

static int
query_capabilities (const SimTvdNode *self, struct v4l2_capability *out)
{
  gboolean vendor = sim_tvd_is (self, SIM_TVD_VENDOR);
  g_autofree gchar *card = card_name (self);
  gchar *bus = (gchar *) out->bus_info;

  *out = (struct v4l2_capability){
    .version = vendor ? VENDOR_VERSION : SIM_KERNEL_VERSION,
    .capabilities = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING |
        (vendor ? V4L2_CAP_READWRITE : 0),
  };
  if (!sim_tvd_is (self, SIM_TVD_VIDEOBUF1 | SIM_TVD_L3 | SIM_TVD_B1)) {
    out->capabilities |= V4L2_CAP_EXT_PIX_FORMAT;
    out->device_caps = out->capabilities;
    out->capabilities |= V4L2_CAP_DEVICE_CAPS;
  }
  if (self->mosaic)
    out->device_caps = out->capabilities;
  if (sim_tvd_is (self, SIM_TVD_B2_T507))
    out->device_caps &= ~(guint32) V4L2_CAP_STREAMING;

  g_strlcpy (
      (gchar *) out->driver, self->tvd->variant->driver, sizeof (out->driver));
  g_strlcpy ((gchar *) out->card, card, sizeof (out->card));
  if (self->mosaic)
    g_strlcpy (bus, "multich_v4l2_dev", sizeof (out->bus_info));
  else if (sim_tvd_is (self, SIM_TVD_LEGACY))
    g_strlcpy (bus, "platform:tvd", sizeof (out->bus_info));
  else
    g_snprintf (bus, sizeof (out->bus_info),
        vendor ? "tvd_v4l2_dev%u" : "platform:tvd%u", self->decoder);
  return 0;
}

static int
node_ioctl (SimFile *file, guint32 request, void *arg)
{
  SimTvdNode *self = file->node->data;
  int result;

  if (request == VIDIOC_QUERYCAP)
    return query_capabilities (self, arg);
  if (request == VIDIOC_S_FMT &&
      ((self->mosaic ? self->running : self->queue->streaming) ||
          self->wedged || sim_handle_has_fault (file->handle, "busy")))
    return -EBUSY;

  result = self->tvd->variant->ioctl (self, request, arg);
  if (result == -ENOTTY)
    result = sim_controls_ioctl (self->controls, request, arg);
  if (result == -ENOTTY && request == VIDIOC_G_INPUT) {
    *(guint *) arg = self->input;
    return 0;
  }
  return result == -ENOTTY ? sim_tvd_stream_ioctl (self, request, arg) : result;
}

static SimTvdSource *
get_source (SimTvd *tvd, SimHandle *handle)
{
  SimTvdSource *source;

  for (guint i = 0; i < tvd->sources->len; i++) {
    source = tvd->sources->pdata[i];
    if (source->handle == handle)
      return source;
  }
  source = sim_tvd_source_new (handle);
  g_ptr_array_add (tvd->sources, source);
  return source;
}

/* The mosaic keeps its cells from one open to the next. At a decoder that is in
 * use the driver gives up, and leaves those before it marked. */
static int
take_decoders (SimTvdNode *self)
{
  self->clocked = 0;
  for (guint i = 0; i < SIM_TVD_INPUTS; i++) {
    SimTvdNode *single = &self->tvd->nodes[i];

    if (!self->setup.cells[i])
      continue;
    if (single->file || single->marked)
      return -EBUSY;
    single->marked = TRUE;
    self->clocked |= 1U << i;
  }
  self->setup.across = self->setup.down = 2;
  return 0;
}

static int
node_open (SimFile *file)
{
  SimTvdNode *self = file->node->data;
  const SimTvdNode *mosaic = &self->tvd->nodes[SIM_TVD_INPUTS];

  if (self->file || self->marked ||
      (mosaic->file && mosaic->setup.cells[self->decoder]) ||
      (self->mosaic && take_decoders (self) < 0))
    return -EBUSY;

  self->file = file;
  self->source = get_source (self->tvd, file->handle);
  /* The reworked drivers begin with PAL. */
  if (!self->mosaic)
    self->setup =
        sim_tvd_node_single (self, sim_tvd_is (self, SIM_TVD_REWORKED));
  self->configured = !sim_tvd_is (self, SIM_TVD_VIDEOBUF1 | SIM_TVD_BSP);
  self->settled_ns = sim_tvd_is (self, SIM_TVD_VIDEOBUF1) ? SIM_NEVER : 0;
  self->input = 0;
  self->interval = (struct v4l2_fract){ 0, 0 };
  self->n_enumerations = 0;
  self->wedged = FALSE;
  return 0;
}

static void
node_close (SimFile *file)
{
  SimTvdNode *self = file->node->data;

  sim_queue_close (self->queue, file);
  for (guint i = 0; self->mosaic && i < SIM_TVD_INPUTS; i++)
    self->tvd->nodes[i].marked = FALSE;
  self->file = NULL;
  self->source = NULL;
}

static int
node_mmap (SimFile *file, gsize length, guint32 offset)
{
  const SimTvdNode *self = file->node->data;

  return sim_queue_mmap (self->queue, length, offset);
}

static void
check_early_access (SimTvdNode *self, const gchar *call)
{
  if (self->queue->streaming || !sim_tvd_is (self, SIM_TVD_VIDEOBUF1))
    return;

  self->wedged = TRUE;
  (void) SIM_BUG (
      "%s before STREAMON keeps the TV decoder from starting", call);
}

static gssize
node_read (SimFile *file, G_GNUC_UNUSED void *data, G_GNUC_UNUSED gsize size)
{
  check_early_access (file->node->data, "read");
  return -EINVAL;
}

static int
node_poll (SimFile *file, int events)
{
  SimTvdNode *self = file->node->data;

  check_early_access (self, "poll");
  /* The driver returns an error code in place of a mask. */
  if (sim_tvd_is (self, SIM_TVD_B2) && !self->queue->streaming)
    return -EINVAL;
  return sim_queue_poll (self->queue, events);
}

static gboolean
node_starved (SimFile *file)
{
  return sim_queue_starved (((SimTvdNode *) file->node->data)->queue);
}

static int
node_use_libv4l2 (SimFile *file)
{
  if (sim_tvd_is (file->node->data, SIM_TVD_VENDOR))
    return SIM_BUG (
        "libv4l2's probing crashes or hangs the TV decoder's driver");
  return 0;
}

void
sim_tvd_node_init (SimTvdNode *self, SimTvd *tvd, SimBoard *board, guint index)
{
  static const SimNodeOps ops = {
    .open = node_open,
    .close = node_close,
    .ioctl = node_ioctl,
    .read = node_read,
    .mmap = node_mmap,
    .poll = node_poll,
    .starved = node_starved,
    .use_libv4l2 = node_use_libv4l2,
  };
  g_autofree gchar *name =
      g_strdup_printf ("video%u", tvd->variant->first_node + index);
  g_autofree gchar *card = NULL;

  self->tvd = tvd;
  self->mosaic = index == SIM_TVD_INPUTS;
  self->decoder = self->mosaic ? 0 : index;
  self->color = (SimTvdColor){ .contrast = 128, .saturation = 128 };
  if (sim_tvd_is (self, SIM_TVD_REWORKED))
    self->controls = sim_tvd_legacy_controls (board);
  else if (sim_tvd_is (self, SIM_TVD_B2))
    self->controls = sim_tvd_bsp_controls (self, board);
  sim_tvd_stream_init (self, board);
  self->setup = sim_tvd_node_single (self, FALSE);
  for (guint i = 0; self->mosaic && i < SIM_TVD_INPUTS; i++)
    self->setup.cells[i] = (guint8) (i + 1);

  card = sim_tvd_is (self, SIM_TVD_BSP) ? g_strdup_printf ("tvd_%u", index)
                                        : card_name (self);
  sim_board_add_v4l2_device (board, name, card, &ops, self);
}
