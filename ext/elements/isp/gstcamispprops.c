/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamispprops.h"

#include <string.h>

#include "ext/config/tuning/gstcamtuningsource.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/isp/gstcamtapfeed.h"

/* As asked for, then without new parameters, then without a new file. */
#define MAX_LOADS 3
#define SLOT(row) GST_CAM_ISP_SLOT ((row)->prop.offset)

typedef const GstCamIspProp Row;

struct _GstCamIspProps
{
  GstElement *owner;
  GstCamOwnership *ownership;
  GstCamIspValues initial;
  GstCamTuningSource source;

  GMutex lock;
  /* All under @lock. What the user has set, to whatever value. */
  GstCamIspValues user;
  gboolean given[GST_CAM_ISP_N_SLOTS];
  /* For each that was set in a stream and has not yet proved good, what it goes
   * back to if it is refused. */
  GValue fallback[GST_CAM_ISP_N_SLOTS];
  /* Counts the user's changes; and its count at each property's last. */
  guint64 n_changes;
  guint64 changed_at[GST_CAM_ISP_N_SLOTS];
  /* A controller's values. Each stays in force after its release, until the
   * user sets another. */
  GstCamIspSettings steered;
  gboolean is_steered[GST_CAM_ISP_N_SLOTS];
  gdouble temperature;
  gboolean night;
  GstCamControlFields ever_owned;
  /* The stream's, or NULL. Whether the present sources have been tried, for
   * which sensor or camera, and what went wrong. */
  GstCamTuning *tuning;
  gboolean tried;
  gchar *tried_for;
  GError *failure;
  /* What a file says of the present frame. */
  GstCamAsShot replayed;
  /* The last news: camisp has told it, and camsrc heard it. */
  GstCamAsShot news;
  gboolean is_recorded;
  /* What camtune has calibrated in this stream, or NULL. */
  GstCamTuning *measured;
  /* The length of a matrix that was refused, until a frame reports it: while
   * a pipeline is being built there is no bus to warn on. */
  guint bad_matrix_length;
};

static gboolean
snapshot (gpointer data, GstCamTuning *tuning)
{
  GstCamIspProps *self = data;
  GstCamIspState state;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  if (!self->tuning)
    return FALSE;
  *tuning = *self->tuning;
  g_clear_pointer (&locker, g_mutex_locker_free);

  gst_cam_isp_props_get_given (self, &state);
  for (Row *row = gst_cam_isp_table; row->prop.text.name; row++) {
    if (gst_cam_isp_prop_is_setting (row) && state.origins[SLOT (row)])
      gst_cam_isp_prop_copy (row, &tuning->settings, &state.settings);
  }
  if (GST_CAM_ISP_ORIGIN (&state, black_level))
    tuning->black = state.black;
  if (GST_CAM_ISP_ORIGIN (&state, white_level))
    tuning->white = state.white;
  if (GST_CAM_ISP_ORIGIN (&state, matrix)) {
    tuning->matrices.rows = 1;
    tuning->matrices.cells[0] = GST_CAM_TUNING_DAYLIGHT;
    memcpy (tuning->matrices.cells + 1, state.matrix, sizeof state.matrix);
  }
  return TRUE;
}

static gboolean
is_given (gpointer data, const gchar *name)
{
  GstCamIspProps *self = data;

  for (Row *row = gst_cam_isp_table; row->prop.text.name; row++) {
    if (g_str_equal (name, row->prop.text.name)) {
      g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

      return self->given[SLOT (row)];
    }
  }
  return gst_cam_ownership_is_insisted (self->ownership, name);
}

