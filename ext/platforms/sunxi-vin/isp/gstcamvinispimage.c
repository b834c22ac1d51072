/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/isp/gstcamvinispimage.h"

#include <math.h>

#include "gst/cam/gstcamsensor.h"
#include "gst/isp/stages/gstcamispcurve.h"

/* What stands for 1. */
#define BALANCE_UNIT 256
#define GAIN_UNIT 1024
#define MATRIX_UNIT 256
#define YUV_UNIT 1024
#define MESH_UNIT 1024

#define GAMMA_POINTS 1024
#define GAMMA_WHITE 1023
#define MESH_SIDE 16
#define MESH_HALF (MESH_SIDE / 2)
/* The entries are 16 bits apart, but the vendor halves the unit to get past a
 * gain of 4. */
#define MAX_MESH_ENTRY 4095
/* The range of the vendor's images; lower corrects more. */
#define MIN_HOT_RATIO 160
#define MAX_HOT_RATIO 222
#define HOT_RATIO_PER_STRENGTH 30
/* That of a saturation near 0.2. */
#define MIN_DETERMINANT 0.05

#define LAYOUT(self) ((self)->chip->layout)
#define IS_52X(self) (LAYOUT (self)->generation == GST_CAM_VIN_ISP_52X)

static void
put_bits (GstCamVinIspImage *self, guint offset, guint shift, guint bits,
    guint32 value)
{
  guint32 *word = &self->words[offset / 4];
  const guint32 mask = GUINT32_TO_LE (G_MAXUINT32 >> (32 - bits) << shift);
  const guint32 changed = (*word ^ GUINT32_TO_LE (value << shift)) & mask;

  self->has_new_tables |= changed && offset >= GST_CAM_VIN_ISP_REGISTERS;
  *word ^= changed;
}

static void
put_runs (GstCamVinIspImage *self, const GstCamVinIspRun *run)
{
  for (; run && run->words; run++) {
    for (guint i = 0; i < run->words; i++)
      put_bits (self, run->offset + 4 * i, 0, 32, run->value);
  }
}

/* Value number @index of @field, as near as it fits. Returns what was put. */
static gdouble
put_value (GstCamVinIspImage *self, GstCamVinIspField field, guint index,
    gdouble value, gboolean is_signed)
{
  const guint half = field.first_half + index;
  const gdouble end = ldexp (1, field.bits - is_signed);

  value = fmin (fmax (round (value), is_signed ? -end : 0), end - 1);
  if (field.bits)
    put_bits (self, field.offset + half / 2 * 4, half % 2 * 16, field.bits,
        (guint32) (gint32) value);
  return value;
}

#define put_signed(...) put_value (__VA_ARGS__, TRUE)
#define put_unsigned(...) put_value (__VA_ARGS__, FALSE)

/* Taking black off lowers white, and the digital gain puts it back. */
static void
write_gains (GstCamVinIspImage *self, const GstCamIspState *state)
{
  const GstCamVinIspLayout *layout = LAYOUT (self);
  const guint bits = self->format.bits;
  const gdouble black = gst_cam_tuning_level_codes (state->black, bits);
  const gdouble stretch = (exp2 (bits) - 1) /
      fmax (gst_cam_tuning_level_codes (state->white, bits) - black, 1);
  const gdouble offset = layout->black_bits
      ? ldexp (-black, (gint) layout->black_bits - (gint) bits)
      : -black;
  const gdouble gain = GAIN_UNIT * stretch * state->settings.digital_gain;
  const gdouble balance[] = { state->settings.red_gain, 1, 1,
    state->settings.blue_gain };

  for (guint c = 0; c < 4; c++) {
    for (guint i = 0; i < G_N_ELEMENTS (layout->black); i++)
      put_signed (self, layout->black[i], c, offset);
    for (guint i = 0; i < G_N_ELEMENTS (layout->digital_gain); i++)
      put_unsigned (self, layout->digital_gain[i], c, gain);
    put_unsigned (self, layout->white_balance, c, BALANCE_UNIT * balance[c]);
  }

  /* As they were asked for, where only rounding is in the way. */
  self->look.red_gain = fmin (balance[0], 4095.0 / BALANCE_UNIT);
  self->look.blue_gain = fmin (balance[3], 4095.0 / BALANCE_UNIT);
  self->look.digital_gain =
      fmin (state->settings.digital_gain, 65535.0 / GAIN_UNIT / stretch);
}

