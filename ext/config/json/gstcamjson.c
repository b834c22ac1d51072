/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/json/gstcamjson.h"

#include "ext/config/json/gstcamjsontext.h"
#include "ext/config/json/gstcamreadfile.h"
#include "ext/config/json/gstcamspelling.h"
#include "ext/io/gstcamfail.h"

#include <math.h>
#include <string.h>

#define MAX_WARNINGS 20

typedef struct
{
  gchar *name;
  /* Of the file that values without a line came from. */
  gchar *other_name;
  gchar *error;
  GPtrArray *warnings;
} Document;

struct _GstCamJson
{
  Document *document;
  GstCamJson *parent;
  GstCamJsonKind kind;
  gchar *key;
  guint index;
  guint line;
  gchar *text;
  GPtrArray *children;
  GPtrArray *asked; /* the keys that the format knows in this object */
  gboolean known;
  gboolean ignored;
};

static GstCamJson *
lookup (GstCamJson *self, const gchar *key)
{
  if (!self || !key)
    return self;
  if (self->kind != GST_CAM_JSON_OBJECT)
    return NULL;
  for (guint i = 0; i < self->children->len; i++) {
    GstCamJson *child = self->children->pdata[i];

    if (gst_cam_spelling_equal (child->key, key))
      return child;
  }
  return NULL;
}

static void
append_path (GString *out, const GstCamJson *self)
{
  if (self->parent->parent)
    append_path (out, self->parent);
  if (self->key) {
    g_autofree gchar *key = gst_cam_json_text_excerpt (self->key, -1);

    g_string_append_printf (out, "%s%s", self->parent->parent ? "." : "", key);
  } else {
    g_string_append_printf (out, "[%u]", self->index);
  }
}

static gchar *G_GNUC_PRINTF (3, 0) format_message (
    GstCamJson *self, const gchar *key, const gchar *format, va_list args)
{
  const GstCamJson *member = lookup (self, key);
  const GstCamJson *place = member ? member : self;
  GString *out = g_string_new (NULL);

  if (place->line)
    g_string_printf (out, "%s:%u: ", self->document->name, place->line);
  else
    g_string_printf (out, "%s: ", self->document->other_name);
  if (place->parent) {
    append_path (out, place);
    g_string_append (out, member ? ": " : ".");
  }
  if (!member)
    g_string_append_printf (out, "%s: ", key);
  g_string_append_vprintf (out, format, args);
  return g_string_free (out, FALSE);
}

void
gst_cam_json_fail (GstCamJson *self, const gchar *key, const gchar *format, ...)
{
  va_list args;

  if (!self || self->document->error)
    return;
  va_start (args, format);
  self->document->error = format_message (self, key, format, args);
  va_end (args);
}

void
gst_cam_json_warn (GstCamJson *self, const gchar *key, const gchar *format, ...)
{
  GPtrArray *warnings = self ? self->document->warnings : NULL;
  va_list args;

  if (!warnings || warnings->len > MAX_WARNINGS)
    return;
  va_start (args, format);
  g_ptr_array_add (warnings,
      warnings->len < MAX_WARNINGS
          ? format_message (self, key, format, args)
          : g_strdup_printf (
                "%s: further warnings are left out", self->document->name));
  va_end (args);
}

static void
fail_expected (GstCamJson *self, const gchar *expected)
{
  g_autofree gchar *seen = NULL;

  if (self->kind == GST_CAM_JSON_SCALAR) {
    g_autofree gchar *text = gst_cam_json_text_excerpt (self->text, -1);

    seen = g_strdup_printf ("`%s`", text);
  } else if (self->kind == GST_CAM_JSON_ARRAY) {
    seen = g_strdup_printf ("an array of length %u", self->children->len);
  } else {
    seen = g_strdup (self->kind == GST_CAM_JSON_OBJECT ? "an object" : "null");
  }
  gst_cam_json_fail (self, NULL, "expected %s, found %s", expected, seen);
}

static gboolean
is_note (const gchar *key)
{
  if (g_ascii_strncasecmp (key, "/dev/", strlen ("/dev/")) == 0)
    return FALSE;
  return (*key && strchr ("_/#$", *key)) ||
      gst_cam_spelling_equal (key, "comment");
}

/* Scalars, and the empty blocks that official Raspberry Pi files repeat. */
static gboolean
is_same (const GstCamJson *a, const GstCamJson *b)
{
  if (a->children)
    return g_str_has_prefix (a->key, "rpi.") && a->kind == b->kind &&
        !a->children->len && !b->children->len;
  return a->text && g_strcmp0 (a->text, b->text) == 0;
}

