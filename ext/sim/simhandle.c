/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A handle's scenes, its clock, and how far its script has got. */

#include <time.h>

#include "ext/sim/simboard.h"

#define VIRTUAL_START_NS (1000 * SIM_SECOND)
#define VIRTUAL_WALL_CLOCK_NS (1700000000 * SIM_SECOND)
#define DROP_PERIOD 5
#define IDLE_FRAME_NS (SIM_SECOND / 30)

SimHandle *
sim_handle_new (SimOptions *options, GError **error)
{
  SimHandle *self = g_atomic_rc_box_new0 (SimHandle);
  g_autoptr (GPtrArray) names = sim_options_values (options, "scene");
  g_autoptr (GPtrArray) delays = sim_options_values (options, "preempt");

  self->options = options;
  self->realtime = sim_options_number (options, "realtime", 0) != 0;
  self->failing_call = (guint64) sim_options_number (options, "fail-call", 0);
  self->virtual_ns = VIRTUAL_START_NS;
  if (delays->len > 0)
    self->scheduler = g_rand_new_with_seed (
        (guint32) sim_options_number (options, "seed", 0));
  self->scenes = g_hash_table_new_full (
      g_str_hash, g_str_equal, NULL, (GDestroyNotify) sim_scene_unref);

  for (guint i = 0; i < names->len; i++) {
    SimScene *scene = sim_scene_new (names->pdata[i], error);

    if (!scene) {
      sim_handle_unref (self);
      return NULL;
    }
    g_hash_table_insert (self->scenes, names->pdata[i], scene);
  }

  sim_handle_reach_frame (self, 0, sim_handle_now (self));
  return self;
}

SimHandle *
sim_handle_ref (SimHandle *self)
{
  return g_atomic_rc_box_acquire (self);
}

static void
clear_handle (gpointer data)
{
  SimHandle *self = data;

  g_clear_pointer (&self->scheduler, g_rand_free);
  g_hash_table_unref (self->scenes);
  sim_options_free (self->options);
}

void
sim_handle_unref (SimHandle *self)
{
  g_atomic_rc_box_release_full (self, clear_handle);
}

gint64
sim_handle_now (const SimHandle *self)
{
  struct timespec now;

  if (!self->realtime)
    return self->virtual_ns;

  clock_gettime (CLOCK_MONOTONIC, &now);
  return now.tv_sec * SIM_SECOND + now.tv_nsec;
}

gint64
sim_handle_wall_time (const SimHandle *self, gint64 time_ns)
{
  if (!self->realtime)
    return time_ns + VIRTUAL_WALL_CLOCK_NS;
  return time_ns + (g_get_real_time () - g_get_monotonic_time ()) * 1000;
}

gboolean
sim_handle_loses_frame (
    const SimHandle *self, guint64 frame, guint64 first_frame)
{
  const SimOptions *options = self->options;
  const SimSetting *drop = sim_options_fault (options, "drop", frame);
  const SimSetting *once = sim_options_fault (options, "stall-once", frame);

  if (drop &&
      (drop->scripted ? drop->frame == frame
                      : frame % DROP_PERIOD == DROP_PERIOD - 1))
    return TRUE;
  return self->unplugged || (once && once->frame >= first_frame) ||
      sim_options_fault (options, "stall", frame);
}

gboolean
sim_handle_has_fault (const SimHandle *self, const gchar *fault)
{
  return sim_options_fault (self->options, fault, self->frame) != NULL;
}

static void
begin_idling (SimHandle *self, gint64 time_ns)
{
  self->idle_frame = self->frame;
  self->idle_ns = time_ns;
}

static void
end_idling (SimHandle *self)
{
  for (guint i = 0; i < SIM_MAX_CAMERAS; i++)
    self->next_frame[i] = MAX (self->next_frame[i], self->frame);
}

void
sim_handle_reach_frame (SimHandle *self, guint64 frame, gint64 time_ns)
{
  self->frame = MAX (self->frame, frame);
  if (self->unplugged == sim_handle_has_fault (self, "unplug"))
    return;

  self->unplugged = !self->unplugged;
  if (self->unplugged) {
    self->n_unplugs++;
    begin_idling (self, time_ns);
  } else {
    end_idling (self);
  }
}

void
sim_handle_set_cut_off (SimHandle *self, gboolean cut_off)
{
  if (cut_off && !self->cut_off)
    begin_idling (self, sim_handle_now (self));
  else if (!cut_off && self->cut_off)
    end_idling (self);
  self->cut_off = cut_off;
}

void
sim_handle_update (SimHandle *self)
{
  gint64 now;

  if (!self->unplugged && !self->cut_off)
    return;

  now = sim_handle_now (self);
  sim_handle_reach_frame (self,
      self->idle_frame + (guint64) ((now - self->idle_ns) / IDLE_FRAME_NS),
      now);
}
