/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A board whose kernel knows no sensor: a CSI-2 bridge, an I2C adapter and
 * GPIO lines, with an IMX219 that user space has to bring up. */

#include "ext/sim/boards/simboards.h"
#include "ext/sim/sensors/simimx219module.h"
#include "ext/sim/simgpio.h"
#include "ext/sim/simvideo.h"

#define BUS_NUMBER 1
#define CLAIMED_ADDRESS 0x50
#define SUPPLY_LINE 4
#define XCLR_LINE 5
#define GPIO_BASE 480

typedef struct
{
  /* The receiver locks only to lanes that it has seen leave their rest state.
   */
  gboolean locked;
} Bridge;

static void
frame_start (gpointer data, const SimShot *shot, gboolean lost)
{
  SimQueue *queue = data;
  const SimVideo *video = queue->data;
  Bridge *bridge = video->data;

  bridge->locked |= video->camera->n_frames == 0;
  sim_dma_frame_start (
      queue, shot, lost || !bridge->locked || !sim_dma_matches (queue, shot));
}

static int
start_receiver (SimQueue *queue, G_GNUC_UNUSED SimFile *file)
{
  SimVideo *video = queue->data;

  sim_queue_connect (queue, video->camera);
  return 0;
}

static void
stop_receiver (SimQueue *queue)
{
  const SimVideo *video = queue->data;
  Bridge *bridge = video->data;

  bridge->locked = FALSE;
}

static void
add_bridge (SimBoard *board, SimCamera *camera)
{
  static const guint32 fourccs[] = { SIM_BRIDGE_FOURCCS, 0 };
  static const SimQueueOps queue_ops = {
    .start = start_receiver,
    .stop = stop_receiver,
  };
  static const SimVideoInfo info = {
    .driver = "sim-bridge",
    .card = "Simulated CSI-2 bridge",
    .bus_info = "platform:sim-bridge",
    .fourccs = fourccs,
    .row_alignment = 64,
    .row_padding = 32,
    .queue_ops = &queue_ops,
  };
  SimVideo *video = sim_video_new (board, 0, &info);

  video->camera = camera;
  video->data = sim_board_alloc (board, sizeof (Bridge));
  video->queue->receiver.frame_start = frame_start;
}

static gchar *
describe_pin (guint line, gboolean sysfs)
{
  return sysfs
      ? g_strdup_printf ("\"number\": %u", GPIO_BASE + line)
      : g_strdup_printf ("\"chip\": \"gpiochip0\", \"line\": %u", line);
}

static void
add_board_file (SimBoard *board, guint lanes, gboolean sysfs)
{
  g_autofree gchar *supply = describe_pin (SUPPLY_LINE, sysfs);
  g_autofree gchar *xclr = describe_pin (XCLR_LINE, sysfs);
  g_autofree gchar *text =
      g_strdup_printf ("{\n"
                       "  \"version\": 1,\n"
                       "  \"cameras\": [{\n"
                       "    \"sensor\": \"imx219\",\n"
                       "    \"device\": \"/dev/video0\",\n"
                       "    \"i2c\": {\"bus\": %d, \"address\": \"0x10\"},\n"
                       "    \"clock-hz\": 24000000,\n"
                       "    \"lanes\": %u,\n"
                       "    \"pins\": {\n"
                       "      \"vana\": {%s},\n"
                       "      \"reset\": {%s, \"active-low\": true}\n"
                       "    }\n"
                       "  }]\n"
                       "}\n",
          BUS_NUMBER, lanes, supply, xclr);

  sim_board_add_text (board, "/etc/gst-cam/board.json", text);
}

static void
pins_changed (gpointer data, const SimGpio *gpio)
{
  sim_imx219_module_set_pins (
      data, gpio->lines[SUPPLY_LINE].high, gpio->lines[XCLR_LINE].high);
}

static void
build (SimBoard *board, const gchar *variant)
{
  guint lanes = g_str_equal (variant, "4lane") ? 4 : 2;
  gboolean sysfs = g_str_equal (variant, "sysfs");
  SimI2cBus *bus = sim_i2c_bus_new (board);
  SimImx219Module *module = sim_imx219_module_new (board, bus, lanes);
  SimGpio *gpio;

  sim_i2c_bus_add_adapter (bus, BUS_NUMBER);
  sim_i2c_bus_claim (bus, CLAIMED_ADDRESS);
  add_bridge (board, sim_imx219_module_camera (module));
  if (g_str_equal (variant, "bare")) {
    sim_imx219_module_wire_on (module);
    return;
  }

  gpio = sim_gpio_new (board, pins_changed, module);
  sim_gpio_add_sysfs (gpio, GPIO_BASE);
  if (!sysfs)
    sim_gpio_add_device (gpio, 0, !g_str_equal (variant, "gpio-v1"));
  add_board_file (board, lanes, sysfs);
}

const SimBoardType sim_i2c_board = {
  .name = "i2c",
  .vocabulary = {
      .variants = "default, 4lane, gpio-v1, sysfs, bare",
      .faults = SIM_I2C_FAULTS ", " SIM_GPIO_FAULTS
                               ", " SIM_IMX219_MODULE_FAULTS,
  },
  .build = build,
};
