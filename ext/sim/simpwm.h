/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Trains of pulses, and a chip of the PWM class that makes them. */

#pragma once

#include "ext/sim/simboard.h"

#define SIM_PWM_CHANNELS 4

/* The pulses come at the same readings of every handle's clock. */
typedef struct
{
  /* 0 while there are none. */
  gint64 period_ns;
  gint64 origin_ns;
  /* The board's age at the start, and the pulses of earlier trains. */
  gint64 start_age_ns;
  guint64 n_earlier;
} SimPulses;

/* Starts a new train now, or with a period of 0 stops. */
void sim_pulses_restart (
    SimPulses *self, const SimBoard *board, gint64 period_ns);

/* The first pulse of a running train after @time_ns. */
gint64 sim_pulses_next (const SimPulses *self, gint64 time_ns);

guint64 sim_pulses_count (const SimPulses *self, const SimBoard *board);

/* /sys/class/pwm/pwmchip0, with the limits of D-Robotics' LPWM. Returns the
 * output of channel 0, which belongs to @board. */
const SimPulses *sim_pwm_add_chip (SimBoard *board);
