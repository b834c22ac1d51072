/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds the raw frames in a stream of buffers of any size. */

#pragma once

#include "ext/io/gstcamformat.h"
#include "gst/isp/gstcamcfa.h"

typedef struct _GstCamRawParser GstCamRawParser;

/* Borrowed until the next call. */
typedef struct
{
  /* Holds the whole frame, from @offset on. */
  GstBuffer *data;
  gsize offset;
  guint stride;
  /* The input buffer in which the frame ended. */
  GstBuffer *input;
  /* Those of the input buffer that began with this frame, or none. */
  GstClockTime pts;
  GstClockTime duration;
} GstCamRawFrame;

/* @caps are fixed. */
GstCamRawParser *gst_cam_raw_parser_new (const GstCaps *caps, GError **error);

void gst_cam_raw_parser_free (GstCamRawParser *self);

const GstCamLayout *gst_cam_raw_parser_get_layout (GstCamRawParser *self);

/* Not set if the caps have none. */
const GstCamCfa *gst_cam_raw_parser_get_cfa (GstCamRawParser *self);

/* Fails unless a file of @length bytes holds whole frames. */
gboolean gst_cam_raw_parser_check_file (
    GstCamRawParser *self, guint64 length, GError **error);

/* Call it only when gst_cam_raw_parser_next() has no more frames. */
gboolean gst_cam_raw_parser_push (
    GstCamRawParser *self, GstBuffer *buffer, GError **error);

gboolean gst_cam_raw_parser_next (GstCamRawParser *self, GstCamRawFrame *frame);

/* Fails if the stream has ended within a frame. */
gboolean gst_cam_raw_parser_finish (GstCamRawParser *self, GError **error);

/* Returns the bytes of the unfinished frame that it has dropped. */
gsize gst_cam_raw_parser_flush (GstCamRawParser *self);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamRawParser, gst_cam_raw_parser_free)
