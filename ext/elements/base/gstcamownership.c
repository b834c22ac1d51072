/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcamownership.h"

#include "ext/elements/base/gstcamreport.h"

struct _GstCamOwnership
{
  GstElement *element;

  /* Under the element's object lock. */
  GstCamControlFields controlled;
  /* The properties that the user insists on, with their fields. */
  GHashTable *insisted;
};

GstCamOwnership *
gst_cam_ownership_new (GstElement *element)
{
  GstCamOwnership *self = g_new0 (GstCamOwnership, 1);

  self->element = element;
  self->insisted = g_hash_table_new (g_str_hash, g_str_equal);
  return self;
}

void
gst_cam_ownership_free (GstCamOwnership *self)
{
  g_hash_table_unref (self->insisted);
  g_free (self);
}

static void
report_controlled (
    GstCamOwnership *self, GstCamControlFields field, const gchar *property)
{
  gst_cam_report_ignored (self->element, property,
      field & (GST_CAM_CONTROL_EXPOSURE | GST_CAM_CONTROL_GAIN)
          ? "automatic exposure has taken over; set ae-enable=false on camctrl"
          : field & GST_CAM_CONTROL_LENS
          ? "autofocus has taken over; set af-mode=manual on camctrl"
          : "a controller downstream, such as camctrl, sets it");
}

gboolean
gst_cam_ownership_admit_user (GstCamOwnership *self, GstCamControlFields field,
    const gchar *property, gboolean insists)
{
  gboolean controlled;

  GST_OBJECT_LOCK (self->element);
  controlled = (self->controlled & field) != 0;
  if (field && insists && !controlled)
    g_hash_table_insert (
        self->insisted, (gpointer) property, GUINT_TO_POINTER (field));
  else
    g_hash_table_remove (self->insisted, property);
  GST_OBJECT_UNLOCK (self->element);

  if (controlled && insists)
    report_controlled (self, field, property);
  return !controlled;
}

/* Takes out one of the user's properties among @fields, and returns its field.
 */
static GstCamControlFields
override_one (
    GstCamOwnership *self, GstCamControlFields fields, gpointer *property)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self->element));
  GHashTableIter iter;
  gpointer field;

  g_hash_table_iter_init (&iter, self->insisted);
  while (g_hash_table_iter_next (&iter, property, &field)) {
    if (GPOINTER_TO_UINT (field) & fields) {
      g_hash_table_iter_remove (&iter);
      return GPOINTER_TO_UINT (field);
    }
  }
  return 0;
}

void
gst_cam_ownership_admit_controller (
    GstCamOwnership *self, const GstCamControl *control)
{
  GstCamControlFields field;
  gpointer property;

  GST_OBJECT_LOCK (self->element);
  self->controlled = (self->controlled | control->set) & ~control->release;
  GST_OBJECT_UNLOCK (self->element);

  while ((field = override_one (self, control->set, &property)))
    report_controlled (self, field, property);
}

GstCamControlFields
gst_cam_ownership_get_controlled (GstCamOwnership *self)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self->element));

  return self->controlled;
}

void
gst_cam_ownership_reset (GstCamOwnership *self)
{
  gst_cam_ownership_admit_controller (self, &(GstCamControl){ .release = ~0U });
}
