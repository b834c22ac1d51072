/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/gstcamvin.h"

#include "ext/platforms/sunxi-vin/gstcamvingraph.h"
#include "ext/platforms/sunxi-vin/gstcamvinops.h"
#include "ext/platforms/sunxi-vin/gstcamvinsysfs.h"
#include "ext/platforms/sunxi-vin/gstcamvinstatus.h"
#include "ext/io/gstcamlog.h"

#define DRIVER "sunxi-vin"
#define MODEL "Allwinner Vin"
/* The instances of the ISP that take turns offline. */
#define MAX_ISPS 4
/* The T507 and the H616. */
#define CHIP_WITHOUT_ISP "sun50iw9"

/* Those (GstCamEntity, borrowed) that have a device node. */
static GPtrArray *
list_nodes (GstCamGraph *graph)
{
  GPtrArray *nodes = gst_cam_vin_graph_list (graph, GST_CAM_VIN_VIDEO);

  for (guint i = nodes->len; i-- > 0;) {
    if (!((GstCamEntity *) nodes->pdata[i])->path)
      g_ptr_array_remove_index (nodes, i);
  }
  return nodes;
}

/* Only a guess where the graph is ambiguous, which the open corrects: the first
 * node behind the ISP that is as far down the list as the sensor is. */
static const GstCamEntity *
guess_home (GstCamGraph *graph, GPtrArray *nodes, const GstCamGraphLink *sensor)
{
  const GstCamEntity *home = nodes->pdata[0];
  gint best = -1;

  for (guint i = 0; i < nodes->len; i++) {
    const GstCamEntity *node = nodes->pdata[i];
    g_autoptr (GPtrArray) feeders = gst_cam_vin_graph_feeders (graph, node);
    guint rank;
    gint score;

    if (!g_ptr_array_find (feeders, sensor, &rank))
      continue;
    score = feeders->len == 1
        ? 2
        : gst_cam_vin_graph_stage (graph, node, GST_CAM_VIN_ISP) == (gint) rank;
    if (score > best) {
      best = score;
      home = node;
    }
  }
  return home;
}

/* Each node comes as an alternative first, so that the open can tell whether
 * the user named it. */
static gboolean
find_in_graph (GstCamGraph *graph, GPtrArray *locations)
{
  g_autoptr (GPtrArray) nodes = list_nodes (graph);
  g_autoptr (GPtrArray) sensors = gst_cam_vin_graph_sensors (graph);

  if (nodes->len == 0 || sensors->len == 0)
    return FALSE;

  for (guint i = 0; i < nodes->len; i++) {
    const GstCamEntity *node = nodes->pdata[i];

    gst_cam_location_add (locations, &gst_cam_vin_platform, node->name,
        node->path, graph->file->path)
        ->alternative = TRUE;
  }
  for (guint i = 0; i < sensors->len; i++) {
    const GstCamGraphLink *sensor = sensors->pdata[i];

    gst_cam_location_add (locations, &gst_cam_vin_platform,
        sensor->source->name, guess_home (graph, nodes, sensor)->path,
        graph->file->path)
        ->port = g_strdup (sensor->sink->name);
  }
  return TRUE;
}

static void
note_obstacle (GstCamInventory *inventory, const gchar *text)
{
  if (!inventory->obstacle)
    gst_cam_fail (&inventory->obstacle, GST_CAM_ERROR_NOT_FOUND, "%s", text);
}

static void
vin_find (GstCamInventory *inventory, GPtrArray *locations)
{
  for (guint i = inventory->graphs->len; i-- > 0;) {
    GstCamGraph *graph = inventory->graphs->pdata[i];

    if (!g_str_equal (graph->model, MODEL))
      continue;
    if (!find_in_graph (graph, locations))
      note_obstacle (inventory,
          "sunxi-vin is loaded, but has found no sensor.\nLoad the sensor's "
          "module before it; `dmesg` shows whether the sensor answers on I2C.");
    gst_cam_inventory_claim_graph (inventory, graph);
  }

  /* Driven as plain nodes, these would crash the kernel or shear the picture.
   */
  for (guint i = inventory->nodes->len; i-- > 0;) {
    const GstCamNodeInfo *node = inventory->nodes->pdata[i];

    if (!g_str_equal (node->driver, DRIVER))
      continue;
    note_obstacle (inventory,
        "sunxi-vin has video nodes, but its media device is missing.\ncamsrc "
        "needs /dev/mediaN and /sys to find the sensor.");
    g_ptr_array_remove_index (inventory->nodes, i);
  }
}

/* Selects @input for a moment; the id of the sensor that feeds @node then, or
 * 0. */
