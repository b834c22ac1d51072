/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camsrc/gstcamnightpins.h"

#include "ext/elements/base/gstcamreport.h"
#include "ext/io/gstcamlog.h"

static const struct
{
  const gchar *name;
  gboolean active_by_day;
} roles[] = { { GST_CAM_PIN_IR_CUT, TRUE }, { GST_CAM_PIN_IR_LAMP, FALSE } };

void
gst_cam_night_pins_apply (
    GstCamNightPins *self, GstCamCamera *camera, GstElement *owner)
{
  const gboolean night = g_atomic_int_get (&self->night);

  if (!camera->board || (self->started && night == self->applied))
    return;
  self->started = TRUE;
  self->applied = night;
  for (guint i = 0; i < G_N_ELEMENTS (roles); i++) {
    const GstCamBoardPin *pin =
        gst_cam_board_camera_find_pin (camera->board->chosen, roles[i].name);
    g_autoptr (GError) error = NULL;
    gboolean level;

    if (!pin)
      continue;
    self->pins[i].day_level = roles[i].active_by_day != pin->active_low;
    level = self->pins[i].day_level != night;
    GST_CAM_INFO (SENSOR, "pin \"%s\" goes %s for the %s", pin->name,
        level ? "high" : "low", night ? "night" : "day");
    if (self->pins[i].line)
      gst_cam_gpio_set (self->pins[i].line, level, &error);
    else
      self->pins[i].line = gst_cam_gpio_open (
          camera->sys, pin->chip, pin->line, pin->number, level, &error);
    if (error)
      gst_cam_report_once (owner, roles[i].name,
          "The board's pin \"%s\" does not follow night-mode. %s", pin->name,
          error->message);
  }
}

void
gst_cam_night_pins_stop (GstCamNightPins *self)
{
  for (guint i = 0; i < G_N_ELEMENTS (roles); i++) {
    if (self->pins[i].line)
      gst_cam_gpio_set (self->pins[i].line, self->pins[i].day_level, NULL);
    g_clear_pointer (&self->pins[i].line, gst_cam_gpio_close);
  }
  self->started = FALSE;
  g_atomic_int_set (&self->night, FALSE);
}
