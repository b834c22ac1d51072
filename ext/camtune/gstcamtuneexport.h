/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The present settings as a tuning, to take away. */

#pragma once

#include "ext/camtune/gstcamtunewatch.h"
#include "ext/config/tuning/gstcamtuning.h"

typedef struct
{
  GstCamTuning *tuning;
  /* Whose it is, and camctrl or NULL; borrowed from the chain. */
  GstElement *element;
  GstElement *controller;
  /* Whether the software ISP uses it, and whether the camera's own sees to the
   * white balance. */
  gboolean software;
  gboolean self_balanced;
  /* It holds automatic white balance to gains that the user has chosen. */
  gboolean fixes_balance;
  /* camctrl's exposure-value has become part of its target. */
  gboolean moves_target;
} GstCamTuneExport;

/* NULL if no element of @chain has a tuning. */
GstCamTuneExport *gst_cam_tune_export_new (
    GPtrArray *chain, const GstCamTuneFacts *facts);

void gst_cam_tune_export_free (GstCamTuneExport *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamTuneExport, gst_cam_tune_export_free)

/* Whether a pipeline that loads the tuning needs no setting of the property. */
gboolean gst_cam_tune_export_holds (
    const GstCamTuneExport *self, GstElement *element, const gchar *property);

/* Appends sentences on what it keeps in another form, or cannot keep. */
void gst_cam_tune_export_add_notes (
    const GstCamTuneExport *self, JsonArray *notes);
