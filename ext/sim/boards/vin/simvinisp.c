/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The driver of the ISP and of its statistics: when a load image takes effect,
 * and on which frame. */

#include <string.h>

#include "ext/sim/boards/vin/simvin.h"
#include "ext/sim/boards/vin/simvinispcore.h"
#include "ext/sim/simtext.h"

#define IS_64_BIT (sizeof (void *) == 8)
#define LOAD_REG (IS_64_BIT ? 0xC0105706U : 0xC0085706U)
#define H3A_CFG 0xC00856DFU
#define STAT_REQ (IS_64_BIT ? 0xC01856E0U : 0xC01056E0U)
#define STAT_EN 0xC00456E1U

#define REGISTERS 0x1000
#define MAX_IMAGE 0x13240
#define MAX_HISTORY 64
/* Without a load in each frame, the driver signals this seldom. */
#define IDLE_PERIOD 11

typedef struct
{
  void *data;
  guint32 size, frame, counter;
} Request;

typedef struct
{
  gsize offset, size;
  guint flag;
} Table;

typedef struct
{
  gsize load_size, statistics_size, request_size;
  guint n_buffers;
  Table gamma, mesh;
} Family;

static const Family isp_52x = { 0x13240, 0xea40, 0xea40, 1,
  { 0x7f40, 0x1000, 3 }, { 0x6c00, 0xf20, 10 } };
static const Family isp_60x = { 0x7700, 0x6a00, 0x9d00, 2,
  { 0x5000, 0x1000, 9 }, { 0x3000, 0x800, 16 } };

/* What held from a frame on. */
typedef struct
{
  guint64 frame;
  VinIspCore core;
} Epoch;

/* Statistics that wait to be fetched. Holds a reference to the scene. */
typedef struct
{
  SimShot shot;
  guint32 number;
} Measurement;

struct _VinIsp
{
  Vin *vin;
  guint number;
  /* NULL where the chip has no ISP. */
  const Family *family;
  SimReceiver receiver;
  SimPainter *painter;
  guint n_streams;
  SimCamera *camera;
  /* Of the last stream; 0 before the first. */
  guint width, height;

  /* The kernel's image, its copy for the hardware, and what that has read. */
  guint8 loaded[MAX_IMAGE], offered[MAX_IMAGE], memory[MAX_IMAGE];
  gboolean has_load, had_load;
  guint n_loads, n_whole_loads, n_requests;
  /* Of Epoch, the newest first. */
  GQueue history;

  gboolean configured, enabled;
  guint32 n_frames;
  SimShot last_shot;
  /* Of Measurement, the oldest first. */
  GQueue ready;
};

static gboolean
has_fault (const VinIsp *self, const gchar *fault)
{
  return sim_handle_has_fault (self->camera && self->camera->handle
          ? self->camera->handle
          : self->vin->board->caller,
      fault);
}

static void
put_words (guint8 *image, gsize offset, const guint32 *words, gsize count)
{
  for (gsize i = 0; i < count; i++)
    memcpy (image + offset + 4 * i, &(guint32){ GUINT32_TO_LE (words[i]) }, 4);
}

#define PUT(image, offset, ...) \
  put_words (image, offset, (const guint32[]){ __VA_ARGS__ }, \
      sizeof ((const guint32[]){ __VA_ARGS__ }) / 4)

/* Those of the kernel's defaults that this model looks at. */
static void
reset_image (const VinIsp *self, guint8 *image)
{
  memset (image, 0, MAX_IMAGE);
  if (self->family == &isp_52x) {
    PUT (image, 0x520, 0x02040107, 0x07680064, 0x01c206d6, 0x068701c2,
        0x000007b7, 0x02000040, 0x00000200);
    return;
  }
  PUT (image, 0x100, 0x000c00c7);
  PUT (image, 0x134, self->vin->generation == VIN_V853 ? 0 : 0x80);
  PUT (image, 0x160, 0x120c1212);
  PUT (image, 0x198, 0x000c00c0);
  PUT (image, 0x3a0, 0x010001c4, 0x01a20100);
  PUT (image, 0x45c, 0x01010101);
  PUT (image, 0x570, 0x02040107, 0x07680064, 0x01c206d6, 0x068701c2, 0x004007b7,
      0x02000200);
}

