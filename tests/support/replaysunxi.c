/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/replaysunxi.h"

#include <linux/media.h>
#include <linux/videodev2.h>
#include <unistd.h>

#define TYPE_PRIVATE 0x80
#define RAW_BYTES 20
#define MAX_WORDS 32

typedef union
{
  struct v4l2_capability capability;
  struct media_device_info media;
  struct v4l2_input input;
  struct v4l2_frmsizeenum size;
  struct v4l2_frmivalenum interval;
  struct v4l2_streamparm parm;
  struct v4l2_format format;
  struct v4l2_control control;
  struct v4l2_queryctrl query;
  struct v4l2_requestbuffers request;
  struct v4l2_buffer buffer;
  struct v4l2_exportbuffer export;
  guint32 words[MAX_WORDS];
} Argument;

typedef struct
{
  const TestCall *call;
  unsigned long request;
  /* The node's buffer type, and whether its format is a row of bytes. */
  guint32 type;
  gboolean is_mosaic;
  /* The decimal numbers among the arguments. */
  guint32 numbers[MAX_WORDS];
  Argument arg;
  struct v4l2_plane planes[VIDEO_MAX_PLANES];
} Call;

static void
read_numbers (const gchar *text, guint32 numbers[MAX_WORDS])
{
  for (guint i = 0; i < MAX_WORDS && (text = strpbrk (text, G_CSET_DIGITS));
       i++)
    numbers[i] = (guint32) g_ascii_strtoull (text, (gchar **) &text, 10);
}

static void
fill_words (Call *self)
{
  memcpy (self->arg.words, self->numbers, sizeof (self->numbers));
}

static void
show_words (const Call *self, GString *out)
{
  for (guint i = 0; i < _IOC_SIZE (self->request) / sizeof (guint32); i++)
    g_string_append_printf (out, "%u,", self->arg.words[i]);
}

static void
fill_type (Call *self)
{
  self->arg.words[0] = self->type;
}

static void
show_capability (const Call *self, GString *out)
{
  const struct v4l2_capability *c = &self->arg.capability;

  g_string_printf (out, "driver=%s card=%s bus=%s caps=%x/%x", c->driver,
      c->card, c->bus_info, c->capabilities, c->device_caps);
}

static void
show_media (const Call *self, GString *out)
{
  g_string_printf (out, "model=%s", self->arg.media.model);
}

static void
show_input (const Call *self, GString *out)
{
  g_string_printf (out, "name=%s", self->arg.input.name);
}

static void
show_size (const Call *self, GString *out)
{
  const struct v4l2_frmsizeenum *size = &self->arg.size;
  const struct v4l2_frmsize_stepwise *range = &size->stepwise;

  if (size->type <= V4L2_FRMSIZE_TYPE_DISCRETE)
    g_string_printf (out, "type=%u %ux%u", size->type, size->discrete.width,
        size->discrete.height);
  else
    g_string_printf (out, "type=%u %ux%u..%ux%u step %u", size->type,
        range->min_width, range->min_height, range->max_width,
        range->max_height, range->step_width);
}

static void
fill_interval (Call *self)
{
  self->arg.interval = (struct v4l2_frmivalenum){ .index = self->numbers[0],
    .width = self->numbers[1],
    .height = self->numbers[2] };
}

static void
show_interval (const Call *self, GString *out)
{
  const struct v4l2_frmivalenum *interval = &self->arg.interval;

  g_string_printf (out, "index=%u %u/%u", interval->index,
      interval->discrete.numerator, interval->discrete.denominator);
}

static void
fill_parm (Call *self)
{
  const guint32 *n = self->numbers;

  self->arg.parm = (struct v4l2_streamparm){ .type = self->type,
    .parm.capture = { .timeperframe = { n[0], n[1] },
        .capturemode = n[2],
        .reserved = { n[3], n[4], n[5] } } };
}

static void
show_parm (const Call *self, GString *out)
{
  const struct v4l2_captureparm *parm = &self->arg.parm.parm.capture;

  g_string_printf (out, "%u/%u mode=%u res=%u,%u,%u",
      parm->timeperframe.numerator, parm->timeperframe.denominator,
      parm->capturemode, parm->reserved[0], parm->reserved[1],
      parm->reserved[2]);
}

static void
fill_format (Call *self)
{
  struct v4l2_format *format = &self->arg.format;
  const gchar *text = self->call->arguments, *fourcc = strchr (text, ' ');
  guint32 bytes[MAX_WORDS] = { 0 };

  if (g_str_has_prefix (text, "raw")) {
    format->type = self->is_mosaic ? self->type : TYPE_PRIVATE;
    read_numbers (strchr (text, '='), bytes);
    for (guint i = 0; i < RAW_BYTES; i++)
      format->fmt.raw_data[i] = (guint8) bytes[i];
    return;
  }

  /* The single-planar format begins alike. */
  read_numbers (strstr (text, "field="), bytes);
  format->type = self->type;
  format->fmt.pix_mp =
      (struct v4l2_pix_format_mplane){ .width = self->numbers[0],
        .height = self->numbers[1],
        .field = bytes[0],
        .pixelformat = GST_STR_FOURCC (fourcc + 1) };
}

