/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/serdes/gstcamlink.h"

#include "ext/io/gstcamlog.h"
#include "ext/io/gstcampwm.h"
#include "ext/serdes/gstcambringup.h"

/* The generator's counter has 24 bits; the RDK's PWM stays below a second. */
#define MAX_GENERATOR_PERIOD_NS (40U << 24)
#define MAX_PWM_PERIOD_NS 999999000U
/* Rates that differ by rounding only are the same. */
#define PERIOD_TOLERANCE_NS 1000

struct _GstCamLink
{
  const GstCamBoardLink *wiring;
  gchar *label;
  /* Our own descriptor, which carries our marks. */
  GstCamFile *bus;
  GstCamBringup chips;
  gboolean opened;

  gboolean started;
  guint serializer_pipe;
  GstCamPwm *pwm;
};

gboolean
gst_cam_link_is_kernel_owned (GstCamSys *sys, const GstCamBoardLink *wiring)
{
  const GstCamBoardDeserializer *board = wiring->deserializer;
  g_autoptr (GstCamFile) bus = gst_cam_i2c_open (sys, board->i2c_bus, NULL);
  g_autofree gchar *driver = NULL;
  g_auto (GStrv) entries = NULL;

  if (bus)
    return gst_cam_i2c_has_driver (bus, board->i2c_address);

  /* Who only captures needs neither i2c-dev nor the right to use it. */
  driver = g_strdup_printf ("/sys/bus/i2c/devices/%u-%04x/driver",
      board->i2c_bus, board->i2c_address);
  entries = sys->list_dir (sys, driver);
  return entries != NULL;
}

const gchar *
gst_cam_link_label (const GstCamLink *self)
{
  return self->label;
}

/* Returns @ok, and otherwise names the link and the step in @error. */
static gboolean
conclude (GstCamLink *self, gboolean ok, GError **error)
{
  if (!ok)
    g_prefix_error (error, "%s, %s: ", self->label, self->chips.step);
  return ok;
}

static gboolean
lock (GstCamLink *self, GstCamUsers *others, GError **error)
{
  self->chips.step = "waiting for the bus";
  if (!gst_cam_users_lock (self->bus, error))
    return FALSE;
  if (gst_cam_users_read (self->bus, self->wiring, others, error))
    return TRUE;

  gst_cam_users_unlock (self->bus);
  return FALSE;
}

/* What cannot be switched off now is by the next user who comes or goes. */
static gboolean
lock_to_leave (GstCamLink *self, GstCamUsers *others)
{
  g_autoptr (GError) error = NULL;

  if (lock (self, others, &error))
    return TRUE;

  GST_CAM_WARNING (SENSOR, "%s stays on: %s", self->label, error->message);
  return FALSE;
}

static gboolean
attach (GstCamLink *self, GstCamSys *sys, GError **error)
{
  const GstCamBoardLink *wiring = self->wiring;
  const GstCamBoardDeserializer *board = wiring->deserializer;
  GstCamBringup *chips = &self->chips;
  GstCamChip chip = { .wiring = wiring };

  chips->wiring = wiring;
  chips->step = "opening the bus";
  chip.bus = self->bus = gst_cam_i2c_open (sys, board->i2c_bus, error);
  if (!self->bus)
    return FALSE;

  chips->deserializer = chips->serializer = chips->power_switch = chip;
  chips->deserializer.address = board->i2c_address;
  chips->serializer.address = wiring->serializer_alias;
  chips->power_switch.address = board->switch_address;
  chips->power_switch.ops = &gst_cam_max20087_ops;

  chips->step = "choosing drivers";
  chips->deserializer.ops = gst_cam_chip_find_ops (board->chip, error);
  if (chips->deserializer.ops)
    chips->serializer.ops = gst_cam_chip_find_ops (wiring->serializer, error);
  return chips->serializer.ops != NULL;
}

static gboolean
bring_up (
    GstCamLink *self, guint sensor_address, guint32 clock_hz, GError **error)
{
  GstCamUsers others;

  if (!lock (self, &others, error))
    return FALSE;

  self->opened = gst_cam_bringup_run (
                     &self->chips, &others, sensor_address, clock_hz, error) &&
      gst_cam_users_mark_link (self->bus, self->wiring, TRUE, error);
  gst_cam_bringup_keep_links (&self->chips,
      others.links | (self->opened ? 1U << self->wiring->index : 0));
  gst_cam_users_unlock (self->bus);
  return self->opened;
}

