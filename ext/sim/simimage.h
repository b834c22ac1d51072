/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the picture files that serve as scenes. */

#pragma once

#include <glib.h>

typedef struct
{
  guint width, height;
  /* sRGB, three bytes a pixel, no padding. Release with g_free(). */
  guint8 *pixels;
} SimImage;

gboolean sim_image_load (SimImage *image, const gchar *path, GError **error);