static gboolean
take_back (gpointer data, const gchar *name)
{
  GstCamIspProps *self = data;
  Row *row = gst_cam_isp_table;
  gboolean owned;

  while (row->prop.text.name && !g_str_equal (name, row->prop.text.name))
    row++;
  if (!row->prop.text.name || !gst_cam_isp_prop_is_setting (row))
    return FALSE;
  owned = row->field &&
      !gst_cam_ownership_admit_user (
          self->ownership, row->field, row->prop.text.name, FALSE);
  gst_cam_report_renew (self->owner, name);

  g_mutex_lock (&self->lock);
  gst_cam_isp_prop_copy (row, &self->user, &self->initial);
  self->given[SLOT (row)] = FALSE;
  self->is_steered[SLOT (row)] = owned;
  if (!owned && row->field == GST_CAM_CONTROL_WHITE_BALANCE)
    self->temperature = 0;
  g_mutex_unlock (&self->lock);
  g_object_notify (G_OBJECT (self->owner), name);
  return TRUE;
}

static void
calibrate (gpointer data, GstCamTuning *measured)
{
  GstCamIspProps *self = data;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  g_clear_pointer (&self->measured, gst_cam_tuning_unref);
  self->measured = measured ? gst_cam_tuning_ref (measured) : NULL;
  self->tried = FALSE;
}

void
gst_cam_isp_props_install (GObjectClass *klass, guint first_id)
{
  for (Row *row = gst_cam_isp_table; row->prop.text.name; row++)
    gst_cam_props_install (klass, &row->prop, 1, first_id++);
}

GstCamIspProps *
gst_cam_isp_props_new (GstElement *owner, GstCamOwnership *ownership)
{
  GstCamIspProps *self = g_new0 (GstCamIspProps, 1);

  self->owner = owner;
  self->ownership = ownership;
  g_mutex_init (&self->lock);
  for (Row *row = gst_cam_isp_table; row->prop.text.name; row++)
    gst_cam_props_init (&row->prop, 1, &self->initial);
  self->user = self->initial;
  self->source =
      (GstCamTuningSource){ snapshot, is_given, take_back, calibrate, self };
  gst_cam_tap_feed_attach (owner);
  g_object_set_data (
      G_OBJECT (owner), GST_CAM_TUNING_SOURCE_KEY, &self->source);
  return self;
}

/* Called with the lock. */
static void
end_trial (GstCamIspProps *self, Row *row)
{
  if (G_IS_VALUE (&self->fallback[SLOT (row)]))
    g_value_unset (&self->fallback[SLOT (row)]);
}

void
gst_cam_isp_props_free (GstCamIspProps *self)
{
  for (Row *row = gst_cam_isp_table; row->prop.text.name; row++) {
    gst_cam_prop_clear (&row->prop, &self->user);
    end_trial (self, row);
  }
  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
  gst_cam_as_shot_clear (&self->replayed);
  gst_cam_as_shot_clear (&self->news);
  g_clear_pointer (&self->measured, gst_cam_tuning_unref);
  g_free (self->tried_for);
  g_clear_error (&self->failure);
  g_mutex_clear (&self->lock);
  g_free (self);
}

GstElement *
gst_cam_isp_props_get_owner (GstCamIspProps *self)
{
  return self->owner;
}

/* Whether @value leaves the choice to the tuning. */
static gboolean
is_auto (Row *row, const GValue *value)
{
  if (row->prop.kind == GST_CAM_PROP_NUMBERS)
    return gst_value_array_get_size (value) == 0;
  return row->has_auto &&
      (g_value_get_double (value) < 0 ||
          g_value_get_double (value) == row->prop.initial);
}

/* Called with the lock. */
static void
store (GstCamIspProps *self, Row *row, const GValue *value)
{
  GstCamIspValues *user = &self->user;
  const GstCamCrop *crop = &user->crop;
  const gboolean taken = gst_cam_prop_set (&row->prop, user, value);

  if (row->prop.kind == GST_CAM_PROP_NUMBERS)
    self->bad_matrix_length = taken ? 0 : gst_value_array_get_size (value);
  if (taken)
    self->given[SLOT (row)] = !is_auto (row, value);
  if (row->prop.kind == GST_CAM_PROP_STRING ||
      row->prop.kind == GST_CAM_PROP_STRUCTURE)
    self->tried = FALSE;
  if (user->config && !user->config[0])
    g_clear_pointer (&user->config, g_free);
  user->crop =
      (GstCamCrop){ GST_ROUND_UP_2 (crop->left), GST_ROUND_UP_2 (crop->right),
        GST_ROUND_UP_2 (crop->top), GST_ROUND_UP_2 (crop->bottom) };
}

