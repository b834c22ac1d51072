/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/k510/gstcamk510hub.h"

#define OTHER(pipeline) ((GstCamK510Pipeline) (1 - (pipeline)))

typedef struct
{
  /* NULL while the camera is closed. */
  const GstCamK510Port *port;
  /* Its `video` is NULL until the camera is configured. */
  GstCamK510Input input;
  gboolean streaming;
} Seat;

struct _GstCamK510Hub
{
  /* Holds the claim. */
  GstCamFile *media;

  GMutex lock;
  /* Under lock; a seat's `port` changes under hubs_lock as well. */
  Seat seats[GST_CAM_K510_N_PIPELINES];
  /* A STREAMOFF has reset CSI2 and VI, and no STREAMON has followed. */
  gboolean receiver_down;
  /* As last sent to CSI2 and VI. */
  GByteArray *sent[GST_CAM_K510_PAYLOAD_VI + 1];
};

static GMutex hubs_lock;
static GSList *hubs; /* hubs_lock */

/* Each element has a table of system calls of its own. Whether it leads to a
 * chip that is in use shows in the claim. */
static GstCamK510Hub *
find_hub (const GstCamK510Port *port, GError **error)
{
  g_autoptr (GstCamFile) media =
      gst_cam_file_open (port->sys, port->graph->file->path, error);
  g_autoptr (GError) failure = NULL;
  GstCamK510Hub *hub;

  if (!media)
    return NULL;
  if (gst_cam_file_claim (media, &failure)) {
    hub = g_new0 (GstCamK510Hub, 1);
    hub->media = g_steal_pointer (&media);
    g_mutex_init (&hub->lock);
    hubs = g_slist_prepend (hubs, hub);
    return hub;
  }

  for (GSList *item = hubs; item; item = item->next) {
    hub = item->data;
    if (hub->media->sys->open == port->sys->open &&
        g_str_equal (hub->media->path, media->path) &&
        !hub->seats[port->pipeline].port)
      return hub;
  }
  gst_cam_fail (error, failure->code,
      "%s\nBoth cameras of a K510 have to be in one process.",
      failure->message);
  return NULL;
}

gboolean
gst_cam_k510_hub_check_idle (GstCamK510Port *port, GError **error)
{
  const Seat *seats = port->hub->seats;

  return seats[GST_CAM_K510_F2K].streaming ||
      seats[GST_CAM_K510_R2K].streaming ||
      gst_cam_k510_graph_check_idle (port->sys, port->graph->file->path, error);
}

static void
restart_if_streaming (const Seat *seat)
{
  if (seat->streaming)
    g_atomic_int_set (seat->port->wants_restart, TRUE);
}

gboolean
gst_cam_k510_hub_join (GstCamK510Port *port, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&hubs_lock);
  g_autoptr (GstCamFile) f2k = gst_cam_file_open (
      port->sys, port->parts.branches[GST_CAM_K510_F2K].isp->path, error);
  gboolean idle;

  port->hub = f2k ? find_hub (port, error) : NULL;
  if (!port->hub)
    return FALSE;

  port->abi = gst_cam_k510_detect_abi (f2k);
  gst_cam_k510_hub_lock (port);
  port->hub->seats[port->pipeline].port = port;
  idle = gst_cam_k510_hub_check_idle (port, error);
  gst_cam_k510_hub_unlock (port);
  return idle;
}

void
gst_cam_k510_hub_leave (GstCamK510Port *port)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&hubs_lock);
  GstCamK510Hub *hub = g_steal_pointer (&port->hub);
  Seat *seat;

  if (!hub)
    return;
  seat = &hub->seats[port->pipeline];
  g_mutex_lock (&hub->lock);
  g_clear_pointer (&seat->input.video, gst_cam_k510_video_free);
  *seat = (Seat){ 0 };
  if (hub->receiver_down)
    restart_if_streaming (&hub->seats[OTHER (port->pipeline)]);
  g_mutex_unlock (&hub->lock);
  if (hub->seats[OTHER (port->pipeline)].port)
    return;

  hubs = g_slist_remove (hubs, hub);
  for (guint i = 0; i < G_N_ELEMENTS (hub->sent); i++)
    g_clear_pointer (&hub->sent[i], g_byte_array_unref);
  gst_cam_file_unref (hub->media);
  g_mutex_clear (&hub->lock);
  g_free (hub);
}

void
gst_cam_k510_hub_lock (GstCamK510Port *port)
{
  g_mutex_lock (&port->hub->lock);
}

void
gst_cam_k510_hub_unlock (GstCamK510Port *port)
{
  g_mutex_unlock (&port->hub->lock);
}

