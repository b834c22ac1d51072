/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/cam/gstcamguide.h"

G_DEFINE_BOXED_TYPE (
    GstCamGuide, gst_cam_guide, gst_cam_guide_ref, gst_cam_guide_unref)

/**
 * gst_cam_guide_new:
 *
 * Returns: (transfer full): a guide that leaves everything open. It is
 *   read-only once it is in a meta.
 */
GstCamGuide *
gst_cam_guide_new (void)
{
  return g_atomic_rc_box_new0 (GstCamGuide);
}

/**
 * gst_cam_guide_ref:
 * @guide: a guide from gst_cam_guide_new()
 *
 * Returns: (transfer full): @guide
 */
GstCamGuide *
gst_cam_guide_ref (GstCamGuide *guide)
{
  return g_atomic_rc_box_acquire (guide);
}

/**
 * gst_cam_guide_unref:
 * @guide: (transfer full): a guide from gst_cam_guide_new()
 */
void
gst_cam_guide_unref (GstCamGuide *guide)
{
  g_atomic_rc_box_release (guide);
}
