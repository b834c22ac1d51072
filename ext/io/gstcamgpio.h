/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An output pin, through the GPIO character device or, on old kernels, sysfs.
 */

#pragma once

#include "ext/io/gstcamfile.h"

typedef struct _GstCamGpio GstCamGpio;

/* Takes the line and drives it to @level. @chip is a name such as gpiochip0, a
 * path or a label, and may be NULL. @number is the same line's number in sysfs,
 * or -1; it is used if there is no such chip. */
GstCamGpio *gst_cam_gpio_open (GstCamSys *sys, const gchar *chip, guint line,
    gint number, gboolean level, GError **error);

gboolean gst_cam_gpio_set (GstCamGpio *self, gboolean level, GError **error);

void gst_cam_gpio_close (GstCamGpio *self);
