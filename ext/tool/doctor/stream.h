/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The steps that need a stream, for which the source elements themselves run.
 */

#pragma once

#include "ext/platforms/gstcamcamera.h"
#include "ext/tool/doctor/findings.h"

typedef struct
{
  const gchar *device;
  /* The camera's number, or a decoder's input. */
  guint index;
  GstCamOptions options;
  gboolean decoder;
  /* The camera makes no picture of its own, so its raw frames are judged. */
  gboolean bayer;
  gboolean linked;
} DoctorPatient;

/* From the graph to the content; for a decoder, from its lock. */
gboolean doctor_stream_examine (
    DoctorChart *chart, const DoctorPatient *patient);

/* Proposes a MIPI settle time. FALSE if there is none. */
gboolean doctor_stream_sweep_settle (
    DoctorChart *chart, const DoctorPatient *patient, GError **error);
