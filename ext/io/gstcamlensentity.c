/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamlensentity.h"

#include <string.h>

#define MAX_LINKS 65536
/* MEDIA_LNK_FL_ANCILLARY_LINK and its mask; the former came with Linux 5.19. */
#define LINK_TYPE (0xfU << 28)
#define ANCILLARY_LINK (2U << 28)

/* The id of the entity that the kernel ties @lens to, or 0. */
static guint32
find_owner (GstCamGraph *graph, const GstCamEntity *lens)
{
  struct media_v2_topology topology = { 0 };
  g_autofree struct media_v2_link *links = NULL;
  guint32 count;

  if (gst_cam_file_try (graph->file, MEDIA_IOC_G_TOPOLOGY, &topology) != 0)
    return 0;

  count = MIN (topology.num_links, MAX_LINKS);
  links = g_new0 (struct media_v2_link, count);
  topology = (struct media_v2_topology){ .num_links = count,
    .ptr_links = (guintptr) links };
  if (gst_cam_file_try (graph->file, MEDIA_IOC_G_TOPOLOGY, &topology) != 0)
    return 0;

  for (guint32 i = 0; i < count; i++) {
    if ((links[i].flags & LINK_TYPE) == ANCILLARY_LINK &&
        links[i].sink_id == lens->id)
      return links[i].source_id;
  }
  return 0;
}

/* The names of I2C sub-devices end in " BUS-ADDRESS". */
static gboolean
share_bus (const GstCamEntity *a, const GstCamEntity *b)
{
  const gchar *bus = strrchr (a->name, ' '), *other = strrchr (b->name, ' ');
  const gchar *dash = bus ? strchr (bus, '-') : NULL;

  return dash && other && strncmp (bus, other, (gsize) (dash - bus) + 1) == 0;
}

static gboolean
has_sensor_on_bus (GstCamGraph *graph, const GstCamEntity *lens)
{
  for (guint i = 0; i < graph->entities->len; i++) {
    const GstCamEntity *entity = graph->entities->pdata[i];

    if (entity->function == MEDIA_ENT_F_CAM_SENSOR && share_bus (lens, entity))
      return TRUE;
  }
  return FALSE;
}

const GstCamEntity *
gst_cam_graph_find_lens (GstCamGraph *graph, const GstCamEntity *sensor)
{
  const GstCamEntity *neighbour = NULL, *stray = NULL;
  guint n_lenses = 0;

  for (guint i = 0; i < graph->entities->len; i++) {
    const GstCamEntity *lens = graph->entities->pdata[i];
    guint32 owner;

    if (lens->function != MEDIA_ENT_F_LENS || !lens->path)
      continue;
    n_lenses++;
    owner = find_owner (graph, lens);
    if (owner == sensor->id)
      return lens;
    if (!owner && share_bus (lens, sensor))
      neighbour = lens;
    else if (!owner && !has_sensor_on_bus (graph, lens))
      stray = lens;
  }
  return neighbour || n_lenses != 1 ? neighbour : stray;
}
