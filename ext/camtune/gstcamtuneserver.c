/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtuneserver.h"

#include <string.h>

#include "ext/camtune/gstcamtuneapi.h"
#include "ext/camtune/gstcamtunegate.h"

#define MAX_BODY 4096

/* Constant while the thread runs. */
struct _GstCamTuneServer
{
  GstCamTuneApi *api;
  GInetAddress *address;
  gchar *token;
  GMainContext *context;
  SoupServer *soup;
  GstCamTuneGate *gate;
  GThread *thread;
  /* Atomic. */
  gint stopping;
};

typedef struct
{
  const gchar *method;
  const gchar *path;
  void (*serve) (GstCamTuneApi *api, SoupServerMessage *message);
  /* Without a function: a part of the page, which holds no secret. */
  const gchar *resource;
  const gchar *type;
} Route;

#define PAGE(name, mime) \
  .resource = "/org/freedesktop/gstreamer/camtune/" name, \
  .type = mime "; charset=utf-8"
#define SCRIPT(name) \
  { \
    "GET", "/" name, PAGE (name, "text/javascript") \
  }

static const Route routes[] = {
  { "GET", "/", PAGE ("index.html", "text/html") },
  { "GET", "/style.css", PAGE ("style.css", "text/css") },
  SCRIPT ("calibration.js"),
  SCRIPT ("charts.js"),
  SCRIPT ("common.js"),
  SCRIPT ("controls.js"),
  SCRIPT ("entry.js"),
  SCRIPT ("exports.js"),
  SCRIPT ("layout.js"),
  SCRIPT ("page.js"),
  SCRIPT ("tools.js"),
  SCRIPT ("viewer.js"),
  { "GET", "/state", .serve = gst_cam_tune_api_state },
  { "GET", "/picture", .serve = gst_cam_tune_api_picture },
  { "GET", "/pixels", .serve = gst_cam_tune_api_pixels },
  { "GET", "/frame.dng", .serve = gst_cam_tune_api_dng },
  { "GET", "/tuning.json", .serve = gst_cam_tune_api_tuning },
  { "GET", "/launch.sh", .serve = gst_cam_tune_api_launch },
  { "GET", "/exports", .serve = gst_cam_tune_api_exports },
  { "POST", "/set", .serve = gst_cam_tune_api_set },
  { "POST", "/calibrate", .serve = gst_cam_tune_api_calibrate },
};

static const Route *
find_route (SoupServerMessage *message)
{
  const gchar *path = g_uri_get_path (soup_server_message_get_uri (message));

  for (guint i = 0; i < G_N_ELEMENTS (routes); i++) {
    if (g_str_equal (routes[i].path, path) &&
        g_str_equal (
            routes[i].method, soup_server_message_get_method (message)))
      return &routes[i];
  }
  return NULL;
}

/* Whoever owns a name can point it at us, so only addresses count. The port may
 * differ from ours, as it does through a tunnel. */
static gboolean
is_our_host (GstCamTuneServer *self, const gchar *host)
{
  g_autoptr (GSocketConnectable) parsed =
      host ? g_network_address_parse (host, 0, NULL) : NULL;
  g_autoptr (GInetAddress) address = NULL;
  const gchar *name;

  if (!parsed)
    return FALSE;
  name = g_network_address_get_hostname (G_NETWORK_ADDRESS (parsed));
  address = g_inet_address_new_from_string (name);
  if (!address)
    return g_str_equal (name, "localhost");
  return g_inet_address_get_is_any (self->address) ||
      g_inet_address_equal (address, self->address);
}

static gboolean
is_from_our_page (GstCamTuneServer *self, SoupMessageHeaders *headers)
{
  const gchar *host = soup_message_headers_get_one (headers, "Host");
  const gchar *origin = soup_message_headers_get_one (headers, "Origin");

  return is_our_host (self, host) &&
      (!origin ||
          (g_str_has_prefix (origin, "http://") &&
              g_str_equal (origin + strlen ("http://"), host)));
}

