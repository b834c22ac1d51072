/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Allwinner's closed ISP library, for the user who asks for it. It is called by
 * its plain functions, since its table of them differs from SDK to SDK. */

#pragma once

#include <glib.h>

/* The ISPs that the library has started for one camera. Starts as all zeros. */
typedef struct
{
  gboolean is_open;
  /* A bit for each. */
  guint running;
} GstCamVinLibrary;

/* Fails with GST_CAM_ERROR_CONFIG. The library stays for good. */
gboolean gst_cam_vin_library_load (GError **error);

/* Once /dev/video@number has its format. @merged: the DMA joins two ISPs. */
gboolean gst_cam_vin_library_start (
    GstCamVinLibrary *self, guint number, gboolean merged, GError **error);

/* Ends all that has been started, also after a failure. */
void gst_cam_vin_library_stop (GstCamVinLibrary *self);
