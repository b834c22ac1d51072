/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/lens/gstcamyaml.h"

#include <string.h>
#include <yaml.h>

#include "ext/config/json/gstcamjsontext.h"
#include "ext/config/json/gstcamreadfile.h"
#include "ext/io/gstcamfail.h"

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (yaml_event_t, yaml_event_delete)

typedef struct
{
  const gchar *name;
  yaml_parser_t parser;
  GArray *items;
  /* The indices of the containers that have not ended. */
  guint open[GST_CAM_JSON_MAX_DEPTH];
  guint depth;
  /* Of the value that comes next. */
  gchar *key;
  guint key_line;
} Reader;

/* Whether @at is the colon after the first word of a line, or one before a
 * bracket. OpenCV needs no space after those. */
static gboolean
ends_key (const gchar *text, const gchar *at)
{
  const gchar *start = at;

  if (at[0] != ':' || at[1] == '[')
    return at[0] == ':';
  while (start > text && (g_ascii_isalnum (start[-1]) || start[-1] == '_'))
    start--;
  while (start > text && start[-1] == ' ')
    start--;
  return start == text || strchr ("\r\n", start[-1]);
}

/* Makes YAML of what OpenCV writes and reads, and keeps the lines' numbers. Its
 * "%YAML:1.0" is no valid directive. Nothing that is asked for lies beyond
 * ASCII, so comments may be in any code page. */
static GString *
normalise (const gchar *text)
{
  GString *out = g_string_new (NULL);

  for (const gchar *at = text; *at; at++) {
    const gboolean starts_line =
        !out->len || strchr ("\r\n", out->str[out->len - 1]);

    if (strncmp (at, "\ufeff", 3) == 0) {
      at += 2;
    } else if (strncmp (at, "\u00a0", 2) == 0) {
      g_string_append_c (out, ' ');
      at++;
    } else if (*at == '%' && starts_line) {
      g_string_append_c (out, '#');
    } else if (*at == '\t') {
      g_string_append_c (out, ' ');
    } else if (ends_key (text, at)) {
      g_string_append (out, ": ");
    } else {
      g_string_append_c (out, *at & 0x80 ? 'x' : *at);
    }
  }
  return out;
}

static GstCamJsonItem *
item_at (const Reader *self, guint index)
{
  return &g_array_index (self->items, GstCamJsonItem, index);
}

/* Names the key of the top level that was being read. */
static gboolean
fail (const Reader *self, gsize line, const gchar *problem, GError **error)
{
  const gchar *key =
      self->depth > 1 ? item_at (self, self->open[1])->key : self->key;
  g_autofree gchar *shown = key ? gst_cam_json_text_excerpt (key, -1) : NULL;

  return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
      "%s:%" G_GSIZE_FORMAT ": %s%s%s", self->name, line + 1,
      shown ? shown : "", shown ? ": " : "", problem);
}

/* NULL for a container, and for a value that is left out. */
static gchar *
dup_text (const yaml_event_t *event)
{
  const gchar *text = (const gchar *) event->data.scalar.value;

  if (event->type == YAML_ALIAS_EVENT)
    return g_strconcat ("*", event->data.alias.anchor, NULL);
  if (event->type != YAML_SCALAR_EVENT || !*text || g_str_equal (text, "~") ||
      g_str_equal (text, "null"))
    return NULL;
  return g_strstrip (g_strdup (text));
}

static gboolean
add_node (
    Reader *self, const yaml_event_t *event, gchar bracket, GError **error)
{
  const gsize line = event->start_mark.line;
  GstCamJsonItem *parent =
      self->depth ? item_at (self, self->open[self->depth - 1]) : NULL;
  GstCamJsonItem item = { .bracket = bracket, .line = (guint) line + 1 };

  if (!parent && bracket != '{')
    return fail (self, line, "expected YAML with lines of `key: value`", error);
  if (parent && parent->bracket == '{' && !self->key) {
    self->key = dup_text (event);
    self->key_line = item.line;
    return self->key || fail (self, line, "expected a key", error);
  }
  if (self->items->len >= GST_CAM_JSON_MAX_VALUES)
    return fail (self, line,
        "more values than the limit of " G_STRINGIFY (GST_CAM_JSON_MAX_VALUES),
        error);
  if (bracket && self->depth >= GST_CAM_JSON_MAX_DEPTH)
    return fail (self, line,
        "nested deeper than the limit of " G_STRINGIFY (
            GST_CAM_JSON_MAX_DEPTH) " levels",
        error);

  if (parent)
    parent->n_children++;
  if (bracket)
    self->open[self->depth++] = self->items->len;
  if (self->key)
    item.line = self->key_line;
  item.key = g_steal_pointer (&self->key);
  item.text = dup_text (event);
  g_array_append_val (self->items, item);
  return TRUE;
}

static gboolean
read_event (Reader *self, GError **error)
{
  g_auto (yaml_event_t) event = { 0 };

  if (!yaml_parser_parse (&self->parser, &event)) {
    g_autofree gchar *problem =
        g_strconcat ("not valid YAML: ", self->parser.problem, " ",
            self->parser.context, NULL);

    return fail (
        self, self->parser.problem_mark.line, g_strchomp (problem), error);
  }

  switch (event.type) {
    case YAML_STREAM_START_EVENT:
    case YAML_DOCUMENT_START_EVENT:
      return TRUE;
    case YAML_MAPPING_START_EVENT:
      return add_node (self, &event, '{', error);
    case YAML_SEQUENCE_START_EVENT:
      return add_node (self, &event, '[', error);
    case YAML_MAPPING_END_EVENT:
    case YAML_SEQUENCE_END_EVENT:
      self->depth--;
      return TRUE;
    default:
      return add_node (self, &event, 0, error);
  }
}

static GstCamJson *
parse (const gchar *name, const GString *text, GError **error)
{
  g_autoptr (GArray) items = gst_cam_json_items_new ();
  Reader reader = { .name = name, .items = items };
  gboolean good = TRUE;

  if (!yaml_parser_initialize (&reader.parser)) {
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG, "%s: out of memory", name);
    return NULL;
  }
  yaml_parser_set_input_string (
      &reader.parser, (const guchar *) text->str, text->len);
  while (good && (items->len == 0 || reader.depth > 0))
    good = read_event (&reader, error);
  yaml_parser_delete (&reader.parser);
  g_free (reader.key);
  return good ? gst_cam_json_from_items (name, items, error) : NULL;
}

GstCamJson *
gst_cam_yaml_load (const gchar *path, GError **error)
{
  g_autoptr (GBytes) bytes =
      gst_cam_read_file (path, GST_CAM_JSON_MAX_BYTES, error);
  g_autofree gchar *name = g_filename_display_name (path);
  g_autofree gchar *text = NULL;
  g_autoptr (GString) yaml = NULL;

  if (bytes)
    text = gst_cam_json_text_decode (
        name, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), error);
  if (!text)
    return NULL;

  yaml = normalise (text);
  if (yaml->str[0] == '<') {
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s: this is XML; OpenCV saves YAML if the name ends in .yaml", name);
    return NULL;
  }
  return parse (name, yaml, error);
}
