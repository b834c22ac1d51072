/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/regs/reglist.h"

#include "ext/io/gstcamfail.h"
#include "ext/tool/regs/regfile.h"
#include "ext/tool/regs/regtext.h"

static GArray *
finish (GArray *rows, GError **error)
{
  if (rows->len > 0)
    return g_array_ref (rows);
  gst_cam_fail (error, GST_CAM_ERROR_CONFIG, "The list has no registers.");
  return NULL;
}

GArray *
tool_reglist_load (const gchar *path, const ToolListOptions *options,
    const GstCamRegisterBus *bus, GPtrArray *warnings, GError **error)
{
  g_autofree gchar *text = tool_regfile_read (path, error);
  g_autoptr (GArray) rows =
      g_array_new (FALSE, FALSE, sizeof (GstCamRegisterWrite));
  ToolRows out = { bus, rows, warnings, .file = path };

  return text &&
          (tool_regtext_is_c (text)
                  ? tool_ctables_read (&out, text, options, error)
                  : tool_regtext_read (&out, text, options->tables, error))
      ? finish (rows, error)
      : NULL;
}

GArray *
tool_reglist_from_words (gchar **words, const GstCamRegisterBus *bus,
    GPtrArray *warnings, GError **error)
{
  g_autoptr (GArray) rows =
      g_array_new (FALSE, FALSE, sizeof (GstCamRegisterWrite));
  g_autofree gchar *text = g_strjoinv ("\n", words);
  ToolRows out = { bus, rows, warnings, .file = NULL };

  return tool_regtext_read (&out, text, NULL, error) ? finish (rows, error)
                                                     : NULL;
}
