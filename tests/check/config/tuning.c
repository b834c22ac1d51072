/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The three tuning formats, their layers, the writer and the schema. */

#include <json-glib/json-glib.h>
#include <math.h>

#include "ext/config/tuning/gstcamtuningkeys.h"
#include "tests/support/pipeline.h"

#define OURS(members) "{\"version\": 1, " members "}"

static const gchar everything[] = OURS (
    "'black': {'level': 240.5, 'bits': 12}, 'demosaic': 'best',"
    "'decompand': [[0, 0], [0.5, 0.1], [1, 1]], 'curve': [[0, 0], [1, 0.9]],"
    "'hue': 0.12345678901234567, 'n-threads': 2147483647,"
    "'shading': [{'temperature': 3000, 'center': [0.5, 0.25],"
    "  'green': [1, 1.1, 3], 'red': [1, 2, 4]},"
    " {'temperature': 6000, 'green': [[1, 2, 3], [3, 4, 5]]}],"
    "'color-matrix': ["
    " {'temperature': 3000, 'matrix': [1, 0, 0, 0, 1, 0, 0, 0, 1]},"
    " {'temperature': 6000, 'matrix': [2, -1, 0, 0, 1, 0, 0, 0, 1]}],"
    "'ae': {'target': 0.2, 'gain-range': [1, 8], 'metering-mode': 'spot',"
    " 'steps': [{'exposure-time': 100, 'gain': 1}]},"
    "'awb': {'modes': {'cloudy': [7000, 8000]}, 'illuminants': ["
    " {'temperature': 3000, 'red': 0.9, 'blue': 0.4},"
    " {'temperature': 6000, 'red': 0.5, 'blue': 0.8}],"
    " 'priors': [{'lux': 0, 'temperature': 3000, 'weight': -1}]}");

static const gchar pi_version_1[] =
    "{'rpi.black_level': {'black_level': 3200}, 'rpi.dpc': {'strength': 2},"
    "'rpi.sharpen': {'strength': 0.5}, 'rpi.geq': {'offset': 1},"
    "'rpi.awb': {'ct_curve': [3000, 0.8, 0.4, 6000, 0.5, 0.7],"
    " 'sensitivity_r': 2},"
    "'rpi.agc': {'y_target': [0, 0.16, 1000, 0.2], 'exposure_modes':"
    " {'normal': {'shutter': [100, 30000], 'gain': [1, 6]}}}}";

static GPtrArray *warnings;

/* @text, which may be NULL, has ' for ". */
static GstCamTuning *
try_load (
    const gchar *sensor, const gchar *text, const gchar *fields, GError **error)
{
  g_autofree gchar *path = text ? test_write_json ("t.json", text) : NULL;
  g_autoptr (GstStructure) params =
      fields ? gst_structure_new_from_string (fields) : NULL;
  GstCamTuning *tuning;

  fail_if (fields && !params);
  g_ptr_array_set_size (warnings, 0);
  tuning = gst_cam_tuning_load (sensor, path, params, warnings, error);
  if (path)
    test_remove_file (path);
  return tuning;
}

static GstCamTuning *
load (const gchar *sensor, const gchar *text, const gchar *fields, guint warns)
{
  g_autoptr (GError) error = NULL;
  GstCamTuning *tuning = try_load (sensor, text, fields, &error);

  fail_unless (tuning != NULL, "%s", error ? error->message : "");
  fail_unless (warnings->len == warns, "%u warnings: %s", warnings->len,
      warnings->len ? (gchar *) warnings->pdata[0] : "");
  return tuning;
}

