/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How camtune, in another plugin, looks into an element's ISP. The element
 * keeps one of these as object data. Its calls are thread-safe. */

#pragma once

#include "config.h"

#include "ext/platforms/gstcamispstate.h"

/* With the version, because the two plugins must agree on the structures. */
#define GST_CAM_ISP_TAP_KEY "gst-cam-isp-tap-" VERSION

/* What the last frame was made with. Each pair is across, then down. */
typedef struct
{
  /* Its pointers only tell whether there is such a table. */
  GstCamIspState state;
  /* Of the input; 0 if no ISP of ours reads it. */
  guint bits;
  gboolean software;

  /* Without the software ISP: by slot, the properties that work; and why the
   * others do not, as a static text. */
  guint8 honoured[GST_CAM_ISP_N_SLOTS];
  const gchar *unused_reason;

  /* With it. */
  gboolean mono;
  /* The colours lie in a 4x4 pattern, which the raw frames' caps do not tell.
   */
  gboolean has_cfa;
  /* Whether the tuning has a table, used or not. */
  gboolean has_shading;
  /* In codes, as given or as measured. */
  gdouble black;
  /* The raw frame's size, the part that is developed and measured, and whether
   * the ISP mirrors that. */
  gdouble size[2];
  GstCamIspRect window;
  gboolean mirrored[2];
  /* The sensor's array and the raw frame's part of it, in the array's pixels or
   * 0, and whether the camera mirrors that. */
  gdouble array[2];
  gdouble view[2];
  gboolean camera_mirrored[2];
} GstCamIspReport;

/* What the element does to a picture after its ISP: it exchanges rows and
 * columns first, and then mirrors. */
typedef struct
{
  gboolean transposed;
  gboolean mirrored[2];
} GstCamTapTurn;

typedef struct _GstCamIspTap GstCamIspTap;

struct _GstCamIspTap
{
  /* FALSE before a stream's first frame. */
  gboolean (*get_report) (GstCamIspTap *tap, GstCamIspReport *report);
  /* Waits for the software ISP's next input: the whole frame with its metas,
   * and rows padded to four bytes. Its info has the "fourcc", since the caps
   * lack a format that GStreamer has no name for. NULL if none comes in time.
   */
  GstSample *(*take_raw) (GstCamIspTap *tap, GTimeSpan patience);
  GstCamTapTurn (*get_turn) (GstCamIspTap *tap);
};
