/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sensor/gstcamtablesensor.h"

#include <errno.h>
#include <math.h>

#include "ext/config/sensor/gstcamsequence.h"
#include "ext/sensor/gstcamregisterio.h"
#include "ext/sensor/gstcamwiring.h"
#include "ext/io/gstcamlog.h"

typedef struct
{
  const GstCamSensorDesc *desc;
  const GstCamSensorMap *map;
  /* The description's, if it says where the code goes. */
  const GstCamGainModel *analogue;
  const GstCamGainModel *digital;

  guint32 flips;
  gboolean streaming;
  const GstCamTableMode *mode;
  guint32 frame_length;
  guint32 lines[GST_CAM_SENSOR_MAX_EXPOSURES];
} TableSensor;

static const GstCamGainModel no_gain = { .type = GST_CAM_GAIN_NONE };

static guint32
round_within (gdouble value, guint32 min, guint32 max)
{
  return (guint32) fmin (fmax (round (value), min), max);
}

static GstCamRegisterIo
begin (GstCamSensor *sensor)
{
  const TableSensor *self = sensor->state;

  return gst_cam_register_io_begin (sensor, &self->map->bus);
}

static int
play (GstCamRegisterIo *io, const GArray *table)
{
  const TableSensor *self = io->sensor->state;

  gst_cam_register_io_play (io, table, self->mode->bits);
  return io->result;
}

/* In standby there is no frame at which held writes would take effect. */
static GstCamRegisterIo
begin_group (GstCamSensor *sensor)
{
  const TableSensor *self = sensor->state;
  GstCamRegisterIo io = begin (sensor);

  if (self->streaming)
    play (&io, self->map->hold);
  return io;
}

/* Also after a failure, or the sensor would ignore all later writes. */
static int
end_group (const GstCamRegisterIo *io)
{
  const TableSensor *self = io->sensor->state;
  GstCamRegisterIo release = begin (io->sensor);

  if (self->streaming)
    play (&release, self->map->release);
  return io->result ? io->result : release.result;
}

static int
table_power_on (GstCamSensor *sensor)
{
  return gst_cam_power_run (
      sensor, ((TableSensor *) sensor->state)->map->power_on, TRUE);
}

static int
table_power_off (GstCamSensor *sensor)
{
  return gst_cam_power_run (
      sensor, ((TableSensor *) sensor->state)->map->power_off, FALSE);
}

static int
table_probe (GstCamSensor *sensor, uint32_t *chip_id)
{
  const GstCamSensorMap *map = ((TableSensor *) sensor->state)->map;
  GstCamRegisterIo io = begin (sensor);

  play (&io, map->chip_id_wake);
  *chip_id = gst_cam_register_io_get (&io, &map->chip_id);
  return play (&io, map->chip_id_wake ? map->stop : NULL);
}

static gdouble
line_us (const GstCamTableMode *mode)
{
  return mode->line_length * 1e6 / mode->pixel_rate;
}

/* Frames end where the exposure register could no longer span them. */
static guint32
max_frame_length (const TableSensor *self, const GstCamTableMode *mode)
{
  const GstCamSensorMap *map = self->map;
  guint64 max =
      MIN (map->max_frame_length, gst_cam_field_capacity (&map->frame_length));

  if (map->exposure[0].n_parts > 0)
    max = MIN (max,
        (guint64) gst_cam_field_capacity (&map->exposure[0]) +
            (map->shutter ? 0 : self->desc->exposure_margin));
  return MAX (max, mode->frame_length);
}

/* A digital gain that can only double is chosen first, so that the analogue
 * gain fills the gaps between its steps. */
static gdouble
split_gain (const GstCamGainModel *analogue, const GstCamGainModel *digital,
    gdouble gain, guint32 *analogue_code, guint32 *digital_code)
{
  gdouble highest;
  gdouble doubled;

  if (digital->type != GST_CAM_GAIN_COARSE_FINE || digital->fine_bits > 0)
    return gst_cam_gain_split (
        analogue, digital, gain, analogue_code, digital_code);

  highest = gst_cam_gain_model_gain (
      analogue, gst_cam_gain_model_code (analogue, G_MAXFLOAT));
  *digital_code = gst_cam_gain_model_code (digital, 1.999 * gain / highest);
  doubled = gst_cam_gain_model_gain (digital, *digital_code);
  *analogue_code = gst_cam_gain_model_code (analogue, gain / doubled);
  return doubled * gst_cam_gain_model_gain (analogue, *analogue_code);
}

