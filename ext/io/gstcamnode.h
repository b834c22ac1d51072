/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A V4L2 capture node, single- or multi-planar: its formats and rates. */

#pragma once

#include <linux/videodev2.h>

#include "ext/io/gstcamfile.h"
#include "ext/io/gstcammode.h"

typedef struct
{
  GstCamFile *file;
  gchar *driver;
  gchar *card;
  gchar *bus_info;
  /* This node's V4L2_CAP_* flags. */
  guint32 capabilities;
  /* The buffer type to capture with; 0 if the node cannot capture. */
  enum v4l2_buf_type type;
  /* What gst_cam_node_set_format() asks for; progressive at first. */
  enum v4l2_field field;
  gboolean has_libv4l2;
} GstCamNode;

/* What a node will deliver. */
typedef struct
{
  GstCamLayout layout;
  GstVideoColorimetry colorimetry;
  enum v4l2_field field;
} GstCamNodeFormat;

/* Issues QUERYCAP and nothing else, which is safe on every driver. */
GstCamNode *gst_cam_node_open (
    GstCamSys *sys, const gchar *path, GError **error);

void gst_cam_node_free (GstCamNode *self);

/* Fails if another program has buffers on the node. */
gboolean gst_cam_node_check_idle (GstCamNode *self, GError **error);

/* Claims the node, and checks that it is idle. */
gboolean gst_cam_node_claim (GstCamNode *self, GError **error);

/* Sends all further calls through libv4l2. */
gboolean gst_cam_node_use_libv4l2 (GstCamNode *self, GError **error);

/* The fourccs (guint32) that the node can make of @bus_code; of anything if
 * that is 0. */
GArray *gst_cam_node_list_fourccs (GstCamNode *self, guint32 bus_code);

/* Appends to @modes (GstCamMode) the sizes that the driver lists for @format,
 * without rates. FALSE if there are none. */
gboolean gst_cam_node_list_sizes (
    GstCamNode *self, const GstCamFormat *format, GArray *modes);

/* Appends a copy of @mode for each rate of its largest size. FALSE if the
 * driver tells none: the one copy then has 0/1. */
gboolean gst_cam_node_list_rates (
    GstCamNode *self, GstCamMode mode, GArray *modes);

/* Appends every size and rate of @format. */
void gst_cam_node_list_modes (
    GstCamNode *self, const GstCamFormat *format, GArray *modes);

/* Whether the driver would take the format and the size as they are; in doubt,
 * yes. The size comes back as it would make it. */
gboolean gst_cam_node_try_format (
    GstCamNode *self, const GstCamFormat *format, guint *width, guint *height);

/* Fails unless the driver takes the format and the size as they are. */
gboolean gst_cam_node_set_format (GstCamNode *self, const GstCamFormat *format,
    guint width, guint height, GstCamNodeFormat *result, GError **error);

/* Sets @rate to the one that the driver chose, if it says. */
gboolean gst_cam_node_set_rate (
    GstCamNode *self, GstCamRate *rate, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamNode, gst_cam_node_free)
