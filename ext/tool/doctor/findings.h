/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The steps between driver and picture, and what the doctor has found. */

#pragma once

#include "ext/tool/output.h"

typedef enum
{
  DOCTOR_SETTINGS,
  DOCTOR_DRIVER,
  DOCTOR_NODE,
  DOCTOR_PERMISSIONS,
  DOCTOR_POWER,
  DOCTOR_I2C_ANSWER,
  DOCTOR_CHIP_ID,
  DOCTOR_READ_BACK,
  DOCTOR_LINK_LOCK,
  DOCTOR_GRAPH,
  DOCTOR_FRAMES,
  DOCTOR_RATE,
  DOCTOR_CONTENT,
  DOCTOR_N_STEPS,
} DoctorStep;

typedef struct
{
  ToolOutput *out;
  /* All that was said, for the report. */
  GString *text;
  /* The log, which only the report has. */
  GString *log;
  /* DOCTOR_N_STEPS while nothing is broken. */
  DoctorStep broken;
} DoctorChart;

void doctor_say (DoctorChart *self, const gchar *format, ...)
    G_GNUC_PRINTF (2, 3);

void doctor_pass (DoctorChart *self, DoctorStep step, const gchar *format, ...)
    G_GNUC_PRINTF (3, 4);

void doctor_skip (DoctorChart *self, DoctorStep step, const gchar *reason);

/* The first line is the cause, and any others begin the remedy. Returns FALSE.
 */
gboolean doctor_fail (DoctorChart *self, DoctorStep step, const gchar *format,
    ...) G_GNUC_PRINTF (3, 4);

/* The step that @error's code stands for, or else @otherwise. */
DoctorStep doctor_step_of (const GError *error, DoctorStep otherwise);
