/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Takes the shots that `capture` asks for: switches the mode if it has to,
 * fires the flash, and hands a frame to another thread. It belongs to the
 * streaming thread, except where a call says otherwise. */

#pragma once

#include "ext/capture/gstcamsession.h"
#include "ext/elements/base/gstcampusher.h"
#include "ext/elements/output/gstcamrenderer.h"

typedef struct _GstCamStills GstCamStills;

/* All arguments are borrowed. */
GstCamStills *gst_cam_stills_new (
    GstElement *owner, GstCamSession *session, GstCamPusher *pusher);

void gst_cam_stills_free (GstCamStills *self);

/* Forgets the plan, and gives the camera up if it has it. */
void gst_cam_stills_clear (GstCamStills *self);

/* Then takes @plan and @pads, which may be NULL. @turn is done to the pictures
 * as they leave. */
void gst_cam_stills_set_plan (GstCamStills *self, GPtrArray *pads,
    const GstCamStreamPlan *plan, gboolean switches, GstCamTurn turn);

/* Asks for one more shot. Thread-safe. */
void gst_cam_stills_request (GstCamStills *self);

/* The plan that the camera follows for a shot; NULL while it does not. */
const GstCamStreamPlan *gst_cam_stills_get_switched (GstCamStills *self);

/* Before each wait: takes the camera for a shot, or gives it back to @running.
 */
gboolean gst_cam_stills_switch (
    GstCamStills *self, const GstCamCaptureConfig *running, GError **error);

/* Whether this frame is the next shot. */
gboolean gst_cam_stills_want (
    GstCamStills *self, const GstCamFrameSet *set, const GstCamFrameMeta *meta);

/* Then takes it. A failure is a warning. */
void gst_cam_stills_shoot (GstCamStills *self, const GstCamFrameSet *set,
    const GstCamFrameMeta *meta, GstClockTime pts, GstCamIspProps *props,
    const GstCamIspHints *hints, const GstCamBoxes *boxes);

/* If the camera has failed with @error in a still's mode, warns, drops the shot
 * and returns TRUE. The running pads then have to negotiate. */
gboolean gst_cam_stills_give_up (GstCamStills *self, const GError *error);

/* Before EOS: waits for the picture that is being made. */
void gst_cam_stills_drain (GstCamStills *self);

/* Drops that picture, and the shots that are yet to be taken. Thread-safe. */
void gst_cam_stills_cancel (GstCamStills *self);
