/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What all our live sources share: states, events, the streaming thread,
 * timestamps and latency. */

#pragma once

#include "ext/elements/base/gstcamchanges.h"
#include "ext/elements/base/gstcamstartup.h"
#include "ext/elements/output/gstcamoutputs.h"

#define GST_TYPE_CAM_BASE_SRC (gst_cam_base_src_get_type ())
G_DECLARE_DERIVABLE_TYPE (
    GstCamBaseSrc, gst_cam_base_src, GST, CAM_BASE_SRC, GstElement)

/* All are called without the object lock. */
struct _GstCamBaseSrcClass
{
  GstElementClass parent_class;

  /* A subclass fills in `open` to `tick`; their owner is the element. */
  GstCamSessionFuncs session;
  GstCamPropAccess props;
  /* Finds what is wrong with the properties without touching the camera. */
  gboolean (*check_props) (GstCamBaseSrc *self, GError **error);
  /* May be called from any thread. */
  void (*get_constraints) (
      GstCamBaseSrc *self, GstCamModeConstraints *constraints);

  /* Optional from here on. This one is for a source with a software ISP. */
  GstCamIspProps *(*describe_isp) (GstCamBaseSrc *self, GstCamIspHints *hints);
  /* Without it, the first frames leave. */
  GstCamStartup (*get_startup) (GstCamBaseSrc *self);
  /* What is to be painted on the pictures. */
  GstCamBoxes *(*get_boxes) (GstCamBaseSrc *self);
  /* Replaces the plain wait for frames. After a TIMEOUT it is called again. */
  GstCamWaitResult (*next) (
      GstCamBaseSrc *self, GstCamFrameSet *set, GError **error);
  /* Whether it takes an upstream event; from any thread. */
  gboolean (*event) (GstCamBaseSrc *self, GstPad *pad, GstEvent *event);
  /* Says how the frame was made. FALSE if that is not known, which drops it. */
  gboolean (*annotate) (
      GstCamBaseSrc *self, const GstCamFrameSet *set, GstCamFrameMeta *meta);
  /* Hears of a value for `props` before anything is done about it. */
  void (*prop_given) (
      GstCamBaseSrc *self, const GstCamProp *prop, const GValue *value);
  /* It turns pictures upright as they leave its pads. */
  gboolean turns;
};

/* These two are for the streaming thread. */
GstCamSession *gst_cam_base_src_get_session (GstCamBaseSrc *self);

const GstCamStreamPlan *gst_cam_base_src_get_plan (GstCamBaseSrc *self);

/* For a subclass's set_property and get_property. They reach the class's
 * `props` in their time; see gstcamchanges.h. */
void gst_cam_base_src_set_prop (
    GstCamBaseSrc *self, const GstCamProp *prop, guint id, const GValue *value);

void gst_cam_base_src_get_prop (
    GObject *object, guint id, GValue *value, GParamSpec *pspec);

/* Has that much done again before the next frame. Thread-safe. */
void gst_cam_base_src_reconfigure (GstCamBaseSrc *self, GstCamEffect effect);

/* Asks for one frame on each still pad. Thread-safe. */
void gst_cam_base_src_capture (GstCamBaseSrc *self);
