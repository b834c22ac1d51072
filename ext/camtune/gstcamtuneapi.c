/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtuneapi.h"

#include <string.h>

#include "ext/camtune/gstcamtunecalibration.h"
#include "ext/camtune/gstcamtunechain.h"
#include "ext/camtune/gstcamtunelaunch.h"
#include "ext/camtune/gstcamtunepicture.h"
#include "ext/camtune/gstcamtuneprops.h"
#include "ext/io/gstcamformat.h"

#define NO_TUNING \
  "No element upstream is using a tuning; take the gst-launch line."
#define NO_RAW \
  "There are no raw frames: they need camsrc isp=software, camisp, or Bayer " \
  "caps."

#define NO_CFA "camdngenc takes no 4x4 colour pattern."
#define MASKED "A raw frame would show what the privacy mask hides."

struct _GstCamTuneApi
{
  GstElement *owner;
  GstCamTuneWatch *watch;
  GstCamTuneCalibration *calibration;
  /* By this the page knows another pipeline at the same address. */
  gchar *instance;
};

GstCamTuneApi *
gst_cam_tune_api_new (GstElement *owner, GstCamTuneWatch *watch)
{
  GstCamTuneApi *self = g_new (GstCamTuneApi, 1);

  *self = (GstCamTuneApi){ owner, watch,
    gst_cam_tune_calibration_new (owner, watch), g_uuid_string_random () };
  return self;
}

void
gst_cam_tune_api_free (GstCamTuneApi *self)
{
  gst_cam_tune_calibration_free (self->calibration);
  g_free (self->instance);
  g_free (self);
}

void
gst_cam_tune_reply (SoupServerMessage *message, guint status, const gchar *type,
    const gchar *text)
{
  soup_server_message_set_status (message, status, NULL);
  soup_server_message_set_response (
      message, type, SOUP_MEMORY_COPY, text, strlen (text));
}

static void
append_bytes (SoupServerMessage *message, GBytes *bytes)
{
  soup_message_body_append_bytes (
      soup_server_message_get_response_body (message), bytes);
}

void
gst_cam_tune_reply_bytes (
    SoupServerMessage *message, const gchar *type, GBytes *bytes)
{
  gst_cam_tune_reply (message, SOUP_STATUS_OK, type, "");
  append_bytes (message, bytes);
}

static void
reply_json (SoupServerMessage *message, JsonObject *object)
{
  g_autoptr (JsonNode) root =
      json_node_init_object (json_node_alloc (), object);
  g_autofree gchar *text = json_to_string (root, FALSE);

  gst_cam_tune_reply (message, SOUP_STATUS_OK, GST_CAM_TUNE_JSON, text);
}

/* For a request that gives nothing back. Without an @error it has gone well. */
static void
reply_outcome (SoupServerMessage *message, const GError *error)
{
  guint status = SOUP_STATUS_CONFLICT;

  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED))
    status = SOUP_STATUS_FORBIDDEN;
  if (g_error_matches (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT))
    status = SOUP_STATUS_BAD_REQUEST;
  if (error)
    gst_cam_tune_reply (message, status, GST_CAM_TUNE_TEXT, error->message);
  else
    soup_server_message_set_status (message, SOUP_STATUS_NO_CONTENT, NULL);
}

static GstCamTuneExport *
export_tuning (GstCamTuneApi *self, GPtrArray *chain)
{
  const GstCamTuneFacts facts = gst_cam_tune_watch_get_facts (self->watch);

  return gst_cam_tune_export_new (chain, &facts);
}

static gboolean
passes_bayer (GstCamTuneApi *self)
{
  g_autoptr (GstPad) pad = gst_element_get_static_pad (self->owner, "sink");
  g_autoptr (GstCaps) caps = pad ? gst_pad_get_current_caps (pad) : NULL;

  return gst_cam_tune_picture_is_bayer (caps);
}

static JsonObject *
describe_turn (GPtrArray *chain)
{
  const GstCamTapTurn turn = chain->len
      ? gst_cam_tune_chain_turn (chain->pdata[0])
      : (GstCamTapTurn){ 0 };
  JsonObject *object = json_object_new ();

  json_object_set_boolean_member (object, "transposed", turn.transposed);
  json_object_set_boolean_member (object, "horizontal", turn.mirrored[0]);
  json_object_set_boolean_member (object, "vertical", turn.mirrored[1]);
  return object;
}

