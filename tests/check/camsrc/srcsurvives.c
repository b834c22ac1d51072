/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Sets every live property of every element to legal, extreme and nonsensical
 * values, in a seeded order, while frames flow. GST_CAM_TEST_LONG takes more
 * seeds. */

#include "tests/support/board.h"
#include "tests/support/rows.h"

#define FAST ",realtime=0,noise=0,scene=grey"
#define SMALL " ! video/x-raw,width=320,height=240"
#define CAMSRC(board, rest) "camsrc name=it device=sim" board FAST rest
/* A change is tried on the frame after those that are on their way. */
#define IN_FLIGHT 3

/* Each tries the properties of the element "it". */
static const TestText pipelines[] = {
  { "generic", CAMSRC ("", " sensor-mode=640x480 ! camctrl") },
  { "generic, fixed caps",
      CAMSRC ("", " sensor-mode=640x480" SMALL ",framerate=30/1") },
  { "webcam", CAMSRC (",variant=webcam", SMALL) },
  { "i2c", CAMSRC (":i2c", " sensor-mode=640x480") },
  { "vin", CAMSRC (":vin", " sensor-mode=640x480 ! camctrl" SMALL) },
  { "k510", CAMSRC (":k510", " ! camctrl" SMALL) },
  { "rdk-x5", CAMSRC (":rdk-x5", SMALL) },
  { "rdk-s100", CAMSRC (":rdk-s100", " ! video/x-raw,width=640,height=480") },
  { "gmsl", CAMSRC (":gmsl", ",size=64x48") },
  { "tvd", "tvdsrc name=it device=sim:tvd,realtime=0,noise=0" },
  { "tvd b2", "tvdsrc name=it device=sim:tvd,variant=b2,realtime=0,noise=0" },
  { "camisp",
      "camsrc sensor-mode=640x480 device=sim" FAST
      " ! video/x-bayer ! camisp name=it" },
  { "camctrl",
      "camsrc sensor-mode=640x480 device=sim,focus=0.5" FAST
      " ! camctrl name=it" SMALL },
};

/* Its very job is to end the stream. */
static const gchar *const spared[] = { "num-buffers", NULL };

static const gchar *const texts[] = { "640x480", "2x2", "1,0,2", "", "junk",
  "0x0", "99999x99999", "-1", "/", "%s\n\"", NULL };

static const gchar *const structures[] = { "p", "p,junk=1", "p,gamma=2.2",
  "p,gamma=-9", "p,settle-time=32", "p,brightness=junk", NULL };

static void
add_value (GArray *values, GType type, const gchar *text)
{
  GValue value = G_VALUE_INIT;

  g_value_init (&value, type);
  if (type == G_TYPE_STRING)
    g_value_set_string (&value, text);
  else if (type == GST_TYPE_STRUCTURE)
    g_value_take_boxed (&value, gst_structure_new_from_string (text));
  else
    fail_unless (gst_value_deserialize (&value, text), "%s", text);
  g_array_append_val (values, value);
}

/* Validation brings a number to the nearest that the property takes. */
static void
add_number (GArray *values, GParamSpec *spec, gdouble number)
{
  GValue wide = G_VALUE_INIT, value = G_VALUE_INIT;

  if (spec->value_type == G_TYPE_UINT)
    number = CLAMP (number, 0, G_MAXUINT);
  else if (spec->value_type == G_TYPE_INT)
    number = CLAMP (number, G_MININT, G_MAXINT);
  g_value_set_double (g_value_init (&wide, G_TYPE_DOUBLE), number);
  g_value_transform (&wide, g_value_init (&value, spec->value_type));
  g_param_value_validate (spec, &value);
  g_array_append_val (values, value);
}

static GArray *
list_values (GParamSpec *spec, GRand *dice)
{
  GArray *values = g_array_new (FALSE, TRUE, sizeof (GValue));
  const GType type = spec->value_type;

  g_array_set_clear_func (values, (GDestroyNotify) g_value_unset);
  if (type == G_TYPE_BOOLEAN) {
    add_value (values, type, "true");
    add_value (values, type, "false");
  } else if (G_TYPE_IS_ENUM (type)) {
    for (const GEnumValue *v =
             ((GEnumClass *) g_type_class_peek (type))->values;
         v->value_nick; v++)
      add_value (values, type, v->value_nick);
  } else if (type == G_TYPE_STRING || type == GST_TYPE_STRUCTURE) {
    for (const gchar *const *text = type == G_TYPE_STRING ? texts : structures;
         *text; text++)
      add_value (values, type, *text);
  } else if (type == GST_TYPE_ARRAY) {
    static const gchar *const arrays[] = { "<0.2,0.2,0.5,0.5>",
      "<1.0,1.0,1.0,1.0>", "<0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0,0.0>", "<0.5>",
      "< >" };

    for (guint i = 0; i < G_N_ELEMENTS (arrays); i++)
      add_value (values, type, arrays[i]);
  } else {
    add_number (values, spec, -1e30);
    add_number (values, spec, 1e30);
    add_number (values, spec, g_rand_double_range (dice, 0, 2));
    add_number (values, spec, g_rand_double_range (dice, 2, 300));
  }
  return values;
}

