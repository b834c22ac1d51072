/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The CSI-2 receiver: a video node for each virtual channel. */

#include "ext/sim/boards/gmsl/simgmsl.h"
#include "ext/sim/simvideo.h"

/* What coding and packet headers leave of a link's rate. */
#define LINK_EFFICIENCY 0.86
#define WALL_MM 2000
#define BOX_MM 500

typedef struct
{
  SimGmslReceiver *receiver;
  const SimGmslLink *link;
  const SimGmslStream *stream;
  SimReceiver input;
} Source;

typedef struct
{
  SimQueue *queue;
  /* Whose frame came last. */
  const Source *source;
} Channel;

struct _SimGmslReceiver
{
  SimGmsl *gmsl;
  guint n_sources;
  Source sources[SIM_GMSL_LINKS * SIM_GMSL_MAX_STREAMS];
  Channel channels[SIM_GMSL_CHANNELS];
};

static guint
route (const Source *source)
{
  if (!source->stream->camera->handle)
    return 0;
  return sim_max96712_route (
      source->link, sim_gmsl_stream_tag (source->stream));
}

/* In bit/s. */
static gdouble
payload (const Source *source)
{
  const SimShot *shot = &source->stream->camera->shot;

  return 1e9 * shot->view.width * shot->view.height * shot->bits /
      (shot->frame_lines * shot->line_ns);
}

/* The channels, as bits, on which frames of @source arrive whole. */
static guint
find_channels (const Source *source)
{
  const SimGmslReceiver *self = source->receiver;
  guint channels = route (source);
  gdouble on_link = 0, on_port = 0;

  for (guint i = 0; channels && i < self->n_sources; i++) {
    const Source *other = &self->sources[i];
    guint taken = route (other);

    if (!taken)
      continue;
    on_port += payload (other);
    if (other->link == source->link)
      on_link += payload (other);
    if (other != source)
      channels &= ~taken;
  }

  if (on_link > 1e9 * LINK_EFFICIENCY * sim_gmsl_link_rate (source->link) ||
      on_port > sim_max96712_port_rate (&self->gmsl->deserializer))
    return 0;
  return channels;
}

static gboolean
fits (const Source *source, const SimShot *shot, const SimQueue *queue)
{
  return sim_dma_matches (queue, shot) &&
      (sim_format_is_raw (queue->layout.format) ||
          source->stream->tag.type == SIM_CSI_YUV422);
}

static void
frame_start (gpointer data, const SimShot *shot, gboolean lost)
{
  const Source *source = data;
  guint channels;

  sim_gmsl_read_faults (source->receiver->gmsl);
  channels = shot->silent ? 0 : find_channels (source);
  for (guint i = 0; i < SIM_GMSL_CHANNELS; i++) {
    Channel *channel = &source->receiver->channels[i];
    gboolean arrives = (channels >> i & 1) != 0;

    if (!channel->queue->streaming || (!arrives && channel->source != source))
      continue;

    channel->source = source;
    sim_dma_frame_start (channel->queue, shot,
        lost || !arrives || !fits (source, shot, channel->queue));
  }
}

static void
frame_end (gpointer data, const SimShot *shot)
{
  const Source *source = data;
  guint channels = find_channels (source);

  for (guint i = 0; i < SIM_GMSL_CHANNELS; i++) {
    const Channel *channel = &source->receiver->channels[i];

    if (channels >> i & 1 && channel->source == source)
      sim_dma_frame_end (channel->queue, shot);
  }
}

void
sim_gmsl_receiver_adopt_cameras (SimGmslReceiver *self)
{
  for (guint i = 0; i < self->n_sources; i++) {
    guint channels = route (&self->sources[i]);

    for (guint c = 0; c < SIM_GMSL_CHANNELS; c++) {
      const SimQueue *queue = self->channels[c].queue;

      if (channels >> c & 1 && queue->streaming) {
        sim_camera_hand_over (
            self->sources[i].stream->camera, queue->owner->handle);
        break;
      }
    }
  }
}

/* Millimetres, little-endian: a box in front of a wall that leans away. */
static void
paint_depth (const SimLayout *layout, guint8 *memory)
{
  guint width = layout->width, height = layout->height;

  for (guint y = 0; y < height; y++) {
    guint8 *row = memory + (gsize) y * layout->stride[0];
    guint wall = WALL_MM - WALL_MM / 2 * y / height;
    gboolean crosses_box = y >= height / 3 && y < 2 * height / 3;

    for (gsize x = 0; x < width; x++) {
      guint mm =
          crosses_box && x >= width / 3 && x < 2 * width / 3 ? BOX_MM : wall;

      row[2 * x] = (guint8) mm;
      row[2 * x + 1] = (guint8) (mm >> 8);
    }
  }
}

/* Depth is the only stream on this board that has no colour. */
static void
paint (SimQueue *queue, G_GNUC_UNUSED guint index, const SimShot *shot,
    const SimLayout *layout, guint8 *const memory[])
{
  if (shot->mono && shot->pattern == SIM_PATTERN_NONE)
    paint_depth (layout, memory[0]);
  else
    sim_painter_paint (queue->painter, shot, layout, memory);
}

static int
start_channel (G_GNUC_UNUSED SimQueue *queue, G_GNUC_UNUSED SimFile *file)
{
  return 0;
}

static void
stop_channel (SimQueue *queue)
{
  Channel *channel = ((SimVideo *) queue->data)->data;

  channel->source = NULL;
}

static void
add_channel (SimGmslReceiver *self, guint number)
{
  static const guint32 fourccs[] = { V4L2_PIX_FMT_UYVY, SIM_BRIDGE_FOURCCS, 0 };
  static const SimQueueOps queue_ops = {
    .start = start_channel,
    .stop = stop_channel,
    .paint = paint,
  };
  static const SimVideoInfo info = {
    .driver = "sim-bridge",
    .card = "Simulated CSI-2 channel",
    .bus_info = "platform:sim-bridge",
    .fourccs = fourccs,
    .row_alignment = 64,
    .row_padding = 32,
    .queue_ops = &queue_ops,
  };
  SimVideo *video = sim_video_new (self->gmsl->board, number, &info);

  video->data = &self->channels[number];
  self->channels[number].queue = video->queue;
}

SimGmslReceiver *
sim_gmsl_receiver_new (SimGmsl *gmsl)
{
  SimGmslReceiver *self =
      sim_board_alloc (gmsl->board, sizeof (SimGmslReceiver));

  self->gmsl = gmsl;
  for (guint i = 0; i < SIM_GMSL_CHANNELS; i++)
    add_channel (self, i);

  for (guint i = 0; i < SIM_GMSL_LINKS; i++) {
    const SimGmslLink *link = &gmsl->links[i];

    for (guint s = 0; link->module && s < link->module->n_streams; s++) {
      Source *source = &self->sources[self->n_sources++];

      *source = (Source){ self, link, &link->module->streams[s],
        { frame_start, frame_end, source } };
      sim_camera_connect (source->stream->camera, &source->input);
    }
  }
  return self;
}
