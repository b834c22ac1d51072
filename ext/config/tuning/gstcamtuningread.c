/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads our own tuning format. */

#include <string.h>

#include "ext/config/tuning/gstcamtuningkeys.h"

#define MAX_GRID GST_CAM_TUNING_MAX_GRID

/* One number, or an array of several. */
static void
read_numbers (
    GstCamJson *value, guint count, gdouble min, gdouble max, gdouble *numbers)
{
  GstCamJson *array =
      count > 1 ? gst_cam_json_array (value, NULL, count, count) : NULL;

  for (guint i = 0; i < count; i++)
    numbers[i] =
        gst_cam_json_double (count > 1 ? gst_cam_json_at (array, i) : value,
            NULL, min, max, numbers[i]);
}

static gboolean
follows (const GstCamTuningTable *table, const gdouble *row, guint columns)
{
  const gdouble *last;

  if (!table->rows)
    return TRUE;
  last = gst_cam_tuning_table_row (table, table->rows - 1);
  for (guint i = 0; i < columns; i++) {
    if (row[i] != last[i])
      return row[i] > last[i];
  }
  return FALSE;
}

void
gst_cam_tuning_add_row (GstCamTuning *self, const GstCamTuningKey *key,
    const gdouble *row, GstCamJson *place)
{
  GstCamTuningTable *table = G_STRUCT_MEMBER_P (self, key->offset);
  const gdouble *cell = row;

  for (const GstCamTuningColumn *c = key->columns; c->count; c++) {
    for (guint i = 0; i < c->count; i++, cell++) {
      if (*cell < c->min || *cell > c->max)
        gst_cam_json_fail (place, NULL, "%g is no %s from %g to %g", *cell,
            c->name ? c->name : "number", c->min, c->max);
    }
  }
  if (!follows (table, row, key->sorted_by))
    gst_cam_json_fail (place, NULL,
        "the entries must be in rising order, but %g follows %g", row[0],
        *gst_cam_tuning_table_row (table, table->rows - 1));
  else if (table->rows >= key->count || !gst_cam_tuning_table_add (table, row))
    gst_cam_json_fail (place, NULL, "more than %u entries", key->count);
}

static void
read_table (GstCamTuning *self, const GstCamTuningKey *key, GstCamJson *value)
{
  GstCamTuningTable *table = G_STRUCT_MEMBER_P (self, key->offset);
  GstCamJson *first = gst_cam_json_kind (value, NULL) == GST_CAM_JSON_ARRAY
      ? gst_cam_json_at (value, 0)
      : value;
  gdouble row[10] = { key->initial };

  *table = (GstCamTuningTable){ .width = table->width };
  if (key->shorthand &&
      gst_cam_json_kind (first, NULL) == GST_CAM_JSON_SCALAR) {
    const GstCamTuningColumn *c = &key->columns[1];

    read_numbers (value, c->count, c->min, c->max, row + 1);
    gst_cam_tuning_add_row (self, key, row, value);
    return;
  }

  value = gst_cam_json_array (value, NULL, 0, key->count);
  for (guint i = 0; i < gst_cam_json_length (value); i++) {
    GstCamJson *entry = gst_cam_json_at (value, i);
    gdouble *cell = row;

    for (const GstCamTuningColumn *c = key->columns; c->count; c++) {
      read_numbers (gst_cam_json_require (entry, c->name), c->count, c->min,
          c->max, cell);
      cell += c->count;
    }
    gst_cam_tuning_add_row (self, key, row, entry);
  }
  if (!key->columns->name && table->rows == 1)
    gst_cam_json_fail (value, NULL, "a curve needs two points, or none");
}

static void
read_gains (GstCamJson *line, guint count, gfloat *gains)
{
  line = gst_cam_json_array (line, NULL, count, count);
  for (guint i = 0; i < count; i++)
    gains[i] = (gfloat) gst_cam_json_double (gst_cam_json_at (line, i), NULL,
        GST_CAM_TUNING_MIN_SHADING, GST_CAM_TUNING_MAX_SHADING, 1);
}