/* Comparing digests takes a time that tells nothing of the token. */
static gboolean
has_token (GstCamTuneServer *self, SoupMessageHeaders *headers)
{
  const gchar *given = soup_message_headers_get_one (headers, "Authorization");
  g_autofree gchar *plain = NULL;
  g_autofree gchar *theirs = NULL;
  g_autofree gchar *ours = NULL;

  if (given && g_str_has_prefix (given, "Bearer "))
    plain = g_uri_unescape_string (given + strlen ("Bearer "), NULL);
  if (!plain)
    return FALSE;
  theirs = g_compute_checksum_for_string (G_CHECKSUM_SHA256, plain, -1);
  ours = g_compute_checksum_for_string (G_CHECKSUM_SHA256, self->token, -1);
  return g_str_equal (theirs, ours);
}

/* Sets a status if the request is refused. */
static void
guard (GstCamTuneServer *self, SoupServerMessage *message)
{
  SoupMessageHeaders *headers =
      soup_server_message_get_request_headers (message);
  const gchar *site = soup_message_headers_get_one (headers, "Sec-Fetch-Site");
  const Route *route = find_route (message);

  if (!is_from_our_page (self, headers) ||
      (route && route->serve && site && !g_str_equal (site, "same-origin") &&
          !g_str_equal (site, "none")))
    gst_cam_tune_reply (message, SOUP_STATUS_FORBIDDEN, GST_CAM_TUNE_TEXT,
        "Foreign Host or Origin; use the URL that camtune printed.");
  else if (!route)
    gst_cam_tune_reply (message, SOUP_STATUS_NOT_FOUND, GST_CAM_TUNE_TEXT,
        "There is no such page.");
  else if (route->serve && self->token && !has_token (self, headers))
    gst_cam_tune_reply (message, SOUP_STATUS_UNAUTHORIZED, GST_CAM_TUNE_TEXT,
        "The token is missing or wrong; use the URL that camtune printed.");
  else if (soup_message_headers_get_one (headers, "Transfer-Encoding") ||
      (guint64) soup_message_headers_get_content_length (headers) > MAX_BODY)
    gst_cam_tune_reply (message, SOUP_STATUS_REQUEST_ENTITY_TOO_LARGE,
        GST_CAM_TUNE_TEXT,
        "A body needs a Content-Length of at most " G_STRINGIFY (MAX_BODY) ".");
  else if (g_str_equal (route->method, "POST") &&
      g_strcmp0 (soup_message_headers_get_content_type (headers, NULL),
          GST_CAM_TUNE_JSON) != 0)
    gst_cam_tune_reply (message, SOUP_STATUS_UNSUPPORTED_MEDIA_TYPE,
        GST_CAM_TUNE_TEXT, "Expected " GST_CAM_TUNE_JSON ".");
}

static void
on_head (G_GNUC_UNUSED SoupServer *soup, SoupServerMessage *message,
    G_GNUC_UNUSED const gchar *path, G_GNUC_UNUSED GHashTable *query,
    gpointer data)
{
  guard (data, message);
  soup_message_body_set_accumulate (
      soup_server_message_get_request_body (message),
      soup_server_message_get_status (message) == SOUP_STATUS_NONE);
}

static void
on_request (G_GNUC_UNUSED SoupServer *soup, SoupServerMessage *message,
    G_GNUC_UNUSED const gchar *path, G_GNUC_UNUSED GHashTable *query,
    gpointer data)
{
  const Route *route = find_route (message);
  g_autoptr (GBytes) bytes = NULL;

  if (route->serve) {
    route->serve (((GstCamTuneServer *) data)->api, message);
    return;
  }
  bytes = g_resources_lookup_data (route->resource, 0, NULL);
  gst_cam_tune_reply_bytes (message, route->type, bytes);
}

