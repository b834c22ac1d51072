/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The reader under every file format; docs/reference/files.md has its rules.
 *
 * A GstCamJson is one value of a file. The root owns all the others. Getters
 * take a value and the @key of a member, or NULL for the value itself. They
 * accept NULL as the value, and return @fallback for what is absent or wrong.
 * The first error sticks, so a format reads straight through and asks once:
 *
 *   size = gst_cam_json_object (root, "size");
 *   gst_cam_json_require (size, "width");
 *   width = gst_cam_json_uint (size, "width", 2, 8192, 1920);
 *   return gst_cam_json_finish (root, warnings, error);
 *
 * Errors are GST_CAM_ERROR_CONFIG. One thread at a time may use a file. */

#pragma once

#include <glib.h>

typedef struct _GstCamJson GstCamJson;

typedef enum
{
  GST_CAM_JSON_ABSENT, /* also null */
  GST_CAM_JSON_SCALAR,
  GST_CAM_JSON_ARRAY,
  GST_CAM_JSON_OBJECT,
} GstCamJsonKind;

/* Both return the root, which is an object. @name is for messages. */
GstCamJson *gst_cam_json_load (const gchar *path, GError **error);
GstCamJson *gst_cam_json_parse (
    const gchar *name, gconstpointer data, gsize size, GError **error);
void gst_cam_json_free (GstCamJson *root);

/* For another syntax. Takes the strings of @items; see gstcamjsontext.h. */
GstCamJson *gst_cam_json_from_items (
    const gchar *name, GArray *items, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamJson, gst_cam_json_free)

/* Returns FALSE with the first error, if any. Adds newly allocated strings to
 * @warnings (may be NULL), among them the keys that nothing has asked for. */
gboolean gst_cam_json_finish (
    GstCamJson *root, GPtrArray *warnings, GError **error);

/* Requires "version", from 1 to @newest. Call it first. */
guint gst_cam_json_version (GstCamJson *root, guint newest);

/* Only looks: the key does not become known by it. */
GstCamJsonKind gst_cam_json_kind (GstCamJson *self, const gchar *key);

/* NULL if absent. For _require() that is an error, unless @self is NULL. */
GstCamJson *gst_cam_json_member (GstCamJson *self, const gchar *key);
GstCamJson *gst_cam_json_require (GstCamJson *self, const gchar *key);
GstCamJson *gst_cam_json_object (GstCamJson *self, const gchar *key);
GstCamJson *gst_cam_json_array (
    GstCamJson *self, const gchar *key, guint min_length, guint max_length);

/* Takes a member, with all that is in it, as known. */
void gst_cam_json_ignore (GstCamJson *self, const gchar *key);

/* The elements of an array or the members of an object, in the file's order.
 * _key() is NULL for an element. */
guint gst_cam_json_length (const GstCamJson *self);
GstCamJson *gst_cam_json_at (GstCamJson *self, guint index);
const gchar *gst_cam_json_key (const GstCamJson *self);

/* Limits are inclusive; those of _int() must lie within +-2^53. */
gint64 gst_cam_json_int (GstCamJson *self, const gchar *key, gint64 min,
    gint64 max, gint64 fallback);
guint32 gst_cam_json_uint (GstCamJson *self, const gchar *key, guint32 min,
    guint32 max, guint32 fallback);
gdouble gst_cam_json_double (GstCamJson *self, const gchar *key, gdouble min,
    gdouble max, gdouble fallback);

/* For a key that is required; the fallback is @min. */
guint32 gst_cam_json_require_uint (
    GstCamJson *self, const gchar *key, guint32 min, guint32 max);
gdouble gst_cam_json_require_double (
    GstCamJson *self, const gchar *key, gdouble min, gdouble max);

gboolean gst_cam_json_boolean (
    GstCamJson *self, const gchar *key, gboolean fallback);

/* Any scalar, without the spaces around it. The root owns the result. */
const gchar *gst_cam_json_string (
    GstCamJson *self, const gchar *key, const gchar *fallback);

/* The index in @names, which ends with NULL. */
gint gst_cam_json_choice (GstCamJson *self, const gchar *key,
    const gchar *const *names, gint fallback);

/* Moves what @value, of another file, holds into the first member whose dotted
 * path ends in @name; FALSE if there is none. Members with different paths are
 * an error. Messages about it name @value's file. */
gboolean gst_cam_json_override (
    GstCamJson *root, const gchar *name, GstCamJson *value);

/* A format's own findings; file, line and key path are put in front. */
void gst_cam_json_fail (GstCamJson *self, const gchar *key, const gchar *format,
    ...) G_GNUC_PRINTF (3, 4);
void gst_cam_json_warn (GstCamJson *self, const gchar *key, const gchar *format,
    ...) G_GNUC_PRINTF (3, 4);
