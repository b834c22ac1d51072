/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-camctrl
 *
 * Automatic exposure, white balance and focus. Frames pass untouched; the
 * settings go upstream as an event and to the application as signals.
 *
 * |[
 * gst-launch-1.0 camsrc ! camctrl ! autovideosink
 * ]|
 */

#include "gst/camctrl/gstcamctrl.h"

#include "gst/camctrl/gstcamcontroller.h"
#include "gst/camctrl/gstcamctrlprops.h"
#include "gst/camctrl/stats/gstcamsampler.h"
#include "gst/props/gstcamcontrollerlink.h"

GST_DEBUG_CATEGORY_STATIC (gst_cam_ctrl_debug);
#define GST_CAT_DEFAULT gst_cam_ctrl_debug

#define CAPS "video/x-raw(ANY); video/x-bayer(ANY)"

enum
{
  SIGNAL_SET_EXPOSURE,
  SIGNAL_SET_GAIN,
  SIGNAL_SET_WHITE_BALANCE,
  N_SIGNALS,
};

typedef enum
{
  WARNED_AE = 1 << 0,
  WARNED_AWB = 1 << 1,
  WARNED_PIXELS = 1 << 2,
  WARNED_LENS = 1 << 3,
  WARNED_RATE = 1 << 4,
  WARNED_REGION = 1 << 5,
  WARNED_METERING = 1 << 6,
  WARNED_AWB_MODE = 1 << 7,
  WARNED_TEMPERATURE = 1 << 8,
} Warned;

struct _GstCamCtrl
{
  GstBaseTransform parent;

  /* Held while an event is sent, so that no request follows a release.
   * Recursive because the receiver may call back into the application. */
  GRecMutex lock;
  GstCamControllerSettings settings; /* lock */
  GstCamController controller;       /* lock */

  /* Atomic; Warned. */
  guint warned;

  /* Guards the rest: held frames come in the source's thread, also past a
   * queue. Taken before `lock`. */
  GRecMutex frame_lock;
  GstCamSampler *sampler;
  GstCamStats sampled;
  gdouble duration_us;
  /* Of the last frame, if it was held: the caps may have a lower rate. */
  gdouble held_duration_us;
  guint64 n_frames;
  /* Of the last frame that was measured, for the log. */
  GstCamControllerResult logged;
  gboolean has_logged;
};

static guint signals[N_SIGNALS];

static const gchar *const states[] = {
  [GST_CAM_LOOP_SEARCHING] = "searching",
  [GST_CAM_LOOP_CONVERGED] = "converged",
  [GST_CAM_LOOP_LIMITED] = "limited",
  [GST_CAM_LOOP_OFF] = "off",
};