GST_START_TEST (test_values_between_illuminants)
{
  g_autoptr (GstCamTuning) tuning = load (NULL, everything, NULL, 0);
  gdouble matrix[9], gains[3];

  /* 4000 K is half way in mired. */
  assert_near (gst_cam_tuning_temperature (tuning, 1 / 0.7, 1 / 0.6), 4000, 1);
  assert_near (gst_cam_tuning_temperature (tuning, 1 / 0.8, 1 / 0.7), 4000, 1);
  assert_near (gst_cam_tuning_temperature (tuning, 9, 1), 6000, 1);
  gst_cam_tuning_matrix (tuning, 4000, matrix);
  assert_near (matrix[1], -0.5, 1e-9);
  gst_cam_tuning_matrix (tuning, 2000, matrix);
  assert_near (matrix[0], 1, 0);
  gst_cam_tuning_matrix (tuning, 9000, matrix);
  assert_near (matrix[0], 2, 0);

  /* A quarter of the diagonal below the centre. */
  gst_cam_tuning_shading (
      tuning, 3000, 4 / 3.0, (gdouble[]){ 0.5, 2 / 3.0 }, gains);
  assert_near (gains[0], 2, 1e-6);
  assert_near (gains[2], 1.1, 1e-6);
  gst_cam_tuning_shading (tuning, 7000, 1, (gdouble[]){ 0.25, 0.5 }, gains);
  assert_near (gains[1], 2.5, 1e-6);
  gst_cam_tuning_shading (tuning, 4000, 1, (gdouble[]){ 0.5, 0.25 }, gains);
  assert_near (gains[1], (1 + 2.5) / 2, 1e-6);
}
GST_END_TEST;

GST_START_TEST (test_layers)
{
  g_autoptr (GstCamTuning) layered = load ("imx219 1-0010",
      OURS ("'denoise': 2, 'sharpness': 2, 'black': {'level': 9, 'bits': 12}"),
      "p,sharpness=3,black.level=8,tolerance=0.5,curve=<<0,0>,<1.0,0.5>>", 0);
  g_autoptr (GstCamTuning) alone =
      load ("imx219", OURS ("'inherit': false"), NULL, 0);
  g_autoptr (GstCamTuning) bare = load ("imx219", NULL, "p,inherit=false", 0);
  g_autoptr (GstCamTuning) typo = load ("unheard-of", NULL, "p,denoize=1", 1);

  fail_unless (layered->matrices.rows > 1);
  assert_near (layered->settings.denoise, 2, 0);
  assert_near (layered->settings.sharpness, 3, 0);
  assert_near (layered->black.level, 8, 0);
  assert_near (layered->black.bits, 12, 0);
  assert_near (layered->ae.tolerance, 0.5, 0);
  assert_near (layered->curve.cells[3], 0.5, 0);
  fail_if (alone->matrices.rows || bare->matrices.rows ||
      typo->settings.denoise != 0);
  fail_unless (g_str_has_suffix (warnings->pdata[0], "known one is denoise"));
}
GST_END_TEST;

GST_START_TEST (test_pi_version_1)
{
  g_autoptr (GstCamTuning) tuning = load (NULL, pi_version_1,
      "p,black_level=4096,rpi.sharpen.strength=1.5,denoise=2", 0);

  assert_near (tuning->black.level / exp2 (tuning->black.bits), 1 / 16.0, 0);
  assert_near (tuning->settings.defect_correction, 2, 0);
  assert_near (tuning->settings.sharpness, 1.5, 0);
  assert_near (tuning->settings.denoise, 2, 0);
  assert_near (tuning->illuminants.cells[1], 0.4, 0);
  assert_near (tuning->ae_targets.cells[3], 0.2, 0);
  assert_near (tuning->ae.gain[1], 6, 0);
}
GST_END_TEST;

