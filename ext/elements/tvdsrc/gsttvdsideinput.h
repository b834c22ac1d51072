/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Captures one input, which has a node and a pace of its own, for a tvdsrc's
 * request pad. It is a second tvdsrc with the same properties, whose messages
 * the first one posts. */

#pragma once

#include <gst/gst.h>

typedef struct _GstTvdSideInput GstTvdSideInput;

/* In the NULL state. */
GstTvdSideInput *gst_tvd_side_input_new (GstElement *owner, guint input);

void gst_tvd_side_input_free (GstTvdSideInput *self);

/* With the owner's clock and base time. After a failure the error is posted. */
gboolean gst_tvd_side_input_set_state (GstTvdSideInput *self, GstState state);

/* Borrows @event. */
void gst_tvd_side_input_send_event (GstTvdSideInput *self, GstEvent *event);
