/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/k510/gstcamk510tuning.h"

#include <math.h>

#include "ext/config/tuning/gstcamtuningkeys.h"

#define UNITY 256.0
/* Levels have 12 bits, whatever the sensor has. */
#define LEVEL_BITS 12
#define NEUTRAL_GAIN 128

#define IS_ASKED(request, member) \
  ((request)->values.member != (request)->defaults.member)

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
  const GstCamIspRequest *request;
  GPtrArray *warnings;
} Mapping;

gboolean
gst_cam_k510_tuning_update (GstCamK510Tuning *self,
    const GstCamIspRequest *request, const gchar *file, GPtrArray *warnings,
    GError **error)
{
  if (!self->base || request->tuning_serial != self->request.tuning_serial) {
    g_autoptr (GstCamK510Settings) base = gst_cam_k510_settings_load_isp (
        request->config ? request->config : file, warnings, error);

    if (!base ||
        !gst_cam_k510_settings_apply (base, request->params, warnings, error))
      return FALSE;
    g_clear_pointer (&self->base, gst_cam_k510_settings_free);
    self->base = g_steal_pointer (&base);
    g_clear_pointer (&self->figures, gst_cam_tuning_unref);
    self->figures = gst_cam_tuning_new ();
    g_free (gst_cam_tuning_read_k510 (self->figures, self->base));
  }
  self->request = *request;
  self->request.config = NULL;
  self->request.params = NULL;
  return TRUE;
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

static void
map_levels (const Mapping *self, guint bits)
{
  const GstCamIspValues *values = &self->request->values;
  gdouble scale = 1U << (LEVEL_BITS - bits), full = 1U << LEVEL_BITS;
  gboolean enabled = get (self, "blc_en") != 0;
  gdouble black = enabled ? get (self, "blc_offset") : 0;
  gdouble ratio = enabled ? get (self, "blc_ratio") : UNITY;
  const gchar *property = NULL;

  if (values->black_level >= 0) {
    black = values->black_level * scale;
    property = "black-level";
  }
  if (values->white_level >= 0)
    property = "white-level";
  if (property)
    ratio = UNITY * full /
        fmax ((values->white_level >= 0 ? values->white_level * scale : full) -
                black,
            1);
  if (IS_ASKED (self->request, digital_gain))
    property = "digital-gain";
  if (!property)
    return;

  set (self, NULL, "blc_en", 1);
  set (self, "black-level", "blc_offset", black);
  set (self, property, "blc_ratio", ratio * values->digital_gain);
}

static gdouble
fixed_gain (const GstCamK510Settings *isp, guint colour)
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
  const GstCamIspRequest *request = self->request;
  const gdouble gains[] = { request->values.red_gain,
    request->values.blue_gain };
  gboolean controlled =
      (request->controlled & GST_CAM_CONTROL_WHITE_BALANCE) != 0;
  gboolean given = controlled || IS_ASKED (request, red_gain) ||
      IS_ASKED (request, blue_gain);

  if (!given && !external)
    return;
  set (self, NULL, "awb_en", 1);
  set (self, NULL, "awb_mode_sel", 0);
  set (self, NULL, "awb_green_gain_adjust", UNITY);
  for (guint i = 0; given && i < 2; i++)
    set (self, controlled ? NULL : properties[i], manual_gains[i],
        UNITY * gains[i] / fixed_gain (self->keys, i));
}

void
gst_cam_k510_tuning_get_balance (
    const GstCamK510Settings *isp, gdouble gains[2])
{
  for (guint i = 0; i < 2; i++)
    gains[i] = fixed_gain (isp, i) *
        MAX (gst_cam_k510_settings_get (isp, manual_gains[i]), 1) / UNITY;
}

/* The hardware subtracts all entries but the diagonal. */
static void
map_matrix (const Mapping *self)
{
  const GstCamColorMatrix *matrix = &self->request->values.color_matrix;

  if (!matrix->is_set)
    return;
  set (self, NULL, "awb_ccm_en", 1);
  for (guint i = 0; i < G_N_ELEMENTS (matrix->entries); i++) {
    g_autofree gchar *key =
        g_strdup_printf ("ccm_%c%c", "rgb"[i / 3], "rgb"[i % 3]);

    set (self, "color-matrix", key,
        matrix->entries[i] * (i / 3 == i % 3 ? UNITY : -UNITY));
  }
}

static void
map_gamma (const Mapping *self)
{
  if (self->request->values.gamma == 1) {
    set (self, NULL, "gm_rgb_en", 0);
    set (self, NULL, "gm_yuv_en", 0);
  } else if (IS_ASKED (self->request, gamma)) {
    g_ptr_array_add (self->warnings,
        g_strdup ("gamma has no effect: the K510 has its driver's curve "
                  "(gamma=0) or none (gamma=1)."));
  }
}

static void
map_factor (const Mapping *self, const gchar *property, const gchar *enable,
    const gchar *key, gdouble factor)
{
  if (factor == 1)
    return;
  set (self, property, key,
      factor * (get (self, enable) ? get (self, key) : NEUTRAL_GAIN));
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
}

GstCamK510Settings *
gst_cam_k510_tuning_resolve (
    const GstCamK510Tuning *self, guint bits, GPtrArray *warnings)
{
  const GstCamIspValues *values = &self->request.values;
  const Mapping map = { gst_cam_k510_settings_copy (self->base), &self->request,
    warnings };

  /* A controller that looks at the pixels takes a boosted cast for a colour. */
  if (self->external_awb)
    gst_cam_k510_settings_suggest (map.keys, "strt_gain", NEUTRAL_GAIN);
  map_levels (&map, bits);
  map_balance (&map, self->external_awb);
  map_matrix (&map);
  map_gamma (&map);
  map_factor (
      &map, "brightness", "luma_en", "luma_gain", 1 + values->brightness);
  map_factor (&map, "contrast", "ctrst_en", "ctrst_gain", values->contrast);
  map_factor (&map, "saturation", "strt_en", "strt_gain", values->saturation);
  map_wdr (&map, self->wdr_mode);
  if (self->mirror)
    set (&map, NULL, "flip_ctl", !get (&map, "flip_ctl"));
  return map.keys;
}