GST_START_TEST (test_k510)
{
  g_autoptr (GstCamTuning) tuning = load ("imx219",
      "{'isp_core': {'blc': {'blc_offset': 240}, 'lsc': {'lsc_en': 1},"
      "'wdr': {'wdr_en': 1}, '2dnr': {'nr2d_raw_en': 0},"
      "'ae': {'ae_yobj': 106, 'ae_win_mode_sel': 1, 'ae_win_stth': 20,"
      " 'ae_win_endh': 119, 'ae_gain_value_max': 2048},"
      "'awb': {'awb_d65_red_gain': 512, 'ccm_rr': 320, 'ccm_rg': 64}}}",
      "p,blc_offset=256,awb_red_max_value=384,hue=0.5", 1);

  fail_unless (g_str_has_suffix (
      warnings->pdata[0], "ISP: lens shading (lsc_en), WDR (wdr_en)"));
  assert_near (tuning->black.level, 256, 0);
  assert_near (tuning->settings.red_gain, 2, 0);
  assert_near (tuning->awb.red_range[1], 3, 0);
  fail_unless_equals_int (tuning->matrices.rows, 1);
  assert_near (tuning->matrices.cells[1], 1.25, 0);
  assert_near (tuning->matrices.cells[2], -0.25, 0);
  assert_near (tuning->ae_targets.cells[1], 32 / 255.0, 1e-9);
  assert_near (tuning->ae_window.size[0], 100, 0);
  assert_near (tuning->ae.gain[1], 8, 0);
  fail_unless (tuning->ae.metering == GST_CAM_GUIDE_METERING_REGION);
  assert_near (tuning->settings.hue, 0.5, 0);
  /* The file switches the one off, and is silent on the other. */
  fail_unless (tuning->settings.denoise == 0 && tuning->settings.sharpness > 0);
}
GST_END_TEST;

static const gchar *const refusals[][3] = {
  { "{}", NULL, "version: missing" },
  { "{'version': 2}", NULL, "update gst-plugins-cam" },
  { OURS ("'denoise': 5"), NULL, "t.json:1: denoise: expected a number" },
  { OURS ("'black': {'level': 64}"), NULL, "black.bits: missing" },
  { OURS ("'curve': [[0.5, 0], [0.5, 1]]"), NULL, "rising order" },
  { OURS ("'curve': [[0, 0]]"), NULL, "two points" },
  { OURS ("'color-matrix': [1, 2]"), NULL, "length 9" },
  { OURS ("'color-matrix': {'a': 1}"), NULL, "expected an array" },
  { OURS ("'shading': [{'green': [[1, 1], [1]]}]"), NULL, "green[1]" },
  { OURS ("'shading': [{'green': [1, 2], 'red': [1]}]"), NULL, "length 2" },
  { OURS ("'shading': [{'green': [1, 2]}, {'green': [1, 2]}]"), NULL, "above" },
  { OURS ("'shading': [7]"), NULL, "expected an object" },
  { OURS ("'ae': {'gain-range': [8, 2]}"), NULL, "above the most" },
  { "{'version': 3, 'algorithms': []}", NULL, "version" },
  { "{'rpi.alsc': {'luminance_lut': [1, 2]}}", NULL, "16x12 or 32x32" },
  { "{'rpi.awb': {'ct_curve': [3000, 1, 1, 4000]}}", NULL, "groups of 3" },
  { "{'rpi.awb': {'ct_curve': [0, 1, 1]}}", NULL, "0 is no temperature" },
  { pi_version_1, "p,strength=1", "write rpi.dpc.strength or rpi.sharpen" },
  { pi_version_1, "p,black_level=-1", "isp-params: rpi.black_level.black_" },
  { NULL, "p,level=1", "write black.level or white.level" },
  { NULL, "p,demosaic=nice", "`fast`, `good`, `best`" },
  { NULL, "p,blc_offset=5000", "0 to 4095" },
  { NULL, "p,inherit=perhaps", "inherit" },
};

GST_START_TEST (test_refusals)
{
  g_autoptr (GError) error = NULL;

  fail_if (try_load (NULL, refusals[__i__][0], refusals[__i__][1], &error));
  assert_cam_error (error, GST_CAM_ERROR_CONFIG, refusals[__i__][2]);
}
GST_END_TEST;

