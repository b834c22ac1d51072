/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <glib.h>

#define GST_CAM_JSON_MAX_BYTES (4 * 1024 * 1024)
#define GST_CAM_JSON_MAX_DEPTH 32
#define GST_CAM_JSON_MAX_VALUES 200000

/* One value of a file. Those that it holds follow it. */
typedef struct
{
  /* '{' or '[' for a container, else 0. */
  gchar bracket;
  guint n_children;
  guint line;
  /* NULL outside of an object. */
  gchar *key;
  /* A string's content, or a number or a boolean as it is spelled. */
  gchar *text;
} GstCamJsonItem;

/* Reads a file as people save it. Returns its GstCamJsonItem in the order of
 * the text; the first is an object. */
GArray *gst_cam_json_text_parse (
    const gchar *name, const guint8 *data, gsize size, GError **error);

/* For the reader of another syntax: an array that owns its items' strings, and
 * a file's text without a NUL. That is UTF-8 only if the file is Unicode. */
GArray *gst_cam_json_items_new (void);
gchar *gst_cam_json_text_decode (
    const gchar *name, const guint8 *data, gsize size, GError **error);

/* A finite decimal or 0x number that fills all of @text. */
gboolean gst_cam_json_text_to_number (const gchar *text, gdouble *number);

/* The start of @text, made fit for a message. @length may be -1. */
gchar *gst_cam_json_text_excerpt (const gchar *text, gssize length);