static void
read_table (VinIsp *self, const Table *table, guint32 flags)
{
  if (flags >> table->flag & 1 && !has_fault (self, "isp-no-tables"))
    memcpy (self->memory + table->offset, self->offered + table->offset,
        table->size);
}

static void
read_image (VinIsp *self)
{
  const gboolean is_60x = self->family == &isp_60x;
  const gsize stride =
      self->vin->generation == VIN_V853 || self->vin->generation == VIN_T527
      ? 0x20
      : 0x30;
  guint32 flags;

  memcpy (
      &flags, self->offered + 0x20 + (is_60x ? self->number * stride : 0), 4);
  flags = GUINT32_FROM_LE (flags) | (is_60x ? 1U << 9 : 0);
  memcpy (self->memory, self->offered, REGISTERS);
  read_table (self, &self->family->gamma, flags);
  read_table (self, &self->family->mesh, flags);
}

static VinIspQuirks
find_quirks (const VinIsp *self)
{
  static const gchar *const faults[] = { "isp-swaps-gains", "isp-transposes",
    "isp-coarse-black", "stats-repacked", "stats-turned",
    "stats-early-counts" };
  guint quirks = 0;

  for (guint i = 0; i < G_N_ELEMENTS (faults); i++)
    quirks |= has_fault (self, faults[i]) ? 1U << i : 0;
  return quirks;
}

static const VinIspCore *
find_core (const VinIsp *self, guint64 frame)
{
  const GList *link = self->history.head;

  while (link && link->next && ((Epoch *) link->data)->frame > frame)
    link = link->next;
  return link ? &((Epoch *) link->data)->core : NULL;
}

/* The interrupt hands the hardware the kernel's image, which that reads now or
 * a frame later. */
static void
frame_start (gpointer data, const SimShot *shot, G_GNUC_UNUSED gboolean lost)
{
  VinIsp *self = data;
  const gboolean is_slow = sim_options_number (self->camera->handle->options,
                               "isp-delay", shot->frame) > 1;
  const VinIspCore *old = find_core (self, shot->frame);
  g_autofree Epoch *epoch = g_new (Epoch, 1);

  if (is_slow)
    read_image (self);
  memcpy (self->offered, self->loaded, self->family->load_size);
  if (!is_slow)
    read_image (self);
  self->had_load = self->has_load;
  self->has_load = FALSE;

  epoch->frame = shot->frame;
  vin_isp_core_init (&epoch->core, self->memory, self->family == &isp_60x,
      find_quirks (self), &shot->view);
  if (!old ||
      memcmp ((const guint8 *) old, (guint8 *) &epoch->core, sizeof *old) != 0)
    g_queue_push_head (&self->history, g_steal_pointer (&epoch));
  if (self->history.length > MAX_HISTORY)
    g_free (g_queue_pop_tail (&self->history));
}

static void
free_measurement (gpointer data)
{
  sim_scene_unref (((Measurement *) data)->shot.scene);
  g_free (data);
}

static void
frame_end (gpointer data, const SimShot *shot)
{
  VinIsp *self = data;
  const gboolean is_late = has_fault (self, "stats-late") && self->n_frames;
  Measurement measurement = { is_late ? self->last_shot : *shot,
    ++self->n_frames };

  self->last_shot = *shot;
  if (!self->enabled || has_fault (self, "stats-none") ||
      (!self->had_load && self->n_frames % IDLE_PERIOD != 0))
    return;

  sim_scene_ref (measurement.shot.scene);
  g_queue_push_tail (&self->ready,
      memcpy (g_new (Measurement, 1), &measurement, sizeof measurement));
  if (self->ready.length > self->family->n_buffers)
    free_measurement (g_queue_pop_head (&self->ready));
}

