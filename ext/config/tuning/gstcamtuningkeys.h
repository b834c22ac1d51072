/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The keys of our tuning format, and the readers of all three formats. A reader
 * overlays what its file has; errors stay in the JSON. */

#pragma once

#include "ext/config/tuning/gstcamtuning.h"
#include "ext/config/vendor/k510/gstcamk510settings.h"

#define GST_CAM_TUNING_MIN_KELVIN 1000.0
#define GST_CAM_TUNING_MAX_KELVIN 50000.0
#define GST_CAM_TUNING_MIN_SHADING 0.25
#define GST_CAM_TUNING_MAX_SHADING 8.0

typedef enum
{
  GST_CAM_TUNING_KEY_NUMBER,
  GST_CAM_TUNING_KEY_WHOLE,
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
extern const GstCamTuningKey gst_cam_tuning_keys[];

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

gboolean gst_cam_tuning_is_pi_file (GstCamJson *root);
void gst_cam_tuning_read_pi (GstCamTuning *self, GstCamJson *root);

/* Takes the blocks of which a key is set. Returns the names of those that are
 * on and that the software ISP cannot follow, or NULL. */
gchar *gst_cam_tuning_read_k510 (
    GstCamTuning *self, const GstCamK510Settings *settings);
