/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A GPIO chip whose lines are pulled down, and the two ways to reach it. */

#pragma once

#include "ext/sim/simboard.h"

#define SIM_GPIO_LINES 16
#define SIM_GPIO_LABEL "sim-gpio"
/* For a board's vocabulary. */
#define SIM_GPIO_FAULTS "gpio-busy, gpio-fail"

typedef struct _SimGpio SimGpio;

/* Called when a level has changed. */
typedef void (*SimGpioChanged) (gpointer data, const SimGpio *gpio);

typedef struct
{
  SimGpio *chip;
  gboolean used, output, active_low;
  /* On the wire. */
  gboolean high;
  gchar consumer[32];
} SimGpioLine;

struct _SimGpio
{
  SimBoard *board;
  SimGpioLine lines[SIM_GPIO_LINES];
  /* A line that is no longer driven keeps its level. */
  gboolean holds_levels;
  SimGpioChanged changed;
  gpointer data;
};

/* Belongs to @board. */
SimGpio *sim_gpio_new (SimBoard *board, SimGpioChanged changed, gpointer data);

/* /dev/gpiochip@number. Without @v2 it is that of a kernel before 5.10. */
void sim_gpio_add_device (SimGpio *self, guint number, gboolean v2);

/* /sys/class/gpio, with lines numbered from @base. For one chip of a board. */
void sim_gpio_add_sysfs (SimGpio *self, guint base);

/* At most 31 bytes of @consumer are read. */
int sim_gpio_line_request (SimGpioLine *line, const gchar *consumer);

void sim_gpio_line_release (SimGpioLine *line);

/* Values are logical: they follow the line's active_low. */
void sim_gpio_line_configure (
    SimGpioLine *line, gboolean output, gboolean value);

int sim_gpio_line_set (SimGpioLine *line, gboolean value);

gboolean sim_gpio_line_get (const SimGpioLine *line);
