/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/props/gstcamprop.h"

#define OBSTACLE_KEY "gst-cam-obstacle-"
#define PLAIN (G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS)

/* Several classes may install one table. */
static GType
enum_type (const GstCamProp *prop)
{
  GType type = g_type_from_name (prop->type_name);

  return type ? type : g_enum_register_static (prop->type_name, prop->values);
}

GParamSpec *
gst_cam_prop_new_spec (const GstCamProp *prop, GParamFlags flags)
{
  const gchar *name = prop->text.name, *nick = prop->text.nick;
  const gchar *blurb = prop->text.blurb;
  GParamFlags controllable = 0;

  flags |= prop->flags | PLAIN;
  if (prop->read_only) {
    flags &= ~G_PARAM_WRITABLE;
  } else if (prop->effect == GST_CAM_EFFECT_NEXT_START) {
    flags |= GST_PARAM_MUTABLE_READY;
  } else {
    flags |= GST_PARAM_MUTABLE_PLAYING;
    controllable = prop->effect ? 0 : GST_PARAM_CONTROLLABLE;
  }

  switch (prop->kind) {
    case GST_CAM_PROP_BOOLEAN:
      return g_param_spec_boolean (
          name, nick, blurb, prop->initial != 0, flags | controllable);
    case GST_CAM_PROP_INT:
      return g_param_spec_int (name, nick, blurb, (gint) prop->min,
          (gint) prop->max, (gint) prop->initial, flags | controllable);
    case GST_CAM_PROP_UINT:
      return g_param_spec_uint (name, nick, blurb, (guint) prop->min,
          (guint) prop->max, (guint) prop->initial, flags | controllable);
    case GST_CAM_PROP_DOUBLE:
      return g_param_spec_double (name, nick, blurb, prop->min, prop->max,
          prop->initial, flags | controllable);
    case GST_CAM_PROP_ENUM:
      return g_param_spec_enum (
          name, nick, blurb, enum_type (prop), (gint) prop->initial, flags);
    case GST_CAM_PROP_STRING:
      return g_param_spec_string (name, nick, blurb, prop->initial_text, flags);
    case GST_CAM_PROP_STRUCTURE:
      return g_param_spec_boxed (name, nick, blurb, GST_TYPE_STRUCTURE, flags);
    case GST_CAM_PROP_NUMBERS:
      return gst_param_spec_array (name, nick, blurb,
          g_param_spec_double (prop->entry.name, prop->entry.nick,
              prop->entry.blurb, prop->min, prop->max, prop->initial, PLAIN),
          flags);
  }
  g_return_val_if_reached (NULL);
}

static gboolean
set_numbers (gdouble *numbers, gsize count, const GValue *array)
{
  guint length = gst_value_array_get_size (array);

  if (length != 0 && length != count)
    return FALSE;
  for (guint i = 0; i < count; i++)
    numbers[i] =
        length ? g_value_get_double (gst_value_array_get_value (array, i)) : 0;
  return TRUE;
}

static void
get_numbers (const gdouble *numbers, gsize count, GValue *array)
{
  for (gsize i = 0; i < count; i++) {
    GValue entry = G_VALUE_INIT;

    g_value_set_double (g_value_init (&entry, G_TYPE_DOUBLE), numbers[i]);
    gst_value_array_append_and_take_value (array, &entry);
  }
}

gboolean
gst_cam_prop_set (const GstCamProp *prop, gpointer base, const GValue *value)
{
  gpointer member = G_STRUCT_MEMBER_P (base, prop->offset);

  gst_cam_prop_clear (prop, base);
  switch (prop->kind) {
    case GST_CAM_PROP_BOOLEAN:
      *(gboolean *) member = g_value_get_boolean (value);
      break;
    case GST_CAM_PROP_INT:
      *(gint *) member = g_value_get_int (value);
      break;
    case GST_CAM_PROP_UINT:
      *(guint *) member = g_value_get_uint (value);
      break;
    case GST_CAM_PROP_DOUBLE:
      *(gdouble *) member = g_value_get_double (value);
      break;
    case GST_CAM_PROP_ENUM:
      *(gint *) member = g_value_get_enum (value);
      break;
    case GST_CAM_PROP_STRING:
      *(gchar **) member = g_value_dup_string (value);
      break;
    case GST_CAM_PROP_STRUCTURE:
      *(GstStructure **) member = g_value_dup_boxed (value);
      break;
    case GST_CAM_PROP_NUMBERS:
      return set_numbers (member, prop->size / sizeof (gdouble), value);
  }
  return TRUE;
}

