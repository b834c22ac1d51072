/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* V4L2 controls, as the kernel's control framework handles them. */

#pragma once

#include <linux/videodev2.h>

#include "ext/sim/simboard.h"

typedef struct
{
  guint32 id;
  const gchar *name;
  enum v4l2_ctrl_type type;
  gint64 min, max, initial;
  guint32 flags;
  /* max + 1 items, for the two types of menu. */
  const gchar *const *menu;
  const gint64 *integer_menu;
  gint64 value;
  /* 0 counts as 1. */
  gint64 step;
} SimControl;

#define SIM_CONTROL(control, label, kind, low, high, start, ...) \
  { \
    .id = V4L2_CID_##control, .name = (label), .type = V4L2_CTRL_TYPE_##kind, \
    .min = (low), .max = (high), .initial = (start), __VA_ARGS__ \
  }

typedef struct _SimControls SimControls;

/* Hands a new value to the hardware. On failure the old value stays. */
typedef int (*SimControlFunc) (gpointer data, const SimControl *control);

/* Belongs to @board. @apply is optional. */
SimControls *sim_controls_new (SimBoard *board, const SimControl *controls,
    guint n_controls, SimControlFunc apply, gpointer data);

SimControl *sim_controls_find (SimControls *self, guint32 id);

gint64 sim_controls_get (SimControls *self, guint32 id);

/* HFLIP as bit 0 and VFLIP as bit 1. */
guint sim_controls_get_flips (SimControls *self);

/* For the driver itself: clamps, and ignores the flags. */
int sim_controls_set (SimControls *self, guint32 id, gint64 value);

/* Also brings the value into the new range. */
void sim_controls_set_range (
    SimControls *self, guint32 id, gint64 min, gint64 max, gint64 initial);

/* -ENOTTY if @request is not about controls, or @self is NULL. */
int sim_controls_ioctl (SimControls *self, guint32 request, void *arg);