/* From R, G and B to Y, from 0 to 1, and U and V, within +-0.5. */
static void
make_yuv_matrix (const GstCamVinIspFormat *format, gdouble yuv[3][3])
{
  const gdouble luma[] = { format->kr, 1 - format->kr - format->kb,
    format->kb };

  for (guint c = 0; c < 3; c++) {
    yuv[0][c] = luma[c];
    yuv[1][c] = ((c == 2) - luma[c]) / (2 * (1 - format->kb));
    yuv[2][c] = ((c == 0) - luma[c]) / (2 * (1 - format->kr));
  }
}

/* Calculated, so that grey stays grey: the vendor's rows for V in BT.709 do not
 * add up to 0, and differ from these by up to 3. */
static void
write_yuv_matrix (GstCamVinIspImage *self)
{
  const gboolean full = self->format.full_range;
  gdouble yuv[3][3];

  make_yuv_matrix (&self->format, yuv);
  for (guint row = 0; row < 3; row++) {
    const gdouble range = full ? 255 : row ? 224 : 219;

    for (guint c = 0; c < 3; c++)
      put_signed (self, LAYOUT (self)->yuv_matrix, 3 * row + c,
          YUV_UNIT * yuv[row][c] * range / 255);
    put_unsigned (self, LAYOUT (self)->yuv_offsets, row,
        row        ? 512
            : full ? 0
                   : 64);
  }
}

/* Scales and turns the chroma of each column of @matrix. 60x has no block for
 * saturation. */
static void
fold_saturation (const GstCamVinIspFormat *format,
    const GstCamIspSettings *settings, const gdouble *matrix, gdouble *folded)
{
  const gdouble cosine = settings->saturation * cos (G_PI * settings->hue);
  const gdouble sine = settings->saturation * sin (G_PI * settings->hue);
  gdouble yuv[3][3];

  make_yuv_matrix (format, yuv);
  for (guint c = 0; c < 3; c++) {
    gdouble y = 0, u = 0, v = 0;

    for (guint k = 0; k < 3; k++) {
      y += yuv[0][k] * matrix[3 * k + c];
      u += yuv[1][k] * matrix[3 * k + c];
      v += yuv[2][k] * matrix[3 * k + c];
    }
    folded[c] = y + 2 * (1 - format->kr) * (v * cosine - u * sine);
    folded[6 + c] = y + 2 * (1 - format->kb) * (u * cosine + v * sine);
    folded[3 + c] =
        (y - format->kr * folded[c] - format->kb * folded[6 + c]) / yuv[0][1];
  }
}

static gboolean
invert_matrix (const gdouble *m, gfloat *inverse)
{
  gdouble cofactors[9], determinant = 0;

  for (guint i = 0; i < 9; i++) {
    const guint r1 = (i / 3 + 1) % 3 * 3, r2 = (i / 3 + 2) % 3 * 3;
    const guint c1 = (i + 1) % 3, c2 = (i + 2) % 3;

    cofactors[i] = m[r1 + c1] * m[r2 + c2] - m[r1 + c2] * m[r2 + c1];
    determinant += i < 3 ? m[i] * cofactors[i] : 0;
  }
  if (fabs (determinant) < MIN_DETERMINANT)
    return FALSE;
  for (guint i = 0; i < 9; i++)
    inverse[i] = (gfloat) (cofactors[i % 3 * 3 + i / 3] / determinant);
  return TRUE;
}

static void
write_matrix (GstCamVinIspImage *self, const GstCamIspState *state)
{
  gdouble matrix[9], sum = 0;

  fold_saturation (&self->format, &state->settings, state->matrix, matrix);
  /* Rounding the running sum keeps that of each row, and so grey. */
  for (guint i = 0; i < 9; i++) {
    const gdouble before = i % 3 ? sum : 0;

    sum = before + MATRIX_UNIT * matrix[i];
    matrix[i] = put_signed (self, LAYOUT (self)->matrix, i,
                    round (sum) - round (before)) /
        MATRIX_UNIT;
  }
  self->look.has_colour = invert_matrix (matrix, self->look.unmix);
}

static void
invert_gamma (GstCamVinIspLook *look, const gdouble *values)
{
  guint i = 0;

  look->white_code = (gint) lround (255 * values[GAMMA_POINTS - 1]);
  for (guint code = 0; code < 256; code++) {
    const gdouble value = code / 255.0;
    gdouble share;

    while (i + 2 < GAMMA_POINTS && values[i + 1] < value)
      i++;
    share = (value - values[i]) / fmax (values[i + 1] - values[i], 1e-9);
    look->linear[code] =
        (gfloat) ((i + CLAMP (share, 0, 1)) / (GAMMA_POINTS - 1));
  }
}

