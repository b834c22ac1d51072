/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Cameras that share one control loop. Each member leaves its view of the scene
 * with the group; one of them, the leader, runs the loop on all the views, and
 * the others copy its decisions. Nobody ever waits for another's frame. */

#pragma once

#include "gst/cam/gstcamcontrol.h"
#include "gst/camctrl/ae/gstcamae.h"

/* One member's place in a group. It is for one thread at a time. */
typedef struct _GstCamGroupSeat GstCamGroupSeat;

typedef struct
{
  const GstCamStats *stats;
  /* Exposure time x sensor gain of the frame; 0 if unknown. */
  gdouble exposure;
  /* These two matter to AE only. */
  GstCamAeRange range;
  guint mains_hz;
} GstCamGroupView;

typedef struct
{
  GstCamControl control;
  GstCamLoopState state;
  guint mains_hz;
} GstCamGroupDecision;

/* Makes *@seat one in the group called @name that shares @loop, or NULL if the
 * name is NULL or empty. */
void gst_cam_group_seat_move (
    GstCamGroupSeat **seat, const gchar *name, GstCamControlFields loop);

/* Hands in a frame's view. Returns whether this member leads; @view is then the
 * whole group's, as this frame's exposure would show it, until the next call.
 */
gboolean gst_cam_group_seat_offer (
    GstCamGroupSeat *self, GstCamGroupView *view);

/* For the leader. @is_new says whether the request has just been made. */
void gst_cam_group_seat_publish (GstCamGroupSeat *self,
    const GstCamGroupDecision *decision, gboolean is_new);

/* For the others. Returns whether the decision has a request that is new to
 * this member. */
gboolean gst_cam_group_seat_follow (
    GstCamGroupSeat *self, GstCamGroupDecision *decision);