static GstStaticPadTemplate sink_template = GST_STATIC_PAD_TEMPLATE (
    "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (CAPS));
static GstStaticPadTemplate src_template = GST_STATIC_PAD_TEMPLATE (
    "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (CAPS));

G_DEFINE_TYPE (GstCamCtrl, gst_cam_ctrl, GST_TYPE_BASE_TRANSFORM)

/* Call with the lock. */
static void
gst_cam_ctrl_release (GstCamCtrl *self, GstCamControlFields fields)
{
  GstCamControl control = {
    .release = gst_cam_controller_release (&self->controller, fields),
  };
  g_autoptr (GstPad) peer =
      gst_pad_get_peer (GST_BASE_TRANSFORM_SINK_PAD (self));

  /* Straight to the peer: on the way to READY our own pad is flushing. */
  if (control.release && peer)
    gst_pad_send_event (
        peer, gst_cam_control_event_new_from (&control, GST_ELEMENT (self)));
}

static GstCamControlFields
gst_cam_ctrl_get_callbacks (GstCamCtrl *self)
{
  static const GstCamControlFields fields[N_SIGNALS] = {
    [SIGNAL_SET_EXPOSURE] = GST_CAM_CONTROL_EXPOSURE,
    [SIGNAL_SET_GAIN] = GST_CAM_CONTROL_GAIN,
    [SIGNAL_SET_WHITE_BALANCE] = GST_CAM_CONTROL_WHITE_BALANCE,
  };
  GstCamControlFields callbacks = 0;

  for (guint i = 0; i < N_SIGNALS; i++) {
    if (g_signal_has_handler_pending (self, signals[i], 0, FALSE))
      callbacks |= fields[i];
  }
  return callbacks;
}

static void
gst_cam_ctrl_emit (GstCamCtrl *self, const GstCamControl *control)
{
  if (control->set & GST_CAM_CONTROL_EXPOSURE)
    g_signal_emit (self, signals[SIGNAL_SET_EXPOSURE], 0, control->exposure_us);
  if (control->set & GST_CAM_CONTROL_GAIN)
    g_signal_emit (self, signals[SIGNAL_SET_GAIN], 0, control->gain);
  if (control->set & GST_CAM_CONTROL_WHITE_BALANCE)
    g_signal_emit (self, signals[SIGNAL_SET_WHITE_BALANCE], 0,
        control->red_gain, control->blue_gain);
}

static GstStructure *
describe_frame (guint64 sequence, const GstCamFrameMeta *meta,
    const GstCamControllerResult *result)
{
  /* clang-format off */
  return gst_structure_new ("camctrl",
      "sequence", G_TYPE_UINT64, sequence,
      "exposure-time", G_TYPE_DOUBLE, result->exposure.exposure_us,
      "gain", G_TYPE_DOUBLE, result->exposure.gain,
      "digital-gain", G_TYPE_DOUBLE, result->exposure.digital_gain,
      "red-gain", G_TYPE_DOUBLE, result->balance.red,
      "blue-gain", G_TYPE_DOUBLE, result->balance.blue,
      "luma", G_TYPE_DOUBLE, result->luma,
      "lux", G_TYPE_DOUBLE, result->lux,
      "target", G_TYPE_DOUBLE, result->target,
      "color-temperature", G_TYPE_DOUBLE, result->color_temperature,
      "flicker-frequency", G_TYPE_UINT, result->mains_hz,
      "flicker-avoided", G_TYPE_BOOLEAN,
          gst_cam_flicker_is_avoided (result->mains_hz, result->exposure.exposure_us),
      "lens-position", G_TYPE_DOUBLE, meta->has_lens ? meta->lens_position : -1.0,
      "af-state", G_TYPE_STRING, states[result->af_state],
      "ae-state", G_TYPE_STRING, states[result->ae_state],
      "awb-state", G_TYPE_STRING, states[result->awb_state], NULL);
  /* clang-format on */
}

static void
gst_cam_ctrl_post (GstCamCtrl *self, GstStructure *s)
{
  gst_element_post_message (
      GST_ELEMENT (self), gst_message_new_element (GST_OBJECT (self), s));
}

/* Those of @causes that have not been warned of; from now on they have. */
static Warned
gst_cam_ctrl_first_warning (GstCamCtrl *self, Warned causes)
{
  return causes & ~g_atomic_int_or (&self->warned, causes);
}

/* Says once which of the enabled loops have nothing to steer. */
static void
gst_cam_ctrl_warn_idle (GstCamCtrl *self,
    const GstCamControllerSettings *settings, const GstCamFrameMeta *meta,
    const GstCamControllerResult *result)
{
  static const gchar *const texts[] = {
    [WARNED_AE] = "ae-enable has no effect: the source offers no control of "
                  "exposure or gain.",
    [WARNED_AWB] = "awb-enable has no effect: nothing upstream offers control "
                   "of the white balance.",
    [WARNED_AE | WARNED_AWB] =
        "ae-enable and awb-enable have no effect: the source offers no "
        "control of exposure or white balance.\ncamctrl stands aside, as it "
        "should behind a camera or a vendor's ISP that does both itself. To "
        "steer a raw sensor instead, use camsrc isp=software.",
  };
  Warned idle = 0;

  if (settings->ae_enable && result->ae_state == GST_CAM_LOOP_OFF)
    idle |= WARNED_AE;
  if (settings->awb_enable && result->awb_state == GST_CAM_LOOP_OFF &&
      !meta->self_balanced)
    idle |= WARNED_AWB;
  idle = gst_cam_ctrl_first_warning (self, idle);
  if (idle)
    GST_ELEMENT_WARNING (self, RESOURCE, SETTINGS, ("%s", texts[idle]),
        ("A camera that controls itself needs no camctrl. Otherwise put camsrc "
         "or camisp upstream, or connect to the set-exposure, set-gain and "
         "set-white-balance signals."));
}

/* Names the settings that a source which measures for itself leaves idle. */
static void
gst_cam_ctrl_warn_overruled (GstCamCtrl *self,
    const GstCamControllerSettings *settings,
    const GstCamControllerFrame *frame)
{
  static const gchar one_zone[] = "measures only the frame's mean",
                     balanced[] = "balances the colours itself";
  const gboolean blind =
      settings->ae_enable && frame->stats->columns * frame->stats->rows == 1;
  const gboolean aside = settings->awb_enable && frame->meta->self_balanced;
  const struct
  {
    gboolean idle;
    Warned cause;
    const gchar *name, *why;
  } rows[] = {
    { blind && settings->ae_region[2] > 0, WARNED_REGION, "ae-region",
        one_zone },
    { blind && settings->ae_metering != GST_CAM_GUIDE_METERING_DEFAULT,
        WARNED_METERING, "ae-metering-mode", one_zone },
    { aside && settings->awb_mode != GST_CAM_AWB_MODE_AUTO, WARNED_AWB_MODE,
        "awb-mode", balanced },
    { aside && settings->color_temperature > 0, WARNED_TEMPERATURE,
        "color-temperature", balanced },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rows); i++) {
    if (rows[i].idle && gst_cam_ctrl_first_warning (self, rows[i].cause))
      GST_ELEMENT_WARNING (self, RESOURCE, SETTINGS,
          ("%s has no effect: the camera's ISP %s.", rows[i].name, rows[i].why),
          (NULL));
  }
}

static void
gst_cam_ctrl_warn_fixed_rate (GstCamCtrl *self,
    const GstCamControllerSettings *settings, const GstCamLimits *limits)
{
  const gdouble wish_us =
      MAX (settings->min_exposure_us, settings->max_exposure_us);

  /* A tenth allows for the sensor's margin. */
  if (settings->ae_enable && limits->max_exposure_us > 0 &&
      limits->open_exposure_us == 0 &&
      wish_us >
          1.1 * MAX (limits->max_exposure_us, limits->longest_exposure_us) &&
      gst_cam_ctrl_first_warning (self, WARNED_RATE))
    GST_ELEMENT_WARNING (self, RESOURCE, SETTINGS,
        ("%s-exposure-time=%.0f is out of reach: the frame rate is fixed, and "
         "allows %.0f.\nGive the caps a range, such as "
         "video/x-raw,framerate=[1/1,30/1], or no framerate.",
            wish_us == settings->max_exposure_us ? "max" : "min", wish_us,
            limits->max_exposure_us),
        (NULL));
}

/* Fills in the frame's statistics and their origin. */
static gboolean
gst_cam_ctrl_measure (GstCamCtrl *self, GstCamSampler *sampler,
    GstBuffer *buffer, gboolean focus, GstCamControllerFrame *frame)
{
  const GstCamStats *stats = frame->meta->stats;

  if (stats && stats->columns > 0 && stats->rows > 0 &&
      (guint64) stats->columns * stats->rows <= GST_CAM_STATS_MAX_ZONES) {
    frame->stats = stats;
    frame->origin = GST_CAM_STATS_FROM_SOURCE;
    return TRUE;
  }
  if (sampler &&
      gst_cam_sampler_sample (
          sampler, buffer, frame->meta, focus, &self->sampled)) {
    frame->stats = &self->sampled;
    frame->origin = gst_cam_sampler_is_bayer (sampler)
        ? GST_CAM_STATS_FROM_BAYER
        : GST_CAM_STATS_FROM_PICTURE;
    return TRUE;
  }

  if (gst_cam_ctrl_first_warning (self, WARNED_PIXELS))
    GST_ELEMENT_WARNING (self, STREAM, FORMAT,
        ("Frames pass unmeasured: they carry no statistics, and %s.",
            sampler ? "a buffer holds no readable frame of the size "
                      "that the caps give"
                    : "their pixel format cannot be sampled"),
        ("Buffer of %" G_GSIZE_FORMAT " bytes", gst_buffer_get_size (buffer)));
  return FALSE;
}

/* Tells what there is to steer, and from then on only what changes. */
static void
gst_cam_ctrl_log (GstCamCtrl *self,
    G_GNUC_UNUSED const GstCamControllerFrame *frame,
    const GstCamControllerResult *result)
{
  G_GNUC_UNUSED static const gchar *const origins[] = {
    [GST_CAM_STATS_FROM_SOURCE] = "the source's statistics",
    [GST_CAM_STATS_FROM_BAYER] = "samples of the raw frames",
    [GST_CAM_STATS_FROM_PICTURE] = "samples of the picture",
  };
  const GstCamControllerResult *last = &self->logged;

  if (!self->has_logged)
    GST_INFO_OBJECT (self,
        "measuring by %s; exposure up to %.0f us, gain up to %.3g x %.3g; AE "
        "%s, AWB %s, AF %s",
        origins[frame->origin], frame->meta->limits.max_exposure_us,
        frame->meta->limits.max_gain, frame->meta->limits.max_digital_gain,
        states[result->ae_state], states[result->awb_state],
        states[result->af_state]);
  else if (result->ae_state != last->ae_state ||
      result->awb_state != last->awb_state ||
      result->af_state != last->af_state ||
      result->mains_hz != last->mains_hz || result->night != last->night)
    GST_DEBUG_OBJECT (self,
        "AE %s (luma %.3f, target %.3f, mains %u Hz), AWB %s (%.0f K), AF %s, "
        "%s at %.3g lux",
        states[result->ae_state], result->luma, result->target,
        result->mains_hz, states[result->awb_state], result->color_temperature,
        states[result->af_state], result->night ? "night" : "day", result->lux);
  self->logged = *result;
  self->has_logged = TRUE;
}

/* Returns whether exposure or white balance is yet to settle. */
static gboolean
gst_cam_ctrl_process (GstCamCtrl *self, GstCamSampler *sampler,
    GstBuffer *buffer, gdouble duration_us)
{
  static const GstCamFrameMeta unknown;
  const GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (buffer);
  guint64 sequence = meta ? meta->sequence : self->n_frames;
  GstCamControllerFrame frame = {
    .meta = meta ? meta : &unknown,
    .callbacks = gst_cam_ctrl_get_callbacks (self),
    .duration_us = duration_us,
    .corrupted = GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_CORRUPTED) ||
        (meta && meta->limits.shorter_exposure),
  };
  GstCamControllerSettings settings;
  GstCamControllerResult result;
  const GstCamControl *control = &result.control;
  gboolean autofocus;

  g_rec_mutex_lock (&self->lock);
  autofocus = self->settings.af_mode != GST_CAM_AF_MANUAL;
  g_rec_mutex_unlock (&self->lock);

  self->n_frames++;
  if (!gst_cam_ctrl_measure (
          self, sampler, buffer, autofocus && frame.meta->has_lens, &frame))
    return FALSE;

  g_rec_mutex_lock (&self->lock);
  settings = self->settings;
  /* If it was turned on just now, it starts with the next frame. */
  if (!autofocus)
    settings.af_mode = GST_CAM_AF_MANUAL;
  gst_cam_controller_process (&self->controller, &settings, &frame, &result);
  if (control->set) {
    GST_DEBUG_OBJECT (self,
        "frame %" G_GUINT64_FORMAT ", luma %.4f: asking for %.0f us x %.3f x "
        "%.3f, red %.3f, blue %.3f, lens %.3f",
        sequence, result.luma, control->exposure_us, control->gain,
        control->digital_gain, control->red_gain, control->blue_gain,
        control->lens_position);
    gst_pad_push_event (GST_BASE_TRANSFORM_SINK_PAD (self),
        gst_cam_control_event_new_from (control, GST_ELEMENT (self)));
  }
  g_rec_mutex_unlock (&self->lock);

  gst_cam_ctrl_log (self, &frame, &result);
  gst_cam_ctrl_emit (self, control);
  gst_cam_ctrl_warn_idle (self, &settings, frame.meta, &result);
  gst_cam_ctrl_warn_overruled (self, &settings, &frame);
  gst_cam_ctrl_warn_fixed_rate (self, &settings, &frame.meta->limits);
  if (result.day_night_changed)
    gst_cam_ctrl_post (self,
        gst_structure_new ("camctrl-day-night", "night", G_TYPE_BOOLEAN,
            result.night, "lux", G_TYPE_DOUBLE, result.lux, NULL));
  if (settings.af_mode != GST_CAM_AF_MANUAL && !frame.meta->has_lens &&
      gst_cam_ctrl_first_warning (self, WARNED_LENS))
    GST_ELEMENT_WARNING (self, RESOURCE, SETTINGS,
        ("af-mode has no effect: the source has no lens that it can move."),
        ("A module with a focus motor needs the motor's kernel driver, and "
         "camsrc upstream."));
  if (settings.post_messages)
    gst_cam_ctrl_post (self, describe_frame (sequence, frame.meta, &result));
  return !result.settled;
}

