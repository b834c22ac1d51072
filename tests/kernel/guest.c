/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/kernel/guest.h"

#include <string.h>

/* vivid scales by 1/256 for 1/255, which costs up to one code, and truncates Y
 * and U, which costs up to 3.2 in blue. */
#define YUV_TOLERANCE 4.2

void
guest_modprobe (const gchar *arguments)
{
  const gchar *root = g_getenv ("GST_CAM_GUEST_KERNEL");
  g_autofree gchar *quoted = NULL;
  g_autofree gchar *command = NULL;
  gint status = -1;

  fail_unless (root != NULL, "this suite runs under ./dev test-kernel only");
  quoted = g_shell_quote (root);
  command =
      g_strdup_printf ("modprobe -C /dev/null -d %s %s", quoted, arguments);
  g_spawn_command_line_sync (command, NULL, NULL, &status, NULL);
  fail_unless (status == 0, "%s failed", command);
}

const TestInt guest_devices[2] = { { "single-planar", 0 },
  { "multi-planar", 1 } };

void
guest_load_webcams (void)
{
  guest_modprobe ("vivid n_devs=2 multiplanar=1,2 node_types=1,1 "
                  "num_inputs=1,1 input_types=0,0");
}

void
guest_unload_vivid (void)
{
  guest_modprobe ("-r vivid");
}

/* The 2x2 cell at @x, @y, on a scale of 255. */
static void
read_bayer_cell (GstSample *sample, gint x, gint y, gdouble rgb[3])
{
  GstStructure *caps = gst_caps_get_structure (gst_sample_get_caps (sample), 0);
  const gchar *format = gst_structure_get_string (caps, "format");
  guint bits = format[4] ? g_ascii_strtoull (format + 4, NULL, 10) : 8;
  gsize bytes = bits > 8 ? 2 : 1;
  GstBuffer *buffer = gst_sample_get_buffer (sample);
  gint width = 0, height = 0;

  fail_unless (gst_structure_get (
      caps, "width", G_TYPE_INT, &width, "height", G_TYPE_INT, &height, NULL));
  fail_unless_equals_int (gst_buffer_get_size (buffer), bytes * width * height);

  rgb[0] = rgb[1] = rgb[2] = 0;
  for (gint i = 0; i < 4; i++) {
    gsize offset = bytes * ((y + i / 2) * width + x + i % 2);
    gsize channel = strcspn ("rgb", (gchar[]){ format[i], '\0' });
    guint8 code[2] = { 0 };

    gst_buffer_extract (buffer, offset, code, bytes);
    rgb[channel] += GST_READ_UINT16_LE (code) * 255.0 / ((1 << bits) - 1) /
        (channel == 1 ? 2 : 1);
  }
}

/* GstVideoConverter, behind test_sample_rgb(), is up to four codes too dark. */
static void
read_pixel (GstSample *sample, gint x, gint y, gdouble rgb[3])
{
  gint offset[GST_VIDEO_MAX_COMPONENTS], scale[GST_VIDEO_MAX_COMPONENTS];
  gdouble value[3], kr, kb;
  GstVideoInfo info;

  test_sample_info (sample, &info);
  gst_video_color_range_offsets (
      info.colorimetry.range, info.finfo, offset, scale);
  for (gint c = 0; c < 3; c++)
    rgb[c] = value[c] =
        255.0 * (test_sample_code (sample, x, y, c) - offset[c]) / scale[c];
  if (GST_VIDEO_INFO_IS_RGB (&info))
    return;

  fail_unless (
      gst_video_color_matrix_get_Kr_Kb (info.colorimetry.matrix, &kr, &kb));
  rgb[0] = value[0] + 2 * (1 - kr) * value[2];
  rgb[2] = value[0] + 2 * (1 - kb) * value[1];
  rgb[1] = (value[0] - kr * rgb[0] - kb * rgb[2]) / (1 - kr - kb);
}

void
guest_assert_bars (GstSample *sample, gdouble level)
{
  static const gchar *const bars[] = { "rgb", "rg", "gb", "g", "rb", "r", "b",
    "" };
  GstStructure *caps = gst_caps_get_structure (gst_sample_get_caps (sample), 0);
  gboolean bayer = gst_structure_has_name (caps, "video/x-bayer");
  gint width = 0, height = 0;

  fail_unless (gst_structure_get (
      caps, "width", G_TYPE_INT, &width, "height", G_TYPE_INT, &height, NULL));

  for (gint bar = 0; bar < 8; bar++) {
    /* The drivers print text at the top; a wrong stride shows at the bottom. */
    gint x = GST_ROUND_DOWN_2 (width * (2 * bar + 1) / 16), y = height - 8;
    gdouble rgb[3];

    if (bayer)
      read_bayer_cell (sample, x, y, rgb);
    else
      read_pixel (sample, x, y, rgb);

    for (gint c = 0; c < 3; c++) {
      gdouble expected = strchr (bars[bar], "rgb"[c]) ? level : 0;

      fail_unless (ABS (rgb[c] - expected) <= (bayer ? 1 : YUV_TOLERANCE),
          "bar %d is %.0f,%.0f,%.0f; channel %d should be %.0f in %s", bar,
          rgb[0], rgb[1], rgb[2], c, expected, gst_structure_to_string (caps));
    }
  }
}