void
gst_cam_prop_get (const GstCamProp *prop, gconstpointer base, GValue *value)
{
  gconstpointer member = (const guint8 *) base + prop->offset;

  switch (prop->kind) {
    case GST_CAM_PROP_BOOLEAN:
      g_value_set_boolean (value, *(const gboolean *) member);
      break;
    case GST_CAM_PROP_INT:
      g_value_set_int (value, *(const gint *) member);
      break;
    case GST_CAM_PROP_UINT:
      g_value_set_uint (value, *(const guint *) member);
      break;
    case GST_CAM_PROP_DOUBLE:
      g_value_set_double (value, *(const gdouble *) member);
      break;
    case GST_CAM_PROP_ENUM:
      g_value_set_enum (value, *(const gint *) member);
      break;
    case GST_CAM_PROP_STRING:
      g_value_set_string (value, *(gchar *const *) member);
      break;
    case GST_CAM_PROP_STRUCTURE:
      g_value_set_boxed (value, *(GstStructure *const *) member);
      break;
    case GST_CAM_PROP_NUMBERS:
      get_numbers (member, prop->size / sizeof (gdouble), value);
      break;
  }
}

void
gst_cam_prop_clear (const GstCamProp *prop, gpointer base)
{
  gpointer member = G_STRUCT_MEMBER_P (base, prop->offset);

  if (prop->kind == GST_CAM_PROP_STRING)
    g_clear_pointer ((gchar **) member, g_free);
  else if (prop->kind == GST_CAM_PROP_STRUCTURE)
    g_clear_pointer ((GstStructure **) member, gst_structure_free);
}

void
gst_cam_props_install (
    GObjectClass *klass, const GstCamProp *table, guint count, guint first_id)
{
  for (guint i = 0; i < count; i++) {
    if (table[i].overrides)
      g_object_class_override_property (
          klass, first_id + i, table[i].text.name);
    else
      g_object_class_install_property (
          klass, first_id + i, gst_cam_prop_new_spec (&table[i], 0));
  }
}

void
gst_cam_props_init (const GstCamProp *table, guint count, gpointer base)
{
  for (const GstCamProp *prop = table; prop < table + count; prop++) {
    gpointer member = G_STRUCT_MEMBER_P (base, prop->offset);

    if (prop->kind == GST_CAM_PROP_DOUBLE)
      *(gdouble *) member = prop->initial;
    else if (prop->kind == GST_CAM_PROP_STRING)
      *(gchar **) member = g_strdup (prop->initial_text);
    else if (prop->kind < GST_CAM_PROP_STRING)
      *(guint *) member = (guint) (gint64) prop->initial;
  }
}

void
gst_cam_props_clear (const GstCamProp *table, guint count, gpointer base)
{
  for (guint i = 0; i < count; i++)
    gst_cam_prop_clear (&table[i], base);
}

void
gst_cam_prop_set_obstacle (
    gpointer object, const gchar *name, const gchar *reason)
{
  g_autofree gchar *key = g_strconcat (OBSTACLE_KEY, name, NULL);

  g_object_set_data (object, key, (gpointer) reason);
}

const gchar *
gst_cam_prop_get_obstacle (gpointer object, const gchar *name)
{
  g_autofree gchar *key = g_strconcat (OBSTACLE_KEY, name, NULL);

  return g_object_get_data (object, key);
}
