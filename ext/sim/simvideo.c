/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simvideo.h"

#include <string.h>

#define MIN_SIZE 16
#define MAX_SIZE 8192
#define MAX_STRIDE 32768

static gboolean
is_emulated (const SimVideo *self, const SimFormat *format)
{
  for (const guint32 *item = self->info.emulated; item && *item; item++) {
    if (*item == format->fourcc)
      return TRUE;
  }
  return FALSE;
}

/* The formats that @file sees, which may be NULL for the native ones. */
static const SimFormat *
nth_format (const SimVideo *self, const SimFile *file, guint index)
{
  const guint32 *lists[] = { self->info.fourccs,
    file && file->libv4l2 ? self->info.emulated : NULL };

  if (!lists[0]) {
    const SimFormat *format = sim_format_nth (index);

    return format && sim_format_is_raw (format) ? format : NULL;
  }

  for (guint i = 0; i < G_N_ELEMENTS (lists); i++) {
    for (const guint32 *item = lists[i]; item && *item; item++) {
      if (index-- == 0)
        return sim_format_find (*item);
    }
  }
  return NULL;
}

static const SimFormat *
find_format (const SimVideo *self, const SimFile *file, guint32 fourcc)
{
  const SimFormat *format;

  for (guint i = 0; (format = nth_format (self, file, i)); i++) {
    if (format->fourcc == fourcc)
      break;
  }
  return format;
}

static gint64
distance (const SimVideoSize *size, guint width, guint height)
{
  return sim_size_distance (size->width, size->height, width, height);
}

static const SimVideoSize *
nearest_size (const SimVideo *self, guint width, guint height)
{
  const SimVideoSize *best = self->info.sizes;

  for (const SimVideoSize *size = best; size->width; size++) {
    if (distance (size, width, height) < distance (best, width, height))
      best = size;
  }
  return best;
}

static void
choose_layout (const SimVideo *self, const SimFile *file,
    struct v4l2_pix_format wish, SimLayout *layout)
{
  const SimFormat *format = find_format (self, file, wish.pixelformat);
  guint width = CLAMP (wish.width, MIN_SIZE, MAX_SIZE) & ~1U;
  guint height = CLAMP (wish.height, MIN_SIZE, MAX_SIZE) & ~1U;
  guint alignment = self->info.row_alignment;
  guint stride;

  if (!format)
    format = nth_format (self, NULL, 0);
  if (self->info.sizes) {
    const SimVideoSize *size = nearest_size (self, wish.width, wish.height);

    width = size->width;
    height = size->height;
  }

  stride = sim_format_row_size (format, width);
  if (alignment) {
    stride = MAX (
        stride + self->info.row_padding, MIN (wish.bytesperline, MAX_STRIDE));
    stride = (stride + alignment - 1) / alignment * alignment;
  }
  sim_layout_init (layout, format, width, height, stride, height);
}

static void
apply_layout (SimVideo *self, const SimLayout *layout)
{
  self->queue->layout = *layout;
  self->queue->no_export = is_emulated (self, layout->format);
  if (self->info.sizes)
    self->rate = nearest_size (self, layout->width, layout->height)->rates[0];
}

void
sim_video_set_format (SimVideo *self, guint32 fourcc, guint width, guint height)
{
  struct v4l2_pix_format wish = {
    .pixelformat = fourcc, .width = width, .height = height
  };
  SimLayout layout;

  choose_layout (self, NULL, wish, &layout);
  apply_layout (self, &layout);
}