/* Whether what reads back may differ from what was set, with no warning. */
static gboolean
reads_back_as_applied (const gchar *name)
{
  static const gchar *const applied[] = { "exposure-time", "gain", "red-gain",
    "blue-gain", "digital-gain", "lens-position", "ae-region", "af-region",
    NULL };

  return g_strv_contains (applied, name) || g_str_has_prefix (name, "crop-");
}

static void
try_value (TestRun *run, GParamSpec *spec, GValue *value)
{
  GObject *element = G_OBJECT (test_run_element (run, "it"));
  g_autofree gchar *before = test_run_get_text (run, "it", spec->name);
  g_autofree gchar *asked = NULL;
  g_autofree gchar *after = NULL;
  g_autofree gchar *serialized = NULL;
  g_autofree gchar *refusal = NULL;
  guint n_warnings;

  if (g_param_value_validate (spec, value))
    return;
  test_run_forget_messages (run);
  asked = test_value_to_text (value);
  GST_INFO ("setting %s=%s", spec->name, asked);
  g_object_set_property (element, spec->name, value);
  gst_sample_unref (test_run_pull_after (run, IN_FLIGHT));
  after = test_run_get_text (run, "it", spec->name);
  n_warnings = test_run_count (run, GST_MESSAGE_WARNING, NULL);

  fail_unless (g_str_equal (after, asked) ||
          reads_back_as_applied (spec->name) ||
          (g_str_equal (after, before) && n_warnings > 0),
      "%s was %s, and after %s, with %u warnings, reads %s", spec->name, before,
      asked, n_warnings, after);
  /* A new ISP may refuse another property, which the old one had no use for. */
  serialized = G_VALUE_HOLDS_STRING (value) ? g_strdup (asked)
                                            : gst_value_serialize (value);
  refusal = g_strdup_printf ("%s=%s is refused", spec->name, serialized);
  fail_unless (test_run_count (run, GST_MESSAGE_WARNING, refusal) == 0 ||
          g_str_equal (after, before),
      "%s=%s was refused, and reads %s", spec->name, asked, after);
}

static void
try_all (const gchar *pipeline, guint32 seed)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (seed);
  g_autoptr (TestRun) run = test_run_new ("%s" TEST_SINK, pipeline);
  GObject *element = G_OBJECT (test_run_element (run, "it"));
  guint n_specs, n_tried = 0;
  g_autofree GParamSpec **specs =
      g_object_class_list_properties (G_OBJECT_GET_CLASS (element), &n_specs);

  gst_sample_unref (test_run_start (run, 1));
  for (; n_specs > 0; n_specs--) {
    const guint pick = g_rand_int_range (dice, 0, (gint) n_specs);
    GParamSpec *spec = specs[pick];
    g_auto (GValue) initial = G_VALUE_INIT;
    g_autoptr (GArray) values = NULL;

    specs[pick] = specs[n_specs - 1];
    if (!(spec->flags & GST_PARAM_MUTABLE_PLAYING) ||
        g_strv_contains (spared, spec->name))
      continue;
    g_object_get_property (element, spec->name, &initial);
    values = list_values (spec, dice);
    for (guint i = 0; i < values->len; i++)
      try_value (run, spec, &g_array_index (values, GValue, i));
    /* Most go back, or the first large frame would make all others slow. */
    if (spec->value_type == G_TYPE_STRING || g_rand_int_range (dice, 0, 4) > 0)
      g_object_set_property (element, spec->name, &initial);
    gst_sample_unref (test_run_pull_after (run, IN_FLIGHT));
    n_tried++;
  }
  fail_unless (n_tried >= 10);
  fail_unless_equals_int (test_run_count (run, GST_MESSAGE_ERROR, NULL), 0);
}

GST_START_TEST (test_any_value)
{
  for (guint32 seed = 1; seed <= (g_getenv ("GST_CAM_TEST_LONG") ? 10 : 1);
       seed++)
    try_all (TEST_ROW (pipelines).value, seed);
}
GST_END_TEST;

static Suite *
srcsurvives_suite (void)
{
  Suite *suite = suite_create ("srcsurvives");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_any_value, TEST_TABLE (pipelines));
  return suite;
}

GST_CHECK_MAIN (srcsurvives)
