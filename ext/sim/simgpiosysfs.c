/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* /sys/class/gpio. An exported line outlives the program that exported it. */

#include "ext/sim/simgpio.h"
#include "ext/sim/simtext.h"

#define ROOT "/sys/class/gpio"
#define N_ATTRIBUTES 3

typedef struct
{
  SimGpio *chip;
  guint base;
  /* Hidden unless the line is exported. */
  SimNode *attributes[SIM_GPIO_LINES][N_ATTRIBUTES];
} Sysfs;

static int
open_direction (SimFile *file)
{
  const SimGpioLine *line = file->node->data;

  g_string_assign (file->text, line->output ? "out\n" : "in\n");
  return 0;
}

static gssize
write_direction (SimFile *file, const void *data, gsize size)
{
  static const gchar *const words[] = { "in", "out", "low", "high", NULL };
  g_autofree gchar *word = sim_text_word (data, size);
  SimGpioLine *line = file->node->data;

  if (file->node->hidden)
    return -ENODEV;
  if (!g_strv_contains (words, word))
    return -EINVAL;

  /* These are levels on the wire, whatever active_low says. */
  sim_gpio_line_configure (line, !g_str_equal (word, "in"),
      g_str_equal (word, "high") != line->active_low);
  return (gssize) size;
}

static int
open_value (SimFile *file)
{
  g_string_printf (file->text, "%d\n", sim_gpio_line_get (file->node->data));
  return 0;
}

static gssize
write_value (SimFile *file, const void *data, gsize size)
{
  guint64 value;
  int result;

  if (file->node->hidden)
    return -ENODEV;
  if (!sim_text_number (data, size, G_MAXINT, &value))
    return -EINVAL;

  result = sim_gpio_line_set (file->node->data, value != 0);
  return result < 0 ? result : (gssize) size;
}

static int
open_active_low (SimFile *file)
{
  const SimGpioLine *line = file->node->data;

  g_string_printf (file->text, "%d\n", line->active_low);
  return 0;
}

static gssize
write_active_low (SimFile *file, const void *data, gsize size)
{
  SimGpioLine *line = file->node->data;
  guint64 value;

  if (file->node->hidden)
    return -ENODEV;
  if (!sim_text_number (data, size, G_MAXINT, &value))
    return -EINVAL;

  line->active_low = value != 0;
  return (gssize) size;
}

static gssize
write_export (SimFile *file, const void *data, gsize size)
{
  gboolean export = g_str_equal (file->node->path, ROOT "/export");
  const Sysfs *self = file->node->data;
  guint64 number;
  guint offset;

  if (!sim_text_number (data, size, G_MAXINT, &number) || number < self->base ||
      number >= self->base + SIM_GPIO_LINES)
    return -EINVAL;

  offset = (guint) number - self->base;
  if (export) {
    int result = sim_gpio_line_request (&self->chip->lines[offset], "sysfs");

    if (result < 0)
      return result;
  } else {
    if (self->attributes[offset][0]->hidden)
      return -EINVAL;
    sim_gpio_line_release (&self->chip->lines[offset]);
  }

  for (guint i = 0; i < N_ATTRIBUTES; i++)
    self->attributes[offset][i]->hidden = !export;
  return (gssize) size;
}

static void
add_line (Sysfs *self, guint offset)
{
  static const struct
  {
    const gchar *name;
    SimNodeOps ops;
  } attributes[N_ATTRIBUTES] = {
    { "direction", { .open = open_direction, .write = write_direction } },
    { "value", { .open = open_value, .write = write_value } },
    { "active_low", { .open = open_active_low, .write = write_active_low } },
  };

  for (guint i = 0; i < N_ATTRIBUTES; i++) {
    g_autofree gchar *path = g_strdup_printf (
        ROOT "/gpio%u/%s", self->base + offset, attributes[i].name);
    SimNode *node = sim_board_add_node (self->chip->board, path,
        &attributes[i].ops, &self->chip->lines[offset]);

    node->hidden = TRUE;
    self->attributes[offset][i] = node;
  }
}

static void
add_chip_text (const Sysfs *self, const gchar *name, const gchar *text)
{
  g_autofree gchar *path =
      g_strdup_printf (ROOT "/gpiochip%u/%s", self->base, name);

  sim_board_add_text (self->chip->board, path, text);
}

void
sim_gpio_add_sysfs (SimGpio *self, guint base)
{
  static const SimNodeOps ops = { .write = write_export };
  Sysfs *sysfs = sim_board_alloc (self->board, sizeof (Sysfs));
  g_autofree gchar *base_text = g_strdup_printf ("%u\n", base);

  sysfs->chip = self;
  sysfs->base = base;
  sim_board_add_node (self->board, ROOT "/export", &ops, sysfs);
  sim_board_add_node (self->board, ROOT "/unexport", &ops, sysfs);
  add_chip_text (sysfs, "base", base_text);
  add_chip_text (sysfs, "label", SIM_GPIO_LABEL "\n");
  add_chip_text (sysfs, "ngpio", G_STRINGIFY (SIM_GPIO_LINES) "\n");
  for (guint i = 0; i < SIM_GPIO_LINES; i++)
    add_line (sysfs, i);
}