static void
describe_layout (
    const SimFile *file, const SimLayout *layout, struct v4l2_format *out)
{
  const SimFormat *format = layout->format;
  gboolean lie = sim_handle_has_fault (file->handle, "bad-stride");
  struct v4l2_pix_format pix = {
    .width = layout->width,
    .height = layout->height,
    .pixelformat = format->fourcc,
    .field = V4L2_FIELD_NONE,
    .bytesperline = lie ? layout->width / 2 : layout->stride[0],
    .sizeimage = (guint32) layout->size[0],
    .colorspace =
        sim_format_is_raw (format) ? V4L2_COLORSPACE_RAW : V4L2_COLORSPACE_SRGB,
    .priv = V4L2_PIX_FMT_PRIV_MAGIC,
  };

  memset (&out->fmt, 0, sizeof (out->fmt));
  if (!V4L2_TYPE_IS_MULTIPLANAR (out->type)) {
    out->fmt.pix = pix;
    return;
  }

  out->fmt.pix_mp = (struct v4l2_pix_format_mplane){
    .width = pix.width,
    .height = pix.height,
    .pixelformat = pix.pixelformat,
    .field = pix.field,
    .colorspace = pix.colorspace,
    .num_planes = (guint8) layout->n_memories,
  };
  for (guint i = 0; i < layout->n_memories; i++) {
    out->fmt.pix_mp.plane_fmt[i].sizeimage = (guint32) layout->size[i];
    out->fmt.pix_mp.plane_fmt[i].bytesperline =
        i ? layout->stride[i] : pix.bytesperline;
  }
}

static int
access_format (
    SimVideo *self, SimFile *file, guint32 request, struct v4l2_format *format)
{
  SimLayout layout = self->queue->layout;
  /* Both kinds of format begin with the size and the fourcc. */
  struct v4l2_pix_format wish = format->fmt.pix;

  if (format->type != self->queue->type)
    return -EINVAL;
  if (request == VIDIOC_S_FMT && sim_queue_is_busy (self->queue, file))
    return -EBUSY;

  if (self->info.multiplanar)
    wish.bytesperline = format->fmt.pix_mp.plane_fmt[0].bytesperline;
  if (request != VIDIOC_G_FMT)
    choose_layout (self, file, wish, &layout);
  if (request == VIDIOC_S_FMT)
    apply_layout (self, &layout);
  describe_layout (file, &layout, format);
  return 0;
}

static int
enum_formats (const SimVideo *self, SimFile *file, struct v4l2_fmtdesc *desc)
{
  guint32 code = self->entity ? desc->mbus_code : 0;
  guint index = desc->index;
  const SimFormat *format;

  if (desc->type != self->queue->type)
    return -EINVAL;

  for (guint i = 0; (format = nth_format (self, file, i)); i++) {
    if ((code && format->mbus_code != code) || index-- != 0)
      continue;

    desc->pixelformat = format->fourcc;
    desc->flags = is_emulated (self, format) ? V4L2_FMT_FLAG_EMULATED : 0;
    if (format->packing == SIM_PACKING_COMPRESSED)
      desc->flags |= V4L2_FMT_FLAG_COMPRESSED;
    memset (desc->description, 0, sizeof (desc->description));
    for (guint c = 0; c < 4; c++)
      desc->description[c] = (guint8) (format->fourcc >> 8 * c);
    return 0;
  }
  return -EINVAL;
}

static int
enum_sizes (const SimVideo *self, SimFile *file, struct v4l2_frmsizeenum *out)
{
  const SimVideoSize *sizes = self->info.sizes;

  if (!find_format (self, file, out->pixel_format))
    return -EINVAL;

  if (!sizes && out->index == 0) {
    out->type = V4L2_FRMSIZE_TYPE_STEPWISE;
    out->stepwise = (struct v4l2_frmsize_stepwise){ MIN_SIZE, MAX_SIZE, 2,
      MIN_SIZE, MAX_SIZE, 2 };
    return 0;
  }
  for (guint i = 0; sizes && sizes[i].width; i++) {
    if (i == out->index) {
      out->type = V4L2_FRMSIZE_TYPE_DISCRETE;
      out->discrete =
          (struct v4l2_frmsize_discrete){ sizes[i].width, sizes[i].height };
      return 0;
    }
  }
  return -EINVAL;
}