static void
check_duplicates (GstCamJson *self)
{
  g_autoptr (GHashTable) seen =
      g_hash_table_new (gst_cam_spelling_hash, gst_cam_spelling_equal);

  for (guint i = 0; i < self->children->len; i++) {
    GstCamJson *child = self->children->pdata[i];
    const GstCamJson *first = g_hash_table_lookup (seen, child->key);

    if (!first) {
      g_hash_table_insert (seen, child->key, child);
    } else if (is_same (first, child)) {
      child->ignored = TRUE;
      gst_cam_json_warn (child, NULL, "repeats line %u", first->line);
    } else {
      gst_cam_json_fail (child, NULL,
          "already set on line %u; keep one of the two", first->line);
    }
  }
}

static void
value_free (gpointer data)
{
  GstCamJson *self = data;

  g_clear_pointer (&self->children, g_ptr_array_unref);
  g_clear_pointer (&self->asked, g_ptr_array_unref);
  g_free (self->key);
  g_free (self->text);
  g_free (self);
}

static GstCamJson *
add_child (GstCamJson *self)
{
  GstCamJson *child = g_new0 (GstCamJson, 1);

  child->document = self->document;
  child->parent = self;
  child->index = self->children->len;
  g_ptr_array_add (self->children, child);
  return child;
}

/* Takes @item and all that it holds; returns the item after those. */
static GstCamJsonItem *
fill (GstCamJson *self, GstCamJsonItem *item)
{
  GstCamJsonItem *next = item + 1;

  self->line = item->line;
  self->key = g_steal_pointer (&item->key);
  self->text = g_steal_pointer (&item->text);
  if (!item->bracket) {
    self->kind = self->text ? GST_CAM_JSON_SCALAR : GST_CAM_JSON_ABSENT;
    return next;
  }

  self->kind = item->bracket == '{' ? GST_CAM_JSON_OBJECT : GST_CAM_JSON_ARRAY;
  self->children = g_ptr_array_new_with_free_func (value_free);
  for (guint i = 0; i < item->n_children; i++) {
    GstCamJson *child = add_child (self);

    next = fill (child, next);
    if (child->key && is_note (child->key))
      g_ptr_array_remove_index (self->children, child->index);
  }
  if (self->kind == GST_CAM_JSON_OBJECT) {
    self->asked = g_ptr_array_new_with_free_func (g_free);
    check_duplicates (self);
  }
  return next;
}

static gboolean
check_error (const GstCamJson *root, GError **error)
{
  return !root->document->error ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG, "%s", root->document->error);
}

/* By its directive, or by the top-level key of libcamera's tunings. */
static gboolean
is_yaml (const gchar *data, gsize size)
{
  return size > 0 &&
      (g_strstr_len (data, (gssize) size, "%YAML ") ||
          g_strstr_len (data, (gssize) size, "\nalgorithms:"));
}

GstCamJson *
gst_cam_json_from_items (const gchar *name, GArray *items, GError **error)
{
  g_autoptr (GstCamJson) root = g_new0 (GstCamJson, 1);

  root->document = g_new0 (Document, 1);
  root->document->name = g_strdup (name);
  root->document->warnings = g_ptr_array_new_with_free_func (g_free);
  fill (root, &g_array_index (items, GstCamJsonItem, 0));
  return check_error (root, error) ? g_steal_pointer (&root) : NULL;
}

GstCamJson *
gst_cam_json_parse (
    const gchar *name, gconstpointer data, gsize size, GError **error)
{
  g_autoptr (GArray) items = gst_cam_json_text_parse (name, data, size, error);

  if (!items && is_yaml (data, size)) {
    g_clear_error (error);
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s is YAML. libcamera's YAML tunings cannot be read; take the "
        "sensor's Raspberry Pi JSON file, or make a tuning with gst-cam "
        "calibrate.",
        name);
  }
  return items ? gst_cam_json_from_items (name, items, error) : NULL;
}

GstCamJson *
gst_cam_json_load (const gchar *path, GError **error)
{
  g_autoptr (GBytes) bytes =
      gst_cam_read_file (path, GST_CAM_JSON_MAX_BYTES, error);
  g_autofree gchar *name = g_filename_display_name (path);

  if (!bytes)
    return NULL;
  return gst_cam_json_parse (
      name, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), error);
}

void
gst_cam_json_free (GstCamJson *root)
{
  if (!root)
    return;
  g_ptr_array_unref (root->document->warnings);
  g_free (root->document->error);
  g_free (root->document->name);
  g_free (root->document->other_name);
  g_free (root->document);
  value_free (root);
}

