/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Board files: which sensors a board has and how they are wired. docs/boards.md
 * has the format. */

#pragma once

#include "ext/config/gstcamjson.h"

/* Both are in gstcamgmsl.h. */
typedef struct _GstCamBoardDeserializer GstCamBoardDeserializer;
typedef struct _GstCamBoardLink GstCamBoardLink;

typedef struct
{
  gchar *name;
  /* NULL if the line is known by its number only. */
  gchar *chip;
  guint line;
  /* In sysfs, or -1. */
  gint number;
  gboolean active_low;
} GstCamBoardPin;

/* Strings are NULL, and numbers 0, where the file does not say. */
typedef struct
{
  gchar *sensor;
  gchar *device;
  /* -1 unless the sensor can be driven from user space. */
  gint i2c_bus;
  guint i2c_address;
  guint32 clock_hz;
  guint lanes;
  /* GstCamBoardPin */
  GArray *pins;
  /* GstCamPowerStep; both NULL if the sensor's own sequences hold. */
  GArray *power_on;
  GArray *power_off;
  /* NULL unless the camera is behind a GMSL link. `i2c_address` is then the
   * sensor's own, not its alias. */
  GstCamBoardLink *link;
  /* The only platform that the file fits, or NULL; a static string. */
  const gchar *platform;
  /* What a vendor's format says beyond the above, for that vendor's platform.
   */
  gpointer vendor;
  GDestroyNotify free_vendor;
} GstCamBoardCamera;

typedef struct
{
  gchar *path;
  /* GstCamBoardCamera; never empty. */
  GPtrArray *cameras;
  /* GstCamBoardDeserializer */
  GPtrArray *deserializers;
  GPtrArray *warnings;
} GstCamBoard;

/* Our own format. Errors stay in @root. */
void gst_cam_board_read_own (GstCamBoard *self, GstCamJson *root);

void gst_cam_board_free (GstCamBoard *self);

/* Adds a camera of which nothing is known yet. */
GstCamBoardCamera *gst_cam_board_add_camera (GstCamBoard *self);

/* A board without a file and, so far, without cameras. */
GstCamBoard *gst_cam_board_new (const gchar *path);

const GstCamBoardPin *gst_cam_board_camera_find_pin (
    const GstCamBoardCamera *camera, const gchar *name);

/* For the parts of our format. */
GArray *gst_cam_board_pins_new (void);
void gst_cam_board_read_pins (GArray *pins, GstCamJson *object);
guint gst_cam_board_read_address (
    GstCamJson *object, const gchar *key, guint fallback);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamBoard, gst_cam_board_free)