static int
enum_intervals (
    const SimVideo *self, SimFile *file, struct v4l2_frmivalenum *out)
{
  const SimVideoSize *size = nearest_size (self, out->width, out->height);

  if (!find_format (self, file, out->pixel_format) ||
      distance (size, out->width, out->height) ||
      out->index >= G_N_ELEMENTS (size->rates) || !size->rates[out->index])
    return -EINVAL;

  out->type = V4L2_FRMIVAL_TYPE_DISCRETE;
  out->discrete = (struct v4l2_fract){ 1, size->rates[out->index] };
  return 0;
}

static int
access_rate (SimVideo *self, gboolean set, struct v4l2_streamparm *parm)
{
  const SimLayout *layout = &self->queue->layout;
  const guint *rates =
      nearest_size (self, layout->width, layout->height)->rates;
  struct v4l2_fract wish = parm->parm.capture.timeperframe;

  if (parm->type != self->queue->type)
    return -EINVAL;
  if (set && self->queue->streaming)
    return -EBUSY;

  if (set) {
    while (rates[1] && wish.numerator && wish.denominator &&
        2.0 * wish.denominator / wish.numerator < rates[0] + rates[1])
      rates++;
    self->rate = rates[0];
  }
  parm->parm.capture = (struct v4l2_captureparm){
    .capability = V4L2_CAP_TIMEPERFRAME,
    .timeperframe = { 1, self->rate },
  };
  return 0;
}

static int
query_capabilities (const SimVideo *self, struct v4l2_capability *out)
{
  const SimVideoInfo *info = &self->info;
  guint32 caps = V4L2_CAP_STREAMING | V4L2_CAP_EXT_PIX_FORMAT |
      (self->entity ? V4L2_CAP_IO_MC : 0) |
      (info->multiplanar ? V4L2_CAP_VIDEO_CAPTURE_MPLANE
                         : V4L2_CAP_VIDEO_CAPTURE);

  *out = (struct v4l2_capability){
    .version = SIM_KERNEL_VERSION,
    .capabilities = caps | V4L2_CAP_DEVICE_CAPS,
    .device_caps = caps,
  };
  g_strlcpy ((gchar *) out->driver, info->driver, sizeof (out->driver));
  g_strlcpy ((gchar *) out->card, info->card, sizeof (out->card));
  g_strlcpy ((gchar *) out->bus_info, info->bus_info, sizeof (out->bus_info));
  return 0;
}

int
sim_video_enum_input (struct v4l2_input *input, const gchar *name)
{
  if (input->index)
    return -EINVAL;

  *input = (struct v4l2_input){ .type = V4L2_INPUT_TYPE_CAMERA };
  g_strlcpy ((gchar *) input->name, name, sizeof (input->name));
  return 0;
}

int
sim_video_ioctl (SimVideo *self, SimFile *file, guint32 request, void *arg)
{
  gboolean has_rates = self->info.sizes != NULL;
  int result;

  switch (request) {
    case VIDIOC_QUERYCAP:
      return query_capabilities (self, arg);
    case VIDIOC_ENUMINPUT:
      return sim_video_enum_input (arg, "Camera");
    case VIDIOC_G_INPUT:
      *(int *) arg = 0;
      return 0;
    case VIDIOC_S_INPUT:
      return *(int *) arg == 0 ? 0 : -EINVAL;
    case VIDIOC_ENUM_FMT:
      return enum_formats (self, file, arg);
    case VIDIOC_ENUM_FRAMESIZES:
      return enum_sizes (self, file, arg);
    case VIDIOC_ENUM_FRAMEINTERVALS:
      return has_rates ? enum_intervals (self, file, arg) : -ENOTTY;
    case VIDIOC_G_FMT:
    case VIDIOC_S_FMT:
    case VIDIOC_TRY_FMT:
      return access_format (self, file, request, arg);
    case VIDIOC_G_PARM:
    case VIDIOC_S_PARM:
      return has_rates && !self->info.no_parameters
          ? access_rate (self, request == VIDIOC_S_PARM, arg)
          : -ENOTTY;
    default:
      result = sim_controls_ioctl (self->controls, request, arg);
      return result == -ENOTTY
          ? sim_queue_ioctl (self->queue, file, request, arg)
          : result;
  }
}