/* "metered" is the picture's part of what camctrl's regions are fractions of,
 * before its "turn". The other two say why there is no such download. */
static void
describe_isp (GstCamTuneApi *self, GPtrArray *chain, JsonObject *state)
{
  GstCamIspReport report;
  GstElement *developer = gst_cam_tune_chain_developer (chain, &report);
  const GstCamIspRect part = developer
      ? gst_cam_tune_chain_shown_part (developer, self->owner, &report)
      : (GstCamIspRect){ .size = { 1, 1 } };
  g_autoptr (GstCamTuneExport) export = export_tuning (self, chain);
  JsonArray *metered = json_array_new ();

  for (guint i = 0; i < 4; i++)
    json_array_add_double_element (
        metered, i < 2 ? part.origin[i] : part.size[i - 2]);
  json_object_set_array_member (state, "metered", metered);
  json_object_set_object_member (state, "turn", describe_turn (chain));
  if (!export)
    json_object_set_string_member (state, "no-tuning", NO_TUNING);
  if (!developer && !passes_bayer (self))
    json_object_set_string_member (state, "no-dng", NO_RAW);
  else if (developer && report.has_cfa)
    json_object_set_string_member (state, "no-dng", NO_CFA);
  else if (gst_cam_tune_chain_has_mask (chain))
    json_object_set_string_member (state, "no-dng", MASKED);
  else if (!gst_cam_tune_picture_has_dng ())
    json_object_set_string_member (
        state, "no-dng", "camdngenc is not installed.");
}

void
gst_cam_tune_api_state (GstCamTuneApi *self, SoupServerMessage *message)
{
  g_autoptr (GPtrArray) chain = gst_cam_tune_chain_new (self->owner);
  g_autoptr (JsonObject) state = json_object_new ();
  const GstCamTuneFacts facts = gst_cam_tune_watch_get_facts (self->watch);

  json_object_set_string_member (state, "instance", self->instance);
  gst_cam_tune_props_describe (chain, &facts, state);
  gst_cam_tune_watch_describe (self->watch, state);
  gst_cam_tune_calibration_describe (self->calibration, chain, state);
  describe_isp (self, chain, state);
  reply_json (message, state);
}

void
gst_cam_tune_api_picture (GstCamTuneApi *self, SoupServerMessage *message)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) jpeg =
      gst_cam_tune_watch_get_picture (self->watch, &error);

  if (jpeg)
    gst_cam_tune_reply_bytes (message, "image/jpeg", jpeg);
  else
    reply_outcome (message, error);
}

/* @query is "X,Y,WIDTH,HEIGHT". */
static gboolean
parse_part (const gchar *query, GstVideoRectangle *part)
{
  gint *const numbers[] = { &part->x, &part->y, &part->w, &part->h };
  g_auto (GStrv) words = g_strsplit (query, ",", G_N_ELEMENTS (numbers));

  for (guint i = 0; i < G_N_ELEMENTS (numbers); i++) {
    guint64 number;

    if (!words[i] ||
        !g_ascii_string_to_unsigned (
            words[i], 10, 0, GST_CAM_MAX_SIZE, &number, NULL))
      return FALSE;
    *numbers[i] = (gint) number;
  }
  return TRUE;
}

void
gst_cam_tune_api_pixels (GstCamTuneApi *self, SoupServerMessage *message)
{
  const gchar *query = g_uri_get_query (soup_server_message_get_uri (message));
  g_autoptr (GstSample) frame = NULL;
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) rgb = NULL;
  g_autofree gchar *head = NULL;
  GstVideoRectangle part = { 0 };
  gint size[2] = { 0 };

  if (query && !parse_part (query, &part)) {
    gst_cam_tune_reply (message, SOUP_STATUS_BAD_REQUEST, GST_CAM_TUNE_TEXT,
        "Expected pixels?X,Y,WIDTH,HEIGHT.");
    return;
  }
  frame = gst_cam_tune_watch_get_frame (self->watch);
  if (frame)
    rgb = gst_cam_tune_picture_to_rgb (frame, query ? &part : NULL, &error);
  if (!rgb) {
    reply_outcome (message, error);
    return;
  }
  gst_cam_tune_picture_get_size (gst_sample_get_caps (frame), size);
  head = g_strdup_printf (
      "P6\n%d %d\n255\n", query ? part.w : size[0], query ? part.h : size[1]);
  gst_cam_tune_reply (message, SOUP_STATUS_OK, "image/x-portable-pixmap", head);
  append_bytes (message, rgb);
}