/* Green gives the shape; red and blue follow it where they are left out. */
static void
read_shading (GstCamTuningShading *shading, GstCamJson *entry)
{
  GstCamJson *green = gst_cam_json_array (
      gst_cam_json_require (entry, "green"), NULL, 2, MAX_GRID);
  GstCamJson *line = green;

  shading->temperature =
      gst_cam_json_double (entry, "temperature", GST_CAM_TUNING_MIN_KELVIN,
          GST_CAM_TUNING_MAX_KELVIN, GST_CAM_TUNING_DAYLIGHT);
  if (gst_cam_json_kind (gst_cam_json_at (green, 0), NULL) ==
      GST_CAM_JSON_ARRAY) {
    shading->rows = gst_cam_json_length (green);
    line = gst_cam_json_array (gst_cam_json_at (green, 0), NULL, 2, MAX_GRID);
  } else {
    shading->center[0] = shading->center[1] = 0.5;
    read_numbers (
        gst_cam_json_member (entry, "center"), 2, 0, 1, shading->center);
  }
  shading->columns = gst_cam_json_length (line);

  for (guint c = 0; c < 3; c++) {
    GstCamJson *given = gst_cam_json_member (entry, gst_cam_tuning_colours[c]);
    GstCamJson *gains = given ? given : green;

    if (shading->rows)
      gains = gst_cam_json_array (gains, NULL, shading->rows, shading->rows);
    else
      read_gains (gains, shading->columns, shading->gains[c]);
    for (guint y = 0; y < shading->rows; y++)
      read_gains (gst_cam_json_at (gains, y), shading->columns,
          shading->gains[c] + (gsize) y * shading->columns);
  }
}

static void
read_shadings (GstCamTuning *self, GstCamJson *array)
{
  memset (self->shadings, 0, sizeof self->shadings);
  self->n_shadings = gst_cam_json_length (array);
  for (guint i = 0; i < self->n_shadings; i++) {
    GstCamJson *entry = gst_cam_json_at (array, i);

    read_shading (&self->shadings[i], entry);
    if (i && self->shadings[i].temperature <= self->shadings[i - 1].temperature)
      gst_cam_json_fail (
          entry, "temperature", "must be above that of the entry before");
  }
}

void
gst_cam_tuning_read_key (
    GstCamTuning *self, const GstCamTuningKey *key, GstCamJson *value)
{
  gpointer member = G_STRUCT_MEMBER_P (self, key->offset);
  gdouble *numbers = member;

  if (!value)
    return;
  switch (key->kind) {
    case GST_CAM_TUNING_KEY_WHOLE:
      *numbers = gst_cam_json_uint (value, NULL, 0, (guint32) key->max, 0);
      break;
    case GST_CAM_TUNING_KEY_UINT:
      *(guint *) member =
          gst_cam_json_uint (value, NULL, 0, (guint32) key->max, 0);
      break;
    case GST_CAM_TUNING_KEY_CHOICE:
      *(guint *) member =
          (guint) gst_cam_json_choice (value, NULL, key->choices, 0);
      break;
    case GST_CAM_TUNING_KEY_TABLE:
      read_table (self, key, value);
      break;
    case GST_CAM_TUNING_KEY_SHADING:
      read_shadings (self, gst_cam_json_array (value, NULL, 0, key->count));
      break;
    default:
      read_numbers (value, MAX (key->count, 1), key->min, key->max, numbers);
      break;
  }
  if (key->kind == GST_CAM_TUNING_KEY_RANGE && numbers[1] > 0 &&
      numbers[0] > numbers[1])
    gst_cam_json_fail (value, NULL, "the least, %g, is above the most, %g",
        numbers[0], numbers[1]);
}

void
gst_cam_tuning_read_own (GstCamTuning *self, GstCamJson *root)
{
  gst_cam_json_version (root, 1);
  gst_cam_json_boolean (root, "inherit", TRUE);
  /* A level must not take its scale from another file. */
  gst_cam_json_require (gst_cam_json_object (root, "black"), "bits");
  gst_cam_json_require (gst_cam_json_object (root, "white"), "bits");

  for (const GstCamTuningKey *key = gst_cam_tuning_keys (); key->path; key++) {
    g_auto (GStrv) names = g_strsplit (key->path, ".", -1);
    GstCamJson *value = root;

    for (guint i = 0; names[i]; i++)
      value = gst_cam_json_member (value, names[i]);
    gst_cam_tuning_read_key (self, key, value);
  }
}
