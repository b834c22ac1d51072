/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/board/gstcamboard.h"

static void
clear_pin (gpointer data)
{
  GstCamBoardPin *pin = data;

  g_free (pin->name);
  g_free (pin->chip);
}

static GArray *
new_pins (void)
{
  GArray *pins = g_array_new (FALSE, TRUE, sizeof (GstCamBoardPin));

  g_array_set_clear_func (pins, clear_pin);
  return pins;
}

static void
free_deserializer (gpointer deserializer)
{
  GstCamBoardDeserializer *self = deserializer;

  g_array_unref (self->pins);
  g_free (self->chip);
  g_free (self);
}

static void
free_link (GstCamBoardLink *link)
{
  g_free (link->serializer);
  g_free (link->stream);
  g_free (link);
}

static void
free_camera (gpointer data)
{
  GstCamBoardCamera *camera = data;

  if (camera->vendor)
    camera->free_vendor (camera->vendor);
  g_clear_pointer (&camera->link, free_link);
  g_free (camera->sensor);
  g_free (camera->device);
  g_array_unref (camera->pins);
  g_clear_pointer (&camera->power_on, g_array_unref);
  g_clear_pointer (&camera->power_off, g_array_unref);
  g_free (camera);
}

GstCamBoard *
gst_cam_board_new (const gchar *path)
{
  GstCamBoard *self = g_new0 (GstCamBoard, 1);

  self->path = g_strdup (path);
  self->cameras = g_ptr_array_new_with_free_func (free_camera);
  self->deserializers = g_ptr_array_new_with_free_func (free_deserializer);
  self->warnings = g_ptr_array_new_with_free_func (g_free);
  return self;
}

void
gst_cam_board_free (GstCamBoard *self)
{
  g_ptr_array_unref (self->warnings);
  g_ptr_array_unref (self->cameras);
  g_ptr_array_unref (self->deserializers);
  g_free (self->path);
  g_free (self);
}

GstCamBoardCamera *
gst_cam_board_add_camera (GstCamBoard *self)
{
  GstCamBoardCamera *camera = g_new0 (GstCamBoardCamera, 1);

  camera->i2c_bus = -1;
  camera->pins = new_pins ();
  g_ptr_array_add (self->cameras, camera);
  return camera;
}

const GstCamBoardPin *
gst_cam_board_camera_find_pin (
    const GstCamBoardCamera *camera, const gchar *name)
{
  for (guint i = 0; i < camera->pins->len; i++) {
    const GstCamBoardPin *pin =
        &g_array_index (camera->pins, GstCamBoardPin, i);

    if (g_ascii_strcasecmp (pin->name, name) == 0)
      return pin;
  }
  return NULL;
}

GstCamBoardDeserializer *
gst_cam_board_add_deserializer (GstCamBoard *board)
{
  GstCamBoardDeserializer *self = g_new (GstCamBoardDeserializer, 1);

  *self = (GstCamBoardDeserializer){
    .number = board->deserializers->len,
    .chip = g_strdup ("max96712"),
    .i2c_address = 0x29,
    .pins = new_pins (),
    .lanes = 4,
    .lane_mbps = 2000,
    .switch_outputs = { 0, 1, 2, 3 },
    .pulse_us = 100,
  };
  g_ptr_array_add (board->deserializers, self);
  return self;
}

GstCamBoardLink *
gst_cam_board_camera_add_link (GstCamBoardCamera *camera,
    const GstCamBoardDeserializer *deserializer, guint index)
{
  camera->link = g_new (GstCamBoardLink, 1);
  *camera->link = (GstCamBoardLink){
    .deserializer = deserializer,
    .index = index,
    .gbps = 6,
    .serializer = g_strdup ("max9295a"),
    .serializer_address = 0x40,
    .serializer_alias = 0x41 + index,
    .sensor_alias = 0x11 + index,
    .eeprom_address = 0x50,
    .reset_pin = -1,
    .sync_pin = -1,
    .clock_pin = -1,
    .lane_order = 0xE4,
    .continuous_clock = TRUE,
    .channel = index,
  };
  return camera->link;
}