/* Array indices are no part of the path. */
static void
find_members (GstCamJson *self, const gchar *path, const gchar *name,
    GstCamJson **found, gchar **found_path)
{
  for (guint i = 0; i < gst_cam_json_length (self); i++) {
    GstCamJson *child = self->children->pdata[i];
    g_autofree gchar *own = child->key
        ? g_strconcat (path, ".", child->key, NULL)
        : g_strdup (path);
    const gchar *tail = own + strlen (own) - MIN (strlen (name), strlen (own));

    if (!child->key || tail == own || tail[-1] != '.' ||
        (gsize) (tail - own) > strlen (path) + 1 ||
        !gst_cam_spelling_equal (tail, name)) {
      find_members (child, own, name, found, found_path);
    } else if (!*found) {
      *found = child;
      *found_path = g_steal_pointer (&own);
    } else if (!g_str_equal (own, *found_path)) {
      gst_cam_json_fail (child, NULL,
          "the name %s is ambiguous; write %s or %s", name, *found_path + 1,
          own + 1);
    }
  }
}

static void
adopt (GstCamJson *self)
{
  self->line = 0;
  for (guint i = 0; i < gst_cam_json_length (self); i++) {
    GstCamJson *child = self->children->pdata[i];

    child->parent = self;
    child->document = self->document;
    adopt (child);
  }
}

gboolean
gst_cam_json_override (GstCamJson *root, const gchar *name, GstCamJson *value)
{
  GstCamJson *member = NULL;
  g_autofree gchar *path = NULL;

  find_members (root, "", name, &member, &path);
  if (!member || !value)
    return FALSE;

  g_free (root->document->other_name);
  root->document->other_name = g_strdup (value->document->name);
  g_clear_pointer (&member->children, g_ptr_array_unref);
  g_clear_pointer (&member->asked, g_ptr_array_unref);
  g_free (member->text);
  member->kind = value->kind;
  member->text = g_steal_pointer (&value->text);
  member->children = g_steal_pointer (&value->children);
  member->asked = g_steal_pointer (&value->asked);
  value->kind = GST_CAM_JSON_ABSENT;
  adopt (member);
  return TRUE;
}

static void
warn_of_unknown_keys (GstCamJson *self)
{
  if (self->ignored)
    return;
  if (self->key && !self->known) {
    const gchar *nearest =
        gst_cam_spelling_nearest (self->key, self->parent->asked);

    gst_cam_json_warn (self, NULL, "unknown key, ignored%s%s",
        nearest ? "; the nearest known one is " : "", nearest ? nearest : "");
    return;
  }
  for (guint i = 0; i < gst_cam_json_length (self) &&
       self->document->warnings->len <= MAX_WARNINGS;
       i++)
    warn_of_unknown_keys (self->children->pdata[i]);
}

gboolean
gst_cam_json_finish (GstCamJson *root, GPtrArray *warnings, GError **error)
{
  const GPtrArray *found = root->document->warnings;

  warn_of_unknown_keys (root);
  for (guint i = 0; warnings && i < found->len; i++)
    g_ptr_array_add (warnings, g_strdup (found->pdata[i]));
  return check_error (root, error);
}

guint
gst_cam_json_version (GstCamJson *root, guint newest)
{
  const guint version = gst_cam_json_uint (root, "version", 1, G_MAXUINT32, 0);

  if (version == 0)
    gst_cam_json_fail (root, "version", "missing; add \"version\": %u", newest);
  else if (version > newest)
    gst_cam_json_fail (root, "version",
        "the file has version %u, but this release reads up to version %u; "
        "update gst-plugins-cam",
        version, newest);
  return version;
}

GstCamJsonKind
gst_cam_json_kind (GstCamJson *self, const gchar *key)
{
  const GstCamJson *value = lookup (self, key);

  return value ? value->kind : GST_CAM_JSON_ABSENT;
}

GstCamJson *
gst_cam_json_member (GstCamJson *self, const gchar *key)
{
  GstCamJson *value = lookup (self, key);

  if (self && key) {
    if (self->kind != GST_CAM_JSON_OBJECT)
      fail_expected (self, "an object");
    else if (!g_ptr_array_find_with_equal_func (
                 self->asked, key, g_str_equal, NULL))
      g_ptr_array_add (self->asked, g_strdup (key));
  }
  if (!value)
    return NULL;
  value->known = TRUE;
  /* An element cannot be left out: its place has a meaning. */
  return value->kind == GST_CAM_JSON_ABSENT && value->key ? NULL : value;
}

GstCamJson *
gst_cam_json_require (GstCamJson *self, const gchar *key)
{
  GstCamJson *value = gst_cam_json_member (self, key);

  if (!value)
    gst_cam_json_fail (self, key, "missing, but required");
  return value;
}

static GstCamJson *
member_of_kind (GstCamJson *self, const gchar *key, GstCamJsonKind kind,
    const gchar *expected)
{
  GstCamJson *value = gst_cam_json_member (self, key);

  if (!value || value->kind == kind)
    return value;
  fail_expected (value, expected);
  return NULL;
}

GstCamJson *
gst_cam_json_object (GstCamJson *self, const gchar *key)
{
  return member_of_kind (self, key, GST_CAM_JSON_OBJECT, "an object");
}

