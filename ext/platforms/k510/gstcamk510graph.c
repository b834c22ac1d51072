/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/k510/gstcamk510graph.h"

#include "ext/io/gstcamlog.h"

/* Each has the pad of the second pipeline after it. */
#define CSI2_SINK 0
#define CSI2_SOURCE 2
#define VI_SINK 1
#define VI_SOURCE 3

static gboolean
find_entity (GstCamGraph *graph, const gchar *name, const GstCamEntity **entity,
    GError **error)
{
  *entity = gst_cam_graph_find (graph, name);
  return (*entity && (*entity)->path) ||
      gst_cam_fail (error, GST_CAM_ERROR_NOT_FOUND,
          "%s has no device node for \"%s\".\n" GST_CAM_K510_MISSING_SENSOR,
          graph->file->path, name);
}

static gboolean
find_branch (GstCamK510Graph *self, GstCamGraph *graph,
    GstCamK510Pipeline pipeline, GError **error)
{
  static const gchar *const suffixes[] = { "", "_DS0", "_DS1", "_DS2" };
  GstCamK510Branch *branch = &self->branches[pipeline];
  g_autofree gchar *isp =
      g_strconcat ("K510 ISP ", pipeline ? "R2K" : "F2K", NULL);

  find_entity (graph, pipeline ? "k510 isp r2k_awb" : "k510 isp f2k_awb",
      &branch->awb, NULL);
  for (guint i = 0; i < graph->links->len; i++) {
    const GstCamGraphLink *link = graph->links->pdata[i];

    if (link->sink == self->csi2 && link->sink_pad == CSI2_SINK + pipeline &&
        link->source->path)
      branch->sensor = link->source;
  }
  for (guint i = 0; i < GST_CAM_K510_N_OUTPUTS; i++) {
    g_autofree gchar *name =
        g_strconcat ("CANAAN ", isp, suffixes[i], " output", NULL);

    if (!find_entity (graph, name, &branch->nodes[i], error))
      return FALSE;
  }
  return find_entity (graph, isp, &branch->isp, error);
}

gboolean
gst_cam_k510_graph_init (
    GstCamK510Graph *self, GstCamGraph *graph, GError **error)
{
  *self = (GstCamK510Graph){ 0 };
  return find_entity (graph, "K510 ISP CSI2", &self->csi2, error) &&
      find_entity (graph, "K510 ISP VI", &self->vi, error) &&
      find_branch (self, graph, GST_CAM_K510_F2K, error) &&
      find_branch (self, graph, GST_CAM_K510_R2K, error);
}

/* Each open file has a queue of its own, so no video node is ever busy. But a
 * stream of either camera fixes all links of the VI. */
gboolean
gst_cam_k510_graph_check_idle (
    GstCamSys *sys, const gchar *media_path, GError **error)
{
  g_autoptr (GstCamGraph) graph = gst_cam_graph_open (sys, media_path, error);
  g_autoptr (GError) failure = NULL;
  GstCamK510Graph parts;

  if (!graph || !gst_cam_k510_graph_init (&parts, graph, error))
    return FALSE;

  for (guint i = 0; i < graph->links->len; i++) {
    GstCamGraphLink *link = graph->links->pdata[i];
    gboolean enabled = (link->flags & MEDIA_LNK_FL_ENABLED) != 0;

    if (link->source != parts.vi ||
        link->sink != parts.branches[GST_CAM_K510_R2K].isp)
      continue;
    if (gst_cam_graph_set_link (graph, link, !enabled, &failure))
      return gst_cam_graph_set_link (graph, link, enabled, error);
    if (failure->code == GST_CAM_ERROR_BUSY)
      return gst_cam_fail (error, GST_CAM_ERROR_BUSY,
          "%s is busy: another program streams from the K510.\nStop it first; "
          "`fuser -v /dev/video*` names it.",
          media_path);
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }
  return TRUE;
}

static gboolean
is_wanted (const GstCamK510Graph *self, const GstCamGraphLink *link,
    const guint *outputs)
{
  for (guint p = 0; p < GST_CAM_K510_N_PIPELINES; p++) {
    const GstCamK510Branch *branch = &self->branches[p];

    /* Even without a sensor: these pads must be connected. */
    if (link->source == self->csi2 && link->source_pad == CSI2_SOURCE + p)
      return link->sink == self->vi && link->sink_pad == VI_SINK + p;
    if (link->source == branch->sensor)
      return outputs[p] != 0;
    if (link->source == self->vi && link->source_pad == VI_SOURCE + p)
      return link->sink == branch->isp && outputs[p] != 0;
    for (guint i = 0; i < GST_CAM_K510_N_OUTPUTS; i++) {
      if (link->source == branch->isp && link->sink == branch->nodes[i])
        return (outputs[p] >> i & 1) != 0;
    }
  }
  return FALSE;
}

