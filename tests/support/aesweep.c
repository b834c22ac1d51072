/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/aesweep.h"

#include "tests/support/aeloop.h"
#include "tests/support/aemodel.h"
#include "tests/support/described.h"

/* Frames from one change to the next, and those in which AE may write. */
#define PERIOD 28
#define BUSY 20
#define MIN_LUX 30.0
#define MAX_LUX 20000.0

const gchar *const test_model_gains[] = { "linear", "reciprocal", "db",
  "coarse-fine", "table" };
const gchar *const test_sim_gains[] = { "linear", "reciprocal", "table" };

/* Each takes the highest step that is not above the request, as camsrc does. */
static gdouble
round_linear (gdouble gain)
{
  return floor (gain * 16 + 1e-6) / 16;
}

static gdouble
round_reciprocal (gdouble gain)
{
  return 256 / ceil (256 / gain - 1e-6);
}

static gdouble
round_db (gdouble gain)
{
  return pow (10, floor (20 * log10 (gain) / 0.3 + 1e-6) * 0.3 / 20);
}

static gdouble
round_coarse_fine (gdouble gain)
{
  gdouble coarse = exp2 (floor (log2 (gain) + 1e-6));

  return coarse * round_linear (gain / coarse);
}

static gdouble
round_table (gdouble gain)
{
  return exp2 (floor (4 * log2 (gain) + 1e-6) / 4);
}

static GRand *
new_rand (const TestSweep *sweep)
{
  return g_rand_new_with_seed (10 * sweep->gains + sweep->delay);
}

/* A level from which a large change stays in range, too. */
static gdouble
first_lux (GRand *rand)
{
  return MIN_LUX * g_rand_double_range (rand, 1, MAX_LUX / MIN_LUX / 256);
}

/* Every other small change is a full 3 EV. */
static gdouble
next_lux (const TestSweep *sweep, GRand *rand, guint index, gdouble lux)
{
  gdouble factor = exp2 (sweep->large ? 8
          : index % 2                 ? 3
                                      : g_rand_double_range (rand, 0.2, 3));
  gboolean up = lux / factor < MIN_LUX ||
      (lux * factor < MAX_LUX && g_rand_boolean (rand));

  return up ? lux * factor : lux / factor;
}

/* @errors are relative to the target, from the change's frame on. */
static void
add_response (TestFigures *figures, const gdouble *errors, guint count)
{
  guint frames = 0;
  gdouble overshoot = 0;

  for (guint i = 0; i < count; i++) {
    if (fabs (errors[i]) > 0.05)
      frames = i + 1;
    overshoot = fmax (overshoot, errors[0] > 0 ? -errors[i] : errors[i]);
  }
  GST_INFO (
      "error %+.2f: %u frames, overshoot %.3f", errors[0], frames, overshoot);
  figures->counts[MIN (frames, G_N_ELEMENTS (figures->counts) - 1)]++;
  figures->worst = MAX (figures->worst, frames);
  figures->overshoot = fmax (figures->overshoot, overshoot);
}

void
test_sweep_model (const TestSweep *sweep, TestFigures *figures)
{
  static gdouble (*const roundings[]) (gdouble) = { round_linear,
    round_reciprocal, round_db, round_coarse_fine, round_table };
  g_autoptr (GRand) rand = new_rand (sweep);
  g_auto (Camera) cam;

  camera_init (&cam,
      (CameraSetup){ .delay = sweep->delay,
          .gain_step = 1.01,
          .contrast = sweep->gains % 2 == sweep->delay % 2 ? 30 : 3 });
  cam.round_gain = roundings[sweep->gains];
  cam.config.exact_total = sweep->isp;
  cam.config.range.max.digital_gain = sweep->isp ? 8 : 1;
  cam.lux = first_lux (rand);
  for (guint i = 0; i < PERIOD; i++)
    camera_frame (&cam);

  for (guint change = 0; change < sweep->n_changes; change++) {
    gdouble errors[BUSY + 300];

    cam.lux = next_lux (sweep, rand, change, cam.lux);
    for (guint i = 0; i < G_N_ELEMENTS (errors); i++) {
      if (i == BUSY)
        cam.writes = 0;
      camera_frame (&cam);
      errors[i] = cam.luma / cam.config.target - 1;
    }
    figures->late_writes += cam.writes;
    add_response (figures, errors, G_N_ELEMENTS (errors));
  }
}

/* Returns the device's options. The table is a subset of the IMX219's codes,
 * a quarter of a stop apart. */
