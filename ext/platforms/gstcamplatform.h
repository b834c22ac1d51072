/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A platform is one kind of camera stack. Adding one takes a folder and a row
 * in the table of gstcamdiscover.c. */

#pragma once

#include "ext/io/gstcamgraph.h"
#include "ext/platforms/gstcamcamera.h"
#include "ext/serdes/gstcambandwidth.h"

typedef struct _GstCamPlatform GstCamPlatform;

/* A video node that can capture. It is closed: many allow only one opener. */
typedef struct
{
  gchar *path;
  gchar *driver;
  gchar *card;
  gchar *bus_info;
  guint32 capabilities;
} GstCamNodeInfo;

/* The devices that no platform has claimed yet. They have been asked for their
 * names and nothing else. */
typedef struct
{
  GstCamSys *sys;
  /* GstCamNodeInfo */
  GPtrArray *nodes;
  /* GstCamGraph */
  GPtrArray *graphs;
  /* Why a camera may be out of sight; it is the error if none is found. A
   * platform may set or replace it. */
  GError *obstacle;
} GstCamInventory;

/* Where a camera is. */
typedef struct
{
  const GstCamPlatform *platform;
  /* The sensor's entity, or the card. */
  gchar *name;
  gchar *video_path;
  /* NULL if the camera needs no graph. */
  gchar *media_path;
  /* Tells cameras of one name apart, or NULL. */
  gchar *port;
  /* Whether tvdsrc can open it, and whether only tvdsrc can. */
  gboolean decoder;
  gboolean decoder_only;
  /* A further way to a camera that is listed already; it is taken only when the
   * user names its node. */
  gboolean alternative;
  /* An ordinary node, which any V4L2 program can set up. */
  gboolean plain;
  /* What else the platform found out, for its open(); or NULL. */
  gpointer details;
  GDestroyNotify free_details;
} GstCamLocation;

/* What the drivers tell about themselves, for `gst-cam doctor`. */
typedef struct
{
  /* The driver's own status text, and the same in plain words. */
  gchar *status;
  GString *summary;
  /* A GstStructure of strings and gint64 for each node in @status. */
  GPtrArray *nodes;
  /* Cause and remedy for the first node in trouble, or NULL. */
  gchar *fault;
  /* The vendor parameter settle-time can be set. */
  gboolean has_settle_time;
} GstCamDiagnosis;

struct _GstCamPlatform
{
  const gchar *name;
  /* Adds its cameras with gst_cam_location_add(), and removes its devices from
   * @inventory. It must not probe them: that crashes some drivers. */
  void (*find) (GstCamInventory *inventory, GPtrArray *locations);
  GstCamCamera *(*open) (GstCamSys *sys, const GstCamLocation *location,
      const GstCamOptions *options, GError **error);

  /* Optional. Checks the vendor's part of a board file, and fills @stream if
   * that tells what the camera sends. It touches no device. */
  gboolean (*check) (const GstCamBoardCamera *camera, GstCamLinkStream *stream,
      GPtrArray *warnings, GError **error);
  /* Optional, and called on any board. Without @sys, the status is given. */
  void (*diagnose) (GstCamSys *sys, GstCamDiagnosis *diagnosis);
  /* Optional. Adds what helps this board's users to an error's text. */
  void (*amend_error) (GError *error);
};

GstCamLocation *gst_cam_location_add (GPtrArray *locations,
    const GstCamPlatform *platform, const gchar *name, const gchar *video_path,
    const gchar *media_path);

void gst_cam_location_free (GstCamLocation *location);

/* The formats (GstCamFormat) that we know among those that @node can make of
 * @bus_code; of anything if that is 0. */
GPtrArray *gst_cam_platform_list_formats (GstCamNode *node, guint32 bus_code);

/* Whether @bus_info is that of a device on USB or PCI, which is no part of the
 * board's own camera hardware. */
gboolean gst_cam_bus_is_pluggable (const gchar *bus_info);

/* Takes every node of @graph out of @inventory, and then @graph. */
void gst_cam_inventory_claim_graph (
    GstCamInventory *inventory, GstCamGraph *graph);

/* The details of an error on the bus: @code, and vendors' numbers for it. */
GstStructure *gst_cam_platform_error_details (GstCamError code);
