/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/gstcamvinparams.h"

#include <errno.h>
#include <linux/ioctl.h>

#include "ext/config/json/gstcamspelling.h"
#include "ext/platforms/sunxi-vin/gstcamvinsysfs.h"

#define REQUEST(n, size) _IOC (_IOC_READ | _IOC_WRITE, 'V', 192 + (n), size)

#define GET_ISP_ATTR 22
#define ISP_ATTR_LONG 2080
#define ISP_ATTR_SHORT (sizeof (void *) == 8 ? 1600U : 1588U)
#define GET_ENCPP REQUEST (24, 382)

#define DEFAULT_FOCUS_MAX 1023

static const struct
{
  const gchar *name;
  guint number;
  guint size;
} ioctls[] = {
  [GST_CAM_VIN_MERGE_INT] = { "VIDIOC_MERGE_INT_CH_CFG", 19, 8 },
  [GST_CAM_VIN_DMA_MERGE] = { "VIDIOC_SET_DMA_MERGE", 50, 1 },
  [GST_CAM_VIN_VE_ONLINE] = { "VIDIOC_SET_VE_ONLINE", 16, 8 },
  [GST_CAM_VIN_TVIN] = { "VIDIOC_TVIN_INIT", 20, 92 },
  [GST_CAM_VIN_SENSOR_ISP_CFG] = { "VIDIOC_SET_SENSOR_ISP_CFG", 15, 2 },
  [GST_CAM_VIN_VIPP_SHRINK] = { "VIDIOC_SET_VIPP_SHRINK", 17, 8 },
  [GST_CAM_VIN_TDM_SPEED] = { "VIDIOC_SET_TDM_SPEEDDN_CFG", 18, 8 },
  [GST_CAM_VIN_TOP_CLK] = { "VIDIOC_SET_TOP_CLK", 6, 4 },
  [GST_CAM_VIN_FPS_DS] = { "VIDIOC_SET_FPS_DS", 7, 4 },
  [GST_CAM_VIN_PARSER_FPS] = { "VIDIOC_SET_PARSER_FPS", 13, 16 },
  [GST_CAM_VIN_SYNC] = { "VIDIOC_SYNC_CTRL", 9, 72 },
  [GST_CAM_VIN_STANDBY] = { "VIDIOC_SET_STANDBY", 14, 4 },
  [GST_CAM_VIN_ISP_ATTR] = { "VIDIOC_SET_ISP_CFG_ATTR", 21, ISP_ATTR_LONG },
};

typedef struct
{
  const gchar *name;
  GstCamVinCall call;
  guint offset;
  /* In bytes; 0 for a switch that only asks for the call. */
  guint size;
  guint32 max;
  /* Of values in a list; 0 counts as 1. */
  guint count;
  guint32 min;
} Field;

/* clang-format off */
#define FIELD(key, CALL, at, bytes, ...) \
  { .name = (key), .call = GST_CAM_VIN_##CALL, .offset = (at), \
    .size = (bytes), .max = __VA_ARGS__ }
#define SYNC(key, index) FIELD ("sync-" key, SYNC, 4 * (index), 4, G_MAXINT32)
#define ATTR(key, index) \
  FIELD ("isp-" key, ISP_ATTR, 4 + 4 * (index), 4, G_MAXINT32)

