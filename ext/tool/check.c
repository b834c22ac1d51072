/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam check: reads files as the elements do, and compares their figures. */

#include "ext/config/board/gstcamboardfile.h"
#include "ext/config/vendor/k510/gstcamk510video.h"
#include "ext/config/vendor/rdk/gstcamrdkfile.h"
#include "ext/config/vendor/rpi/gstcamtuningpi.h"
#include "ext/platforms/gmsl/gstcamyuvmodule.h"
#include "ext/serdes/gstcambandwidth.h"
#include "ext/tool/commands.h"
#include "ext/tool/files.h"
#include "ext/platforms/gstcamdiscover.h"

typedef struct
{
  const gchar *path;
  /* Both hold strings. */
  GPtrArray *faults;
  GPtrArray *warnings;
} Findings;

#define note(list, ...) g_ptr_array_add (list, g_strdup_printf (__VA_ARGS__))

static void
copy_warnings (Findings *self, const GPtrArray *warnings)
{
  for (guint i = 0; i < warnings->len; i++) {
    if (!g_ptr_array_find_with_equal_func (
            self->warnings, warnings->pdata[i], g_str_equal, NULL))
      g_ptr_array_add (self->warnings, g_strdup (warnings->pdata[i]));
  }
}

static void
check_mode (Findings *self, const GstCamTableMode *mode, guint index)
{
  const gdouble fps = mode->pixel_rate / mode->line_length / mode->frame_length;
  const gdouble needed = fps * mode->width * mode->height * mode->bits;
  const gdouble carried = mode->lane_rate * mode->lanes;

  if (carried > 0 && needed > carried)
    note (self->faults,
        "modes[%u]: %ux%u with %u bits at %.5g fps needs %.0f Mbit/s, but its "
        "lanes carry %.0f Mbit/s",
        index, mode->width, mode->height, mode->bits, fps, needed / 1e6,
        carried / 1e6);
  /* Only a warning, because some sensors count pairs of lines. */
  if (mode->frame_length < mode->height)
    note (self->warnings,
        "modes[%u]: the frame length of %u lines is less than the height of %u",
        index, mode->frame_length, mode->height);
  if ((mode->view_width && mode->view_width < mode->width) ||
      (mode->view_height && mode->view_height < mode->height))
    note (self->warnings, "modes[%u]: the view is smaller than the output",
        index);
}

static void
check_sensor (Findings *self, GError **error)
{
  g_autoptr (GstCamSensorDesc) desc =
      gst_cam_sensor_desc_load (self->path, error);

  if (!desc)
    return;
  copy_warnings (self, desc->warnings);
  for (guint i = 0; i < desc->map.modes->len; i++)
    check_mode (self, &g_array_index (desc->map.modes, GstCamTableMode, i), i);
}

static gboolean
agrees (guint a, guint b)
{
  return a == 0 || b == 0 || a == b;
}

/* Sets @stream to the first described mode that the wiring allows, if any. */
static void
check_described (Findings *self, const GstCamBoardCamera *camera, guint index,
    GstCamLinkStream *stream)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCamSensorDesc) desc =
      gst_cam_sensor_desc_find (camera->sensor, &error);

  /* A module or a kernel driver may do without a description. */
  if (!desc) {
    note (
        error->code == GST_CAM_ERROR_NOT_FOUND ? self->warnings : self->faults,
        "camera %u: %s", index, error->message);
    return;
  }
  for (guint i = 0; i < desc->map.modes->len; i++) {
    const GstCamTableMode *mode =
        &g_array_index (desc->map.modes, GstCamTableMode, i);
    GstCamRate rate;

    if (!agrees (mode->lanes, camera->lanes) ||
        !agrees (mode->clock_hz, camera->clock_hz))
      continue;
    rate = gst_cam_rate_from_fps (
        mode->pixel_rate / mode->line_length / mode->frame_length);
    *stream = (GstCamLinkStream){ .width = mode->width,
      .height = mode->height,
      .bits_per_pixel = mode->bits,
      .fps_n = (guint) rate.n,
      .fps_d = (guint) rate.d };
    return;
  }
  if (desc->map.modes->len > 0)
    note (self->faults, "camera %u: no mode of %s fits its lanes and clock-hz",
        index, desc->path);
}

static void
check_vendor_part (Findings *self, const GstCamBoardCamera *camera, guint index,
    GstCamLinkStream *stream)
{
  const GstCamPlatform *platform;
  g_autoptr (GError) error = NULL;

  for (guint i = 0; (platform = gst_cam_platform_nth (i)); i++) {
    if (g_strcmp0 (platform->name, camera->platform) == 0)
      break;
  }
  if (!platform)
    note (self->warnings, "camera %u: this build lacks the platform %s", index,
        camera->platform);
  else if (platform->check &&
      !platform->check (camera, stream, self->warnings, &error))
    note (self->faults, "%s", error->message);
}

/* The width is 0 if no file tells what the camera sends. */
static GstCamLinkStream
check_camera (Findings *self, const GstCamBoardCamera *camera, guint index)
{
  GstCamLinkStream stream = { 0 }, vendors = { 0 };

  if (camera->vendor)
    check_vendor_part (self, camera, index, &vendors);
  if (camera->link && gst_cam_yuv_module_knows (camera->sensor)) {
    stream = gst_cam_yuv_module_stream (camera->sensor, camera);
    if (!stream.width || !stream.height)
      note (self->faults,
          "camera %u: \"gmsl\" needs the module's \"width\" and \"height\"",
          index);
    return stream;
  }
  if (camera->sensor && camera->i2c_bus >= 0)
    check_described (self, camera, index, &stream);

  if (vendors.width)
    stream = vendors;
  if (camera->link && !stream.width)
    note (self->warnings,
        "camera %u: left out of the link budget, because no file gives its "
        "mode",
        index);
  return stream;
}

