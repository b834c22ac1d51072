/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/serdes/gstcamusers.h"

#include <errno.h>
#include <sys/file.h>

/* Long enough for a dozen links that fail to lock before our turn. */
#define LOCK_TIMEOUT_S 15
#define LOCK_POLL_US 2000

/* Versions of this code meet on one bus, so keys keep their meaning. */
#define MARK_SETTINGS 0x00
#define MARK_SYNC_PERIOD 0x01
#define MARK_ALIAS(link) (0x10 + (link))
#define MARK_KBPS(link, pipe) (0x20 + 0x10 * (link) + (pipe))

gboolean
gst_cam_users_lock (GstCamFile *bus, GError **error)
{
  /* The holder is another thread or process, so this is the wall clock. */
  gint64 deadline =
      g_get_monotonic_time () + LOCK_TIMEOUT_S * G_TIME_SPAN_SECOND;

  while (bus->sys->flock (bus->sys, bus->fd, LOCK_EX | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK)
      return gst_cam_file_check (bus, "flock", errno, error);
    if (g_get_monotonic_time () > deadline)
      return gst_cam_fail (error, GST_CAM_ERROR_BUSY,
          "another program has kept %s locked for %d s.\n`fuser -v %s` shows "
          "which.",
          bus->path, LOCK_TIMEOUT_S, bus->path);
    g_usleep (LOCK_POLL_US);
  }
  return TRUE;
}

void
gst_cam_users_unlock (GstCamFile *bus)
{
  bus->sys->flock (bus->sys, bus->fd, LOCK_UN);
}

static guint16
key_of (const GstCamBoardLink *wiring, guint mark)
{
  return wiring->deserializer->i2c_address << 8 | mark;
}

static guint32
get_mark (GstCamFile *bus, const GstCamBoardLink *wiring, guint mark, int *code)
{
  gint64 value = bus->sys->get_mark (bus->sys, bus->fd, key_of (wiring, mark));

  if (value < 0)
    *code = errno;
  return (guint32) MAX (value, 0);
}

static gboolean
set_mark (GstCamFile *bus, const GstCamBoardLink *wiring, guint mark,
    guint32 value, GError **error)
{
  return bus->sys->set_mark (bus->sys, bus->fd, key_of (wiring, mark), value) ==
      0 ||
      gst_cam_file_check (bus, "F_OFD_SETLK", errno, error);
}

gboolean
gst_cam_users_read (GstCamFile *bus, const GstCamBoardLink *wiring,
    GstCamUsers *others, GError **error)
{
  int code = 0;

  *others = (GstCamUsers){ 0 };
  others->settings = get_mark (bus, wiring, MARK_SETTINGS, &code);
  others->sync_period_ns = get_mark (bus, wiring, MARK_SYNC_PERIOD, &code);

  for (guint link = 0; link < GST_CAM_GMSL_LINKS; link++) {
    guint alias = get_mark (bus, wiring, MARK_ALIAS (link), &code);

    others->serializer_aliases[link] = alias;
    others->links |= alias ? 1U << link : 0;
    for (guint pipe = 0; pipe < GST_CAM_GMSL_CHANNELS; pipe++) {
      guint32 kbps = get_mark (bus, wiring, MARK_KBPS (link, pipe), &code);

      others->link_kbps[link] += kbps;
      others->pipes |= kbps ? 1U << pipe : 0;
    }
  }
  return gst_cam_file_check (bus, "F_OFD_GETLK", code, error);
}

guint32
gst_cam_users_settings (const GstCamBoardDeserializer *deserializer)
{
  return deserializer->lane_mbps << 16 | deserializer->lanes << 8 |
      deserializer->port << 4 | deserializer->sync;
}

gboolean
gst_cam_users_mark_link (GstCamFile *bus, const GstCamBoardLink *wiring,
    gboolean used, GError **error)
{
  return set_mark (bus, wiring, MARK_SETTINGS,
             used ? gst_cam_users_settings (wiring->deserializer) : 0, error) &&
      set_mark (bus, wiring, MARK_ALIAS (wiring->index),
          used ? wiring->serializer_alias : 0, error);
}

gboolean
gst_cam_users_mark_stream (GstCamFile *bus, const GstCamBoardLink *wiring,
    guint32 kbps, guint32 sync_period_ns, GError **error)
{
  return set_mark (bus, wiring, MARK_KBPS (wiring->index, wiring->channel),
             kbps, error) &&
      set_mark (bus, wiring, MARK_SYNC_PERIOD, sync_period_ns, error);
}
