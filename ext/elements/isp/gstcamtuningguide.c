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

/* A window that misses the frame is none. */
static void
place_window (
    gdouble window[4], const gdouble pixels[4], const GstCamIspView *view)
{
  gdouble placed[4];

  for (guint i = 0; i < 2; i++) {
    const gdouble from = pixels[i] - view->origin[i];
    const gdouble start = MAX (from / view->size[i], 0);
    const gdouble end = MIN ((from + pixels[i + 2]) / view->size[i], 1);

    if (view->size[i] <= 0 || end <= start)
      return;
    placed[i] = view->flipped[i] ? 1 - end : start;
    placed[i + 2] = end - start;
  }
  memcpy (window, placed, sizeof placed);
}

static void
fill_ae (GstCamGuideAe *ae, const GstCamTuningAe *tuned,
    const GstCamIspView *view, gdouble line_us)
{
  ae->n_targets = copy_table (ae->targets, &tuned->target);
  ae->n_steps = copy_table (ae->steps, &tuned->steps);
  ae->tolerance = tuned->tolerance;
  ae->metering = tuned->metering;
  ae->constraint = tuned->constraint;
  for (guint i = 0; i < 2; i++) {
    ae->gain[i] = tuned->gain[i];
    ae->exposure_us[i] = tuned->exposure_us[i] > 0
        ? tuned->exposure_us[i]
        : tuned->exposure_lines[i] * line_us;
  }
  if (tuned->region[2] > 0 && tuned->region[3] > 0)
    memcpy (ae->window, tuned->region, sizeof ae->window);
  else
    place_window (ae->window, tuned->window, view);
}

static void
fill_awb (GstCamGuideAwb *awb, const GstCamTuningAwb *tuned,
    const GstCamIspView *view)
{
  awb->n_illuminants = copy_table (awb->illuminants, &tuned->curve);
  awb->n_priors = copy_table (awb->priors, &tuned->priors);
  memcpy (awb->off_curve, tuned->off_curve, sizeof tuned->off_curve);
  memcpy (awb->modes, tuned->modes, sizeof tuned->modes);
  memcpy (awb->red_range, tuned->red_range, sizeof tuned->red_range);
  memcpy (awb->blue_range, tuned->blue_range, sizeof tuned->blue_range);
  place_window (awb->window, tuned->window, view);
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

  fill_ae (&guide->ae, &tuning->ae, view, line_us);
  fill_awb (&guide->awb, &tuning->awb, view);
  if (lux->luma > 0)
    guide->lux_scale =
        lux->illuminance * lux->exposure_us * lux->gain / lux->luma;
  return is_empty (guide) ? NULL : g_steal_pointer (&guide);
}

static gboolean
is_same_view (const GstCamIspView *a, const GstCamIspView *b)
{
  for (guint i = 0; i < 2; i++) {
    if (a->origin[i] != b->origin[i] || a->size[i] != b->size[i] ||
        a->flipped[i] != b->flipped[i])
      return FALSE;
  }
  return TRUE;
}

void
gst_cam_tuning_guide_annotate (GstCamTuningGuide *self, GstCamTuning *tuning,
    const GstCamIspView *view, GstCamFrameMeta *meta)
{
  const gdouble line_us = meta->limits.exposure_step_us;

  if (!tuning)
    return;
  if (tuning != self->tuning || line_us != self->line_us ||
      !is_same_view (view, &self->view)) {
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
