/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/isp/gstcamvinlibrary.h"

#include <gmodule.h>

#include "ext/io/gstcamfail.h"
#include "ext/io/gstcamlog.h"

#define LIBRARY "libAWIspApi.so"
#define MAX_ISPS 8
#define STITCH_TWO_IN_ONE 1

typedef struct
{
  int (*media_dev_init) (void);
  int (*isp_get_isp_id) (int video);
  int (*isp_init) (int isp);
  int (*isp_run) (int isp);
  int (*isp_stop) (int isp);
  int (*isp_pthread_join) (int isp);
  int (*isp_exit) (int isp);
  void (*media_dev_exit) (void);
  /* Only newer builds have these two. */
  int (*isp_set_stitch_mode) (int isp, int mode);
  int (*isp_set_sync) (int isps);
} Functions;

#define FUNCTION(name, needed) \
  { \
#name, G_STRUCT_OFFSET(Functions, name), needed \
  }

static const struct
{
  const gchar *name;
  glong offset;
  gboolean needed;
} symbols[] = {
  FUNCTION (media_dev_init, TRUE),
  FUNCTION (isp_get_isp_id, TRUE),
  FUNCTION (isp_init, TRUE),
  FUNCTION (isp_run, TRUE),
  FUNCTION (isp_stop, TRUE),
  FUNCTION (isp_pthread_join, TRUE),
  FUNCTION (isp_exit, TRUE),
  FUNCTION (media_dev_exit, TRUE),
  FUNCTION (isp_set_stitch_mode, FALSE),
  FUNCTION (isp_set_sync, FALSE),
};

/* The library's state is global, and so is ours. All is under the lock. */
static GMutex lock;
static Functions vendor;
static guint n_users;
/* ISPs that have failed to start. The library still counts them as in use, so
 * that a second try would seem to work. */
static guint spoilt;

gboolean
gst_cam_vin_library_load (GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  Functions found = { 0 };
  GModule *module;

  if (vendor.isp_init)
    return TRUE;
  module = g_module_open (LIBRARY, G_MODULE_BIND_LOCAL | G_MODULE_BIND_LAZY);
  if (!module)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "vendor-params: isp-library needs Allwinner's " LIBRARY " (%s).\n"
        "Install libawispapi-isp-602-arm64 on an A733, or select the package "
        "libAWIspApi in a Tina build. Without isp-library, camsrc needs none.",
        g_module_error ());

  for (guint i = 0; i < G_N_ELEMENTS (symbols); i++) {
    if (!g_module_symbol (module, symbols[i].name,
            G_STRUCT_MEMBER_P (&found, symbols[i].offset)) &&
        symbols[i].needed) {
      g_module_close (module);
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "vendor-params: isp-library cannot use this " LIBRARY ": neither it "
          "nor its libisp.so has %s.",
          symbols[i].name);
    }
  }
  GST_CAM_INFO (ISP, "loaded " LIBRARY);
  vendor = found;
  return TRUE;
}

static gboolean
check (const gchar *function, int result, GError **error)
{
  GST_CAM_DEBUG (ISP, "%s returns %d", function, result);
  return result >= 0 ||
      gst_cam_fail (error, GST_CAM_ERROR_FAILED,
          LIBRARY ": %s failed (%d).\nThe library prints its reasons to "
                  "standard output.",
          function, result);
}

#define CALL(error, function, ...) \
  check (#function, vendor.function (__VA_ARGS__), error)

/* isp_exit joins the thread of isp_run, so it may not follow a failure. */
static gboolean
run_isp (GstCamVinLibrary *self, int isp, GError **error)
{
  if (self->running >> isp & 1)
    return TRUE;
  if (spoilt >> isp & 1)
    return gst_cam_fail (error, GST_CAM_ERROR_FAILED,
        LIBRARY " has failed to start ISP %d, and cannot try again.\nStart the "
                "program anew.",
        isp);

  if (!CALL (error, isp_init, isp) || !CALL (error, isp_run, isp)) {
    spoilt |= 1U << isp;
    return FALSE;
  }
  GST_CAM_INFO (ISP, LIBRARY " runs ISP %d, and its sensor", isp);
  self->running |= 1U << isp;
  return TRUE;
}

gboolean
gst_cam_vin_library_start (
    GstCamVinLibrary *self, guint number, gboolean merged, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);
  int isp;

  if (!self->is_open) {
    if (n_users == 0 &&
        !check ("media_dev_init", vendor.media_dev_init (), error))
      return FALSE;
    self->is_open = TRUE;
    n_users++;
  }

  isp = vendor.isp_get_isp_id ((int) number);
  if (!check ("isp_get_isp_id", isp < MAX_ISPS ? isp : -1, error))
    return FALSE;
  if (!merged || self->running >> isp & 1)
    return run_isp (self, isp, error);

  if (!vendor.isp_set_stitch_mode || !vendor.isp_set_sync)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "vendor-params: this " LIBRARY " is too old for dma-merge.");
  return CALL (error, isp_set_stitch_mode, isp, STITCH_TWO_IN_ONE) &&
      CALL (error, isp_set_sync, 3 << (isp & ~1)) &&
      run_isp (self, isp ^ 1, error) && run_isp (self, isp, error);
}

void
gst_cam_vin_library_stop (GstCamVinLibrary *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&lock);

  for (int isp = 0; isp < MAX_ISPS; isp++) {
    if (self->running >> isp & 1) {
      CALL (NULL, isp_stop, isp);
      CALL (NULL, isp_pthread_join, isp);
      CALL (NULL, isp_exit, isp);
    }
  }
  if (self->is_open && --n_users == 0)
    vendor.media_dev_exit ();
  *self = (GstCamVinLibrary){ 0 };
}
