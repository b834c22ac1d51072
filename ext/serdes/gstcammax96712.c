/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The MAX96712 deserializer: four links into one of two 4-lane ports. */

#include "ext/serdes/gstcamchip.h"

#define REG_REMOTE_CONTROL 0x0003
#define REG_LINKS 0x0006
#define REG_ID 0x000D
#define REG_LINK_RATE(link) (0x0010 + (link) / 2)
#define REG_RESET 0x0013
#define REG_LINK_RESET 0x0018
#define REG_PIPE_SOURCE(pipe) (0x00F0 + (pipe) / 2)
#define REG_PIPES 0x00F4
#define REG_OUTPUT 0x040B
#define REG_LANE_RATE(phy) (0x0415 + 3 * (phy))
#define REG_SYNC_MODE 0x04A0
#define REG_SYNC_MASTER 0x04A2
#define REG_SYNC_PERIOD 0x04A5
#define REG_SYNC_WINDOW 0x04AA
#define REG_SYNC_LINKS 0x04AF
#define REG_SYNC_ID 0x04B1
#define REG_LINK_TUNING 0x06C2
#define REG_PORT_MODE 0x08A0
#define REG_PHYS 0x08A2
#define REG_LANE_ORDER(port) (0x08A3 + (port))
#define REG_DESKEW(controller) (0x0903 + 0x40 * (controller))
#define REG_LANES(controller) (0x090A + 0x40 * (controller))
#define REG_SLOTS(pipe) (0x090B + 0x40 * (pipe))
#define REG_SLOT(pipe, slot) (0x090D + 0x40 * (pipe) + 2 * (slot))
#define REG_SLOT_CONTROLLERS(pipe) (0x092D + 0x40 * (pipe))
#define REG_RECEIVER_TUNING(link) (0x1449 + 0x100 * (link))
#define REG_PLL(phy) (0x1C00 + 0x100 * (phy))

#define TYPE_FRAME_START 0x00
#define TYPE_FRAME_END 0x01
/* The generator counts at 25 MHz. */
#define SYNC_TICK_NS 40
#define RESET_MS 100
#define LOCK_POLL_MS 20
#define LOCK_POLLS 10

static guint
controller_of (const GstCamBoardDeserializer *board)
{
  return 1 + board->port;
}

static guint8
phys_of (const GstCamBoardDeserializer *board)
{
  return 0x30 << (2 * board->port);
}

static guint8
lane_rate_of (const GstCamBoardDeserializer *board)
{
  return 0x20 | (board->lane_mbps / 100);
}

static void
max96712_set_stream (GstCamChip *self, gboolean on)
{
  gst_cam_chip_update (self, REG_OUTPUT, 0x02, on ? 0x02 : 0);
  gst_cam_chip_update (self, REG_PORT_MODE, 0x80, on ? 0x80 : 0);
}

static void
init_port (GstCamChip *self)
{
  const GstCamBoardDeserializer *board = self->wiring->deserializer;
  guint controller = controller_of (board);
  guint8 deskew = board->lane_mbps > 1500 ? 0x81 : 0;

  gst_cam_chip_write (self, REG_PORT_MODE, 0x04);
  gst_cam_chip_write (self, REG_LANE_ORDER (board->port), 0xE4);
  gst_cam_chip_update (
      self, REG_LANES (controller), 0xE0, (board->lanes - 1) << 6);
  gst_cam_chip_write (self, REG_DESKEW (controller), deskew);
  gst_cam_chip_write (self, REG_DESKEW (controller) + 1, deskew);

  for (guint phy = 2 * board->port; phy < 2 * board->port + 2; phy++) {
    gst_cam_chip_write (self, REG_PLL (phy), 0xF4);
    gst_cam_chip_update (self, REG_LANE_RATE (phy), 0x3F, lane_rate_of (board));
    gst_cam_chip_write (self, REG_PLL (phy), 0xF5);
  }
  gst_cam_chip_update (self, REG_PHYS, 0xF0, phys_of (board));
}

