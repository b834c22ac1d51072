/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/sensors/simimx219module.h"

#include "ext/sim/sensors/simimx219.h"

#define ADDRESS 0x10
#define WAKE_UP_NS 6200000
#define MODE_SELECT 0x0100
#define SOFTWARE_RESET 0x0103

struct _SimImx219Module
{
  SimBoard *board;
  SimImx219 *chip;
  gboolean running;
  /* Who let the chip out of reset, and when it answers on that one's clock. */
  SimHandle *waker;
  gint64 awake_ns;
  guint16 pointer;
};

static gboolean
is_awake (const SimImx219Module *self)
{
  return self->running &&
      (self->waker != self->board->caller ||
          sim_handle_now (self->waker) >= self->awake_ns);
}

static void
read_registers (SimImx219Module *self, guint8 *data, guint size)
{
  static const guint8 wrong_id[] = { 0x04, 0x77 };
  gboolean lie = sim_handle_has_fault (self->board->caller, "wrong-id");

  for (guint i = 0; i < size; i++, self->pointer++) {
    guint8 value = 0xff;

    sim_imx219_read (self->chip, self->pointer, &value, 1);
    if (lie && self->pointer < sizeof (wrong_id))
      value = wrong_id[self->pointer];
    data[i] &= value;
  }
}

static gboolean
refuses (const SimImx219Module *self, guint8 value)
{
  const SimHandle *caller = self->board->caller;

  if (self->pointer == MODE_SELECT)
    return value & 1 && sim_handle_has_fault (caller, "nak-start");
  return self->pointer != SOFTWARE_RESET &&
      sim_handle_has_fault (caller, "nak-init");
}

static int
on_message (gpointer data, const struct i2c_msg *message)
{
  SimImx219Module *self = data;

  if (message->addr != ADDRESS || !is_awake (self))
    return 0;

  if (message->flags & I2C_M_RD) {
    read_registers (self, message->buf, message->len);
    return 1;
  }

  if (message->len >= 2)
    self->pointer = (guint16) (message->buf[0] << 8 | message->buf[1]);
  if (message->len > 2) {
    guint size = message->len - 2U;

    if (refuses (self, message->buf[2]))
      return -EREMOTEIO;
    sim_imx219_write (self->chip, self->pointer, message->buf + 2, size);
    self->pointer = (guint16) (self->pointer + size);
  }
  return 1;
}

static void
free_module (gpointer data)
{
  SimImx219Module *self = data;

  g_clear_pointer (&self->waker, sim_handle_unref);
  g_free (self);
}

SimImx219Module *
sim_imx219_module_new (SimBoard *board, SimI2cBus *bus, guint lanes)
{
  static const SimPartOps ops = { .free = free_module };
  SimImx219Module *self = g_new0 (SimImx219Module, 1);

  self->board = board;
  self->chip = sim_imx219_new (board, lanes);
  sim_board_add_part (board, &ops, self);
  sim_i2c_bus_add_device (bus, on_message, self);
  return self;
}

SimCamera *
sim_imx219_module_camera (SimImx219Module *self)
{
  return sim_imx219_camera (self->chip);
}

void
sim_imx219_module_set_pins (
    SimImx219Module *self, gboolean supply, gboolean xclr)
{
  SimHandle *caller = self->board->caller;
  gboolean was_running = self->running;

  self->running = supply && xclr;
  sim_imx219_set_power (self->chip, supply);
  if (!self->running) {
    sim_imx219_reset (self->chip);
    self->pointer = 0;
    g_clear_pointer (&self->waker, sim_handle_unref);
  } else if (!was_running) {
    self->waker = sim_handle_ref (caller);
    self->awake_ns = sim_handle_now (caller) + WAKE_UP_NS;
  }
}

void
sim_imx219_module_wire_on (SimImx219Module *self)
{
  sim_imx219_module_set_pins (self, TRUE, TRUE);
  g_clear_pointer (&self->waker, sim_handle_unref);
}
