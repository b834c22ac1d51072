/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/camtune/gstcamtunegate.h"

#include <poll.h>
#include <string.h>
#include <sys/socket.h>

#define MAX_CLIENTS 32
#define MAX_HEAD 8192
#define CLIENT_TIME_US (10 * G_TIME_SPAN_SECOND)
#define SWEEP_MS 10

typedef struct
{
  GSocketConnection *connection;
  gint64 deadline;
  gboolean admitted;
} Client;

struct _GstCamTuneGate
{
  SoupServer *soup;
  GSocket *socket;
  GSource *accepting;
  /* Only while there are clients. */
  GSource *sweeping;
  Client clients[MAX_CLIENTS];
  guint n_clients;
};

static void
turn_away (GSocket *socket, const gchar *status)
{
  g_autofree gchar *text = g_strdup_printf (
      "HTTP/1.1 %s\r\nConnection: close\r\nContent-Length: 0\r\n\r\n", status);

  g_socket_send_with_blocking (socket, text, strlen (text), FALSE, NULL, NULL);
}

/* Hands the client on once its whole head has come; FALSE to drop it. */
static gboolean
admit (GstCamTuneGate *self, Client *client)
{
  GSocket *socket = g_socket_connection_get_socket (client->connection);
  g_autoptr (GSocketAddress) local = NULL;
  g_autoptr (GSocketAddress) remote = NULL;
  struct pollfd state = { g_socket_get_fd (socket), POLLIN | POLLRDHUP, 0 };
  gchar head[MAX_HEAD];
  gssize size;

  if (poll (&state, 1, 0) <= 0)
    return TRUE;
  size = recv (state.fd, head, sizeof head, MSG_PEEK | MSG_DONTWAIT);
  if (size <= 0)
    return FALSE;
  if (!memmem (head, (gsize) size, "\r\n\r\n", 4)) {
    if (size == MAX_HEAD)
      turn_away (socket, "431 Request Header Fields Too Large");
    return size < MAX_HEAD && !(state.revents & POLLRDHUP);
  }
  if (!gst_cam_tune_gate_takes_method (head)) {
    turn_away (socket, "405 Method Not Allowed\r\nAllow: GET, POST");
    return FALSE;
  }

  local = g_socket_get_local_address (socket, NULL);
  remote = g_socket_get_remote_address (socket, NULL);
  client->admitted = local && remote &&
      soup_server_accept_iostream (
          self->soup, G_IO_STREAM (client->connection), local, remote, NULL);
  return client->admitted;
}

static gboolean
keep (GstCamTuneGate *self, Client *client)
{
  const gboolean late = g_get_monotonic_time () > client->deadline;

  if (g_io_stream_is_closed (G_IO_STREAM (client->connection)))
    return FALSE;
  if (!client->admitted)
    return !late && admit (self, client);
  /* libsoup sees the end of the stream, and closes it. */
  if (late)
    g_socket_shutdown (
        g_socket_connection_get_socket (client->connection), TRUE, TRUE, NULL);
  return !late;
}

static void
clear_source (GSource **source)
{
  if (*source)
    g_source_destroy (*source);
  g_clear_pointer (source, g_source_unref);
}

static gboolean
sweep (gpointer data)
{
  GstCamTuneGate *self = data;

  for (guint i = self->n_clients; i-- > 0;) {
    if (keep (self, &self->clients[i]))
      continue;
    g_object_unref (self->clients[i].connection);
    self->clients[i] = self->clients[--self->n_clients];
  }
  if (!self->n_clients)
    clear_source (&self->sweeping);
  return G_SOURCE_CONTINUE;
}

static gboolean
on_client (
    GSocket *listener, G_GNUC_UNUSED GIOCondition condition, gpointer data)
{
  GstCamTuneGate *self = data;
  g_autoptr (GSocket) socket = g_socket_accept (listener, NULL, NULL);

  if (!socket)
    return G_SOURCE_CONTINUE;
  sweep (self);
  if (self->n_clients == MAX_CLIENTS) {
    turn_away (socket, "503 Service Unavailable");
    return G_SOURCE_CONTINUE;
  }
  self->clients[self->n_clients++] = (Client){
    .connection = g_socket_connection_factory_create_connection (socket),
    .deadline = g_get_monotonic_time () + CLIENT_TIME_US,
  };
  if (!self->sweeping) {
    self->sweeping = g_timeout_source_new (SWEEP_MS);
    g_source_set_callback (self->sweeping, sweep, self, NULL);
    g_source_attach (self->sweeping, g_main_context_get_thread_default ());
  }
  return G_SOURCE_CONTINUE;
}

GstCamTuneGate *
gst_cam_tune_gate_new (
    SoupServer *soup, GInetAddress *address, guint16 port, GError **error)
{
  g_autoptr (GSocketAddress) place = g_inet_socket_address_new (address, port);
  g_autoptr (GSocket) socket =
      g_socket_new (g_inet_address_get_family (address), G_SOCKET_TYPE_STREAM,
          G_SOCKET_PROTOCOL_TCP, error);
  GstCamTuneGate *self;

  if (!socket)
    return NULL;
  g_socket_set_blocking (socket, FALSE);
  g_socket_set_listen_backlog (socket, 2 * MAX_CLIENTS);
  if (!g_socket_bind (socket, place, TRUE, error) ||
      !g_socket_listen (socket, error))
    return NULL;

  self = g_new0 (GstCamTuneGate, 1);
  self->soup = soup;
  self->socket = g_steal_pointer (&socket);
  self->accepting = g_socket_create_source (self->socket, G_IO_IN, NULL);
  g_source_set_callback (
      self->accepting, G_SOURCE_FUNC (on_client), self, NULL);
  g_source_attach (self->accepting, g_main_context_get_thread_default ());
  return self;
}

guint16
gst_cam_tune_gate_get_port (GstCamTuneGate *self)
{
  g_autoptr (GSocketAddress) place =
      g_socket_get_local_address (self->socket, NULL);

  return g_inet_socket_address_get_port (G_INET_SOCKET_ADDRESS (place));
}

void
gst_cam_tune_gate_free (GstCamTuneGate *self)
{
  clear_source (&self->accepting);
  clear_source (&self->sweeping);
  for (guint i = 0; i < self->n_clients; i++)
    g_object_unref (self->clients[i].connection);
  g_socket_close (self->socket, NULL);
  g_object_unref (self->socket);
  g_free (self);
}