static GstFlowReturn
gst_cam_ctrl_transform_ip (GstBaseTransform *trans, GstBuffer *buffer)
{
  GstCamCtrl *self = GST_CAM_CTRL (trans);

  g_rec_mutex_lock (&self->frame_lock);
  gst_cam_ctrl_process (self, self->sampler, buffer,
      self->held_duration_us > 0 ? self->held_duration_us : self->duration_us);
  self->held_duration_us = 0;
  g_rec_mutex_unlock (&self->frame_lock);
  return GST_FLOW_OK;
}

/* A frame that will not follow the sensor would only drive it to its limit. */
static gboolean
gst_cam_ctrl_can_use (GstCamCtrl *self, const GstCamHeldFrame *held)
{
  const GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (held->buffer);

  return gst_pad_is_active (GST_BASE_TRANSFORM_SINK_PAD (self)) && meta &&
      !(held->repeated &&
          (meta->limits.max_exposure_us > 0 || meta->limits.max_gain > 0 ||
              gst_cam_ctrl_get_callbacks (self)));
}

/* Its caps are the sender's, which need not be ours. */
static gboolean
gst_cam_ctrl_take_held (GstCamCtrl *self, const GstCamHeldFrame *held)
{
  g_autofree GstCamSampler *sampler = gst_cam_sampler_new (held->caps);
  gboolean searching = FALSE;

  g_rec_mutex_lock (&self->frame_lock);
  if (gst_cam_ctrl_can_use (self, held)) {
    self->held_duration_us = GST_BUFFER_DURATION_IS_VALID (held->buffer)
        ? (gdouble) GST_BUFFER_DURATION (held->buffer) / GST_USECOND
        : 0;
    if (self->n_frames == 0 && GST_BUFFER_PTS_IS_VALID (held->buffer))
      gst_object_sync_values (GST_OBJECT (self), GST_BUFFER_PTS (held->buffer));
    searching = gst_cam_ctrl_process (
        self, sampler, held->buffer, self->held_duration_us);
  }
  g_rec_mutex_unlock (&self->frame_lock);
  return searching;
}

