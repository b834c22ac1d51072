/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/gstcamispprops.h"

#include <string.h>

#include "ext/config/gstcamtuningsource.h"
#include "ext/elements/gstcamreport.h"

#define MAX_GAIN GST_CAM_TUNING_MAX_GAIN
#define MAX_MATRIX_ENTRY GST_CAM_TUNING_MAX_MATRIX_ENTRY
#define CONTROLLED "a controller downstream, such as camctrl, sets it"

typedef enum
{
  KIND_DOUBLE,
  KIND_UINT,
  KIND_DEMOSAIC,
  KIND_MATRIX,
  KIND_CONFIG,
  KIND_PARAMS,
} Kind;

typedef struct
{
  const gchar *name;
  const gchar *nick;
  const gchar *blurb;
  Kind kind;
  glong offset;
  gsize size;
  gdouble min;
  gdouble max;
  gdouble initial;
  gboolean needs_color;
  /* The part of a control request that replaces it, and where its value is. */
  GstCamControlFields field;
  glong control_offset;
  /* Where a tuning has it, or 0; whether @initial asks for that value. */
  glong tuning_offset;
  gboolean initial_is_tuned;
} Property;

#define MEMBER(type, member) \
  .kind = KIND_##type, .offset = G_STRUCT_OFFSET (GstCamIspValues, member), \
  .size = sizeof (((GstCamIspValues *) NULL)->member)
#define RANGE(from, to, value) .min = (from), .max = (to), .initial = (value)
#define CONTROL(part, member) \
  .field = GST_CAM_CONTROL_##part, \
  .control_offset = G_STRUCT_OFFSET (GstCamControl, member)
#define TUNED(type, member) \
  MEMBER (type, member), .tuning_offset = G_STRUCT_OFFSET (GstCamTuning, member)
#define STRENGTH(what, member) \
  what " (0 = off, 1 = normal, -1 = from the tuning, else off)", \
      TUNED (DOUBLE, member), RANGE (-1, GST_CAM_TUNING_MAX_STRENGTH, -1), \
      .initial_is_tuned = TRUE

static const Property properties[] = {
  { "isp-config", "ISP configuration",
      "A tuning file: ours, a K510 ISP file or a Raspberry Pi one",
      .kind = KIND_CONFIG },
  { "isp-params", "ISP parameters",
      "Overrides keys of the tuning file by name, such as \"p,blc_offset=240\"",
      .kind = KIND_PARAMS },
  { "black-level", "Black level",
      "The input code for no light (-1 = from the tuning or the sensor "
      "description, else 0)",
      MEMBER (DOUBLE, black_level), RANGE (-1, 65535, -1) },
  { "white-level", "White level",
      "The input code at which the sensor clips (-1 = from the tuning or the "
      "sensor "
      "description, else full scale)",
      MEMBER (DOUBLE, white_level), RANGE (-1, 65535, -1) },
  { "red-gain", "Red gain", "White balance: linear gain of red against green",
      TUNED (DOUBLE, red_gain), RANGE (0, MAX_GAIN, 1), .needs_color = TRUE,
      CONTROL (WHITE_BALANCE, red_gain) },
  { "blue-gain", "Blue gain",
      "White balance: linear gain of blue against green",
      TUNED (DOUBLE, blue_gain), RANGE (0, MAX_GAIN, 1), .needs_color = TRUE,
      CONTROL (WHITE_BALANCE, blue_gain) },
  { "digital-gain", "Digital gain", "Linear gain of all colours",
      TUNED (DOUBLE, digital_gain), RANGE (0, MAX_GAIN, 1),
      CONTROL (DIGITAL_GAIN, digital_gain) },
  { "color-matrix", "Color matrix",
      "From the sensor's balanced RGB to linear sRGB: nine numbers, by rows "
      "(empty = from the tuning, else none)",
      MEMBER (MATRIX, color_matrix),
      RANGE (-MAX_MATRIX_ENTRY, MAX_MATRIX_ENTRY, 0), .needs_color = TRUE },
  { "gamma", "Gamma",
      "The tone curve (0 = from the tuning, else sRGB; 1 = linear; 2.2 = that "
      "power)",
      TUNED (DOUBLE, gamma), RANGE (0, 10, 0), .initial_is_tuned = TRUE },
  { "brightness", "Brightness", "Added to luma", TUNED (DOUBLE, brightness),
      RANGE (-1, 1, 0) },
  { "contrast", "Contrast", "Multiplies luma", TUNED (DOUBLE, contrast),
      RANGE (0, 2, 1) },
  { "saturation", "Saturation", "Multiplies chroma", TUNED (DOUBLE, saturation),
      RANGE (0, 2, 1), .needs_color = TRUE },
  { "hue", "Hue", "Turns chroma (1 = half a turn)", TUNED (DOUBLE, hue),
      RANGE (-1, 1, 0), .needs_color = TRUE },
  { "demosaic", "Demosaic", "How each pixel's missing colours are estimated",
      TUNED (DEMOSAIC, demosaic), .initial = GST_CAM_DEMOSAIC_GOOD,
      .needs_color = TRUE },
  { "defect-correction", "Defect correction",
      STRENGTH ("Removes stuck pixels", defect_correction) },
  { "lens-shading", "Lens shading",
      STRENGTH ("Applies the tuning's shading gains", lens_shading) },
  { "denoise", "Denoise", STRENGTH ("Smooths noise within a frame", denoise) },
  { "temporal-denoise", "Temporal denoise",
      STRENGTH ("Averages still parts over frames", temporal_denoise) },
  { "sharpness", "Sharpness", STRENGTH ("Steepens edges", sharpness) },
  { "tone-mapping", "Tone mapping", STRENGTH ("Lifts shadows", tone_mapping) },
  { "n-threads", "Threads", "The most threads to use (0 = one per core)",
      TUNED (UINT, n_threads), RANGE (0, G_MAXINT, 0) },
};