/* The cameras behind @chip, all running at once; with NULL, the direct ones. */
static void
check_cameras (Findings *self, const GstCamBoard *board,
    const GstCamBoardDeserializer *chip)
{
  guint64 used_kbps[GST_CAM_GMSL_LINKS] = { 0 };

  for (guint i = 0; i < board->cameras->len; i++) {
    const GstCamBoardCamera *camera = board->cameras->pdata[i];
    const GstCamBoardLink *link = camera->link;
    g_autoptr (GError) error = NULL;
    GstCamLinkStream stream;

    if ((link ? link->deserializer : NULL) != chip)
      continue;
    stream = check_camera (self, camera, i);
    if (!link || !stream.width)
      continue;
    if (gst_cam_bandwidth_check (link, &stream, used_kbps, &error))
      used_kbps[link->index] += gst_cam_bandwidth_kbps (&stream);
    else
      note (self->faults, "camera %u: %s", i, error->message);
  }
}

static void
check_board (Findings *self, GError **error)
{
  g_autoptr (GstCamBoard) board = gst_cam_board_load (self->path, error);

  if (!board)
    return;
  copy_warnings (self, board->warnings);
  check_cameras (self, board, NULL);
  for (guint i = 0; i < board->deserializers->len; i++)
    check_cameras (self, board, board->deserializers->pdata[i]);
}

static void
check_tuning (Findings *self, GError **error)
{
  GstCamTuning *tuning =
      gst_cam_tuning_load (NULL, self->path, NULL, self->warnings, error);

  if (tuning)
    gst_cam_tuning_unref (tuning);
}

static gboolean
has (GstCamJson *root, const gchar *key)
{
  return gst_cam_json_kind (root, key) != GST_CAM_JSON_ABSENT;
}

static gboolean
is_board (GstCamJson *root)
{
  return has (root, "cameras") || has (root, "deserializers");
}

static gboolean
is_schema (GstCamJson *root)
{
  return !has (root, "version") && has (root, "type") &&
      has (root, "properties");
}

/* By the keys that a tuning cannot have. */
static gboolean
is_sensor (GstCamJson *root)
{
  static const gchar *const keys[] = { "extends", "bus", "modes",
    "mode-defaults", "analogue-gain", "exposure", "frame-length", "line-length",
    "skip-frames", "bayer", "chip-id", "power-on", "init", "start", "flip" };

  for (guint i = 0; i < G_N_ELEMENTS (keys); i++) {
    if (has (root, keys[i]))
      return TRUE;
  }
  return gst_cam_json_kind (root, "digital-gain") == GST_CAM_JSON_OBJECT;
}

static const struct
{
  const gchar *name;
  /* NULL takes any file. */
  gboolean (*knows) (GstCamJson *root);
  /* NULL if there is only the syntax to check. */
  void (*check) (Findings *self, GError **error);
} kinds[] = {
  { "RDK board file", gst_cam_rdk_file_knows, check_board },
  { "K510 video config", gst_cam_k510_is_video_config, check_board },
  { "K510 ISP file", gst_cam_k510_is_isp_file, check_tuning },
  { "Raspberry Pi tuning", gst_cam_tuning_is_pi_file, check_tuning },
  { "board file", is_board, check_board },
  { "sensor description", is_sensor, check_sensor },
  { "JSON schema", is_schema, NULL },
  { "tuning", NULL, check_tuning },
};

static void
report (ToolOutput *out, JsonObject *file, const gchar *key, const gchar *label,
    const GPtrArray *messages)
{
  JsonArray *array = tool_json_array (file, key);

  for (guint i = 0; i < messages->len; i++) {
    g_autofree gchar *text = g_utf8_make_valid (messages->pdata[i], -1);

    tool_print (out, "  %s: %s\n", label, text);
    json_array_add_string_element (array, text);
  }
}

static gboolean
check_file (ToolOutput *out, const gchar *path)
{
  g_autoptr (GPtrArray) faults = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GPtrArray) warnings = g_ptr_array_new_with_free_func (g_free);
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCamJson) root = gst_cam_json_load (path, &error);
  JsonObject *file = tool_json_append (out->root, "files");
  Findings findings = { path, faults, warnings };
  const gchar *name = "unreadable";

  if (root) {
    guint kind = 0;

    while (kinds[kind].knows && !kinds[kind].knows (root))
      kind++;
    name = kinds[kind].name;
    if (kinds[kind].check)
      kinds[kind].check (&findings, &error);
  }
  if (error)
    note (faults, "%s", error->message);

  tool_print (out, "%s: %s, %s\n", path, name, faults->len ? "faulty" : "ok");
  tool_json_set_text (file, "path", path);
  tool_json_set_text (file, "kind", name);
  json_object_set_boolean_member (file, "ok", faults->len == 0);
  report (out, file, "faults", "fault", faults);
  report (out, file, "warnings", "warning", warnings);
  return faults->len == 0;
}

static gboolean
run (ToolOutput *out, gchar **arguments, G_GNUC_UNUSED GError **error)
{
  gboolean fine = TRUE;

  for (; *arguments; arguments++)
    fine = check_file (out, *arguments) && fine;
  return fine;
}

const ToolCommand tool_check_command = {
  .name = "check",
  .arguments = "FILE...",
  .summary = "Validate sensor descriptions, board files and tunings",
  .description = "A file's kind is told by its content. No device is touched.",
  .min_arguments = 1,
  .max_arguments = G_MAXUINT,
  .run = run,
};