static int
start_stream (SimQueue *queue, G_GNUC_UNUSED SimFile *file)
{
  SimVideo *self = queue->data;
  SimCamera *camera;

  if (!self->entity) {
    sim_queue_connect (queue, self->camera);
    self->camera->powered = TRUE;
    sim_camera_start (self->camera);
    return 0;
  }

  self->entity->formats[0] = (struct v4l2_mbus_framefmt){
    .code = queue->layout.format->mbus_code,
    .width = queue->layout.width,
    .height = queue->layout.height,
  };
  camera = sim_entity_validate (self->entity);
  if (!camera)
    return -EPIPE;
  if (sim_entity_input (self->entity)->source->n_streams)
    return -EBUSY;

  sim_queue_connect (queue, camera);
  return sim_entity_start (self->entity);
}

static void
stop_stream (SimQueue *queue)
{
  SimVideo *self = queue->data;

  if (self->entity) {
    sim_entity_stop (self->entity);
  } else {
    sim_camera_stop (self->camera);
    self->camera->powered = FALSE;
  }
}

const SimQueueOps sim_video_queue_ops = {
  .start = start_stream,
  .stop = stop_stream,
};

static int
node_ioctl (SimFile *file, guint32 request, void *arg)
{
  SimVideo *self = file->node->data;
  int result =
      self->info.ioctl ? self->info.ioctl (self, file, request, arg) : -ENOTTY;

  return result == -ENOTTY ? sim_video_ioctl (self, file, request, arg)
                           : result;
}

static SimQueue *
queue_of (const SimFile *file)
{
  return ((SimVideo *) file->node->data)->queue;
}

static void
node_close (SimFile *file)
{
  SimVideo *self = file->node->data;
  const SimLayout *layout = &self->queue->layout;

  sim_queue_close (self->queue, file);
  /* An emulated format exists only inside libv4l2. */
  if (file->libv4l2 && !self->queue->owner &&
      is_emulated (self, layout->format))
    sim_video_set_format (self, 0, layout->width, layout->height);
}

static int
node_mmap (SimFile *file, gsize length, guint32 offset)
{
  return sim_queue_mmap (queue_of (file), length, offset);
}

static int
node_poll (SimFile *file, int events)
{
  return sim_queue_poll (queue_of (file), events);
}

static gboolean
node_starved (SimFile *file)
{
  return sim_queue_starved (queue_of (file));
}

SimVideo *
sim_video_new (SimBoard *board, guint number, const SimVideoInfo *info)
{
  static const SimNodeOps ops = {
    .close = node_close,
    .ioctl = node_ioctl,
    .mmap = node_mmap,
    .poll = node_poll,
    .starved = node_starved,
  };
  g_autofree gchar *name = g_strdup_printf ("video%u", number);
  SimVideo *self = sim_board_alloc (board, sizeof (SimVideo));

  self->info = *info;
  self->node = sim_board_add_v4l2_device (board, name, info->card, &ops, self);
  self->queue = sim_queue_new (board,
      info->multiplanar ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
                        : V4L2_BUF_TYPE_VIDEO_CAPTURE,
      info->queue_ops ? info->queue_ops : &sim_video_queue_ops, self);
  sim_video_set_format (self, 0, 640, 480);
  return self;
}

SimEntity *
sim_video_add_entity (SimVideo *self, SimMedia *media, const gchar *name)
{
  self->entity = sim_media_add_entity (media, name, MEDIA_ENT_F_IO_V4L, 1, 0);
  self->entity->node = self->node;
  return self->entity;
}
