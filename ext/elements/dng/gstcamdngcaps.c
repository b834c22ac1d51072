/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/dng/gstcamdngcaps.h"

#include "ext/elements/camisp/gstcamispcaps.h"

const gchar *const gst_cam_dng_orientations[8] = { "rotate-0", "flip-rotate-0",
  "rotate-180", "flip-rotate-180", "flip-rotate-270", "rotate-90",
  "flip-rotate-90", "rotate-270" };

void
gst_cam_dng_add_templates (
    GstElementClass *klass, GstPadDirection raw_direction)
{
  for (GstPadDirection d = GST_PAD_SRC; d <= GST_PAD_SINK; d++) {
    g_autoptr (GstCaps) caps = d == raw_direction
        ? gst_cam_isp_caps_new_template (GST_PAD_SINK)
        : gst_caps_new_empty_simple (GST_CAM_DNG_MEDIA_TYPE);

    GST_MINI_OBJECT_FLAG_SET (caps, GST_MINI_OBJECT_FLAG_MAY_BE_LEAKED);
    gst_element_class_add_pad_template (klass,
        gst_pad_template_new (
            d == GST_PAD_SRC ? "src" : "sink", d, GST_PAD_ALWAYS, caps));
  }
}

GstPad *
gst_cam_dng_add_pad (GstElement *element, const gchar *name)
{
  GstPad *pad = gst_pad_new_from_template (
      gst_element_get_pad_template (element, name), name);

  if (GST_PAD_IS_SRC (pad))
    gst_pad_use_fixed_caps (pad);
  gst_element_add_pad (element, pad);
  return pad;
}
