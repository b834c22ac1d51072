/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The driver's diagnostic files: `vi` and `settle_time`. */

#include "ext/sim/boards/vin/simvin.h"
#include "ext/sim/simtext.h"

#define VIND "/sys/devices/platform/soc/5800800.vind"
#define RULER "*****************************************************\n"
#define DEFAULT_CLOCK 324000000U
#define PAGE 4096

#define SENSOR_SETTLE_TIME 0x20
#define MAX_SETTLE_TIME 0xa0
#define FAULTY_MIN_SETTLE_TIME 0x40
#define FAULTY_MAX_SETTLE_TIME 0x70

static const struct
{
  const gchar *csi, *isp, *buffers;
} texts[] = {
  [VIN_T507] = { "CSI230_200", "ISP521_100", "buf" },
  [VIN_V833] = { "CSI230_200", "ISP521_100", "buf" },
  [VIN_V853] = { "CSI300_200", "ISP600_100", "bkbuf" },
  [VIN_T113] = { "CSI300_100", "ISP522_100", "bkbuf" },
  [VIN_T527] = { "CSI300_400", "ISP601_100", "bkuf" },
  [VIN_A133] = { "CSI300_100", "ISP522_100", "bkuf" },
  [VIN_A733] = { "CSI300_500", "ISP602_100", "bkuf" },
  [VIN_V821] = { "CSI300_600", "ISP603_100", "bkuf" },
};

gboolean
vin_debug_settles (const VinPort *port)
{
  guint time = port->vin->ports[port->mipi].settle_time;

  if (!port->model->bayer)
    return TRUE;
  if (sim_handle_has_fault (port->sensor->camera->handle, "settle"))
    return time >= FAULTY_MIN_SETTLE_TIME && time <= FAULTY_MAX_SETTLE_TIME;
  return time <= MAX_SETTLE_TIME;
}

static int
open_settle_time (SimFile *file)
{
  const Vin *vin = file->node->data;

  for (guint i = 0; i < vin->n_ports; i++) {
    guint time = vin->ports[i].settle_time;

    g_string_append_printf (file->text, "mipi%u settle time = 0x%x\n", i,
        !time && vin->generation == VIN_V853 ? SENSOR_SETTLE_TIME : time);
  }
  return 0;
}

static gssize
write_settle_time (SimFile *file, const void *data, gsize size)
{
  Vin *vin = file->node->data;
  g_autofree gchar *text = sim_text_word (data, size);
  gchar *end;
  guint64 value = g_ascii_strtoull (text, &end, 16);

  if (end == text || *end || value >> 8 >= vin->n_ports)
    return -EINVAL;

  vin->ports[value >> 8].settle_time = value & 0xff;
  return (gssize) size;
}

static void
print_chain (GString *text, const VinNode *node)
{
  static const VinPort unrouted = { 0 };
  const VinPort *port = node->port ? node->port : &unrouted;

  g_string_append_printf (text, "vi%u:\n%s => ", node->number,
      node->ever_linked && port->sensor ? port->sensor->name : "(efault)");
  if (!port->model || port->model->bayer)
    g_string_append_printf (text, "mipi%u => ", port->mipi);
  g_string_append_printf (text, "csi%u => ", port->csi);
  if (port->has_tdm)
    g_string_append_printf (text, "tdm_rx%u => ", port->index);
  g_string_append_printf (text, "isp%u => vipp%u\n", node->isp, node->number);
}

