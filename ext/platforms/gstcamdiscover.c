/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "config.h"

#include "ext/platforms/gstcamdiscover.h"

#include <errno.h>
#include <stdlib.h>

#include "ext/io/gstcamlog.h"
#include "ext/platforms/generic/gstcamgeneric.h"
#include "ext/platforms/gmsl/gstcamlinked.h"
#include "ext/platforms/gstcamcameraspec.h"
#include "ext/platforms/k510/gstcamk510.h"
#include "ext/platforms/rdk/gstcamrdk.h"
#include "ext/platforms/sunxi-tvd/gstcamtvd.h"
#include "ext/platforms/sunxi-vin/gstcamvin.h"

/* The generic platform takes whatever the others leave. */
static const GstCamPlatform *const platforms[] = {
#if HAVE_K510
  &gst_cam_k510_platform,
#endif
#if HAVE_SUNXI_TVD
  &gst_cam_tvd_platform,
#endif
#if HAVE_RDK
  &gst_cam_rdk_platform,
#endif
#if HAVE_SUNXI_VIN
  &gst_cam_vin_platform,
#endif
  &gst_cam_generic_platform,
};

/* Nodes that must not be opened only to be looked at, by their names in sysfs.
 * Closing one of VIN's takes the power from a sensor that streams on another,
 * and opening the TV decoder's mosaic can lock its inputs for good. */
static const struct
{
  const gchar *prefix;
  const gchar *driver;
} fragile_nodes[] = {
  { "vin_video", "sunxi-vin" },
  { "tvd_", "sunxi-tvd" },
};

const gchar *
gst_cam_discover_fragile_driver (GstCamSys *sys, const gchar *path)
{
  g_autofree gchar *target = realpath (path, NULL);
  g_autofree gchar *node = g_path_get_basename (target ? target : path);
  g_autofree gchar *attribute =
      g_strdup_printf ("/sys/class/video4linux/%s/name", node);
  g_autofree gchar *name = gst_cam_sys_read_text (sys, attribute);

  for (guint i = 0; name && i < G_N_ELEMENTS (fragile_nodes); i++) {
    if (g_str_has_prefix (name, fragile_nodes[i].prefix))
      return fragile_nodes[i].driver;
  }
  return NULL;
}

const GstCamPlatform *
gst_cam_platform_nth (guint index)
{
  return index < G_N_ELEMENTS (platforms) ? platforms[index] : NULL;
}

/* Keeps the first failure that may hide a camera from the user. */
static void
note_obstacle (GError **obstacle, GError *failure)
{
  GST_CAM_INFO (DISCOVER, "%s", failure->message);
  if (!*obstacle && failure->code != GST_CAM_ERROR_NOT_FOUND)
    *obstacle = failure;
  else
    g_error_free (failure);
}

static GstCamNodeInfo *
describe_node (GstCamNode *node)
{
  GstCamNodeInfo *info = g_new (GstCamNodeInfo, 1);

  GST_CAM_DEBUG (DISCOVER,
      "%s: driver \"%s\", card \"%s\", capabilities 0x%08x", node->file->path,
      node->driver, node->card, node->capabilities);
  *info = (GstCamNodeInfo){
    .path = g_strdup (node->file->path),
    .driver = g_steal_pointer (&node->driver),
    .card = g_steal_pointer (&node->card),
    .bus_info = g_steal_pointer (&node->bus_info),
    .capabilities = node->capabilities,
  };
  return info;
}

static GstCamNodeInfo *
describe_unopened (const gchar *path, const gchar *driver)
{
  GstCamNodeInfo *info = g_new (GstCamNodeInfo, 1);

  GST_CAM_DEBUG (DISCOVER, "%s: driver \"%s\", left closed", path, driver);
  *info = (GstCamNodeInfo){ g_strdup (path), g_strdup (driver),
    g_strdup (driver), g_strdup (""), 0 };
  return info;
}

static void
free_node_info (gpointer data)
{
  GstCamNodeInfo *info = data;

  g_free (info->path);
  g_free (info->driver);
  g_free (info->card);
  g_free (info->bus_info);
  g_free (info);
}

/* An empty list does not show that /dev could not even be read. */
static void
check_listing (GstCamInventory *inventory)
{
  g_auto (GStrv) names = inventory->sys->list_dir (inventory->sys, "/dev");
  const int code = errno;

  if (!names && code != ENOENT)
    gst_cam_fail (&inventory->obstacle, GST_CAM_ERROR_FAILED,
        "Cannot look for cameras in /dev: %s.%s", g_strerror (code),
        code == EMFILE ? "\n`ulimit -n` shows the limit." : "");
}