void
gst_cam_isp_props_set (GstCamIspProps *self, guint index, const GValue *value)
{
  Row *row = &gst_cam_isp_table[index];
  GValue *fallback = &self->fallback[SLOT (row)];
  const gboolean started = gst_cam_is_started (self->owner);
  const gboolean owned = row->field &&
      !gst_cam_ownership_admit_user (self->ownership, row->field,
          row->prop.text.name,
          g_value_get_double (value) != row->prop.initial ||
              gst_cam_ownership_get_controlled (self->ownership) & row->field);
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  if (!started)
    end_trial (self, row);
  else if (!G_IS_VALUE (fallback))
    gst_cam_prop_get (
        &row->prop, &self->user, g_value_init (fallback, G_VALUE_TYPE (value)));
  store (self, row, value);
  self->changed_at[SLOT (row)] = ++self->n_changes;
  self->is_steered[SLOT (row)] = owned;
  if (!owned && row->field == GST_CAM_CONTROL_WHITE_BALANCE)
    self->temperature = 0;
}

guint64
gst_cam_isp_props_begin_trial (GstCamIspProps *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->n_changes;
}

gboolean
gst_cam_isp_props_end_trial (GstCamIspProps *self, guint64 trial,
    const gchar *names, const gchar *failure)
{
  gboolean again = FALSE;

  for (Row *row = gst_cam_isp_table; row->prop.text.name; row++) {
    GValue *fallback = &self->fallback[SLOT (row)];
    g_auto (GValue) refused = G_VALUE_INIT;

    g_mutex_lock (&self->lock);
    if (G_IS_VALUE (fallback) &&
        g_pattern_match_simple (names, row->prop.text.name)) {
      again = failure != NULL;
      /* A value that was set meanwhile has not been tried. */
      if (self->changed_at[SLOT (row)] <= trial && failure) {
        gst_cam_prop_get (&row->prop, &self->user,
            g_value_init (&refused, G_VALUE_TYPE (fallback)));
        store (self, row, fallback);
      }
      if (self->changed_at[SLOT (row)] <= trial)
        end_trial (self, row);
    }
    g_mutex_unlock (&self->lock);

    if (G_IS_VALUE (&refused)) {
      gst_cam_report_rolled_back (
          self->owner, row->prop.text.name, &refused, failure);
      g_object_notify (G_OBJECT (self->owner), row->prop.text.name);
    }
  }
  return again;
}

void
gst_cam_isp_props_get (GstCamIspProps *self, guint index, GValue *value)
{
  Row *row = &gst_cam_isp_table[index];
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  if (self->is_steered[SLOT (row)])
    gst_cam_prop_get (&row->prop, &self->steered, value);
  else if (row->prop.kind != GST_CAM_PROP_NUMBERS || self->given[SLOT (row)])
    gst_cam_prop_get (&row->prop, &self->user, value);
}

GstCamCrop
gst_cam_isp_props_get_crop (GstCamIspProps *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->user.crop;
}

gdouble
gst_cam_isp_props_get_zoom (GstCamIspProps *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->user.settings.aim.zoom;
}

GstVideoOrientationMethod
gst_cam_isp_props_get_direction (GstCamIspProps *self)
{
  static const GstVideoOrientationMethod of_flips[] = {
    GST_VIDEO_ORIENTATION_IDENTITY, GST_VIDEO_ORIENTATION_HORIZ,
    GST_VIDEO_ORIENTATION_VERT, GST_VIDEO_ORIENTATION_180
  };
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  if (self->given[GST_CAM_ISP_SLOT (
          G_STRUCT_OFFSET (GstCamIspValues, direction))])
    return self->user.direction;
  return of_flips[self->replayed.flips];
}

