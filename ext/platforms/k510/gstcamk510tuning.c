/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/k510/gstcamk510tuning.h"

#include <math.h>
#include <string.h>

#include "ext/config/vendor/k510/gstcamtuningk510.h"
#include "ext/io/gstcamlog.h"

#define UNITY 256.0
/* Levels have 12 bits, whatever the sensor has. */
#define LEVEL_BITS 12
#define NEUTRAL_GAIN 128

/* What the vendor's keys say is in its registers already, and is left exact.
 * The rest of the tuning and all that beats it have to be mapped. */
#define IS_TUNED(tuning, member) \
  (memcmp ((const guint8 *) &(tuning)->whole->member, \
       (const guint8 *) &(tuning)->of_base->member, \
       sizeof (tuning)->whole->member) != 0)
#define IS_GIVEN(map, member) GST_CAM_ISP_IS_GIVEN ((map)->state, member)
#define IS_USERS(map, name) \
  (GST_CAM_ISP_ORIGIN ((map)->state, settings.name) == GST_CAM_ISP_FROM_USER)
#define IS_ASKED(map, name) \
  (IS_GIVEN (map, settings.name) || IS_TUNED ((map)->tuning, settings.name))

const gchar *const gst_cam_k510_isp_properties[] = { "isp-config", "isp-params",
  "black-level", "white-level", "red-gain", "blue-gain", "digital-gain",
  "color-matrix", "gamma", "brightness", "contrast", "saturation", NULL };

static const gchar *const fixed_gains[] = { "awb_d65_red_gain",
  "awb_d65_blue_gain" };
static const gchar *const manual_gains[] = { "awb_red_gain_adjust",
  "awb_blue_gain_adjust" };

typedef struct
{
  GstCamK510Settings *keys;
  const GstCamK510Tuning *tuning;
  const GstCamIspState *state;
  GPtrArray *warnings;
} Mapping;

static void
warn_of_key (GPtrArray *warnings, const gchar *key)
{
  g_ptr_array_add (warnings,
      g_strdup_printf (
          "The tuning's %s has no effect: the K510's ISP has no such setting.",
          key));
}

static void
warn_of_unused (const GstCamK510Tuning *self, GPtrArray *warnings)
{
  for (const GstCamIspProp *row = gst_cam_isp_table; row->prop.text.name;
       row++) {
    if (gst_cam_isp_prop_is_setting (row) &&
        !g_strv_contains (gst_cam_k510_isp_properties, row->prop.text.name) &&
        gst_cam_isp_prop_differs (
            row, &self->whole->settings, &self->of_base->settings))
      warn_of_key (warnings, row->prop.text.name);
  }
  if (IS_TUNED (self, curve))
    warn_of_key (warnings, "curve");
  if (self->whole->decompand.rows)
    warn_of_key (warnings, "decompand");
  if (self->whole->n_shadings)
    warn_of_key (warnings, "shading");
}

GstCamTuning *
gst_cam_k510_tuning_load (GstCamK510Tuning *self, const gchar *path,
    const GstStructure *params, GPtrArray *warnings, GError **error)
{
  g_autoptr (GstCamK510Settings) base =
      gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);
  GstCamTuning *whole =
      gst_cam_tuning_load_native (NULL, path, params, base, warnings, error);

  if (!whole)
    return NULL;
  gst_cam_k510_tuning_clear (self);
  self->base = g_steal_pointer (&base);
  self->whole = whole;
  self->of_base = gst_cam_tuning_new ();
  gst_cam_tuning_take_k510 (self->of_base, self->base);
  GST_CAM_INFO (
      ISP, "the tuning is %s", path ? path : "the K510's default keys");
  warn_of_unused (self, warnings);
  return gst_cam_tuning_ref (whole);
}

void
gst_cam_k510_tuning_clear (GstCamK510Tuning *self)
{
  g_clear_pointer (&self->base, gst_cam_k510_settings_free);
  g_clear_pointer (&self->of_base, gst_cam_tuning_unref);
  g_clear_pointer (&self->whole, gst_cam_tuning_unref);
}