GstCamLink *
gst_cam_link_open (GstCamSys *sys, const GstCamBoardLink *wiring,
    guint sensor_address, guint32 clock_hz, GError **error)
{
  const GstCamBoardDeserializer *board = wiring->deserializer;
  g_autoptr (GstCamLink) self = g_new0 (GstCamLink, 1);

  self->wiring = wiring;
  self->label = g_strdup_printf ("GMSL link %c of the %s at i2c-%u 0x%02x",
      'A' + wiring->index, board->chip, board->i2c_bus, board->i2c_address);

  if (!conclude (self,
          attach (self, sys, error) &&
              bring_up (self, sensor_address, clock_hz, error),
          error))
    return NULL;
  GST_CAM_INFO (SENSOR, "%s is locked at %u Gbit/s, with a %s at 0x%02x",
      self->label, wiring->gbps, self->chips.serializer.ops->name,
      wiring->serializer_alias);
  return g_steal_pointer (&self);
}

void
gst_cam_link_close (GstCamLink *self)
{
  GstCamUsers others;

  gst_cam_link_stop (self);
  if (self->opened && lock_to_leave (self, &others)) {
    gst_cam_bringup_keep_links (&self->chips, others.links);
    gst_cam_users_mark_link (self->bus, self->wiring, FALSE, NULL);
    gst_cam_users_unlock (self->bus);
  }
  g_clear_pointer (&self->bus, gst_cam_file_unref);
  g_free (self->label);
  g_free (self);
}

gboolean
gst_cam_link_set_reset (GstCamLink *self, gboolean in_reset, GError **error)
{
  GstCamChip *chip = &self->chips.serializer;
  GstCamUsers others;

  if (self->wiring->reset_pin < 0)
    return TRUE;
  if (!lock (self, &others, error))
    return conclude (self, FALSE, error);

  self->chips.step = "reset pin";
  if (!others.serializer_aliases[self->wiring->index])
    chip->ops->set_mfp (chip, (guint) self->wiring->reset_pin, !in_reset);
  gst_cam_users_unlock (self->bus);
  return conclude (self, gst_cam_chip_finish (chip, error), error);
}

/* Leaves on only what @others need. */
static void
keep_streams (GstCamLink *self, const GstCamUsers *others)
{
  GstCamChip *chip = &self->chips.deserializer;

  chip->ops->keep_pipes (chip, others->pipes);
  if (!others->pipes)
    chip->ops->set_stream (chip, FALSE);
  if (!others->sync_period_ns)
    chip->ops->set_trigger (chip, 0);
  gst_cam_chip_finish (chip, NULL);
}

static void
withdraw_stream (GstCamLink *self)
{
  g_clear_pointer (&self->pwm, gst_cam_pwm_stop);
  gst_cam_users_mark_stream (self->bus, self->wiring, 0, 0, NULL);
  self->started = FALSE;
}

static gboolean
check_pipes (GstCamLink *self, const GstCamLinkStream *stream,
    const GstCamUsers *others, GError **error)
{
  const GstCamChipOps *serializer = self->chips.serializer.ops;

  self->chips.step = "pipe set-up";
  if (others->pipes & (1U << self->wiring->channel))
    return gst_cam_fail (error, GST_CAM_ERROR_BUSY,
        "another program or element is using virtual channel %u.",
        self->wiring->channel);
  if (stream->source_channel >= serializer->n_pipes)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "the %s has no pipe for the module's virtual channel %u.",
        serializer->name, stream->source_channel);
  if (stream->lanes < 1 || stream->lanes > 4 || stream->data_type > 0x3F ||
      !stream->fps_n || !stream->fps_d)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "CSI-2 has no stream of type 0x%02x on %u lanes at %u/%u fps.",
        stream->data_type, stream->lanes, stream->fps_n, stream->fps_d);

  self->chips.step = "bandwidth check";
  return gst_cam_bandwidth_check (
      self->wiring, stream, others->link_kbps, error);
}

/* The period is 0 for a camera that runs free. */
static gboolean
choose_period (GstCamLink *self, const GstCamLinkStream *stream,
    const GstCamUsers *others, guint32 *period_ns, GError **error)
{
  GstCamSyncSource source = self->wiring->deserializer->sync;
  gint64 limit_ns =
      source == GST_CAM_SYNC_PWM ? MAX_PWM_PERIOD_NS : MAX_GENERATOR_PERIOD_NS;
  gint64 wanted_ns = (gint64) GST_SECOND * stream->fps_d / stream->fps_n;
  gint64 running_ns = others->sync_period_ns;
  gdouble fps = (gdouble) stream->fps_n / stream->fps_d;

  *period_ns = 0;
  if (source == GST_CAM_SYNC_OFF || self->wiring->sync_pin < 0)
    return TRUE;

  self->chips.step = "frame sync";
  if (running_ns && ABS (wanted_ns - running_ns) > PERIOD_TOLERANCE_NS)
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "this camera asks for %.5g fps, but the sync runs at %.5g fps for "
        "other cameras.\nGive them one rate, or take this camera's sync pin "
        "out of the board file.",
        fps, 1e9 / (gdouble) running_ns);
  if (wanted_ns > limit_ns)
    return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
        "%.5g fps is too slow; the sync needs more than %.3g fps.", fps,
        1e9 / (gdouble) limit_ns);

  *period_ns = (guint32) (running_ns ? running_ns : wanted_ns);
  return TRUE;
}