static void
clear_queue (GQueue *queue, GDestroyNotify free_item)
{
  while (queue->length)
    free_item (g_queue_pop_head (queue));
}

/* The ISP that makes the node's pictures from registers, or NULL. */
static VinIsp *
find_isp (const VinNode *node)
{
  VinIsp *self = node->vin->isps[node->isp];

  return self && self->family && !node->vin->has_server &&
          node->port->model->bayer &&
          !sim_format_is_raw (node->queue->layout.format)
      ? self
      : NULL;
}

void
vin_isp_start (VinNode *node)
{
  VinIsp *self = find_isp (node);
  const VinMode *mode = node->port->mode;

  node->developer = self;
  if (!self || self->n_streams++)
    return;

  if (VIN_IS_NEW_BSP (self->vin) &&
      (self->width != mode->width || self->height != mode->height))
    reset_image (self, self->loaded);
  self->width = mode->width;
  self->height = mode->height;
  self->n_frames = 0;
  memcpy (self->offered, self->loaded, MAX_IMAGE);
  clear_queue (&self->history, g_free);
  self->camera = node->port->sensor->camera;
  sim_camera_connect (self->camera, &self->receiver);
}

void
vin_isp_stop (VinNode *node)
{
  VinIsp *self = node->developer;

  if (!self || --self->n_streams)
    return;
  sim_camera_disconnect (self->camera, &self->receiver);
  self->camera = NULL;
  clear_queue (&self->ready, free_measurement);
}

gboolean
vin_isp_loses_frames (const VinNode *node)
{
  const gboolean raw = sim_format_is_raw (node->queue->layout.format);

  return node->port->model->bayer &&
      sim_handle_has_fault (
          node->queue->owner->handle, raw ? "raw-stalls" : "isp-stalls");
}

void
vin_isp_paint (SimQueue *queue, G_GNUC_UNUSED guint index, const SimShot *shot,
    const SimLayout *layout, guint8 *const memory[])
{
  const VinNode *node = queue->data;
  g_autofree VinIspCore *core = NULL;
  const VinIspCore *found;
  SimShot finished = *shot;

  g_mutex_lock (&node->vin->board->lock);
  found = node->developer ? find_core (node->developer, shot->frame) : NULL;
  if (found &&
      (layout->format->packing == SIM_PACKING_YUV_PLANAR ||
          layout->format->packing == SIM_PACKING_YUV_SEMIPLANAR))
    core = memcpy (g_new (VinIspCore, 1), found, sizeof *found);
  g_mutex_unlock (&node->vin->board->lock);

  if (node->vin->has_server)
    finished.isp.auto_exposure = finished.isp.auto_white_balance = TRUE;
  if (core)
    vin_isp_core_paint (core, queue->painter, shot, layout, memory);
  else
    sim_painter_paint (queue->painter, &finished, layout, memory);
}

/* Only once S_INPUT has linked a Bayer sensor to it does the ISP listen. */
static gboolean
is_in_use (const VinIsp *self)
{
  for (guint i = 0; self->family && i < self->vin->n_nodes; i++) {
    const VinNode *node = &self->vin->nodes[i];

    if (node->opener && node->session.stage >= VIN_INPUT_SET &&
        node->isp == self->number && node->port->model->bayer)
      return TRUE;
  }
  return FALSE;
}

static int
isp_ioctl (
    SimEntity *entity, G_GNUC_UNUSED SimFile *file, guint32 request, void *arg)
{
  VinIsp *self = entity->data;
  const Request *load = arg;

  if (request != LOAD_REG)
    return -ENOTTY;
  if (!is_in_use (self))
    return 0;
  if (self->vin->has_server)
    return SIM_BUG ("a load upsets the ISP server");
  if (load->size > self->family->load_size)
    return -EINVAL;
  /* What could not be copied is taken for the result. */
  if (!load->data || has_fault (self, "isp-refuses"))
    return (int) load->size;

  self->n_loads++;
  self->n_whole_loads += load->size > REGISTERS;
  self->has_load = TRUE;
  if (!has_fault (self, "isp-ignores"))
    memcpy (self->loaded, load->data, load->size);
  return 0;
}