GST_START_TEST (test_round_trip)
{
  g_autoptr (GstCamTuning) tuning = load (NULL, everything, NULL, 0);
  g_autoptr (GstCamTuning) bad = gst_cam_tuning_new ();
  g_autoptr (GstCamTuning) back = NULL;
  g_autofree gchar *path = test_write_file ("saved.json", "");

  fail_unless (gst_cam_tuning_save (tuning, path, NULL));
  bad->settings.denoise = NAN;
  fail_if (gst_cam_tuning_save (bad, path, NULL));
  back = gst_cam_tuning_load ("imx219", path, NULL, warnings, NULL);
  fail_unless (back && warnings->len == 0);
  fail_if (memcmp ((guint8 *) tuning, (guint8 *) back, sizeof *back));
  test_remove_file (path);
}
GST_END_TEST;

static JsonNode *
parse_file (const gchar *folder, const gchar *name)
{
  g_autofree gchar *path = g_build_filename (folder, name, NULL);
  g_autofree gchar *text = test_read_file (path);

  return json_from_string (text, NULL);
}

#define HAS json_object_has_member
#define OBJECT json_object_get_object_member
#define ARRAY json_object_get_array_member
#define NUMBER json_object_get_double_member
#define PROPERTY(schema, name) OBJECT (OBJECT (schema, "properties"), name)

static gboolean is_valid (JsonObject *schema, JsonNode *value);

static gboolean
is_valid_object (JsonObject *schema, JsonObject *object)
{
  g_autoptr (GList) names = json_object_get_members (object);
  JsonArray *needed =
      HAS (schema, "required") ? ARRAY (schema, "required") : NULL;
  gboolean valid = TRUE;

  for (guint i = 0; needed && i < json_array_get_length (needed); i++)
    valid &= HAS (object, json_array_get_string_element (needed, i));
  for (const GList *l = names; l; l = l->next)
    valid &= HAS (OBJECT (schema, "properties"), l->data)
        ? is_valid (PROPERTY (schema, l->data),
              json_object_get_member (object, l->data))
        : *(gchar *) l->data == '$' || g_str_equal (l->data, "comment");
  return valid;
}

/* As much of JSON Schema as ours uses. */
static gboolean
is_valid (JsonObject *schema, JsonNode *value)
{
  const gchar *choice = HAS (schema, "enum") ? "enum" : "anyOf";
  const gchar *type = json_node_type_name (value);
  gboolean valid = FALSE;

  if (HAS (schema, choice)) {
    for (guint i = 0; i < json_array_get_length (ARRAY (schema, choice)); i++) {
      JsonNode *option = json_array_get_element (ARRAY (schema, choice), i);

      valid |= JSON_NODE_HOLDS_OBJECT (option)
          ? is_valid (json_node_get_object (option), value)
          : json_node_equal (option, value);
    }
  } else if (HAS (schema, "properties")) {
    valid = JSON_NODE_HOLDS_OBJECT (value) &&
        is_valid_object (schema, json_node_get_object (value));
  } else if (HAS (schema, "items") && JSON_NODE_HOLDS_ARRAY (value)) {
    JsonArray *array = json_node_get_array (value);
    const guint length = json_array_get_length (array);

    valid = length >= NUMBER (schema, "minItems") &&
        length <= NUMBER (schema, "maxItems");
    for (guint i = 0; i < length; i++)
      valid &= is_valid (
          OBJECT (schema, "items"), json_array_get_element (array, i));
  } else if (HAS (schema, "minimum")) {
    valid = (g_str_equal (type, "Integer") ||
                g_str_equal (type, "Floating Point")) &&
        json_node_get_double (value) >= NUMBER (schema, "minimum") &&
        json_node_get_double (value) <= NUMBER (schema, "maximum");
  } else {
    valid = !HAS (schema, "items") && g_str_equal (type, "Boolean");
  }
  return valid;
}

static guint
count_keys (JsonObject *schema)
{
  g_autoptr (GList) names = HAS (schema, "properties")
      ? json_object_get_members (OBJECT (schema, "properties"))
      : NULL;
  guint count = !names;

  for (const GList *l = names; l; l = l->next)
    count += count_keys (PROPERTY (schema, l->data));
  return count;
}

