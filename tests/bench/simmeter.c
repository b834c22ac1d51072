/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/bench/simmeter.h"

#include <errno.h>
#include <gmodule.h>

#include "ext/io/gstcamsys.h"
#include "tests/bench/timing.h"

G_MODULE_EXPORT SimMeter sim_meter;
G_MODULE_EXPORT GstCamSys *gst_cam_sim_open (const gchar *spec, GError **error);

static GstCamSys real;

static int
charge (gdouble since_us, int result)
{
  int code = errno;

  sim_meter.spent_us += now_us (CLOCK_THREAD_CPUTIME_ID) - since_us;
  errno = code;
  return result;
}

static int
metered_ioctl (GstCamSys *sys, int fd, unsigned long request, void *arg)
{
  gdouble start = now_us (CLOCK_THREAD_CPUTIME_ID);

  return charge (start, real.ioctl (sys, fd, request, arg));
}

static int
metered_poll (GstCamSys *sys, struct pollfd *fds, guint n_fds, int timeout_ms)
{
  gdouble start = now_us (CLOCK_THREAD_CPUTIME_ID);

  return charge (start, real.poll (sys, fds, n_fds, timeout_ms));
}

static void *
metered_mmap (GstCamSys *sys, int fd, gsize length, guint32 offset)
{
  void *address = real.mmap (sys, fd, length, offset);
  guint slot = sim_meter.n_mapped++ % SIM_METER_MAPPINGS;

  sim_meter.mappings[slot].start = (guintptr) address;
  sim_meter.mappings[slot].size = length;
  return address;
}

GstCamSys *
gst_cam_sim_open (const gchar *spec, GError **error)
{
  GModule *module = g_module_open (sim_meter.path, G_MODULE_BIND_LOCAL);
  gpointer entry;
  GstCamSys *sys;

  if (!module || !g_module_symbol (module, GST_CAM_SYS_MODULE_ENTRY, &entry))
    g_error ("%s", g_module_error ());

  sys = ((GstCamSysOpenFunc) entry) (spec, error);
  if (sys) {
    real = *sys;
    sys->ioctl = metered_ioctl;
    sys->poll = metered_poll;
    sys->mmap = metered_mmap;
  }
  return sys;
}