void
gst_cam_k510_hub_set_streaming (GstCamK510Port *port, gboolean streaming)
{
  GstCamK510Hub *hub = port->hub;
  Seat *seat = &hub->seats[port->pipeline];

  if (seat->streaming == streaming)
    return;
  seat->streaming = streaming;
  hub->receiver_down = !streaming;
  /* Any STREAMOFF resets the receiver, and mutes F2K's interrupts. If F2K is
   * only restarting, its STREAMON puts both right; to restart R2K as well would
   * restart F2K again, for ever. */
  if (!streaming &&
      (port->pipeline == GST_CAM_K510_R2K ||
          !g_atomic_int_get (port->wants_restart)))
    restart_if_streaming (&hub->seats[OTHER (port->pipeline)]);
}

/* All of them if @video is NULL. */
static guint
used_outputs (const GstCamK510Video *video, GstCamK510Pipeline pipeline)
{
  guint outputs = 0;

  for (guint i = 0; i < GST_CAM_K510_N_OUTPUTS; i++) {
    if (!video || video->sensors[pipeline].outputs[i].used)
      outputs |= 1U << i;
  }
  return outputs;
}

gboolean
gst_cam_k510_hub_link (
    GstCamK510Port *port, const GstCamK510Input *input, GError **error)
{
  GstCamK510Pipeline own = port->pipeline, other = OTHER (own);
  Seat *seat = &port->hub->seats[own];
  const Seat *neighbour = &port->hub->seats[other];
  guint outputs[GST_CAM_K510_N_PIPELINES] = { 0 };
  guint needed[GST_CAM_K510_N_PIPELINES] = { 0 };
  struct v4l2_mbus_framefmt present = { 0 };

  g_clear_pointer (&seat->input.video, gst_cam_k510_video_free);
  seat->input = *input;
  seat->input.video = gst_cam_k510_video_copy (input->video);

  /* A stream freezes the links of both cameras, so each gets those that it may
   * come to need while the other runs. */
  needed[own] = used_outputs (input->video, own);
  outputs[own] = neighbour->port ? used_outputs (port->file, own) : needed[own];
  if (port->parts.branches[other].sensor)
    outputs[other] = used_outputs (
        neighbour->port ? neighbour->port->file : port->file, other);

  return gst_cam_k510_graph_link (
             port->sys, port->graph->file->path, outputs, needed, error) &&
      (neighbour->input.video ||
          gst_cam_k510_graph_set_input (
              &port->parts, port->sys, other, &present, error));
}

/* The receiver's keys come from a video config if either camera has one. */
static GstCamK510Video *
merge_inputs (const GstCamK510Port *port)
{
  const Seat *seats = port->hub->seats;
  const Seat *neighbour = &seats[OTHER (port->pipeline)];
  GstCamK510Video *video = gst_cam_k510_video_copy (
      !port->file && neighbour->port && neighbour->port->file
          ? neighbour->port->file
          : seats[port->pipeline].input.video);

  for (guint p = 0; p < GST_CAM_K510_N_PIPELINES; p++) {
    const GstCamK510Input *input = &seats[p].input;
    GstCamK510Sensor *to = &video->sensors[p];

    if (!input->video)
      continue;
    to->total_width = input->video->sensors[p].total_width;
    to->total_height = input->video->sensors[p].total_height;
    to->active_width = input->video->sensors[p].active_width;
    to->exact = input->video->sensors[p].exact;
    to->active_height = input->video->sensors[p].active_height;
    gst_cam_k510_video_suggest_input (video, p, input->bits, input->wdr_mode);
  }
  return video;
}

/* Under the other camera's stream there is no reset, and no needless write. */
static gboolean
program_block (GstCamK510Port *port, const GstCamEntity *block,
    GstCamK510Payload payload, const GstCamK510Video *video, GError **error)
{
  gboolean shared = port->hub->seats[OTHER (port->pipeline)].streaming;
  GByteArray **sent = &port->hub->sent[payload];
  g_autoptr (GByteArray) bytes = gst_cam_k510_payload_build (
      payload, video, NULL, port->pipeline, port->abi, 0);
  g_autoptr (GstCamFile) file = NULL;

  if (shared && *sent && (*sent)->len == bytes->len &&
      memcmp ((*sent)->data, bytes->data, bytes->len) == 0)
    return TRUE;

  g_clear_pointer (sent, g_byte_array_unref);
  file = gst_cam_file_open (port->sys, block->path, error);
  if (!file || (!shared && !gst_cam_k510_reset (file, payload, error)) ||
      !gst_cam_k510_send (file, payload, port->pipeline, bytes, error))
    return FALSE;
  *sent = g_steal_pointer (&bytes);
  return TRUE;
}

gboolean
gst_cam_k510_hub_program (GstCamK510Port *port, GError **error)
{
  g_autoptr (GstCamK510Video) video = merge_inputs (port);

  return program_block (
             port, port->parts.vi, GST_CAM_K510_PAYLOAD_VI, video, error) &&
      program_block (
          port, port->parts.csi2, GST_CAM_K510_PAYLOAD_CSI2, video, error);
}
