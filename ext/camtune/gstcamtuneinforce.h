/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a property amounts to with this camera, now. */

#pragma once

#include "ext/camtune/gstcamtunewatch.h"

/* The least `color-temperature`, apart from 0. */
#define GST_CAM_TUNE_MIN_KELVIN 1500

typedef struct
{
  /* The value in force, of the property's type. */
  GValue value;
  /* Who has chosen it: "user", "controller", "tuning", "camera" or "default".
   */
  const gchar *origin;
  /* Of a number, or of each in an array. Values that only say "automatic" are
   * outside it. */
  gdouble range[2];
  /* Why it cannot be changed to any effect, as a static clause; else NULL. */
  const gchar *obstacle;
} GstCamTuneInForce;

/* The property's own; 0 and 0 if it is no number. */
void gst_cam_tune_spec_get_range (GParamSpec *spec, gdouble range[2]);

/* @element is of @chain. The caller unsets the result's value. */
GstCamTuneInForce gst_cam_tune_in_force_find (GPtrArray *chain,
    const GstCamTuneFacts *facts, GstElement *element, GParamSpec *spec);

/* Whether the source's property @name only reads back what @controller, which
 * may be NULL, asks for. */
gboolean gst_cam_tune_is_steered (GstElement *controller, const gchar *name);

/* Whether the user has set the property, as far as can be told. */
gboolean gst_cam_tune_is_given (GstElement *element, GParamSpec *spec);
