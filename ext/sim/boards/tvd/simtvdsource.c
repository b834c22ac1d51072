/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The analogue cameras: their standard, their signal and their pace. */

#include "ext/sim/boards/tvd/simtvd.h"

#define RELOCK_NS (150 * SIM_MS)
#define PAL_FRAME_NS (SIM_SECOND / 25)
#define NTSC_FRAME_NS (SIM_SECOND * 1001 / 30000)

static void
begin_frame (SimTvdSource *self, gint64 time_ns)
{
  const SimOptions *options = self->handle->options;
  const gchar *signal = sim_options_text (options, "signal", self->frame);
  gboolean pal =
      g_str_equal (sim_options_text (options, "standard", self->frame), "pal");

  if (self->end_ns && pal != self->pal)
    self->relock_ns = time_ns + RELOCK_NS;
  self->pal = pal;
  self->start_ns = time_ns;
  self->end_ns = time_ns + (pal ? PAL_FRAME_NS : NTSC_FRAME_NS);

  self->locked = 0;
  for (guint i = 0; i < SIM_TVD_INPUTS && time_ns >= self->relock_ns; i++) {
    if (signal[signal[1] ? i : 0] == '1')
      self->locked |= 1U << i;
  }
  sim_handle_reach_frame (self->handle, self->frame, time_ns);
}

SimTvdSource *
sim_tvd_source_new (SimHandle *handle)
{
  SimTvdSource *self = g_new0 (SimTvdSource, 1);

  self->handle = sim_handle_ref (handle);
  self->frame = handle->frame;
  begin_frame (self, sim_handle_now (handle));
  return self;
}

void
sim_tvd_source_free (gpointer data)
{
  SimTvdSource *self = data;

  sim_handle_unref (self->handle);
  g_free (self);
}

void
sim_tvd_source_advance (SimTvdSource *self)
{
  self->frame++;
  begin_frame (self, self->end_ns);
}
