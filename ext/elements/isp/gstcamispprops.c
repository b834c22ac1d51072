/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamispprops.h"

#include <string.h>

#include "ext/config/tuning/gstcamtuningsource.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/isp/gstcamisptable.h"

#define CONTROLLED "a controller downstream, such as camctrl, sets it"

/* A set of properties has one bit for each row of the table. */
G_STATIC_ASSERT (GST_CAM_ISP_N_PROPS <= 32);

struct _GstCamIspProps
{
  GstElement *owner;
  GstCamCropFlip crop_flip;
  GstCamIspValues initial;
  GstCamTuningSource source;

  GMutex lock;
  /* All under @lock. */
  GstCamIspValues user;
  /* @user, except where a controller has set a value since. */
  GstCamIspValues present;
  GstCamIspSources sources;
  guint tuning_serial;
  /* The properties that the user has set, to whatever value. */
  guint32 given;
  /* The stream's, or NULL; and what was last tried. */
  GstCamTuning *tuning;
  guint tried_serial;
  gchar *tried_sensor;
  GstCamControlFields owned;
  GstCamControlFields ever_owned;
  /* The length of a matrix that was refused, until a frame reports it: while
   * a pipeline is being built there is no bus to warn on. */
  guint bad_matrix_length;
};

static gboolean
snapshot (gpointer data, GstCamTuning *tuning)
{
  GstCamIspProps *self = data;
  GstCamIspValues values;
  gboolean found;

  g_mutex_lock (&self->lock);
  found = self->tuning != NULL;
  if (found)
    *tuning = *self->tuning;
  g_mutex_unlock (&self->lock);
  if (found) {
    gst_cam_isp_props_get_tuned_values (self, tuning, &values);
    gst_cam_isp_table_write_tuning (tuning, &values);
  }
  return found;
}

static gboolean
is_given (gpointer data, const gchar *name)
{
  GstCamIspProps *self = data;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  for (guint i = 0; i < GST_CAM_ISP_N_PROPS; i++) {
    if (g_str_equal (name, gst_cam_isp_table[i].prop.text.name))
      return (self->given >> i & 1) != 0;
  }
  return FALSE;
}

GstCamIspProps *
gst_cam_isp_props_new (GstElement *owner)
{
  GstCamIspProps *self = g_new0 (GstCamIspProps, 1);

  self->owner = owner;
  g_mutex_init (&self->lock);
  gst_cam_isp_table_get_defaults (&self->initial);
  self->user = self->present = self->initial;
  self->source = (GstCamTuningSource){ snapshot, is_given, self };
  g_object_set_data (
      G_OBJECT (owner), GST_CAM_TUNING_SOURCE_KEY, &self->source);
  return self;
}

void
gst_cam_isp_props_free (GstCamIspProps *self)
{
  g_free (self->sources.config);
  g_clear_pointer (&self->sources.params, gst_structure_free);
  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
  g_free (self->tried_sensor);
  g_mutex_clear (&self->lock);
  g_free (self);
}

GstCamCropFlip *
gst_cam_isp_props_get_crop_flip (GstCamIspProps *self)
{
  return &self->crop_flip;
}

GstElement *
gst_cam_isp_props_get_owner (GstCamIspProps *self)
{
  return self->owner;
}

/* Called with the lock. */
static void
set_source (GstCamIspProps *self, const GstCamIspProp *row, const GValue *value)
{
  gst_cam_prop_set (&row->prop, &self->sources, value);
  if (self->sources.config && !self->sources.config[0])
    g_clear_pointer (&self->sources.config, g_free);
  self->tuning_serial++;
}

/* Called with the lock. */
static void
set_matrix (GstCamIspProps *self, const GstCamIspProp *row, const GValue *array)
{
  const guint length = gst_value_array_get_size (array);

  self->bad_matrix_length =
      gst_cam_prop_set (&row->prop, &self->user, array) ? 0 : length;
  if (!self->bad_matrix_length)
    self->user.color_matrix.is_set = length != 0;
  self->present.color_matrix = self->user.color_matrix;
}

/* Called with the lock. */
static void
set_value (GstCamIspProps *self, const GstCamIspProp *row, const GValue *value)
{
  gst_cam_prop_set (&row->prop, &self->user, value);
  if (self->owned & row->field)
    return;

  gst_cam_prop_set (&row->prop, &self->present, value);
  if (row->field == GST_CAM_CONTROL_WHITE_BALANCE)
    self->present.color_temperature = 0;
}

