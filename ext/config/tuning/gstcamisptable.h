/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The ISP properties that camsrc and camisp share. A row also makes the key of
 * the same name in a tuning, if it is a setting. */

#pragma once

#include <gst/video/video.h>

#include "gst/cam/gstcamcontrol.h"
#include "gst/isp/gstcamispparams.h"
#include "gst/props/gstcamprop.h"

/* Even numbers of input pixels. */
typedef struct
{
  guint left;
  guint right;
  guint top;
  guint bottom;
} GstCamCrop;

/* One member for each property, with that property's meaning. */
typedef struct
{
  /* The first, so that a row's offset holds for it too. */
  GstCamIspSettings settings;
  gdouble black_level;
  gdouble white_level;
  gdouble matrix[9];
  gchar *config;
  GstStructure *params;
  GstCamCrop crop;
  GstVideoOrientationMethod direction;
} GstCamIspValues;

/* No member is smaller than a gint, so each property has a slot of its own. */
#define GST_CAM_ISP_SLOT(offset) ((gsize) (offset) / sizeof (gint))
#define GST_CAM_ISP_N_SLOTS GST_CAM_ISP_SLOT (sizeof (GstCamIspValues))

typedef struct
{
  /* In GstCamIspValues. */
  GstCamProp prop;
  gboolean needs_color;
  /* The part of a control request that replaces it, and where its value is. */
  GstCamControlFields field;
  glong control_offset;
  /* The default, and any value below 0, takes the property back and leaves the
   * choice to the tuning. A tuning that is silent then gives @untuned. */
  gboolean has_auto;
  gdouble untuned;
} GstCamIspProp;

/* By value. */
extern const GEnumValue gst_cam_isp_qualities[];

/* Ends with a NULL name. */
extern const GstCamIspProp gst_cam_isp_table[];

/* Whether its member is in GstCamIspSettings, and a key of the tuning. */
gboolean gst_cam_isp_prop_is_setting (const GstCamIspProp *row);

/* These two take GstCamIspValues, or for a setting GstCamIspSettings. */
void gst_cam_isp_prop_copy (
    const GstCamIspProp *row, gpointer to, gconstpointer from);

gboolean gst_cam_isp_prop_differs (
    const GstCamIspProp *row, gconstpointer a, gconstpointer b);