static void
gst_cam_ctrl_before_transform (GstBaseTransform *trans, GstBuffer *buffer)
{
  GstClockTime time = trans->segment.format == GST_FORMAT_TIME
      ? gst_segment_to_stream_time (
            &trans->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer))
      : GST_CLOCK_TIME_NONE;

  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (GST_OBJECT (trans), time);
}

static gboolean
gst_cam_ctrl_set_caps (
    GstBaseTransform *trans, GstCaps *caps, G_GNUC_UNUSED GstCaps *out_caps)
{
  GstCamCtrl *self = GST_CAM_CTRL (trans);
  gint frames = 0, seconds = 1;

  gst_structure_get_fraction (
      gst_caps_get_structure (caps, 0), "framerate", &frames, &seconds);

  g_rec_mutex_lock (&self->frame_lock);
  self->duration_us = frames > 0 ? 1e6 * seconds / frames : 0;
  g_free (self->sampler);
  self->sampler = gst_cam_sampler_new (caps);
  g_rec_mutex_unlock (&self->frame_lock);
  return TRUE;
}

static gboolean
gst_cam_ctrl_query (
    GstBaseTransform *trans, GstPadDirection direction, GstQuery *query)
{
  GstCamHeldFrame held;

  /* A second controller may follow. */
  if (gst_cam_held_frame_parse (&held, query))
    gst_cam_held_frame_answer (
        query, gst_cam_ctrl_take_held (GST_CAM_CTRL (trans), &held));
  return gst_cam_controller_is_sought (GST_ELEMENT (trans), query) ||
      GST_BASE_TRANSFORM_CLASS (gst_cam_ctrl_parent_class)
          ->query (trans, direction, query);
}