static int
fetch (VinIsp *self, Request *request)
{
  Measurement *measurement = g_queue_peek_head (&self->ready);

  if (!self->enabled)
    return -EINVAL;
  if (!measurement)
    return -EBUSY;
  if (request->size < self->family->request_size)
    return -EINVAL;

  memset (request->data, 0, self->family->request_size);
  /* The V821 takes the counter's bits for parts that it need not copy. */
  if (self->vin->generation != VIN_V821 || !request->counter)
    vin_isp_core_measure (find_core (self, measurement->shot.frame),
        self->painter, &measurement->shot, request->data);
  request->size = (guint32) self->family->statistics_size;
  request->frame = measurement->number;
  self->n_requests++;
  free_measurement (g_queue_pop_head (&self->ready));
  return 0;
}

static int
statistics_ioctl (
    SimEntity *entity, G_GNUC_UNUSED SimFile *file, guint32 request, void *arg)
{
  VinIsp *self = entity->data;
  guint32 *words = arg;

  if (request == STAT_REQ)
    return fetch (self, arg);
  if (request == H3A_CFG) {
    words[0] = self->family ? (guint32) self->family->statistics_size : 0xab00;
    self->configured = TRUE;
  } else if (request != STAT_EN) {
    return -ENOTTY;
  } else if (words[0] && !self->configured) {
    return -EINVAL;
  } else {
    self->enabled = words[0] != 0;
  }
  clear_queue (&self->ready, free_measurement);
  return 0;
}

static void
describe (gpointer data, GString *state)
{
  const VinIsp *self = data;
  const SimStateLine lines[] = {
    { "loads", self->n_loads },
    { "whole-loads", self->n_whole_loads },
    { "requests", self->n_requests },
    { "measures", self->enabled },
    { "gamma",
        self->family == &isp_60x ? self->loaded[0x136] >> 1 & 1
                                 : self->loaded[0x1a1] >> 1 & 1 },
  };

  sim_text_add_state (state, "isp", self->number, lines, G_N_ELEMENTS (lines));
}

static void
free_isp (gpointer data)
{
  VinIsp *self = data;

  clear_queue (&self->history, g_free);
  clear_queue (&self->ready, free_measurement);
  sim_painter_free (self->painter);
  g_free (self);
}

void
vin_isp_add (Vin *vin, guint number, SimEntity *isp, SimEntity *statistics)
{
  static const SimPartOps part_ops = { .describe = describe, .free = free_isp };
  static const SimEntityOps isp_ops = { .ioctl = isp_ioctl };
  static const SimEntityOps statistics_ops = { .ioctl = statistics_ioctl };
  static const Family *const families[] = {
    [VIN_V833] = &isp_52x,
    [VIN_A133] = &isp_52x,
    [VIN_V853] = &isp_60x,
    [VIN_T527] = &isp_60x,
    [VIN_A733] = &isp_60x,
    [VIN_V821] = &isp_60x,
  };
  VinIsp *self = vin->isps[number] = g_new0 (VinIsp, 1);

  self->vin = vin;
  self->number = number;
  if (number < VIN_FIRST_ROUTING_ISP)
    self->family = families[vin->generation];
  self->receiver = (SimReceiver){ frame_start, frame_end, self };
  self->painter = sim_painter_new ();
  reset_image (self, self->loaded);
  sim_board_add_part (vin->board, &part_ops, self);

  isp->ops = &isp_ops;
  isp->data = self;
  if (statistics) {
    statistics->ops = &statistics_ops;
    statistics->data = self;
  }
}
