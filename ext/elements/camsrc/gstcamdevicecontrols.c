/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camsrc/gstcamdevicecontrols.h"

#include "ext/elements/base/gstcamreport.h"
#include "ext/platforms/common/gstcamv4l2settings.h"

typedef struct
{
  /* NULL if never set. */
  const gchar *property;
  gdouble value;
  gboolean changed;
} Control;

struct _GstCamDeviceControls
{
  GstElement *owner;

  GMutex lock;
  /* Under lock. */
  Control controls[GST_CAM_N_SETTINGS];
  GstStructure *extra;
  gboolean extra_changed;
};

GstCamDeviceControls *
gst_cam_device_controls_new (GstElement *owner)
{
  GstCamDeviceControls *self = g_new0 (GstCamDeviceControls, 1);

  self->owner = owner;
  g_mutex_init (&self->lock);
  return self;
}

void
gst_cam_device_controls_free (GstCamDeviceControls *self)
{
  g_clear_pointer (&self->extra, gst_structure_free);
  g_mutex_clear (&self->lock);
  g_free (self);
}

void
gst_cam_device_controls_set (GstCamDeviceControls *self, GstCamSetting setting,
    const gchar *property, gdouble value)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  self->controls[setting] = (Control){ property, value, property != NULL };
}

void
gst_cam_device_controls_set_extra (
    GstCamDeviceControls *self, const GstStructure *controls)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  g_clear_pointer (&self->extra, gst_structure_free);
  self->extra = controls ? gst_structure_copy (controls) : NULL;
  self->extra_changed = TRUE;
}

void
gst_cam_device_controls_touch (GstCamDeviceControls *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  for (guint i = 0; i < GST_CAM_N_SETTINGS; i++)
    self->controls[i].changed = self->controls[i].property != NULL;
  self->extra_changed = TRUE;
}

gboolean
gst_cam_device_controls_apply (GstCamDeviceControls *self, GstCamCamera *camera,
    guint settings, GError **error)
{
  for (guint i = 0; i < GST_CAM_N_SETTINGS; i++) {
    GError *failure = NULL;
    Control control;

    if (!(settings & 1U << i))
      continue;
    g_mutex_lock (&self->lock);
    control = self->controls[i];
    self->controls[i].changed = FALSE;
    g_mutex_unlock (&self->lock);

    if (control.changed)
      gst_cam_camera_set (camera, i, control.value, &failure);
    if (!gst_cam_report_refusal (self->owner, control.property, failure, error))
      return FALSE;
  }
  return TRUE;
}

gboolean
gst_cam_device_controls_apply_extra (
    GstCamDeviceControls *self, GstCamCamera *camera, GError **error)
{
  g_autoptr (GstStructure) extra = NULL;

  g_mutex_lock (&self->lock);
  if (self->extra_changed && self->extra)
    extra = gst_structure_copy (self->extra);
  self->extra_changed = FALSE;
  g_mutex_unlock (&self->lock);

  for (gint i = 0; extra && i < gst_structure_n_fields (extra); i++) {
    const gchar *name = gst_structure_nth_field_name (extra, i);
    g_autofree gchar *property = g_strconcat ("extra-controls: ", name, NULL);
    g_auto (GValue) number = G_VALUE_INIT;
    GError *failure = NULL;

    g_value_init (&number, G_TYPE_INT);
    if (g_value_transform (gst_structure_get_value (extra, name), &number))
      gst_cam_settings_set_by_name (
          camera, name, g_value_get_int (&number), &failure);
    else
      gst_cam_fail (&failure, GST_CAM_ERROR_CONFIG, "it is not a number");
    if (!gst_cam_report_refusal (self->owner, property, failure, error))
      return FALSE;
  }
  return TRUE;
}