static const gchar *
describe_sensor (const TestSweep *sweep)
{
  g_autoptr (GString) text = g_string_new (NULL);

  g_string_printf (text,
      "{ \"version\": 1, \"black\": { \"level\": %u, \"bits\": 10 }, "
      "\"exposure\": { \"delay\": %u }, \"analogue-gain\": { \"delay\": %u, ",
      sweep->gains == 0 ? 16 : 64, sweep->delay, MAX (sweep->delay - 1, 1));
  if (sweep->gains == 0) {
    g_string_append (text, "\"model\": \"linear\", \"unity\": 16");
  } else if (sweep->gains == 1) {
    g_string_append (text, "\"model\": \"reciprocal\", \"base\": 256");
  } else {
    g_string_append (text,
        "\"model\": \"table\", \"driver-codes\": true, \"unity\": 1000, "
        "\"steps\": [");
    for (guint i = 0; i < 14; i++) {
      gint rest = (gint) round (256 / exp2 (i / 4.0));

      g_string_append_printf (
          text, "%s[%d, %d]", i ? ", " : "", 256 - rest, 256000 / rest);
    }
    g_string_append_c (text, ']');
  }
  g_string_append (text, " } }");
  test_description_install (sweep->gains == 0 ? "xm400" : "imx219", text->str);
  return sweep->gains == 0 ? "variant=mono" : "variant=default";
}

typedef struct
{
  guint n_changes;
  guint64 sequence;
  guint late_writes;
} Watch;

static GstPadProbeReturn
on_data (G_GNUC_UNUSED GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Watch *watch = data;
  guint64 change = MIN (watch->sequence / PERIOD, watch->n_changes);
  GstCamControl control;

  if (info->type & GST_PAD_PROBE_TYPE_BUFFER)
    watch->sequence = gst_buffer_get_cam_frame_meta (info->data)->sequence;
  else if (gst_cam_event_parse_control (info->data, &control) &&
      control.set & GST_CAM_CONTROL_EXPOSURE)
    watch->late_writes += watch->sequence - change * PERIOD >= BUSY;
  return GST_PAD_PROBE_OK;
}

static TestRun *
new_sim_run (const TestSweep *sweep, guint n_frames)
{
  g_autoptr (GRand) rand = new_rand (sweep);
  g_autoptr (GString) light = g_string_new (NULL);
  gboolean mono = sweep->gains == 0;
  gdouble lux = first_lux (rand);

  for (guint i = 0; i <= sweep->n_changes; i++) {
    g_string_append_printf (light, ",lux@%u=%.0f", i * PERIOD, lux);
    lux = next_lux (sweep, rand, i, lux);
  }
  return test_run_new (
      "camsrc num-buffers=%u %s "
      "device=sim,realtime=0,%s,exposure-delay=%u,gain-delay=%u%s ! "
      "video/x-%s,framerate=30/1 ! camctrl name=ctrl post-messages=true ! "
      "fakesink",
      n_frames, mono ? "" : "sensor-mode=640x480", describe_sensor (sweep),
      sweep->delay, MAX (sweep->delay - 1, 1), light->str,
      sweep->isp ? "raw,format=NV12" : "bayer");
}

void
test_sweep_sim (
    const TestSweep *sweep, guint watch_frames, TestFigures *figures)
{
  const guint n_frames = sweep->n_changes * PERIOD + BUSY + watch_frames;
  g_autofree gdouble *errors = g_new0 (gdouble, n_frames);
  g_autoptr (TestRun) run = new_sim_run (sweep, n_frames);
  g_autoptr (GstPad) pad =
      gst_element_get_static_pad (test_run_element (run, "ctrl"), "sink");
  Watch watch = { .n_changes = sweep->n_changes };
  gulong probe = gst_pad_add_probe (pad,
      GST_PAD_PROBE_TYPE_BUFFER | GST_PAD_PROBE_TYPE_EVENT_UPSTREAM, on_data,
      &watch, NULL);

  test_run_to_eos (run);
  gst_pad_remove_probe (pad, probe);
  test_description_remove ();
  fail_unless (test_ae_errors (run, errors, n_frames));

  figures->late_writes += watch.late_writes;
  for (guint i = 1; i <= sweep->n_changes; i++)
    add_response (figures, &errors[(gsize) i * PERIOD],
        i < sweep->n_changes ? PERIOD : BUSY + watch_frames);
}

guint
test_figures_median (const TestFigures *figures)
{
  guint total = 0, frames = 0;

  for (guint i = 0; i < G_N_ELEMENTS (figures->counts); i++)
    total += figures->counts[i];
  for (guint seen = figures->counts[0]; 2 * seen < total;)
    seen += figures->counts[++frames];
  return frames;
}

gboolean
test_figures_are_good (const TestFigures *figures, gboolean large)
{
  if (figures->worst == 0 || figures->late_writes > 0)
    return FALSE;
  return large ? figures->worst <= 14
               : test_figures_median (figures) <= 6 && figures->worst <= 10 &&
          figures->overshoot < 0.05;
}
