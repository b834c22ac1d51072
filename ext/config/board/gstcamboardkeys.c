/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/board/gstcamboardkeys.h"

#define MAX_PINS 32

guint
gst_cam_board_read_address (
    GstCamJson *object, const gchar *key, guint fallback)
{
  guint address = gst_cam_json_uint (object, key, 0x03, 0xff, fallback);

  if (address > 0x77)
    gst_cam_json_fail (object, key,
        "0x%02x has more than 7 bits; if it is a write address, use 0x%02x",
        address, address >> 1);
  return address;
}

void
gst_cam_board_read_pins (GArray *pins, GstCamJson *object)
{
  if (gst_cam_json_length (object) > MAX_PINS) {
    gst_cam_json_fail (object, NULL, "more than %d pins", MAX_PINS);
    return;
  }

  for (guint i = 0; i < gst_cam_json_length (object); i++) {
    GstCamJson *member = gst_cam_json_at (object, i);
    GstCamJson *fields = gst_cam_json_object (member, NULL);
    GstCamBoardPin pin = {
      .name = g_strstrip (g_strdup (gst_cam_json_key (member))),
      .chip = g_strdup (gst_cam_json_string (fields, "chip", NULL)),
      .line = gst_cam_json_uint (fields, "line", 0, G_MAXUINT16, 0),
      .number = (gint) gst_cam_json_int (fields, "number", 0, G_MAXINT, -1),
      .active_low = gst_cam_json_boolean (fields, "active-low", FALSE),
    };

    if (pin.chip)
      gst_cam_json_require (fields, "line");
    else if (pin.number < 0)
      gst_cam_json_fail (member, NULL,
          "expected \"chip\" and \"line\", or a sysfs \"number\"");
    g_array_append_val (pins, pin);
  }
}
