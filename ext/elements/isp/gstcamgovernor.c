/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/isp/gstcamgovernor.h"

#include <math.h>

#include "ext/config/tuning/gstcamisptable.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/io/gstcamlog.h"

/* Pressure is 1 where the budget is used up, or this much of a frame's time. */
#define MAX_ELAPSED 0.9
/* So many frames in a row are no accident. */
#define N_RECENT 3
/* A better level must be expected to stay below this pressure, for so long. */
#define RISE_PRESSURE 0.8
#define MIN_PATIENCE_S 1.0
/* Patience doubles each time that a better level does not last this long. */
#define MAX_PATIENCE_S 32.0
#define WARN_AFTER_S 2.0
/* What a level costs against the next lower, until that has been seen. */
#define USUAL_RATIO 2.3
#define MAX_RATIO 3.0
/* The part of a change that the reported load follows with each frame. */
#define SMOOTHING 0.125

struct _GstCamGovernor
{
  GstElement *owner;
  gint n_cores;
  /* Atomic, in millionths. */
  gint budget;

  gboolean live;
  GstCamSys *sys;
  gboolean automatic;
  GstCamIspQuality level;
  gdouble began;
  gdouble load;

  /* The pressures of the last frames at this level, and how many it has had. */
  gdouble recent[N_RECENT];
  guint64 n_frames;
  /* The level before, and the pressure that it was left at. */
  GstCamIspQuality last_level;
  gdouble last_pressure;
  /* By the better level of two. */
  gdouble ratios[GST_CAM_ISP_QUALITY_LOW];
  gdouble patience;
  /* In seconds: for how long a better level would have fitted, and for how long
   * the lowest has not. */
  gdouble easy;
  gdouble hopeless;
};

GstCamGovernor *
gst_cam_governor_get (GstElement *owner)
{
  static const gchar key[] = "gst-cam-governor";
  GstCamGovernor *self = g_object_get_data (G_OBJECT (owner), key);

  if (self)
    return self;

  self = g_new0 (GstCamGovernor, 1);
  self->owner = owner;
  gst_cam_governor_set_budget (self, GST_CAM_DEFAULT_CPU_BUDGET);
  gst_cam_governor_start (self, FALSE, NULL);
  g_object_set_data_full (G_OBJECT (owner), key, self, g_free);
  return self;
}

void
gst_cam_governor_set_budget (GstCamGovernor *self, gdouble share)
{
  g_atomic_int_set (&self->budget, (gint) lround (share * 1e6));
}

static void
enter (GstCamGovernor *self, GstCamIspQuality level, gdouble pressure)
{
  self->last_level = self->level;
  self->last_pressure = pressure;
  self->level = level;
  self->n_frames = 0;
  self->easy = self->hopeless = 0;
}

void
gst_cam_governor_start (GstCamGovernor *self, gboolean live, GstCamSys *sys)
{
  self->n_cores = (gint) g_get_num_processors ();
  self->live = live;
  self->sys = sys;
  self->load = 0;
  self->patience = MIN_PATIENCE_S;
  self->ratios[0] = self->ratios[1] = USUAL_RATIO;
  enter (self, GST_CAM_ISP_QUALITY_HIGH, 0);
}

static gdouble
now (GstCamGovernor *self)
{
  return self->sys ? (gdouble) self->sys->now_ns (self->sys) / 1e9
                   : (gdouble) g_get_monotonic_time () / 1e6;
}

GstCamIspQuality
gst_cam_governor_begin (GstCamGovernor *self, GstCamIspQuality asked)
{
  self->automatic = asked == GST_CAM_ISP_QUALITY_AUTO && self->live;
  if (asked == GST_CAM_ISP_QUALITY_AUTO)
    asked = self->live ? self->level : GST_CAM_ISP_QUALITY_HIGH;
  if (!self->automatic)
    enter (self, asked, 0);
  self->began = now (self);
  return self->level;
}

static const gchar *
name_of (GstCamIspQuality level)
{
  return gst_cam_isp_qualities[level].value_nick;
}

static void
change (GstCamGovernor *self, GstCamIspQuality level, gdouble pressure)
{
  GST_CAM_DEBUG (ISP, "isp-quality goes from %s to %s, at %.0f %% of what fits",
      name_of (self->level), name_of (level), 100 * pressure);
  enter (self, level, pressure);
}

