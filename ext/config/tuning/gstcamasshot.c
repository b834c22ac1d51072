/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/tuning/gstcamasshot.h"

#include <string.h>

#define MEMBER(Type, self, row) \
  (&G_STRUCT_MEMBER (Type, &(self)->values, (row)->prop.offset))

typedef const GstCamIspProp Row;

gboolean
gst_cam_as_shot_holds (Row *row)
{
  return row->prop.kind == GST_CAM_PROP_DOUBLE ||
      row->prop.kind == GST_CAM_PROP_NUMBERS || row->prop.values;
}

void
gst_cam_as_shot_copy (GstCamAsShot *to, const GstCamAsShot *from)
{
  g_autoptr (GstCamTuning) replaced = to->tuning;

  *to = *from;
  if (to->tuning)
    gst_cam_tuning_ref (to->tuning);
}

void
gst_cam_as_shot_clear (GstCamAsShot *self)
{
  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
  memset (self, 0, sizeof *self);
}

static void
write_value (const GstCamAsShot *self, Row *row, GString *out)
{
  const gsize count = row->prop.size / sizeof (gdouble);
  gchar text[G_ASCII_DTOSTR_BUF_SIZE];

  if (row->prop.values) {
    const GEnumValue *choice = row->prop.values;

    while (choice[1].value_nick && choice->value != *MEMBER (gint, self, row))
      choice++;
    g_string_append_printf (out, "\"%s\"", choice->value_nick);
    return;
  }
  for (gsize i = 0; i < count; i++)
    g_string_append_printf (out, "%s%s",
        i               ? ", "
            : count > 1 ? "["
                        : "",
        g_ascii_dtostr (text, sizeof text, MEMBER (gdouble, self, row)[i]));
  g_string_append (out, count > 1 ? "]" : "");
}

void
gst_cam_as_shot_write_values (const GstCamAsShot *self, GString *out)
{
  const gchar *separator = "";

  g_string_append_c (out, '{');
  for (Row *row = gst_cam_isp_table; row->prop.text.name; row++) {
    if (!self->given[GST_CAM_ISP_SLOT (row->prop.offset)])
      continue;
    g_string_append_printf (out, "%s\"%s\": ", separator, row->prop.text.name);
    write_value (self, row, out);
    separator = ", ";
  }
  g_string_append_c (out, '}');
}

static void
read_value (GstCamAsShot *self, Row *row, GstCamJson *value)
{
  const guint count = (guint) (row->prop.size / sizeof (gdouble));
  const gdouble min = row->has_auto ? 0 : row->prop.min;

  if (row->prop.values) {
    g_autoptr (GPtrArray) names = g_ptr_array_new ();

    for (const GEnumValue *v = row->prop.values; v->value_nick; v++)
      g_ptr_array_add (names, (gpointer) v->value_nick);
    g_ptr_array_add (names, NULL);
    *MEMBER (gint, self, row) = row->prop
                                    .values[gst_cam_json_choice (value, NULL,
                                        (const gchar *const *) names->pdata, 0)]
                                    .value;
    return;
  }
  if (count > 1)
    value = gst_cam_json_array (value, NULL, count, count);
  for (guint i = 0; i < count; i++)
    MEMBER (gdouble, self, row)
  [i] = gst_cam_json_double (count > 1 ? gst_cam_json_at (value, i) : value,
      NULL, min, row->prop.max, min);
}

void
gst_cam_as_shot_read_values (GstCamAsShot *self, GstCamJson *object)
{
  for (Row *row = gst_cam_isp_table; row->prop.text.name; row++) {
    GstCamJson *value = gst_cam_as_shot_holds (row)
        ? gst_cam_json_member (object, row->prop.text.name)
        : NULL;

    self->given[GST_CAM_ISP_SLOT (row->prop.offset)] = value != NULL;
    if (value)
      read_value (self, row, value);
  }
}