static void
show_planes (const struct v4l2_pix_format_mplane *pix, GString *out)
{
  if (pix->colorspace)
    g_string_append_printf (out, " cs=%u enc=%u q=%u", pix->colorspace,
        pix->ycbcr_enc, pix->quantization);
  for (guint i = 0; i < pix->num_planes; i++)
    g_string_append_printf (out, " [bpl=%u size=%u]",
        pix->plane_fmt[i].bytesperline, pix->plane_fmt[i].sizeimage);
}

static void
show_format (const Call *self, GString *out)
{
  const struct v4l2_format *format = &self->arg.format;
  const struct v4l2_pix_format *pix = &format->fmt.pix;

  if (self->is_mosaic || format->type == TYPE_PRIVATE) {
    g_string_assign (out, "raw[0..19]=");
    for (guint i = 0; i < RAW_BYTES; i++)
      g_string_append_printf (out, "%u,", format->fmt.raw_data[i]);
    return;
  }

  g_string_printf (out, "%ux%u ", pix->width, pix->height);
  if (pix->pixelformat)
    g_string_append_printf (
        out, "%" GST_FOURCC_FORMAT " ", GST_FOURCC_ARGS (pix->pixelformat));
  g_string_append_printf (out, "field=%u", pix->field);
  if (V4L2_TYPE_IS_MULTIPLANAR (format->type))
    show_planes (&format->fmt.pix_mp, out);
  else
    g_string_append_printf (
        out, " bpl=%u size=%u", pix->bytesperline, pix->sizeimage);
}

/* For a control and for its query. */
static void
fill_control (Call *self)
{
  gchar *end;

  self->arg.control.id =
      (guint32) g_ascii_strtoull (self->call->arguments, &end, 16);
  if (*end == '=')
    self->arg.control.value = (gint32) g_ascii_strtoll (end + 1, NULL, 10);
}

static void
show_control (const Call *self, GString *out)
{
  g_string_printf (out, "%x=%d", self->arg.control.id, self->arg.control.value);
}

static void
show_query (const Call *self, GString *out)
{
  const struct v4l2_queryctrl *query = &self->arg.query;

  g_string_printf (out, "%x %d..%d def %d", query->id, query->minimum,
      query->maximum, query->default_value);
}

static void
fill_request (Call *self)
{
  self->arg.request = (struct v4l2_requestbuffers){
    .count = self->numbers[0], .type = self->type, .memory = self->numbers[1]
  };
}

static void
show_request (const Call *self, GString *out)
{
  /* Older headers have no names for the last two words. */
  const guint32 *words = self->arg.words;

  g_string_printf (out, "count=%u mem=%u flags=%x caps=%x", words[0], words[2],
      words[4], words[3]);
}

static void
fill_buffer (Call *self)
{
  self->arg.buffer = (struct v4l2_buffer){
    .index = self->numbers[0], .type = self->type, .memory = V4L2_MEMORY_MMAP
  };
  if (V4L2_TYPE_IS_MULTIPLANAR (self->type)) {
    self->arg.buffer.m.planes = self->planes;
    self->arg.buffer.length = G_N_ELEMENTS (self->planes);
  }
}

static void
show_buffer (const Call *self, GString *out)
{
  const struct v4l2_buffer *b = &self->arg.buffer;
  gboolean planar = V4L2_TYPE_IS_MULTIPLANAR (b->type);

  g_string_printf (out, "index=%u flags=%x", b->index, b->flags);
  if (self->request == VIDIOC_DQBUF)
    g_string_append_printf (out, " seq=%u field=%u ts=%u.%03u", b->sequence,
        b->field, (guint) b->timestamp.tv_sec,
        (guint) b->timestamp.tv_usec / 1000);
  if (!planar)
    g_string_append_printf (
        out, " len=%u used=%u off=%x", b->length, b->bytesused, b->m.offset);
  for (guint i = 0; planar && i < b->length; i++)
    g_string_append_printf (out, " [len=%u used=%u off=%x]",
        self->planes[i].length, self->planes[i].bytesused,
        self->planes[i].m.mem_offset);
}

static void
fill_export (Call *self)
{
  self->arg.export = (struct v4l2_exportbuffer){
    .type = self->type, .index = self->numbers[0], .plane = self->numbers[1]
  };
}

#define V4L2(name) #name, VIDIOC_##name

typedef struct
{
  const gchar *name;
  unsigned long request;
  /* Either may be NULL. */
  void (*fill) (Call *self);
  void (*show) (const Call *self, GString *out);
} Request;