#define N_PROPERTIES G_N_ELEMENTS (properties)

/* A set of properties has one bit for each index in the table. */
G_STATIC_ASSERT (N_PROPERTIES <= 32);

struct _GstCamIspProps
{
  GstElement *owner;
  GstCamGeometry geometry;
  GstCamIspValues initial;
  GstCamTuningSource source;

  GMutex lock;
  /* All under @lock. */
  GstCamIspValues user;
  /* @user, except where a controller has set a value since. */
  GstCamIspValues present;
  gchar *config;
  GstStructure *params;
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

static GType
demosaic_get_type (void)
{
  static gsize type;
  static const GEnumValue values[] = {
    { GST_CAM_DEMOSAIC_FAST, "Bilinear", "fast" },
    { GST_CAM_DEMOSAIC_GOOD, "Sharp, with little false colour", "good" },
    { GST_CAM_DEMOSAIC_BEST, "The most faithful, and the slowest", "best" },
    { 0, NULL, NULL },
  };

  if (g_once_init_enter (&type))
    g_once_init_leave (
        &type, g_enum_register_static ("GstCamDemosaic", values));
  return type;
}

static GParamSpec *
make_spec (const Property *p)
{
  const GParamFlags flags =
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING;

  switch (p->kind) {
    case KIND_UINT:
      return g_param_spec_uint (p->name, p->nick, p->blurb, (guint) p->min,
          (guint) p->max, (guint) p->initial, flags | GST_PARAM_CONTROLLABLE);
    case KIND_DEMOSAIC:
      return g_param_spec_enum (p->name, p->nick, p->blurb,
          demosaic_get_type (), (gint) p->initial, flags);
    case KIND_CONFIG:
      return g_param_spec_string (p->name, p->nick, p->blurb, NULL, flags);
    case KIND_PARAMS:
      return g_param_spec_boxed (
          p->name, p->nick, p->blurb, GST_TYPE_STRUCTURE, flags);
    case KIND_MATRIX:
      return gst_param_spec_array (p->name, p->nick, p->blurb,
          g_param_spec_double ("entry", "Entry", "One entry of the matrix",
              p->min, p->max, p->initial,
              G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS),
          flags);
    default:
      return g_param_spec_double (p->name, p->nick, p->blurb, p->min, p->max,
          p->initial, flags | GST_PARAM_CONTROLLABLE);
  }
}

void
gst_cam_isp_props_install (GObjectClass *klass, guint first_id)
{
  for (guint i = 0; i < N_PROPERTIES; i++)
    g_object_class_install_property (
        klass, first_id + i, make_spec (&properties[i]));
}

static gpointer
member_of (GstCamIspValues *values, const Property *p)
{
  return G_STRUCT_MEMBER_P (values, p->offset);
}

static void
lay_over (GstCamTuning *tuning, GstCamIspValues *values)
{
  for (const Property *p = properties; p < properties + N_PROPERTIES; p++) {
    gpointer tuned = G_STRUCT_MEMBER_P (tuning, p->tuning_offset);

    if (p->tuning_offset && p->kind == KIND_UINT)
      *(gdouble *) tuned = *(guint *) member_of (values, p);
    else if (p->tuning_offset)
      memcpy (tuned, member_of (values, p), p->size);
  }
  if (values->black_level >= 0)
    tuning->black = (GstCamTuningLevel){ values->black_level, 0 };
  if (values->white_level >= 0)
    tuning->white = (GstCamTuningLevel){ values->white_level, 0 };
  if (values->color_matrix.is_set) {
    tuning->matrices.rows = 1;
    tuning->matrices.cells[0] = GST_CAM_TUNING_DAYLIGHT;
    memcpy (tuning->matrices.cells + 1, values->color_matrix.entries,
        sizeof values->color_matrix.entries);
  }
}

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
    lay_over (tuning, &values);
  }
  return found;
}

