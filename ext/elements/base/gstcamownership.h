/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Whether the user or a controller sets each of an element's values. All calls
 * are thread-safe, and post warnings: make them without a lock. */

#pragma once

#include "gst/cam/gstcamcontrol.h"

typedef struct _GstCamOwnership GstCamOwnership;

/* @element is not referenced. */
GstCamOwnership *gst_cam_ownership_new (GstElement *element);

void gst_cam_ownership_free (GstCamOwnership *self);

/* Whether the user may set @property, a static name that is part of @field.
 * @insists is FALSE for a value that leaves the choice to others. */
gboolean gst_cam_ownership_admit_user (GstCamOwnership *self,
    GstCamControlFields field, const gchar *property, gboolean insists);

/* For the @control of @event, which has come in through @pad. Takes out of it
 * what another controller owns. An owner stays one until it releases its values
 * or is no longer linked. */
void gst_cam_ownership_admit_controller (GstCamOwnership *self, GstPad *pad,
    GstEvent *event, GstCamControl *control);

/* Whether the user's value of @property stands. */
gboolean gst_cam_ownership_is_insisted (
    GstCamOwnership *self, const gchar *property);

GstCamControlFields gst_cam_ownership_get_controlled (GstCamOwnership *self);

/* Gives all back to the user. */
void gst_cam_ownership_reset (GstCamOwnership *self);

/* The user no longer insists on @fields, so a controller takes them quietly. */
void gst_cam_ownership_withdraw_user (
    GstCamOwnership *self, GstCamControlFields fields);
