/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/k510/gstcamk510ioctl.h"

/* Spelled out, since the encoded size is not always that of the argument. */
#define REQUEST(number, size) (0xC0005600UL | (gulong) (size) << 16 | (number))
#define F2K_CORE_REG_GET_1_9 0xC00856EBUL
#define F2K_CORE_REG_GET_1_7 0xC00856EDUL
#define SYSCTL_RST_CSI 0xC00856E6UL
#define SYSCTL_RST_VI 0xC00856E7UL
#define F2K_AE_STAT_REQ 0xC02856D7UL
#define R2K_AE_STAT_REQ 0xC02856DAUL
#define F2K_AWB_STAT_REQ 0xC03856DDUL
#define R2K_AWB_STAT_REQ 0xC03856E0UL
#define CNMODULE_SET_HDR_CFG 0x400456C4UL
#define SHARE_MEMORY_ALIGN_ALLOC 0xC0086D02UL
#define SHARE_MEMORY_FREE 0xC0086D03UL

#define SHARE_MEMORY "/dev/k510-share-memory"
#define SCRATCH_ALIGNMENT 4096
#define AE_STAT_WORDS 10
#define AE_STAT_Y_AV 5
#define AWB_STAT_WORDS 14
#define AWB_STAT_GAINS 8

gboolean
gst_cam_k510_scratch_alloc (GstCamK510Scratch *self, GstCamSys *sys,
    GstCamK510Pipeline pipeline, GError **error)
{
  struct
  {
    guint32 size, alignment, address;
  } block = { GST_CAM_K510_SCRATCH_BYTES (pipeline), SCRATCH_ALIGNMENT, 0 };
  g_autoptr (GstCamFile) file = NULL;
  int code;

  if (self->file)
    return TRUE;
  file = gst_cam_file_open (sys, SHARE_MEMORY, error);
  if (!file)
    return FALSE;

  code = gst_cam_file_try (file, SHARE_MEMORY_ALIGN_ALLOC, &block);
  if (code != 0 || block.address == 0)
    return gst_cam_fail (error, GST_CAM_ERROR_FAILED,
        SHARE_MEMORY
        " has no %u MiB of scratch memory for the ISP (%s).\n"
        "What a killed program has taken comes back only with a reboot.",
        block.size >> 20, code ? g_strerror (code) : "no address");
  *self = (GstCamK510Scratch){ g_steal_pointer (&file), block.address };
  return TRUE;
}

void
gst_cam_k510_scratch_clear (GstCamK510Scratch *self)
{
  guint32 argument[2] = { self->address };

  /* Closing the device frees nothing, and only a reboot brings a lost block
   * back, so a failure is worth a second try. */
  if (self->file &&
      gst_cam_file_try (self->file, SHARE_MEMORY_FREE, argument) != 0)
    gst_cam_file_try (self->file, SHARE_MEMORY_FREE, argument);
  g_clear_pointer (&self->file, gst_cam_file_unref);
}

GstCamK510Abi
gst_cam_k510_detect_abi (GstCamFile *f2k)
{
  if (gst_cam_file_try (f2k, F2K_CORE_REG_GET_1_9, (guint32[2]){ 0 }) == 0)
    return GST_CAM_K510_ABI_1_9;
  if (gst_cam_file_try (f2k, F2K_CORE_REG_GET_1_7, (guint32[2]){ 0 }) == 0)
    return GST_CAM_K510_ABI_1_7;
  return GST_CAM_K510_ABI_1_5;
}

gboolean
gst_cam_k510_send (GstCamFile *file, GstCamK510Payload payload,
    GstCamK510Pipeline pipeline, const GByteArray *bytes, GError **error)
{
  static const struct
  {
    const gchar *name;
    guint8 numbers[GST_CAM_K510_N_PIPELINES];
  } requests[] = {
    [GST_CAM_K510_PAYLOAD_CSI2] = { "CSI2_CFG", { 0xCF, 0xCF } },
    [GST_CAM_K510_PAYLOAD_VI] = { "VI_CFG", { 0xC1, 0xC1 } },
    [GST_CAM_K510_PAYLOAD_WRAP] = { "WRAP_CFG", { 0xC2, 0xC9 } },
    [GST_CAM_K510_PAYLOAD_CORE] = { "CORE_CFG", { 0xC3, 0xCA } },
    [GST_CAM_K510_PAYLOAD_DS] = { "DS_CFG", { 0xC4, 0xCB } },
    [GST_CAM_K510_PAYLOAD_ALL] = { "CFG_SET", { 0xE2, 0xE3 } },
  };
  /* The kernel writes the argument back. */
  g_autofree guint8 *copy =
      memcpy (g_malloc (bytes->len), bytes->data, bytes->len);
  const gchar *name = requests[payload].name;
  gulong request = REQUEST (requests[payload].numbers[pipeline], bytes->len);

  return gst_cam_file_check (
      file, name, gst_cam_file_call (file, name, request, copy), error);
}

gboolean
gst_cam_k510_reset (GstCamFile *file, GstCamK510Payload payload, GError **error)
{
  guint64 ignored = 0;

  if (payload == GST_CAM_K510_PAYLOAD_VI)
    return gst_cam_file_ioctl (file, SYSCTL_RST_VI, &ignored, error);
  return gst_cam_file_ioctl (file, SYSCTL_RST_CSI, &ignored, error);
}

gint
gst_cam_k510_read_luma (GstCamFile *isp, GstCamK510Pipeline pipeline)
{
  guint32 words[AE_STAT_WORDS] = { 0 };
  int code = gst_cam_file_call (
      isp, "AE_STAT_REQ", pipeline ? R2K_AE_STAT_REQ : F2K_AE_STAT_REQ, words);

  return code == 0 && words[AE_STAT_Y_AV] <= G_MAXUINT8
      ? (gint) words[AE_STAT_Y_AV]
      : -1;
}

gboolean
gst_cam_k510_read_balance (
    GstCamFile *awb, GstCamK510Pipeline pipeline, gdouble gains[2])
{
  guint32 words[AWB_STAT_WORDS] = { 0 };
  const guint32 *rgb = &words[AWB_STAT_GAINS];

  if (gst_cam_file_call (awb, "AWB_STAT_REQ",
          pipeline ? R2K_AWB_STAT_REQ : F2K_AWB_STAT_REQ, words) != 0 ||
      !rgb[0] || !rgb[1] || !rgb[2])
    return FALSE;
  gains[0] = (gdouble) rgb[0] / rgb[1];
  gains[1] = (gdouble) rgb[2] / rgb[1];
  return TRUE;
}

int
gst_cam_k510_set_hdr (GstCamFile *sensor, guint32 wdr_mode)
{
  return gst_cam_file_try (sensor, CNMODULE_SET_HDR_CFG, &wdr_mode);
}
