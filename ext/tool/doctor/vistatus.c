/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/doctor/vistatus.h"

#include <string.h>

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
explain_node (DoctorChart *chart, const Node *node, gchar **fault)
{
  JsonObject *json = tool_json_append (chart->out->root, "vi");
  State state = judge (node);

  json_object_set_int_member (json, "node", node->number);
  tool_json_set_text (json, "state", state.name);
  tool_json_set_text (json, "sensor", node->width ? node->sensor : NULL);
  json_object_set_int_member (json, "width", node->width);
  json_object_set_int_member (json, "height", node->height);
  json_object_set_int_member (json, "frames", node->frames);
  json_object_set_int_member (json, "lost", node->lost);
  json_object_set_int_member (json, "errors", node->errors);

  doctor_say (chart, "vi%-6u%s", node->number, state.name);
  if (node->width)
    doctor_say (chart,
        ": %s, %ux%u expected, %ux%u seen; %u frames %u ms apart, %u lost, %u "
        "errors",
        node->sensor, node->width, node->height, node->seen_width,
        node->seen_height, node->frames, node->interval_ms, node->lost,
        node->errors);
  doctor_say (chart, "\n");
  if (state.remedy && !*fault)
    *fault = g_strdup_printf (
        "vi%u is %s.\n%s", node->number, state.name, state.remedy);
}

guint
doctor_vi_explain (DoctorChart *chart, const gchar *text, gchar **fault)
{
  g_auto (GStrv) blocks =
      g_regex_split_simple ("\\bvi(?=\\d+:)", text, G_REGEX_RAW, 0);
  guint count = 0;

  for (guint i = 0; blocks[i]; i++) {
    Node node = { 0 };

    if (parse_node (blocks[i], &node)) {
      explain_node (chart, &node, fault);
      count++;
    } else if (SCAN (blocks[i], "^(\\d+):", &node.number)) {
      doctor_say (chart, "vi%-6uis cut short in this text\n", node.number);
    }
    g_free (node.sensor);
  }
  return count;
}
