/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simpwm.h"

#include <fcntl.h>

#include "ext/sim/simtext.h"

#define ROOT "/sys/class/pwm/pwmchip0"
#define MIN_PERIOD_NS 2000
#define MAX_PERIOD_NS 999999000
#define MAX_DUTY_NS 4095000

enum
{
  PERIOD,
  DUTY_CYCLE,
  ENABLE,
  N_ATTRIBUTES,
};

typedef struct
{
  /* Hidden unless the channel is exported. */
  SimNode *attributes[N_ATTRIBUTES];
  guint64 values[N_ATTRIBUTES];
  SimPulses pulses;
} Channel;

void
sim_pulses_restart (SimPulses *self, const SimBoard *board, gint64 period_ns)
{
  self->n_earlier = sim_pulses_count (self, board);
  self->period_ns = period_ns;
  self->origin_ns = sim_handle_now (board->caller);
  self->start_age_ns = sim_board_age (board);
}

gint64
sim_pulses_next (const SimPulses *self, gint64 time_ns)
{
  gint64 phase = (time_ns - self->origin_ns) % self->period_ns;

  return time_ns - phase + (phase < 0 ? 0 : self->period_ns);
}

guint64
sim_pulses_count (const SimPulses *self, const SimBoard *board)
{
  gint64 elapsed = sim_board_age (board) - self->start_age_ns;

  return self->n_earlier +
      (self->period_ns ? (guint64) (elapsed / self->period_ns) : 0);
}

static guint
attribute_of (const SimFile *file)
{
  const Channel *channel = file->node->data;
  guint index = 0;

  while (index < ENABLE && channel->attributes[index] != file->node)
    index++;
  return index;
}

static int
open_attribute (SimFile *file)
{
  const Channel *channel = file->node->data;

  g_string_printf (file->text, "%" G_GUINT64_FORMAT "\n",
      channel->values[attribute_of (file)]);
  return 0;
}

static int
check_values (const guint64 values[N_ATTRIBUTES])
{
  if (!values[PERIOD] || values[DUTY_CYCLE] > values[PERIOD] ||
      values[ENABLE] > 1)
    return -EINVAL;
  if (values[PERIOD] < MIN_PERIOD_NS || values[PERIOD] > MAX_PERIOD_NS ||
      values[DUTY_CYCLE] > MAX_DUTY_NS)
    return -ERANGE;
  return 0;
}

static gssize
write_attribute (SimFile *file, const void *data, gsize size)
{
  Channel *channel = file->node->data;
  guint64 values[] = { channel->values[PERIOD], channel->values[DUTY_CYCLE],
    channel->values[ENABLE] };
  guint index = attribute_of (file);
  gint64 period_ns = 0;
  int result;

  if (file->node->hidden)
    return -ENODEV;
  result = sim_text_number (data, size, G_MAXINT64, &values[index])
      ? check_values (values)
      : -EINVAL;
  if (result < 0)
    return result;

  channel->values[index] = values[index];
  if (values[ENABLE] && values[DUTY_CYCLE] &&
      values[DUTY_CYCLE] < values[PERIOD])
    period_ns = (gint64) (values[PERIOD] + 500) / 1000 * 1000;
  if (period_ns != channel->pulses.period_ns)
    sim_pulses_restart (&channel->pulses, file->node->board, period_ns);
  return (gssize) size;
}

static int
open_export (SimFile *file)
{
  return (file->flags & O_ACCMODE) == O_WRONLY ? 0 : -EACCES;
}

/* A channel that is unexported goes on as it was. */
static gssize
write_export (SimFile *file, const void *data, gsize size)
{
  gboolean export = g_str_equal (file->node->path, ROOT "/export");
  Channel *channels = file->node->data;
  guint64 number;

  if (!sim_text_number (data, size, G_MAXINT64, &number))
    return -EINVAL;
  if (number >= SIM_PWM_CHANNELS)
    return -ENODEV;
  if (channels[number].attributes[0]->hidden != export)
    return export ? -EBUSY : -ENODEV;

  for (guint i = 0; i < N_ATTRIBUTES; i++)
    channels[number].attributes[i]->hidden = !export;
  return (gssize) size;
}

const SimPulses *
sim_pwm_add_chip (SimBoard *board)
{
  static const gchar *const names[] = { "period", "duty_cycle", "enable" };
  static const SimNodeOps export_ops = { .open = open_export,
    .write = write_export };
  static const SimNodeOps ops = { .open = open_attribute,
    .write = write_attribute };
  Channel *channels =
      sim_board_alloc (board, SIM_PWM_CHANNELS * sizeof (Channel));

  sim_board_add_text (board, ROOT "/npwm", G_STRINGIFY (SIM_PWM_CHANNELS) "\n");
  sim_board_add_node (board, ROOT "/export", &export_ops, channels);
  sim_board_add_node (board, ROOT "/unexport", &export_ops, channels);
  for (guint n = 0; n < SIM_PWM_CHANNELS; n++) {
    for (guint i = 0; i < N_ATTRIBUTES; i++) {
      g_autofree gchar *path = g_strdup_printf (ROOT "/pwm%u/%s", n, names[i]);

      channels[n].attributes[i] =
          sim_board_add_node (board, path, &ops, &channels[n]);
      channels[n].attributes[i]->hidden = TRUE;
    }
  }
  return &channels[0].pulses;
}
