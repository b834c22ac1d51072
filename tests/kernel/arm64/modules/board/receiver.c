/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plays the events that receivers.dtsi lists for a receiver. */

#include <linux/hrtimer.h>
#include <linux/io.h>
#include <linux/irq.h>
#include <linux/irqdomain.h>
#include <linux/kprobes.h>
#include <linux/of_address.h>
#include <media/videobuf2-core.h>

#include "board.h"

#define N_INTERRUPTS 8
#define FRAME_SIZE 0xffffffff
#define COMMAND_POLL_NS (2 * NSEC_PER_MSEC)

enum
{
  EVENT_INTERRUPT,
  EVENT_STATUS,
  EVENT_BITS,
  /* A register that goes with the status, and its value. Of a command: the
   * register that asks for it, and the bits that do. */
  EVENT_OTHER,
  EVENT_VALUE,
  EVENT_CELLS,
};

static struct resource window;
static void __iomem *registers;
static struct irq_domain *interrupts;
static struct hrtimer frame_timer, command_timer;
static struct kprobe clearer;

static struct device_node *receiver;
static struct vb2_queue *stream;
static u32 frame_size, frame, raised;
static u64 blanking_ns;

static unsigned
count_events (const char *name)
{
  return max (of_property_count_u32_elems (receiver, name), 0) / EVENT_CELLS;
}

static u32
cell (const char *name, unsigned event, unsigned index)
{
  u32 value = 0;

  of_property_read_u32_index (
      receiver, name, event * EVENT_CELLS + index, &value);
  return value;
}

/* Memory does not clear the bits that a driver acknowledges. */
static int
clear_status (struct kprobe *probe, struct pt_regs *regs)
{
  if (raised)
    writel (0, registers + raised);
  raised = 0;
  return 0;
}

static void
raise (const char *name, unsigned event)
{
  raised = cell (name, event, EVENT_STATUS);
  writel (cell (name, event, EVENT_BITS), registers + raised);
  generic_handle_domain_irq (interrupts, cell (name, event, EVENT_INTERRUPT));
  clear_status (NULL, NULL);
}

/* The frames take turns at the events of the list. */
static void
play (const char *name)
{
  const unsigned count = count_events (name), event = count ? frame % count : 0;
  const u32 other = cell (name, event, EVENT_OTHER);
  const u32 value = cell (name, event, EVENT_VALUE);

  if (other)
    writel (value == FRAME_SIZE ? frame_size : value, registers + other);
  if (count)
    raise (name, event);
}

static enum hrtimer_restart
advance (struct hrtimer *timer)
{
  u64 wait_ns = blanking_ns;

  if (!vb2_is_streaming (stream))
    return HRTIMER_NORESTART;
  if (!vb2_start_streaming_called (stream)) {
    wait_ns = NSEC_PER_MSEC;
  } else if (blanking_ns) {
    play ("frame-end");
    board_dma_end_frame ();
    blanking_ns = 0;
    frame++;
  } else {
    wait_ns = board_sensor_begin_frame ();
    blanking_ns = wait_ns / 16;
    wait_ns -= blanking_ns;
    play ("frame-start");
  }
  hrtimer_add_expires_ns (timer, wait_ns);
  return HRTIMER_RESTART;
}

static enum hrtimer_restart
answer_commands (struct hrtimer *timer)
{
  for (unsigned i = 0; i < count_events ("commands"); i++) {
    void __iomem *command = registers + cell ("commands", i, EVENT_OTHER);

    if (readl (command) & cell ("commands", i, EVENT_VALUE)) {
      writel (0, command);
      raise ("commands", i);
    }
  }
  hrtimer_forward_now (timer, COMMAND_POLL_NS);
  return HRTIMER_RESTART;
}

void
board_receiver_start (struct vb2_queue *queue, u32 size)
{
  hrtimer_cancel (&frame_timer);
  stream = queue;
  frame_size = size;
  frame = blanking_ns = 0;
  hrtimer_start (&frame_timer, NSEC_PER_MSEC, HRTIMER_MODE_REL);
}

int
board_receiver_plug (struct device_node *node)
{
  u32 offset, value;

  receiver = node;
  memset_io (registers, 0, resource_size (&window));
  for (unsigned i = 0;
       !of_property_read_u32_index (node, "presets", i, &offset) &&
       !of_property_read_u32_index (node, "presets", i + 1, &value);
       i += 2)
    writel (value, registers + offset);
  if (count_events ("commands"))
    hrtimer_start (&command_timer, COMMAND_POLL_NS, HRTIMER_MODE_REL);

  clearer = (struct kprobe){ .pre_handler = clear_status };
  of_property_read_string (node, "status-clears-at", &clearer.symbol_name);
  return clearer.symbol_name ? register_kprobe (&clearer) : 0;
}

void
board_receiver_unplug (void)
{
  hrtimer_cancel (&frame_timer);
  hrtimer_cancel (&command_timer);
  if (clearer.addr)
    unregister_kprobe (&clearer);
}

static int
map_interrupt (struct irq_domain *domain, unsigned irq, irq_hw_number_t line)
{
  irq_set_chip_and_handler (irq, &dummy_irq_chip, handle_simple_irq);
  return 0;
}

int
board_receiver_init (struct device *dev)
{
  static const struct irq_domain_ops ops = { .map = map_interrupt,
    .xlate = irq_domain_xlate_onecell };

  hrtimer_init (&frame_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
  frame_timer.function = advance;
  hrtimer_init (&command_timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
  command_timer.function = answer_commands;
  interrupts = irq_domain_add_linear (dev->of_node, N_INTERRUPTS, &ops, NULL);
  if (!of_address_to_resource (dev->of_node, 0, &window))
    registers = ioremap (window.start, resource_size (&window));
  return interrupts && registers ? 0 : -ENOMEM;
}