static void
describe_mode (const TableSensor *self, guint id, GstCamSensorMode *out)
{
  const GstCamSensorMap *map = self->map;
  const GstCamTableMode *mode =
      &g_array_index (map->modes, GstCamTableMode, id);
  const gdouble line = line_us (mode);
  guint order = mode->order >= 0 ? mode->order : map->order;
  guint32 analogue, digital;

  if (order != GST_CAM_BAYER_MONO)
    order ^= self->flips & map->order_flips;

  *out = (GstCamSensorMode){
    .width = mode->width,
    .height = mode->height,
    .bits = mode->bits,
    .order = (GstCamBayerOrder) order,
    .view_width = mode->view_width ? mode->view_width : mode->width,
    .view_height = mode->view_height ? mode->view_height : mode->height,
    .n_exposures = mode->n_exposures,
    .id = id,
    .lane_rate = mode->lane_rate,
    .line_us = line,
    .readout_us = MIN (mode->height, mode->frame_length) * line,
    .min_frame_us = mode->frame_length * line,
    .max_frame_us = max_frame_length (self, mode) * line,
    .min_exposure_us = map->min_exposure * line + map->exposure_offset_us,
    .exposure_margin_us =
        fmax (self->desc->exposure_margin * line - map->exposure_offset_us, 0),
    .min_gain =
        split_gain (self->analogue, self->digital, 0, &analogue, &digital),
  };
  out->max_gain = split_gain (
      self->analogue, self->digital, G_MAXFLOAT, &analogue, &digital);
}

static gboolean
agree (guint32 wanted, guint32 wired)
{
  return wanted == 0 || wired == 0 || wanted == wired;
}

static int
table_get_mode (GstCamSensor *sensor, uint32_t index, GstCamSensorMode *out)
{
  const TableSensor *self = sensor->state;
  const GArray *modes = self->map->modes;
  guint count = 0;

  for (guint id = 0; id < modes->len; id++) {
    const GstCamTableMode *mode = &g_array_index (modes, GstCamTableMode, id);

    if (!agree (mode->lanes, sensor->lanes) ||
        !agree (mode->clock_hz, sensor->clock_hz) || count++ < index)
      continue;
    describe_mode (self, id, out);
    return 0;
  }
  return count > 0 ? -ENOENT : -ERANGE;
}

/* The exposures of a frame share its length; the short ones are served first.
 */
static void
write_exposures (TableSensor *self, GstCamRegisterIo *io)
{
  const GstCamSensorMap *map = self->map;
  guint32 left = self->frame_length - self->desc->exposure_margin;

  for (guint i = self->mode->n_exposures; i-- > 0;) {
    self->lines[i] = MIN (self->lines[i], left - i * map->min_exposure);
    if (!map->shutter)
      self->lines[i] =
          MIN (self->lines[i], gst_cam_field_capacity (&map->exposure[i]));
    left -= self->lines[i];
    gst_cam_register_io_set (io, &map->exposure[i],
        map->shutter ? self->frame_length - self->lines[i] - map->shutter_offset
                     : self->lines[i]);
  }
}

static int
table_init (GstCamSensor *sensor, GstCamSensorMode *mode)
{
  TableSensor *self = sensor->state;
  const GstCamSensorMap *map = self->map;
  const guint32 set = self->flips ^ map->inverted_flips;
  GstCamRegisterIo io = begin (sensor);

  if (mode->id >= map->modes->len)
    return -EINVAL;
  describe_mode (self, mode->id, mode);
  self->mode = &g_array_index (map->modes, GstCamTableMode, mode->id);
  self->streaming = FALSE;
  self->frame_length = self->mode->frame_length;
  for (guint i = 0; i < GST_CAM_SENSOR_MAX_EXPOSURES; i++)
    self->lines[i] = i == 0 ? self->frame_length : map->min_exposure;

  play (&io, map->init);
  play (&io, self->mode->table);
  /* Vendors' tables often end by starting the sensor. */
  play (&io, map->stop);

  gst_cam_register_io_set (&io, &map->line_length, self->mode->line_length);
  gst_cam_register_io_set (&io, &map->frame_length, self->frame_length);
  write_exposures (self, &io);
  gst_cam_register_io_set (&io, &map->horizontal_flip,
      set & GST_CAM_FLIP_HORIZONTAL ? G_MAXUINT32 : 0);
  gst_cam_register_io_set (
      &io, &map->vertical_flip, set & GST_CAM_FLIP_VERTICAL ? G_MAXUINT32 : 0);
  return play (&io, map->test_patterns[GST_CAM_TEST_PATTERN_OFF]);
}

