/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simgpio.h"

/* A bit for each line. */
static void
describe (gpointer data, GString *state)
{
  const SimGpio *self = data;
  guint high = 0;

  for (guint i = 0; i < SIM_GPIO_LINES; i++)
    high |= self->lines[i].high ? 1U << i : 0;
  g_string_append_printf (state, "gpio-high=%u\n", high);
}

static const SimPartOps part_ops = { .describe = describe };

SimGpio *
sim_gpio_new (SimBoard *board, SimGpioChanged changed, gpointer data)
{
  SimGpio *self = sim_board_alloc (board, sizeof (SimGpio));

  self->board = board;
  self->changed = changed;
  self->data = data;
  for (guint i = 0; i < SIM_GPIO_LINES; i++)
    self->lines[i].chip = self;
  sim_board_add_part (board, &part_ops, self);
  return self;
}

int
sim_gpio_line_request (SimGpioLine *line, const gchar *consumer)
{
  if (line->used ||
      sim_handle_has_fault (line->chip->board->caller, "gpio-busy"))
    return -EBUSY;

  line->used = TRUE;
  g_snprintf (line->consumer, sizeof (line->consumer), "%.31s", consumer);
  return 0;
}

void
sim_gpio_line_release (SimGpioLine *line)
{
  sim_gpio_line_configure (line, FALSE, FALSE);
  *line = (SimGpioLine){ .chip = line->chip, .high = line->high };
}

void
sim_gpio_line_configure (SimGpioLine *line, gboolean output, gboolean value)
{
  gboolean high = output && !value != !line->active_low;

  line->output = output;
  if (line->high != high && (output || !line->chip->holds_levels)) {
    line->high = high;
    line->chip->changed (line->chip->data, line->chip);
  }
}

int
sim_gpio_line_set (SimGpioLine *line, gboolean value)
{
  if (!line->output)
    return -EPERM;
  if (sim_handle_has_fault (line->chip->board->caller, "gpio-fail"))
    return -EIO;

  sim_gpio_line_configure (line, TRUE, value);
  return 0;
}

gboolean
sim_gpio_line_get (const SimGpioLine *line)
{
  return !line->high != !line->active_low;
}
