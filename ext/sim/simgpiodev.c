/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The GPIO character device. Edge events are left out. */

#include <fcntl.h>
#include <linux/gpio.h>

#include "ext/sim/simgpio.h"

#define GPIO_MAJOR 254

typedef struct
{
  SimGpio *chip;
  guint number;
  gboolean v2;
  /* What the descriptors of requests are open on. */
  SimNode *request_node;
} Device;

typedef struct
{
  gboolean v2;
  guint n_lines;
  SimGpioLine *lines[GPIOHANDLES_MAX];
} Request;

/* A bit for each line of a request. */
typedef struct
{
  guint64 output, active_low, values;
} Config;

static void
free_request (Request *request)
{
  for (guint i = 0; i < request->n_lines; i++)
    sim_gpio_line_release (request->lines[i]);
  g_free (request);
}

static void
configure (const Request *request, const Config *config)
{
  for (guint i = 0; i < request->n_lines; i++) {
    request->lines[i]->active_low = (config->active_low >> i & 1) != 0;
    sim_gpio_line_configure (request->lines[i], (config->output >> i & 1) != 0,
        (config->values >> i & 1) != 0);
  }
}

/* The new descriptor. */
static int
open_request (SimFile *file, const guint32 *offsets, guint n_lines,
    const gchar *consumer, const Config *config, gboolean v2)
{
  const Device *self = file->node->data;
  Request *request = g_new0 (Request, 1);
  int result = n_lines && n_lines <= GPIOHANDLES_MAX ? 0 : -EINVAL;

  request->v2 = v2;
  for (guint i = 0; result == 0 && i < n_lines; i++) {
    result = offsets[i] < SIM_GPIO_LINES
        ? sim_gpio_line_request (&self->chip->lines[offsets[i]], consumer)
        : -EINVAL;
    if (result == 0)
      request->lines[request->n_lines++] = &self->chip->lines[offsets[i]];
  }
  if (result == 0)
    result = sim_node_open (self->request_node, file->handle, O_RDONLY);
  if (result < 0) {
    free_request (request);
    return result;
  }

  sim_board_find_file (file->node->board, result)->data = request;
  configure (request, config);
  return result;
}

static int
request_v1 (SimFile *file, struct gpiohandle_request *in)
{
  Config config = {
    .output = in->flags & GPIOHANDLE_REQUEST_OUTPUT ? G_MAXUINT64 : 0,
    .active_low = in->flags & GPIOHANDLE_REQUEST_ACTIVE_LOW ? G_MAXUINT64 : 0,
  };

  if (config.output && in->flags & GPIOHANDLE_REQUEST_INPUT)
    return -EINVAL;

  for (guint i = 0; i < GPIOHANDLES_MAX; i++)
    config.values |= (guint64) (in->default_values[i] != 0) << i;
  in->fd = open_request (
      file, in->lineoffsets, in->lines, in->consumer_label, &config, FALSE);
  return MIN (in->fd, 0);
}

static int
describe_line_v1 (const Device *self, struct gpioline_info *out)
{
  const SimGpioLine *line;

  if (out->line_offset >= SIM_GPIO_LINES)
    return -EINVAL;

  line = &self->chip->lines[out->line_offset];
  *out = (struct gpioline_info){
    .line_offset = out->line_offset,
    .flags = (line->used ? GPIOLINE_FLAG_KERNEL : 0) |
        (line->output ? GPIOLINE_FLAG_IS_OUT : 0) |
        (line->active_low ? GPIOLINE_FLAG_ACTIVE_LOW : 0),
  };
  g_strlcpy (out->consumer, line->consumer, sizeof (out->consumer));
  return 0;
}

static int
request_ioctl_v1 (const Request *request, guint32 code, void *arg)
{
  struct gpiohandle_data *data = arg;
  int result = 0;

  if (code != GPIOHANDLE_GET_LINE_VALUES_IOCTL &&
      code != GPIOHANDLE_SET_LINE_VALUES_IOCTL)
    return -EINVAL;

  for (guint i = 0; result == 0 && i < request->n_lines; i++) {
    if (code == GPIOHANDLE_SET_LINE_VALUES_IOCTL)
      result = sim_gpio_line_set (request->lines[i], data->values[i]);
    else
      data->values[i] = (guint8) sim_gpio_line_get (request->lines[i]);
  }
  return result;
}

/* The headers of kernels before 5.10 lack the second version. */
#ifdef GPIO_V2_GET_LINE_IOCTL
static gboolean
is_zero (const guint32 *words, gsize size)
{
  for (gsize i = 0; i < size / sizeof (*words); i++) {
    if (words[i])
      return FALSE;
  }
  return TRUE;
}

