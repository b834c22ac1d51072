/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What lies between the chips: power, lock, and I2C across the cables. */

#include <string.h>

#include "ext/sim/boards/gmsl/simgmsl.h"

#define LOCK_NS(link) ((40 + 15 * (gint64) (link)) * SIM_MS)
#define STOPS_FRAMES (SIM_GMSL_CABLE | SIM_GMSL_NO_LOCK | SIM_GMSL_LINK_RATE)

void
sim_gmsl_read_faults (SimGmsl *self)
{
  /* In the order of SimGmslFault. */
  static const gchar *const names[] = { "cable", "no-lock", "link-rate",
    "no-serializer", "serializer-id" };

  for (guint i = 0; i < SIM_GMSL_LINKS; i++)
    self->links[i].faults = 0;

  for (const GSList *item = self->board->handles; item; item = item->next) {
    SimHandle *handle = item->data;
    guint faults = 0;

    sim_handle_update (handle);
    for (guint i = 0; i < G_N_ELEMENTS (names); i++)
      faults |= (guint) sim_handle_has_fault (handle, names[i]) << i;
    self->links[*sim_options_text (handle->options, "link", handle->frame) -
            'a']
        .faults |= faults;
    sim_handle_set_cut_off (handle, (faults & STOPS_FRAMES) != 0);
  }
}

guint
sim_gmsl_link_rate (const SimGmslLink *link)
{
  return link->faults & SIM_GMSL_LINK_RATE ? 3 : 6;
}

static gboolean
can_lock (const SimGmslLink *link)
{
  return link->powered &&
      !(link->faults & (SIM_GMSL_CABLE | SIM_GMSL_NO_LOCK)) &&
      sim_max96712_link_rate (&link->gmsl->deserializer, link->index) ==
      sim_gmsl_link_rate (link);
}

gboolean
sim_gmsl_link_is_locked (const SimGmslLink *link)
{
  return can_lock (link) && sim_board_age (link->gmsl->board) >= link->lock_ns;
}

void
sim_gmsl_link_drop (SimGmslLink *link)
{
  link->lock_ns = SIM_NEVER;
}

static void
settle_supply (SimGmslLink *link)
{
  gboolean powered = !(link->faults & SIM_GMSL_CABLE) &&
      sim_max20087_feeds (&link->gmsl->power_switch, link->index);
  gboolean running;

  if (powered != link->powered)
    sim_serializer_reset (link);
  running = powered &&
      sim_serializer_drives_high (&link->serializer, SIM_GMSL_RESET_PIN) &&
      (!link->gmsl->clocked || sim_serializer_gives_clock (&link->serializer));
  if (powered == link->powered && running == link->running)
    return;

  link->powered = powered;
  link->running = running;
  link->module->set_pins (link->module, powered, running);
}

static void
settle_trigger (SimGmslLink *link)
{
  gint id = sim_serializer_receive_id (&link->serializer, SIM_GMSL_SYNC_PIN);

  link->module->set_trigger (link->module,
      sim_gmsl_link_is_locked (link)
          ? sim_max96712_pulses (link->gmsl, link->index, id)
          : NULL);
}

void
sim_gmsl_settle (SimGmsl *self)
{
  for (guint i = 0; i < SIM_GMSL_LINKS; i++) {
    SimGmslLink *link = &self->links[i];

    if (!link->module)
      continue;

    settle_supply (link);
    if (!can_lock (link))
      sim_gmsl_link_drop (link);
    else if (link->lock_ns == SIM_NEVER)
      link->lock_ns = sim_board_age (self->board) + LOCK_NS (i);
  }

  sim_gmsl_receiver_adopt_cameras (self->receiver);
  for (guint i = 0; i < SIM_GMSL_LINKS; i++) {
    if (self->links[i].module && self->links[i].module->set_trigger)
      settle_trigger (&self->links[i]);
  }
}