static int
set_streaming (GstCamSensor *sensor, gboolean streaming)
{
  TableSensor *self = sensor->state;
  GstCamRegisterIo io = begin (sensor);

  self->streaming = streaming;
  return play (&io, streaming ? self->map->start : self->map->stop);
}

static int
table_start (GstCamSensor *sensor)
{
  return set_streaming (sensor, TRUE);
}

static int
table_stop (GstCamSensor *sensor)
{
  return set_streaming (sensor, FALSE);
}

static int
table_set_frame_length (GstCamSensor *sensor, double *frame_us)
{
  TableSensor *self = sensor->state;
  const gdouble line = line_us (self->mode);
  const guint32 before = self->frame_length;
  GstCamRegisterIo io = begin_group (sensor);

  self->frame_length = round_within (*frame_us / line, self->mode->frame_length,
      max_frame_length (self, self->mode));
  *frame_us = self->frame_length * line;
  GST_CAM_DEBUG (
      SENSOR, "frame of %.0f us: %u lines", *frame_us, self->frame_length);

  /* In this order the exposure register never points beyond the frame. */
  if (self->frame_length < before)
    write_exposures (self, &io);
  gst_cam_register_io_set (&io, &self->map->frame_length, self->frame_length);
  if (self->frame_length > before && self->map->shutter)
    write_exposures (self, &io);
  return end_group (&io);
}

static int
table_set_exposure (GstCamSensor *sensor, double *exposure_us, uint32_t count)
{
  TableSensor *self = sensor->state;
  const gdouble line = line_us (self->mode);
  const gdouble offset_us = self->map->exposure_offset_us;
  GstCamRegisterIo io;

  if (count == 0 || count > self->mode->n_exposures)
    return -EINVAL;
  for (guint i = 0; i < count; i++)
    self->lines[i] = round_within ((exposure_us[i] - offset_us) / line,
        self->map->min_exposure, self->frame_length);

  io = begin_group (sensor);
  write_exposures (self, &io);
  for (guint i = 0; i < count; i++)
    exposure_us[i] = self->lines[i] * line + offset_us;
  GST_CAM_DEBUG (
      SENSOR, "exposure %.1f us: %u lines", exposure_us[0], self->lines[0]);
  return end_group (&io);
}

/* A stage that has no register for the exposure @index shares the first one's
 * @code. Its gain then goes into @shared, and nothing is left to choose. */
static const GstCamGainModel *
own_stage (const GstCamGainModel *model, const GstCamField *fields, guint index,
    guint32 code, gdouble *shared)
{
  if (index == 0 || fields[index].n_parts > 0)
    return model;
  *shared *= gst_cam_gain_model_gain (model, code);
  return &no_gain;
}

static int
table_set_gain (GstCamSensor *sensor, double *gain, uint32_t count)
{
  const TableSensor *self = sensor->state;
  const GstCamSensorMap *map = self->map;
  guint32 analogue[GST_CAM_SENSOR_MAX_EXPOSURES] = { 0 };
  guint32 digital[GST_CAM_SENSOR_MAX_EXPOSURES] = { 0 };
  GstCamRegisterIo io;

  if (count == 0 || count > self->mode->n_exposures)
    return -EINVAL;

  io = begin_group (sensor);
  for (guint i = 0; i < self->mode->n_exposures; i++) {
    gdouble shared = 1;
    const GstCamGainModel *analogue_model =
        own_stage (self->analogue, map->analogue_gain, i, analogue[0], &shared);
    const GstCamGainModel *digital_model =
        own_stage (self->digital, map->digital_gain, i, digital[0], &shared);
    const gdouble applied = shared *
        split_gain (analogue_model, digital_model,
            gain[MIN (i, count - 1)] / shared, &analogue[i], &digital[i]);

    if (i < count)
      gain[i] = applied;
    gst_cam_register_io_set (&io, &map->analogue_gain[i], analogue[i]);
    gst_cam_register_io_set (&io, &map->digital_gain[i], digital[i]);
  }
  GST_CAM_DEBUG (SENSOR, "gain %.3f: analogue code %u, digital code %u",
      gain[0], analogue[0], digital[0]);
  return end_group (&io);
}

static void
write_colour_gain (GstCamRegisterIo *io, const GstCamField *field,
    gdouble unity, gdouble *gain)
{
  const guint32 code =
      round_within (*gain * unity, 1, gst_cam_field_capacity (field));

  gst_cam_register_io_set (io, field, code);
  *gain = code / unity;
}

