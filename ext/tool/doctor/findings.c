/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/doctor/findings.h"

#include <string.h>

#include "gst/cam/gstcamerror.h"

static const struct
{
  const gchar *name;
  const gchar *advice;
} steps[DOCTOR_N_STEPS] = {
  { "settings", "Correct the option or the board file." },
  { "driver",
      "A loaded driver makes no node until its sensor answers: look for I2C "
      "errors in `dmesg`, then compare the device tree's bus, address, "
      "supplies, clock and pins with the board." },
  { "node", "`gst-cam list` shows the cameras that there are." },
  { "permissions",
      "The doctor needs the camera to itself, and access to its video, media, "
      "I2C and GPIO devices." },
  { "power",
      "Compare the board file's pins with the schematic; `gpioinfo` shows who "
      "holds a line." },
  { "i2c-answer",
      "Measure the supplies, the clock, the reset line and the bus's pull-ups, "
      "and seat the cable anew." },
  { "chip-id",
      "Compare the chip's marking with the name that was given, and "
      "the description's register width and byte order with the data sheet." },
  { "read-back",
      "The chip answers but does not take its settings: check that its "
      "supplies "
      "hold under load, and the register table." },
  { "link-lock", "Try another cable, and this camera on another input." },
  { "graph",
      "Every stage from sensor to node has to take the format; `media-ctl -p` "
      "shows them." },
  { "frames",
      "Sensor and receiver must agree in port, lanes, size and bit depth, and "
      "a sensor with a continuous clock must start after the receiver." },
  { "rate",
      "Check the sensor's input clock and frame length, the cable, and the "
      "machine's load." },
  { "content", "Point the camera at a lit, varied scene and run this again." },
};

void
doctor_say (DoctorChart *self, const gchar *format, ...)
{
  gsize start = self->text->len;
  va_list args;

  va_start (args, format);
  g_string_append_vprintf (self->text, format, args);
  va_end (args);
  tool_print (self->out, "%s", self->text->str + start);
}

static void
record (DoctorChart *self, DoctorStep step, const gchar *result,
    const gchar *detail)
{
  JsonObject *json = tool_json_append (self->out->root, "steps");

  tool_json_set_text (json, "step", steps[step].name);
  tool_json_set_text (json, "result", result);
  tool_json_set_text (json, "detail", detail);
  doctor_say (self, "%-8s%-13s%s\n", result, steps[step].name, detail);
}

void
doctor_pass (DoctorChart *self, DoctorStep step, const gchar *format, ...)
{
  g_autofree gchar *detail = NULL;
  va_list args;

  va_start (args, format);
  detail = g_strdup_vprintf (format, args);
  va_end (args);
  record (self, step, "ok", detail);
}

void
doctor_skip (DoctorChart *self, DoctorStep step, const gchar *reason)
{
  record (self, step, "skipped", reason);
}

gboolean
doctor_fail (DoctorChart *self, DoctorStep step, const gchar *format, ...)
{
  g_autofree gchar *cause = NULL;
  g_autofree gchar *remedy = NULL;
  gchar *rest;
  va_list args;

  va_start (args, format);
  cause = g_strdup_vprintf (format, args);
  va_end (args);
  rest = strchr (cause, '\n');
  if (rest)
    *rest++ = '\0';
  remedy = rest ? g_strjoin ("\n", rest, steps[step].advice, NULL)
                : g_strdup (steps[step].advice);

  self->broken = step;
  record (self, step, "broken", cause);
  tool_json_set_text (self->out->root, "broken", steps[step].name);
  tool_json_set_text (self->out->root, "cause", cause);
  tool_json_set_text (self->out->root, "remedy", remedy);
  doctor_say (self, "\n%s\n", remedy);
  return FALSE;
}

DoctorStep
doctor_step_of (const GError *error, DoctorStep otherwise)
{
  switch (error->domain == GST_CAM_ERROR ? error->code : GST_CAM_ERROR_FAILED) {
    case GST_CAM_ERROR_CONFIG:
      return DOCTOR_SETTINGS;
    case GST_CAM_ERROR_NOT_FOUND:
    case GST_CAM_ERROR_LOST:
      return DOCTOR_NODE;
    case GST_CAM_ERROR_BUSY:
    case GST_CAM_ERROR_PERMISSION:
      return DOCTOR_PERMISSIONS;
    case GST_CAM_ERROR_POWER_ON:
    case GST_CAM_ERROR_POWER_OFF:
      return DOCTOR_POWER;
    case GST_CAM_ERROR_NO_ANSWER:
      return DOCTOR_I2C_ANSWER;
    case GST_CAM_ERROR_ZERO_READS:
    case GST_CAM_ERROR_WRONG_ID:
      return DOCTOR_CHIP_ID;
    case GST_CAM_ERROR_INIT:
    case GST_CAM_ERROR_START:
    case GST_CAM_ERROR_WRITE:
      return DOCTOR_READ_BACK;
    case GST_CAM_ERROR_NO_LOCK:
    case GST_CAM_ERROR_NO_SIGNAL:
      return DOCTOR_LINK_LOCK;
    case GST_CAM_ERROR_FORMAT:
      return DOCTOR_GRAPH;
    case GST_CAM_ERROR_TIMEOUT:
      return DOCTOR_FRAMES;
    default:
      return otherwise;
  }
}
