/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A channel of the kernel's PWM class. It runs while anybody, in any process,
 * has started it. */

#pragma once

#include "ext/io/gstcamfile.h"

typedef struct _GstCamPwm GstCamPwm;

/* Fails if somebody else runs the channel with another period. */
GstCamPwm *gst_cam_pwm_start (GstCamSys *sys, guint chip, guint channel,
    guint32 period_ns, guint32 pulse_ns, GError **error);

void gst_cam_pwm_stop (GstCamPwm *self);