static gboolean
switch_link (GstCamGraph *graph, GstCamGraphLink *link, gboolean enable,
    gboolean needed, GError **error)
{
  g_autoptr (GError) failure = NULL;

  if (!(link->flags & MEDIA_LNK_FL_ENABLED) == !enable ||
      gst_cam_graph_set_link (graph, link, enable, &failure))
    return TRUE;

  if (failure->code == GST_CAM_ERROR_BUSY)
    return !needed ||
        gst_cam_fail (error, GST_CAM_ERROR_BUSY,
            "Cannot link \"%s\" while the K510's other camera streams.\nStop "
            "that one, and start both together.",
            link->sink->name);
  g_propagate_error (error, g_steal_pointer (&failure));
  return FALSE;
}

gboolean
gst_cam_k510_graph_link (GstCamSys *sys, const gchar *media_path,
    const guint outputs[GST_CAM_K510_N_PIPELINES],
    const guint needed[GST_CAM_K510_N_PIPELINES], GError **error)
{
  /* Read anew, since the other camera changes links too. */
  g_autoptr (GstCamGraph) graph = gst_cam_graph_open (sys, media_path, error);
  GstCamK510Graph parts;

  if (!graph || !gst_cam_k510_graph_init (&parts, graph, error))
    return FALSE;

  for (gboolean enable = FALSE; enable <= TRUE; enable++) {
    for (guint i = 0; i < graph->links->len; i++) {
      GstCamGraphLink *link = graph->links->pdata[i];

      if (is_wanted (&parts, link, outputs) == enable &&
          !switch_link (
              graph, link, enable, is_wanted (&parts, link, needed), error))
        return FALSE;
    }
  }
  return TRUE;
}

static gboolean
get_format (GstCamSys *sys, const GstCamEntity *entity, guint pad,
    struct v4l2_mbus_framefmt *format, GError **error)
{
  g_autoptr (GstCamFile) file = gst_cam_file_open (sys, entity->path, error);
  struct v4l2_subdev_format request = { V4L2_SUBDEV_FORMAT_ACTIVE, .pad = pad };

  if (!file || !gst_cam_file_ioctl (file, VIDIOC_SUBDEV_G_FMT, &request, error))
    return FALSE;
  *format = request.format;
  return TRUE;
}

static gboolean
set_format (GstCamSys *sys, const GstCamEntity *entity, guint pad,
    struct v4l2_mbus_framefmt *format, GError **error)
{
  g_autoptr (GstCamFile) file = gst_cam_file_open (sys, entity->path, error);

  return file && gst_cam_subdev_set_format (file, pad, format, error);
}

gboolean
gst_cam_k510_graph_set_input (const GstCamK510Graph *self, GstCamSys *sys,
    GstCamK510Pipeline pipeline, struct v4l2_mbus_framefmt *format,
    GError **error)
{
  const GstCamK510Branch *branch = &self->branches[pipeline];
  const struct
  {
    const GstCamEntity *entity;
    guint pad;
  } pads[] = {
    { self->csi2, CSI2_SINK + pipeline },
    { self->csi2, CSI2_SOURCE + pipeline },
    { self->vi, VI_SINK + pipeline },
    { self->vi, VI_SOURCE + pipeline },
    { branch->isp, 0 },
  };
  guint32 width = format->width, height = format->height;

  /* The link from CSI2 to VI is checked even if no sensor feeds it. */
  if (!branch->sensor)
    return get_format (sys, self->csi2, pads[1].pad, format, error) &&
        set_format (sys, self->vi, pads[2].pad, format, error);

  if (!get_format (sys, branch->sensor, 0, format, error))
    return FALSE;
  if (width) {
    format->width = width;
    format->height = height;
    if (!set_format (sys, branch->sensor, 0, format, error))
      return FALSE;
  }
  for (guint i = 0; i < G_N_ELEMENTS (pads); i++) {
    struct v4l2_mbus_framefmt copy = *format;

    if (!set_format (sys, pads[i].entity, pads[i].pad, &copy, error))
      return FALSE;
  }
  return TRUE;
}

static void
log_link (G_GNUC_UNUSED const GstCamEntity *source,
    G_GNUC_UNUSED guint source_pad, G_GNUC_UNUSED const GstCamEntity *sink,
    G_GNUC_UNUSED guint sink_pad,
    G_GNUC_UNUSED const struct v4l2_mbus_framefmt *format)
{
  GST_CAM_INFO (GRAPH, "link \"%s\":%u -> \"%s\":%u carries %ux%u %s (0x%04x)",
      source->name, source_pad, sink->name, sink_pad, format->width,
      format->height, gst_cam_format_bus_name (format->code), format->code);
}

void
gst_cam_k510_graph_log_input (const GstCamK510Graph *self,
    GstCamK510Pipeline pipeline, const struct v4l2_mbus_framefmt *format)
{
  const GstCamK510Branch *branch = &self->branches[pipeline];

  log_link (branch->sensor, 0, self->csi2, CSI2_SINK + pipeline, format);
  log_link (
      self->csi2, CSI2_SOURCE + pipeline, self->vi, VI_SINK + pipeline, format);
  log_link (self->vi, VI_SOURCE + pipeline, branch->isp, 0, format);
}
