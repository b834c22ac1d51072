/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The camera under test: its stream, its exposure, and samples of its frames.
 */

#pragma once

#include <json-glib/json-glib.h>

#include "ext/capture/gstcamcapture.h"
#include "ext/platforms/gstcamfact.h"

#define GRID_COLUMNS 64
#define GRID_ROWS 48
#define GRID_CELLS (GRID_COLUMNS * GRID_ROWS)

/* 2x2 cells from all over a frame, in parts of the format's range. */
typedef struct
{
  gfloat cells[GRID_CELLS][4];
} Grid;

typedef struct
{
  GstCamBench parent;

  GstCamCapture *capture;
  /* The frame in hand. */
  GstCamFrameSet set;
  GstCamLimits limits;
  /* As the sensor has taken them. */
  gdouble exposure_us, gain;

  /* What has been measured so far, or else is assumed. */
  gdouble black_level;
  /* The true frame time over the assumed one. */
  gdouble pace;
  guint delay;

  /* The sensor's description, or NULL if there is no sensor of ours; and keys
   * that correct it. */
  const GstCamSensorDesc *desc;
  JsonObject *corrections;
} Bench;

/* Takes @camera. */
void bench_init (Bench *self, GstCamCamera *camera);

void bench_clear (Bench *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Bench, bench_clear)

/* Ends the stream and any test pattern, and lists the modes anew. */
gboolean bench_reset (Bench *self, GError **error);

/* A small mode: raw if there is one, and in 16-bit words if it can be. */
const GstCamMode *bench_usual_mode (const Bench *self);

/* The size in which a mode is run. */
guint bench_mode_width (const GstCamMode *mode);

gboolean bench_start (Bench *self, const GstCamMode *mode, GError **error);

const GstCamFrame *bench_next (Bench *self, GError **error);

gint64 bench_period_ns (const Bench *self);

/* Waits for a frame that shows all that has been set. */
const GstCamFrame *bench_settle (Bench *self, GError **error);

/* Sets both within the sensor's limits, and settles. */
const GstCamFrame *bench_expose (
    Bench *self, gdouble exposure_us, gdouble gain, GError **error);

/* The same, but fills @grid with the mean of a few frames. */
gboolean bench_measure (
    Bench *self, gdouble exposure_us, gdouble gain, Grid *grid, GError **error);

/* Looks for an exposure that leaves room above, with a gain of up to
 * @most_gain. @grid is measured with it. */
gboolean bench_meter (
    Bench *self, gdouble most_gain, Grid *grid, GError **error);

/* The code of a pixel in a raw row, with any bits above the format's. */
guint bench_read_code (const GstCamFormat *format, const guint8 *row, guint x);

/* Of a frame that is not raw, it takes the luma and undoes a usual gamma. */
void grid_sample (Grid *self, const GstCamFrame *frame);

gdouble grid_mean (const Grid *self);

/* The two means over the samples that are far from clipping in @bright. FALSE
 * if these are few. */
gboolean grid_compare (const Grid *dim, const Grid *bright, gdouble means[2]);

/* The object at @key of @parent, which is made if need be. */
JsonObject *bench_section (JsonObject *parent, const gchar *key);

/* Both return TRUE. */
gboolean finding_leave_open (GstCamFinding *self, const gchar *why);

/* Takes the strings. */
gboolean finding_settle (
    GstCamFinding *self, gboolean agrees, gchar *assumed, gchar *measured);
