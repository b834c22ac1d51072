/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a raw frame was developed when it was taken: enough for another ISP to
 * make the same picture later. */

#pragma once

#include "ext/config/json/gstcamjson.h"
#include "ext/config/tuning/gstcamisptable.h"
#include "ext/config/tuning/gstcamtuning.h"

typedef struct
{
  /* A reference, or NULL. */
  GstCamTuning *tuning;
  /* The properties that lay over it; only those that are @given, by slot. */
  GstCamIspValues values;
  gboolean given[GST_CAM_ISP_N_SLOTS];
  /* Of the light, in kelvin; 0 if the gains have to tell. */
  gdouble temperature;
  /* The GstCamFlip that the picture has and the mosaic lacks. */
  guint flips;
} GstCamAsShot;

/* @member is one of GstCamIspValues. */
#define GST_CAM_AS_SHOT_HAS(self, member) \
  ((self)->given[GST_CAM_ISP_SLOT (G_STRUCT_OFFSET (GstCamIspValues, member))])
#define GST_CAM_AS_SHOT_SET(self, member, value) \
  ((self)->values.member = (value), GST_CAM_AS_SHOT_HAS (self, member) = TRUE)
/* The given value of a @member of GstCamIspSettings, else the tuning's. */
#define GST_CAM_AS_SHOT_SETTING(self, member) \
  (GST_CAM_AS_SHOT_HAS (self, settings.member) \
          ? (self)->values.settings.member \
          : (self)->tuning->settings.member)

/* Whether that property can be among the values. */
gboolean gst_cam_as_shot_holds (const GstCamIspProp *row);

void gst_cam_as_shot_copy (GstCamAsShot *to, const GstCamAsShot *from);

/* To all zeros. */
void gst_cam_as_shot_clear (GstCamAsShot *self);

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (GstCamAsShot, gst_cam_as_shot_clear)

/* The values, as a JSON object with the properties' names. */
void gst_cam_as_shot_write_values (const GstCamAsShot *self, GString *out);

void gst_cam_as_shot_read_values (GstCamAsShot *self, GstCamJson *object);
