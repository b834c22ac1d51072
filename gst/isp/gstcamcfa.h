/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Colour patterns of 4x4 pixels, such as RGB-IR and quad Bayer. */

#pragma once

#include <stdbool.h>
#include <string.h>

#include "gst/cam/gstcamtypes.h"

#define GST_CAM_CFA_SIDE 4
#define GST_CAM_CFA_SIZE 16
/* For messages. */
#define GST_CAM_CFA_SYNTAX \
  "the 16 letters of a 4x4 pattern by rows, with R, G, B and perhaps I, as " \
  "in BGRGGIGIRGBGGIGI"

typedef enum
{
  GST_CAM_CFA_RED,
  GST_CAM_CFA_GREEN,
  GST_CAM_CFA_BLUE,
  GST_CAM_CFA_INFRARED,
  GST_CAM_CFA_N_COLOURS,
} GstCamCfaColour;

#define GST_CAM_CFA_LETTERS "RGBI"

typedef struct
{
  /* Capitals, by rows; empty where the format's 2x2 order holds. */
  char letters[GST_CAM_CFA_SIZE + 1];
} GstCamCfa;

static inline bool
gst_cam_cfa_is_set (const GstCamCfa *self)
{
  return self->letters[0] != '\0';
}

static inline bool
gst_cam_cfa_has_infrared (const GstCamCfa *self)
{
  return strchr (self->letters, 'I') != NULL;
}

static inline bool
gst_cam_cfa_equal (const GstCamCfa *a, const GstCamCfa *b)
{
  return strcmp (a->letters, b->letters) == 0;
}

/* Case and spaces do not matter. If @text is no pattern, @self stays. */
static inline bool
gst_cam_cfa_parse (GstCamCfa *self, const char *text)
{
  GstCamCfa cfa = { "" };
  int n = 0;

  for (; text && *text; text++) {
    if (*text == ' ')
      continue;
    if (n == GST_CAM_CFA_SIZE || !strchr (GST_CAM_CFA_LETTERS "rgbi", *text))
      return false;
    cfa.letters[n++] = (char) (*text >= 'a' ? *text - 'a' + 'A' : *text);
  }
  if (n < GST_CAM_CFA_SIZE || !strchr (cfa.letters, 'R') ||
      !strchr (cfa.letters, 'G') || !strchr (cfa.letters, 'B'))
    return false;
  *self = cfa;
  return true;
}

static inline char
gst_cam_cfa_letter (const GstCamCfa *self, int x, int y)
{
  return self->letters[(y & 3) * GST_CAM_CFA_SIDE + (x & 3)];
}

static inline GstCamCfaColour
gst_cam_cfa_colour (const GstCamCfa *self, int x, int y)
{
  const char letter = gst_cam_cfa_letter (self, x, y);

  return letter == 'R' ? GST_CAM_CFA_RED
      : letter == 'G'  ? GST_CAM_CFA_GREEN
      : letter == 'B'  ? GST_CAM_CFA_BLUE
                       : GST_CAM_CFA_INFRARED;
}

/* The pattern of a frame that begins at @x, @y and goes on by @dx and @dy,
 * which are 1 or -1. */
static inline GstCamCfa
gst_cam_cfa_view (const GstCamCfa *self, int x, int y, int dx, int dy)
{
  GstCamCfa view = { "" };

  for (int i = 0; i < GST_CAM_CFA_SIZE; i++)
    view.letters[i] = gst_cam_cfa_letter (
        self, x + i % GST_CAM_CFA_SIDE * dx, y + i / GST_CAM_CFA_SIDE * dy);
  return view;
}

/* What a pixel has in a mosaic of @order; infrared in a monochrome one. */
static inline GstCamCfaColour
gst_cam_cfa_bayer_colour (GstCamBayerOrder order, int x, int y)
{
  if (order == GST_CAM_BAYER_MONO)
    return GST_CAM_CFA_INFRARED;
  return (
      GstCamCfaColour) (((x ^ (int) order) & 1) + ((y ^ (int) order >> 1) & 1));
}

/* The order that leaves the most pixels their colour. */
static inline GstCamBayerOrder
gst_cam_cfa_nearest_order (const GstCamCfa *self)
{
  int matches[GST_CAM_BAYER_MONO] = { 0 };
  GstCamBayerOrder best = 0;

  for (GstCamBayerOrder order = 0; order < GST_CAM_BAYER_MONO; order++) {
    for (int y = 0; y < GST_CAM_CFA_SIDE; y++) {
      for (int x = 0; x < GST_CAM_CFA_SIDE; x++)
        matches[order] += gst_cam_cfa_colour (self, x, y) ==
            gst_cam_cfa_bayer_colour (order, x, y);
    }
    if (matches[order] > matches[best])
      best = order;
  }
  return best;
}
