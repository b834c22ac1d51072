/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/doctor/stream.h"

#include <math.h>

#include "ext/tool/doctor/content.h"

#define N_FRAMES 14
#define TIMEOUT_MS 1000
#define RATE_TOLERANCE 0.1
/* In case the source neither delivers nor gives up. */
#define DEADLINE (60 * GST_SECOND)
#define SWEEP_FRAMES 4
#define SWEEP_TIMEOUT_MS 500
#define SWEEP_STEP 0x10

/* The streaming thread writes this until the pipeline has stopped. */
typedef struct
{
  guint frames;
  guint corrupted;
  guint64 lost;
  /* Of the second frame, as the first may be early, and of the last. */
  GstClockTime start, end;
  GstCaps *caps;
  guint wanted;
  /* About the last frame. */
  const gchar *verdict;
  GError *error;
} Take;

static void
take_clear (Take *self)
{
  g_clear_pointer (&self->caps, gst_caps_unref);
  g_clear_error (&self->error);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Take, take_clear)

static GstPadProbeReturn
see_frame (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Take *self = data;
  GstBuffer *buffer = gst_pad_probe_info_get_buffer (info);
  const GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (buffer);

  self->end = meta && GST_CLOCK_TIME_IS_VALID (meta->capture_time)
      ? meta->capture_time
      : GST_BUFFER_PTS (buffer);
  if (++self->frames == 2)
    self->start = self->end;
  if (self->frames > 2)
    self->lost += GST_BUFFER_IS_DISCONT (buffer);
  self->corrupted += GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_CORRUPTED);
  if (self->frames == self->wanted) {
    self->caps = gst_pad_get_current_caps (pad);
    self->verdict = doctor_content_judge (buffer, self->caps);
  }
  return GST_PAD_PROBE_OK;
}

static void
set_up_source (GstElement *source, const DoctorPatient *patient)
{
  const GstCamOptions *options = &patient->options;

  g_object_set (source, "device", patient->device, "max-restarts", 0, NULL);
  if (patient->decoder) {
    g_autofree gchar *map =
        g_strdup_printf ("%.*s1", (gint) (2 * patient->index), "0,0,0,");

    gst_util_set_object_arg (G_OBJECT (source), "no-signal", "error");
    if (patient->index > 0)
      gst_util_set_object_arg (G_OBJECT (source), "channel-map", map);
  } else {
    g_object_set (source, "camera", patient->index, "config", options->config,
        "sensor", options->sensor, "i2c-bus",
        options->has_i2c_bus ? (gint) options->i2c_bus : -1, "i2c-address",
        options->i2c_address, NULL);
  }
}

static void
read_error (GstMessage *message, GError **error)
{
  g_autoptr (GError) posted = NULL;
  const GstStructure *details = NULL;
  gint code = GST_CAM_ERROR_FAILED;

  gst_message_parse_error (message, &posted, NULL);
  gst_message_parse_error_details (message, &details);
  if (details)
    gst_structure_get_int (details, "cam-error", &code);
  gst_cam_fail (error, (GstCamError) code, "%s", posted->message);
}

static void
play (Take *self, GstElement *pipeline)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (pipeline);
  g_autoptr (GstMessage) message = NULL;

  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  message = gst_bus_timed_pop_filtered (
      bus, DEADLINE, GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  gst_element_set_state (pipeline, GST_STATE_NULL);

  if (message && GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR)
    read_error (message, &self->error);
  else if (!self->caps)
    gst_cam_fail (&self->error, GST_CAM_ERROR_TIMEOUT,
        "Only %u of %u frames came.", self->frames, self->wanted);
}

/* @params are vendor-params, or NULL. */
static void
capture (Take *self, const DoctorPatient *patient, guint timeout_ms,
    const GstStructure *params)
{
  g_autofree gchar *line = g_strdup_printf (
      "%s name=source num-buffers=%u timeout=%u ! %s ! fakesink sync=false "
      "async=false enable-last-sample=false",
      patient->decoder ? "tvdsrc" : "camsrc", self->wanted, timeout_ms,
      patient->bayer ? "video/x-bayer" : "video/x-raw");
  g_autoptr (GError) error = NULL;
  g_autoptr (GstElement) pipeline =
      gst_parse_launch_full (line, NULL, GST_PARSE_FLAG_FATAL_ERRORS, &error);
  g_autoptr (GstElement) source = NULL;
  g_autoptr (GstPad) pad = NULL;

  if (!pipeline) {
    gst_cam_fail (&self->error, GST_CAM_ERROR_CONFIG,
        "GStreamer cannot build the pipeline: %s.\nInstall the plugin, or set "
        "GST_PLUGIN_PATH.",
        error->message);
    return;
  }
  gst_object_ref_sink (pipeline);
  source = gst_bin_get_by_name (GST_BIN (pipeline), "source");
  set_up_source (source, patient);
  if (params)
    g_object_set (source, "vendor-params", params, NULL);
  pad = gst_element_get_static_pad (source, "src");
  gst_pad_add_probe (pad, GST_PAD_PROBE_TYPE_BUFFER, see_frame, self, NULL);
  play (self, pipeline);
}

