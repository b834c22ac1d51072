/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/gstcamvinsysfs.h"

/* The first existing path that fits @patterns, one for each level. */
static gchar *
find_path (GstCamSys *sys, const gchar *directory, const gchar *const *patterns)
{
  g_auto (GStrv) names = sys->list_dir (sys, directory);
  gchar *found = NULL;

  for (guint i = 0; names && names[i] && !found; i++) {
    g_autofree gchar *path = g_build_filename (directory, names[i], NULL);

    if (g_pattern_match_simple (patterns[0], names[i]))
      found = patterns[1] ? find_path (sys, path, patterns + 1)
                          : g_steal_pointer (&path);
  }
  return found;
}

static gchar *
find_attribute (GstCamSys *sys, const gchar *first, const gchar *second)
{
  const gchar *const patterns[] = { "soc*", "*.vind", first, second, NULL };
  gchar *path = find_path (sys, "/sys/devices/platform", patterns);

  return path ? path : find_path (sys, "/sys/devices/platform", patterns + 1);
}

/* Any receiver's attribute serves them all. */
static gchar *
find_settle_time (GstCamSys *sys, GError **error)
{
  gchar *path = find_attribute (sys, "*.mipi", "settle_time");

  if (!path)
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "This driver has no settle_time in sysfs; set time_hs in the sensor's "
        "driver.");
  return path;
}

gboolean
gst_cam_vin_get_settle_time (
    GstCamSys *sys, guint receiver, guint *value, GError **error)
{
  g_autofree gchar *path = find_settle_time (sys, error);
  g_autofree gchar *text = path ? gst_cam_sys_read_text (sys, path) : NULL;
  g_autofree gchar *key = g_strdup_printf ("mipi%u settle time = ", receiver);
  const gchar *line = text ? strstr (text, key) : NULL;

  if (!path)
    return FALSE;
  if (!line)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s does not list mipi%u.", path, receiver);
  *value = g_ascii_strtoull (line + strlen (key), NULL, 16) & G_MAXUINT8;
  return TRUE;
}

gboolean
gst_cam_vin_set_settle_time (
    GstCamSys *sys, guint receiver, guint value, GError **error)
{
  g_autofree gchar *path = find_settle_time (sys, error);
  g_autofree gchar *text = g_strdup_printf ("0x%x\n", receiver << 8 | value);
  int code;

  if (!path)
    return FALSE;
  code = gst_cam_sys_write_text (sys, path, text);
  return code == 0 ||
      gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "Cannot write %s: %s.\nIt usually takes root.", path,
          g_strerror (code));
}

/* The V853 shows the sensor's own time while there is no override. */
gboolean
gst_cam_vin_clear_settle_time (
    GstCamSys *sys, guint receiver, guint *value, GError **error)
{
  guint own = 0;

  if (!gst_cam_vin_get_settle_time (sys, receiver, value, error) ||
      !gst_cam_vin_set_settle_time (sys, receiver, 0, error))
    return FALSE;
  if (gst_cam_vin_get_settle_time (sys, receiver, &own, NULL) && own == *value)
    *value = 0;
  return TRUE;
}

gchar *
gst_cam_vin_find_status (GstCamSys *sys)
{
  gchar *path = find_path (
      sys, "/sys/kernel/debug", (const gchar *[]){ "mpp", "vi", NULL });

  return path ? path : find_attribute (sys, "vi", NULL);
}

/* The fault is in code that CONFIG_VIN_LOG adds, and that option is on wherever
 * CONFIG_DYNAMIC_DEBUG is. */
gboolean
gst_cam_vin_status_is_safe (GstCamSys *sys)
{
  const gchar *const control[] = { "dynamic_debug", NULL };
  g_autofree gchar *in_debugfs = find_path (sys, "/sys/kernel/debug", control);
  g_autofree gchar *in_proc = find_path (sys, "/proc", control);

  return !in_debugfs && !in_proc;
}

gchar *
gst_cam_vin_read_compatible (GstCamSys *sys)
{
  g_autoptr (GBytes) compatible =
      gst_cam_sys_read_bytes (sys, "/proc/device-tree/compatible");
  gsize size = 0;
  const gchar *names = compatible ? g_bytes_get_data (compatible, &size) : NULL;

  /* Also replaces the zeros between the names. */
  return size ? g_utf8_make_valid (names, (gssize) size) : NULL;
}
