/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The part of a sensor description that a user-space driver needs: which
 * register does what, and the modes. */

#pragma once

#include "ext/config/sensor/gstcamregisters.h"
#include "gst/cam/gstcamsensor.h"

#define GST_CAM_N_TEST_PATTERNS (GST_CAM_TEST_PATTERN_NOISE + 1)

typedef struct
{
  guint width;
  guint height;
  guint bits;
  guint view_width;
  guint view_height;
  gint order; /* a GstCamBayerOrder, unflipped; -1: the description's */
  guint n_exposures;
  guint lanes;    /* 0: any */
  guint clock_hz; /* 0: any */
  gdouble lane_rate;
  gdouble pixel_rate;
  guint32 line_length;  /* in pixel clocks */
  guint32 frame_length; /* in lines; the shortest */
  GArray *table;
} GstCamTableMode;

/* Tables are arrays of GstCamRegisterWrite, and NULL where there is none. */
typedef struct
{
  GstCamRegisterBus bus;
  GArray *power_on; /* of GstCamPowerStep, as is the next; or NULL */
  GArray *power_off;

  GstCamField chip_id;
  guint32 chip_id_value;
  GArray *chip_id_wake;

  GArray *init;
  GArray *start;
  GArray *stop;
  GArray *hold;
  GArray *release;
  GArray *test_patterns[GST_CAM_N_TEST_PATTERNS];

  GstCamField line_length;
  GstCamField frame_length;
  guint32 max_frame_length;

  /* These three have one field for each exposure of an HDR mode. */
  GstCamField exposure[GST_CAM_SENSOR_MAX_EXPOSURES];
  GstCamField analogue_gain[GST_CAM_SENSOR_MAX_EXPOSURES];
  GstCamField digital_gain[GST_CAM_SENSOR_MAX_EXPOSURES];
  guint32 min_exposure; /* lines */
  gdouble exposure_offset_us;
  gboolean shutter; /* the code is frame length - lines - shutter_offset */
  guint32 shutter_offset;

  GstCamField red_gain;
  GstCamField blue_gain;
  guint32 white_balance_unity;

  gint order;           /* a GstCamBayerOrder, unflipped; -1 if unknown */
  guint order_flips;    /* the GstCamFlip flags that change it */
  guint inverted_flips; /* those whose bits are set for an upright picture */
  GstCamField horizontal_flip;
  GstCamField vertical_flip;

  GstCamTableMode mode_defaults;
  GArray *modes; /* of GstCamTableMode; never NULL */
} GstCamSensorMap;

void gst_cam_sensor_map_init (GstCamSensorMap *map);
void gst_cam_sensor_map_clear (GstCamSensorMap *map);

/* Replaces what @root gives, and keeps the rest. */
void gst_cam_sensor_map_read (GstCamSensorMap *map, GstCamJson *root);

/* In the order of the GstCamFlip flags' values; ends with NULL. */
extern const gchar *const gst_cam_flip_names[];
