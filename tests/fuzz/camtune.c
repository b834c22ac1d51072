/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The body of a request to camtune's /set or /calibrate, then the values of a
 * request's head, one on each line. libsoup is not on trial, so it gets
 * well-formed HTTP. */

#include "ext/camtune/gstcamtunecalibration.h"
#include "ext/camtune/gstcamtunechain.h"
#include "ext/camtune/gstcamtunegate.h"
#include "ext/camtune/gstcamtunelaunch.h"
#include "ext/camtune/gstcamtuneprops.h"
#include "ext/camtune/gstcamtuneserver.h"
#include "tests/fuzz/fuzz.h"

/* The server refuses more. */
#define MAX_PART 4096
#define SIDE 96

/* Stands in for the real one, and has no socket. */
struct _GstCamTuneGate
{
  SoupServer *soup;
  GMainContext *context;
  GAsyncQueue *ended;
};

static GstCamTuneGate gate;

static void
on_ended (gpointer data, G_GNUC_UNUSED GObject *stream)
{
  g_async_queue_push (gate.ended, data);
}

GstCamTuneGate *
gst_cam_tune_gate_new (SoupServer *soup, G_GNUC_UNUSED GInetAddress *address,
    G_GNUC_UNUSED guint16 port, G_GNUC_UNUSED GError **error)
{
  gate = (GstCamTuneGate){ soup, g_main_context_get_thread_default (),
    g_async_queue_new () };
  return &gate;
}

guint16
gst_cam_tune_gate_get_port (G_GNUC_UNUSED GstCamTuneGate *self)
{
  return 0;
}

void
gst_cam_tune_gate_free (GstCamTuneGate *self)
{
  g_async_queue_unref (self->ended);
}

static gboolean
admit (gpointer request)
{
  g_autoptr (GInputStream) in = g_memory_input_stream_new_from_bytes (request);
  g_autoptr (GOutputStream) out = g_memory_output_stream_new_resizable ();
  g_autoptr (GIOStream) stream = g_simple_io_stream_new (in, out);
  g_autoptr (GSocketAddress) address =
      g_inet_socket_address_new_from_string ("127.0.0.1", 1);

  g_object_weak_ref (G_OBJECT (stream), on_ended, &gate);
  if (!soup_server_accept_iostream (gate.soup, stream, address, address, NULL))
    g_error ("libsoup does not take the request");
  return G_SOURCE_REMOVE;
}

static GBytes *
make_request (gchar *head)
{
  static const gchar *const labels[] = { "", " /",
    " HTTP/1.1\r\nHost: ", "\r\nOrigin: ", "\r\nAuthorization: ",
    "\r\nSec-Fetch-Site: ", "\r\nContent-Type: " };
  g_auto (GStrv) values = g_strsplit (head, "\n", G_N_ELEMENTS (labels));
  GString *request = g_string_new (NULL);

  for (guint i = 0; values[i]; i++) {
    for (gchar *c = values[i]; *c; c++)
      *c = g_ascii_isprint (*c) ? *c : '?';
    g_string_append_printf (request, "%s%s", labels[i], values[i]);
  }
  g_string_append (request, "\r\nContent-Length: 2\r\n\r\n{}");
  return g_string_free_to_bytes (request);
}

static void
serve (gchar *head)
{
  static GstCamTuneServer *server;
  g_autoptr (GSource) source = g_idle_source_new ();
  g_autoptr (GBytes) request = make_request (head);

  if (!gst_cam_tune_gate_takes_method (g_bytes_get_data (request, NULL)))
    return;
  if (!server) {
    GstElement *owner = gst_object_ref_sink (gst_pipeline_new (NULL));

    server = gst_cam_tune_server_new (
        owner, gst_cam_tune_watch_new (owner), "127.0.0.1", 0, "a b", NULL);
  }
  g_source_set_callback (source, admit, g_steal_pointer (&request),
      (GDestroyNotify) g_bytes_unref);
  g_source_attach (source, gate.context);
  g_async_queue_pop (gate.ended);
}