static void
print_formats (GString *text, const VinNode *node)
{
  static const VinMode no_mode = { 0 };
  const VinMode *mode = node->mode ? node->mode : &no_mode;
  gboolean bayer = node->mode && node->port->model->bayer;
  const gchar *input = bayer ? "RGGB10" : "YUYV8";
  const gchar *interface = bayer ? "MIPI" : "PARALLEL";
  const VinMode *seen = node->n_frames ? mode : &no_mode;
  guint flips = sim_controls_get_flips (node->controls);

  g_string_append_printf (text,
      "input => hoff: 0, voff: 0, w: %u, h: %u, fmt: %s\n"
      "output => width: %u, height: %u, fmt: %s\n"
      "interface: %s, isp_mode: %s, hflip: %u, vflip: %u\n",
      mode->width, mode->height, node->mode ? input : "NULL", node->width,
      node->height, node->format ? node->format->name : "NULL",
      node->mode ? interface : "NULL", mode->wdr ? "DOL_WDR" : "NORMAL",
      flips & 1, flips >> 1);
  if (node->vin->generation == VIN_V821 && node->port && node->port->has_tdm)
    g_string_append (text, "tdmbuf => cnt: 0 size: 0, cmp_ratio: 410\n");
  g_string_append_printf (text, "prs_in => x: %u, y: %u, hb: %u, hs: %u\n",
      seen->width, seen->height, seen->hts - MIN (seen->width, seen->hts),
      seen->hts);
}

static void
print_counters (GString *text, const VinNode *node)
{
  const Vin *vin = node->vin;
  const gsize *sizes = node->queue->layout.size;
  const gchar *mode = vin->online ? "work_mode: online" : "work_mode: offline";

  g_string_append_printf (text,
      "%s => cnt: %u size: %" G_GSIZE_FORMAT " rest: %u, %s\n"
      "frame => cnt: %u, lost_cnt: %u, error_cnt: %u\n"
      "internal => avg: %u(ms), max: %u(ms), min: %u(ms)\n",
      texts[vin->generation].buffers, node->n_buffers,
      (sizes[0] + sizes[1] + sizes[2] + PAGE - 1) / PAGE * PAGE, node->n_queued,
      vin->generation == VIN_T507 ? "mode: software_update" : mode,
      node->n_frames, node->n_lost, node->n_errors, node->interval_ms,
      node->max_interval_ms, node->min_interval_ms);
  if (VIN_IS_NEW_BSP (vin))
    g_string_append (text, "CSI Bandwidth: 0\n");
}

static int
open_vi (SimFile *file)
{
  const Vin *vin = file->node->data;

  for (guint i = 0; vin->debugs && i < vin->n_nodes; i++) {
    if (!vin->nodes[i].port)
      return SIM_BUG ("vi follows a null pointer for a node without a sensor");
  }

  g_string_printf (file->text,
      RULER "VIN hardware feature list:\n"
            "mcsi 2, ncsi 2, parser 4, isp 1, vipp 4, dma 6\n"
            "CSI_VERSION: %s, ISP_VERSION: %s\n"
            "CSI_CLK: %u, ISP_CLK: %u\n" RULER,
      texts[vin->generation].csi, texts[vin->generation].isp, vin->top_clock,
      vin->generation == VIN_V821 ? 0 : DEFAULT_CLOCK);
  for (guint i = 0; i < vin->n_nodes; i++) {
    print_chain (file->text, &vin->nodes[i]);
    print_formats (file->text, &vin->nodes[i]);
    print_counters (file->text, &vin->nodes[i]);
    g_string_append (file->text, RULER);
  }
  return 0;
}

void
vin_debug_add_files (Vin *self)
{
  static const SimNodeOps vi_ops = { .open = open_vi };
  static const SimNodeOps settle_ops = {
    .open = open_settle_time,
    .write = write_settle_time,
  };
  gboolean has_settle_time =
      VIN_IS_NEW_BSP (self) || self->generation == VIN_V853;

  self->top_clock = DEFAULT_CLOCK;
  if (self->debugs)
    sim_board_add_text (
        self->board, "/sys/kernel/debug/dynamic_debug/control", "");
  sim_board_add_node (self->board,
      self->generation == VIN_V821 ? VIND "/vi" : "/sys/kernel/debug/mpp/vi",
      &vi_ops, self);

  for (guint i = 0; i < self->n_ports; i++) {
    g_autofree gchar *path = g_strdup_printf (VIND "/5810%u00.mipi/%s", i + 1,
        has_settle_time ? "settle_time" : "uevent");

    if (has_settle_time)
      sim_board_add_node (self->board, path, &settle_ops, self);
    else
      sim_board_add_text (self->board, path, "");
  }
}
