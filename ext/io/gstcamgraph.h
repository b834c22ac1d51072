/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A media-controller graph. */

#pragma once

#include <linux/media.h>

#include "ext/io/gstcamfile.h"

typedef struct
{
  guint32 id;
  gchar *name;
  /* MEDIA_ENT_F_*, as far as the enumeration of old kernels tells. */
  guint32 function;
  /* The device node, or NULL. */
  gchar *path;
} GstCamEntity;

typedef struct
{
  const GstCamEntity *source;
  guint16 source_pad;
  const GstCamEntity *sink;
  guint16 sink_pad;
  /* MEDIA_LNK_FL_* */
  guint32 flags;
  /* A bit for each source pad of @sink that the link leads to; all at first. */
  guint64 feeds;
} GstCamGraphLink;

typedef struct
{
  GstCamFile *file;
  gchar *driver;
  gchar *model;
  GPtrArray *entities;
  GPtrArray *links;
} GstCamGraph;

/* Reads the graph and changes nothing. */
GstCamGraph *gst_cam_graph_open (
    GstCamSys *sys, const gchar *path, GError **error);

void gst_cam_graph_free (GstCamGraph *self);

const GstCamEntity *gst_cam_graph_find (GstCamGraph *self, const gchar *name);

const GstCamEntity *gst_cam_graph_find_path (
    GstCamGraph *self, const gchar *path);

/* Whether what comes in by @in goes on by @out. */
gboolean gst_cam_graph_link_feeds (
    const GstCamGraphLink *in, const GstCamGraphLink *out);

/* The links (GstCamGraphLink, borrowed) of the shortest route, or NULL. */
GPtrArray *gst_cam_graph_route (
    GstCamGraph *self, const GstCamEntity *from, const GstCamEntity *to);

gboolean gst_cam_graph_set_link (
    GstCamGraph *self, GstCamGraphLink *link, gboolean enable, GError **error);

/* Enables a route's links, and disables those that compete with them. */
gboolean gst_cam_graph_enable_route (
    GstCamGraph *self, GPtrArray *route, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamGraph, gst_cam_graph_free)
