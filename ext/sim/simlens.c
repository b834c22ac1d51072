/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simlens.h"

#include <math.h>

#include "ext/sim/simsubdev.h"

#define MAX_CODE 1023
#define TRAVEL_NS 12e6
/* In the scene's pixels, with the lens a whole range from the focus. */
#define FULL_BLUR 40.0
#define N_INSTANTS 8

gboolean
sim_lens_is_wanted (const SimOptions *options)
{
  g_autoptr (GPtrArray) values = sim_options_values (options, "focus");

  return values->len > 0;
}

static gdouble
position_at (const SimCamera *camera, gdouble time_ns)
{
  const SimLensMove *move = camera->lens;

  while (move->time_ns > time_ns && move < camera->lens + SIM_LENS_MOVES - 1)
    move++;
  return move->from +
      (move->to - move->from) *
      CLAMP ((time_ns - move->time_ns) / TRAVEL_NS, 0, 1);
}

void
sim_lens_move (SimCamera *camera, gdouble position)
{
  SimLensMove move = { 0, position, position };

  if (camera->handle) {
    move.time_ns = (gdouble) sim_handle_now (camera->handle);
    move.from = position_at (camera, move.time_ns);
  }
  for (guint i = SIM_LENS_MOVES - 1; i > 0; i--)
    camera->lens[i] = camera->handle ? camera->lens[i - 1] : move;
  camera->lens[0] = move;
}

static int
write_focus (gpointer data, const SimControl *control)
{
  sim_lens_move (data, (gdouble) control->value / MAX_CODE);
  return 0;
}

void
sim_lens_add (SimEntity *sensor, guint bus)
{
  static const SimEntityOps ops = { 0 };
  static const SimControl focus =
      SIM_CONTROL (FOCUS_ABSOLUTE, "Focus, Absolute", INTEGER, 0, MAX_CODE, 0);
  g_autofree gchar *name = g_strdup_printf ("dw9714 %u-000c", bus);
  SimEntity *lens =
      sim_media_add_entity (sensor->media, name, MEDIA_ENT_F_LENS, 0, 0);

  sim_subdev_register (lens, &ops, NULL);
  lens->controls = sim_controls_new (
      sim_entity_board (sensor), &focus, 1, write_focus, sensor->camera);
}

gdouble
sim_lens_blur (const SimCamera *camera)
{
  const SimShot *shot = &camera->shot;
  const SimOptions *options = camera->handle->options;
  gdouble sharp = sim_options_number (options, "focus", shot->frame);
  gdouble end_ns = ((gdouble) shot->start_ns + (gdouble) shot->end_ns) / 2;
  gdouble step_ns = shot->exposure_lines * shot->line_ns / N_INSTANTS, sum = 0;

  if (!sim_lens_is_wanted (options))
    return 0;

  for (guint i = 0; i < N_INSTANTS; i++)
    sum += fabs (position_at (camera, end_ns - (i + 0.5) * step_ns) - sharp);
  return FULL_BLUR * sum / N_INSTANTS;
}

static void
blend (gfloat *restrict row, const gfloat *restrict from, gsize width,
    gfloat share)
{
  for (gsize x = 0; x < width; x++)
    row[x] += share * (from[x] - row[x]);
}

/* A recursive filter, run in all four directions, costs the same at any radius.
 * Its variance is 2 share / (1 - share)^2 samples of one colour. */
void
sim_lens_blur_mosaic (const SimShot *shot, gfloat *mosaic)
{
  gsize width = shot->view.width, height = shot->view.height;
  gdouble variance =
      pow (shot->blur * shot->view.width / shot->view.span_x / 2, 2);
  gfloat share = (gfloat) (variance / (variance + 1 + sqrt (2 * variance + 1)));

  for (gfloat *row = mosaic; row < mosaic + width * height; row += width) {
    for (gsize x = 2; x < width; x++)
      row[x] += share * (row[x - 2] - row[x]);
    for (gsize x = width; x-- > 2;)
      row[x - 2] += share * (row[x] - row[x - 2]);
  }
  for (gsize y = 2; y < height; y++)
    blend (mosaic + y * width, mosaic + (y - 2) * width, width, share);
  for (gsize y = height; y-- > 2;)
    blend (mosaic + (y - 2) * width, mosaic + y * width, width, share);
}
