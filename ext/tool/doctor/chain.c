/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/tool/doctor/chain.h"

#include "ext/io/gstcami2c.h"
#include "ext/platforms/common/gstcamdecoder.h"
#include "ext/platforms/gstcamcameraspec.h"
#include "ext/platforms/gstcamdiscover.h"
#include "ext/sensor/gstcamreadback.h"

static gboolean
has_numbered (GstCamSys *sys, const gchar *directory, const gchar *prefix)
{
  g_auto (GStrv) paths = gst_cam_sys_list_numbered (sys, directory, prefix);

  return paths[0] != NULL;
}

/* sysfs still shows a driver's devices if /dev lacks them, as in a container.
 */
static gboolean
has_driver (GstCamSys *sys)
{
  return has_numbered (sys, "/dev", "video") ||
      has_numbered (sys, "/dev", "media") ||
      has_numbered (sys, "/sys/class/video4linux", "video");
}

static gboolean
examine_driver (DoctorChart *chart, DoctorPatient *patient, GstCamSys *sys,
    const gchar *name)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GPtrArray) locations =
      gst_cam_discover_fitting (sys, name, &error);

  if (!locations && !has_driver (sys))
    return doctor_fail (chart, DOCTOR_DRIVER, "%s", error->message);
  doctor_pass (chart, DOCTOR_DRIVER, "%s",
      locations ? ((GstCamLocation *) locations->pdata[0])->platform->name
                : "there are V4L2 devices");

  patient->decoder =
      locations && !patient->options.config && !patient->options.sensor;
  for (guint i = 0; locations && i < locations->len; i++)
    patient->decoder &= ((GstCamLocation *) locations->pdata[i])->decoder_only;
  if (patient->decoder && patient->index >= GST_CAM_TV_INPUTS)
    return doctor_fail (chart, DOCTOR_SETTINGS,
        "A TV decoder has the inputs 0 to %d.", GST_CAM_TV_INPUTS - 1);
  return TRUE;
}

/* Only names the other address: nobody has allowed us to touch it. */
static gboolean
fail_to_open (
    DoctorChart *chart, const GstCamBoardCamera *wiring, const GError *error)
{
  DoctorStep step = doctor_step_of (error, DOCTOR_GRAPH);
  guint address = wiring->i2c_address;

  if (step == DOCTOR_I2C_ANSWER && !wiring->link && address % 2 == 0 &&
      address / 2 >= GST_CAM_I2C_MIN_ADDRESS)
    return doctor_fail (chart, step,
        "%s\nData sheets often give the 8-bit address. If 0x%02x is one, try "
        "--i2c-address 0x%02x.",
        error->message, address, address / 2);
  return doctor_fail (chart, step, "%s", error->message);
}

static gboolean
read_back (GstCamCamera *camera, const GstCamMode *mode, gboolean *checked,
    GError **error)
{
  GstCamCaptureConfig config = {
    .n_streams = 1,
    .streams = { { .mode = *mode,
        .width = mode->width.max,
        .height = mode->height.max } },
    .rate = mode->max_rate,
  };

  /* Closing the camera powers the sensor down. */
  return gst_cam_camera_configure (camera, &config, error) &&
      (!config.sensor || gst_cam_read_back (config.sensor, checked, error));
}

static gboolean
examine_chips (DoctorChart *chart, GstCamCamera *camera, const GArray *modes)
{
  const GstCamMode *mode = &g_array_index (modes, GstCamMode, 0);
  g_autoptr (GError) error = NULL;
  gboolean checked = FALSE;
  guint retried;

  if (mode->raw)
    read_back (camera, mode, &checked, &error);
  retried = gst_cam_i2c_count_retried ();

  doctor_pass (chart, DOCTOR_POWER, "switched on");
  if (retried > 1)
    return doctor_fail (chart, DOCTOR_I2C_ANSWER,
        "%s: %u transfers worked only when they were repeated.\nThe bus is "
        "disturbed; try a shorter cable or a lower bus clock.",
        camera->label, retried);
  doctor_pass (chart, DOCTOR_I2C_ANSWER, "every chip that was asked answers");
  doctor_pass (chart, DOCTOR_CHIP_ID, "no id differs from the expected one");
  if (error)
    return doctor_fail (
        chart, doctor_step_of (error, DOCTOR_FRAMES), "%s", error->message);
  if (checked)
    doctor_pass (chart, DOCTOR_READ_BACK, "the exposure reads as written");
  else
    doctor_skip (chart, DOCTOR_READ_BACK, "no register is known to read back");
  return TRUE;
}

static gboolean
gives_only_bayer (const GArray *modes)
{
  gboolean bayer = FALSE;

  for (guint i = 0; i < modes->len; i++) {
    const GstCamMode *mode = &g_array_index (modes, GstCamMode, i);

    if (!mode->raw && !mode->on_request)
      return FALSE;
    bayer |= mode->format->bayer_name != NULL;
  }
  return bayer;
}

static gboolean
examine_camera (DoctorChart *chart, DoctorPatient *patient, GstCamSys *sys,
    const gchar *name, const GstCamBoardCamera *wiring)
{
  GstCamTvLayout layout = { GST_CAM_TV_COMPOSITE, 1, 1, { 0 } };
  const GstCamOptions tv = { .tv = &layout };
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCamCamera) camera = NULL;
  g_autoptr (GArray) modes = NULL;

  if (patient->decoder) {
    layout.cells[patient->index] = 1;
    camera = gst_cam_discover_open (sys, name, 0, &tv, &error);
  } else {
    camera = gst_cam_discover_open (
        sys, name, patient->index, &patient->options, &error);
    modes = camera ? gst_cam_camera_list_modes (camera, &error) : NULL;
  }
  if (!camera || error)
    return fail_to_open (chart, wiring, error);
  doctor_pass (chart, DOCTOR_NODE, "%s", camera->label);
  doctor_pass (chart, DOCTOR_PERMISSIONS, "opened and claimed");
  if (!modes)
    return TRUE;

  for (guint i = 0; i < camera->warnings->len; i++)
    tool_warn (chart->out, "%s", (gchar *) camera->warnings->pdata[i]);
  patient->bayer = gives_only_bayer (modes);
  patient->linked = camera->link != NULL;

  if (gst_cam_i2c_count_answered () == 0) {
    for (guint step = DOCTOR_POWER; step <= DOCTOR_READ_BACK; step++)
      doctor_skip (chart, (DoctorStep) step, "left to the kernel's driver");
  } else if (!examine_chips (chart, camera, modes)) {
    return FALSE;
  }

  if (camera->link)
    doctor_pass (chart, DOCTOR_LINK_LOCK, "%s is locked",
        gst_cam_link_label (camera->link));
  else
    doctor_skip (chart, DOCTOR_LINK_LOCK, "there is no link for us to set up");
  return TRUE;
}

gboolean
doctor_chain_examine (DoctorChart *chart, DoctorPatient *patient,
    GstCamSys *sys, const gchar *name)
{
  g_autoptr (GError) error = NULL;
  GstCamCameraSpec setup;
  gboolean fine;

  if (!gst_cam_camera_spec_init (
          &setup, sys, name, patient->index, &patient->options, &error))
    return doctor_fail (chart, DOCTOR_SETTINGS, "%s", error->message);
  doctor_pass (chart, DOCTOR_SETTINGS, "%s",
      setup.board->path ? setup.board->path : "no board file");

  fine = examine_driver (chart, patient, sys, name) &&
      examine_camera (chart, patient, sys, name, setup.camera);
  gst_cam_board_free (setup.board);
  return fine;
}
