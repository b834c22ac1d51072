/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simi2c.h"

#include <linux/i2c-dev.h>
#include <string.h>

#define I2C_MAJOR 89
#define MAX_ADDRESS 0x7f
#define MAX_MESSAGE_SIZE 8192
#define FLAKY_PERIOD 7

typedef struct
{
  SimI2cDevice func;
  gpointer data;
} Device;

struct _SimI2cBus
{
  SimBoard *board;
  GArray *devices;
  gboolean claimed[MAX_ADDRESS + 1];
  guint n_transfers;
};

static void
free_bus (gpointer data)
{
  SimI2cBus *self = data;

  g_array_unref (self->devices);
  g_free (self);
}

SimI2cBus *
sim_i2c_bus_new (SimBoard *board)
{
  static const SimPartOps ops = { .free = free_bus };
  SimI2cBus *self = g_new0 (SimI2cBus, 1);

  self->board = board;
  self->devices = g_array_new (FALSE, FALSE, sizeof (Device));
  sim_board_add_part (board, &ops, self);
  return self;
}

void
sim_i2c_bus_add_device (SimI2cBus *self, SimI2cDevice device, gpointer data)
{
  Device item = { device, data };

  g_array_append_val (self->devices, item);
}

void
sim_i2c_bus_claim (SimI2cBus *self, guint8 address)
{
  self->claimed[address & MAX_ADDRESS] = TRUE;
}

int
sim_i2c_bus_send (SimI2cBus *self, const struct i2c_msg *message)
{
  int n_answers = 0, failure = 0;

  for (guint i = 0; i < self->devices->len; i++) {
    const Device *device = &g_array_index (self->devices, Device, i);
    int result = device->func (device->data, message);

    if (result < 0)
      failure = result;
    else
      n_answers += result;
  }
  return n_answers ? n_answers : failure;
}

static int
send_message (SimFile *file, const struct i2c_msg *message)
{
  gboolean reads = message->flags & I2C_M_RD && message->len;
  g_autofree guint8 *answer = reads ? g_malloc (message->len) : NULL;
  struct i2c_msg on_wire = *message;
  int result;

  if (reads)
    on_wire.buf = memset (answer, 0xff, message->len);
  result = sim_i2c_bus_send (file->node->data, &on_wire);
  if (result <= 0)
    return result ? result : -ENXIO;

  if (reads && sim_handle_has_fault (file->handle, "i2c-zeros"))
    memset (message->buf, 0, message->len);
  else if (reads)
    memcpy (message->buf, answer, message->len);
  return 0;
}

/* The messages before one that fails have had their effect. */
static int
transfer (SimFile *file, const struct i2c_msg *messages, guint n_messages)
{
  SimI2cBus *self = file->node->data;

  for (guint i = 0; i < n_messages; i++) {
    if (messages[i].len > MAX_MESSAGE_SIZE)
      return -EINVAL;
    if (messages[i].len && !messages[i].buf)
      return -EFAULT;
    if (messages[i].flags & ~I2C_M_RD)
      return -EOPNOTSUPP;
  }

  if (sim_handle_has_fault (file->handle, "i2c-nak"))
    return -ENXIO;
  if (sim_handle_has_fault (file->handle, "i2c-flaky") &&
      self->n_transfers++ % FLAKY_PERIOD == 0)
    return -EREMOTEIO;

  for (guint i = 0; i < n_messages; i++) {
    int result = send_message (file, &messages[i]);

    if (result < 0)
      return result;
  }
  return (int) n_messages;
}

static int
select_address (SimFile *file, guintptr address, gboolean force)
{
  const SimI2cBus *self = file->node->data;

  if (address > MAX_ADDRESS)
    return -EINVAL;
  if (self->claimed[address] && !force)
    return -EBUSY;

  file->data = GUINT_TO_POINTER ((guint) address);
  return 0;
}

static int
node_ioctl (SimFile *file, guint32 request, void *arg)
{
  const struct i2c_rdwr_ioctl_data *list = arg;

  switch (request) {
    case I2C_SLAVE:
    case I2C_SLAVE_FORCE:
      return select_address (file, (guintptr) arg, request == I2C_SLAVE_FORCE);
    case I2C_FUNCS:
      if (!arg)
        return -EFAULT;
      *(unsigned long *) arg = I2C_FUNC_I2C;
      return 0;
    case I2C_RDWR:
      /* As in Linux, this does not ask whether a driver owns the address. */
      if (!list)
        return -EFAULT;
      if (!list->msgs || !list->nmsgs || list->nmsgs > I2C_RDWR_IOCTL_MAX_MSGS)
        return -EINVAL;
      return transfer (file, list->msgs, list->nmsgs);
    case I2C_RETRIES:
    case I2C_TIMEOUT:
      return 0;
    default:
      return -ENOTTY;
  }
}

static gssize
transfer_plain (SimFile *file, guint16 flags, void *data, gsize size)
{
  struct i2c_msg message = { (guint16) GPOINTER_TO_UINT (file->data), flags,
    (guint16) MIN (size, MAX_MESSAGE_SIZE), data };
  int result = transfer (file, &message, 1);

  return result < 0 ? result : message.len;
}

static gssize
node_read (SimFile *file, void *data, gsize size)
{
  return transfer_plain (file, I2C_M_RD, data, size);
}

static gssize
node_write (SimFile *file, const void *data, gsize size)
{
  return transfer_plain (file, 0, (void *) data, size);
}

void
sim_i2c_bus_add_adapter (SimI2cBus *self, guint number)
{
  static const SimNodeOps ops = {
    .ioctl = node_ioctl,
    .read = node_read,
    .write = node_write,
  };
  g_autofree gchar *name = g_strdup_printf ("i2c-%u", number);
  g_autofree gchar *path = g_strdup_printf ("/sys/class/i2c-dev/%s/name", name);

  sim_board_add_text (self->board, path, "Simulated I2C adapter\n");
  sim_board_add_device (self->board, name, I2C_MAJOR, &ops, self);
}