static const Field fields[] = {
  FIELD ("settle-time", SETTLE_TIME, 0, 4, 255),
  FIELD ("focus-range", FOCUS_RANGE, 0, 4, G_MAXUINT16, .count = 2),
  FIELD ("isp-library", ISP_LIBRARY, 0, 0, 1),
  FIELD ("top-clk", TOP_CLK, 0, 4, G_MAXUINT32),
  FIELD ("fps-ds", FPS_DS, 0, 4, 15),
  FIELD ("parser-fps", PARSER_FPS, 0, 4, 15, .count = 4),
  FIELD ("standby", STANDBY, 0, 0, 1),
  FIELD ("isp-wdr-mode", SENSOR_ISP_CFG, 0, 1, 4),
  FIELD ("large-image", SENSOR_ISP_CFG, 1, 1, 3),
  FIELD ("ve-online", VE_ONLINE, 0, 1, 1),
  FIELD ("ve-dma-buf-num", VE_ONLINE, 4, 4, 2),
  FIELD ("vipp-shrink", VIPP_SHRINK, 0, 0, 1),
  FIELD ("vipp-shrink-left", VIPP_SHRINK, 0, 4, 4800),
  FIELD ("vipp-shrink-top", VIPP_SHRINK, 4, 4, 4800),
  FIELD ("tdm-pix-num", TDM_SPEED, 0, 4, 1),
  FIELD ("tdm-speed-down", TDM_SPEED, 4, 1, 1),
  FIELD ("tdm-tx-valid-num", TDM_SPEED, 5, 1, 255),
  FIELD ("tdm-tx-invalid-num", TDM_SPEED, 6, 1, 255),
  FIELD ("merge-int-ch", MERGE_INT, 0, 4, G_MAXUINT32),
  FIELD ("merge-int-level", MERGE_INT, 4, 4, 63, .min = 1),
  FIELD ("dma-merge", DMA_MERGE, 0, 0, 1),
  FIELD ("tvin-ch-id", TVIN, 0, 4, 7),
  FIELD ("tvin-input-fmt", TVIN, 4, 4, 13, .count = 8),
  FIELD ("tvin-height", TVIN, 36, 4, 4800),
  FIELD ("tvin-width", TVIN, 40, 4, 4800),
  FIELD ("tvin-ch-num", TVIN, 44, 4, 8),
  FIELD ("tvin-3d-filter", TVIN, 48, 2, G_MAXUINT16),
  FIELD ("tvin-fps", TVIN, 50, 2, G_MAXUINT16),
  FIELD ("tvin-field", TVIN, 52, 2, G_MAXUINT16),
  FIELD ("tvin-work-mode", TVIN, 54, 2, 4),
  FIELD ("tvin-init-all-ch", TVIN, 56, 2, 1),
  FIELD ("tvin-init-after-stream-on", TVIN, 58, 2, 1),
  SYNC ("type", 0), SYNC ("en", 1), SYNC ("scr-sel", 2), SYNC ("bench-sel", 3),
  SYNC ("input-vsync-en", 4), SYNC ("signal-via-by", 5),
  SYNC ("signal-scr-sel", 6), SYNC ("pulse-cfg", 7), SYNC ("dist", 8),
  SYNC ("wait-n", 9), SYNC ("wait-m", 10), SYNC ("dma-clr-dist", 11),
  SYNC ("xvs-out-en", 12), SYNC ("xhs-out-en", 13), SYNC ("xvs-t", 14),
  SYNC ("xhs-t", 15), SYNC ("xvs-len", 16), SYNC ("xhs-len", 17),
  FIELD ("isp-cfg-id", ISP_ATTR, 0, 2, G_MAXUINT16),
  FIELD ("isp-update-flag", ISP_ATTR, 2, 2, G_MAXUINT16),
  ATTR ("ev-digital-gain", 0), ATTR ("pltmwdr-level", 1),
  ATTR ("denoise-level", 2), ATTR ("tdf-level", 3), ATTR ("ir-status", 4),
  ATTR ("ae-ev-idx", 5), ATTR ("ae-max-ev-idx", 6), ATTR ("ae-lum-idx", 7),
  ATTR ("ae-ev-lv", 8), ATTR ("ae-ev-lv-adj", 9), ATTR ("ae-lock", 10),
  ATTR ("awb-color-temp", 11),
};
/* clang-format on */

static const struct
{
  const gchar *name;
  const gchar *reason;
} refusals[] = {
  { "reset-time", "the driver stores VIDIOC_VIN_RESET_TIME and never uses it" },
  { "isp-debug",
      "VIDIOC_ISP_DEBUG sets the node's DMA size to zero, so no frame would "
      "come" },
  { "ptn-cfg",
      "VIDIOC_VIN_PTN_CFG makes the kernel read ISP tables whose sizes are not "
      "known; camisp develops raw files" },
  { "phy2vir",
      "VIDIOC_SET_PHY2VIR maps and frees memory of the RTOS core, which is "
      "safe only once after boot" },
};

