/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The private ioctls of an ISP and of its statistics sub-devices, and the
 * device that ticks for each frame. */

#include <string.h>

#include "ext/sim/boards/k510/simk510.h"

#define TICK_MAJOR 240
#define STATISTICS_ID(index, i) (65 + 6 * (index) + 2 * (i))
#define AE_RESULTS 0x0d4
#define AWB_RESULTS 0x17c

/* The numbers of each ISP's requests. */
typedef struct
{
  const gchar *name, *prefix;
  /* The core's and the scalers' follow. */
  guint wrap;
  /* The two of ds0 and ds1 follow. */
  guint remap;
  guint apply, core_get, reset;
} Numbers;

/* A statistics block's three requests: configure, read and enable. */
typedef struct
{
  const gchar *name;
  guint first[SIM_K510_N_ISPS];
  guint config_size, result_size, results;
} Statistics;

typedef struct
{
  SimK510Isp *isp;
  const Statistics *kind;
} StatisticsNode;

static const Numbers numbers[SIM_K510_N_ISPS] = {
  { "K510 ISP F2K", "f2k", 0xc2, 0xc5, 0xe2, 0xe4, 0xe8 },
  { "K510 ISP R2K", "r2k", 0xc9, 0xcc, 0xe3, 0xe5, 0xe9 },
};

static const Statistics statistics[] = {
  { "af", { 0xd0, 0xd3 }, 24, 12, 0x35c },
  { "ae", { 0xd6, 0xd9 }, 148, 40, AE_RESULTS },
  { "awb", { 0xdc, 0xdf }, 92, 56, AWB_RESULTS },
};

/* The words that v1.7 added, ended by 0. */
static const guint wrap_pitches[] = { 172, 252, 328, 400, 0 };
static const guint core_pitches[] = { 32, 976, 1092, 0 };
static const guint ds_pitches[] = { 8, 128, 168, 260, 352, 444, 484, 576, 668,
  760, 800, 892, 984, 0 };

static void
store (const SimK510Isp *self, guint32 *words, guint size, const guint *pitches,
    const guint8 *payload)
{
  for (guint offset = 0; offset < size; offset += 4) {
    if (self->k510->version < SIM_K510_V1_7 && offset && offset == *pitches) {
      pitches++;
    } else {
      memcpy (&SIM_K510_WORD (words, offset), payload, 4);
      payload += 4;
    }
  }
}

/* All four edges are taken to be on. */
static int
remap (SimK510Output *output, const guint32 *words)
{
  if (words[0] >= SIM_MAX_OUTLINES)
    return SIM_BUG ("there is no rectangle %u", words[0]);

  output->outlines.at[words[0]] = (SimOutline){ words[4], words[5], words[3],
    words[6], words[7] ? words[13] << 3 | words[12] : 0,
    { (guint8) words[16], (guint8) words[15], (guint8) words[14] } };
  return 0;
}

static int
configure (SimK510Isp *self, guint32 request, void *arg)
{
  const Numbers *own = &numbers[self->index];
  gboolean old = self->k510->version < SIM_K510_V1_7;
  guint wrap = old ? 444 : SIM_K510_WRAP_SIZE;
  guint core = old ? 1180 : SIM_K510_CORE_SIZE;
  guint ds = old ? 1004 : SIM_K510_DS_SIZE;

  if (request == SIM_K510_REQUEST (own->wrap, wrap)) {
    store (self, self->wrap, SIM_K510_WRAP_SIZE, wrap_pitches, arg);
  } else if (request == SIM_K510_REQUEST (own->wrap + 1, core)) {
    store (self, self->core, SIM_K510_CORE_SIZE, core_pitches, arg);
    sim_k510_core_load (self);
  } else if (request == SIM_K510_REQUEST (own->wrap + 2, ds)) {
    store (self, self->ds, SIM_K510_DS_SIZE, ds_pitches, arg);
  } else if (request == SIM_K510_REQUEST (own->apply, wrap + core + ds)) {
    sim_k510_ignore_payload (request, arg);
    return sim_k510_isp_program (self);
  } else if (request == SIM_K510_REQUEST (own->reset, 8)) {
    sim_k510_isp_reset (self);
  } else if (request - SIM_K510_REQUEST (own->remap, 72) <= 2) {
    return remap (
        &self->outputs[request - SIM_K510_REQUEST (own->remap, 72)], arg);
  } else if (request != SIM_K510_REQUEST (own->core_get, core)) {
    return -ENOTTY;
  }
  return sim_k510_ignore_payload (request, arg);
}

