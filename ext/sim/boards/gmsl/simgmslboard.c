/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The variants of the gmsl board, its pins and its board file. */

#include "ext/sim/boards/gmsl/simgmsl.h"
#include "ext/sim/boards/simboards.h"
#include "ext/sim/sensors/simimx219module.h"
#include "ext/sim/simgpio.h"

#define BUS_NUMBER 3
#define POWER_DOWN_LINE 4
#define POWER_SWITCH_LINE 5

#define SYNC_OFF "\"off\""
#define SYNC_INTERNAL "\"internal\""
#define SYNC_PWM "\"pwm\", \"pin\": 5, \"pwm-chip\": 0, \"pwm-channel\": 0"

typedef enum
{
  NOTHING,
  YUV,
  AR0820C,
  IMX219,
  D457,
} Module;

typedef struct
{
  const gchar *name;
  const gchar *sync;
  Module modules[SIM_GMSL_LINKS];
} Variant;

static const Variant variants[] = {
  { "default", SYNC_INTERNAL, { YUV, YUV, YUV, YUV } },
  { "pwm", SYNC_PWM, { YUV, YUV, YUV, YUV } },
  { "free", SYNC_OFF, { YUV, YUV, YUV, YUV } },
  { "raw", SYNC_OFF, { IMX219, IMX219, IMX219, IMX219 } },
  { "mixed", SYNC_OFF, { IMX219, AR0820C, D457, NOTHING } },
  { "4k", SYNC_INTERNAL, { AR0820C, AR0820C, AR0820C, AR0820C } },
  { "noswitch", SYNC_INTERNAL, { YUV, YUV, YUV, YUV } },
  { "kernel", SYNC_INTERNAL, { YUV, YUV, YUV, YUV } },
};

static void
describe_camera (GString *file, const SimGmslLink *link, guint stream,
    const gchar *sensor, const gchar *more)
{
  guint number = link->module->streams[stream].camera->index;

  g_string_append_printf (file,
      "%s\n    {\"sensor\": \"%s\", \"device\": \"/dev/video%u\",\n"
      "     \"gmsl\": {\"link\": \"%c\", \"virtual-channel\": %u%s,\n"
      "       \"serializer\": {\"chip\": \"%s\", \"reset-pin\": 0%s%s%s%s}}}",
      number ? "," : "", sensor, number, 'A' + (gint) link->index, number, more,
      link->serializer.is_max96717 ? "max96717" : "max9295a",
      link->module->set_trigger ? ", \"sync-pin\": 7" : "",
      link->gmsl->clocked ? ", \"clock-pin\": 2" : "",
      link->gmsl->crossed ? ", \"lane-order\": [1, 0, 2, 3], "
                            "\"lane-polarities\": [1, 0, 0, 0, 0]"
                          : "",
      link->gmsl->gated ? ", \"continuous-clock\": false" : "");
}

static void
plug_in (SimGmslLink *link, Module module, GString *file)
{
  g_autofree gchar *mode = NULL;
  guint width, height;

  link->serializer.is_max96717 =
      link->index >= 2 && (module == YUV || module == IMX219);
  switch (module) {
    case YUV:
      sim_options_size (
          link->gmsl->board->caller->options, "size", &width, &height);
      mode = g_strdup_printf (
          ", \"width\": %u, \"height\": %u, \"fps\": 30", width, height);
      link->module = sim_gmsl_yuv_new (link, width, height);
      describe_camera (file, link, 0, "yuv", mode);
      break;
    case AR0820C:
      link->module = sim_gmsl_yuv_new (link, 3840, 2160);
      describe_camera (file, link, 0, "ar0820c", "");
      break;
    case IMX219:
      link->module = sim_gmsl_imx219_new (link);
      describe_camera (file, link, 0, "imx219", "");
      break;
    case D457:
      link->module = sim_d457_new (link);
      describe_camera (file, link, 0, "d457", ", \"stream\": \"depth\"");
      describe_camera (file, link, 1, "d457", ", \"stream\": \"color\"");
      break;
    default:
      break;
  }
}

