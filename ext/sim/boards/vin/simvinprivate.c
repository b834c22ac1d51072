/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The private ioctls of a video node: who has them, when they work, and what
 * they do. */

#include <string.h>

#include "ext/sim/boards/vin/simvin.h"

/* The kernel is taken to be as wide as the program. */
#define BY_WIDTH(narrow, wide) (sizeof (void *) == 4 ? (narrow) : (wide))
#define LONG_ATTR_SIZE 2080
#define MAX_RECORDED 92
#define MAX_SKIP 15

typedef struct
{
  const gchar *name;
  guint number, size;
  VinGeneration since;
  /* Between these it works. One that needs S_INPUT crashes without. */
  VinStage first, last;
  int (*apply) (VinNode *node, const guint8 *payload);
} Call;

static guint32
word (const guint8 *payload, gsize offset)
{
  guint32 value;

  memcpy (&value, payload + offset, sizeof (value));
  return value;
}

static int
set_top_clock (VinNode *node, const guint8 *payload)
{
  if (word (payload, 0))
    node->vin->top_clock = word (payload, 0);
  return 0;
}

static int
set_skip (VinNode *node, const guint8 *payload)
{
  node->session.skip = word (payload, 0) & MAX_SKIP;
  return 0;
}

static int
set_parser_skip (VinNode *node, const guint8 *payload)
{
  node->port->parser_skip = word (payload, 0) & MAX_SKIP;
  return 0;
}

static int
set_isp_tap (VinNode *node, const guint8 *payload)
{
  node->session.isp_tap = word (payload, 0) != 0;
  return 0;
}

static int
check_pattern (G_GNUC_UNUSED VinNode *node, const guint8 *payload)
{
  const guint8 *sizes = payload + 5 * sizeof (void *);
  const void *address;

  memcpy (&address, payload + sizeof (void *), sizeof (address));
  if (!word (payload, 0))
    return 0;
  if (!address)
    return -EFAULT;
  if (word (sizes, 0) / 2 < (guint64) word (sizes, 4) * word (sizes, 8))
    return SIM_BUG ("VIN_PTN_CFG has less memory than one frame");
  return 0;
}

static int
set_standby (VinNode *node, const guint8 *payload)
{
  guint32 command = word (payload, 0);

  if (command > 3)
    return -EINVAL;

  node->port->asleep = command == 0 || command == 3;
  if (command < 2)
    node->port->sensor->camera->powered = command == 1;
  return 0;
}

static int
set_wdr (VinNode *node, const guint8 *payload)
{
  if (!node->port->n_streams)
    node->port->wdr = payload[0];
  return 0;
}

static int
set_encoder_link (VinNode *node, const guint8 *payload)
{
  if (node->number != 0 || !node->vin->online)
    return -EPERM;

  node->session.to_encoder = payload[0] != 0;
  return 0;
}

static int
set_shrink (VinNode *node, G_GNUC_UNUSED const guint8 *payload)
{
  node->session.shrink = TRUE;
  return 0;
}

static int
set_tdm_speed (VinNode *node, const guint8 *payload)
{
  if (!node->port->has_tdm)
    return SIM_BUG ("SET_TDM_SPEEDDN_CFG on a pipeline without a TDM stage");

  node->session.two_pixels = word (payload, 0) == 1;
  return 0;
}

static int
check_tv_channel (G_GNUC_UNUSED VinNode *node, const guint8 *payload)
{
  if (word (payload, 0) > 7)
    return SIM_BUG ("TVIN_INIT for channel %u", word (payload, 0));
  return 0;
}

static int
need_rtos (G_GNUC_UNUSED VinNode *node, G_GNUC_UNUSED const guint8 *payload)
{
  return -ENOTTY;
}

static int
set_merge (VinNode *node, const guint8 *payload)
{
  if (payload[0] && node->number % 4 != 1)
    return -EPERM;

  node->session.merged = payload[0] != 0;
  return 0;
}

#define BEFORE_INPUT VIN_OPENED, VIN_OPENED
#define AFTER_INPUT VIN_INPUT_SET, VIN_STREAMING
#define BEFORE_STREAM VIN_INPUT_SET, VIN_FORMAT_SET
#define AFTER_FORMAT VIN_FORMAT_SET, VIN_FORMAT_SET
#define RUNNING VIN_STREAMING, VIN_STREAMING

