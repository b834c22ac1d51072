/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camautosrc/gstcampreset.h"

#include "ext/elements/camautosrc/gstcaminnerctrl.h"

#define GIVEN_KEY "gst-cam-given"

static GstPresetInterface defaults;
/* The element that this thread is saving. */
static GPrivate saving;

void
gst_cam_preset_note (GstElement *element, const gchar *name)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (element));
  GHashTable *given = g_object_get_data (G_OBJECT (element), GIVEN_KEY);

  if (!given) {
    given = g_hash_table_new (g_str_hash, g_str_equal);
    g_object_set_data_full (G_OBJECT (element), GIVEN_KEY, given,
        (GDestroyNotify) g_hash_table_unref);
  }
  g_hash_table_add (given, (gpointer) name);
}

static gboolean
is_given (GstPreset *preset, const gchar *name)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (preset));
  GHashTable *given = g_object_get_data (G_OBJECT (preset), GIVEN_KEY);

  return given && g_hash_table_contains (given, name);
}

/* The switches, what is held while they are off, and what the user has set. */
static gboolean
is_saved (GstPreset *preset, const gchar *name)
{
  const gchar *loop = gst_cam_inner_ctrl_find_switch (name);
  gint on;

  if (g_str_has_suffix (name, "-enable"))
    return TRUE;
  if (!loop)
    return is_given (preset, name);
  g_object_get (preset, loop, &on, NULL);
  return !on && (g_str_has_suffix (loop, "-enable") || is_given (preset, name));
}

/* Which camera it is, and how the stream is run, is no part of a preset. Nor
 * must loading one lift a privacy mask. */
static gboolean
belongs (const GParamSpec *spec)
{
  return !(spec->flags & GST_PARAM_MUTABLE_READY) &&
      spec->owner_type != GST_TYPE_OBJECT &&
      spec->owner_type != GST_TYPE_CAM_BASE_SRC &&
      !g_str_equal (spec->name, "boxes");
}

static gchar **
get_property_names (GstPreset *preset)
{
  GPtrArray *names = g_ptr_array_new ();
  guint count;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (preset), &count);

  for (guint i = 0; i < count; i++) {
    if (belongs (specs[i]) &&
        (g_private_get (&saving) != preset ||
            is_saved (preset, specs[i]->name)))
      g_ptr_array_add (names, g_strdup (specs[i]->name));
  }
  g_ptr_array_add (names, NULL);
  return (gchar **) g_ptr_array_free (names, FALSE);
}

static gboolean
exists (GstPreset *preset, const gchar *name)
{
  g_auto (GStrv) names = defaults.get_preset_names (preset);

  return names && g_strv_contains ((const gchar *const *) names, name);
}

static gboolean
save_preset (GstPreset *preset, const gchar *name)
{
  gboolean saved;

  /* Else what is no longer set would stay in it. */
  if (exists (preset, name))
    defaults.delete_preset (preset, name);
  g_private_set (&saving, preset);
  saved = defaults.save_preset (preset, name);
  g_private_set (&saving, NULL);
  return saved;
}

static void
reset_given (GstPreset *preset)
{
  g_auto (GStrv) names = get_property_names (preset);

  for (guint i = 0; names[i]; i++) {
    if (is_given (preset, names[i]) &&
        !gst_cam_inner_ctrl_find_switch (names[i]))
      g_object_set_property (G_OBJECT (preset), names[i],
          g_param_spec_get_default_value (g_object_class_find_property (
              G_OBJECT_GET_CLASS (preset), names[i])));
  }
  GST_OBJECT_LOCK (preset);
  g_object_set_data (G_OBJECT (preset), GIVEN_KEY, NULL);
  GST_OBJECT_UNLOCK (preset);
}

/* A running camera gets all of it as one change. */
static gboolean
load_preset (GstPreset *preset, const gchar *name)
{
  gboolean loaded;

  if (!exists (preset, name))
    return FALSE;
  g_object_freeze_notify (G_OBJECT (preset));
  reset_given (preset);
  loaded = defaults.load_preset (preset, name);
  g_object_thaw_notify (G_OBJECT (preset));
  return loaded;
}

void
gst_cam_preset_interface_init (gpointer interface, G_GNUC_UNUSED gpointer data)
{
  GstPresetInterface *preset = interface;

  defaults = *preset;
  preset->get_property_names = get_property_names;
  preset->save_preset = save_preset;
  preset->load_preset = load_preset;
}
