/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pipeline with its present settings, as a command for a POSIX shell. */

#pragma once

#include "ext/camtune/gstcamtuneexport.h"

/* With an @export, the line loads that as tuning.json and has only the settings
 * that the file leaves out. */
gchar *gst_cam_tune_launch_line (
    GPtrArray *chain, GstElement *tuner, const GstCamTuneExport *export);

/* Adds "launch" and, with an @export,
 * "launch-tuned"; and the sentences "launch-notes" and "tuning-notes", which
 * say what each leaves out. @export may be NULL. */
void gst_cam_tune_launch_describe (GPtrArray *chain, GstElement *tuner,
    const GstCamTuneExport *export, gboolean calibrated, JsonObject *object);