void
gst_cam_tune_api_dng (GstCamTuneApi *self, SoupServerMessage *message)
{
  g_autoptr (GPtrArray) chain = gst_cam_tune_chain_new (self->owner);
  g_autoptr (GstSample) raw = NULL;
  g_autoptr (GError) error = NULL;
  g_autoptr (GBytes) file = NULL;
  GstCamIspReport report;
  GstElement *developer = gst_cam_tune_chain_developer (chain, &report);

  if (passes_bayer (self))
    raw = gst_cam_tune_watch_get_frame (self->watch);
  else if (developer && !report.has_cfa)
    raw = gst_cam_tune_chain_take_raw (developer, &error);
  else
    g_set_error_literal (
        &error, G_IO_ERROR, G_IO_ERROR_FAILED, developer ? NO_CFA : NO_RAW);
  /* Only now, since a mask may have been set during the wait. */
  if (raw && gst_cam_tune_chain_has_mask (chain))
    g_set_error_literal (
        &error, G_IO_ERROR, G_IO_ERROR_PERMISSION_DENIED, MASKED);
  else if (raw)
    file = gst_cam_tune_picture_to_dng (raw, &error);
  if (file)
    gst_cam_tune_reply_bytes (message, "image/x-adobe-dng", file);
  else
    reply_outcome (message, error);
}

void
gst_cam_tune_api_tuning (GstCamTuneApi *self, SoupServerMessage *message)
{
  g_autoptr (GPtrArray) chain = gst_cam_tune_chain_new (self->owner);
  g_autoptr (GstCamTuneExport) export = export_tuning (self, chain);
  g_autofree gchar *text =
      export ? gst_cam_tuning_to_text (export->tuning) : NULL;

  if (text)
    gst_cam_tune_reply (message, SOUP_STATUS_OK, GST_CAM_TUNE_JSON, text);
  else
    gst_cam_tune_reply (
        message, SOUP_STATUS_CONFLICT, GST_CAM_TUNE_TEXT, NO_TUNING);
}

void
gst_cam_tune_api_launch (GstCamTuneApi *self, SoupServerMessage *message)
{
  g_autoptr (GPtrArray) chain = gst_cam_tune_chain_new (self->owner);
  g_autoptr (GstCamTuneExport) export =
      gst_cam_tune_calibration_is_applied (self->calibration)
      ? export_tuning (self, chain)
      : NULL;
  g_autofree gchar *text =
      gst_cam_tune_launch_line (chain, self->owner, export);

  gst_cam_tune_reply (message, SOUP_STATUS_OK, GST_CAM_TUNE_TEXT, text);
}

void
gst_cam_tune_api_exports (GstCamTuneApi *self, SoupServerMessage *message)
{
  g_autoptr (GPtrArray) chain = gst_cam_tune_chain_new (self->owner);
  g_autoptr (GstCamTuneExport) export = export_tuning (self, chain);
  g_autoptr (JsonObject) object = json_object_new ();
  g_autofree gchar *text =
      export ? gst_cam_tuning_to_text (export->tuning) : NULL;

  gst_cam_tune_launch_describe (chain, self->owner, export,
      gst_cam_tune_calibration_is_applied (self->calibration), object);
  if (text)
    json_object_set_string_member (object, "tuning", text);
  reply_json (message, object);
}

static JsonObject *
read_request (SoupServerMessage *message)
{
  const SoupMessageBody *body = soup_server_message_get_request_body (message);
  g_autofree gchar *text = g_strndup (body->data, (gsize) body->length);

  return gst_cam_tune_props_parse (text ? text : "");
}

void
gst_cam_tune_api_set (GstCamTuneApi *self, SoupServerMessage *message)
{
  g_autoptr (GPtrArray) chain = gst_cam_tune_chain_new (self->owner);
  g_autoptr (JsonObject) request = read_request (message);
  g_autoptr (GError) error = NULL;

  gst_cam_tune_props_set (chain, request, self->watch, &error);
  reply_outcome (message, error);
}

void
gst_cam_tune_api_calibrate (GstCamTuneApi *self, SoupServerMessage *message)
{
  g_autoptr (GPtrArray) chain = gst_cam_tune_chain_new (self->owner);
  g_autoptr (JsonObject) request = read_request (message);
  g_autoptr (GError) error = NULL;

  gst_cam_tune_calibration_run (self->calibration, chain, request, &error);
  reply_outcome (message, error);
}
