/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/k510/gstcamk510isp.h"

#include "ext/io/gstcamlog.h"

/* A controller has spoken by then. */
#define PATIENCE_FRAMES 30

static GByteArray *
build (GstCamK510Isp *self, GstCamK510Payload payload,
    const GstCamK510Settings *keys)
{
  return gst_cam_k510_payload_build (payload, self->video, keys,
      self->port->pipeline, self->port->abi, self->scratch.address);
}

static gboolean
send_payload (GstCamK510Isp *self, GstCamK510Payload payload, GError **error)
{
  g_autoptr (GByteArray) bytes = build (self, payload, self->keys);

  return gst_cam_k510_send (
      self->file, payload, self->port->pipeline, bytes, error);
}

static gboolean
changes (GstCamK510Isp *self, GstCamK510Payload payload,
    const GstCamK510Settings *keys)
{
  g_autoptr (GByteArray) before = build (self, payload, self->keys);
  g_autoptr (GByteArray) after = build (self, payload, keys);

  return memcmp (before->data, after->data, after->len) != 0;
}

static gint64
now_ns (GstCamK510Isp *self)
{
  return self->port->sys->now_ns (self->port->sys);
}

static void
adopt_keys (GstCamK510Isp *self, const GstCamK510Settings *keys)
{
  for (guint i = 0; self->keys && gst_cam_k510_settings_nth_key (keys, i);
       i++) {
    const guint32 value = gst_cam_k510_settings_nth_value (keys, i);

    if (value != gst_cam_k510_settings_nth_value (self->keys, i))
      GST_CAM_DEBUG (
          ISP, "%s is now %u", gst_cam_k510_settings_nth_key (keys, i), value);
  }
  g_clear_pointer (&self->keys, gst_cam_k510_settings_free);
  self->keys = gst_cam_k510_settings_copy (keys);
  self->has_gamma = gst_cam_k510_settings_get (keys, "gm_rgb_en") ||
      gst_cam_k510_settings_get (keys, "gm_yuv_en");

  if (self->frame_ns >= self->balance_ns)
    memcpy (self->balance[0], self->balance[1], sizeof (self->balance[0]));
  gst_cam_k510_tuning_get_balance (keys, self->balance[1]);
}

gboolean
gst_cam_k510_isp_program (GstCamK510Isp *self, const GstCamK510Video *video,
    const GstCamK510Settings *keys, gdouble fps, GError **error)
{
  g_clear_pointer (&self->video, gst_cam_k510_video_free);
  self->video = gst_cam_k510_video_copy (video);
  self->period_ns = (gint64) (1e9 / fps);
  self->balance_ns = G_MININT64;
  adopt_keys (self, keys);

  return gst_cam_k510_scratch_alloc (
             &self->scratch, self->port->sys, self->port->pipeline, error) &&
      send_payload (self, GST_CAM_K510_PAYLOAD_WRAP, error) &&
      send_payload (self, GST_CAM_K510_PAYLOAD_CORE, error) &&
      send_payload (self, GST_CAM_K510_PAYLOAD_DS, error) &&
      send_payload (self, GST_CAM_K510_PAYLOAD_ALL, error);
}

gboolean
gst_cam_k510_isp_retune (GstCamK510Isp *self, const GstCamK510Settings *keys,
    gboolean streaming, gboolean *restart, GError **error)
{
  if (changes (self, GST_CAM_K510_PAYLOAD_WRAP, keys) ||
      changes (self, GST_CAM_K510_PAYLOAD_DS, keys) ||
      (!streaming && changes (self, GST_CAM_K510_PAYLOAD_CORE, keys))) {
    GST_CAM_DEBUG (ISP, "the new keys need a restart of the ISP");
    *restart = TRUE;
    return TRUE;
  }
  if (!changes (self, GST_CAM_K510_PAYLOAD_CORE, keys))
    return TRUE;

  /* Unlike a write to a register, this outlasts the next STREAMON. */
  adopt_keys (self, keys);
  self->balance_ns = now_ns (self) + self->period_ns / 2;
  return send_payload (self, GST_CAM_K510_PAYLOAD_CORE, error);
}

