/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/replayk510.h"

#include <linux/media.h>
#include <linux/v4l2-subdev.h>

#include "ext/config/vendor/k510/gstcamk510payload.h"

#define CAPTURE V4L2_BUF_TYPE_VIDEO_CAPTURE
#define PRIVATE(number, size) _IOC (_IOC_READ | _IOC_WRITE, 'V', number, size)
#define N_NODES GST_CAM_K510_NODE (GST_CAM_K510_N_PIPELINES, 0)
#define MAX_NUMBERS 10

typedef struct
{
  TestReplay *replay;
  const TestCall *line;
  unsigned long request;
  /* Among the arguments. Those after "code" and "id" are hexadecimal. */
  guint32 numbers[MAX_NUMBERS];
  /* The N of videoN, and the ISP that the call concerns. */
  guint node;
  GstCamK510Pipeline pipeline;
  GString *answer;
} Call;

/* The traces leave out payloads, mmap(), QBUF, and the meaning of addresses.
 * They are made up from this. */
static struct
{
  GstCamK510Video *video;
  guint32 scratch[GST_CAM_K510_N_PIPELINES];
  guint n_streams[GST_CAM_K510_N_PIPELINES];
  guint n_buffers[N_NODES];
  gsize lengths[N_NODES];
  gpointer mappings[N_NODES][VIDEO_MAX_FRAME];
} state;

void
test_k510_dialect_reset (void)
{
  g_clear_pointer (&state.video, gst_cam_k510_video_free);
  memset (&state, 0, sizeof (state));
}

static gboolean
issue (Call *self, unsigned long request, void *arg)
{
  int code = test_replay_ioctl (self->replay, self->line->node, request, arg);

  g_string_assign (self->answer, code ? test_errno_name (code) : "ok");
  return code == 0;
}

#define ANSWER(self, arg, ...) \
  G_STMT_START \
  { \
    if (issue (self, (self)->request, arg)) \
      g_string_printf ((self)->answer, __VA_ARGS__); \
  } \
  G_STMT_END

static void
plain (Call *self)
{
  issue (self, self->request, self->numbers);
}

static void
query_capabilities (Call *self)
{
  struct v4l2_capability arg = { 0 };

  ANSWER (self, &arg, "%s \"%s\" %s caps %x device %x", arg.driver, arg.card,
      arg.bus_info, arg.capabilities, arg.device_caps);
}

static void
describe_media (Call *self)
{
  struct media_device_info arg = { 0 };

  ANSWER (self, &arg, "driver \"%s\" model \"%s\" bus \"%s\" version %x",
      arg.driver, arg.model, arg.bus_info, arg.driver_version);
}

static void
set_link (Call *self)
{
  const guint32 *n = self->numbers;
  struct media_link_desc arg = { .source = { n[0], .index = (guint16) n[1] },
    .sink = { n[2], .index = (guint16) n[3] },
    .flags = n[4] };

  issue (self, self->request, &arg);
}

static void
query_control (Call *self)
{
  struct v4l2_queryctrl arg = { .id = self->numbers[0] };

  ANSWER (self, &arg, "%x \"%s\" %d..%d step %d default %d flags %x", arg.id,
      arg.name, arg.minimum, arg.maximum, arg.step, arg.default_value,
      arg.flags);
}

static void
access_control (Call *self)
{
  struct v4l2_control arg = { self->numbers[0], (gint32) self->numbers[1] };

  ANSWER (self, &arg, "%d", arg.value);
}

static void
list_codes (Call *self)
{
  struct v4l2_subdev_mbus_code_enum arg = { .index = self->numbers[0],
    .which = V4L2_SUBDEV_FORMAT_ACTIVE };

  ANSWER (self, &arg, "%x", arg.code);
}

static void
list_sizes (Call *self)
{
  struct v4l2_subdev_frame_size_enum arg = { .index = self->numbers[0],
    .code = self->numbers[1],
    .which = V4L2_SUBDEV_FORMAT_ACTIVE };

  ANSWER (self, &arg, "%ux%u", arg.max_width, arg.max_height);
}

static void
access_pad (Call *self)
{
  const guint32 *n = self->numbers;
  struct v4l2_subdev_format arg = { V4L2_SUBDEV_FORMAT_ACTIVE, n[0],
    .format = { n[1], n[2], n[3], .field = V4L2_FIELD_NONE } };

  ANSWER (self, &arg, "%ux%u code %x field %u", arg.format.width,
      arg.format.height, arg.format.code, arg.format.field);
}

static void
get_interval (Call *self)
{
  struct v4l2_subdev_frame_interval arg = { 0 };

  ANSWER (
      self, &arg, "%u/%u", arg.interval.numerator, arg.interval.denominator);
}

/* The fourcc's own digits are the first number. */
static void
set_format (Call *self)
{
  struct v4l2_format arg = { CAPTURE,
    .fmt.pix = { self->numbers[1], self->numbers[2],
        .pixelformat = GST_STR_FOURCC (self->line->arguments + 1) } };
  const struct v4l2_pix_format *pix = &arg.fmt.pix;

  ANSWER (self, &arg,
      "%" GST_FOURCC_FORMAT " %ux%u bpl %u size %u field %u colorspace %u",
      GST_FOURCC_ARGS (pix->pixelformat), pix->width, pix->height,
      pix->bytesperline, pix->sizeimage, pix->field, pix->colorspace);
}