guint
gst_cam_isp_props_get_flips (GstCamIspProps *self)
{
  switch (gst_cam_isp_props_get_direction (self)) {
    case GST_VIDEO_ORIENTATION_IDENTITY:
      return 0;
    case GST_VIDEO_ORIENTATION_HORIZ:
      return GST_CAM_FLIP_HORIZONTAL;
    case GST_VIDEO_ORIENTATION_VERT:
      return GST_CAM_FLIP_VERTICAL;
    case GST_VIDEO_ORIENTATION_180:
      return GST_CAM_FLIP_HORIZONTAL | GST_CAM_FLIP_VERTICAL;
    default:
      return GST_CAM_FLIP_IMPOSSIBLE;
  }
}

void
gst_cam_isp_props_get_given (GstCamIspProps *self, GstCamIspState *state)
{
  GstCamIspValues values;
  guint bad_length;

  /* States are compared byte by byte. */
  memset (state, 0, sizeof *state);
  g_mutex_lock (&self->lock);
  values = self->user;
  state->temperature =
      self->temperature > 0 ? self->temperature : self->replayed.temperature;
  for (Row *row = gst_cam_isp_table; row->prop.text.name; row++) {
    if (self->is_steered[SLOT (row)]) {
      gst_cam_isp_prop_copy (row, &values, &self->steered);
      state->origins[SLOT (row)] = GST_CAM_ISP_FROM_CONTROLLER;
    } else if (self->given[SLOT (row)]) {
      state->origins[SLOT (row)] = GST_CAM_ISP_FROM_USER;
    } else if (self->replayed.given[SLOT (row)]) {
      gst_cam_isp_prop_copy (row, &values, &self->replayed.values);
      state->origins[SLOT (row)] = GST_CAM_ISP_FROM_USER;
      continue;
    }
    /* Other gains than the recorded ones are for another light. */
    if (row->field == GST_CAM_CONTROL_WHITE_BALANCE &&
        state->origins[SLOT (row)])
      state->temperature = self->temperature;
  }
  state->settings = values.settings;
  state->black.level = values.black_level;
  state->white.level = values.white_level;
  memcpy (state->matrix, values.matrix, sizeof state->matrix);
  state->night = self->night;
  if (self->night) {
    state->settings.saturation = 0;
    GST_CAM_ISP_ORIGIN (state, settings.saturation) =
        GST_CAM_ISP_FROM_CONTROLLER;
  }
  state->controlled = self->ever_owned;
  bad_length = self->bad_matrix_length;
  self->bad_matrix_length = 0;
  g_mutex_unlock (&self->lock);

  if (bad_length)
    GST_ELEMENT_WARNING (self->owner, RESOURCE, SETTINGS,
        ("color-matrix was not changed: it takes 9 numbers, by rows, not %u.",
            bad_length),
        (NULL));
}

/* Called with the lock, which it lets go of meanwhile. Returns whether a change
 * has been refused, now or by an earlier try that has @warned. */
static gboolean
load_tuning (GstCamIspProps *self, const gchar *sensor, GstCamCamera *camera,
    gboolean warned)
{
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autofree gchar *path = g_strdup (self->user.config);
  g_autoptr (GstStructure) params =
      self->user.params ? gst_structure_copy (self->user.params) : NULL;
  g_autoptr (GstCamTuning) base =
      self->replayed.tuning ? gst_cam_tuning_ref (self->replayed.tuning) : NULL;
  const gboolean has_old = self->tuning != NULL;
  const guint64 trial = self->n_changes;
  GError *failure = NULL;
  GstCamTuning *tuning;
  gboolean refused;

  self->tried = TRUE;
  g_free (self->tried_for);
  self->tried_for = g_strdup (sensor);
  g_mutex_unlock (&self->lock);

  tuning = camera ? camera->ops->load_tuning (camera, path, params, &failure)
                  : gst_cam_tuning_load_over (
                        base, sensor, path, params, warnings, &failure);
  for (guint i = 0; tuning && i < warnings->len; i++)
    gst_cam_report_once (self->owner, warnings->pdata[i], "%s",
        (const gchar *) warnings->pdata[i]);
  refused = gst_cam_isp_props_end_trial (
      self, trial, "isp-params", failure ? failure->message : NULL);
  /* The file is to blame only if it fails with the parameters that were good.
   */
  refused = refused ||
      gst_cam_isp_props_end_trial (
          self, trial, "isp-config", failure ? failure->message : NULL);
  if (failure && has_old && !refused && !warned)
    gst_cam_report_once (self->owner, failure->message,
        "The ISP keeps its settings. %s", failure->message);

  g_mutex_lock (&self->lock);
  g_clear_error (&self->failure);
  self->failure = failure;
  if (tuning && self->measured && !camera)
    gst_cam_tuning_lay_over (tuning, self->measured);
  if (tuning) {
    g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
    self->tuning = tuning;
  }
  return refused || warned;
}