/* Also for requests that libsoup refuses by itself. */
static void
on_started (G_GNUC_UNUSED SoupServer *soup, SoupServerMessage *message,
    G_GNUC_UNUSED gpointer data)
{
  SoupMessageHeaders *headers =
      soup_server_message_get_response_headers (message);

  soup_message_body_set_accumulate (
      soup_server_message_get_request_body (message), FALSE);
  soup_message_headers_replace (headers, "Connection", "close");
  soup_message_headers_replace (headers, "Cache-Control", "no-store");
  soup_message_headers_replace (headers, "X-Content-Type-Options", "nosniff");
  soup_message_headers_replace (
      headers, "Cross-Origin-Resource-Policy", "same-origin");
  soup_message_headers_replace (headers, "Content-Security-Policy",
      "default-src 'self'; frame-ancestors 'none'");
}

static gpointer
run (gpointer data)
{
  GstCamTuneServer *self = data;

  g_main_context_push_thread_default (self->context);
  while (!g_atomic_int_get (&self->stopping))
    g_main_context_iteration (self->context, TRUE);
  g_main_context_pop_thread_default (self->context);
  return NULL;
}

static gboolean
open_gate (GstCamTuneServer *self, guint16 port, GError **error)
{
  g_main_context_push_thread_default (self->context);
  self->soup = soup_server_new ("server-header", "camtune", NULL);
  g_signal_connect (
      self->soup, "request-started", G_CALLBACK (on_started), NULL);
  soup_server_add_early_handler (self->soup, NULL, on_head, self, NULL);
  soup_server_add_handler (self->soup, NULL, on_request, self, NULL);
  self->gate = gst_cam_tune_gate_new (self->soup, self->address, port, error);
  g_main_context_pop_thread_default (self->context);
  return self->gate != NULL;
}

GstCamTuneServer *
gst_cam_tune_server_new (GstElement *owner, GstCamTuneWatch *watch,
    const gchar *address, guint16 port, const gchar *token, GError **error)
{
  g_autoptr (GInetAddress) parsed = g_inet_address_new_from_string (
      g_str_equal (address, "localhost") ? "127.0.0.1" : address);
  GstCamTuneServer *self;

  if (!parsed || (!token && !g_inet_address_get_is_loopback (parsed))) {
    g_set_error (error, G_IO_ERROR, G_IO_ERROR_INVALID_ARGUMENT,
        "address=%s %s", address,
        parsed ? "lets other machines in, so it needs a token: set `token` to "
                 "a long secret."
               : "is not an IP address.");
    return NULL;
  }

  self = g_new0 (GstCamTuneServer, 1);
  self->api = gst_cam_tune_api_new (owner, watch);
  self->address = g_steal_pointer (&parsed);
  self->token = g_strdup (token);
  self->context = g_main_context_new ();
  if (!open_gate (self, port, error)) {
    g_prefix_error (error,
        "Cannot listen on %s, port %u (port=0 picks a free one): ", address,
        port);
    gst_cam_tune_server_free (self);
    return NULL;
  }
  self->thread = g_thread_new ("camtune", run, self);
  return self;
}

gchar *
gst_cam_tune_server_get_url (GstCamTuneServer *self)
{
  g_autofree gchar *host = g_inet_address_to_string (self->address);
  g_autofree gchar *token =
      self->token ? g_uri_escape_string (self->token, NULL, FALSE) : NULL;
  g_autofree gchar *fragment =
      token ? g_strconcat ("token=", token, NULL) : NULL;

  return g_uri_join (G_URI_FLAGS_ENCODED, "http", NULL, host,
      gst_cam_tune_gate_get_port (self->gate), "/", NULL, fragment);
}

void
gst_cam_tune_server_free (GstCamTuneServer *self)
{
  g_atomic_int_set (&self->stopping, TRUE);
  g_main_context_wakeup (self->context);
  g_clear_pointer (&self->thread, g_thread_join);

  g_main_context_push_thread_default (self->context);
  soup_server_disconnect (self->soup);
  g_clear_pointer (&self->gate, gst_cam_tune_gate_free);
  while (g_main_context_iteration (self->context, FALSE))
    continue;
  g_object_unref (self->soup);
  g_main_context_pop_thread_default (self->context);

  g_main_context_unref (self->context);
  gst_cam_tune_api_free (self->api);
  g_object_unref (self->address);
  g_free (self->token);
  g_free (self);
}