/* A controller takes statistics to be from before the gains that it is told. */
static void
read_balance (GstCamK510Isp *self, GstCamK510Record *record)
{
  gdouble stage[2];

  if (!self->awb_file ||
      !gst_cam_k510_read_balance (
          self->awb_file, self->port->pipeline, stage)) {
    record->balance[0] = record->balance[1] = 0;
    return;
  }
  for (guint i = 0; i < 2; i++)
    record->balance[i] =
        stage[i] * gst_cam_k510_tuning_fixed_gain (self->keys, i);
  record->zone.red /= (gfloat) record->balance[0];
  record->zone.blue /= (gfloat) record->balance[1];
}

void
gst_cam_k510_isp_inspect (
    GstCamK510Isp *self, guint64 sequence, const GstCamFrame *frame)
{
  GstCamK510Record *record = &self->records[sequence % GST_CAM_K510_N_RECORDS];
  const gdouble *balance =
      self->balance[frame->timestamp_ns >= self->balance_ns];
  gint luma;

  self->frame_ns = frame->timestamp_ns;
  *record = (GstCamK510Record){ TRUE, sequence, { balance[0], balance[1] },
    .digital_gain = self->tuning.state.settings.digital_gain };
  if (self->tuning.external_awb)
    return;

  luma = gst_cam_k510_read_luma (self->file, self->port->pipeline);
  if (now_ns (self) - frame->timestamp_ns >= self->period_ns * 3 / 4)
    luma = -1;
  gst_cam_k510_meter_read (&self->meter, frame, self->has_gamma, luma);
  record->zone =
      gst_cam_k510_meter_get_zone (&self->meter, record->digital_gain);
  read_balance (self, record);
}

void
gst_cam_k510_isp_check_exposure (GstCamK510Isp *self, GPtrArray *warnings)
{
  if (self->unsteered == PATIENCE_FRAMES ||
      (self->tuning.state.controlled &
          (GST_CAM_CONTROL_EXPOSURE | GST_CAM_CONTROL_GAIN)) ||
      !(gst_cam_k510_settings_get (self->keys, "ae_as_en") ||
          gst_cam_k510_settings_get (self->keys, "ae_ag_en")))
    return;
  if (++self->unsteered == PATIENCE_FRAMES)
    g_ptr_array_add (warnings,
        g_strdup ("ae_as_en and ae_ag_en do not steer the sensor, so the "
                  "exposure is fixed. "
                  "Automatic exposure is camctrl's job: put it after camsrc."));
}

void
gst_cam_k510_isp_annotate (GstCamK510Isp *self, GstCamFrameMeta *meta)
{
  const GstCamK510Record *record =
      &self->records[meta->sequence % GST_CAM_K510_N_RECORDS];

  if (!record->valid || record->sequence != meta->sequence)
    return;
  meta->digital_gain = record->digital_gain;
  meta->red_gain = record->balance[0];
  meta->blue_gain = record->balance[1];
  /* One luma says nothing of colour, so a controller looks at the pixels. */
  if (self->tuning.external_awb)
    return;

  meta->self_balanced = TRUE;
  g_clear_pointer (&meta->stats, gst_cam_stats_unref);
  meta->stats = gst_cam_stats_new ();
  meta->stats->columns = meta->stats->rows = 1;
  meta->stats->zones[0] = record->zone;
}

void
gst_cam_k510_isp_clear (GstCamK510Isp *self)
{
  gst_cam_k510_scratch_clear (&self->scratch);
  g_clear_pointer (&self->file, gst_cam_file_unref);
  g_clear_pointer (&self->awb_file, gst_cam_file_unref);
  gst_cam_k510_tuning_clear (&self->tuning);
  g_clear_pointer (&self->video, gst_cam_k510_video_free);
  g_clear_pointer (&self->keys, gst_cam_k510_settings_free);
}