/* The least of the recent ones: other work only ever adds to a time. */
static gdouble
steady_pressure (GstCamGovernor *self)
{
  gdouble least = self->recent[0];

  for (guint i = 1; i < N_RECENT; i++)
    least = MIN (least, self->recent[i]);
  return least;
}

static void
steer (GstCamGovernor *self, gdouble pressure, gdouble interval)
{
  const GstCamIspQuality level = self->level;
  const gboolean has_risen =
      self->last_pressure > 0 && self->last_level > level;
  gdouble steady;

  self->recent[self->n_frames++ % N_RECENT] = pressure;
  if (self->n_frames < N_RECENT)
    return;

  steady = steady_pressure (self);
  if (self->n_frames == N_RECENT && self->last_pressure > 0 && steady > 0)
    self->ratios[MIN (level, self->last_level)] = CLAMP (
        has_risen ? steady / self->last_pressure : self->last_pressure / steady,
        1, MAX_RATIO);

  if (steady > 1 && level != GST_CAM_ISP_QUALITY_LOW) {
    self->patience =
        has_risen && (gdouble) self->n_frames * interval < MAX_PATIENCE_S
        ? MIN (2 * self->patience, MAX_PATIENCE_S)
        : MIN_PATIENCE_S;
    change (self, level + 1, steady);
  } else if (level != GST_CAM_ISP_QUALITY_HIGH) {
    self->easy = steady * self->ratios[level - 1] < RISE_PRESSURE
        ? self->easy + interval
        : 0;
    if (self->easy >= self->patience)
      change (self, level - 1, steady);
  }
}

/* Goes by CPU time alone: a smaller picture is no cure for a busy system. */
static void
warn_if_hopeless (
    GstCamGovernor *self, const GstCamWork *work, gdouble pressure)
{
  const gdouble share = RISE_PRESSURE / pressure;

  self->hopeless = self->level == GST_CAM_ISP_QUALITY_LOW && pressure > 1
      ? self->hopeless + work->interval
      : 0;
  if (self->hopeless >= WARN_AFTER_S && self->n_frames >= N_RECENT)
    gst_cam_report_once (self->owner, "cpu-budget",
        "Even at isp-quality=low, the software ISP needs %.0f %% of the "
        "processor for %dx%d at %.3g fps, and cpu-budget is %.0f %%. About "
        "%.2g fps would fit, or a sensor-mode of up to %dx%d.",
        100 * self->load, work->format->width, work->format->height,
        1 / work->interval, g_atomic_int_get (&self->budget) / 1e4,
        share / work->interval,
        (gint) (work->format->width * sqrt (share)) & ~1,
        (gint) (work->format->height * sqrt (share)) & ~1);
}

/* In seconds. */
static gdouble
delay_for_test (GstCamGovernor *self)
{
  gint *delays =
      g_object_get_data (G_OBJECT (self->owner), GST_CAM_GOVERNOR_DELAYS);
  const gint us =
      delays && self->sys ? g_atomic_int_get (&delays[self->level]) : 0;

  if (us > 0)
    self->sys->sleep_us (self->sys, (guint64) us);
  return us / 1e6;
}

void
gst_cam_governor_end (GstCamGovernor *self, const GstCamWork *work)
{
  /* So work costs nothing on a simulator's clock, which stands still for it. */
  const gdouble own =
      MIN (work->cpu_time, (now (self) - self->began) * work->n_threads);
  const gdouble cpu_time = own + delay_for_test (self) * work->n_threads;
  const gdouble elapsed = now (self) - self->began;
  const gdouble allowed = work->interval / MAX (work->bracket, 1) * MAX_ELAPSED;
  gdouble load, pressure;

  if (work->interval <= 0)
    return;

  load = cpu_time / work->interval / self->n_cores;
  self->load += (load - self->load) * (self->load > 0 ? SMOOTHING : 1);
  if (!self->automatic)
    return;

  pressure = MAX (load * 1e6 / g_atomic_int_get (&self->budget),
      cpu_time / work->n_threads / allowed);
  warn_if_hopeless (self, work, pressure);
  steer (self, MAX (pressure, elapsed / allowed), work->interval);
}

void
gst_cam_governor_report (GstCamGovernor *self, GstStructure *stats)
{
  gst_structure_set (stats, "isp-quality", G_TYPE_STRING, name_of (self->level),
      "isp-load", G_TYPE_DOUBLE, self->load, NULL);
}
