/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamcolorbalance.h"

#include <math.h>

#define STATE_KEY "gst-cam-balance"
/* A channel runs from -RANGE to RANGE, as videobalance's do. */
#define RANGE 1000

static const gchar *const properties[] = GST_CAM_COLOR_BALANCE_PROPERTIES;

typedef struct
{
  GstColorBalanceChannel *channels[GST_CAM_COLOR_BALANCE_N_CHANNELS];
  /* One for each set of channels, since callers keep the list they were given.
   */
  GList *lists[GST_CAM_COLOR_BALANCE_ALL + 1];
  /* Atomic. */
  gint offered;
  gint type;
} State;

static void
state_free (gpointer data)
{
  State *state = data;

  for (guint i = 0; i < G_N_ELEMENTS (state->lists); i++)
    g_list_free (state->lists[i]);
  for (guint i = 0; i < G_N_ELEMENTS (state->channels); i++)
    g_object_unref (state->channels[i]);
  g_free (state);
}

static State *
state_new (void)
{
  State *state = g_new0 (State, 1);

  for (guint i = 0; i < G_N_ELEMENTS (state->channels); i++) {
    GstColorBalanceChannel *channel =
        g_object_new (GST_TYPE_COLOR_BALANCE_CHANNEL, NULL);

    channel->label = g_ascii_strup (properties[i], -1);
    channel->min_value = -RANGE;
    channel->max_value = RANGE;
    state->channels[i] = channel;
    for (guint set = 0; set < G_N_ELEMENTS (state->lists); set++) {
      if (set >> i & 1)
        state->lists[set] = g_list_append (state->lists[set], channel);
    }
  }
  return state;
}

static State *
get_state (gpointer element)
{
  return g_object_get_data (element, STATE_KEY);
}

void
gst_cam_color_balance_offer (
    GstElement *element, guint channels, GstColorBalanceType type)
{
  if (!get_state (element))
    g_object_set_data_full (
        G_OBJECT (element), STATE_KEY, state_new (), state_free);
  g_atomic_int_set (
      &get_state (element)->offered, channels & GST_CAM_COLOR_BALANCE_ALL);
  g_atomic_int_set (&get_state (element)->type, type);
}

static const GList *
list_channels (GstColorBalance *balance)
{
  State *state = get_state (balance);

  return state->lists[g_atomic_int_get (&state->offered)];
}

static GstColorBalanceType
get_balance_type (GstColorBalance *balance)
{
  return g_atomic_int_get (&get_state (balance)->type);
}

/* Each property reaches 1 to either side of its default. */
static GParamSpecDouble *
find_property (GstColorBalance *balance, const GstColorBalanceChannel *channel)
{
  for (guint i = 0; channel->label && i < G_N_ELEMENTS (properties); i++) {
    if (g_ascii_strcasecmp (channel->label, properties[i]) == 0)
      return G_PARAM_SPEC_DOUBLE (g_object_class_find_property (
          G_OBJECT_GET_CLASS (balance), properties[i]));
  }
  return NULL;
}

static gint
get_value (GstColorBalance *balance, GstColorBalanceChannel *channel)
{
  const GParamSpecDouble *spec = find_property (balance, channel);
  gdouble value;

  g_return_val_if_fail (spec != NULL, 0);
  g_object_get (balance, spec->parent_instance.name, &value, NULL);
  return (gint) round ((value - spec->default_value) * RANGE);
}

static void
set_value (
    GstColorBalance *balance, GstColorBalanceChannel *channel, gint value)
{
  const GParamSpecDouble *spec = find_property (balance, channel);

  g_return_if_fail (spec != NULL);
  value = CLAMP (value, -RANGE, RANGE);
  if (value == get_value (balance, channel))
    return;

  g_object_set (balance, spec->parent_instance.name,
      spec->default_value + (gdouble) value / RANGE, NULL);
  gst_color_balance_value_changed (balance, channel, value);
}

void
gst_cam_color_balance_interface_init (
    gpointer interface, G_GNUC_UNUSED gpointer data)
{
  GstColorBalanceInterface *balance = interface;

  balance->list_channels = list_channels;
  balance->get_balance_type = get_balance_type;
  balance->get_value = get_value;
  balance->set_value = set_value;
}