static void
check_numbers (JsonObject *schema, guint count, gdouble min, gdouble max)
{
  if (count > 1) {
    assert_near (NUMBER (schema, "minItems"), count, 0);
    assert_near (NUMBER (schema, "maxItems"), count, 0);
    schema = OBJECT (schema, "items");
  }
  assert_near (NUMBER (schema, "minimum"), min, 0);
  assert_near (NUMBER (schema, "maximum"), max, 0);
}

static void
check_key (JsonObject *schema, const GstCamTuningKey *key)
{
  if (key->shorthand)
    schema = json_array_get_object_element (ARRAY (schema, "anyOf"), 0);
  if (HAS (schema, "default"))
    assert_near (NUMBER (schema, "default"), key->initial, 0);
  if (HAS (schema, "items"))
    assert_near (NUMBER (schema, "maxItems"), key->count, 0);
  if (key->max > 0)
    check_numbers (schema, key->count, key->min, key->max);
  for (guint i = 0; key->choices && key->choices[i]; i++)
    fail_unless_equals_string (
        json_array_get_string_element (ARRAY (schema, "enum"), i),
        key->choices[i]);
  for (const GstCamTuningColumn *c = key->columns; c && c->count; c++) {
    JsonObject *row = OBJECT (schema, "items");

    check_numbers (
        c->name ? PROPERTY (row, c->name) : row, c->count, c->min, c->max);
  }
}

GST_START_TEST (test_schema_agrees_with_the_reader)
{
  g_autoptr (JsonNode) root = parse_file (DATA_DIR, "tuning.schema.json");
  /* "version" and "inherit" are not in the table. */
  guint count = 2;

  for (const GstCamTuningKey *key = gst_cam_tuning_keys (); key->path; key++) {
    g_auto (GStrv) names = g_strsplit (key->path, ".", -1);
    JsonObject *schema = json_node_get_object (root);

    for (guint i = 0; names[i]; i++)
      schema = PROPERTY (schema, names[i]);
    check_key (schema, key);
    count++;
  }
  fail_unless_equals_int (count_keys (json_node_get_object (root)), count);
}
GST_END_TEST;

GST_START_TEST (test_files_meet_the_schema)
{
  g_autoptr (JsonNode) root = parse_file (DATA_DIR, "tuning.schema.json");
  JsonObject *schema = json_node_get_object (root);
  g_autoptr (GDir) shipped = g_dir_open (DATA_DIR "/tuning", 0, NULL);
  g_autoptr (GstCamTuning) full = load (NULL, everything, NULL, 0);
  g_autofree gchar *text = gst_cam_tuning_to_text (full);
  g_autoptr (JsonNode) written = json_from_string (text, NULL);
  g_autoptr (JsonNode) wrong = json_from_string (OURS ("\"hue\": 2"), NULL);
  const gchar *name;

  fail_unless (is_valid (schema, written));
  fail_if (is_valid (schema, wrong));
  while ((name = g_dir_read_name (shipped))) {
    g_autoptr (JsonNode) file = parse_file (DATA_DIR "/tuning", name);

    fail_unless (is_valid (schema, file), "%s", name);
    gst_cam_tuning_unref (load (name, NULL, NULL, 0));
  }
}
GST_END_TEST;

static Suite *
tuning_suite (void)
{
  Suite *suite = suite_create ("tuning");
  TCase *tcase = tcase_create ("general");

  warnings = g_ptr_array_new_with_free_func (g_free);
  suite_add_tcase (suite, tcase);
  tcase_add_test (tcase, test_values_between_illuminants);
  tcase_add_test (tcase, test_layers);
  tcase_add_test (tcase, test_pi_version_1);
  tcase_add_test (tcase, test_k510);
  tcase_add_loop_test (tcase, test_refusals, 0, G_N_ELEMENTS (refusals));
  tcase_add_test (tcase, test_round_trip);
  tcase_add_test (tcase, test_schema_agrees_with_the_reader);
  tcase_add_test (tcase, test_files_meet_the_schema);
  return suite;
}

GST_CHECK_MAIN (tuning)
