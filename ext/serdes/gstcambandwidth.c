/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/serdes/gstcambandwidth.h"

#include <math.h>

#include "ext/io/gstcamfile.h"

/* Line coding and packet headers take the rest of each Gbit/s. */
#define LINK_PAYLOAD_MBPS 850

guint32
gst_cam_bandwidth_kbps (const GstCamLinkStream *stream)
{
  gdouble kbps = ceil ((gdouble) stream->width * stream->height *
      stream->bits_per_pixel * stream->fps_n / MAX (stream->fps_d, 1) / 1000);

  return (guint32) CLAMP (kbps, 1, G_MAXUINT32);
}

static gboolean
check_fit (const GstCamLinkStream *stream, guint64 others_kbps,
    const gchar *path, guint limit_mbps, GError **error)
{
  guint32 kbps = gst_cam_bandwidth_kbps (stream);
  g_autofree gchar *others = NULL;

  if (kbps + others_kbps <= (guint64) limit_mbps * 1000)
    return TRUE;

  if (others_kbps)
    others = g_strdup_printf (" and other streams use %.0f Mbit/s, together "
                              "%.0f Mbit/s",
        (gdouble) others_kbps / 1000, (gdouble) (kbps + others_kbps) / 1000);
  return gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
      "%ux%u with %u bits at %.5g fps needs %.0f Mbit/s%s, but %s carries %u "
      "Mbit/s.\nLower the size or the frame rate, or raise the rate in the "
      "board file.",
      stream->width, stream->height, stream->bits_per_pixel,
      (gdouble) stream->fps_n / MAX (stream->fps_d, 1), kbps / 1000.0,
      others ? others : "", path, limit_mbps);
}

gboolean
gst_cam_bandwidth_check (const GstCamBoardLink *wiring,
    const GstCamLinkStream *stream,
    const guint64 others_kbps[GST_CAM_GMSL_LINKS], GError **error)
{
  const GstCamBoardDeserializer *chip = wiring->deserializer;
  g_autofree gchar *port = g_strdup_printf ("port %c (%u x %u Mbit/s)",
      'A' + chip->port, chip->lanes, chip->lane_mbps);
  g_autofree gchar *link =
      g_strdup_printf ("a link of %u Gbit/s", wiring->gbps);
  guint64 all_kbps = 0;

  for (guint i = 0; i < GST_CAM_GMSL_LINKS; i++)
    all_kbps += others_kbps[i];

  return check_fit (stream, others_kbps[wiring->index], link,
             wiring->gbps * LINK_PAYLOAD_MBPS, error) &&
      check_fit (stream, all_kbps, port, chip->lanes * chip->lane_mbps, error);
}