GstCamTuning *
gst_cam_isp_props_get_tuning (GstCamIspProps *self, const gchar *sensor,
    GstCamCamera *camera, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  GstCamCamera *loader = camera && camera->ops->load_tuning ? camera : NULL;
  const gchar *owner = loader ? loader->label : sensor;
  gboolean warned = FALSE;

  if (loader && !loader->has_tuning) {
    g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
    self->tried = FALSE;
  }
  for (guint i = 0; i < MAX_LOADS &&
       (!self->tried || g_strcmp0 (self->tried_for, owner) != 0);
       i++)
    warned = load_tuning (self, owner, loader, warned);
  if (loader)
    loader->has_tuning = self->tuning != NULL;
  if (self->tuning)
    return gst_cam_tuning_ref (self->tuning);
  g_propagate_error (error, g_error_copy (self->failure));
  return NULL;
}

void
gst_cam_isp_props_replay (GstCamIspProps *self, const GstCamAsShot *shot)
{
  static const GstCamAsShot none;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  shot = shot ? shot : &none;
  self->tried &= shot->tuning == self->replayed.tuning;
  gst_cam_as_shot_copy (&self->replayed, shot);
}

void
gst_cam_isp_state_describe (const GstCamIspState *state, GstCamAsShot *shot)
{
  GstCamIspValues values = { .settings = state->settings,
    .black_level = state->black.level,
    .white_level = state->white.level };

  memcpy (values.matrix, state->matrix, sizeof values.matrix);
  for (Row *row = gst_cam_isp_table; row->prop.text.name; row++) {
    shot->given[SLOT (row)] = gst_cam_as_shot_holds (row) &&
        state->origins[SLOT (row)] >= GST_CAM_ISP_FROM_USER;
    if (shot->given[SLOT (row)])
      gst_cam_isp_prop_copy (row, &shot->values, &values);
  }
  shot->temperature = state->temperature;
  shot->tuning = state->tuning ? gst_cam_tuning_ref (state->tuning) : NULL;
}

static void
describe_next (GstCamIspProps *self, GstCamAsShot *shot)
{
  GstCamIspState state;

  gst_cam_isp_props_get_given (self, &state);
  g_mutex_lock (&self->lock);
  state.tuning = self->tuning;
  gst_cam_isp_state_describe (&state, shot);
  g_mutex_unlock (&self->lock);
}

gboolean
gst_cam_isp_props_take_news (GstCamIspProps *self, GstCamAsShot *shot)
{
  gboolean is_new;

  describe_next (self, shot);
  shot->flips = gst_cam_isp_props_get_flips (self) &
      (GST_CAM_FLIP_HORIZONTAL | GST_CAM_FLIP_VERTICAL);
  g_mutex_lock (&self->lock);
  is_new = !self->replayed.tuning &&
      memcmp ((guint8 *) shot, (guint8 *) &self->news, sizeof *shot) != 0;
  gst_cam_as_shot_copy (&self->news, shot);
  g_mutex_unlock (&self->lock);
  return is_new;
}

