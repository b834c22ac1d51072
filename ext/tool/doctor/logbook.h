/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Keeps the INFO lines of the cam* categories for the doctor's report. */

#pragma once

#include "ext/tool/doctor/findings.h"

/* Once in a process. Without GST_DEBUG, nothing goes to standard error. */
void doctor_logbook_open (void);

/* Stops keeping lines, and adds them to the report and the JSON. */
void doctor_logbook_close (DoctorChart *chart);
