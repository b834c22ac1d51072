/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* camsrc's own properties, and where each of their values goes. */

#pragma once

#include "ext/elements/camsrc/gstcamdevicecontrols.h"
#include "ext/elements/camsrc/gstcamexposure.h"
#include "ext/elements/camsrc/gstcamlens.h"
#include "ext/elements/negotiate/gstcammodecaps.h"

/* The ids from 1 to here are taken. */
#define GST_CAM_SRC_N_PROPS 32

/* What has to happen for a new value to take effect. */
typedef enum
{
  GST_CAM_EFFECT_LIVE,
  GST_CAM_EFFECT_RELIST,
  GST_CAM_EFFECT_REOPEN,
} GstCamEffect;

typedef struct
{
  /* These three are thread-safe. */
  GstCamExposure *exposure;
  GstCamDeviceControls *controls;
  GstCamLens *lens;

  /*< private >*/
  GMutex lock;
  /* Under lock: each value as it was set, by id. */
  GValue values[GST_CAM_SRC_N_PROPS];
} GstCamSrcProps;

void gst_cam_src_props_install (GObjectClass *klass);

void gst_cam_src_props_init (GstCamSrcProps *self, GstElement *owner);

void gst_cam_src_props_clear (GstCamSrcProps *self);

GstCamEffect gst_cam_src_props_set (
    GstCamSrcProps *self, guint id, const GValue *value, GParamSpec *pspec);

void gst_cam_src_props_get (
    GstCamSrcProps *self, guint id, GValue *value, GParamSpec *pspec);

/* Opens the camera that the properties describe. */
GstCamCamera *gst_cam_src_props_open (
    GstCamSrcProps *self, GstCamSys *sys, const gchar *name, GError **error);

/* Fails if `sensor-mode` is no size. */
gboolean gst_cam_src_props_get_constraints (
    GstCamSrcProps *self, GstCamModeConstraints *constraints, GError **error);

GstStructure *gst_cam_src_props_dup_vendor_params (GstCamSrcProps *self);

GstVideoOrientationMethod gst_cam_src_props_get_direction (
    GstCamSrcProps *self);