static gboolean
examine_rate (DoctorChart *chart, const Take *take)
{
  gdouble span = (gdouble) GST_CLOCK_DIFF (take->start, take->end) / GST_SECOND;
  gdouble fps = span > 0 ? (take->frames - 2) / span : 0;
  gint n = 0, d = 1;
  gdouble nominal;

  gst_structure_get_fraction (
      gst_caps_get_structure (take->caps, 0), "framerate", &n, &d);
  nominal = (gdouble) n / d;
  if (take->lost > 1)
    return doctor_fail (chart, DOCTOR_RATE,
        "Frames get lost: %" G_GUINT64_FORMAT " gaps among %u, and %.1f fps.",
        take->lost, take->frames, fps);
  if (n > 0 && fabs (fps - nominal) > RATE_TOLERANCE * nominal)
    return doctor_fail (chart, DOCTOR_RATE,
        "%.1f fps arrive, but the mode has %.1f.\nA camera that exposes itself "
        "may slow down in the dark.",
        fps, nominal);
  doctor_pass (chart, DOCTOR_RATE, "%.1f fps", fps);
  return TRUE;
}

static gboolean
examine_content (DoctorChart *chart, const Take *take)
{
  if (take->corrupted > 1)
    return doctor_fail (chart, DOCTOR_CONTENT,
        "The driver marks %u of %u frames as damaged.\nCheck the cable and the "
        "link frequency.",
        take->corrupted, take->frames);
  if (take->verdict)
    return doctor_fail (chart, DOCTOR_CONTENT, "%s", take->verdict);
  doctor_pass (chart, DOCTOR_CONTENT, "looks like a picture");
  return TRUE;
}

gboolean
doctor_stream_examine (DoctorChart *chart, const DoctorPatient *patient)
{
  g_auto (Take) take = { .wanted = N_FRAMES };
  const GstStructure *structure;
  DoctorStep step = DOCTOR_N_STEPS;
  gint width = 0, height = 0;

  capture (&take, patient, TIMEOUT_MS, NULL);
  if (take.error)
    step = doctor_step_of (take.error, DOCTOR_FRAMES);
  if (step == DOCTOR_NODE && patient->linked &&
      take.error->code == GST_CAM_ERROR_LOST && take.frames > 0)
    step = DOCTOR_LINK_LOCK;

  if (patient->decoder && !take.error)
    doctor_pass (chart, DOCTOR_LINK_LOCK, "the decoder has a signal");
  if (!take.error || take.error->code == GST_CAM_ERROR_TIMEOUT)
    doctor_pass (chart, DOCTOR_GRAPH, "links and formats are set");
  if (take.error)
    return doctor_fail (chart, step, "%s", take.error->message);

  structure = gst_caps_get_structure (take.caps, 0);
  gst_structure_get_int (structure, "width", &width);
  gst_structure_get_int (structure, "height", &height);
  doctor_pass (chart, DOCTOR_FRAMES, "%u of %dx%d %s", take.frames, width,
      height, gst_structure_get_string (structure, "format"));
  return examine_rate (chart, &take) && examine_content (chart, &take);
}

/* Sets @error if the value cannot even be tried. */
static gboolean
settles (const DoctorPatient *patient, guint value, GError **error)
{
  g_autoptr (GstStructure) params =
      gst_structure_new ("p", "settle-time", G_TYPE_INT, (gint) value, NULL);
  g_auto (Take) take = { .wanted = SWEEP_FRAMES };

  capture (&take, patient, SWEEP_TIMEOUT_MS, params);
  if (take.error && take.error->code != GST_CAM_ERROR_TIMEOUT) {
    g_propagate_error (error, g_steal_pointer (&take.error));
    return FALSE;
  }
  return !take.error && !take.corrupted && !take.lost;
}

gboolean
doctor_stream_sweep_settle (
    DoctorChart *chart, const DoctorPatient *patient, GError **error)
{
  guint run = 0, best_run = 0, best_end = 0, first, proposal;

  doctor_say (chart, "\n");
  for (guint value = SWEEP_STEP; value <= G_MAXUINT8; value += SWEEP_STEP) {
    GError *failure = NULL;
    gboolean good = settles (patient, value, &failure);
    JsonObject *json;

    if (failure) {
      g_propagate_error (error, failure);
      return FALSE;
    }
    json = tool_json_append (chart->out->root, "sweep");
    json_object_set_int_member (json, "settle-time", value);
    json_object_set_boolean_member (json, "good", good);
    doctor_say (
        chart, "settle time 0x%02x: %s\n", value, good ? "good" : "bad");
    run = good ? run + 1 : 0;
    if (run > best_run) {
      best_run = run;
      best_end = value;
    }
  }

  if (best_run == 0) {
    doctor_say (
        chart, "No settle time gives frames; the cause is elsewhere.\n");
    return FALSE;
  }
  first = best_end - (best_run - 1) * SWEEP_STEP;
  proposal = (first + best_end) / 2;
  json_object_set_int_member (chart->out->root, "settle-time", proposal);
  doctor_say (chart,
      "Frames arrive from 0x%02x to 0x%02x. Use the middle:\n"
      "  camsrc vendor-params=\"p,settle-time=0x%02x\"\n",
      first, best_end, proposal);
  return TRUE;
}