static void
take_inventory (GstCamInventory *inventory)
{
  GstCamSys *sys = inventory->sys;
  g_auto (GStrv) media = gst_cam_sys_list_numbered (sys, "/dev", "media");
  g_auto (GStrv) video = gst_cam_sys_list_numbered (sys, "/dev", "video");

  if (!video[0])
    check_listing (inventory);
  for (guint i = 0; video[i]; i++) {
    GError *failure = NULL;
    const gchar *fragile = gst_cam_discover_fragile_driver (sys, video[i]);
    g_autoptr (GstCamNode) node =
        fragile ? NULL : gst_cam_node_open (sys, video[i], &failure);

    if (fragile)
      g_ptr_array_add (inventory->nodes, describe_unopened (video[i], fragile));
    else if (!node)
      note_obstacle (&inventory->obstacle, failure);
    else if (node->type)
      g_ptr_array_add (inventory->nodes, describe_node (node));
  }

  for (guint i = 0; media[i]; i++) {
    GError *failure = NULL;
    GstCamGraph *graph = gst_cam_graph_open (sys, media[i], &failure);

    if (!graph) {
      note_obstacle (&inventory->obstacle, failure);
      continue;
    }
    GST_CAM_INFO (DISCOVER, "%s: driver \"%s\", model \"%s\", %u entities",
        media[i], graph->driver, graph->model, graph->entities->len);
    g_ptr_array_add (inventory->graphs, graph);
  }
}

static GPtrArray *
locate (GstCamSys *sys, GError **obstacle)
{
  g_autoptr (GPtrArray) nodes = g_ptr_array_new_with_free_func (free_node_info);
  g_autoptr (GPtrArray) graphs =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_cam_graph_free);
  GPtrArray *locations =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_cam_location_free);
  GstCamInventory inventory = { sys, nodes, graphs, NULL };

  take_inventory (&inventory);
  for (guint i = 0; i < G_N_ELEMENTS (platforms); i++)
    platforms[i]->find (&inventory, locations);
  for (guint i = 0; i < locations->len; i++) {
    const GstCamLocation *location = locations->pdata[i];

    if (location->alternative)
      GST_CAM_DEBUG (DISCOVER, "%s can also be named, for \"%s\"",
          location->video_path, location->name);
    else
      GST_CAM_INFO (DISCOVER, "found \"%s\" on %s, platform %s", location->name,
          location->video_path, location->platform->name);
  }
  *obstacle = inventory.obstacle;
  return locations;
}

static gboolean
is_of_kind (const GstCamLocation *location, gboolean decoder)
{
  return decoder ? location->decoder : !location->decoder_only;
}

static gboolean
fits (const GstCamLocation *location, const gchar *name)
{
  /* Follows links such as those in /dev/v4l/by-id. */
  g_autofree gchar *target = name[0] == '/' ? realpath (name, NULL) : NULL;
  g_autofree gchar *haystack = g_ascii_strdown (location->name, -1);
  g_autofree gchar *needle = g_ascii_strdown (name, -1);

  name = target ? target : name;
  if (g_str_equal (location->video_path, name))
    return TRUE;
  return !location->alternative &&
      (g_strcmp0 (location->media_path, name) == 0 ||
          strstr (haystack, needle));
}

GPtrArray *
gst_cam_discover_all (GstCamSys *sys)
{
  g_autoptr (GError) obstacle = NULL;
  GPtrArray *locations = locate (sys, &obstacle);

  for (guint i = locations->len; i-- > 0;) {
    if (!fits (locations->pdata[i], "") ||
        !is_of_kind (locations->pdata[i], FALSE))
      g_ptr_array_remove_index (locations, i);
  }
  return locations;
}

static gchar *
list_alternatives (GPtrArray *locations, gboolean decoder)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < locations->len; i++) {
    const GstCamLocation *location = locations->pdata[i];
    const gchar *element = decoder ? " (for camsrc)" : " (for tvdsrc)";

    if (!location->alternative)
      g_string_append_printf (text, "%s\"%s\" on %s%s",
          text->len ? ", " : "There is: ", location->name, location->video_path,
          is_of_kind (location, decoder) ? "" : element);
  }
  if (text->len == 0)
    g_string_printf (text,
        "Check the cable and that the driver is loaded (`dmesg`); device=%s "
        "simulates one",
        decoder ? "sim:tvd" : "sim");
  return g_string_free (text, FALSE);
}

