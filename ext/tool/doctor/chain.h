/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The steps before the stream: from the driver to the link's lock. */

#pragma once

#include "ext/tool/doctor/stream.h"

/* Completes @patient, and leaves the camera closed. */
gboolean doctor_chain_examine (DoctorChart *chart, DoctorPatient *patient,
    GstCamSys *sys, const gchar *name);
