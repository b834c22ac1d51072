/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The keys of our tuning format, and what the readers of all formats share. A
 * reader overlays what its file has; errors stay in the JSON. */

#pragma once

#include "ext/config/json/gstcamjson.h"
#include "ext/config/tuning/gstcamtuning.h"

#define GST_CAM_TUNING_PARAMS "isp-params"
#define GST_CAM_TUNING_MIN_KELVIN 1000.0
#define GST_CAM_TUNING_MAX_KELVIN 50000.0
#define GST_CAM_TUNING_MIN_SHADING 0.25
#define GST_CAM_TUNING_MAX_SHADING 8.0

typedef enum
{
  GST_CAM_TUNING_KEY_NUMBER,
  GST_CAM_TUNING_KEY_WHOLE,
  /* These two are kept in a guint. */
  GST_CAM_TUNING_KEY_UINT,
  GST_CAM_TUNING_KEY_CHOICE,
  /* An array of @count numbers. */
  GST_CAM_TUNING_KEY_VECTOR,
  /* The least and the most, where a most of 0 is no limit. */
  GST_CAM_TUNING_KEY_RANGE,
  /* Up to @count rows. */
  GST_CAM_TUNING_KEY_TABLE,
  GST_CAM_TUNING_KEY_SHADING,
} GstCamTuningKeyKind;

typedef struct
{
  /* NULL where the rows are arrays. */
  const gchar *name;
  /* The numbers in it; 0 ends the columns. */
  guint count;
  gdouble min;
  gdouble max;
} GstCamTuningColumn;

typedef struct
{
  /* With dots between the names. */
  const gchar *path;
  GstCamTuningKeyKind kind;
  glong offset;
  gdouble min;
  gdouble max;
  gdouble initial;
  guint count;
  const gchar *const *choices;
  const GstCamTuningColumn *columns;
  /* How many columns give the order of the rows. */
  guint sorted_by;
  /* A value of the second column may stand for a table of one row, whose first
   * column is @initial. */
  gboolean shorthand;
} GstCamTuningKey;

/* Ends with a NULL path. Keys of one object are adjacent. */
const GstCamTuningKey *gst_cam_tuning_keys (void);

/* By its path, or else by a last name that no other key has. NULL without an
 * error if there is none. */
const GstCamTuningKey *gst_cam_tuning_find_key (
    const gchar *name, GError **error);

extern const gchar *const gst_cam_tuning_colours[3];

/* The key of the member at @offset in a tuning. */
const GstCamTuningKey *gst_cam_tuning_key_at (glong offset);

/* Appends @row to @key's table, or fails at @place if it does not belong. */
void gst_cam_tuning_add_row (GstCamTuning *self, const GstCamTuningKey *key,
    const gdouble *row, GstCamJson *place);

/* @value may be NULL. */
void gst_cam_tuning_read_key (
    GstCamTuning *self, const GstCamTuningKey *key, GstCamJson *value);

void gst_cam_tuning_read_own (GstCamTuning *self, GstCamJson *root);

/* A tuning that is being loaded. */
typedef struct
{
  GstCamTuning *tuning;
  /* What is left of `isp-params`; a vendor's reader takes its own fields out.
   */
  GstStructure *params;
  /* A vendor's keys, to suggest in place of an unknown one. */
  GPtrArray *names;
  /* May be NULL. */
  GPtrArray *warnings;
  /* For a hardware ISP with a format of its own: its keys, which the reader of
   * that format fills too. */
  gpointer native;
} GstCamTuningLoad;

/* An object whose one member is the field @name of `isp-params`. */
GstCamJson *gst_cam_tuning_parse_param (
    const GstStructure *params, const gchar *name, GError **error);
