/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A module that stands in front of the simulator and meters it. */

#pragma once

#include <glib.h>

#define SIM_METER_SYMBOL "sim_meter"
#define SIM_METER_MAPPINGS 64

/* Only the streaming thread may use it while a pipeline plays. */
typedef struct
{
  /* Where the real module is. */
  const gchar *path;
  /* CPU time spent in simulated system calls. */
  gdouble spent_us;
  /* The latest buffers that were mapped. */
  struct
  {
    guintptr start;
    gsize size;
  } mappings[SIM_METER_MAPPINGS];
  guint n_mapped;
} SimMeter;
