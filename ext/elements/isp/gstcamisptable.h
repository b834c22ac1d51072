/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The ISP properties that camsrc and camisp share, and where a tuning and a
 * control request have each of them. */

#pragma once

#include "ext/config/tuning/gstcamtuning.h"
#include "ext/platforms/gstcamispvalues.h"
#include "gst/props/gstcamprop.h"

#define GST_CAM_ISP_N_PROPS 21

/* What a tuning is made from. */
typedef struct
{
  gchar *config;
  GstStructure *params;
} GstCamIspSources;

typedef struct
{
  /* In GstCamIspSources if @is_source, else in GstCamIspValues. */
  GstCamProp prop;
  gboolean is_source;
  gboolean needs_color;
  /* The part of a control request that replaces it, and where its value is. */
  GstCamControlFields field;
  glong control_offset;
  /* Where a tuning has it, or 0; whether the default asks for that value. */
  glong tuning_offset;
  gboolean initial_is_tuned;
} GstCamIspProp;

extern const GstCamIspProp gst_cam_isp_table[];

/* Takes GST_CAM_ISP_N_PROPS ids from @first_id upwards. */
void gst_cam_isp_table_install (GObjectClass *klass, guint first_id);

void gst_cam_isp_table_get_defaults (GstCamIspValues *values);

/* Fills in @tuning's value for each property that is neither @controlled nor
 * @given, a bit for each row, and for each whose value asks for it. The levels
 * and the matrix stay as they are. */
void gst_cam_isp_table_read_tuning (const GstCamTuning *tuning, guint32 given,
    GstCamControlFields controlled, GstCamIspValues *values);

void gst_cam_isp_table_write_tuning (
    GstCamTuning *tuning, const GstCamIspValues *values);

/* Whether the two differ in a row. No source does. */
gboolean gst_cam_isp_prop_differs (const GstCamIspProp *row,
    const GstCamIspValues *a, const GstCamIspValues *b);
