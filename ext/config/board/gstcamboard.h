/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which cameras a board has and how they are wired. I2C addresses have 7 bits.
 */

#pragma once

#include <glib.h>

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

/* The pins that follow night mode, and not the sensor. */
#define GST_CAM_PIN_IR_CUT "ir-cut"
#define GST_CAM_PIN_IR_LAMP "ir-lamp"

#define GST_CAM_GMSL_LINKS 4
#define GST_CAM_GMSL_CHANNELS 4

typedef enum
{
  GST_CAM_SYNC_OFF,
  GST_CAM_SYNC_INTERNAL,
  GST_CAM_SYNC_PWM,
} GstCamSyncSource;

typedef struct
{
  /* The number by which the file's cameras name it. */
  guint number;
  gchar *chip;
  guint i2c_bus;
  guint i2c_address;
  /* GstCamBoardPin: "power-down" and "power-switch", both optional. */
  GArray *pins;

  /* The CSI-2 output: 0 is port A, 1 port B. */
  guint port;
  guint lanes;
  guint lane_mbps;

  /* The MAX20087's address, or 0, and its output for each link. */
  guint switch_address;
  guint switch_outputs[GST_CAM_GMSL_LINKS];

  GstCamSyncSource sync;
  /* For a PWM: the MFP pin at which its pulses arrive, and where it is. */
  guint sync_pin;
  guint pwm_chip;
  guint pwm_channel;
  guint pulse_us;
} GstCamBoardDeserializer;

typedef struct
{
  /* The board owns it. */
  const GstCamBoardDeserializer *deserializer;
  /* 0 is link A. */
  guint index;
  guint gbps;

  gchar *serializer;
  guint serializer_address;
  guint serializer_alias;
  guint sensor_alias;
  /* The alias is 0 if the module has no EEPROM. */
  guint eeprom_address;
  guint eeprom_alias;

  /* The serializer's MFP pins, or -1. */
  gint reset_pin;
  gint sync_pin;
  gint clock_pin;
  /* The serializer's input. Two bits for each of the module's lanes say where
   * it arrives. Of the polarities, bit 0 is the clock's and bit 1 the first
   * lane's.
   */
  guint lane_order;
  guint lane_polarities;
  gboolean continuous_clock;

  /* The virtual channel on the deserializer's output. */
  guint channel;
  /* Which stream of a module that has several, or NULL. */
  gchar *stream;
  /* What a module with its own ISP sends, or 0 where the file does not say. */
  guint width;
  guint height;
  guint fps;
} GstCamBoardLink;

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
  /* Unless 0, `camera` finds it under this number too. */
  guint alias;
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
  /* The one that the file was read for, if any. */
  const GstCamBoardCamera *chosen;
  /* GstCamBoardDeserializer */
  GPtrArray *deserializers;
  GPtrArray *warnings;
} GstCamBoard;

void gst_cam_board_free (GstCamBoard *self);

/* Adds a camera of which nothing is known yet. */
GstCamBoardCamera *gst_cam_board_add_camera (GstCamBoard *self);

/* A board without a file and, so far, without cameras. */
GstCamBoard *gst_cam_board_new (const gchar *path);

const GstCamBoardPin *gst_cam_board_camera_find_pin (
    const GstCamBoardCamera *camera, const gchar *name);

/* Both have the defaults that docs/boards/gmsl.md lists. */
GstCamBoardDeserializer *gst_cam_board_add_deserializer (GstCamBoard *board);
GstCamBoardLink *gst_cam_board_camera_add_link (GstCamBoardCamera *camera,
    const GstCamBoardDeserializer *deserializer, guint index);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamBoard, gst_cam_board_free)