static gboolean
gst_cam_ctrl_stop (GstBaseTransform *trans)
{
  GstCamCtrl *self = GST_CAM_CTRL (trans);

  g_rec_mutex_lock (&self->frame_lock);
  g_rec_mutex_lock (&self->lock);
  gst_cam_ctrl_release (self,
      GST_CAM_CONTROL_AE_FIELDS | GST_CAM_CONTROL_WHITE_BALANCE |
          GST_CAM_CONTROL_LENS | GST_CAM_CONTROL_NIGHT);
  gst_cam_controller_restart (&self->controller);
  g_rec_mutex_unlock (&self->lock);

  g_clear_pointer (&self->sampler, g_free);
  self->n_frames = 0;
  g_atomic_int_set (&self->warned, 0);
  self->has_logged = FALSE;
  self->held_duration_us = 0;
  g_rec_mutex_unlock (&self->frame_lock);
  return TRUE;
}

/* While a pipeline is being built there is no bus to warn on. */
static void
gst_cam_ctrl_refuse_region (GstCamCtrl *self, const gchar *name, guint length)
{
  g_autofree gchar *text = g_strdup_printf (
      "%s takes <x, y, width, height>, not %u numbers", name, length);
  GstState state;

  GST_OBJECT_LOCK (self);
  state = GST_STATE (self);
  GST_OBJECT_UNLOCK (self);
  if (state > GST_STATE_READY)
    GST_ELEMENT_WARNING (self, RESOURCE, SETTINGS,
        ("%s; the last setting stays.", text), (NULL));
  else
    g_warning ("%s", text);
}