static void
max96712_init (GstCamChip *self)
{
  gst_cam_chip_write_blind (self, REG_RESET, 0x40);
  gst_cam_chip_sleep_ms (self, RESET_MS);
  gst_cam_chip_await (self);

  max96712_set_stream (self, FALSE);
  gst_cam_chip_write (self, REG_LINKS, 0xF0);
  gst_cam_chip_write (self, REG_PIPES, 0);
  /* Undocumented; the vendors' drivers do this for a more robust link. */
  gst_cam_chip_write (self, REG_LINK_TUNING, 0x10);
  for (guint link = 0; link < GST_CAM_GMSL_LINKS; link++)
    gst_cam_chip_write (self, REG_RECEIVER_TUNING (link), 0x75);
  init_port (self);
}

static gboolean
max96712_is_initialised (GstCamChip *self)
{
  const GstCamBoardDeserializer *board = self->wiring->deserializer;
  guint8 phys = gst_cam_chip_read (self, REG_PHYS);
  guint8 rate = gst_cam_chip_read (self, REG_LANE_RATE (controller_of (board)));

  return (phys & 0xF0) == phys_of (board) &&
      (rate & 0x3F) == lane_rate_of (board);
}

static gboolean
max96712_is_locked (GstCamChip *self)
{
  static const guint16 registers[] = { 0x001A, 0x000A, 0x000B, 0x000C };

  return (gst_cam_chip_read (self, registers[self->wiring->index]) & 0x08) != 0;
}

static gboolean
max96712_setup_link (GstCamChip *self, guint gbps)
{
  guint link = self->wiring->index;
  guint shift = 4 * (link % 2);

  gst_cam_chip_update (
      self, REG_LINK_RATE (link), 3U << shift, (gbps / 3) << shift);
  gst_cam_chip_update (self, REG_LINKS, 0x11U << link, 0xFF);
  gst_cam_chip_write (self, REG_LINK_RESET, 1U << link);
  gst_cam_chip_sleep_ms (self, RESET_MS);

  for (guint i = 0; !max96712_is_locked (self); i++) {
    if (i == LOCK_POLLS)
      return FALSE;
    gst_cam_chip_sleep_ms (self, LOCK_POLL_MS);
  }
  return TRUE;
}

static void
max96712_keep_links (GstCamChip *self, guint links)
{
  gst_cam_chip_update (self, REG_LINKS, ~links & 0x0F, 0);
}

static void
max96712_set_remote_control (GstCamChip *self, guint links)
{
  guint8 blocked = 0xFF;

  for (guint link = 0; link < GST_CAM_GMSL_LINKS; link++) {
    if (links & (1U << link))
      blocked &= ~(1U << (2 * link));
  }
  gst_cam_chip_update (self, REG_REMOTE_CONTROL, 0xFF, blocked);
}

static void
max96712_set_pipe (GstCamChip *self, guint pipe, const GstCamLinkStream *stream)
{
  /* Unless the markers move too, those of all cameras land on channel 0. */
  const guint types[] = { stream->data_type, TYPE_FRAME_START, TYPE_FRAME_END };
  const GstCamBoardLink *wiring = self->wiring;
  guint source = wiring->index << 2 | gst_cam_chip_serializer_pipe (stream);
  guint shift = 4 * (pipe % 2);

  gst_cam_chip_update (
      self, REG_PIPE_SOURCE (pipe), 0x0FU << shift, source << shift);
  for (guint slot = 0; slot < G_N_ELEMENTS (types); slot++) {
    gst_cam_chip_write (
        self, REG_SLOT (pipe, slot), stream->source_channel << 6 | types[slot]);
    gst_cam_chip_write (
        self, REG_SLOT (pipe, slot) + 1, wiring->channel << 6 | types[slot]);
  }
  gst_cam_chip_write (self, REG_SLOT_CONTROLLERS (pipe),
      0x55 * controller_of (wiring->deserializer));
  gst_cam_chip_write (self, REG_SLOTS (pipe), (1U << G_N_ELEMENTS (types)) - 1);
  gst_cam_chip_update (self, REG_PIPES, 1U << pipe, 0xFF);
}