static const Call calls[VIN_N_PRIVATE] = {
  { "set-top-clk", 6, 4, VIN_T507, BEFORE_STREAM, set_top_clock },
  { "set-fps-ds", 7, 4, VIN_T507, BEFORE_STREAM, set_skip },
  { "sync-ctrl", 9, 72, VIN_T507, AFTER_INPUT, NULL },
  { "isp-debug", 10, 8, VIN_T507, BEFORE_STREAM, set_isp_tap },
  { "vin-ptn-cfg", 11, BY_WIDTH (40, 64), VIN_T507, BEFORE_STREAM,
      check_pattern },
  { "vin-reset-time", 12, 4, VIN_T507, VIN_OPENED, VIN_STREAMING, NULL },
  { "set-parser-fps", 13, 16, VIN_T507, BEFORE_STREAM, set_parser_skip },
  { "set-standby", 14, 4, VIN_V853, AFTER_INPUT, set_standby },
  { "set-sensor-isp-cfg", 15, 2, VIN_V853, VIN_RATE_SET, VIN_RATE_SET,
      set_wdr },
  { "set-ve-online", 16, 8, VIN_V853, VIN_INPUT_SET, VIN_INPUT_SET,
      set_encoder_link },
  { "set-vipp-shrink", 17, 8, VIN_V853, AFTER_FORMAT, set_shrink },
  { "set-tdm-speeddn-cfg", 18, 8, VIN_V853, AFTER_FORMAT, set_tdm_speed },
  { "merge-int-ch-cfg", 19, 8, VIN_T527, BEFORE_INPUT, NULL },
  { "tvin-init", 20, 92, VIN_T527, VIN_INPUT_SET, VIN_RATE_SET,
      check_tv_channel },
  { "set-isp-cfg-attr", 21, BY_WIDTH (1588, 1600), VIN_T527, RUNNING, NULL },
  { "get-isp-cfg-attr", 22, BY_WIDTH (1588, 1600), VIN_T527, RUNNING, NULL },
  { "get-isp-encpp-cfg-attr", 24, 382, VIN_T527, AFTER_INPUT, need_rtos },
  { "set-phy2vir", 25, BY_WIDTH (12, 24), VIN_T527, AFTER_INPUT, NULL },
  { "set-dma-merge", 50, 1, VIN_T527, BEFORE_INPUT, set_merge },
};

static const Call *
find_call (const Vin *vin, guint32 request)
{
  for (const Call *call = calls; call < calls + VIN_N_PRIVATE; call++) {
    gboolean long_form = vin->generation == VIN_V821 &&
        g_str_has_suffix (call->name, "isp-cfg-attr");

    if (vin->generation >= call->since &&
        request ==
            _IOC (_IOC_READ | _IOC_WRITE, 'V',
                BASE_VIDIOC_PRIVATE + call->number,
                long_form ? LONG_ATTR_SIZE : call->size))
      return call;
  }
  return NULL;
}

int
vin_private_ioctl (VinNode *self, guint32 request, void *arg)
{
  const Call *call = find_call (self->vin, request);
  VinStage stage = self->session.stage;
  int result;

  if (!call)
    return -ENOTTY;
  if (stage == VIN_OPENED && call->first != VIN_OPENED)
    return SIM_BUG ("%s before S_INPUT follows a null pointer", call->name);
  if (stage < call->first || stage > call->last) {
    self->n_misplaced++;
    return 0;
  }

  result = call->apply ? call->apply (self, arg) : 0;
  if (result == 0) {
    GBytes **record = &self->payloads[call - calls];

    g_clear_pointer (record, g_bytes_unref);
    *record = g_bytes_new (arg, MIN (call->size, MAX_RECORDED));
  }
  return result;
}

static void
describe_payload (const VinNode *self, guint index, GString *state)
{
  gsize size;
  const guint8 *bytes = g_bytes_get_data (self->payloads[index], &size);

  g_string_append_printf (state,
      "video%u.%s=%u\nvideo%u.%s.data=", self->number, calls[index].name,
      size < 4 ? bytes[0] : word (bytes, 0), self->number, calls[index].name);
  for (gsize i = 0; i < size; i++)
    g_string_append_printf (state, "%02x", bytes[i]);
  g_string_append_c (state, '\n');
}

void
vin_private_describe (const VinNode *self, GString *state)
{
  for (guint i = 0; i < VIN_N_PRIVATE; i++) {
    if (self->payloads[i])
      describe_payload (self, i, state);
  }
}
