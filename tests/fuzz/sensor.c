/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A sensor description, then one that it may extend as "second". The second
 * part also serves as a driver's name for a sensor and as an RDK gain table. */

#include "ext/config/sensor/gstcamsensordesc.h"
#include "ext/config/sensor/gstcamsensorpath.h"
#include "ext/sensor/gstcamgainlut.h"
#include "tests/fuzz/fuzz.h"

static void
read_gain_table (const FuzzPart *part)
{
  GstCamGainLut lut;

  gst_cam_gain_lut_from_table (&lut, part->size % (GST_CAM_GAIN_LUT_V4L2 + 1),
      (gconstpointer) part->text, part->size / sizeof (guint32), NULL);
}

static void
use_model (const GstCamGainModel *model)
{
  if (model->type != GST_CAM_GAIN_NONE && model->max_code > 0)
    gst_cam_gain_model_gain (model, gst_cam_gain_model_code (model, 3));
}

gboolean
fuzz_read (const FuzzPart *first, const FuzzPart *second, GError **error)
{
  g_autoptr (GstCamSensorDesc) desc =
      gst_cam_sensor_desc_load (first->path, error);

  if (second->size > 0) {
    g_free (gst_cam_sensor_path_name (second->text));
    read_gain_table (second);
  }
  if (desc) {
    use_model (&desc->analogue_gain);
    use_model (&desc->digital_gain);
  }
  return desc != NULL;
}
