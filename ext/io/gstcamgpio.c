/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcamgpio.h"

#include <errno.h>
#include <linux/gpio.h>

#define CONSUMER "gst-cam"
#define SYSFS "/sys/class/gpio"

struct _GstCamGpio
{
  GstCamSys *sys;
  /* What messages call the line. */
  gchar *label;
  /* The line's descriptor, or -1 with sysfs. */
  int fd;
  gboolean v2;
  gint number;
  gboolean exported;
};

static GstCamFile *
open_chip (GstCamSys *sys, const gchar *chip, GError **error)
{
  g_auto (GStrv) paths = gst_cam_sys_list_numbered (sys, "/dev", "gpiochip");

  for (guint i = 0; paths[i]; i++) {
    if (g_str_equal (paths[i], chip) ||
        g_str_equal (paths[i] + strlen ("/dev/"), chip))
      return gst_cam_file_open (sys, paths[i], error);
  }

  for (guint i = 0; paths[i]; i++) {
    g_autoptr (GstCamFile) file = gst_cam_file_open (sys, paths[i], NULL);
    g_autofree gchar *label = NULL;
    struct gpiochip_info info = { 0 };

    if (file && gst_cam_file_try (file, GPIO_GET_CHIPINFO_IOCTL, &info) == 0)
      label = gst_cam_dup_name (info.label);
    if (g_strcmp0 (label, chip) == 0)
      return g_steal_pointer (&file);
  }

  gst_cam_fail (error, GST_CAM_ERROR_NOT_FOUND,
      "there is no GPIO chip \"%s\"; `gpiodetect` lists them", chip);
  return NULL;
}

static int
request_line (GstCamGpio *self, GstCamFile *chip, guint line, gboolean level)
{
  struct gpiohandle_request old = {
    .lineoffsets = { line },
    .flags = GPIOHANDLE_REQUEST_OUTPUT,
    .default_values = { level },
    .consumer_label = CONSUMER,
    .lines = 1,
  };
  int code;

#ifdef GPIO_V2_GET_LINE_IOCTL
  struct gpio_v2_line_request request = {
    .offsets = { line },
    .consumer = CONSUMER,
    .config = {
        .flags = GPIO_V2_LINE_FLAG_OUTPUT,
        .num_attrs = 1,
        .attrs[0] = { .mask = 1,
            .attr = { .id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = level } },
    },
    .num_lines = 1,
  };

  /* Kernels before 5.10 have only the old call, and new ones may lack it. */
  code = gst_cam_file_try (chip, GPIO_V2_GET_LINE_IOCTL, &request);
  self->v2 = code == 0;
  if (self->v2)
    self->fd = request.fd;
  if (code != EINVAL && code != ENOTTY)
    return code;
#endif

  code = gst_cam_file_try (chip, GPIO_GET_LINEHANDLE_IOCTL, &old);
  if (code == 0)
    self->fd = old.fd;
  return code;
}

static int
write_number (GstCamGpio *self, const gchar *path)
{
  g_autofree gchar *text = g_strdup_printf ("%d", self->number);

  return gst_cam_sys_write_text (self->sys, path, text);
}

static int
write_attribute (GstCamGpio *self, const gchar *name, const gchar *text)
{
  g_autofree gchar *path =
      g_strdup_printf (SYSFS "/gpio%d/%s", self->number, name);

  return gst_cam_sys_write_text (self->sys, path, text);
}

static int
export_line (GstCamGpio *self, gboolean level)
{
  /* EBUSY is a line that was exported before, or one that a driver has. */
  int exported = write_number (self, SYSFS "/export");
  int code = exported == EBUSY ? 0 : exported;

  self->exported = exported == 0;
  for (guint i = 0; code == 0 || (code == EACCES && self->exported); i++) {
    /* Direction and level in one step, so that the line does not glitch. */
    code = write_attribute (self, "direction", level ? "high" : "low");
    if (code != EACCES || i == GST_CAM_SYS_EXPORT_TRIES)
      break;
    self->sys->sleep_us (self->sys, GST_CAM_SYS_EXPORT_DELAY_US);
  }
  return code == ENOENT && exported == EBUSY ? EBUSY : code;
}

static gboolean
check (GstCamGpio *self, int code, GError **error)
{
  return code == 0 ||
      gst_cam_fail (error, GST_CAM_ERROR_FAILED, "%s: %s", self->label,
          code == EBUSY ? "a driver or another program has it"
                        : g_strerror (code));
}

GstCamGpio *
gst_cam_gpio_open (GstCamSys *sys, const gchar *chip, guint line, gint number,
    gboolean level, GError **error)
{
  g_autoptr (GstCamFile) file =
      chip ? open_chip (sys, chip, number < 0 ? error : NULL) : NULL;
  GstCamGpio *self;

  g_return_val_if_fail (chip || number >= 0, NULL);
  if (!file && number < 0)
    return NULL;

  self = g_new0 (GstCamGpio, 1);
  self->sys = gst_cam_sys_ref (sys);
  self->fd = -1;
  self->number = number;
  self->label = file ? g_strdup_printf ("line %u of %s", line, file->path)
                     : g_strdup_printf ("GPIO %d in " SYSFS, number);

  if (!check (self,
          file ? request_line (self, file, line, !!level)
               : export_line (self, level),
          error))
    g_clear_pointer (&self, gst_cam_gpio_close);
  return self;
}

static int
set_line (GstCamGpio *self, gboolean level)
{
  GstCamFile line = { .sys = self->sys, .fd = self->fd, .path = self->label };
  struct gpiohandle_data old = { .values = { level } };

#ifdef GPIO_V2_GET_LINE_IOCTL
  struct gpio_v2_line_values values = { .bits = level, .mask = 1 };

  if (self->v2)
    return gst_cam_file_try (&line, GPIO_V2_LINE_SET_VALUES_IOCTL, &values);
#endif
  return gst_cam_file_try (&line, GPIOHANDLE_SET_LINE_VALUES_IOCTL, &old);
}

gboolean
gst_cam_gpio_set (GstCamGpio *self, gboolean level, GError **error)
{
  return check (self,
      self->fd >= 0 ? set_line (self, !!level)
                    : write_attribute (self, "value", level ? "1" : "0"),
      error);
}

void
gst_cam_gpio_close (GstCamGpio *self)
{
  if (self->fd >= 0)
    self->sys->close (self->sys, self->fd);
  if (self->exported)
    write_number (self, SYSFS "/unexport");
  gst_cam_sys_unref (self->sys);
  g_free (self->label);
  g_free (self);
}