static gboolean
refuse (const gchar *name, const gchar *reason, GError **error)
{
  return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
      "vendor-params: %s is refused: %s.", name, reason);
}

static gboolean
read_number (
    const Field *field, const GValue *value, guint32 *number, GError **error)
{
  g_autofree gchar *text = gst_value_serialize (value);
  g_auto (GValue) real = G_VALUE_INIT;
  gdouble x = -1;

  g_value_init (&real, G_TYPE_DOUBLE);
  if (G_VALUE_HOLDS_BOOLEAN (value))
    x = g_value_get_boolean (value);
  else if (g_value_transform (value, &real))
    x = g_value_get_double (&real);

  if (!(x >= field->min && x <= field->max) || x != (guint32) x)
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "vendor-params: %s is %s, but takes whole numbers from %u to %u.",
        field->name, text ? text : "no number", field->min, field->max);
  *number = (guint32) x;
  return TRUE;
}

static gboolean
read_field (GstCamVinParams *self, const Field *field, const GValue *value,
    GError **error)
{
  GstCamVinRequest *request = &self->calls[field->call];
  gboolean is_list = GST_VALUE_HOLDS_ARRAY (value);
  guint count = is_list ? gst_value_array_get_size (value) : 1;

  if (count < 1 || count > MAX (field->count, 1))
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "vendor-params: %s has %u values, but takes up to %u.", field->name,
        count, MAX (field->count, 1));

  for (guint i = 0; i < count; i++) {
    guint32 number = 0;

    if (!read_number (field,
            is_list ? gst_value_array_get_value (value, i) : value, &number,
            error))
      return FALSE;
    if (!request->asked_by && (field->size || number))
      request->asked_by = field->name;

    /* All of these chips are little-endian. */
    number = GUINT32_TO_LE (number);
    memcpy (&request->payload[field->offset + i * field->size], &number,
        field->size);
  }
  return TRUE;
}

static gboolean
read_param (GstCamVinParams *self, const gchar *name, const GValue *value,
    GPtrArray *warnings, GError **error)
{
  g_autoptr (GPtrArray) known = g_ptr_array_new ();

  for (guint i = 0; i < G_N_ELEMENTS (refusals); i++) {
    if (gst_cam_spelling_equal (name, refusals[i].name))
      return refuse (refusals[i].name, refusals[i].reason, error);
  }
  for (guint i = 0; i < G_N_ELEMENTS (fields); i++) {
    if (gst_cam_spelling_equal (name, fields[i].name))
      return read_field (self, &fields[i], value, error);
    g_ptr_array_add (known, (gpointer) fields[i].name);
  }

  g_ptr_array_add (warnings,
      g_strdup_printf ("vendor-params: sunxi-vin has no %s; the nearest is %s.",
          name, gst_cam_spelling_nearest (name, known)));
  return TRUE;
}

/* The V821 has one more byte in front, under the same request number. */
static gboolean
fit_tdm_layout (GstCamVinParams *self, GstCamSys *sys, GError **error)
{
  guint8 *bytes = &self->calls[GST_CAM_VIN_TDM_SPEED].payload[4];
  g_autofree gchar *chip = NULL;

  if (!gst_cam_vin_params_word (self, GST_CAM_VIN_TDM_SPEED, 1))
    return TRUE;
  chip = gst_cam_vin_read_compatible (sys);
  if (!chip)
    return gst_cam_vin_params_refuse (self, GST_CAM_VIN_TDM_SPEED,
        "its layout depends on the chip, and /proc/device-tree/compatible "
        "cannot be read",
        error);
  if (strstr (chip, "sun300iw1")) {
    memmove (bytes + 1, bytes, 3);
    bytes[0] = 0;
  }
  return TRUE;
}