static void
explain_absence (GstCamSys *sys, const gchar *name, guint index,
    gboolean decoder, GPtrArray *locations, const GError *obstacle,
    GError **error)
{
  g_autofree gchar *others = list_alternatives (locations, decoder);
  g_autofree gchar *number = index ? g_strdup_printf (" %u", index) : NULL;

  if (name[0] == '/' && !gst_cam_discover_fragile_driver (sys, name)) {
    g_autoptr (GstCamFile) file = gst_cam_file_open (sys, name, error);

    if (!file)
      return;
  }

  if (obstacle)
    g_propagate_error (error, g_error_copy (obstacle));
  else
    gst_cam_fail (error, GST_CAM_ERROR_NOT_FOUND, "No %s%s found%s%s.\n%s.",
        decoder ? "TV decoder" : "camera", number ? number : "",
        name[0] ? " for device=" : "", name, others);
}

GPtrArray *
gst_cam_discover_fitting (GstCamSys *sys, const gchar *name, GError **error)
{
  g_autoptr (GError) obstacle = NULL;
  g_autoptr (GPtrArray) locations = locate (sys, &obstacle);
  g_autoptr (GPtrArray) fitting =
      g_ptr_array_new_with_free_func ((GDestroyNotify) gst_cam_location_free);

  for (guint i = locations->len; i-- > 0;) {
    if (fits (locations->pdata[i], name))
      g_ptr_array_insert (fitting, 0, g_ptr_array_steal_index (locations, i));
  }
  if (fitting->len > 0)
    return g_steal_pointer (&fitting);

  explain_absence (sys, name, 0, FALSE, locations, obstacle, error);
  return NULL;
}

static const GstCamLocation *
choose (GPtrArray *locations, const GstCamCameraSpec *setup, gboolean decoder)
{
  const GstCamLocation *location = setup->slot < 0
      ? NULL
      : gst_cam_linked_find_node (locations, (guint) setup->slot);
  guint skip = setup->index;

  for (guint i = 0; !location && i < locations->len; i++) {
    if (is_of_kind (locations->pdata[i], decoder) &&
        fits (locations->pdata[i], setup->name) && skip-- == 0)
      location = locations->pdata[i];
  }
  return location;
}

static GstCamCamera *
open_located (GstCamSys *sys, const GstCamCameraSpec *setup,
    const GstCamOptions *options, GError **error)
{
  g_autoptr (GError) obstacle = NULL;
  g_autoptr (GPtrArray) locations = locate (sys, &obstacle);
  gboolean decoder = options->tv != NULL;
  const GstCamLocation *location = choose (locations, setup, decoder);
  const gchar *platform = options->wiring ? options->wiring->platform : NULL;
  GstCamCamera *camera = NULL;

  if (location)
    GST_CAM_INFO (DISCOVER, "opening \"%s\" on %s with %s%s", location->name,
        location->video_path,
        setup->board && setup->board->path ? "the board file "
                                           : "no board file",
        setup->board && setup->board->path ? setup->board->path : "");

  if (!location)
    explain_absence (
        sys, setup->name, setup->index, decoder, locations, obstacle, error);
  else if (gst_cam_linked_takes (location, options))
    camera = gst_cam_linked_open (sys, location, options, error);
  else if (platform && !g_str_equal (platform, location->platform->name))
    gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "The board file is for the platform %s, but %s belongs to %s.",
        platform, location->video_path, location->platform->name);
  else
    camera = location->platform->open (sys, location, options, error);

  if (camera) {
    camera->name = g_strdup (location->name);
    camera->identity = g_strjoin (" ", location->name, location->port, NULL);
    camera->amend_error = location->platform->amend_error;
  } else if (location && location->platform->amend_error && error) {
    location->platform->amend_error (*error);
  }
  return camera;
}

GstCamCamera *
gst_cam_discover_open (GstCamSys *sys, const gchar *name, guint index,
    const GstCamOptions *options, GError **error)
{
  GstCamOptions joined = *options;
  GstCamCamera *camera;
  GstCamCameraSpec setup = { .name = name, .index = index, .slot = -1 };

  /* Board files describe cameras only. */
  if (options->tv)
    return open_located (sys, &setup, options, error);
  if (!gst_cam_camera_spec_init (&setup, sys, name, index, options, error))
    return NULL;

  joined.wiring = setup.camera;
  joined.sensor = setup.camera->sensor;
  camera = open_located (sys, &setup, &joined, error);
  if (!camera) {
    gst_cam_board_free (setup.board);
    return NULL;
  }

  camera->board = setup.board;
  for (guint i = 0; i < setup.board->warnings->len; i++)
    g_ptr_array_add (
        camera->warnings, g_strdup (setup.board->warnings->pdata[i]));
  return camera;
}
