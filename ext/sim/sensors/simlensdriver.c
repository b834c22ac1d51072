/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The driver of a voice-coil focus motor. */

#include "ext/sim/sensors/simsensors.h"
#include "ext/sim/simsubdev.h"

#define MAX_CODE 1023

static int
write_focus (gpointer data, const SimControl *control)
{
  sim_camera_move_lens (data, (gdouble) control->value / MAX_CODE);
  return 0;
}

void
sim_lens_driver_add (SimEntity *sensor, guint bus)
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
