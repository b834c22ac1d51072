/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Usage: reference [--write] PAGE
 *
 * Makes the property reference from the elements, and fails unless PAGE is the
 * same, or writes it there. */

#include <gst/gst.h>

static const gchar *const elements[] = { "camsrc", "camctrl", "tvdsrc",
  "camisp", "camdngenc", "camwarp", "camtune" };

static void
append_type (GString *page, GParamSpec *spec)
{
  if (G_IS_PARAM_SPEC_ENUM (spec)) {
    const GEnumClass *values = G_PARAM_SPEC_ENUM (spec)->enum_class;

    for (guint i = 0; i < values->n_values; i++)
      g_string_append_printf (
          page, "%s`%s`", i ? ", " : "", values->values[i].value_nick);
  } else if (G_IS_PARAM_SPEC_DOUBLE (spec)) {
    g_string_append_printf (page, "%g to %g",
        G_PARAM_SPEC_DOUBLE (spec)->minimum,
        G_PARAM_SPEC_DOUBLE (spec)->maximum);
  } else if (G_IS_PARAM_SPEC_INT (spec)) {
    g_string_append_printf (page, "whole, %d to %d",
        G_PARAM_SPEC_INT (spec)->minimum, G_PARAM_SPEC_INT (spec)->maximum);
  } else if (G_IS_PARAM_SPEC_UINT (spec)) {
    g_string_append_printf (page, "whole, %u to %u",
        G_PARAM_SPEC_UINT (spec)->minimum, G_PARAM_SPEC_UINT (spec)->maximum);
  } else if (G_IS_PARAM_SPEC_STRING (spec)) {
    g_string_append (page, "text");
  } else if (G_IS_PARAM_SPEC_BOOLEAN (spec)) {
    g_string_append (page, "`true`, `false`");
  } else {
    g_string_append (page, g_type_name (spec->value_type));
  }
}

static void
append_default (GString *page, GParamSpec *spec)
{
  const GValue *value = g_param_spec_get_default_value (spec);
  g_autofree gchar *text = NULL;

  if (!(spec->flags & G_PARAM_WRITABLE))
    return;

  if (G_VALUE_HOLDS_DOUBLE (value))
    text = g_strdup_printf ("%g", g_value_get_double (value));
  else if (G_VALUE_HOLDS_STRING (value))
    text = g_value_dup_string (value);
  else if (!g_value_fits_pointer (value))
    text = gst_value_serialize (value);
  if (text && text[0] && !GST_VALUE_HOLDS_ARRAY (value))
    g_string_append_printf (page, "`%s`", text);
}

static const gchar *
describe_access (GParamSpec *spec)
{
  if (!(spec->flags & G_PARAM_WRITABLE))
    return "read-only";
  if (spec->flags & GST_PARAM_CONTROLLABLE)
    return "live, controllable";
  return spec->flags & GST_PARAM_MUTABLE_PLAYING ? "live" : "before start";
}

static void
append_property (GString *page, GParamSpec *spec)
{
  g_string_append_printf (page, "| `%s` | ", spec->name);
  append_type (page, spec);
  g_string_append (page, " | ");
  append_default (page, spec);
  g_string_append_printf (page, " | %s | ", describe_access (spec));
  for (const gchar *c = g_param_spec_get_blurb (spec); *c; c++)
    g_string_append_printf (page, strchr ("|<*\\", *c) ? "\\%c" : "%c", *c);
  g_string_append (page, " |\n");
}

static gint
compare_names (gconstpointer a, gconstpointer b, G_GNUC_UNUSED gpointer data)
{
  return strcmp (
      (*(GParamSpec *const *) a)->name, (*(GParamSpec *const *) b)->name);
}

static gboolean
append_element (GString *page, const gchar *name)
{
  g_autoptr (GstElement) element = gst_element_factory_make (name, NULL);
  g_autofree GParamSpec **specs = NULL;
  guint count;

  if (!element)
    return FALSE;

  gst_object_ref_sink (element);
  g_string_append_printf (page,
      "\n## %s\n\n| Property | Values | Default | Set | Meaning |\n"
      "|---|---|---|---|---|\n",
      name);
  specs = g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &count);
  g_qsort_with_data (specs, (gint) count, sizeof *specs, compare_names, NULL);
  for (guint i = 0; i < count; i++) {
    const gchar *owner = g_type_name (specs[i]->owner_type);

    if (!g_str_equal (owner, "GstObject") &&
        !g_str_has_prefix (owner, "GstBase"))
      append_property (page, specs[i]);
  }
  return TRUE;
}

int
main (int argc, char **argv)
{
  g_autoptr (GString) page = g_string_new (
      "# Properties\n\n`./dev reference` makes this page from the elements.\n");
  g_autofree gchar *stored = NULL;

  gst_init (NULL, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (elements); i++) {
    if (!append_element (page, elements[i])) {
      g_printerr ("There is no element %s.\n", elements[i]);
      return 1;
    }
  }

  g_string_append (page,
      "\n## camautosrc\n\nThose of [camsrc](#camsrc) and of "
      "[camctrl](#camctrl).\n");

  if (argc == 3 && g_str_equal (argv[1], "--write"))
    return !g_file_set_contents (argv[2], page->str, (gssize) page->len, NULL);
  if (argc == 2 && g_file_get_contents (argv[1], &stored, NULL, NULL) &&
      g_str_equal (stored, page->str))
    return 0;
  g_printerr ("The property reference is stale; run ./dev reference.\n");
  return 1;
}
