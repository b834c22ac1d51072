/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcami2c.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>

#include "ext/io/gstcamlog.h"

#define RETRY_DELAY_US 1000
/* The kernel's limit for one message. */
#define MAX_LENGTH 8192

GstCamFile *
gst_cam_i2c_open (GstCamSys *sys, guint bus, GError **error)
{
  g_autofree gchar *path = g_strdup_printf ("/dev/i2c-%u", bus);
  g_autoptr (GError) failure = NULL;
  GstCamFile *file = gst_cam_file_open (sys, path, &failure);

  if (g_error_matches (failure, GST_CAM_ERROR, GST_CAM_ERROR_NOT_FOUND))
    gst_cam_fail (error, GST_CAM_ERROR_NOT_FOUND,
        "%s does not exist.\nLoad the i2c-dev module; `i2cdetect -l` lists the "
        "buses.",
        path);
  else if (failure)
    g_propagate_error (error, g_steal_pointer (&failure));
  return file;
}

gboolean
gst_cam_i2c_has_driver (GstCamFile *bus, guint address)
{
  /* I2C_RDWR would not object, and talk across the driver. */
  return gst_cam_file_try (bus, I2C_SLAVE, GUINT_TO_POINTER (address)) == EBUSY;
}

/* Atomic. */
static gint n_answered, n_retried;

guint
gst_cam_i2c_count_answered (void)
{
  return (guint) g_atomic_int_get (&n_answered);
}

guint
gst_cam_i2c_count_retried (void)
{
  return (guint) g_atomic_int_get (&n_retried);
}

int
gst_cam_i2c_transfer (GstCamFile *bus, guint address, const guint8 *write,
    gsize n_write, guint8 *read, gsize n_read)
{
  struct i2c_msg messages[] = {
    { .addr = address, .len = n_write, .buf = (guint8 *) write },
    { .addr = address, .flags = I2C_M_RD, .len = n_read, .buf = read },
  };
  struct i2c_rdwr_ioctl_data request = {
    .msgs = n_write ? &messages[0] : &messages[1],
    .nmsgs = (n_write != 0) + (n_read != 0),
  };
  int code;

  if (n_write > MAX_LENGTH || n_read > MAX_LENGTH || request.nmsgs == 0)
    return EINVAL;

  code = gst_cam_file_try (bus, I2C_RDWR, &request);
  for (guint i = 1; i < GST_CAM_I2C_TRIES && code && code != ENODEV; i++) {
    bus->sys->sleep_us (bus->sys, RETRY_DELAY_US);
    code = gst_cam_file_try (bus, I2C_RDWR, &request);
    if (code == 0)
      g_atomic_int_inc (&n_retried);
  }
  if (code == 0)
    g_atomic_int_inc (&n_answered);
  else
    GST_CAM_DEBUG (IO, "%s: no answer from 0x%02x: %s", bus->path, address,
        g_strerror (code));
  return code;
}
