/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Writes the image of registers and tables that VIDIOC_VIN_ISP_LOAD_REG takes.
 * It touches no device. */

#pragma once

#include "ext/platforms/gstcamispstate.h"
#include "ext/platforms/sunxi-vin/isp/gstcamvinisptables.h"

/* Those with a higher number only route. */
#define GST_CAM_VIN_N_ISPS 4

/* What stays the same for a whole stream, but for the view. Pairs are across,
 * then down. */
typedef struct
{
  /* Of the sensor's frame. */
  guint size[2];
  guint bits;
  /* The pixels that the first output shows, and how far from the centre. */
  guint view[2];
  gint shift[2];
  /* The GstCamFlip that the DMA does, after the ISP. */
  guint flips;
  /* A bit for each sunxi_isp.N that gets the image. */
  guint isps;
  /* As in GstCamIspFormat. */
  gdouble kr, kb;
  gboolean full_range;
  /* The first output has only luma. */
  gboolean is_grey;
} GstCamVinIspFormat;

/* What an image does to a frame, in the form that undoes it. */
typedef struct
{
  gdouble red_gain, blue_gain, digital_gain;
  /* The inverse of the colour matrix, unless that leaves too little colour. */
  gboolean has_colour;
  gfloat unmix[9];
  /* The light for each 8-bit R', G' or B', and the code at which it clips. */
  gfloat linear[256];
  gint white_code;
} GstCamVinIspLook;

typedef struct
{
  const GstCamVinIspChip *chip;
  GstCamVinIspFormat format;
  /* The layout's `load_size` bytes. */
  guint32 *words;
  /* More than the registers has changed. The loader clears it. */
  gboolean has_new_tables;
  GstCamVinIspLook look;
  /* The pixels that the AWB cells cover, in the middle of the view. */
  guint window[2];

  /*< private >*/
  GstCamIspSettings tone;
  GstCamIspPoints curve;
} GstCamVinIspImage;

/* It holds the kernel's defaults until it is first written. */
GstCamVinIspImage *gst_cam_vin_isp_image_new (
    const GstCamVinIspChip *chip, const GstCamVinIspFormat *format);

void gst_cam_vin_isp_image_free (GstCamVinIspImage *self);

void gst_cam_vin_isp_image_write (
    GstCamVinIspImage *self, const GstCamIspState *state);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamVinIspImage, gst_cam_vin_isp_image_free)