static GString *
begin_board_file (const Variant *variant, gboolean switched)
{
  GString *file = g_string_new (NULL);

  g_string_append_printf (file,
      "{\n  \"version\": 1,\n  \"deserializers\": [{\n"
      "    \"chip\": \"max96712\",\n"
      "    \"i2c\": {\"bus\": %d, \"address\": \"0x29\"},\n"
      "    \"port\": \"A\", \"lanes\": 4, \"lane-mbps\": 2000,\n",
      BUS_NUMBER);
  if (switched)
    g_string_append_printf (file,
        "    \"pins\": {\n"
        "      \"power-down\":\n"
        "        {\"chip\": \"gpiochip0\", \"line\": %d, \"active-low\": "
        "true},\n"
        "      \"power-switch\": {\"chip\": \"gpiochip0\", \"line\": %d}\n"
        "    },\n"
        "    \"power-switch\":\n"
        "      {\"address\": \"0x28\", \"outputs\": [0, 2, 3, 1]},\n",
        POWER_DOWN_LINE, POWER_SWITCH_LINE);
  g_string_append_printf (file,
      "    \"sync\": {\"source\": %s}\n  }],\n  \"cameras\": [", variant->sync);
  return file;
}

static void
pins_changed (gpointer data, const SimGpio *gpio)
{
  SimGmsl *gmsl = data;

  if (!gmsl->power_switch.fitted)
    return;

  gmsl->power_switch.enabled = gpio->lines[POWER_SWITCH_LINE].high;
  sim_max96712_set_power (gmsl, gpio->lines[POWER_DOWN_LINE].high);
  sim_gmsl_settle (gmsl);
}

static void
give_line_to_kernel (SimGpioLine *line)
{
  line->used = TRUE;
  g_strlcpy (line->consumer, "max96712", sizeof (line->consumer));
  sim_gpio_line_configure (line, TRUE, TRUE);
}

static void
build (SimBoard *board, const gchar *name)
{
  gboolean switched = !g_str_equal (name, "noswitch");
  const Variant *variant = variants;
  SimGmsl *gmsl = sim_gmsl_new (board);
  SimGpio *gpio = sim_gpio_new (board, pins_changed, gmsl);
  const gchar *module = sim_options_text (board->caller->options, "module", 0);
  g_autoptr (GString) file = NULL;

  gmsl->clocked = g_str_equal (module, "clocked");
  gmsl->crossed = g_str_equal (module, "crossed");
  gmsl->gated = g_str_equal (module, "gated");
  while (!g_str_equal (variant->name, name))
    variant++;

  file = begin_board_file (variant, switched);
  for (guint i = 0; i < SIM_GMSL_LINKS; i++)
    plug_in (&gmsl->links[i], variant->modules[i], file);
  g_string_append (file, "\n  ]\n}\n");
  sim_board_add_text (board, "/etc/gst-cam/board.json", file->str);

  gpio->holds_levels = TRUE;
  sim_gpio_add_device (gpio, 0, TRUE);
  sim_i2c_bus_add_adapter (gmsl->bus, BUS_NUMBER);
  if (switched)
    sim_max20087_init (&gmsl->power_switch);
  else
    sim_max96712_set_power (gmsl, TRUE);
  sim_gmsl_finish (gmsl);
  /* What is always powered has been so for a while. */
  board->virtual_ns += SIM_SECOND;

  if (g_str_equal (name, "kernel")) {
    give_line_to_kernel (&gpio->lines[POWER_DOWN_LINE]);
    give_line_to_kernel (&gpio->lines[POWER_SWITCH_LINE]);
    sim_gmsl_run_kernel_drivers (gmsl);
  }
}

static const SimKey keys[] = {
  { "size", SIM_KEY_SIZE, FALSE, "1280x720", 16, 8192, NULL },
  { "module", SIM_KEY_CHOICE, FALSE, "plain", 0, 0,
      "plain, clocked, crossed, gated" },
  { "link", SIM_KEY_CHOICE, TRUE, "a", 0, 0, "a, b, c, d" },
  { 0 },
};

const SimBoardType sim_gmsl_board = {
  .name = "gmsl",
  .vocabulary = {
      .variants = "default, pwm, free, raw, mixed, 4k, noswitch, kernel",
      .faults = "cable, no-lock, link-rate, no-serializer, serializer-id, "
                "deserializer-id, no-deserializer, slow, " SIM_I2C_FAULTS ", " SIM_GPIO_FAULTS ", " SIM_IMX219_MODULE_FAULTS,
      .keys = keys,
  },
  .build = build,
  .built_from_keys = TRUE,
};
