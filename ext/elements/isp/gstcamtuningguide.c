/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamtuningguide.h"

#include <string.h>

G_STATIC_ASSERT (GST_CAM_TUNING_MAX_ILLUMINANTS <= GST_CAM_GUIDE_MAX_POINTS);
G_STATIC_ASSERT (GST_CAM_TUNING_MAX_ROWS <= GST_CAM_GUIDE_MAX_PRIORS);
G_STATIC_ASSERT (GST_CAM_TUNING_N_AWB_MODES <= GST_CAM_GUIDE_MAX_MODES);

static guint
copy_table (gpointer rows, const GstCamTuningTable *table)
{
  memcpy (rows, table->cells, sizeof (gdouble) * table->rows * table->width);
  return table->rows;
}

/* Into a guide's @window, unless that has a size. One that misses the frame is
 * none. */
static void
place_window (
    gdouble *window, const GstCamIspRect *pixels, const GstCamIspView *view)
{
  GstCamIspRect placed;

  memcpy (&placed, window, sizeof placed);
  if (placed.size[0] > 0 && placed.size[1] > 0)
    return;
  memset (window, 0, sizeof placed);
  for (guint i = 0; i < 2; i++) {
    const gdouble size = view->rect.size[i];
    const gdouble from = pixels->origin[i] - view->rect.origin[i];
    const gdouble start = MAX (from / size, 0);
    const gdouble end = MIN ((from + pixels->size[i]) / size, 1);

    if (size <= 0 || end <= start)
      return;
    placed.origin[i] = view->flipped[i] ? 1 - end : start;
    placed.size[i] = end - start;
  }
  memcpy (window, &placed, sizeof placed);
}

static gboolean
is_empty (const GstCamGuide *guide)
{
  const guint8 *bytes = (const guint8 *) guide;

  return bytes[0] == 0 && memcmp (bytes, bytes + 1, sizeof *guide - 1) == 0;
}

static GstCamGuide *
make_guide (
    const GstCamTuning *tuning, const GstCamIspView *view, gdouble line_us)
{
  g_autoptr (GstCamGuide) guide = gst_cam_guide_new ();
  const GstCamTuningLux *lux = &tuning->lux;
  GstCamGuideAe *ae = &guide->ae;
  GstCamGuideAwb *awb = &guide->awb;

  *ae = tuning->ae;
  ae->n_targets = copy_table (ae->targets, &tuning->ae_targets);
  ae->n_steps = copy_table (ae->steps, &tuning->ae_steps);
  for (guint i = 0; i < 2; i++) {
    if (ae->exposure_us[i] <= 0)
      ae->exposure_us[i] = tuning->exposure_lines[i] * line_us;
  }
  place_window (ae->window, &tuning->ae_window, view);

  *awb = tuning->awb;
  awb->n_illuminants = copy_table (awb->illuminants, &tuning->illuminants);
  awb->n_priors = copy_table (awb->priors, &tuning->priors);
  place_window (awb->window, &tuning->awb_window, view);
  if (lux->luma > 0)
    guide->lux_scale =
        lux->illuminance * lux->exposure_us * lux->gain / lux->luma;
  return is_empty (guide) ? NULL : g_steal_pointer (&guide);
}

void
gst_cam_tuning_guide_annotate (GstCamTuningGuide *self, GstCamTuning *tuning,
    const GstCamIspView *view, GstCamFrameMeta *meta)
{
  const gdouble line_us = meta->limits.exposure_step_us;

  if (!tuning)
    return;
  if (tuning != self->tuning || line_us != self->line_us ||
      memcmp ((const guint8 *) view, (guint8 *) &self->view, sizeof *view) !=
          0) {
    const GstCamTuningGuide fresh = { make_guide (tuning, view, line_us),
      gst_cam_tuning_ref (tuning), *view, line_us };

    gst_cam_tuning_guide_clear (self);
    *self = fresh;
  }
  if (self->guide) {
    g_clear_pointer (&meta->guide, gst_cam_guide_unref);
    meta->guide = gst_cam_guide_ref (self->guide);
  }
}

void
gst_cam_tuning_guide_clear (GstCamTuningGuide *self)
{
  g_clear_pointer (&self->guide, gst_cam_guide_unref);
  g_clear_pointer (&self->tuning, gst_cam_tuning_unref);
}
