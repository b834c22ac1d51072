/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simcamera.h"

#include <math.h>
#include <string.h>

#include "ext/sim/simcfa.h"

#include "ext/sim/simtext.h"

/* Makes the hardware other than its driver and its data sheet say. */
static void
deviate (SimShot *shot, const SimOptions *options)
{
  const gchar *order = sim_options_text (options, "order", 0);
  const gchar *moved_by = sim_options_text (options, "order-flips", 0);
  const guint flips = (shot->view.hflip ? 1 : 0) | (shot->view.vflip ? 2 : 0);
  const guint moving =
      (strchr ("bh", *moved_by) ? 1 : 0) | (strchr ("bv", *moved_by) ? 2 : 0);

  shot->red_position ^= flips & ~moving;
  if (*order)
    shot->red_position = (guint) strcspn (order, "r") ^ (flips & moving);
  if (*sim_options_text (options, "black-level", 0))
    shot->black_level = sim_options_number (options, "black-level", 0) / 1024;
  shot->line_ns *= sim_options_number (options, "line-time", 0);
  shot->analog_gain =
      pow (shot->analog_gain, sim_options_number (options, "gain-exponent", 0));
  shot->sample_shift = (guint) sim_options_number (options, "sample-shift", 0);
  shot->row_alignment =
      (guint) sim_options_number (options, "row-alignment", 0);
}

static void
sample (SimCamera *self, SimShot *shot)
{
  *shot = (SimShot){
    .analog_gain = 1,
    .digital_gain = 1,
    .isp = { .red_gain = 1, .blue_gain = 1, .contrast = 1, .saturation = 1 },
  };
  self->ops->sample (self->data, shot);
  shot->view.camera = self->index;
  sim_cfa_apply (shot, self->cfa);
  deviate (shot, self->handle->options);
}

static const SimShot *
delayed (const SimCamera *self, const gchar *key, guint delay)
{
  guint forced = (guint) sim_options_number (self->handle->options, key, 0);

  return &self->history[CLAMP (forced ? forced : delay, 1, SIM_MAX_DELAY) - 1];
}

static void
latch_settings (SimCamera *self)
{
  const SimSensorOps *ops = self->ops;
  SimShot *shot = &self->shot;
  const SimShot *gains;
  guint needed;

  memmove (
      self->history + 1, self->history, (SIM_MAX_DELAY - 1) * sizeof (SimShot));
  sample (self, &self->history[0]);

  *shot = self->history[0];
  gains = delayed (self, "gain-delay", ops->gain_delay);
  shot->analog_gain = gains->analog_gain;
  shot->digital_gain = gains->digital_gain;
  shot->exposure_lines =
      delayed (self, "exposure-delay", ops->exposure_delay)->exposure_lines;
  shot->frame_lines = delayed (self, "", ops->frame_length_delay)->frame_lines;

  needed = MAX ((guint) shot->exposure_lines + ops->exposure_margin,
      shot->view.height + 1);
  shot->frame_lines = MAX (shot->frame_lines, needed);
}

static void
light_scene (SimShot *shot, const SimHandle *handle)
{
  const SimOptions *options = handle->options;

  shot->scene = g_hash_table_lookup (
      handle->scenes, sim_options_text (options, "scene", shot->frame));
  shot->lux = sim_options_number (options, "lux", shot->frame);
  sim_cfa_add_infrared (shot, sim_options_number (options, "ir", shot->frame));
  shot->cct = sim_options_number (options, "cct", shot->frame);
  shot->flicker_hz = sim_options_number (options, "flicker", shot->frame);
  shot->noise = sim_options_number (options, "noise", shot->frame);
  shot->defects = (guint) sim_options_number (options, "defects", shot->frame);
  shot->shading = sim_options_number (options, "shading", shot->frame);
  shot->seed = (guint32) sim_options_number (options, "seed", shot->frame);
}

static void
start_frame (SimCamera *self)
{
  SimShot *shot = &self->shot;
  gboolean lost;

  latch_settings (self);
  shot->frame = self->handle->next_frame[self->index]++;
  shot->start_ns = self->next_start_ns;
  shot->end_ns = shot->start_ns + llround (shot->view.height * shot->line_ns);
  self->next_start_ns += MAX (llround (shot->frame_lines * shot->line_ns), 1);
  self->reading_out = TRUE;
  light_scene (shot, self->handle);
  sim_handle_reach_frame (self->handle, shot->frame, shot->start_ns);

  lost = shot->silent ||
      sim_handle_loses_frame (self->handle, shot->frame, self->first_frame);
  for (guint i = 0; i < self->receivers->len; i++) {
    const SimReceiver *receiver = self->receivers->pdata[i];

    if (receiver->frame_start)
      receiver->frame_start (receiver->data, shot, lost);
  }
}