static void
request_buffers (Call *self)
{
  struct v4l2_requestbuffers arg = { self->numbers[0], CAPTURE,
    .memory = self->numbers[1] };

  ANSWER (self, &arg, "count %u", arg.count);
  state.n_buffers[self->node] = arg.count;
}

static void
query_buffer (Call *self)
{
  struct v4l2_buffer arg = { self->numbers[0], CAPTURE,
    .memory = V4L2_MEMORY_MMAP };

  ANSWER (self, &arg, "length %u offset %x", arg.length, arg.m.offset);
}

static void
queue (Call *self, guint index)
{
  struct v4l2_buffer arg = { index, CAPTURE, .memory = V4L2_MEMORY_MMAP };

  test_replay_ioctl (self->replay, self->line->node, VIDIOC_QBUF, &arg);
}

static void
dequeue (Call *self)
{
  struct v4l2_buffer arg = { .type = CAPTURE, .memory = V4L2_MEMORY_MMAP };

  ANSWER (self, &arg, "index %u sequence %x flags %x used %u field %u",
      arg.index, arg.sequence, arg.flags, arg.bytesused, arg.field);
  queue (self, arg.index);
}

static void
map_and_queue (Call *self, guint index)
{
  GstCamSys *sys = self->replay->sys;
  GQueue *fds =
      g_hash_table_lookup (self->replay->descriptors, self->line->node);
  struct v4l2_buffer arg = { index, CAPTURE, .memory = V4L2_MEMORY_MMAP };

  issue (self, VIDIOC_QUERYBUF, &arg);
  state.lengths[self->node] = arg.length;
  state.mappings[self->node][index] = sys->mmap (
      sys, GPOINTER_TO_INT (g_queue_peek_head (fds)), arg.length, arg.m.offset);
  queue (self, index);
}

static void
switch_stream (Call *self)
{
  gboolean on = self->request == VIDIOC_STREAMON;
  GstCamSys *sys = self->replay->sys;

  for (guint i = 0; i < state.n_buffers[self->node]; i++) {
    if (on)
      map_and_queue (self, i);
    else
      sys->munmap (
          sys, state.mappings[self->node][i], state.lengths[self->node]);
  }
  if (issue (self, self->request, &(int){ CAPTURE }))
    state.n_streams[self->pipeline] += on ? 1 : G_MAXUINT;
}

static void
allocate (Call *self)
{
  guint32 *block = self->numbers;

  ANSWER (self, block, "%x", block[2]);
  state.scratch[block[0] == GST_CAM_K510_SCRATCH_BYTES (GST_CAM_K510_R2K)] =
      block[2];
}

/* The block of an ISP that has stopped. */
static void
release (Call *self)
{
  guint pipeline = !state.scratch[0] || state.n_streams[0];

  issue (self, self->request, (guint32[2]){ state.scratch[pipeline] });
  state.scratch[pipeline] = 0;
}

static void
read_luma (Call *self)
{
  ANSWER (self, self->numbers, "y_av %u", self->numbers[5]);
}

static void
send_payload (Call *self, GstCamK510Payload payload, guint number)
{
  g_autoptr (GstCamK510Settings) keys =
      gst_cam_k510_settings_new (GST_CAM_K510_KEYS_ISP);
  g_autoptr (GByteArray) bytes =
      gst_cam_k510_payload_build (payload, state.video, keys, self->pipeline,
          GST_CAM_K510_ABI_1_9, state.scratch[self->pipeline]);

  issue (self, PRIVATE (number, bytes->len), bytes->data);
}

static const struct
{
  const gchar *name;
  unsigned long request;
  void (*make) (Call *self);
} calls[] = {
  { "QUERYCAP", VIDIOC_QUERYCAP, query_capabilities },
  { "DEVICE_INFO", MEDIA_IOC_DEVICE_INFO, describe_media },
  { "SETUP_LINK", MEDIA_IOC_SETUP_LINK, set_link },
  { "QUERYCTRL", VIDIOC_QUERYCTRL, query_control },
  { "G_CTRL", VIDIOC_G_CTRL, access_control },
  { "S_CTRL", VIDIOC_S_CTRL, access_control },
  { "SUBDEV_ENUM_MBUS_CODE", VIDIOC_SUBDEV_ENUM_MBUS_CODE, list_codes },
  { "SUBDEV_ENUM_FRAME_SIZE", VIDIOC_SUBDEV_ENUM_FRAME_SIZE, list_sizes },
  { "SUBDEV_G_FMT", VIDIOC_SUBDEV_G_FMT, access_pad },
  { "SUBDEV_S_FMT", VIDIOC_SUBDEV_S_FMT, access_pad },
  { "SUBDEV_G_FRAME_INTERVAL", VIDIOC_SUBDEV_G_FRAME_INTERVAL, get_interval },
  { "S_FMT", VIDIOC_S_FMT, set_format },
  { "REQBUFS", VIDIOC_REQBUFS, request_buffers },
  { "QUERYBUF", VIDIOC_QUERYBUF, query_buffer },
  { "DQBUF", VIDIOC_DQBUF, dequeue },
  { "STREAMON", VIDIOC_STREAMON, switch_stream },
  { "STREAMOFF", VIDIOC_STREAMOFF, switch_stream },
  { "SHARE_ALIGN_ALLOC", 0xC0086D02, allocate },
  { "SHARE_FREE", 0xC0086D03, release },
  { "F2K_CORE_REG_GET", PRIVATE (0xEB, 8), plain },
  { "RST_CSI", PRIVATE (0xE6, 8), plain },
  { "RST_VI", PRIVATE (0xE7, 8), plain },
  { "SET_HDR_CFG", 0x400456C4, plain },
  { "HDR_AE_EXP_CFG", 0x401856C2, plain },
};

