/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/k510/gstcamk510outlines.h"

/* Those of ds0 and ds1 follow. */
#define F2K_REMAP_MAIN_CFG 0xC04856C5UL
#define R2K_REMAP_MAIN_CFG 0xC04856CCUL
#define MAX_THICKNESS 62

typedef struct
{
  guint32 area, line_control, line_data;
  guint32 right, left, top, bottom;
  guint32 enable, edges[4];
  guint32 thickness_low, thickness_high;
  guint32 cr, cb, y, alpha;
} Remap;

static Remap
describe (const GstCamStream *stream, const GstCamOutline *outline)
{
  const GstVideoRectangle area = gst_cam_stream_place (stream, outline->area);
  const guint thickness = MIN (outline->thickness, MAX_THICKNESS);
  guint8 yuv[3];

  gst_cam_outline_get_yuv (outline->color, &stream->format.colorimetry, yuv);
  return (Remap){ .right = area.x + area.w,
    area.x,
    area.y,
    area.y + area.h,
    TRUE,
    { TRUE, TRUE, TRUE, TRUE },
    thickness & 7,
    thickness >> 3,
    yuv[2],
    yuv[1],
    yuv[0],
    G_MAXUINT8 };
}

gboolean
gst_cam_k510_draw_outlines (GstCamCamera *camera, const GstCamStream *stream,
    const GstCamOutline *outlines, guint count)
{
  GstCamK510Camera *self = (GstCamK510Camera *) camera;
  const gulong request = stream->output +
      (self->port.pipeline ? R2K_REMAP_MAIN_CFG : F2K_REMAP_MAIN_CFG);
  gboolean drawn = TRUE;

  if (stream->output == GST_CAM_K510_DS2)
    return FALSE;

  for (guint i = 0; i < MAX (count, self->n_outlines[stream->output]); i++) {
    Remap remap = i < count ? describe (stream, &outlines[i]) : (Remap){ 0 };

    remap.area = i;
    drawn &=
        gst_cam_file_call (self->isp.file, "REMAP_CFG", request, &remap) == 0;
  }
  self->n_outlines[stream->output] = count;
  return drawn;
}
