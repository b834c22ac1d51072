/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Programming an ISP's DMA engines and scalers, and the frames that pass. */

#include <string.h>

#include "ext/sim/boards/k510/simk510.h"

#define MAX_SIZE 8192
#define MIN_INTERVAL_NS 17.67e6
#define MAX_INTERVAL_NS 35.33e6

/* Offsets in the wrap payload. */
enum
{
  NR3D_EN = 68,
  NR3D_Y_BASE = 120,
  LDC_EN = 140,
  LDC_Y_BASE = 144,
  DS2_VIDEO_HEIGHT = 404,
};

/* Where an output's fields are. A height follows its width. */
static const struct
{
  const gchar *name;
  guint enable, width, format, first_base, stride;
  /* In the scalers' payload. */
  guint scale_enable, scaled_width;
} fields[SIM_K510_N_OUTPUTS] = {
  { "main", 160, 164, 188, 200, 216, 0, 0 },
  { "ds0", 224, 244, 264, 276, 292, 108, 120 },
  { "ds1", 300, 320, 340, 352, 368, 424, 436 },
  { "ds2", 376, 392, 416, 428, 452, 740, 752 },
};

static SimK510Frame
read_frame (const guint32 *wrap, guint index)
{
  const guint32 *size = &SIM_K510_WORD (wrap, fields[index].width);
  gboolean second = SIM_K510_WORD (wrap, fields[index].format) != 0;
  SimK510Frame frame = { second ? SIM_K510_NV12 : SIM_K510_NV16, size[0],
    size[1], SIM_K510_WORD (wrap, fields[index].stride), size[1] };

  if (index == 3) {
    frame.packing = second ? SIM_K510_ARGB : SIM_K510_PLANAR_RGB;
    frame.plane_rows = SIM_K510_WORD (wrap, DS2_VIDEO_HEIGHT);
  }
  return frame;
}

static int
check_range (const SimK510Isp *self, const gchar *user, guint offset,
    guint32 stride, guint32 rows)
{
  guint32 address = SIM_K510_WORD (self->applied_wrap, offset);
  guint64 size = (guint64) stride * rows;

  if (sim_k510_scratch_holds (self->k510->scratch, address, size))
    return 0;
  return SIM_BUG ("%s of %s writes %" G_GUINT64_FORMAT
                  " bytes at 0x%x, outside every block of share memory",
      user, self->entity->name, size, address);
}

/* Each plane has two addresses. */
static int
check_planes (const SimK510Isp *self, guint index)
{
  static const guint n_planes[] = { 2, 2, 3, 1 };
  const SimK510Frame *frame = &self->outputs[index].frame;
  int result = 0;

  for (guint i = 0; i < 2 * n_planes[frame->packing] && !result; i++) {
    gboolean halved = i >= 2 && frame->packing == SIM_K510_NV12;

    result =
        check_range (self, fields[index].name, fields[index].first_base + 4 * i,
            frame->stride, frame->height / (halved ? 2 : 1));
  }
  return result;
}

int
sim_k510_isp_check_addresses (const SimK510Isp *self)
{
  const guint32 *wrap = self->applied_wrap;
  const SimK510Frame *whole = &self->outputs[0].frame;
  int result = 0;

  for (guint i = 0; i < SIM_K510_N_OUTPUTS && !result; i++) {
    if (SIM_K510_WORD (wrap, fields[i].enable))
      result = check_planes (self, i);
  }
  for (guint i = 0; i < 2 && !result; i++) {
    if (SIM_K510_WORD (wrap, LDC_EN))
      result = check_range (
          self, "LDC", LDC_Y_BASE + 4 * i, whole->stride, whole->height);
    if (!result && self->index == 0 && SIM_K510_WORD (wrap, NR3D_EN))
      result = check_range (
          self, "3DNR", NR3D_Y_BASE + 4 * i, whole->stride, whole->height);
  }
  return result;
}

static int
check_output (const SimK510Output *output, const gchar *name)
{
  const SimK510Frame *frame = &output->frame;
  guint pixel_size = frame->packing == SIM_K510_ARGB ? 4 : 1;
  gsize buffer_size = output->video->queue->layout.size[0];

  if (!frame->width || !frame->height ||
      MAX (frame->width, frame->plane_rows) > MAX_SIZE ||
      frame->height > frame->plane_rows ||
      frame->width * pixel_size > frame->stride)
    return SIM_BUG ("%s cannot put %ux%u into %u rows of %u bytes", name,
        frame->width, frame->height, frame->plane_rows, frame->stride);
  if (output->streaming && sim_k510_frame_size (frame) > buffer_size)
    return SIM_BUG ("%s overruns a buffer of %" G_GSIZE_FORMAT
                    " bytes with %" G_GUINT64_FORMAT,
        name, buffer_size, sim_k510_frame_size (frame));
  return 0;
}