void
gst_cam_isp_props_hear (GstCamIspProps *self, const GstCamAsShot *shot)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  if (shot)
    gst_cam_as_shot_copy (&self->news, shot);
  else
    self->is_recorded = TRUE;
}

gboolean
gst_cam_isp_props_is_recorded (GstCamIspProps *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return self->is_recorded;
}

void
gst_cam_isp_props_describe_raw (
    GstCamIspProps *self, GstCamFrameMeta *meta, GstCamAsShot *shot)
{
  g_mutex_lock (&self->lock);
  gst_cam_as_shot_copy (shot, &self->news);
  g_mutex_unlock (&self->lock);
  if (shot->tuning)
    return;

  describe_next (self, shot);
  /* The sensor has applied them. */
  if (meta->red_gain > 0) {
    GST_CAM_AS_SHOT_SET (shot, settings.red_gain, 1);
    GST_CAM_AS_SHOT_SET (shot, settings.blue_gain, 1);
  } else if (shot->tuning && gst_cam_isp_props_is_recorded (self)) {
    meta->red_gain = GST_CAM_AS_SHOT_SETTING (shot, red_gain);
    meta->blue_gain = GST_CAM_AS_SHOT_SETTING (shot, blue_gain);
  }
}

/* Called with the lock. */
static gboolean
is_changed (GstCamIspProps *self, Row *row)
{
  /* Where the picture's shape cannot be changed, the element says so. */
  return self->given[SLOT (row)] && !row->prop.effect &&
      (row->prop.kind == GST_CAM_PROP_NUMBERS ||
          gst_cam_isp_prop_differs (row, &self->user, &self->initial));
}

void
gst_cam_isp_props_take_control (
    GstCamIspProps *self, const GstCamControl *control)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  for (Row *row = gst_cam_isp_table; row->prop.text.name; row++) {
    gdouble value;

    if (!(control->set & row->field))
      continue;
    value = G_STRUCT_MEMBER (gdouble, control, row->control_offset);
    G_STRUCT_MEMBER (gdouble, &self->steered, row->prop.offset) =
        CLAMP (value, row->prop.min, row->prop.max);
    self->is_steered[SLOT (row)] = TRUE;
  }
  if (control->set & GST_CAM_CONTROL_WHITE_BALANCE)
    self->temperature = control->color_temperature;
  if ((control->set | control->release) & GST_CAM_CONTROL_NIGHT)
    self->night = control->night > 0;
  self->ever_owned |= control->set;
}

void
gst_cam_isp_props_release_control (GstCamIspProps *self)
{
  gst_cam_ownership_reset (self->ownership);
  gst_cam_tap_feed_report (self->owner, NULL);
  g_mutex_lock (&self->lock);
  g_clear_pointer (&self->measured, gst_cam_tuning_unref);
  for (Row *row = gst_cam_isp_table; row->prop.text.name; row++)
    end_trial (self, row);
  self->ever_owned = 0;
  memset (self->is_steered, 0, sizeof self->is_steered);
  self->temperature = 0;
  self->night = self->is_recorded = FALSE;
  gst_cam_as_shot_clear (&self->replayed);
  gst_cam_as_shot_clear (&self->news);
  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
  self->tried = FALSE;
  g_mutex_unlock (&self->lock);
}

void
gst_cam_isp_props_list_changes (
    GstCamIspProps *self, gboolean color_only, const gchar **names)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  for (Row *row = gst_cam_isp_table; row->prop.text.name; row++) {
    if ((row->needs_color || !color_only) && is_changed (self, row))
      *names++ = row->prop.text.name;
  }
  *names = NULL;
}

void
gst_cam_isp_props_report_unused (GstCamIspProps *self, gboolean color_only,
    const gchar *const *honoured, const gchar *reason)
{
  const gchar *names[GST_CAM_ISP_N_SLOTS + 1];

  gst_cam_isp_props_list_changes (self, color_only, names);
  for (guint i = 0; names[i]; i++) {
    if (!honoured || !g_strv_contains (honoured, names[i]))
      gst_cam_report_ignored (self->owner, names[i], reason);
  }
}
