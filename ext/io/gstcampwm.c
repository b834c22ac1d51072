/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/io/gstcampwm.h"

#include <errno.h>
#include <fcntl.h>

#define MARK_PERIOD 0

struct _GstCamPwm
{
  GstCamSys *sys;
  gchar *chip;
  gchar *folder;
  guint channel;
  gboolean exported;
  /* The attribute "enable", on which each user marks the period. */
  int fd;
};

static int
write_number (
    GstCamPwm *self, const gchar *folder, const gchar *name, guint32 value)
{
  g_autofree gchar *path = g_build_filename (folder, name, NULL);
  g_autofree gchar *text = g_strdup_printf ("%u", value);

  return gst_cam_sys_write_text (self->sys, path, text);
}

static int
open_channel (GstCamPwm *self)
{
  g_autofree gchar *path = g_build_filename (self->folder, "enable", NULL);

  for (guint i = 0;; i++) {
    int code;

    self->fd = self->sys->open (self->sys, path, O_RDWR);
    code = self->fd < 0 ? errno : 0;
    if (code == ENOENT && i == 0) {
      code = write_number (self, self->chip, "export", self->channel);
      if (code)
        return code;
      self->exported = TRUE;
    } else if (code == EACCES && self->exported &&
        i < GST_CAM_SYS_EXPORT_TRIES) {
      self->sys->sleep_us (self->sys, GST_CAM_SYS_EXPORT_DELAY_US);
    } else {
      return code;
    }
  }
}

static int
program (GstCamPwm *self, guint32 period_ns, guint32 pulse_ns)
{
  int code;

  /* No period may be shorter than the pulse before it. A channel that has no
   * period yet refuses this. */
  write_number (self, self->folder, "duty_cycle", 0);
  code = write_number (self, self->folder, "period", period_ns);
  if (!code)
    code = write_number (self, self->folder, "duty_cycle", pulse_ns);
  return code ? code : write_number (self, self->folder, "enable", 1);
}

static gboolean
join (GstCamPwm *self, guint32 period_ns, guint32 pulse_ns, GError **error)
{
  GstCamSys *sys = self->sys;
  int code = open_channel (self);
  gint64 running_ns = code ? 0 : sys->get_mark (sys, self->fd, MARK_PERIOD);

  if (running_ns > 0 && running_ns != period_ns)
    return gst_cam_fail (error, GST_CAM_ERROR_BUSY,
        "%s runs with a period of %u ns for another camera, and this one "
        "needs %u ns.",
        self->folder, (guint) running_ns, period_ns);

  if (!code && sys->set_mark (sys, self->fd, MARK_PERIOD, period_ns) < 0)
    code = errno;
  if (!code && running_ns <= 0)
    code = program (self, period_ns, pulse_ns);

  return !code ||
      gst_cam_fail (error,
          code == EACCES ? GST_CAM_ERROR_PERMISSION : GST_CAM_ERROR_FAILED,
          "%s does not start with a period of %u ns and a pulse of %u ns: %s.",
          self->folder, period_ns, pulse_ns,
          code == EBUSY ? "a driver has it" : g_strerror (code));
}

GstCamPwm *
gst_cam_pwm_start (GstCamSys *sys, guint chip, guint channel, guint32 period_ns,
    guint32 pulse_ns, GError **error)
{
  GstCamPwm *self = g_new0 (GstCamPwm, 1);

  self->sys = gst_cam_sys_ref (sys);
  self->chip = g_strdup_printf ("/sys/class/pwm/pwmchip%u", chip);
  self->folder = g_strdup_printf ("%s/pwm%u", self->chip, channel);
  self->channel = channel;
  if (!join (self, period_ns, pulse_ns, error))
    g_clear_pointer (&self, gst_cam_pwm_stop);
  return self;
}

void
gst_cam_pwm_stop (GstCamPwm *self)
{
  GstCamSys *sys = self->sys;
  gboolean last =
      self->fd < 0 || sys->get_mark (sys, self->fd, MARK_PERIOD) <= 0;

  if (self->fd >= 0) {
    if (last)
      write_number (self, self->folder, "enable", 0);
    sys->close (sys, self->fd);
  }
  if (last && self->exported)
    write_number (self, self->chip, "unexport", self->channel);
  gst_cam_sys_unref (sys);
  g_free (self->folder);
  g_free (self->chip);
  g_free (self);
}