gboolean
gst_cam_vin_params_read (GstCamVinParams *self, GstCamSys *sys,
    const GstStructure *given, GPtrArray *warnings, GError **error)
{
  *self = (GstCamVinParams){ 0 };
  self->calls[GST_CAM_VIN_DMA_MERGE].payload[0] = 1;
  GST_WRITE_UINT32_LE (&self->calls[GST_CAM_VIN_MERGE_INT].payload[4], 1);
  GST_WRITE_UINT32_LE (
      &self->calls[GST_CAM_VIN_FOCUS_RANGE].payload[4], DEFAULT_FOCUS_MAX);

  for (gint i = 0; given && i < gst_structure_n_fields (given); i++) {
    const gchar *name = gst_structure_nth_field_name (given, i);

    if (!read_param (
            self, name, gst_structure_get_value (given, name), warnings, error))
      return FALSE;
  }

  if (gst_cam_vin_params_word (self, GST_CAM_VIN_FOCUS_RANGE, 0) >=
      gst_cam_vin_params_word (self, GST_CAM_VIN_FOCUS_RANGE, 1))
    return refuse ("focus-range", "the lower code comes first", error);
  return fit_tdm_layout (self, sys, error);
}

guint32
gst_cam_vin_params_word (
    const GstCamVinParams *self, GstCamVinCall call, guint index)
{
  return GST_READ_UINT32_LE (&self->calls[call].payload[(gsize) 4 * index]);
}

gboolean
gst_cam_vin_params_refuse (const GstCamVinParams *self, GstCamVinCall call,
    const gchar *reason, GError **error)
{
  const gchar *name = self->calls[call].asked_by;

  return !name || refuse (name, reason, error);
}

/* Nothing tells which of its two forms a kernel takes. */
static int
call_isp_attr (GstCamFile *node, const gchar *name, guint number, void *payload)
{
  int code =
      gst_cam_file_call (node, name, REQUEST (number, ISP_ATTR_LONG), payload);

  if (code == ENOTTY)
    code = gst_cam_file_call (
        node, name, REQUEST (number, ISP_ATTR_SHORT), payload);
  return code;
}

int
gst_cam_vin_call (GstCamFile *node, GstCamVinCall call, void *payload)
{
  if (call == GST_CAM_VIN_ISP_ATTR)
    return call_isp_attr (
        node, ioctls[call].name, ioctls[call].number, payload);
  return gst_cam_file_call (node, ioctls[call].name,
      REQUEST (ioctls[call].number, ioctls[call].size), payload);
}

gboolean
gst_cam_vin_params_issue (const GstCamVinParams *self, GstCamVinCall call,
    GstCamFile *node, GError **error)
{
  guint64 payload[ISP_ATTR_LONG / sizeof (guint64)] = { 0 };
  g_autofree gchar *reason = NULL;
  int code;

  if (!self->calls[call].asked_by)
    return TRUE;

  memcpy (payload, self->calls[call].payload, sizeof (self->calls->payload));
  code = gst_cam_vin_call (node, call, payload);
  if (code == 0 || code == ENODEV)
    return gst_cam_file_check (node, ioctls[call].name, code, error);

  if (code == ENOTTY)
    reason = g_strdup_printf ("this driver has no %s", ioctls[call].name);
  else if (call == GST_CAM_VIN_VE_ONLINE && code == EPERM)
    reason = g_strdup ("only video0 in online mode can feed the encoder");
  else
    reason = g_strdup_printf ("%s rejects %s (errno %d); `dmesg` may say why",
        node->path, ioctls[call].name, code);
  return gst_cam_vin_params_refuse (self, call, reason, error);
}

void
gst_cam_vin_read_isp (GstCamFile *node, GstStructure *readings)
{
  guint64 payload[ISP_ATTR_LONG / sizeof (guint64)] = { 0 };
  const guint8 *bytes = (const guint8 *) payload;
  gboolean ok = call_isp_attr (node, "VIDIOC_GET_ISP_CFG_ATTR", GET_ISP_ATTR,
                    payload) == 0;

  for (guint i = 0; ok && i < G_N_ELEMENTS (fields); i++) {
    if (fields[i].call == GST_CAM_VIN_ISP_ATTR && fields[i].size == 4)
      gst_structure_set (readings, fields[i].name, G_TYPE_INT,
          (gint) GST_READ_UINT32_LE (bytes + fields[i].offset), NULL);
  }

  memset (payload, 0, sizeof (payload));
  if (gst_cam_file_try (node, GET_ENCPP, payload) == 0)
    gst_structure_set (
        readings, "isp-encpp", G_TYPE_BOOLEAN, bytes[0] != 0, NULL);
}
