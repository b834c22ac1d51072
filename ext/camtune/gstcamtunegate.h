/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The listening socket. libsoup limits neither the number of its clients nor
 * their time, so it gets a connection only after that has passed here. Used by
 * one thread at a time, in the context that was the thread's default at first.
 */

#pragma once

#include <libsoup/soup.h>
#include <string.h>

typedef struct _GstCamTuneGate GstCamTuneGate;

/* libsoup keeps the name of every method that it reads for good. It would also
 * skip empty lines, and read on past the head that was measured. @head ends
 * with an empty line. */
static inline gboolean
gst_cam_tune_gate_takes_method (const gchar *head)
{
  return strncmp (head, "GET ", 4) == 0 || strncmp (head, "POST ", 5) == 0;
}

/* @soup must close each connection after one request. */
GstCamTuneGate *gst_cam_tune_gate_new (
    SoupServer *soup, GInetAddress *address, guint16 port, GError **error);

guint16 gst_cam_tune_gate_get_port (GstCamTuneGate *self);

void gst_cam_tune_gate_free (GstCamTuneGate *self);