static guint32
get (const Mapping *self, const gchar *key)
{
  return gst_cam_k510_settings_get (self->keys, key);
}

/* Warns of a value out of reach, unless @property is NULL. */
static void
set (
    const Mapping *self, const gchar *property, const gchar *key, gdouble value)
{
  guint32 max = gst_cam_k510_settings_get_max (self->keys, key);
  gdouble fitted = CLAMP (round (value), 0, max);

  if (property && fabs (fitted - value) > 1)
    g_ptr_array_add (self->warnings,
        g_strdup_printf ("%s is out of the ISP's reach: %s takes 0 to %u.",
            property, key, max));
  gst_cam_k510_settings_set (self->keys, key, (gint64) fitted, NULL);
}

/* After the balance, since a manual green gain is part of the digital gain. */
static void
map_levels (const Mapping *self, guint bits)
{
  const GstCamIspState *state = self->state;
  const gdouble scale = 1U << (LEVEL_BITS - bits), full = 1U << LEVEL_BITS;
  const gdouble black = GST_CAM_ISP_ORIGIN (state, black_level)
      ? gst_cam_tuning_level_codes (state->black, bits) * scale
      : get (self, "blc_offset");
  const gdouble white = GST_CAM_ISP_ORIGIN (state, white_level)
      ? gst_cam_tuning_level_codes (state->white, bits) * scale
      : full;
  const gdouble green = get (self, "awb_en") && !get (self, "awb_mode_sel")
      ? MAX (get (self, "awb_green_gain_adjust"), 1)
      : UNITY;
  const gchar *property = NULL;

  /* What is left of the pedestal takes the white balance's gains, and tints. */
  if (IS_GIVEN (self, black_level) || IS_TUNED (self->tuning, black) ||
      (GST_CAM_ISP_ORIGIN (state, black_level) == GST_CAM_ISP_FROM_SENSOR &&
          !gst_cam_k510_settings_is_set (self->keys, "blc_ratio")))
    property = "black-level";
  if (GST_CAM_ISP_ORIGIN (state, white_level))
    property = "white-level";
  if (IS_ASKED (self, digital_gain))
    property = "digital-gain";
  if (!property)
    return;

  set (self, NULL, "blc_en", 1);
  set (self, "black-level", "blc_offset", black);
  set (self, property, "blc_ratio",
      UNITY * full / fmax (white - black, 1) * state->settings.digital_gain *
          UNITY / green);
}

gdouble
gst_cam_k510_tuning_fixed_gain (const GstCamK510Settings *isp, guint colour)
{
  return gst_cam_k510_settings_get (isp, "awb_d65_en")
      ? MAX (gst_cam_k510_settings_get (isp, fixed_gains[colour]), 1) / UNITY
      : 1;
}

/* The properties are the whole gain; the hardware has it in two stages. */
static void
map_balance (const Mapping *self, gboolean external)
{
  static const gchar *const properties[] = { "red-gain", "blue-gain" };
  const GstCamIspSettings *settings = &self->state->settings;
  const gdouble gains[] = { settings->red_gain, settings->blue_gain };
  const gboolean controlled =
      (self->state->controlled & GST_CAM_CONTROL_WHITE_BALANCE) != 0;
  /* The hardware's own white balance beats a tuning's, as a controller does. It
   * also stands in for a controller that has taken the gains over. */
  const gboolean given = external
      ? IS_ASKED (self, red_gain) || IS_ASKED (self, blue_gain)
      : IS_USERS (self, red_gain) || IS_USERS (self, blue_gain);

  if (!given && !external)
    return;
  set (self, NULL, "awb_en", 1);
  set (self, NULL, "awb_mode_sel", 0);
  set (self, NULL, "awb_green_gain_adjust", UNITY);
  for (guint i = 0; given && i < 2; i++)
    set (self, controlled ? NULL : properties[i], manual_gains[i],
        UNITY * gains[i] / gst_cam_k510_tuning_fixed_gain (self->keys, i));
}