gboolean
gst_cam_isp_props_set (GstCamIspProps *self, guint index, const GValue *value)
{
  const GstCamIspProp *row;
  gboolean owned;

  if (index >= GST_CAM_ISP_N_PROPS)
    return FALSE;

  row = &gst_cam_isp_table[index];
  g_mutex_lock (&self->lock);
  if (row->is_source)
    set_source (self, row, value);
  else if (row->prop.kind == GST_CAM_PROP_NUMBERS)
    set_matrix (self, row, value);
  else
    set_value (self, row, value);
  self->given |= 1U << index;
  owned = (self->owned & row->field) != 0;
  g_mutex_unlock (&self->lock);

  if (owned)
    gst_cam_report_ignored (self->owner, row->prop.text.name, CONTROLLED);
  return TRUE;
}

gboolean
gst_cam_isp_props_get (GstCamIspProps *self, guint index, GValue *value)
{
  const GstCamIspProp *row;

  if (index >= GST_CAM_ISP_N_PROPS)
    return FALSE;

  row = &gst_cam_isp_table[index];
  g_mutex_lock (&self->lock);
  if (row->is_source)
    gst_cam_prop_get (&row->prop, &self->sources, value);
  else if (row->prop.kind != GST_CAM_PROP_NUMBERS ||
      self->present.color_matrix.is_set)
    gst_cam_prop_get (&row->prop, &self->present, value);
  g_mutex_unlock (&self->lock);
  return TRUE;
}

/* What the next frame is to be made with, a controller's values included. */
static void
get_values (GstCamIspProps *self, GstCamIspValues *values)
{
  guint bad_length;

  g_mutex_lock (&self->lock);
  *values = self->present;
  bad_length = self->bad_matrix_length;
  self->bad_matrix_length = 0;
  g_mutex_unlock (&self->lock);

  if (bad_length)
    gst_cam_report_once (self->owner, "color-matrix-length",
        "color-matrix was not changed: it takes 9 numbers, by rows, not %u.",
        bad_length);
}

void
gst_cam_isp_props_get_tuned_values (
    GstCamIspProps *self, const GstCamTuning *tuning, GstCamIspValues *values)
{
  guint32 given;
  guint controlled;

  /* In this order, a value that is being set is never taken for the user's
   * before it is. */
  g_mutex_lock (&self->lock);
  given = self->given;
  controlled = self->ever_owned;
  g_mutex_unlock (&self->lock);
  get_values (self, values);

  if (values->lens_shading > 0 && !tuning->n_shadings)
    gst_cam_report_ignored (
        self->owner, "lens-shading", "the tuning has no shading table");

  gst_cam_isp_table_read_tuning (tuning, given, controlled, values);
}

/* Called without the lock. */
static void
reload_tuning (GstCamIspProps *self, const gchar *sensor, GError **error)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  GstCamIspRequest request = { 0 };
  GstCamTuning *tuning;

  gst_cam_isp_props_update_request (self, &request);
  tuning = gst_cam_tuning_load (
      sensor, request.config, request.params, warnings, error);
  for (guint i = 0; tuning && i < warnings->len; i++)
    gst_cam_report_once (self->owner, warnings->pdata[i], "%s",
        (const gchar *) warnings->pdata[i]);

  g_mutex_lock (&self->lock);
  if (tuning) {
    g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
    self->tuning = tuning;
  }
  self->tried_serial = request.tuning_serial;
  g_free (self->tried_sensor);
  self->tried_sensor = g_strdup (sensor);
  g_mutex_unlock (&self->lock);
  gst_cam_isp_request_clear (&request);
}

GstCamTuning *
gst_cam_isp_props_get_tuning (
    GstCamIspProps *self, const gchar *sensor, GError **error)
{
  g_autoptr (GError) failure = NULL;
  GstCamTuning *tuning;
  gboolean stale;

  g_mutex_lock (&self->lock);
  stale = !self->tuning || self->tried_serial != self->tuning_serial ||
      g_strcmp0 (self->tried_sensor, sensor) != 0;
  g_mutex_unlock (&self->lock);
  if (stale)
    reload_tuning (self, sensor, &failure);

  g_mutex_lock (&self->lock);
  tuning = self->tuning ? gst_cam_tuning_ref (self->tuning) : NULL;
  g_mutex_unlock (&self->lock);

  if (failure && tuning)
    gst_cam_report_once (self->owner, failure->message,
        "The ISP keeps its settings. %s", failure->message);
  else if (failure)
    g_propagate_error (error, g_steal_pointer (&failure));
  return tuning;
}