static gboolean
parse_config (const struct gpio_v2_line_config *in, Config *out)
{
  if (in->num_attrs > GPIO_V2_LINE_NUM_ATTRS_MAX ||
      !is_zero (in->padding, sizeof (in->padding)))
    return FALSE;

  *out = (Config){ 0 };
  for (guint i = 0; i < GPIO_V2_LINES_MAX; i++) {
    guint64 bit = G_GUINT64_CONSTANT (1) << i;
    guint64 flags = in->flags, values = 0;

    /* Backwards, since the first attribute that names a line counts. */
    for (guint j = in->num_attrs; j--;) {
      const struct gpio_v2_line_attribute *attr = &in->attrs[j].attr;

      if (in->attrs[j].mask & bit && attr->id == GPIO_V2_LINE_ATTR_ID_FLAGS)
        flags = attr->flags;
      if (in->attrs[j].mask & bit &&
          attr->id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES)
        values = attr->values;
    }
    if (flags & GPIO_V2_LINE_FLAG_OUTPUT && flags & GPIO_V2_LINE_FLAG_INPUT)
      return FALSE;
    out->output |= flags & GPIO_V2_LINE_FLAG_OUTPUT ? bit : 0;
    out->active_low |= flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW ? bit : 0;
    out->values |= values & bit;
  }
  return TRUE;
}

static int
request_v2 (SimFile *file, struct gpio_v2_line_request *in)
{
  Config config;

  if (!is_zero (in->padding, sizeof (in->padding)) ||
      !parse_config (&in->config, &config))
    return -EINVAL;

  in->fd = open_request (
      file, in->offsets, in->num_lines, in->consumer, &config, TRUE);
  return MIN (in->fd, 0);
}

static int
describe_line_v2 (const Device *self, struct gpio_v2_line_info *out)
{
  const SimGpioLine *line;

  if (out->offset >= SIM_GPIO_LINES ||
      !is_zero (out->padding, sizeof (out->padding)))
    return -EINVAL;

  line = &self->chip->lines[out->offset];
  *out = (struct gpio_v2_line_info){
    .offset = out->offset,
    .flags = (line->used ? GPIO_V2_LINE_FLAG_USED : 0U) |
        (line->output ? GPIO_V2_LINE_FLAG_OUTPUT : GPIO_V2_LINE_FLAG_INPUT) |
        (line->active_low ? GPIO_V2_LINE_FLAG_ACTIVE_LOW : 0U),
  };
  g_strlcpy (out->consumer, line->consumer, sizeof (out->consumer));
  return 0;
}

static int
access_values (
    const Request *request, gboolean set, struct gpio_v2_line_values *values)
{
  guint64 bits = 0;
  int result = -EINVAL;

  for (guint i = 0; i < request->n_lines; i++) {
    SimGpioLine *line = request->lines[i];

    if (!(values->mask >> i & 1))
      continue;
    result = set ? sim_gpio_line_set (line, (values->bits >> i & 1) != 0) : 0;
    if (result < 0)
      break;
    bits |= (guint64) sim_gpio_line_get (line) << i;
  }
  if (!set)
    values->bits = bits;
  return result;
}

static int
request_ioctl_v2 (const Request *request, guint32 code, void *arg)
{
  Config config;

  if (code == GPIO_V2_LINE_GET_VALUES_IOCTL ||
      code == GPIO_V2_LINE_SET_VALUES_IOCTL)
    return access_values (request, code == GPIO_V2_LINE_SET_VALUES_IOCTL, arg);
  if (code != GPIO_V2_LINE_SET_CONFIG_IOCTL || !parse_config (arg, &config))
    return -EINVAL;

  configure (request, &config);
  return 0;
}
#endif

static int
request_ioctl (SimFile *file, guint32 code, void *arg)
{
  const Request *request = file->data;

#ifdef GPIO_V2_GET_LINE_IOCTL
  if (request->v2)
    return request_ioctl_v2 (request, code, arg);
#endif
  return request_ioctl_v1 (request, code, arg);
}

static void
request_close (SimFile *file)
{
  free_request (file->data);
}

static int
describe_chip (const Device *self, struct gpiochip_info *out)
{
  *out = (struct gpiochip_info){ .label = SIM_GPIO_LABEL,
    .lines = SIM_GPIO_LINES };
  g_snprintf (out->name, sizeof (out->name), "gpiochip%u", self->number);
  return 0;
}

static int
chip_ioctl (SimFile *file, guint32 code, void *arg)
{
  const Device *self = file->node->data;

  switch (code) {
    case GPIO_GET_CHIPINFO_IOCTL:
      return describe_chip (self, arg);
    case GPIO_GET_LINEINFO_IOCTL:
      return describe_line_v1 (self, arg);
    case GPIO_GET_LINEHANDLE_IOCTL:
      return request_v1 (file, arg);
#ifdef GPIO_V2_GET_LINE_IOCTL
    case GPIO_V2_GET_LINEINFO_IOCTL:
      return self->v2 ? describe_line_v2 (self, arg) : -EINVAL;
    case GPIO_V2_GET_LINE_IOCTL:
      return self->v2 ? request_v2 (file, arg) : -EINVAL;
#endif
    default:
      /* Linux does not say ENOTTY here. */
      return -EINVAL;
  }
}

void
sim_gpio_add_device (SimGpio *self, guint number, gboolean v2)
{
  static const SimNodeOps chip_ops = { .ioctl = chip_ioctl };
  static const SimNodeOps request_ops = {
    .close = request_close,
    .ioctl = request_ioctl,
  };
  g_autofree gchar *name = g_strdup_printf ("gpiochip%u", number);
  Device *device = sim_board_alloc (self->board, sizeof (Device));

  *device = (Device){ self, number, v2,
    sim_board_add_node (self->board, "gpio-line", &request_ops, NULL) };
  device->request_node->hidden = TRUE;
  sim_board_add_device (self->board, name, GPIO_MAJOR, &chip_ops, device);
}