/* Branches 0 to 3 are the links, and the last is the power switch. */
static int
send_to_branch (SimGmsl *self, guint branch, const struct i2c_msg *message)
{
  if (branch == SIM_GMSL_LINKS)
    return sim_max20087_message (&self->power_switch, message);
  if (!sim_gmsl_link_is_locked (&self->links[branch]) ||
      !sim_max96712_forwards (&self->deserializer, branch) ||
      sim_handle_has_fault (self->board->caller, "no-deserializer"))
    return 0;
  return sim_serializer_message (&self->links[branch], message);
}

/* A write of no more than a register's address is the first half of a read,
 * and harms nobody. */
static int
broadcast (SimGmsl *self, const struct i2c_msg *message)
{
  gboolean reads = message->flags & I2C_M_RD && message->len;
  g_autofree guint8 *reply = reads ? g_malloc (message->len) : NULL;
  struct i2c_msg copy = *message;
  gboolean differ = FALSE;
  int n_answers = 0, failure = 0;

  for (guint branch = 0; branch <= SIM_GMSL_LINKS; branch++) {
    int result;

    if (reads)
      copy.buf = memset (reply, 0xff, message->len);
    result = send_to_branch (self, branch, &copy);
    failure = MIN (failure, result);
    if (result <= 0)
      continue;

    for (guint i = 0; reads && i < message->len; i++) {
      differ |= n_answers && message->buf[i] != reply[i];
      message->buf[i] &= reply[i];
    }
    n_answers += result;
  }

  if (reads ? differ : n_answers > 1 && message->len > 2)
    self->n_collisions++;
  return n_answers ? n_answers : failure;
}

static int
on_message (gpointer data, const struct i2c_msg *message)
{
  SimGmsl *self = data;
  int result = 0;

  if (!sim_handle_has_fault (self->board->caller, "no-deserializer"))
    result = sim_max96712_message (self, message);
  if (!result)
    result = broadcast (self, message);
  sim_gmsl_settle (self);
  return result;
}

static void
update (gpointer data)
{
  sim_gmsl_read_faults (data);
  sim_gmsl_settle (data);
}

static void
describe (gpointer data, GString *state)
{
  const SimGmsl *self = data;

  g_string_append_printf (state,
      "i2c.collisions=%u\ndeserializer.resets=%u\ntriggers=%" G_GUINT64_FORMAT
      "\n",
      self->n_collisions, self->deserializer.n_resets,
      sim_pulses_count (&self->deserializer.generator, self->board) +
          sim_pulses_count (self->pwm, self->board));
  for (guint i = 0; i < SIM_GMSL_LINKS; i++) {
    const SimGmslLink *link = &self->links[i];

    g_string_append_printf (state,
        "link%u.locked=%d\nlink%u.powered=%d\nlink%u.resets=%u\n", i,
        sim_gmsl_link_is_locked (link), i, link->powered, i, link->n_resets);
  }
}

SimGmsl *
sim_gmsl_new (SimBoard *board)
{
  SimGmsl *self = sim_board_alloc (board, sizeof (SimGmsl));

  self->board = board;
  self->bus = sim_i2c_bus_new (board);
  self->pwm = sim_pwm_add_chip (board);
  sim_i2c_bus_add_device (self->bus, on_message, self);
  for (guint i = 0; i < SIM_GMSL_LINKS; i++) {
    self->links[i].gmsl = self;
    self->links[i].index = i;
    self->links[i].serializer.bus = sim_i2c_bus_new (board);
    sim_serializer_reset (&self->links[i]);
  }
  return self;
}

void
sim_gmsl_finish (SimGmsl *self)
{
  static const SimPartOps ops = { .update = update, .describe = describe };

  self->receiver = sim_gmsl_receiver_new (self);
  /* After the cameras, whose frames move the script of faults on. */
  sim_board_add_part (self->board, &ops, self);
  sim_gmsl_settle (self);
}