void
gst_cam_k510_tuning_get_balance (
    const GstCamK510Settings *isp, gdouble gains[2])
{
  for (guint i = 0; i < 2; i++)
    gains[i] = gst_cam_k510_tuning_fixed_gain (isp, i) *
        MAX (gst_cam_k510_settings_get (isp, manual_gains[i]), 1) / UNITY;
}

/* The hardware subtracts all entries but the diagonal. */
static void
map_matrix (const Mapping *self)
{
  if (!IS_GIVEN (self, matrix) && !IS_TUNED (self->tuning, matrices))
    return;
  set (self, NULL, "awb_ccm_en", 1);
  for (guint i = 0; i < G_N_ELEMENTS (self->state->matrix); i++) {
    g_autofree gchar *key =
        g_strdup_printf ("ccm_%c%c", "rgb"[i / 3], "rgb"[i % 3]);

    set (self, "color-matrix", key,
        self->state->matrix[i] * (i / 3 == i % 3 ? UNITY : -UNITY));
  }
}

static void
map_gamma (const Mapping *self)
{
  const gdouble gamma = self->state->settings.gamma;

  if (!IS_ASKED (self, gamma))
    return;
  if (gamma == 0 || gamma == 1) {
    set (self, NULL, "gm_rgb_en", gamma == 0);
    set (self, NULL, "gm_yuv_en", 0);
  } else {
    g_ptr_array_add (self->warnings,
        g_strdup ("gamma has no effect: the K510 has its driver's curve "
                  "(gamma=0) or none (gamma=1)."));
  }
}

/* @factor replaces the tuning's, which is @tuned. Where the tuning is silent,
 * the key's default stands for 1. */
static void
map_factor (const Mapping *self, const gchar *property, const gchar *enable,
    const gchar *key, gdouble factor, gdouble tuned)
{
  const gboolean silent = tuned == 1 &&
      !gst_cam_k510_settings_is_set (self->keys, key) &&
      !gst_cam_k510_settings_is_set (self->keys, enable);

  set (self, property, key, factor * (silent ? get (self, key) : NEUTRAL_GAIN));
  set (self, NULL, enable, 1);
}

/* The WDR block's switches that a file has set would contradict the mode. */
static void
map_wdr (const Mapping *self, gint mode)
{
  if (mode < 0 || (guint) mode == get (self, GST_CAM_K510_WDR_KEY))
    return;
  set (self, NULL, GST_CAM_K510_WDR_KEY, mode);
  set (self, NULL, "wdr_en", mode > 0);
  set (self, NULL, "wdr_fusion_en", mode > 0);
  set (self, NULL, "wdr_mode_sel", mode > 1);
  set (self, NULL, "wdr_3frame_out_mode", mode > 1);
}

GstCamK510Settings *
gst_cam_k510_tuning_resolve (
    const GstCamK510Tuning *self, guint bits, GPtrArray *warnings)
{
  const GstCamIspSettings *now = &self->state.settings;
  const GstCamIspSettings *tuned = &self->whole->settings;
  const Mapping map = { gst_cam_k510_settings_copy (self->base), self,
    &self->state, warnings };

  /* A controller that looks at the pixels takes a boosted cast for a colour. */
  if (self->external_awb)
    gst_cam_k510_settings_suggest (map.keys, "strt_gain", NEUTRAL_GAIN);
  map_balance (&map, self->external_awb);
  map_levels (&map, bits);
  map_matrix (&map);
  map_gamma (&map);
  if (IS_ASKED (&map, brightness))
    map_factor (&map, "brightness", "luma_en", "luma_gain", 1 + now->brightness,
        1 + tuned->brightness);
  if (IS_ASKED (&map, contrast))
    map_factor (&map, "contrast", "ctrst_en", "ctrst_gain", now->contrast,
        tuned->contrast);
  if (IS_ASKED (&map, saturation))
    map_factor (&map, "saturation", "strt_en", "strt_gain", now->saturation,
        tuned->saturation);
  map_wdr (&map, self->wdr_mode);
  if (self->mirror)
    set (&map, NULL, "flip_ctl", !get (&map, "flip_ctl"));
  return map.keys;
}
