/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns the pictures that leave a source's pad. The pad's caps are those of the
 * result. */

#pragma once

#include "ext/elements/camsrc/gstcamsrc.h"

/* @pad is @source's. */
void gst_cam_turner_attach (GstCamSrc *source, GstPad *pad);