static void
write_gamma (GstCamVinIspImage *self, const GstCamIspState *state)
{
  static const GstCamIspPoints none = { 0 };
  const GstCamIspSettings *tone = &state->settings;
  const GstCamIspPoints *points =
      tone->gamma == 0 && state->curve ? state->curve : &none;
  gdouble values[GAMMA_POINTS];
  GstCamIspCurve curve;

  if (tone->gamma == self->tone.gamma &&
      tone->brightness == self->tone.brightness &&
      tone->contrast == self->tone.contrast &&
      gst_cam_isp_points_equal (points, &self->curve))
    return;
  self->tone = *tone;
  self->curve = *points;

  if (points->count)
    gst_cam_isp_curve_init_points (&curve, points);
  else
    gst_cam_isp_curve_init_gamma (&curve, tone->gamma);
  for (guint i = 0; i < GAMMA_POINTS; i++) {
    const gdouble at = i * (GST_CAM_ISP_CURVE_SIZE - 1.0) / (GAMMA_POINTS - 1);
    const guint below = MIN ((guint) at, GST_CAM_ISP_CURVE_SIZE - 2);
    const gdouble shown = curve.table[below] +
        (at - below) * (curve.table[below + 1] - curve.table[below]);
    /* As videobalance, which adds 255 codes to a luma whose range is 219. */
    const gdouble value = tone->contrast * shown / GST_CAM_ISP_DISPLAY_WHITE +
        tone->brightness * 255 / 219;

    values[i] = CLAMP (value, 0, 1);
    for (guint c = 0; c < 3; c++)
      put_bits (self, LAYOUT (self)->gamma_table + 4 * i, 10 * c, 10,
          (guint32) lround (GAMMA_WHITE * values[i]));
  }
  invert_gamma (&self->look, values);
}

/* Of cell number @index from the edge; together they reach the middle. */
static guint
mesh_cell (const GstCamVinIspImage *self, guint axis, guint index)
{
  const guint half = self->format.size[axis] / 2;

  return (index + 1) * half / MESH_HALF - index * half / MESH_HALF;
}

static void
put_mesh_size (GstCamVinIspImage *self, const guint *lists, guint axis,
    guint index, guint value)
{
  if (IS_52X (self))
    put_bits (self, lists[axis] + index / 3 * 4, index % 3 * 10, 10,
        MIN (value, 1023));
  else
    put_bits (self, lists[axis] + index * 4, axis ? 0 : 16, 16, value);
}

static void
write_mesh_cells (GstCamVinIspImage *self)
{
  for (guint axis = 0; axis < 2; axis++) {
    for (guint i = 0; i <= MESH_HALF; i++) {
      const guint before = mesh_cell (self, axis, i ? i - 1 : 0);
      const guint after = mesh_cell (self, axis, MIN (i, MESH_HALF - 1));

      if (i < MESH_HALF)
        put_mesh_size (self, LAYOUT (self)->mesh_cells, axis, i, after);
      put_mesh_size (self, LAYOUT (self)->mesh_steps, axis, i,
          8192 / MAX (before + after, 1));
    }
  }
}

/* The steps lead from the middle of one cell to that of the next, so that is
 * where an entry holds. @grid is for the picture as the DMA has flipped it. */
static void
write_mesh (GstCamVinIspImage *self, const GstCamIspGrid *grid)
{
  const guint flips = self->format.flips;

  for (guint i = 0; i < MESH_SIDE * MESH_SIDE; i++) {
    const gdouble u = (i % MESH_SIDE + 0.5) / MESH_SIDE;
    const gdouble v = ((guint) (i / MESH_SIDE) + 0.5) / MESH_SIDE;
    const gdouble x =
        (flips & GST_CAM_FLIP_HORIZONTAL ? 1 - u : u) * (grid->columns - 1);
    const gdouble y =
        (flips & GST_CAM_FLIP_VERTICAL ? 1 - v : v) * (grid->rows - 1);
    const gint column = (gint) x, row = (gint) y;

    for (guint c = 0; c < 3; c++) {
      const gfloat *a = &grid->gains[c][row * grid->columns + column];
      const gfloat *b = a + grid->columns;
      const gdouble top = a[0] + (x - column) * (a[1] - a[0]);
      const gdouble bottom = b[0] + (x - column) * (b[1] - b[0]);
      const gdouble entry = MESH_UNIT * (top + (y - row) * (bottom - top));

      put_bits (self, LAYOUT (self)->mesh_table + 8 * i + c / 2 * 4, c % 2 * 16,
          16, (guint32) MIN (entry + 0.5, MAX_MESH_ENTRY));
    }
  }
}

