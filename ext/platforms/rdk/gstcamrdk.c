/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/rdk/gstcamrdk.h"

#include "ext/config/vendor/rdk/gstcamrdkerror.h"
#include "ext/config/vendor/rdk/gstcamrdkfile.h"
#include "ext/platforms/rdk/gstcamrdkcamera.h"
#include "ext/platforms/rdk/gstcamrdkscene.h"

#define SWITCH_X5 \
  "On the X5, run `sudo srpi-config`, choose Interface Options, V4L2, then " \
  "the mode and the sensors, and reboot."
#define SWITCH_S100 \
  "On the S100, unload hobot_isp, hobot_cim, hobot_mipidbg, hobot_mipicsi, " \
  "hobot_pym_jplus, hobot_gdc and hobot_ynr; load videobuf2, v4l2-mem2mem, " \
  "the sensor's driver, v4l_mipicsi, v4l2_cim, hobot_isp_v4l2, pym_v4l_drv, " \
  "gdc_v4l_drv, hobot_ynr_v4l2 and last `vid_v4l2 scene=N`; then start " \
  "isp_service."

static const gchar *const hbn_modules[] = { "hobot_isp", "hobot_cim",
  "hobot_mipidbg", "hobot_mipicsi", "hobot_pym_jplus", "hobot_gdc", "hobot_ynr",
  NULL };
static const gchar *const v4l2_modules[] = { "hobot_isp_v4l2", "hobot_ynr_v4l2",
  "v4l_mipicsi", "v4l2_cim", "pym_v4l_drv", "gdc_v4l_drv", NULL };

static gboolean
has_any_module (GstCamSys *sys, const gchar *const *names)
{
  g_auto (GStrv) modules = sys->list_dir (sys, "/sys/module");

  for (guint i = 0; modules && modules[i]; i++) {
    if (g_strv_contains (names, modules[i]))
      return TRUE;
  }
  return FALSE;
}

/* HBN mode has no video nodes, so only the board itself can be recognised. */
static void
check_for_hbn (GstCamInventory *inventory)
{
  GstCamSys *sys = inventory->sys;
  g_autofree gchar *model =
      gst_cam_sys_read_text (sys, "/proc/device-tree/model");
  gboolean is_rdk = model && strstr (model, "RDK");
  gboolean is_x5 = is_rdk && strstr (model, "X5");
  gboolean is_s100 = is_rdk && strstr (model, "S100");
  gboolean is_hbn = has_any_module (sys, hbn_modules);

  if (inventory->obstacle || gst_cam_rdk_has_s100_driver (sys))
    return;

  if (is_rdk && strstr (model, "S600"))
    gst_cam_fail (&inventory->obstacle, GST_CAM_ERROR_NOT_FOUND,
        "This RDK board is in HBN mode, or lacks vid_v4l2; camsrc needs V4L2 "
        "mode.\nOn the S600, switch as D-Robotics' manual describes.");
  else if (!is_hbn && has_any_module (sys, v4l2_modules))
    gst_cam_fail (&inventory->obstacle, GST_CAM_ERROR_NOT_FOUND,
        "This RDK board has modules of V4L2 mode loaded, but not vid_v4l2, "
        "which makes the video nodes.\n" SWITCH_S100);
  else if (is_hbn || is_x5 || is_s100)
    gst_cam_fail (&inventory->obstacle, GST_CAM_ERROR_NOT_FOUND,
        "This RDK board is in HBN mode, in which only D-Robotics' own library "
        "reaches the cameras; camsrc needs V4L2 mode.%s%s",
        is_s100 ? "" : "\n" SWITCH_X5, is_x5 ? "" : "\n" SWITCH_S100);
}

static gchar *
name_chain (const GstCamRdkChain *chain)
{
  g_autofree gchar *socket = NULL;

  if (chain->receiver < 0)
    return g_strdup (chain->name);
  socket =
      gst_cam_rdk_socket_name ((guint) chain->receiver, chain->virtual_channel);
  return g_strdup_printf ("%s (%s)", chain->name, socket);
}

static void
add_locations (GstCamRdkChain *chain, gboolean is_camera, GPtrArray *locations)
{
  g_autofree gchar *name = name_chain (chain);

  for (guint i = 0; i < chain->outputs->len; i++) {
    const gchar *path = g_array_index (chain->outputs, GstCamRdkOutput, i).path;
    GstCamLocation *location = gst_cam_location_add (
        locations, &gst_cam_rdk_platform, name, path, chain->media_path);

    location->alternative = i > 0 || !is_camera;
    location->port = chain->receiver < 0 ? g_strdup (path) : NULL;
    location->details = gst_cam_rdk_chain_ref (chain);
    location->free_details = gst_cam_rdk_chain_unref;
  }
}

static void
rdk_find (GstCamInventory *inventory, GPtrArray *locations)
{
  g_autoptr (GPtrArray) chains = gst_cam_rdk_scene_read (inventory);
  gboolean shows_sensors = FALSE;

  if (chains->len == 0)
    check_for_hbn (inventory);

  /* A scene has nodes for every connector, with or without a sensor. */
  for (guint i = 0; i < chains->len; i++)
    shows_sensors |= ((GstCamRdkChain *) chains->pdata[i])->sensor_path != NULL;
  for (guint i = 0; i < chains->len; i++) {
    GstCamRdkChain *chain = chains->pdata[i];

    add_locations (chain, chain->sensor_path || !shows_sensors, locations);
  }
}

static gboolean
rdk_check (const GstCamBoardCamera *camera, GstCamLinkStream *stream,
    GPtrArray *warnings, G_GNUC_UNUSED GError **error)
{
  const GstCamRdkPort *port = camera->vendor;

  for (guint i = 0; i < port->notes->len; i++) {
    if (!g_ptr_array_find_with_equal_func (
            warnings, port->notes->pdata[i], g_str_equal, NULL))
      g_ptr_array_add (warnings, g_strdup (port->notes->pdata[i]));
  }
  if (port->width && port->height && port->raw_bits && port->fps)
    *stream = (GstCamLinkStream){ .width = port->width,
      .height = port->height,
      .bits_per_pixel = port->raw_bits,
      .fps_n = port->fps,
      .fps_d = 1 };
  return TRUE;
}

static void
rdk_amend_error (GError *error)
{
  const gint number = gst_cam_rdk_error_number (error->code);
  gchar *text = error->message;

  if (number && !strstr (text, "[RDK error")) {
    error->message = g_strdup_printf ("%s [RDK error %d]", text, number);
    g_free (text);
  }
}

const GstCamPlatform gst_cam_rdk_platform = {
  .name = GST_CAM_RDK_PLATFORM,
  .find = rdk_find,
  .open = gst_cam_rdk_camera_open,
  .check = rdk_check,
  .amend_error = rdk_amend_error,
};
