/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* /dev/k510-share-memory: physical blocks that outlive their descriptor. */

#include "ext/sim/boards/k510/simk510.h"

#define MISC_MAJOR 10
#define POOL_START 0x10000000U
#define POOL_END 0x20000000U
#define PAGE 4096U

/* The sizes in these numbers are not those of the payloads. */
#define ALIGN_ALLOC 0xC0086D02U
#define FREE 0xC0086D03U

typedef struct
{
  guint32 size, alignment, address;
} Block;

struct _SimK510Scratch
{
  SimK510 *k510;
  /* Block, by address. */
  GArray *blocks;
};

gboolean
sim_k510_scratch_holds (
    const SimK510Scratch *self, guint32 address, guint64 size)
{
  for (guint i = 0; i < self->blocks->len; i++) {
    const Block *block = &g_array_index (self->blocks, Block, i);

    if (address >= block->address && size <= block->size &&
        address - block->address <= block->size - size)
      return TRUE;
  }
  return FALSE;
}

static int
allocate (SimK510Scratch *self, const SimFile *file, Block *request)
{
  guint64 alignment = MAX (request->alignment, PAGE);
  guint64 start = POOL_START;

  if (!request->size)
    return -EINVAL;
  if (self->blocks->len && sim_handle_has_fault (file->handle, "scratch-full"))
    return -ENOMEM;

  for (guint i = 0;; i++) {
    const Block *next =
        i < self->blocks->len ? &g_array_index (self->blocks, Block, i) : NULL;

    start = (start + alignment - 1) / alignment * alignment;
    if (start + request->size <= (next ? next->address : POOL_END)) {
      request->address = (guint32) start;
      g_array_insert_vals (self->blocks, i, request, 1);
      return 0;
    }
    if (!next)
      return -ENOMEM;
    start = next->address + next->size;
  }
}

static int
release (SimK510Scratch *self, guint32 address)
{
  int result = 0;
  guint i = 0;

  while (i < self->blocks->len &&
      g_array_index (self->blocks, Block, i).address != address)
    i++;
  if (i == self->blocks->len)
    return SIM_BUG ("freeing 0x%x, which is no block of share memory", address);

  g_array_remove_index (self->blocks, i);
  for (i = 0; i < SIM_K510_N_ISPS && !result; i++) {
    if (self->k510->isps[i].camera->handle)
      result = sim_k510_isp_check_addresses (&self->k510->isps[i]);
  }
  return result;
}

static int
scratch_ioctl (SimFile *file, guint32 request, void *arg)
{
  if (request == ALIGN_ALLOC)
    return allocate (file->node->data, file, arg);
  if (request == FREE)
    return release (file->node->data, *(guint32 *) arg);
  return -ENOTTY;
}

static void
describe (gpointer data, GString *state)
{
  const SimK510Scratch *self = data;

  g_string_append_printf (state, "scratch=%u\n", self->blocks->len);
}

static void
free_scratch (gpointer data)
{
  SimK510Scratch *self = data;

  g_array_unref (self->blocks);
  g_free (self);
}

SimK510Scratch *
sim_k510_scratch_new (SimK510 *k510)
{
  static const SimNodeOps node_ops = { .ioctl = scratch_ioctl };
  static const SimPartOps ops = { .describe = describe, .free = free_scratch };
  SimK510Scratch *self = g_new (SimK510Scratch, 1);

  self->k510 = k510;
  self->blocks = g_array_new (FALSE, FALSE, sizeof (Block));
  sim_board_add_part (k510->board, &ops, self);
  sim_board_add_device (
      k510->board, "k510-share-memory", MISC_MAJOR, &node_ops, self);
  return self;
}
