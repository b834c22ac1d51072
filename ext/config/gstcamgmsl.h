/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The GMSL part of a board file. Addresses have 7 bits. */

#pragma once

#include "ext/config/gstcamboard.h"

#define GST_CAM_GMSL_LINKS 4
#define GST_CAM_GMSL_CHANNELS 4

typedef enum
{
  GST_CAM_SYNC_OFF,
  GST_CAM_SYNC_INTERNAL,
  GST_CAM_SYNC_PWM,
} GstCamSyncSource;

struct _GstCamBoardDeserializer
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
};

struct _GstCamBoardLink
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

  /* The virtual channel on the deserializer's output. */
  guint channel;
  /* Which stream of a module that has several, or NULL. */
  gchar *stream;
  /* What a module with its own ISP sends, or 0 where the file does not say. */
  guint width;
  guint height;
  guint fps;
};

/* Both have the defaults that docs/gmsl.md lists. */
GstCamBoardDeserializer *gst_cam_board_add_deserializer (GstCamBoard *board);
GstCamBoardLink *gst_cam_board_camera_add_link (GstCamBoardCamera *camera,
    const GstCamBoardDeserializer *deserializer, guint index);

/* Our own format. Errors stay in the JSON. */
void gst_cam_gmsl_read_deserializers (GstCamBoard *board, GstCamJson *root);
void gst_cam_gmsl_read_link (
    GstCamBoard *board, GstCamBoardCamera *camera, GstCamJson *object);

/* Fails @object if the board's last camera has an address or a channel that
 * something before it has. */
void gst_cam_gmsl_check_last (const GstCamBoard *board, GstCamJson *object);

void gst_cam_board_deserializer_free (gpointer deserializer);
void gst_cam_board_link_free (GstCamBoardLink *link);