static guint32
probe_sensor (
    GstCamGraph *graph, const GstCamEntity *node, guint input, GError **error)
{
  GstCamSys *sys = graph->file->sys;
  const GstCamVinParams none = { 0 };
  g_autoptr (GstCamNode) open =
      gst_cam_vin_node_open (sys, node->path, input, &none, error);
  g_autoptr (GstCamGraph) linked =
      open ? gst_cam_graph_open (sys, graph->file->path, error) : NULL;
  const GstCamEntity *end =
      linked ? gst_cam_graph_find (linked, node->name) : NULL;
  g_autoptr (GPtrArray) feeders =
      end ? gst_cam_vin_graph_feeders (linked, end) : NULL;

  return feeders && feeders->len > 0
      ? ((GstCamGraphLink *) feeders->pdata[0])->source->id
      : 0;
}

/* The input on which @sensor feeds @node, or -1. A node that is known to be
 * another sensor's is left alone, since S_INPUT would disturb that. */
static gint
find_input (GstCamGraph *graph, const GstCamEntity *node,
    const GstCamGraphLink *sensor, GError **error)
{
  g_autoptr (GPtrArray) feeders = gst_cam_vin_graph_feeders (graph, node);
  gint n_inputs = 0;

  if (!g_ptr_array_find (feeders, sensor, NULL))
    return -1;
  if (feeders->len == 1)
    return 0;

  /* A front sensor shares its receiver with the rear one. */
  for (guint i = 0; i < feeders->len; i++)
    n_inputs += ((GstCamGraphLink *) feeders->pdata[i])->sink == sensor->sink;
  for (gint input = 0; input < MIN (n_inputs, 2); input++) {
    if (probe_sensor (graph, node, input, *error ? NULL : error) ==
        sensor->source->id)
      return input;
  }
  return -1;
}

static gint
compare_isp (gconstpointer a, gconstpointer b, gpointer first_isp)
{
  return (((const GstCamVinPort *) a)->isp != GPOINTER_TO_INT (first_isp)) -
      (((const GstCamVinPort *) b)->isp != GPOINTER_TO_INT (first_isp));
}

/* In online mode the nodes are video0, 4, 8, 12, 16 and 17. */
static gboolean
is_offline (GPtrArray *nodes)
{
  for (guint i = 0; i < nodes->len; i++) {
    gint number =
        gst_cam_vin_entity_number (nodes->pdata[i], GST_CAM_VIN_VIDEO);

    if (number < GST_CAM_VIN_FIRST_UNSCALED_NODE && number % 4 != 0)
      return TRUE;
  }
  return FALSE;
}

/* With @named, the nodes before it are left to others. */
static gboolean
find_ports (GstCamVinCamera *self, GstCamGraph *graph,
    const GstCamGraphLink *sensor, const GstCamEntity *named, GError **error)
{
  g_autoptr (GPtrArray) nodes = list_nodes (graph);
  g_autoptr (GError) failure = NULL;
  /* Offline, an ISP instance has one sensor. Asking once for each saves time,
   * since every probe powers a sensor up and down. */
  gboolean offline = is_offline (nodes);
  gint inputs[MAX_ISPS] = { 0 };
  guint first = 0, asked = 0;

  g_ptr_array_find (nodes, named, &first);
  for (guint i = first; i < MIN (nodes->len, GST_CAM_VIN_MAX_NODES); i++) {
    const GstCamEntity *node = nodes->pdata[i];
    gint isp = gst_cam_vin_graph_stage (graph, node, GST_CAM_VIN_ISP);
    gboolean shared = offline && isp >= 0 && isp < MAX_ISPS;
    gint input = shared && asked >> isp & 1
        ? inputs[isp]
        : find_input (graph, node, sensor, &failure);

    /* A node that is busy has told nothing. */
    if (shared && (input >= 0 || !failure)) {
      asked |= 1U << isp;
      inputs[isp] = input;
    }
    if (input >= 0)
      self->ports[self->n_ports++] = (GstCamVinPort){
        .path = g_strdup (node->path),
        .route = gst_cam_vin_graph_describe_route (graph, sensor->source, node),
        .number = gst_cam_vin_entity_number (node, GST_CAM_VIN_VIDEO),
        .input = input,
        .isp = isp,
        .has_tdm = gst_cam_vin_graph_stage (graph, node, GST_CAM_VIN_TDM) >= 0,
      };
  }

  /* Outputs of one ISP get each frame at the same moment, and at any width. */
  g_qsort_with_data (self->ports, (gint) self->n_ports, sizeof (GstCamVinPort),
      compare_isp, GINT_TO_POINTER (self->ports[0].isp));
  if (self->n_ports > 0)
    return TRUE;

  for (guint i = first; i < nodes->len; i++) {
    if (!gst_cam_vin_graph_check_free (
            graph, nodes->pdata[i], sensor->source->name, error))
      return FALSE;
  }
  if (failure) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }
  return gst_cam_fail (error, GST_CAM_ERROR_NOT_FOUND,
      "No video node leads to %s.\nCheck the vinc nodes in the device tree.",
      self->camera.label);
}