/* 52x counts in pairs of pixels, and sizes from 1. */
static void
put_size (
    GstCamVinIspImage *self, GstCamVinIspField field, guint axis, guint size)
{
  put_unsigned (self, field, axis, IS_52X (self) ? (size >> 1) - 1 : size);
}

static guint
cell_size (const GstCamVinIspImage *self, guint axis, guint count)
{
  const guint size = MAX (self->format.view[axis] / count, 2);

  return IS_52X (self) ? size & ~1U : size;
}

/* Centres @count cells in the view. Returns the size of one. */
static guint
put_grid (GstCamVinIspImage *self, GstCamVinIspField start,
    GstCamVinIspField size, guint axis, guint count)
{
  const guint cell = cell_size (self, axis, count);
  const guint frame = self->format.size[axis];
  const gint room = (gint) (frame - MIN (cell * count, frame));
  const gint margin = CLAMP (room / 2 + self->format.shift[axis], 0, room);

  put_unsigned (self, start, axis, IS_52X (self) ? margin >> 1 : margin);
  put_size (self, size, axis, cell);
  return cell;
}

static void
write_windows (GstCamVinIspImage *self)
{
  const GstCamVinIspLayout *layout = LAYOUT (self);
  guint area = 1;

  for (guint axis = 0; axis < 2; axis++) {
    area *= put_grid (
        self, layout->ae_start, layout->ae_size, axis, layout->ae_grid[axis]);
    self->window[axis] = layout->awb_grid[axis] *
        put_grid (self, layout->awb_start, layout->awb_size, axis,
            layout->awb_grid[axis]);
    put_size (self, layout->histogram_size, axis, self->format.size[axis]);
  }
  if (layout->ae_area)
    put_bits (self, layout->ae_area, 0, 32, area);
}

/* A table reaches the hardware only while its flag is set, so they stay set. */
static void
write_update_flags (GstCamVinIspImage *self)
{
  const GstCamVinIspLayout *layout = LAYOUT (self);

  for (guint n = 0; n < GST_CAM_VIN_N_ISPS; n++) {
    if (self->format.isps >> n & 1)
      self->words[(layout->update + n * self->chip->update_stride) / 4] |=
          GUINT32_TO_LE (layout->update_gamma | layout->update_mesh);
  }
}

void
gst_cam_vin_isp_image_write (
    GstCamVinIspImage *self, const GstCamIspState *state)
{
  const GstCamVinIspLayout *layout = LAYOUT (self);
  const GstCamIspSettings *settings = &state->settings;
  guint32 enable = layout->enable_picture | layout->enable_statistics;

  if (self->tone.gamma < 0) {
    put_runs (self, layout->modes);
    write_update_flags (self);
    write_yuv_matrix (self);
    write_mesh_cells (self);
  }
  write_windows (self);
  write_gains (self, state);
  write_matrix (self, state);
  write_gamma (self, state);

  if (state->shading) {
    enable |= layout->enable_mesh;
    write_mesh (self, state->shading);
  }
  if (settings->defect_correction > 0) {
    enable |= layout->enable_defects;
    put_unsigned (self, layout->hot_ratio, 0,
        fmax (MIN_HOT_RATIO,
            MAX_HOT_RATIO -
                HOT_RATIO_PER_STRENGTH * settings->defect_correction));
  }
  if (settings->denoise > 0) {
    enable |= layout->enable_chroma_denoise;
    put_unsigned (self, layout->chroma_threshold, 0,
        layout->normal_chroma_threshold * settings->denoise);
  }
  put_bits (self, layout->enable, 0, 32, enable);
}

GstCamVinIspImage *
gst_cam_vin_isp_image_new (
    const GstCamVinIspChip *chip, const GstCamVinIspFormat *format)
{
  GstCamVinIspImage *self = g_new0 (GstCamVinIspImage, 1);

  self->chip = chip;
  self->format = *format;
  self->words = g_malloc0 (chip->layout->load_size);
  self->has_new_tables = TRUE;
  /* No curve has been written, nor anything else. */
  self->tone.gamma = -1;
  put_runs (self, chip->layout->defaults);
  put_runs (self, chip->defaults);
  return self;
}

void
gst_cam_vin_isp_image_free (GstCamVinIspImage *self)
{
  g_free (self->words);
  g_free (self);
}