static gboolean
max96712_has_pipe (GstCamChip *self, guint pipe)
{
  return (gst_cam_chip_read (self, REG_PIPES) & (1U << pipe)) != 0;
}

static void
max96712_keep_pipes (GstCamChip *self, guint pipes)
{
  gst_cam_chip_update (self, REG_PIPES, ~pipes & 0xFF, 0);
}

static void
start_generator (GstCamChip *self, guint32 period_ns)
{
  guint32 ticks = (period_ns - 1) / SYNC_TICK_NS;

  gst_cam_chip_write (self, REG_SYNC_MASTER, 0);
  gst_cam_chip_write (self, REG_SYNC_WINDOW, 0);
  gst_cam_chip_write (self, REG_SYNC_WINDOW + 1, 0);
  for (guint i = 0; i < 3; i++)
    gst_cam_chip_write (self, REG_SYNC_PERIOD + i, (ticks >> (8 * i)) & 0xFF);
  gst_cam_chip_write (self, REG_SYNC_LINKS, 0xCF);
  gst_cam_chip_write (self, REG_SYNC_ID, GST_CAM_CHIP_TRIGGER_ID << 3);
  gst_cam_chip_write (self, REG_SYNC_MODE, 0x04);
}

/* Each pin has three registers for each link, in blocks of five pins. */
static guint
pin_register (guint pin, guint link)
{
  guint slot = pin + 17 * link;

  return 0x0300 + 0x10 * (slot / 5) + 3 * (slot % 5);
}

static void
forward_pin (GstCamChip *self, guint pin)
{
  gst_cam_chip_write (self, pin_register (pin, 0), 0xEB);
  for (guint link = 0; link < GST_CAM_GMSL_LINKS; link++)
    gst_cam_chip_write (self, pin_register (pin, link) + 1,
        (link ? 0xE0 : 0xA0) | GST_CAM_CHIP_TRIGGER_ID);
}

static void
max96712_set_trigger (GstCamChip *self, guint32 period_ns)
{
  const GstCamBoardDeserializer *board = self->wiring->deserializer;

  if (board->sync == GST_CAM_SYNC_PWM && period_ns)
    forward_pin (self, board->sync_pin);
  else if (board->sync == GST_CAM_SYNC_INTERNAL && period_ns)
    start_generator (self, period_ns);
  else if (board->sync == GST_CAM_SYNC_INTERNAL)
    gst_cam_chip_update (self, REG_SYNC_MODE, 0x0C, 0x0C);
}

static gboolean
max96712_has_trigger (GstCamChip *self)
{
  const GstCamBoardDeserializer *board = self->wiring->deserializer;

  if (board->sync == GST_CAM_SYNC_PWM)
    return (gst_cam_chip_read (self, pin_register (board->sync_pin, 0)) &
               0x02) != 0;
  return (gst_cam_chip_read (self, REG_SYNC_MODE) & 0x0C) == 0x04;
}

const GstCamChipOps gst_cam_max96712_ops = {
  .name = "MAX96712",
  .register_bytes = 2,
  .id_register = REG_ID,
  .id_mask = 0xFF,
  .id = 0xA0,
  .init = max96712_init,
  .set_pipe = max96712_set_pipe,
  .has_pipe = max96712_has_pipe,
  .set_trigger = max96712_set_trigger,
  .keep_links = max96712_keep_links,
  .is_initialised = max96712_is_initialised,
  .setup_link = max96712_setup_link,
  .is_locked = max96712_is_locked,
  .set_remote_control = max96712_set_remote_control,
  .has_trigger = max96712_has_trigger,
  .keep_pipes = max96712_keep_pipes,
  .set_stream = max96712_set_stream,
};