/* Borrowed from @graph. */
static const GstCamGraphLink *
find_sensor (GstCamGraph *graph, const GstCamLocation *location,
    const GstCamEntity *named, GError **error)
{
  g_autoptr (GPtrArray) sensors = named
      ? gst_cam_vin_graph_feeders (graph, named)
      : gst_cam_vin_graph_sensors (graph);
  g_autoptr (GError) failure = NULL;
  guint32 id =
      named && sensors->len > 1 ? probe_sensor (graph, named, 0, &failure) : 0;

  for (guint i = 0; i < sensors->len; i++) {
    const GstCamGraphLink *link = sensors->pdata[i];

    if (named ? sensors->len == 1 || link->source->id == id
              : g_str_equal (link->source->name, location->name) &&
                g_str_equal (link->sink->name, location->port))
      return link;
  }

  if (failure)
    g_propagate_error (error, g_steal_pointer (&failure));
  else
    gst_cam_fail (error, GST_CAM_ERROR_NOT_FOUND,
        "No sensor leads to %s.\nCheck its vinc node in the device tree.",
        location->video_path);
  return NULL;
}

static gboolean
open_subdev (GstCamVinCamera *self, const GstCamEntity *sensor, GError **error)
{
  GstCamCamera *camera = &self->camera;

  if (!sensor->path)
    return TRUE;

  /* Claimed, since another of its nodes may be free. */
  self->subdev = gst_cam_file_open (camera->sys, sensor->path, error);
  if (!self->subdev || !gst_cam_file_claim (self->subdev, error))
    return FALSE;
  g_ptr_array_add (camera->control_files, gst_cam_file_ref (self->subdev));
  return TRUE;
}

static GstCamCamera *
open_sensor (GstCamGraph *graph, const GstCamGraphLink *sensor,
    const GstCamEntity *named, const GstCamOptions *options, GError **error)
{
  const gchar *name = sensor->source->name;
  GstCamVinCamera *self = gst_cam_vin_camera_new (graph->file->sys, name);
  g_autoptr (GstCamCamera) camera = &self->camera;
  g_autoptr (GPtrArray) statistics =
      gst_cam_vin_graph_list (graph, GST_CAM_VIN_STATISTICS);
  g_autofree gchar *chip = gst_cam_vin_read_compatible (camera->sys);

  self->receiver = gst_cam_vin_entity_number (sensor->sink, GST_CAM_VIN_MIPI);
  self->lacks_isp = chip && strstr (chip, CHIP_WITHOUT_ISP);
  self->has_server = statistics->len == 0 && !self->lacks_isp;
  self->isp = gst_cam_vin_isp_new (camera, graph, chip);
  self->media_path = g_strdup (graph->file->path);
  self->sensor_name = g_strdup (options->sensor ? options->sensor : name);
  if (!open_subdev (self, sensor->source, error) ||
      !find_ports (self, graph, sensor, named, error))
    return NULL;

  camera->video_path = self->ports[0].path;
  GST_CAM_INFO (DISCOVER, "%u nodes lead to %s; %s", self->n_ports, name,
      self->lacks_isp        ? "this chip has no ISP"
          : self->has_server ? "the ISP server on the RTOS core is in use"
                             : "the ISP server on the RTOS core is not in use");
  if (options->use_libv4l2)
    gst_cam_camera_ignore (
        camera, "use-libv4l2", "its probing would upset sunxi-vin");
  if (options->has_i2c_bus)
    gst_cam_camera_ignore (
        camera, "i2c-bus", "sunxi-vin needs the sensor's kernel driver");
  return g_steal_pointer (&camera);
}

static GstCamCamera *
vin_open (GstCamSys *sys, const GstCamLocation *location,
    const GstCamOptions *options, GError **error)
{
  g_autoptr (GstCamGraph) graph =
      gst_cam_graph_open (sys, location->media_path, error);
  const GstCamEntity *named = graph && location->alternative
      ? gst_cam_graph_find_path (graph, location->video_path)
      : NULL;
  const GstCamGraphLink *sensor =
      graph ? find_sensor (graph, location, named, error) : NULL;

  return sensor ? open_sensor (graph, sensor, named, options, error) : NULL;
}

const GstCamPlatform gst_cam_vin_platform = {
  .name = "sunxi-vin",
  .find = vin_find,
  .open = vin_open,
  .diagnose = gst_cam_vin_diagnose,
};
