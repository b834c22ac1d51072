/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/regfile.h"

#include <string.h>

#include "ext/config/json/gstcamjsontext.h"
#include "ext/config/json/gstcamreadfile.h"
#include "ext/io/gstcamfail.h"

/* A byte-order mark, two wide spaces, and the end of a DOS file. */
static gsize
measure_blank (const gchar *text)
{
  static const gchar *const blanks[] = { "\xef\xbb\xbf", "\u00a0", "\u3000",
    "\x1a" };

  for (guint i = 0; i < G_N_ELEMENTS (blanks); i++) {
    if (*text == *blanks[i] && !strncmp (text, blanks[i], strlen (blanks[i])))
      return strlen (blanks[i]);
  }
  return 0;
}

gchar *
tool_regfile_read (const gchar *path, GError **error)
{
  g_autoptr (GBytes) bytes =
      gst_cam_read_file (path, TOOL_REGFILE_MAX_BYTES, error);
  gchar *text, *out;

  if (!bytes)
    return NULL;
  if (g_bytes_get_size (bytes) > TOOL_REGFILE_MAX_BYTES) {
    gst_cam_fail (
        error, GST_CAM_ERROR_CONFIG, "%s: expected up to 4 MiB of text.", path);
    return NULL;
  }
  out = text = gst_cam_json_text_decode (
      path, g_bytes_get_data (bytes, NULL), g_bytes_get_size (bytes), error);
  if (!text)
    return NULL;

  for (const gchar *in = text; *in;) {
    const gsize blank = measure_blank (in);
    const gsize step = blank ? blank : in[0] == '\r' && in[1] == '\n' ? 2 : 1;

    *out++ = (gchar) (blank ? ' ' : *in == '\r' ? '\n' : *in);
    in += step;
  }
  *out = 0;
  return text;
}
