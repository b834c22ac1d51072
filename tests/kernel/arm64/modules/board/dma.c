/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <linux/dmaengine.h>
#include <linux/of_dma.h>

#include "board.h"

#define MAX_TRANSFERS 64

static struct dma_device engine;
static struct dma_chan channel = { .device = &engine };

/* A ring, from the oldest transfer under way to the next free one. The guest
 * has one CPU, and the driver submits each transfer before it prepares another.
 */
static struct dma_async_tx_descriptor transfers[MAX_TRANSFERS];
static unsigned oldest, next;

static dma_cookie_t
submit (struct dma_async_tx_descriptor *transfer)
{
  return ++next;
}

static struct dma_async_tx_descriptor *
prepare (struct dma_chan *chan, struct scatterlist *list, unsigned length,
    enum dma_transfer_direction direction, unsigned long flags, void *context)
{
  struct dma_async_tx_descriptor *transfer = &transfers[next % MAX_TRANSFERS];

  dma_async_tx_descriptor_init (transfer, chan);
  transfer->tx_submit = submit;
  return transfer;
}

static int
configure (struct dma_chan *chan, struct dma_slave_config *config)
{
  return 0;
}

static void
issue (struct dma_chan *chan)
{
}

static int
terminate (struct dma_chan *chan)
{
  oldest = next;
  return 0;
}

static enum dma_status
get_status (
    struct dma_chan *chan, dma_cookie_t cookie, struct dma_tx_state *state)
{
  return cookie > oldest ? DMA_IN_PROGRESS : DMA_COMPLETE;
}

void
board_dma_end_frame (void)
{
  if (oldest != next) {
    const struct dma_async_tx_descriptor *transfer =
        &transfers[oldest++ % MAX_TRANSFERS];

    transfer->callback (transfer->callback_param);
  }
}

int
board_dma_init (struct device *dev)
{
  engine.dev = dev;
  engine.device_prep_slave_sg = prepare;
  engine.device_config = configure;
  engine.device_issue_pending = issue;
  engine.device_terminate_all = terminate;
  engine.device_tx_status = get_status;
  dma_cap_set (DMA_SLAVE, engine.cap_mask);
  dma_cap_set (DMA_PRIVATE, engine.cap_mask);
  INIT_LIST_HEAD (&engine.channels);
  list_add (&channel.device_node, &engine.channels);
  return dma_async_device_register (&engine)
      ?: of_dma_controller_register (
             dev->of_node, of_dma_xlate_by_chan_id, &engine);
}