void
gst_cam_isp_request_clear (GstCamIspRequest *request)
{
  g_clear_pointer (&request->config, g_free);
  g_clear_pointer (&request->params, gst_structure_free);
  memset (request, 0, sizeof *request);
}

gboolean
gst_cam_isp_props_update_request (
    GstCamIspProps *self, GstCamIspRequest *request)
{
  GstCamIspValues values;
  gboolean changed = FALSE;

  get_values (self, &values);
  for (guint i = 0; i < GST_CAM_ISP_N_PROPS; i++)
    changed |= gst_cam_isp_prop_differs (
        &gst_cam_isp_table[i], &values, &request->values);

  g_mutex_lock (&self->lock);
  changed |= request->controlled != self->ever_owned;
  if (request->tuning_serial != self->tuning_serial) {
    gst_cam_isp_request_clear (request);
    request->config = g_strdup (self->sources.config);
    request->params =
        self->sources.params ? gst_structure_copy (self->sources.params) : NULL;
    request->tuning_serial = self->tuning_serial;
    changed = TRUE;
  }
  request->controlled = self->ever_owned;
  g_mutex_unlock (&self->lock);

  request->values = values;
  request->defaults = self->initial;
  return changed;
}

/* Called with the lock. */
static gboolean
is_changed (GstCamIspProps *self, const GstCamIspProp *row)
{
  if (row->is_source)
    return G_STRUCT_MEMBER (gpointer, &self->sources, row->prop.offset) != NULL;
  return gst_cam_isp_prop_differs (row, &self->user, &self->initial);
}

static void
report_ignored (GstCamIspProps *self, guint32 set, const gchar *reason)
{
  for (guint i = 0; i < GST_CAM_ISP_N_PROPS; i++) {
    if (set >> i & 1)
      gst_cam_report_ignored (
          self->owner, gst_cam_isp_table[i].prop.text.name, reason);
  }
}

void
gst_cam_isp_props_take_control (GstCamIspProps *self, GstCamControl *control)
{
  const guint ours =
      GST_CAM_CONTROL_WHITE_BALANCE | GST_CAM_CONTROL_DIGITAL_GAIN;
  guint32 overridden = 0;

  g_mutex_lock (&self->lock);
  for (guint i = 0; i < GST_CAM_ISP_N_PROPS; i++) {
    const GstCamIspProp *row = &gst_cam_isp_table[i];
    gdouble value;

    if (!(control->set & row->field))
      continue;
    value = G_STRUCT_MEMBER (gdouble, control, row->control_offset);
    G_STRUCT_MEMBER (gdouble, &self->present, row->prop.offset) =
        CLAMP (value, row->prop.min, row->prop.max);
    if (!(self->ever_owned & row->field) && is_changed (self, row))
      overridden |= 1U << i;
  }
  if (control->set & GST_CAM_CONTROL_WHITE_BALANCE)
    self->present.color_temperature = control->color_temperature;
  self->owned = (self->owned | control->set) & ~control->release & ours;
  self->ever_owned |= control->set;
  g_mutex_unlock (&self->lock);

  control->set &= ~ours;
  control->release &= ~ours;
  report_ignored (self, overridden, CONTROLLED);
}

void
gst_cam_isp_props_release_control (GstCamIspProps *self)
{
  g_mutex_lock (&self->lock);
  self->owned = self->ever_owned = 0;
  self->present = self->user;
  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
  g_mutex_unlock (&self->lock);
}

static guint32
find_changed (GstCamIspProps *self, gboolean color_only)
{
  guint32 set = 0;

  g_mutex_lock (&self->lock);
  for (guint i = 0; i < GST_CAM_ISP_N_PROPS; i++) {
    if ((gst_cam_isp_table[i].needs_color || !color_only) &&
        is_changed (self, &gst_cam_isp_table[i]))
      set |= 1U << i;
  }
  g_mutex_unlock (&self->lock);
  return set;
}

void
gst_cam_isp_props_report_unused (
    GstCamIspProps *self, const gchar *const *honoured, const gchar *reason)
{
  guint32 unused = find_changed (self, FALSE);

  for (guint i = 0; unused && honoured && i < GST_CAM_ISP_N_PROPS; i++) {
    if (g_strv_contains (honoured, gst_cam_isp_table[i].prop.text.name))
      unused &= ~(1U << i);
  }
  report_ignored (self, unused, reason);
}

void
gst_cam_isp_props_report_mono (GstCamIspProps *self)
{
  report_ignored (self, find_changed (self, TRUE), "the input is monochrome");
}