static const Request requests[] = {
  { V4L2 (QUERYCAP), NULL, show_capability },
  { "DEVICE_INFO", MEDIA_IOC_DEVICE_INFO, NULL, show_media },
  { V4L2 (ENUMINPUT), NULL, show_input },
  { V4L2 (S_INPUT), fill_words, NULL },
  { V4L2 (ENUM_FRAMESIZES), fill_words, show_size },
  { V4L2 (ENUM_FRAMEINTERVALS), fill_interval, show_interval },
  { V4L2 (S_PARM), fill_parm, show_parm },
  { V4L2 (S_FMT), fill_format, show_format },
  { V4L2 (G_FMT), fill_words, show_format },
  { V4L2 (G_CTRL), fill_control, show_control },
  { V4L2 (S_CTRL), fill_control, show_control },
  { V4L2 (QUERYCTRL), fill_control, show_query },
  { V4L2 (REQBUFS), fill_request, show_request },
  { V4L2 (QUERYBUF), fill_buffer, show_buffer },
  { V4L2 (QBUF), fill_buffer, show_buffer },
  { V4L2 (DQBUF), fill_buffer, show_buffer },
  { V4L2 (EXPBUF), fill_export, NULL },
  { V4L2 (STREAMON), fill_type, NULL },
  { V4L2 (STREAMOFF), fill_type, NULL },
  { "SET_FPS_DS", 0xC00456C7, fill_words, show_words },
  { "SET_PARSER_FPS", 0xC01056CD, fill_words, show_words },
  { "SENSOR_CFG_REQ(76)", 0xC04C56FC, NULL, show_words },
  { "SENSOR_EXP_GAIN(32)", 0xC02056FD, fill_words, show_words },
  { "ACT_INIT", 0xC0045701, fill_words, show_words },
};

static void
make_request (TestReplay *replay, const Request *request, const TestCall *line,
    GString *answer)
{
  Call call = { line, request->request,
    .type = strstr (replay->device, ":vin") ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
                                            : V4L2_BUF_TYPE_VIDEO_CAPTURE };
  g_autoptr (GString) shown = g_string_new (NULL);
  int code;

  call.is_mosaic = !V4L2_TYPE_IS_MULTIPLANAR (call.type) &&
      g_str_has_prefix (line->node, "video8");
  memset (&call.arg, 0, sizeof (call.arg));
  read_numbers (line->arguments, call.numbers);
  if (request->fill)
    request->fill (&call);
  code = test_replay_ioctl (replay, line->node, call.request, &call.arg);
  g_string_assign (answer, code ? test_errno_name (code) : "0");
  if (code == 0 && call.request == VIDIOC_EXPBUF)
    close (call.arg.export.fd);

  /* An argument that comes back as it went is not written again. */
  if (code == 0 && request->show)
    request->show (&call, shown);
  if (shown->len > 0 && !g_str_equal (shown->str, line->arguments))
    g_string_append_printf (answer, " %s", shown->str);
}

/* "... N more" stands for the buffers from the third on. */
static void
repeat_request (TestReplay *replay, const Request *request,
    const TestCall *line, GString *answer)
{
  guint32 numbers[MAX_WORDS] = { 0 };

  read_numbers (line->arguments, numbers);
  for (guint i = 0; i < numbers[0]; i++) {
    g_autofree gchar *index = g_strdup_printf ("%u", 2 + i);

    make_request (
        replay, request, &(TestCall){ line->node, line->name, index }, answer);
    if (answer->str[0] != '0')
      return;
  }
  g_string_truncate (answer, 0);
}

static void
make_call (TestReplay *replay, const TestCall *line, GString *answer)
{
  if (g_str_equal (line->name, "close")) {
    test_replay_close (replay, line->node);
    return;
  }
  if (g_str_equal (line->name, "open")) {
    int code = test_replay_open (replay, line->node);

    g_string_assign (answer, code ? test_errno_name (code) : "ok");
    return;
  }

  g_string_assign (answer, "an unknown call");
  for (guint i = 0; i < G_N_ELEMENTS (requests); i++) {
    if (!g_str_equal (requests[i].name, line->name))
      continue;
    if (g_str_has_prefix (line->arguments, "..."))
      repeat_request (replay, &requests[i], line, answer);
    else
      make_request (replay, &requests[i], line, answer);
  }
}

static const TestException exceptions[] = {
  { ".*BUF", "off=[0-9a-f]+", "cookies and addresses are the machine's own" },
  { "DQBUF", "ts=(?!0\\.000)[0-9.]+", "so is the clock, if it is read at all" },
  { ".*BUF", "flags=200[01]\\b", "the simulator never sets MAPPED" },
  { "QBUF", "flags=200[23]\\b", "nor beside QUEUED" },
  { "REQBUFS", "caps=1[57]",
      "the simulator has no USERPTR, which nothing uses" },
  { 0 },
};

const TestDialect test_sunxi_dialect = {
  .line = "^(?<node>\\S+) (?<name>\\S+) ?(?<arguments>.*?)"
          "(?: ?(?<= )= (?<answer>.*))?$",
  .ignored = "^(#|\\.\\.\\. further)",
  .call = make_call,
  .exceptions = exceptions,
};
