/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcamownership.h"

#include "ext/elements/base/gstcamreport.h"
#include "ext/io/gstcamlog.h"
#include "gst/props/gstcamcontrollerlink.h"

#define N_FIELDS 8

/* A controller that says who it is, else the peer that its event came from.
 * Both are only compared. */
typedef struct
{
  gconstpointer controller;
  gconstpointer peer;
} Owner;

struct _GstCamOwnership
{
  GstElement *element;

  /* Under the element's object lock. */
  GstCamControlFields controlled;
  /* By the number of the field's bit. */
  Owner owners[N_FIELDS];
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

static gboolean
look_for_peer (G_GNUC_UNUSED GstElement *element, GstPad *pad, gpointer wanted)
{
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);

  return peer != wanted;
}

/* A link may end anywhere downstream, and nobody tells; so an owner is looked
 * for when someone else wants its value. */
static void
dismiss_unlinked (
    GstCamOwnership *self, GstCamControlFields fields, gconstpointer except)
{
  for (guint i = 0; i < N_FIELDS; i++) {
    gboolean contested;
    Owner owner;

    GST_OBJECT_LOCK (self->element);
    owner = self->owners[i];
    contested = (self->controlled & fields) >> i & 1 &&
        (!except || owner.controller != except);
    GST_OBJECT_UNLOCK (self->element);
    if (!contested ||
        (owner.controller ? gst_cam_controller_is_downstream (
                                self->element, owner.controller)
                          : !owner.peer ||
                    !gst_element_foreach_src_pad (
                        self->element, look_for_peer, (gpointer) owner.peer)))
      continue;

    GST_CAT_INFO_OBJECT (gst_cam_log_category (GST_CAM_LOG_CONTROL),
        self->element, "a controller is no longer linked; its values are free");
    GST_OBJECT_LOCK (self->element);
    for (guint j = 0; j < N_FIELDS; j++) {
      if (self->owners[j].controller == owner.controller &&
          self->owners[j].peer == owner.peer)
        self->controlled &= ~(1U << j);
    }
    GST_OBJECT_UNLOCK (self->element);
  }
}

gboolean
gst_cam_ownership_admit_user (GstCamOwnership *self, GstCamControlFields field,
    const gchar *property, gboolean insists)
{
  gboolean controlled;

  dismiss_unlinked (self, field, NULL);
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
gst_cam_ownership_withdraw_user (
    GstCamOwnership *self, GstCamControlFields fields)
{
  gpointer property;

  while (override_one (self, fields, &property))
    continue;
}

/* Returns the fields that @claimant asks for in vain. */
static GstCamControlFields
claim (GstCamOwnership *self, Owner claimant, GstCamControl *control)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self->element));
  const GstCamControlFields asked = control->set;

  for (guint i = 0; i < N_FIELDS; i++) {
    const Owner *owner = &self->owners[i];

    if (self->controlled >> i & 1 && owner->controller && claimant.controller &&
        owner->controller != claimant.controller) {
      control->set &= ~(1U << i);
      control->release &= ~(1U << i);
    } else if (control->set >> i & 1) {
      self->owners[i] = claimant;
    }
  }
  self->controlled = (self->controlled | control->set) & ~control->release;
  return asked & ~control->set;
}

void
gst_cam_ownership_admit_controller (
    GstCamOwnership *self, GstPad *pad, GstEvent *event, GstCamControl *control)
{
  GstElement *sender = gst_cam_control_event_get_sender (event);
  g_autoptr (GstPad) peer = sender ? NULL : gst_pad_get_peer (pad);
  GstCamControlFields field;
  gpointer property;

  if (sender)
    dismiss_unlinked (self, control->set, sender);
  if (claim (self, (Owner){ sender, peer }, control) && sender) {
    g_autofree gchar *topic =
        g_strdup_printf ("controller %p", (gpointer) sender);

    if (gst_cam_report_is_new (self->element, topic))
      GST_ELEMENT_WARNING (sender, RESOURCE, SETTINGS,
          ("Another controller steers %s already, so this one stands "
           "aside.\nKeep one camctrl for each camera, or divide the work with "
           "ae-enable and awb-enable.",
              GST_OBJECT_NAME (self->element)),
          (NULL));
  }

  while ((field = override_one (self, control->set, &property)))
    report_controlled (self, field, property);
}

gboolean
gst_cam_ownership_is_insisted (GstCamOwnership *self, const gchar *property)
{
  g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (GST_OBJECT_GET_LOCK (self->element));

  return g_hash_table_contains (self->insisted, property);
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
  GST_OBJECT_LOCK (self->element);
  self->controlled = 0;
  GST_OBJECT_UNLOCK (self->element);
}