/* What stands in the place of main's scaler is the input of the other three. */
static int
program_output (SimK510Isp *self, guint index)
{
  SimK510Output *output = &self->outputs[index];
  const guint32 *size = &SIM_K510_WORD (self->ds, fields[index].scaled_width);

  if (!size[0] || !size[1])
    return SIM_BUG ("division by the size %ux%u of %s on %s", size[0], size[1],
        fields[index].name, self->entity->name);

  output->frame = read_frame (self->wrap, index);
  output->enabled = SIM_K510_WORD (self->wrap, fields[index].enable) &&
      (index == 0 || SIM_K510_WORD (self->ds, fields[index].scale_enable));
  if (index == 0 || output->enabled)
    self->inconsistent |=
        size[0] != output->frame.width || size[1] != output->frame.height;
  return output->enabled ? check_output (output, fields[index].name) : 0;
}

void
sim_k510_isp_reset (SimK510Isp *self)
{
  memset (self->registers, 0, sizeof (self->registers));
  memset (self->applied_wrap, 0, sizeof (self->applied_wrap));
  for (guint i = 0; i < SIM_K510_N_OUTPUTS; i++)
    memset (&self->outputs[i].outlines, 0, sizeof (SimOutlines));
  self->programmed = FALSE;
  self->inconsistent = FALSE;
  self->receiving = FALSE;
}

int
sim_k510_isp_program (SimK510Isp *self)
{
  int result = 0;

  sim_k510_isp_reset (self);
  memcpy (self->applied_wrap, self->wrap, sizeof (self->wrap));
  sim_k510_core_load (self);
  for (guint i = 0; i < SIM_K510_N_OUTPUTS && !result; i++)
    result = program_output (self, i);
  if (!result)
    result = sim_k510_isp_check_addresses (self);
  self->programmed = result == 0;
  return result;
}

int
sim_k510_isp_start (SimK510Isp *self)
{
  SimK510 *k510 = self->k510;
  int result = sim_k510_isp_program (self);

  if (result < 0)
    return result;

  self->interrupts = TRUE;
  self->sequence = G_MAXUINT32;
  if (!self->camera->powered)
    memcpy (k510->applied, k510->stored, sizeof (k510->stored));
  sim_k510_sensor_set_stream (self->sensor, TRUE);
  return 0;
}

void
sim_k510_isp_stop (SimK510Isp *self)
{
  sim_k510_sensor_set_stream (self->sensor, FALSE);
  sim_k510_isp_reset (self);
  /* The driver masks F2K's, whichever ISP it means. */
  self->k510->isps[0].interrupts = FALSE;
  /* It resets CSI-2 and VI without counting their users. */
  for (guint i = 0; i < SIM_K510_N_ISPS; i++)
    self->k510->applied[i] = self->k510->isps[i].receiving = FALSE;
}

static gboolean
is_dropped (const SimK510Isp *self, guint index, const SimShot *shot)
{
  const SimK510Frame *whole = &self->outputs[0].frame;
  gdouble interval_ns = shot->frame_lines * shot->line_ns;

  return self->k510->version >= SIM_K510_V1_7 && (index == 1 || index == 2) &&
      whole->width == 1920 && whole->height >= 1080 &&
      !(self->index == 0 && sim_k510_core_has_wdr (self)) &&
      (interval_ns < MIN_INTERVAL_NS || interval_ns > MAX_INTERVAL_NS);
}

static void
start_frame (gpointer data, const SimShot *shot, gboolean lost)
{
  SimK510Isp *self = data;
  const SimK510 *k510 = self->k510;

  self->receiving = !lost && self->programmed && k510->applied[0] &&
      k510->applied[1] && k510->interface_enabled[self->index];
  for (guint i = 0; i < SIM_K510_N_OUTPUTS; i++) {
    const SimK510Output *output = &self->outputs[i];

    if (output->streaming)
      sim_dma_frame_start (output->video->queue, shot,
          !self->receiving || !output->enabled || is_dropped (self, i, shot));
  }
}

static void
end_frame (gpointer data, const SimShot *shot)
{
  SimK510Isp *self = data;
  SimShot cropped = *shot;
  guint n_streams = 0;

  if (!self->receiving)
    return;

  sim_k510_core_measure (self, shot);
  if (!self->interrupts)
    return;

  self->tick = TRUE;
  for (guint i = 0; i < SIM_K510_N_OUTPUTS; i++)
    n_streams += self->outputs[i].streaming ? 1 : 0;
  self->sequence += n_streams > 1 ? 1 : 0;
  sim_k510_core_crop (self, &cropped);
  for (guint i = 0; i < SIM_K510_N_OUTPUTS; i++)
    sim_k510_output_end_frame (&self->outputs[i], &cropped);
}

void
sim_k510_isp_connect (SimK510Isp *self, SimK510Sensor *sensor)
{
  self->sensor = sensor;
  self->camera = sim_k510_sensor_entity (sensor)->camera;
  self->receiver = (SimReceiver){ start_frame, end_frame, self };
  sim_camera_connect (self->camera, &self->receiver);
}