static const struct
{
  const gchar *suffix;
  GstCamK510Payload payload;
  guint8 numbers[GST_CAM_K510_N_PIPELINES];
} payloads[] = {
  { "CSI2_CFG", GST_CAM_K510_PAYLOAD_CSI2, { 0xCF } },
  { "VI_CFG", GST_CAM_K510_PAYLOAD_VI, { 0xC1 } },
  { "_WRAP_CFG", GST_CAM_K510_PAYLOAD_WRAP, { 0xC2, 0xC9 } },
  { "_CORE_CFG", GST_CAM_K510_PAYLOAD_CORE, { 0xC3, 0xCA } },
  { "_DS_CFG", GST_CAM_K510_PAYLOAD_DS, { 0xC4, 0xCB } },
  { "_CFG_SET", GST_CAM_K510_PAYLOAD_ALL, { 0xE2, 0xE3 } },
};

static void
read_numbers (Call *self)
{
  const gchar *text = self->line->arguments;

  for (guint i = 0; i < MAX_NUMBERS; i++) {
    const gchar *digits = strpbrk (text, G_CSET_DIGITS);
    gboolean hex =
        g_str_has_prefix (text, " code ") || g_str_has_prefix (text, " id ");

    if (!digits)
      break;
    self->numbers[i] =
        (guint32) g_ascii_strtoull (digits, (gchar **) &text, hex ? 16 : 10);
  }
}

/* An output is used once the ISP's pad for it has a format. */
static void
note_output (const Call *self)
{
  const guint32 *n = self->numbers;

  if (n[0] > 0)
    state.video->sensors[self->pipeline].outputs[n[0] - 1] =
        (GstCamK510Output){ TRUE, n[1], n[2],
          .format = n[0] - 1 != GST_CAM_K510_DS2 };
}

static void
make_call (TestReplay *replay, const TestCall *line, GString *answer)
{
  Call call = { replay, line, .answer = answer };
  gboolean on_r2k = g_str_equal (line->node, "v4l-subdev3");

  if (!state.video)
    state.video = gst_cam_k510_video_new ();
  if (g_str_has_prefix (line->node, "video"))
    call.node = (guint) g_ascii_digit_value (line->node[strlen ("video")]);
  call.pipeline =
      on_r2k || call.node >= GST_CAM_K510_NODE (GST_CAM_K510_R2K, 0);
  read_numbers (&call);

  if (g_str_equal (line->name, "SUBDEV_S_FMT") &&
      (on_r2k || g_str_equal (line->node, "v4l-subdev2")))
    note_output (&call);
  if (g_str_equal (line->name, "AE_STAT_REQ")) {
    call.request = PRIVATE (on_r2k ? 0xDA : 0xD7, 40);
    read_luma (&call);
  }
  for (guint i = 0; i < G_N_ELEMENTS (calls); i++) {
    call.request = calls[i].request;
    if (g_str_equal (line->name, calls[i].name))
      calls[i].make (&call);
  }
  for (guint i = 0; i < G_N_ELEMENTS (payloads); i++) {
    if (g_str_has_suffix (line->name, payloads[i].suffix))
      send_payload (
          &call, payloads[i].payload, payloads[i].numbers[call.pipeline]);
  }
}

static const TestException exceptions[] = {
  { "AE_STAT_REQ|SHARE_ALIGN_ALLOC", "\\b[0-9a-f]+$",
      "luma and addresses come from the emulated hardware" },
  { "QUERYBUF", "offset .*", "an offset only names a buffer to mmap()" },
  { "DEVICE_INFO", "version .*",
      "all simulated boards share one media core, with its version" },
  { 0 },
};

const TestDialect test_k510_dialect = {
  .line = "^ *(?:[0-9.]+ )?(?<node>\\S+) (?<name>\\S+)"
          "(?<arguments>(?: (?!-> )\\S+)*)"
          "(?: -> (?<answer>.*?)(?: \\([0-9]+ ms\\))?)?$",
  .ignored = "^#|more frames\\)$",
  .call = make_call,
  .exceptions = exceptions,
};