static gboolean
start_pipes (GstCamLink *self, const GstCamLinkStream *stream, GError **error)
{
  GstCamChip *serializer = &self->chips.serializer;
  GstCamChip *deserializer = &self->chips.deserializer;

  self->chips.step = "pipe set-up";
  self->serializer_pipe = gst_cam_chip_serializer_pipe (stream);
  serializer->ops->set_pipe (serializer, self->serializer_pipe, stream);
  if (!gst_cam_chip_finish (serializer, error))
    return FALSE;

  deserializer->ops->set_pipe (deserializer, self->wiring->channel, stream);
  deserializer->ops->set_stream (deserializer, TRUE);
  return gst_cam_chip_finish (deserializer, error);
}

static gboolean
start_sync (GstCamLink *self, const GstCamUsers *others, guint32 period_ns,
    GError **error)
{
  const GstCamBoardDeserializer *board = self->wiring->deserializer;
  GstCamChip *serializer = &self->chips.serializer;
  GstCamChip *deserializer = &self->chips.deserializer;

  if (!period_ns)
    return TRUE;

  GST_CAM_INFO (SENSOR, "%s: frame sync every %u ns", self->label, period_ns);
  self->chips.step = "frame sync";
  serializer->ops->set_trigger (serializer, period_ns);
  if (!gst_cam_chip_finish (serializer, error))
    return FALSE;

  /* Setting a running generator again would shift its pulses. */
  if (!others->sync_period_ns || !deserializer->ops->has_trigger (deserializer))
    deserializer->ops->set_trigger (deserializer, period_ns);
  if (!gst_cam_chip_finish (deserializer, error))
    return FALSE;
  if (board->sync != GST_CAM_SYNC_PWM)
    return TRUE;

  self->pwm =
      gst_cam_pwm_start (self->bus->sys, board->pwm_chip, board->pwm_channel,
          period_ns, MIN (board->pulse_us * 1000, period_ns / 2), error);
  return self->pwm != NULL;
}

gboolean
gst_cam_link_start (
    GstCamLink *self, const GstCamLinkStream *stream, GError **error)
{
  GstCamUsers others;
  guint32 period_ns;

  gst_cam_link_stop (self);
  if (!lock (self, &others, error))
    return conclude (self, FALSE, error);

  GST_CAM_INFO (GRAPH,
      "%s carries %ux%u, data type 0x%02x at %u/%u fps, from %u lanes to "
      "virtual channel %u",
      self->label, stream->width, stream->height, stream->data_type,
      stream->fps_n, stream->fps_d, stream->lanes, self->wiring->channel);
  keep_streams (self, &others);
  self->started = check_pipes (self, stream, &others, error) &&
      choose_period (self, stream, &others, &period_ns, error) &&
      gst_cam_users_mark_stream (self->bus, self->wiring,
          gst_cam_bandwidth_kbps (stream), period_ns, error) &&
      start_sync (self, &others, period_ns, error) &&
      start_pipes (self, stream, error);
  if (!self->started) {
    withdraw_stream (self);
    keep_streams (self, &others);
  }
  gst_cam_users_unlock (self->bus);
  return conclude (self, self->started, error);
}

void
gst_cam_link_stop (GstCamLink *self)
{
  GstCamUsers others;
  gboolean locked;

  if (!self->started)
    return;

  locked = lock_to_leave (self, &others);
  withdraw_stream (self);
  if (locked) {
    keep_streams (self, &others);
    gst_cam_users_unlock (self->bus);
  }
}

/* Reads only, and so waits for no lock. */
static gboolean
check_chips (GstCamLink *self, GError **error)
{
  GstCamChip *serializer = &self->chips.serializer;
  GstCamChip *deserializer = &self->chips.deserializer;
  gboolean locked = deserializer->ops->is_locked (deserializer);
  gboolean intact = deserializer->ops->is_initialised (deserializer) &&
      (!self->started ||
          deserializer->ops->has_pipe (deserializer, self->wiring->channel));

  if (!gst_cam_chip_finish (deserializer, error))
    return FALSE;
  if (!locked)
    return gst_cam_fail (error, GST_CAM_ERROR_LOST,
        "the link has lost its lock.\nCheck the cable and the camera's "
        "supply.");
  if (!intact)
    return gst_cam_fail (error, GST_CAM_ERROR_LOST,
        "the deserializer has lost its settings.\nCheck its supply.");

  intact = serializer->ops->has_pipe (serializer, self->serializer_pipe) ||
      !self->started;
  return (gst_cam_chip_finish (serializer, NULL) && intact) ||
      gst_cam_fail (error, GST_CAM_ERROR_LOST,
          "the serializer has lost its settings.\nCheck the cable and the "
          "camera's supply.");
}

gboolean
gst_cam_link_check (GstCamLink *self, GError **error)
{
  self->chips.step = "link check";
  return conclude (self, check_chips (self, error), error);
}
