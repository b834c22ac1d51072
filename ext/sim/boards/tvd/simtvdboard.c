/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A board with Allwinner's TV decoder, under each generation of its driver. */

#include "ext/sim/boards/simboards.h"
#include "ext/sim/boards/tvd/simtvd.h"

static const SimTvdVariant variants[] = {
  { "l1", SIM_TVD_L1, "tvd", "tvd", 1, 1, 3, 5, SIM_TVD_UNWRITTEN,
      sim_tvd_legacy_ioctl },
  { "l2", SIM_TVD_L2, "tvd", "tvd", 1, 1, 3, 5, SIM_TVD_BLUE,
      sim_tvd_legacy_ioctl },
  { "l3", SIM_TVD_L3, "tvd", "tvd", 1, 1, 3, VIDEO_MAX_FRAME, SIM_TVD_BLUE,
      sim_tvd_legacy_ioctl },
  { "l4", SIM_TVD_L4, "tvd", "tvd", 0, 1, 3, VIDEO_MAX_FRAME, SIM_TVD_UNWRITTEN,
      sim_tvd_legacy_ioctl },
  { "b1", SIM_TVD_B1, "sunxi-tvd", "sunxi-tvd", 4, 4, 3, 10, SIM_TVD_UNWRITTEN,
      sim_tvd_bsp_ioctl },
  { "b2", SIM_TVD_B2_5, "sunxi-tvd", "sunxi-tvd", 4, 5, 3, 10, SIM_TVD_BLACK,
      sim_tvd_bsp_ioctl },
  { "b2-t507", SIM_TVD_B2_T507, "sunxi-tvd", "sunxi-tvd", 4, 5, 3, 10,
      SIM_TVD_BLACK, sim_tvd_bsp_ioctl },
  { "c1", SIM_TVD_C1, "sun8i_tvd", NULL, 0, 4, 5, VIDEO_MAX_FRAME,
      SIM_TVD_UNWRITTEN, sim_tvd_plain_ioctl },
  { "c2", SIM_TVD_C2, "suniv-f1c100s-tvd", "Allwinner F1C100S TVD", 0, 1, 3,
      VIDEO_MAX_FRAME, SIM_TVD_BLACK, sim_tvd_plain_ioctl },
};

static void
for_each_stream (
    SimTvd *self, const SimTvdSource *source, void (*func) (SimTvdNode *node))
{
  for (guint i = 0; i < self->variant->n_nodes; i++) {
    SimTvdNode *node = &self->nodes[i];

    if (node->source == source && node->queue->streaming)
      func (node);
  }
}

/* Whether its table has been released, and no node is open on it. */
static gboolean
is_abandoned (const SimTvd *self, const SimTvdSource *source)
{
  for (guint i = 0; i < self->variant->n_nodes; i++) {
    if (self->nodes[i].source == source)
      return FALSE;
  }
  return !g_slist_find (source->handle->board->handles, source->handle);
}

static void
update (gpointer data)
{
  SimTvd *self = data;

  for (guint i = self->sources->len; i--;) {
    if (is_abandoned (self, self->sources->pdata[i]))
      g_ptr_array_remove_index (self->sources, i);
  }

  for (guint i = 0; i < self->sources->len; i++) {
    SimTvdSource *source = self->sources->pdata[i];
    gint64 now = sim_handle_now (source->handle);

    while (source->end_ns <= now) {
      for_each_stream (self, source, sim_tvd_stream_frame_end);
      sim_tvd_source_advance (source);
      for_each_stream (self, source, sim_tvd_stream_frame_start);
    }
  }
}

static gint64
next_event (gpointer data, SimHandle *handle)
{
  const SimTvd *self = data;

  for (guint i = 0; i < self->variant->n_nodes; i++) {
    const SimTvdNode *node = &self->nodes[i];

    if (node->queue->streaming && node->source->handle == handle)
      return node->source->end_ns;
  }
  return SIM_NEVER;
}

static void
describe (gpointer data, GString *state)
{
  const SimTvd *self = data;
  gboolean running = FALSE;
  guint n_frames = 0;

  for (guint i = 0; i < self->variant->n_nodes; i++) {
    running |= self->nodes[i].running;
    n_frames += self->nodes[i].n_frames;
  }
  g_string_append_printf (state,
      "camera0.streaming=%d\ncamera0.powered=%d\ncamera0.frames=%u\nraw-data=",
      running, running, n_frames);
  for (guint i = 0; i < SIM_TVD_RAW_BYTES; i++)
    g_string_append_printf (state, "%02x", self->raw_data[i]);
  g_string_append_c (state, '\n');
}

static void
free_tvd (gpointer data)
{
  SimTvd *self = data;

  g_ptr_array_unref (self->sources);
  g_free (self);
}

static void
build (SimBoard *board, const gchar *variant)
{
  static const SimPartOps ops = {
    .update = update,
    .next_event = next_event,
    .describe = describe,
    .free = free_tvd,
  };
  SimTvd *self = g_new0 (SimTvd, 1);

  self->variant = variants;
  while (!g_str_equal (self->variant->name, variant))
    self->variant++;
  self->sources = g_ptr_array_new_with_free_func (sim_tvd_source_free);
  sim_board_add_part (board, &ops, self);
  for (guint i = 0; i < self->variant->n_nodes; i++)
    sim_tvd_node_init (&self->nodes[i], self, board, i);
}

static const SimKey keys[] = {
  { "standard", SIM_KEY_CHOICE, TRUE, "ntsc", 0, 0, "ntsc, pal" },
  { "signal", SIM_KEY_CHOICE, TRUE, "1", 0, 0,
      "0, 1, 0000, 0001, 0010, 0011, 0100, 0101, 0110, 0111, "
      "1000, 1001, 1010, 1011, 1100, 1101, 1110, 1111" },
  { "interface", SIM_KEY_CHOICE, FALSE, "composite", 0, 0, "composite, ypbpr" },
  { 0 },
};

const SimBoardType sim_tvd_board = {
  .name = "tvd",
  .vocabulary = {
      .variants = "l2, l1, l3, l4, b1, b2, b2-t507, c1, c2",
      .keys = keys,
  },
  .build = build,
};