static gboolean
is_given (gpointer data, const gchar *name)
{
  GstCamIspProps *self = data;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  for (guint i = 0; i < N_PROPERTIES; i++) {
    if (g_str_equal (name, properties[i].name))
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
  for (const Property *p = properties; p < properties + N_PROPERTIES; p++) {
    if (p->kind == KIND_DOUBLE)
      *(gdouble *) member_of (&self->initial, p) = p->initial;
    else if (p->kind == KIND_UINT || p->kind == KIND_DEMOSAIC)
      *(guint *) member_of (&self->initial, p) = (guint) p->initial;
  }
  self->user = self->present = self->initial;
  self->source = (GstCamTuningSource){ snapshot, is_given, self };
  g_object_set_data (
      G_OBJECT (owner), GST_CAM_TUNING_SOURCE_KEY, &self->source);
  return self;
}

void
gst_cam_isp_props_free (GstCamIspProps *self)
{
  g_free (self->config);
  g_clear_pointer (&self->params, gst_structure_free);
  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
  g_free (self->tried_sensor);
  g_mutex_clear (&self->lock);
  g_free (self);
}

GstCamGeometry *
gst_cam_isp_props_get_geometry (GstCamIspProps *self)
{
  return &self->geometry;
}

GstElement *
gst_cam_isp_props_get_owner (GstCamIspProps *self)
{
  return self->owner;
}

/* Called with the lock. */
static void
set_matrix (
    GstCamIspProps *self, GstCamColorMatrix *matrix, const GValue *array)
{
  const guint length = gst_value_array_get_size (array);

  if (length != 0 && length != G_N_ELEMENTS (matrix->entries)) {
    self->bad_matrix_length = length;
    return;
  }

  self->bad_matrix_length = 0;
  memset (matrix, 0, sizeof *matrix);
  matrix->is_set = length != 0;
  for (guint i = 0; i < length; i++)
    matrix->entries[i] =
        g_value_get_double (gst_value_array_get_value (array, i));
}

static void
get_matrix (const GstCamColorMatrix *matrix, GValue *array)
{
  for (guint i = 0; matrix->is_set && i < G_N_ELEMENTS (matrix->entries); i++) {
    GValue entry = G_VALUE_INIT;

    g_value_set_double (
        g_value_init (&entry, G_TYPE_DOUBLE), matrix->entries[i]);
    gst_value_array_append_and_take_value (array, &entry);
  }
}

gboolean
gst_cam_isp_props_set (GstCamIspProps *self, guint index, const GValue *value)
{
  const Property *p;
  gpointer member;
  gboolean owned;

  if (index >= N_PROPERTIES)
    return FALSE;
  p = &properties[index];
  member = member_of (&self->user, p);

  g_mutex_lock (&self->lock);
  switch (p->kind) {
    case KIND_DOUBLE:
      *(gdouble *) member = g_value_get_double (value);
      break;
    case KIND_UINT:
      *(guint *) member = g_value_get_uint (value);
      break;
    case KIND_DEMOSAIC:
      *(GstCamDemosaic *) member = g_value_get_enum (value);
      break;
    case KIND_MATRIX:
      set_matrix (self, member, value);
      break;
    case KIND_CONFIG:
      g_free (self->config);
      self->config = g_value_dup_string (value);
      if (self->config && !self->config[0])
        g_clear_pointer (&self->config, g_free);
      self->tuning_serial++;
      break;
    case KIND_PARAMS:
      g_clear_pointer (&self->params, gst_structure_free);
      self->params = g_value_dup_boxed (value);
      self->tuning_serial++;
      break;
  }
  self->given |= 1U << index;
  owned = (self->owned & p->field) != 0;
  if (!owned)
    memcpy (member_of (&self->present, p), member, p->size);
  if (!owned && p->field == GST_CAM_CONTROL_WHITE_BALANCE)
    self->present.color_temperature = 0;
  g_mutex_unlock (&self->lock);

  if (owned)
    gst_cam_report_ignored (self->owner, p->name, CONTROLLED);
  return TRUE;
}

gboolean
gst_cam_isp_props_get (GstCamIspProps *self, guint index, GValue *value)
{
  gconstpointer member;

  if (index >= N_PROPERTIES)
    return FALSE;
  member = member_of (&self->present, &properties[index]);

  g_mutex_lock (&self->lock);
  switch (properties[index].kind) {
    case KIND_DOUBLE:
      g_value_set_double (value, *(const gdouble *) member);
      break;
    case KIND_UINT:
      g_value_set_uint (value, *(const guint *) member);
      break;
    case KIND_DEMOSAIC:
      g_value_set_enum (value, (gint) * (const GstCamDemosaic *) member);
      break;
    case KIND_MATRIX:
      get_matrix (member, value);
      break;
    case KIND_CONFIG:
      g_value_set_string (value, self->config);
      break;
    case KIND_PARAMS:
      g_value_set_boxed (value, self->params);
      break;
  }
  g_mutex_unlock (&self->lock);
  return TRUE;
}

void
gst_cam_isp_props_get_values (GstCamIspProps *self, GstCamIspValues *values)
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

static gboolean
asks_for_tuning (const Property *p, GstCamIspValues *values)
{
  return p->initial_is_tuned &&
      (*(gdouble *) member_of (values, p) < 0 ||
          *(gdouble *) member_of (values, p) == p->initial);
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
  gst_cam_isp_props_get_values (self, values);

  if (values->lens_shading > 0 && !tuning->n_shadings)
    gst_cam_report_ignored (
        self->owner, "lens-shading", "the tuning has no shading table");

  for (guint i = 0; i < N_PROPERTIES; i++) {
    const Property *p = &properties[i];
    gconstpointer tuned = (const guint8 *) tuning + p->tuning_offset;

    if (!p->tuning_offset || controlled & p->field ||
        (given >> i & 1 && !asks_for_tuning (p, values)))
      continue;
    if (p->kind == KIND_UINT)
      *(guint *) member_of (values, p) = (guint) * (const gdouble *) tuned;
    else
      memcpy (member_of (values, p), tuned, p->size);
  }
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

  gst_cam_isp_props_get_values (self, &values);
  for (const Property *p = properties; p < properties + N_PROPERTIES; p++)
    changed |= memcmp (member_of (&values, p), member_of (&request->values, p),
                   p->size) != 0;

  g_mutex_lock (&self->lock);
  changed |= request->controlled != self->ever_owned;
  if (request->tuning_serial != self->tuning_serial) {
    gst_cam_isp_request_clear (request);
    request->config = g_strdup (self->config);
    request->params = self->params ? gst_structure_copy (self->params) : NULL;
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
is_changed (GstCamIspProps *self, const Property *p)
{
  if (p->kind == KIND_CONFIG || p->kind == KIND_PARAMS)
    return p->kind == KIND_CONFIG ? self->config != NULL : self->params != NULL;
  return memcmp (member_of (&self->user, p), member_of (&self->initial, p),
             p->size) != 0;
}

static void
report_ignored (GstCamIspProps *self, guint32 set, const gchar *reason)
{
  for (guint i = 0; i < N_PROPERTIES; i++) {
    if (set >> i & 1)
      gst_cam_report_ignored (self->owner, properties[i].name, reason);
  }
}

void
gst_cam_isp_props_take_control (GstCamIspProps *self, GstCamControl *control)
{
  const guint ours =
      GST_CAM_CONTROL_WHITE_BALANCE | GST_CAM_CONTROL_DIGITAL_GAIN;
  guint32 overridden = 0;

  g_mutex_lock (&self->lock);
  for (guint i = 0; i < N_PROPERTIES; i++) {
    const Property *p = &properties[i];
    gdouble value;

    if (!(control->set & p->field))
      continue;
    value = G_STRUCT_MEMBER (gdouble, control, p->control_offset);
    *(gdouble *) member_of (&self->present, p) = CLAMP (value, p->min, p->max);
    if (!(self->ever_owned & p->field) && is_changed (self, p))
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
  for (guint i = 0; i < N_PROPERTIES; i++) {
    if ((properties[i].needs_color || !color_only) &&
        is_changed (self, &properties[i]))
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

  for (guint i = 0; unused && honoured && i < N_PROPERTIES; i++) {
    if (g_strv_contains (honoured, properties[i].name))
      unused &= ~(1U << i);
  }
  report_ignored (self, unused, reason);
}

void
gst_cam_isp_props_report_mono (GstCamIspProps *self)
{
  report_ignored (self, find_changed (self, TRUE), "the input is monochrome");
}