static GPtrArray *
make_chain (void)
{
  static const gchar *const names[] = { "camsrc", "tvdsrc", "camisp",
    "camctrl" };
  static GstPlugin *elements, *controller;
  GPtrArray *chain = g_ptr_array_new_with_free_func (gst_object_unref);

  if (!elements) {
    elements =
        gst_plugin_load_file (BUILD_DIR "/ext/elements/libgstcam.so", NULL);
    controller =
        gst_plugin_load_file (BUILD_DIR "/gst/camctrl/libgstcamctrl.so", NULL);
  }
  if (!elements || !controller)
    g_error ("cannot load the plugins");
  for (guint i = 0; i < G_N_ELEMENTS (names); i++)
    g_ptr_array_add (chain,
        gst_object_ref_sink (gst_element_factory_make (names[i], names[i])));
  return chain;
}

static gboolean
get_report (G_GNUC_UNUSED GstCamIspTap *tap, GstCamIspReport *report)
{
  *report = (GstCamIspReport){ .state.white = { 255, 8 },
    .bits = 8,
    .software = TRUE,
    .size = { SIDE, SIDE },
    .window.size = { SIDE, SIDE } };
  return TRUE;
}

static GstSample *
take_raw (G_GNUC_UNUSED GstCamIspTap *tap, G_GNUC_UNUSED GTimeSpan patience)
{
  g_autoptr (GstBuffer) buffer =
      gst_buffer_new_allocate (NULL, (gsize) SIDE * SIDE, NULL);
  g_autoptr (GstCaps) caps =
      gst_caps_new_simple ("video/x-bayer", "format", G_TYPE_STRING, "rggb",
          "width", G_TYPE_INT, SIDE, "height", G_TYPE_INT, SIDE, NULL);

  gst_buffer_memset (buffer, 0, 32, (gsize) SIDE * SIDE);
  return gst_sample_new (buffer, caps, NULL,
      gst_structure_new ("raw", "fourcc", G_TYPE_UINT,
          GST_MAKE_FOURCC ('R', 'G', 'G', 'B'), NULL));
}

static GstCamTapTurn
get_turn (G_GNUC_UNUSED GstCamIspTap *tap)
{
  return (GstCamTapTurn){ TRUE, { TRUE, FALSE } };
}

/* With a grey frame in place of a running camera. */
static gboolean
calibrate (GPtrArray *chain, JsonObject *request, GError **error)
{
  static GstCamIspTap tap = { get_report, take_raw, get_turn };
  GstElement *tuner = chain->pdata[chain->len - 1];
  GstCamTuneWatch *watch = gst_cam_tune_watch_new (tuner);
  GstCamTuneCalibration *calibration =
      gst_cam_tune_calibration_new (tuner, watch);
  gboolean done;

  g_object_set_data (chain->pdata[0], GST_CAM_ISP_TAP_KEY, &tap);
  done = gst_cam_tune_calibration_run (calibration, chain, request, error);
  gst_cam_tune_calibration_free (calibration);
  gst_cam_tune_watch_free (watch);
  return done;
}

static gboolean
set (const gchar *body, GError **error)
{
  g_autoptr (GPtrArray) chain = make_chain ();
  g_autoptr (JsonObject) state = json_object_new ();
  g_autoptr (JsonObject) request = gst_cam_tune_props_parse (body);

  if (request && json_object_has_member (request, "step"))
    return calibrate (chain, request, error);
  if (!gst_cam_tune_props_set (chain, request, NULL, error))
    return FALSE;
  gst_cam_tune_props_describe (chain, &(GstCamTuneFacts){ 0 }, state);
  g_free (gst_cam_tune_launch_line (chain, NULL, NULL));
  return TRUE;
}

gboolean
fuzz_read (const FuzzPart *first, const FuzzPart *second, GError **error)
{
  if (second->size <= MAX_PART)
    serve (second->text);
  return first->size == 0 || first->size > MAX_PART || set (first->text, error);
}
