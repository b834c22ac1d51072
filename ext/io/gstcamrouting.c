/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamrouting.h"

#include "ext/io/gstcamlog.h"
#include "ext/io/gstcamsubdev.h"

#define MAX_ROUTES 256

/* The calls for streams as Linux has them from 6.10. Headers from 6.3 on have
 * the same names for another layout, under another number. */
typedef struct
{
  guint32 sink_pad, sink_stream, source_pad, source_stream, flags, reserved[5];
} Route;

typedef struct
{
  guint32 which, len_routes;
  guint64 routes;
  guint32 num_routes, reserved[11];
} Routing;

#define SUBDEV_G_ROUTING _IOWR ('V', 38, Routing)
#define SUBDEV_S_CLIENT_CAP _IOWR ('V', 102, guint64)
#define CLIENT_CAP_STREAMS 1
#define ROUTE_ACTIVE 1

static guint64
pad_bit (guint pad)
{
  return pad < 64 ? G_GUINT64_CONSTANT (1) << pad : 0;
}

static gboolean
ask_table (GstCamFile *file, GstCamGraphLink *link)
{
  g_autofree Route *routes = g_new0 (Route, MAX_ROUTES);
  Routing table = { V4L2_SUBDEV_FORMAT_ACTIVE, MAX_ROUTES,
    .routes = (guintptr) routes };
  guint64 capabilities = CLIENT_CAP_STREAMS;

  if (gst_cam_file_try (file, SUBDEV_S_CLIENT_CAP, &capabilities) != 0 ||
      gst_cam_file_try (file, SUBDEV_G_ROUTING, &table) != 0 ||
      table.num_routes == 0)
    return FALSE;

  link->feeds = 0;
  for (guint i = 0; i < MIN (table.num_routes, MAX_ROUTES); i++) {
    if ((routes[i].flags & ROUTE_ACTIVE) &&
        routes[i].sink_pad == link->sink_pad)
      link->feeds |= pad_bit (routes[i].source_pad);
  }
  return TRUE;
}

/* Most kernels have those calls switched off, and so keep the default routes.
 * A trial format shows them: the outputs that an input feeds follow its size.
 */
static void
try_input (GstCamFile *file, GstCamGraphLink *link, guint64 outputs)
{
  struct v4l2_subdev_format in = { V4L2_SUBDEV_FORMAT_TRY,
    .pad = link->sink_pad };
  guint64 following = 0;

  if (gst_cam_file_try (file, VIDIOC_SUBDEV_G_FMT, &in) != 0)
    return;
  /* No driver's default. */
  in.format.width = 336;
  in.format.height = 208;
  if (gst_cam_file_try (file, VIDIOC_SUBDEV_S_FMT, &in) != 0)
    return;

  for (guint pad = 0; pad_bit (pad); pad++) {
    struct v4l2_subdev_format out = { V4L2_SUBDEV_FORMAT_TRY, .pad = pad };

    if ((outputs & pad_bit (pad)) &&
        gst_cam_file_try (file, VIDIOC_SUBDEV_G_FMT, &out) == 0 &&
        out.format.width == in.format.width &&
        out.format.height == in.format.height)
      following |= pad_bit (pad);
  }
  if (following)
    link->feeds = following;
}

void
gst_cam_graph_read_routing (GstCamGraph *graph)
{
  for (guint i = 0; i < graph->links->len; i++) {
    GstCamGraphLink *link = graph->links->pdata[i];
    g_autoptr (GstCamFile) file = NULL;
    guint64 inputs = 0, outputs = 0;

    for (guint j = 0; j < graph->links->len; j++) {
      const GstCamGraphLink *other = graph->links->pdata[j];

      inputs |= other->sink == link->sink ? pad_bit (other->sink_pad) : 0;
      outputs |= other->source == link->sink ? pad_bit (other->source_pad) : 0;
    }
    /* Inputs that nothing is wired to have no link, so a lone one may be a
     * later pad. Each open has trial formats of its own. */
    if (link->sink->path && inputs > 1 && (outputs & (outputs - 1)))
      file = gst_cam_file_open (graph->file->sys, link->sink->path, NULL);
    if (!file)
      continue;

    if (!ask_table (file, link))
      try_input (file, link, outputs);
    GST_CAM_DEBUG (GRAPH,
        "\"%s\":%u feeds the pads of mask 0x%" G_GINT64_MODIFIER "x",
        link->sink->name, link->sink_pad, link->feeds & outputs);
  }
}