static void
end_frame (SimCamera *self)
{
  self->reading_out = FALSE;
  self->n_frames++;
  self->shot.blur =
      sim_lens_blur (&self->lens, &self->shot, self->handle->options);
  for (guint i = 0; i < self->receivers->len; i++) {
    const SimReceiver *receiver = self->receivers->pdata[i];

    receiver->frame_end (receiver->data, &self->shot);
  }
}

static gint64
next_edge (const SimCamera *self)
{
  return self->reading_out ? self->shot.end_ns : self->next_start_ns;
}

static void
update (gpointer data)
{
  SimCamera *self = data;
  gint64 now = self->handle ? sim_handle_now (self->handle) : 0;

  while (self->handle && next_edge (self) <= now) {
    if (self->reading_out)
      end_frame (self);
    else
      start_frame (self);
  }
}

static gint64
next_event (gpointer data, SimHandle *handle)
{
  const SimCamera *self = data;

  return self->handle == handle ? next_edge (self) : SIM_NEVER;
}

static void
describe (gpointer data, GString *state)
{
  const SimCamera *self = data;
  const SimShot *shot = &self->shot;
  gdouble frame_ns = shot->frame_lines * shot->line_ns;
  const SimStateLine lines[] = {
    { "streaming", self->handle != NULL },
    { "powered", self->powered },
    { "frames", (gdouble) self->n_frames },
    { "writes", self->writes },
    { "exposure-us", shot->exposure_lines * shot->line_ns / 1000 },
    { "gain", shot->analog_gain * shot->digital_gain },
    { "fps", frame_ns > 0 ? 1e9 / frame_ns : 0 },
  };

  sim_text_add_state (
      state, "camera", self->index, lines, G_N_ELEMENTS (lines));
}

static void
free_camera (gpointer data)
{
  SimCamera *self = data;

  sim_camera_stop (self);
  g_ptr_array_unref (self->receivers);
  g_free (self);
}

SimCamera *
sim_camera_new (SimBoard *board, const SimSensorOps *ops, gpointer data)
{
  static const SimPartOps part_ops = {
    .update = update,
    .next_event = next_event,
    .describe = describe,
    .free = free_camera,
  };
  SimCamera *self = g_new0 (SimCamera, 1);

  g_assert (board->n_cameras < SIM_MAX_CAMERAS);
  self->board = board;
  self->index = board->n_cameras++;
  self->ops = ops;
  self->data = data;
  self->receivers = g_ptr_array_new ();
  sim_board_add_part (board, &part_ops, self);
  return self;
}

void
sim_camera_start (SimCamera *self)
{
  if (self->handle)
    return;

  sim_lens_place (&self->lens, self->lens.moves[0].to);
  self->handle = sim_handle_ref (self->board->caller);
  self->first_frame = self->handle->next_frame[self->index];
  self->n_frames = 0;
  self->writes = 0;
  self->next_start_ns = sim_handle_now (self->handle);
  for (guint i = 0; i < SIM_MAX_DELAY; i++)
    sample (self, &self->history[i]);
  start_frame (self);
}

void
sim_camera_hand_over (SimCamera *self, SimHandle *handle)
{
  if (!self->handle || self->handle == handle)
    return;

  if (!self->handle->realtime || !handle->realtime)
    self->next_start_ns = sim_handle_now (handle) + 1;
  /* The frame under way shows a scene that belongs to the old handle. */
  self->reading_out = FALSE;
  self->first_frame = handle->next_frame[self->index];
  sim_handle_unref (self->handle);
  self->handle = sim_handle_ref (handle);
}

void
sim_camera_stop (SimCamera *self)
{
  g_clear_pointer (&self->handle, sim_handle_unref);
}

void
sim_camera_move_lens (SimCamera *self, gdouble position)
{
  if (self->handle)
    sim_lens_move (&self->lens, position, sim_handle_now (self->handle));
  else
    sim_lens_place (&self->lens, position);
}

void
sim_camera_connect (SimCamera *self, SimReceiver *receiver)
{
  g_ptr_array_add (self->receivers, receiver);
}

void
sim_camera_disconnect (SimCamera *self, SimReceiver *receiver)
{
  g_ptr_array_remove (self->receivers, receiver);
}