static int
access_register (SimK510Isp *self, guint32 request, guint32 *pair)
{
  guint version = self->k510->version;
  guint set = (version < SIM_K510_V1_9 ? 0xec : 0xea) + 2 * self->index;

  if (version < SIM_K510_V1_7)
    return -ENOTTY;
  /* Where v1.9 has F2K's registers, F2K_AWB_VAL_GET and R2K_AWB_VAL_SET were.
   */
  if (version < SIM_K510_V1_9 &&
      request == SIM_K510_REQUEST (0xea + self->index, 8))
    return sim_k510_ignore_payload (request, pair);
  if (request - SIM_K510_REQUEST (set, 8) > 1)
    return -ENOTTY;

  if (pair[0] % 4 || pair[0] >= SIM_K510_REGISTERS_SIZE)
    return SIM_BUG ("0x%x is no register of the ISP core", pair[0]);
  if (request == SIM_K510_REQUEST (set, 8))
    sim_k510_core_write (self, pair[0], pair[1]);
  else
    pair[1] = SIM_K510_WORD (self->registers, pair[0]);
  return 0;
}

static int
read_statistics (const SimK510Isp *self, const Statistics *kind,
    guint32 request, guint32 *words)
{
  if (request !=
      SIM_K510_REQUEST (kind->first[self->index] + 1, kind->result_size))
    return -ENOTTY;

  memcpy (words, &SIM_K510_WORD (self->registers, kind->results),
      kind->result_size);
  /* F2K's rfb_pot repeats rfb_pos. */
  if (kind->results == AWB_RESULTS && self->index == 0)
    words[3] = words[2];
  return 0;
}

static int
isp_ioctl (SimEntity *entity, SimFile *file, guint32 request, void *arg)
{
  SimK510Isp *self = entity->data;
  int result = configure (self, request, arg);

  if (result == -ENOTTY)
    result = access_register (self, request, arg);
  if (result == -ENOTTY)
    result = read_statistics (self, &statistics[1], request, arg);
  if (result == -ENOTTY)
    result = sim_k510_subdev_ioctl (entity, file, request, arg);
  return result;
}

static int
statistics_ioctl (SimEntity *entity, SimFile *file, guint32 request, void *arg)
{
  const StatisticsNode *node = entity->data;
  guint first = node->kind->first[node->isp->index];

  if (request == SIM_K510_REQUEST (first, node->kind->config_size) ||
      request == SIM_K510_REQUEST (first + 2, 8))
    return sim_k510_ignore_payload (request, arg);
  if (read_statistics (node->isp, node->kind, request, arg) == 0)
    return 0;
  return sim_k510_subdev_ioctl (entity, file, request, arg);
}

/* One flag serves all openers, and whoever polls first clears it. */
static int
poll_tick (SimFile *file, G_GNUC_UNUSED int events)
{
  SimK510Isp *self = file->node->data;
  gboolean tick = self->tick;

  self->tick = FALSE;
  return tick ? POLLIN | POLLRDNORM : 0;
}

void
sim_k510_isp_register (SimK510Isp *self, SimMedia *media)
{
  static const SimEntityOps ops = { .ioctl = isp_ioctl };
  static const SimNodeOps tick_ops = { .poll = poll_tick };
  const Numbers *own = &numbers[self->index];
  g_autofree gchar *tick = g_strconcat (own->prefix, "-ae", NULL);

  self->entity = sim_media_add_entity (
      media, own->name, MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN, 1, SIM_K510_N_OUTPUTS);
  sim_subdev_register (self->entity, &ops, self);
  if (self->k510->version >= SIM_K510_V1_8)
    sim_board_add_device (self->k510->board, tick, TICK_MAJOR, &tick_ops, self);
}

void
sim_k510_isp_register_statistics (SimK510Isp *self, SimMedia *media)
{
  static const SimEntityOps ops = { .ioctl = statistics_ioctl };

  for (guint i = 0; i < G_N_ELEMENTS (statistics); i++) {
    StatisticsNode *node = sim_board_alloc (self->k510->board, sizeof (*node));
    g_autofree gchar *name = g_strdup_printf (
        "k510 isp %s_%s", numbers[self->index].prefix, statistics[i].name);
    SimEntity *entity = sim_media_add_entity (
        media, name, MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN, 1, 0);

    *node = (StatisticsNode){ self, &statistics[i] };
    entity->id = STATISTICS_ID (self->index, i);
    sim_subdev_register (entity, &ops, node);
    sim_media_link (self->entity, 1, entity, 0, 0);
  }
}