static void
gst_cam_ctrl_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstCamCtrl *self = GST_CAM_CTRL (object);
  gboolean taken;

  g_rec_mutex_lock (&self->lock);
  taken =
      gst_cam_prop_set (&gst_cam_ctrl_props[id - 1], &self->settings, value);
  if (g_str_has_suffix (pspec->name, "-exposure-time") &&
      !gst_object_has_active_control_bindings (GST_OBJECT (self)))
    g_atomic_int_and (&self->warned, ~WARNED_RATE);

  /* At once: the caller's next line may set the source's properties. */
  if (!self->settings.ae_enable)
    gst_cam_ctrl_release (self, GST_CAM_CONTROL_AE_FIELDS);
  if (self->settings.af_mode == GST_CAM_AF_MANUAL)
    gst_cam_ctrl_release (self, GST_CAM_CONTROL_LENS);
  if (!self->settings.awb_enable)
    gst_cam_ctrl_release (self, GST_CAM_CONTROL_WHITE_BALANCE);
  g_rec_mutex_unlock (&self->lock);

  if (!taken)
    gst_cam_ctrl_refuse_region (
        self, pspec->name, gst_value_array_get_size (value));
}

static void
gst_cam_ctrl_get_property (
    GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *pspec)
{
  GstCamCtrl *self = GST_CAM_CTRL (object);
  const GstCamProp *prop = &gst_cam_ctrl_props[id - 1];
  const gdouble *region = G_STRUCT_MEMBER_P (&self->settings, prop->offset);

  g_rec_mutex_lock (&self->lock);
  if (prop->kind != GST_CAM_PROP_NUMBERS || region[2] > 0)
    gst_cam_prop_get (prop, &self->settings, value);
  g_rec_mutex_unlock (&self->lock);
}

