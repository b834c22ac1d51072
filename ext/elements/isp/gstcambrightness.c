/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcambrightness.h"

#include <gst/gst.h>
#include <math.h>
#include <stdlib.h>

#define N_RUNS GST_CAM_BRIGHTNESS_RUNS
#define COLUMNS 40
#define RUN_LENGTH 16
#define CLIPPED 0.9
/* In codes. It keeps two black frames alike. */
#define FAINTEST 0.25

typedef struct
{
  gfloat share;
  gfloat weight;
} Witness;

static guint
read_sample (const GstCamIspFormat *format, const guint8 *row, gsize x)
{
  if (format->packed)
    return gst_cam_bayer_read_packed ((guint) format->bits, row, x);
  return format->bits > 8 ? GST_READ_UINT16_LE (row + 2 * x) : row[x];
}

static void
measure (GstCamBrightness *self, const GstCamIspFormat *format,
    const GstCamIspFrame *frame, gdouble black)
{
  const gint length = MIN (RUN_LENGTH, format->width);

  self->is_known = TRUE;
  self->mean = 0;
  for (gint i = 0; i < N_RUNS; i++) {
    const gint y =
        (i / COLUMNS * 2 + 1) * format->height / (2 * N_RUNS / COLUMNS);
    const gint first = i % COLUMNS * (format->width - length) / (COLUMNS - 1);
    guint sum = 0, peak = 0;
    gdouble mean;

    for (gint x = first; x < first + length; x++) {
      const guint sample =
          read_sample (format, frame->raw + y * frame->raw_stride, (gsize) x);

      sum += sample;
      peak = MAX (peak, sample);
    }
    mean = (gdouble) sum / length - black;
    self->runs[i] = peak < CLIPPED * (1 << format->bits) ? (gfloat) mean : NAN;
    self->mean += mean / N_RUNS;
  }
}

static int
compare_shares (const void *a, const void *b)
{
  const Witness *x = a, *y = b;

  return (x->share > y->share) - (x->share < y->share);
}

/* A median, since things move. Bright runs weigh more, and it is they that
 * divide, so the darker frame's noise has no bias. */
static gdouble
find_ratio (const GstCamBrightness *bright, const GstCamBrightness *dark)
{
  Witness witnesses[N_RUNS];
  gdouble half = 0;
  guint count = 0;

  for (guint i = 0; i < N_RUNS; i++) {
    if (bright->runs[i] > 1 && !isnan (dark->runs[i])) {
      witnesses[count] =
          (Witness){ dark->runs[i] / bright->runs[i], sqrtf (bright->runs[i]) };
      half += witnesses[count++].weight / 2;
    }
  }
  qsort (witnesses, count, sizeof *witnesses, compare_shares);
  for (guint i = 0; i < count; i++) {
    half -= witnesses[i].weight;
    if (half <= 0)
      return 1 / MAX (witnesses[i].share, 1.0 / GST_CAM_ISP_MAX_RATIO);
  }
  return MAX (bright->mean, FAINTEST) / MAX (dark->mean, FAINTEST);
}

gdouble
gst_cam_brightness_follow (GstCamBrightness *self,
    const GstCamIspFormat *format, const GstCamIspFrame *frame, gdouble black)
{
  const GstCamBrightness before = *self;

  measure (self, format, frame, black);
  if (!before.is_known)
    return 0;
  return self->mean >= before.mean ? find_ratio (self, &before)
                                   : 1 / find_ratio (&before, self);
}
