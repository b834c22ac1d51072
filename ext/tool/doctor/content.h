/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tells whether a frame can be a picture. */

#pragma once

#include <gst/gst.h>

/* NULL if nothing is wrong; else a line with the cause and one with a remedy.
 * The rows of a Bayer frame are evenly spaced over its buffer. */
const gchar *doctor_content_judge (GstBuffer *buffer, const GstCaps *caps);