static int
table_set_white_balance (GstCamSensor *sensor, double *red, double *blue)
{
  const GstCamSensorMap *map = ((TableSensor *) sensor->state)->map;
  GstCamRegisterIo io = begin_group (sensor);

  write_colour_gain (&io, &map->red_gain, map->white_balance_unity, red);
  write_colour_gain (&io, &map->blue_gain, map->white_balance_unity, blue);
  return end_group (&io);
}

static guint32
possible_flips (const GstCamSensorMap *map)
{
  return (map->horizontal_flip.n_parts ? GST_CAM_FLIP_HORIZONTAL : 0) |
      (map->vertical_flip.n_parts ? GST_CAM_FLIP_VERTICAL : 0);
}

static int
table_set_flip (GstCamSensor *sensor, uint32_t flips)
{
  TableSensor *self = sensor->state;

  if (flips & ~possible_flips (self->map))
    return -ENOTSUP;
  self->flips = flips;
  return 0;
}

static int
table_set_test_pattern (GstCamSensor *sensor, GstCamTestPattern pattern)
{
  const GstCamSensorMap *map = ((TableSensor *) sensor->state)->map;
  GstCamRegisterIo io = begin (sensor);

  if ((guint) pattern >= GST_CAM_N_TEST_PATTERNS ||
      !map->test_patterns[pattern])
    return -ENOTSUP;
  return play (&io, map->test_patterns[pattern]);
}

static guint32
find_callbacks (const TableSensor *self)
{
  const GstCamSensorMap *map = self->map;
  const struct
  {
    guint32 bit;
    gboolean present;
  } optional[] = {
    { GST_CAM_SENSOR_HAS_POWER_ON, map->power_on != NULL },
    { GST_CAM_SENSOR_HAS_POWER_OFF, map->power_off != NULL },
    { GST_CAM_SENSOR_HAS_PROBE, map->chip_id.n_parts > 0 },
    { GST_CAM_SENSOR_HAS_SET_FRAME_LENGTH, map->frame_length.n_parts > 0 },
    { GST_CAM_SENSOR_HAS_SET_EXPOSURE, map->exposure[0].n_parts > 0 },
    { GST_CAM_SENSOR_HAS_SET_GAIN,
        self->analogue != &no_gain || self->digital != &no_gain },
    { GST_CAM_SENSOR_HAS_SET_WHITE_BALANCE,
        map->red_gain.n_parts > 0 && map->blue_gain.n_parts > 0 },
    { GST_CAM_SENSOR_HAS_SET_FLIP, possible_flips (map) != 0 },
    { GST_CAM_SENSOR_HAS_SET_TEST_PATTERN,
        map->test_patterns[GST_CAM_TEST_PATTERN_OFF] != NULL },
  };
  guint32 callbacks = GST_CAM_SENSOR_HAS_GET_MODE | GST_CAM_SENSOR_HAS_INIT |
      GST_CAM_SENSOR_HAS_START | GST_CAM_SENSOR_HAS_STOP;

  for (guint i = 0; i < G_N_ELEMENTS (optional); i++)
    callbacks |= optional[i].present ? optional[i].bit : 0;
  return callbacks;
}

gboolean
gst_cam_table_sensor_is_possible (const GstCamSensorDesc *desc)
{
  return desc->map.modes->len > 0;
}

gpointer
gst_cam_table_sensor_new (
    const GstCamSensorDesc *desc, GstCamSensorModule *module)
{
  const GstCamSensorMap *map = &desc->map;
  TableSensor *self;

  g_return_val_if_fail (gst_cam_table_sensor_is_possible (desc), NULL);

  self = g_new0 (TableSensor, 1);
  self->desc = desc;
  self->map = map;
  self->analogue =
      map->analogue_gain[0].n_parts ? &desc->analogue_gain : &no_gain;
  self->digital = map->digital_gain[0].n_parts ? &desc->digital_gain : &no_gain;
  self->mode = &g_array_index (map->modes, GstCamTableMode, 0);
  self->frame_length = self->mode->frame_length;

  *module = (GstCamSensorModule){
    .abi_version = GST_CAM_SENSOR_ABI_VERSION,
    .callbacks = find_callbacks (self),
    .address = map->bus.address,
    .chip_id = map->chip_id_value,
    .power_on = table_power_on,
    .power_off = table_power_off,
    .probe = table_probe,
    .get_mode = table_get_mode,
    .init = table_init,
    .start = table_start,
    .stop = table_stop,
    .set_frame_length = table_set_frame_length,
    .set_exposure = table_set_exposure,
    .set_gain = table_set_gain,
    .set_white_balance = table_set_white_balance,
    .set_flip = table_set_flip,
    .set_test_pattern = table_set_test_pattern,
  };
  return self;
}
