/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/gstcamvinstatus.h"

#include "ext/platforms/sunxi-vin/gstcamvinsysfs.h"

typedef struct
{
  guint number;
  gchar *sensor;
  /* What the driver expects, and what its parser has measured. */
  guint width, height;
  guint seen_width, seen_height;
  guint buffers, frames, lost, errors, interval_ms;
} Node;

typedef struct
{
  const gchar *name;
  /* NULL if the state is no fault. */
  const gchar *remedy;
} State;

/* Reads the numbers that @pattern captures; stores nothing without a match. */
static gboolean
scan (const gchar *block, const gchar *pattern, guint *const *values)
{
  g_autoptr (GRegex) regex = g_regex_new (pattern, G_REGEX_RAW, 0, NULL);
  g_autoptr (GMatchInfo) match = NULL;

  if (!g_regex_match (regex, block, 0, &match))
    return FALSE;
  for (gint i = 0; values[i]; i++) {
    g_autofree gchar *digits = g_match_info_fetch (match, i + 1);
    guint64 value = g_ascii_strtoull (digits, NULL, 10);

    *values[i] = (guint) MIN (value, G_MAXUINT);
  }
  return TRUE;
}

#define SCAN(block, pattern, ...) \
  scan (block, pattern, (guint *const[]){ __VA_ARGS__, NULL })

static gboolean
parse_node (const gchar *block, Node *node)
{
  const gchar *chain;

  if (!SCAN (block, "^(\\d+):", &node->number) ||
      !SCAN (block, "input =>.* w: (\\d+), h: (\\d+)", &node->width,
          &node->height) ||
      !SCAN (block, "prs_in => x: (\\d+), y: (\\d+)", &node->seen_width,
          &node->seen_height) ||
      !SCAN (block, "\\b(?:buf|bkbuf|bkuf) => cnt: (\\d+)", &node->buffers) ||
      !SCAN (block, "frame => cnt: (\\d+), lost_cnt: (\\d+), error_cnt: (\\d+)",
          &node->frames, &node->lost, &node->errors))
    return FALSE;

  SCAN (block, "internal => avg: (\\d+)", &node->interval_ms);
  chain = block + strcspn (block, ":") + 1;
  chain += strspn (chain, " \t\r\n");
  node->sensor = g_strndup (chain, strcspn (chain, " \t\r\n"));
  g_strcanon (
      node->sensor, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_-()", '?');
  return TRUE;
}

static State
judge (const Node *node)
{
  if (node->width == 0)
    return (State){ "unused", NULL };
  /* Also the half of a stitched pair that writes to the other's buffers. */
  if (node->frames == 0 && node->buffers == 0)
    return (State){ "idle", NULL };
  if (node->frames == 0 && node->seen_width == 0)
    return (State){ "stalled",
      "Nothing reaches its parser. Check the node's csi_sel, mipi_sel and "
      "isp_sel in the device tree, and that the sensor sends." };
  if (node->seen_width > 0 &&
      (node->seen_width < node->width || node->seen_height < node->height))
    return (State){ "truncated",
      "Less arrives than the driver expects. Check the size in the sensor's "
      "register table, and try --sweep-settle." };
  if (node->frames == 0)
    return (State){ "stalled",
      "Its parser has a picture, but no frame reaches memory. Check the bit "
      "depth of the bus code, the ISP's clock, and that three buffers are "
      "queued." };
  if (node->errors > node->frames / 10)
    return (State){ "disturbed",
      "Many frames have errors. Check the cable, and try --sweep-settle." };
  return (State){ "running", NULL };
}

static void
explain_node (GstCamDiagnosis *diagnosis, const Node *node)
{
  GString *summary = diagnosis->summary;
  State state = judge (node);

  /* clang-format off */
  g_ptr_array_add (diagnosis->nodes, gst_structure_new ("vi",
      "node", G_TYPE_INT64, (gint64) node->number,
      "state", G_TYPE_STRING, state.name,
      "sensor", G_TYPE_STRING, node->width ? node->sensor : NULL,
      "width", G_TYPE_INT64, (gint64) node->width,
      "height", G_TYPE_INT64, (gint64) node->height,
      "frames", G_TYPE_INT64, (gint64) node->frames,
      "lost", G_TYPE_INT64, (gint64) node->lost,
      "errors", G_TYPE_INT64, (gint64) node->errors, NULL));
  /* clang-format on */

  g_string_append_printf (summary, "vi%-6u%s", node->number, state.name);
  if (node->width)
    g_string_append_printf (summary,
        ": %s, %ux%u expected, %ux%u seen; %u frames %u ms apart, %u lost, %u "
        "errors",
        node->sensor, node->width, node->height, node->seen_width,
        node->seen_height, node->frames, node->interval_ms, node->lost,
        node->errors);
  g_string_append_c (summary, '\n');
  if (state.remedy && !diagnosis->fault)
    diagnosis->fault = g_strdup_printf (
        "vi%u is %s.\n%s", node->number, state.name, state.remedy);
}

void
gst_cam_vin_diagnose (GstCamSys *sys, GstCamDiagnosis *diagnosis)
{
  g_autofree gchar *path =
      sys && !diagnosis->status ? gst_cam_vin_find_status (sys) : NULL;
  g_auto (GStrv) blocks = NULL;
  guint settle_time;

  if (path && gst_cam_vin_status_is_safe (sys))
    diagnosis->status = gst_cam_sys_read_text (sys, path);
  else if (path)
    g_string_append_printf (diagnosis->summary,
        "The driver's status was not read: with this kernel's debug options "
        "that can crash it,\nif the device tree has a vinc without a sensor. "
        "`gst-cam doctor --vi %s` reads it.\n",
        path);
  if (sys && gst_cam_vin_get_settle_time (sys, 0, &settle_time, NULL))
    diagnosis->has_settle_time = TRUE;
  if (!diagnosis->status)
    return;

  blocks = g_regex_split_simple (
      "\\bvi(?=\\d+:)", diagnosis->status, G_REGEX_RAW, 0);
  for (guint i = 0; blocks[i]; i++) {
    Node node = { 0 };

    if (parse_node (blocks[i], &node))
      explain_node (diagnosis, &node);
    else if (SCAN (blocks[i], "^(\\d+):", &node.number))
      g_string_append_printf (
          diagnosis->summary, "vi%-6uis cut short in this text\n", node.number);
    g_free (node.sensor);
  }
}