static void
gst_cam_ctrl_finalize (GObject *object)
{
  gst_cam_props_clear (gst_cam_ctrl_props, gst_cam_ctrl_n_props,
      &GST_CAM_CTRL (object)->settings);
  g_rec_mutex_clear (&GST_CAM_CTRL (object)->lock);
  g_rec_mutex_clear (&GST_CAM_CTRL (object)->frame_lock);
  G_OBJECT_CLASS (gst_cam_ctrl_parent_class)->finalize (object);
}

static void
gst_cam_ctrl_af_trigger (GstCamCtrl *self)
{
  g_rec_mutex_lock (&self->lock);
  self->controller.af = (GstCamAf){ 0 };
  g_rec_mutex_unlock (&self->lock);
}

static void
gst_cam_ctrl_install_signals (GType type)
{
  /**
   * GstCamCtrl::af-trigger:
   *
   * Starts a new search for the focus, unless `af-mode` is `manual`.
   */
  g_signal_new_class_handler ("af-trigger", type,
      G_SIGNAL_RUN_LAST | G_SIGNAL_ACTION, G_CALLBACK (gst_cam_ctrl_af_trigger),
      NULL, NULL, NULL, G_TYPE_NONE, 0);

  /**
   * GstCamCtrl::set-exposure:
   * @exposure_us: the exposure time to apply, in microseconds
   *
   * Emitted from the streaming thread, like the other two signals.
   */
  signals[SIGNAL_SET_EXPOSURE] = g_signal_new ("set-exposure", type,
      G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_DOUBLE);

  /**
   * GstCamCtrl::set-gain:
   * @gain: the sensor's linear gain to apply
   */
  signals[SIGNAL_SET_GAIN] = g_signal_new ("set-gain", type, G_SIGNAL_RUN_LAST,
      0, NULL, NULL, NULL, G_TYPE_NONE, 1, G_TYPE_DOUBLE);

  /**
   * GstCamCtrl::set-white-balance:
   * @red_gain: linear, against green
   * @blue_gain: likewise
   */
  signals[SIGNAL_SET_WHITE_BALANCE] =
      g_signal_new ("set-white-balance", type, G_SIGNAL_RUN_LAST, 0, NULL, NULL,
          NULL, G_TYPE_NONE, 2, G_TYPE_DOUBLE, G_TYPE_DOUBLE);
}

static void
gst_cam_ctrl_class_init (GstCamCtrlClass *klass)
{
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *transform_class = GST_BASE_TRANSFORM_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (gst_cam_ctrl_debug, "camctrl", 0, "Camera control");

  object_class->set_property = gst_cam_ctrl_set_property;
  object_class->get_property = gst_cam_ctrl_get_property;
  object_class->finalize = gst_cam_ctrl_finalize;
  for (guint i = 0; i < gst_cam_ctrl_n_props; i++)
    g_object_class_install_property (object_class, i + 1,
        gst_cam_prop_new_spec (&gst_cam_ctrl_props[i], G_PARAM_CONSTRUCT));
  gst_cam_ctrl_install_signals (G_TYPE_FROM_CLASS (klass));

  gst_element_class_set_static_metadata (element_class, "Camera control",
      "Filter/Analyzer/Video", "Automatic exposure, white balance and focus",
      "The gst-plugins-cam project");
  gst_element_class_add_static_pad_template (element_class, &sink_template);
  gst_element_class_add_static_pad_template (element_class, &src_template);

  transform_class->set_caps = gst_cam_ctrl_set_caps;
  transform_class->before_transform = gst_cam_ctrl_before_transform;
  transform_class->transform_ip = gst_cam_ctrl_transform_ip;
  transform_class->query = gst_cam_ctrl_query;
  transform_class->stop = gst_cam_ctrl_stop;
}

static void
gst_cam_ctrl_init (GstCamCtrl *self)
{
  g_rec_mutex_init (&self->lock);
  g_rec_mutex_init (&self->frame_lock);
  gst_base_transform_set_passthrough (GST_BASE_TRANSFORM (self), TRUE);
}