GstCamJson *
gst_cam_json_array (
    GstCamJson *self, const gchar *key, guint min_length, guint max_length)
{
  GstCamJson *value =
      member_of_kind (self, key, GST_CAM_JSON_ARRAY, "an array");
  const guint length = gst_cam_json_length (value);
  g_autofree gchar *expected = NULL;

  if (!value || (length >= min_length && length <= max_length))
    return value;
  expected = min_length == max_length
      ? g_strdup_printf ("an array of length %u", min_length)
      : g_strdup_printf ("an array of length %u to %u", min_length, max_length);
  fail_expected (value, expected);
  return NULL;
}

void
gst_cam_json_ignore (GstCamJson *self, const gchar *key)
{
  GstCamJson *value = gst_cam_json_member (self, key);

  if (value)
    value->ignored = TRUE;
}

guint
gst_cam_json_length (const GstCamJson *self)
{
  return self && self->children ? self->children->len : 0;
}

GstCamJson *
gst_cam_json_at (GstCamJson *self, guint index)
{
  GstCamJson *child;

  if (index >= gst_cam_json_length (self))
    return NULL;
  child = self->children->pdata[index];
  child->known = TRUE;
  return child;
}

const gchar *
gst_cam_json_key (const GstCamJson *self)
{
  return self ? self->key : NULL;
}

static gdouble
get_number (GstCamJson *value, gboolean whole, gdouble min, gdouble max,
    gdouble fallback)
{
  gchar low[G_ASCII_DTOSTR_BUF_SIZE];
  gchar high[G_ASCII_DTOSTR_BUF_SIZE];
  g_autofree gchar *expected = NULL;
  gdouble number;

  if (!value)
    return fallback;
  if (value->text && gst_cam_json_text_to_number (value->text, &number) &&
      number >= min && number <= max && (!whole || number == floor (number)))
    return number;

  expected = g_strdup_printf ("a %snumber from %s to %s", whole ? "whole " : "",
      g_ascii_formatd (low, sizeof low, "%.15g", min),
      g_ascii_formatd (high, sizeof high, "%.15g", max));
  fail_expected (value, expected);
  return fallback;
}

gint64
gst_cam_json_int (
    GstCamJson *self, const gchar *key, gint64 min, gint64 max, gint64 fallback)
{
  const gdouble number = get_number (
      gst_cam_json_member (self, key), TRUE, (gdouble) min, (gdouble) max, NAN);

  return isnan (number) ? fallback : (gint64) number;
}

guint32
gst_cam_json_uint (GstCamJson *self, const gchar *key, guint32 min, guint32 max,
    guint32 fallback)
{
  return (guint32) gst_cam_json_int (self, key, min, max, fallback);
}

gdouble
gst_cam_json_double (GstCamJson *self, const gchar *key, gdouble min,
    gdouble max, gdouble fallback)
{
  return get_number (
      gst_cam_json_member (self, key), FALSE, min, max, fallback);
}

guint32
gst_cam_json_require_uint (
    GstCamJson *self, const gchar *key, guint32 min, guint32 max)
{
  return gst_cam_json_uint (
      gst_cam_json_require (self, key), NULL, min, max, min);
}

gdouble
gst_cam_json_require_double (
    GstCamJson *self, const gchar *key, gdouble min, gdouble max)
{
  return gst_cam_json_double (
      gst_cam_json_require (self, key), NULL, min, max, min);
}

gboolean
gst_cam_json_boolean (GstCamJson *self, const gchar *key, gboolean fallback)
{
  static const gchar *const names[] = { "false", "true", "0", "1", NULL };

  return gst_cam_json_choice (self, key, names, !!fallback) % 2;
}

const gchar *
gst_cam_json_string (GstCamJson *self, const gchar *key, const gchar *fallback)
{
  const GstCamJson *value =
      member_of_kind (self, key, GST_CAM_JSON_SCALAR, "text");

  return value ? value->text : fallback;
}

/* A name that is a number may be written as any number may. */
static gboolean
is_named (const gchar *text, const gchar *name)
{
  gdouble given, meant;

  return gst_cam_spelling_equal (text, name) ||
      (gst_cam_json_text_to_number (name, &meant) &&
          gst_cam_json_text_to_number (text, &given) && given == meant);
}

gint
gst_cam_json_choice (GstCamJson *self, const gchar *key,
    const gchar *const *names, gint fallback)
{
  GstCamJson *value = gst_cam_json_member (self, key);
  g_autoptr (GString) expected = NULL;

  if (!value)
    return fallback;
  expected = g_string_new ("one of");
  for (gint i = 0; names[i]; i++) {
    if (value->text && is_named (value->text, names[i]))
      return i;
    g_string_append_printf (expected, "%s `%s`", i ? "," : "", names[i]);
  }
  fail_expected (value, expected->str);
  return fallback;
}
