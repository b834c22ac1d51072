/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/sunxi-vin/gstcamvinmodes.h"

#include "ext/io/gstcamlog.h"
#include "ext/io/gstcamv4l2control.h"

#define MAX_RATES 64
#define ENTER_STANDBY 3
#define CID_SENSOR_IS_BAYER 0x0098195E

/* ENUM_FMT lists formats that the DMA cannot write, so it is not asked. Where
 * chroma starts in one memory depends on the chip, unless both sides are
 * multiples of 16. */
static const struct
{
  guint32 fourcc;
  guint step;
} yuv_formats[] = {
  { V4L2_PIX_FMT_NV12M, 2 },
  { V4L2_PIX_FMT_NV21M, 2 },
  { V4L2_PIX_FMT_YUV420M, 2 },
  { V4L2_PIX_FMT_NV16M, 2 },
  { V4L2_PIX_FMT_NV61M, 2 },
  { V4L2_PIX_FMT_NV12, 16 },
  { V4L2_PIX_FMT_NV21, 16 },
  { V4L2_PIX_FMT_YUV420, 16 },
  { V4L2_PIX_FMT_YVU420, 16 },
  { V4L2_PIX_FMT_YUV422P, 16 },
  { V4L2_PIX_FMT_GREY, 2 },
};

static gboolean
choose_outputs (GstCamVinCamera *self, GError **error)
{
  gboolean merged = self->params.calls[GST_CAM_VIN_DMA_MERGE].asked_by != NULL;

  self->n_outputs = 0;
  for (guint i = 0; i < self->n_ports; i++) {
    guint number = self->ports[i].number;

    if (self->n_outputs < GST_CAM_MAX_STREAMS &&
        (!merged ||
            (number % 4 == 1 && number < GST_CAM_VIN_FIRST_UNSCALED_NODE)))
      self->outputs[self->n_outputs++] = &self->ports[i];
  }
  return self->n_outputs > 0 ||
      gst_cam_vin_params_refuse (&self->params, GST_CAM_VIN_DMA_MERGE,
          "none of video1, 5, 9 and 13 leads to this sensor", error);
}

static gboolean
has_window (const GArray *windows, const GstCamVinWindow *like)
{
  for (guint i = 0; i < windows->len; i++) {
    const GstCamVinWindow *window =
        &g_array_index (windows, GstCamVinWindow, i);

    if (window->width == like->width && window->height == like->height &&
        window->fps == like->fps)
      return TRUE;
  }
  return FALSE;
}

/* Without an ISP the driver makes no YUV of Bayer data, and says nothing else.
 */
static gboolean
select_mode (GstCamVinCamera *self, const GstCamMode *size, guint fps,
    struct v4l2_pix_format_mplane *got, GError **error)
{
  GstCamLayout wanted = { size->format, size->width.max, size->height.max,
    { { 0 } } };
  g_autoptr (GError) failure = NULL;

  if (gst_cam_vin_node_set_format (self->nodes[0], &self->params, self->wdr,
          fps, &wanted, got, &failure))
    return TRUE;
  if (failure->code != GST_CAM_ERROR_FORMAT) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }

  if (!self->lacks_isp)
    GST_CAM_INFO (DISCOVER, "%s gives no YUV, as with isp_used = 0; trying raw",
        self->camera.label);
  self->lacks_isp = TRUE;
  wanted.format = gst_cam_format_from_fourcc (V4L2_PIX_FMT_SBGGR10);
  return gst_cam_vin_node_set_format (
      self->nodes[0], &self->params, self->wdr, fps, &wanted, got, error);
}

/* @fps is 0 for any. @listed says that the driver has that rate. */
static gboolean
probe_window (GstCamVinCamera *self, const GstCamMode *size, guint fps,
    gboolean listed, GArray *windows, GError **error)
{
  const GstCamVinRequest *calls = self->params.calls;
  struct v4l2_pix_format_mplane got;
  GstCamVinWindow window;

  /* These calls are meant for a node that has no format yet. */
  if ((self->wdr || calls[GST_CAM_VIN_SENSOR_ISP_CFG].asked_by ||
          calls[GST_CAM_VIN_DMA_MERGE].asked_by ||
          calls[GST_CAM_VIN_TVIN].asked_by) &&
      !gst_cam_vin_camera_open_node (self, 0, self->outputs[0], error))
    return FALSE;
  if (!select_mode (self, size, fps, &got, error))
    return FALSE;

  if (!self->subdev || !gst_cam_vin_sensor_get_window (self->subdev, &window)) {
    if (fps && !listed)
      return TRUE;
    window = (GstCamVinWindow){ got.width, got.height, .fps = fps };
  } else if (calls[GST_CAM_VIN_DMA_MERGE].asked_by) {
    window.width = got.width;
  }

  if (MIN (window.width, window.height) >= GST_CAM_VIN_MIN_SIZE &&
      MAX (window.width, window.height) <= GST_CAM_VIN_MAX_SIZE &&
      window.wdr_mode == self->wdr && !has_window (windows, &window))
    g_array_append_val (windows, window);
  return TRUE;
}

/* Returns how many; only the newer drivers list any. */
static guint
list_rates (GstCamNode *node, const GstCamMode *size, guint rates[MAX_RATES])
{
  guint count = 0;

  for (guint index = 0; count < MAX_RATES; index++) {
    struct v4l2_frmivalenum entry = {
      .index = index,
      .pixel_format = size->format->fourcc,
      .width = size->width.max,
      .height = size->height.max,
    };

    if (gst_cam_file_try (node->file, VIDIOC_ENUM_FRAMEINTERVALS, &entry) != 0)
      break;
    /* The driver skips ahead to the next mode of this size. */
    index = MAX (index, entry.index);
    rates[count++] = entry.discrete.denominator;
  }
  return count;
}

static gboolean
probe_size (GstCamVinCamera *self, const GstCamMode *size, gboolean repeated,
    GArray *windows, GError **error)
{
  static const guint usual[] = { 0, 10, 12, 15, 20, 24, 25, 30, 40, 45, 50, 60,
    90, 100, 120 };
  guint listed[MAX_RATES];
  guint n_listed = list_rates (self->nodes[0], size, listed);
  guint n_usual = repeated ? G_N_ELEMENTS (usual) : 1;

  for (guint i = 0; i < (n_listed ? n_listed : n_usual); i++) {
    if (!probe_window (self, size, n_listed ? listed[i] : usual[i],
            n_listed > 0, windows, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
probe_windows (GstCamVinCamera *self, GArray *windows, GError **error)
{
  g_autoptr (GArray) sizes = g_array_new (FALSE, TRUE, sizeof (GstCamMode));

  self->min_width = self->min_height = GST_CAM_VIN_MIN_SIZE;
  /* One entry for each sensor mode, whose size is the entry's maximum. */
  gst_cam_node_list_sizes (
      self->nodes[0], gst_cam_format_from_fourcc (V4L2_PIX_FMT_NV12M), sizes);

  for (guint i = 0; i < sizes->len; i++) {
    const GstCamMode *size = &g_array_index (sizes, GstCamMode, i);
    guint n_before = 0;

    if (size->width.min < size->width.max) {
      self->min_width = MAX (self->min_width, size->width.min);
      self->min_height = MAX (self->min_height, size->height.min);
    }
    for (guint k = 0; k < i; k++) {
      const GstCamMode *other = &g_array_index (sizes, GstCamMode, k);

      n_before += other->width.max == size->width.max &&
          other->height.max == size->height.max;
    }
    if (n_before < 2 && !probe_size (self, size, n_before > 0, windows, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
find_windows (GstCamVinCamera *self, GArray *windows, GError **error)
{
  static const GstCamVinWdr numbers[] = {
    [GST_CAM_WDR_TWO_FRAME] = GST_CAM_VIN_WDR_DOL,
    [GST_CAM_WDR_THREE_FRAME] = GST_CAM_VIN_WDR_THREE_DOL,
    [GST_CAM_WDR_COMPANDED] = GST_CAM_VIN_WDR_COMPANDED,
  };
  guint8 forced = self->params.calls[GST_CAM_VIN_SENSOR_ISP_CFG].payload[0];
  const gchar *reason;

  self->wdr = forced ? forced : numbers[self->wdr_mode];
  if (!probe_windows (self, windows, error))
    return FALSE;
  if (!self->wdr || (windows->len > 0 && !self->lacks_isp))
    return TRUE;

  reason = windows->len > 0 ? "there is no ISP to merge the frames"
                            : "the sensor's driver has no such mode";
  if (forced)
    gst_cam_camera_ignore (
        &self->camera, "vendor-params: isp-wdr-mode", reason);
  else
    self->camera.lacks_wdr = reason;
  g_array_set_size (windows, 0);
  self->wdr = GST_CAM_VIN_WDR_OFF;
  return probe_windows (self, windows, error);
}

/* The Bayer format of @bus_code when mirrored by @flips; NULL if it is none. */
static const GstCamFormat *
mirror_mosaic (guint32 bus_code, guint flips)
{
  static const GstCamBayerOrder orders[] = { GST_CAM_BAYER_RGGB,
    GST_CAM_BAYER_GRBG, GST_CAM_BAYER_GBRG, GST_CAM_BAYER_BGGR };
  const GstCamFormat *bus = gst_cam_format_from_bus_code (bus_code);

  for (guint i = 0; bus && bus->bayer_name && i < G_N_ELEMENTS (orders); i++) {
    if (orders[i] == bus->order)
      return gst_cam_format_find_raw (orders[i ^ flips], bus->bits, FALSE);
  }
  return NULL;
}

static void
add_yuv_modes (GstCamVinCamera *self, GstCamMode mode, GArray *modes)
{
  const GstCamMode native = mode;
  guint all = (1U << self->n_outputs) - 1, scaled = 0;

  for (guint i = 0; i < self->n_outputs; i++)
    scaled |=
        (guint) (self->outputs[i]->number < GST_CAM_VIN_FIRST_UNSCALED_NODE)
        << i;

  for (guint i = 0; i < G_N_ELEMENTS (yuv_formats); i++) {
    guint step = yuv_formats[i].step;

    mode = native;
    mode.format = gst_cam_format_from_fourcc (yuv_formats[i].fourcc);
    mode.outputs = all & ~scaled;
    if (mode.outputs && (mode.sensor_width | mode.sensor_height) % step == 0)
      g_array_append_val (modes, mode);

    mode.outputs = scaled;
    if (scaled &&
        gst_cam_range_init (&mode.width, GST_ROUND_UP_N (self->min_width, step),
            mode.sensor_width, step) &&
        gst_cam_range_init (&mode.height,
            GST_ROUND_UP_N (self->min_height, step), mode.sensor_height, step))
      g_array_append_val (modes, mode);
  }
}

/* Says how a mode behind the ISP stands against raw capture. */
static GstCamMode
rank_yuv_mode (GstCamVinCamera *self, GstCamMode mode)
{
  mode.last_resort = self->isp_stalls || gst_cam_vin_isp_has_failed (self->isp);
  mode.on_request = !mode.last_resort && !self->raw_stalls &&
      self->isp_owner != GST_CAM_VIN_ISP_BY_US &&
      self->isp_owner != GST_CAM_VIN_ISP_BY_LIBRARY;
  if (self->isp_owner == GST_CAM_VIN_ISP_BY_US)
    mode.isp_properties = gst_cam_vin_isp_properties;
  return mode;
}

static gboolean
add_modes (GstCamVinCamera *self, const GstCamVinWindow *window, GArray *modes,
    GError **error)
{
  GstCamRate rate = gst_cam_rate_from_interval (
      gst_cam_vin_camera_divisor (self), gst_cam_vin_window_fps (window));
  GstCamMode mode = {
    .format = mirror_mosaic (window->bus_code, self->mosaic_flips),
    .width = { window->width, window->width, 1 },
    .height = { window->height, window->height, 1 },
    .min_rate = rate,
    .max_rate = rate,
    .sensor_code = window->bus_code,
    .sensor_width = window->width,
    .sensor_height = window->height,
  };
  gboolean has_raw;

  if (mode.format && !self->sensor) {
    GstCamSensorDesc *desc = gst_cam_sensor_host_describe (
        self->sensor_name, self->camera.warnings, error);

    if (!desc)
      return FALSE;
    self->camera.correction.raw = desc->raw;
    self->camera.steers_raw = TRUE;
    self->sensor =
        gst_cam_vin_sensor_new (self->camera.label, desc, self->subdev);
  }

  /* Only the hardware can merge or expand the frames of a WDR mode. */
  has_raw = mode.format && !self->wdr;
  if (!self->is_bayer || !self->lacks_isp)
    add_yuv_modes (self, has_raw ? rank_yuv_mode (self, mode) : mode, modes);
  mode.raw = TRUE;
  mode.last_resort =
      self->raw_stalls || self->isp_owner == GST_CAM_VIN_ISP_BY_LIBRARY;
  if (has_raw)
    g_array_append_val (modes, mode);
  return TRUE;
}

/* Some sensors keep their order when they flip. That shows only in a stream. */
static gboolean
try_sensor_flips (
    GstCamVinCamera *self, const GstCamVinWindow *window, GError **error)
{
  g_autoptr (GstCamQueue) queue = NULL;
  struct v4l2_pix_format_mplane got;
  GstCamLayout layout;
  guint32 code = 0;

  gst_cam_layout_init (&layout, mirror_mosaic (window->bus_code, 0),
      window->width, window->height, 0);
  if (!gst_cam_vin_camera_open_node (self, 0, self->outputs[0], error) ||
      !gst_cam_vin_node_set_format (self->nodes[0], &self->params, self->wdr,
          window->fps, &layout, &got, error) ||
      !(queue = gst_cam_vin_node_run (self->nodes[0], &layout, error)))
    return FALSE;

  if (gst_cam_vin_node_set_flips (self->nodes[0], self->flips) == 0)
    code = gst_cam_vin_sensor_get_code (self->subdev);
  gst_cam_vin_node_set_flips (self->nodes[0], 0);
  gst_cam_queue_stop (queue);

  for (guint flips = 0; flips < 4; flips++) {
    if (mirror_mosaic (window->bus_code, flips)->bus_code == code)
      self->mosaic_flips = flips;
  }
  return gst_cam_vin_camera_open_node (self, 0, self->outputs[0], error);
}

/* As S_INPUT has loaded them from the device tree. */
static guint
read_flips (GstCamFile *file)
{
  gint32 horizontal = 0, vertical = 0;

  gst_cam_v4l2_control_get (file, V4L2_CID_HFLIP, &horizontal);
  gst_cam_v4l2_control_get (file, V4L2_CID_VFLIP, &vertical);
  return (horizontal ? GST_CAM_FLIP_HORIZONTAL : 0) |
      (vertical ? GST_CAM_FLIP_VERTICAL : 0);
}

/* The device tree's flips are written back, so that the Bayer order is right
 * even if they were misreported. */
static gboolean
try_flips (GstCamVinCamera *self, const GArray *windows, GError **error)
{
  const GstCamVinWindow *window = (const GstCamVinWindow *) windows->data;
  const guint tree_flips = read_flips (self->nodes[0]->file);
  const guint flips = self->flips ? self->flips : tree_flips;

  self->dma_flips = (self->flips || self->is_bayer) &&
      gst_cam_vin_node_set_flips (self->nodes[0], flips) == 0;
  self->flips_late = self->flips && !self->dma_flips;
  self->mosaic_flips = self->dma_flips ? flips : 0;
  self->undone_flips = self->dma_flips && self->flips ? tree_flips : 0;
  return !self->flips_late || self->wdr || windows->len == 0 ||
      !mirror_mosaic (window->bus_code, 0) ||
      try_sensor_flips (self, window, error);
}

static gboolean
sends_bayer (GstCamVinCamera *self, const GArray *windows)
{
  gint32 is_bayer = 0;

  gst_cam_v4l2_control_get (
      self->nodes[0]->file, CID_SENSOR_IS_BAYER, &is_bayer);
  return is_bayer ||
      (windows->len > 0 &&
          mirror_mosaic (
              g_array_index (windows, GstCamVinWindow, 0).bus_code, 0));
}

/* Our images do not merge exposures or halves, and prove themselves by frames
 * that reach us. */
static gboolean
can_run_isp (GstCamVinCamera *self, const GArray *windows)
{
  const GstCamVinRequest *calls = self->params.calls;

  if (self->wdr || calls[GST_CAM_VIN_DMA_MERGE].asked_by ||
      calls[GST_CAM_VIN_SENSOR_ISP_CFG].payload[1] ||
      calls[GST_CAM_VIN_VE_ONLINE].payload[0] ||
      gst_cam_vin_isp_has_failed (self->isp) || windows->len == 0 ||
      !mirror_mosaic (g_array_index (windows, GstCamVinWindow, 0).bus_code, 0))
    return FALSE;

  for (guint i = 0; i < self->n_outputs; i++) {
    if (!gst_cam_vin_isp_probe (self->isp, self->outputs[i]->isp))
      return FALSE;
  }
  return TRUE;
}

static GstCamVinIspOwner
find_isp_owner (GstCamVinCamera *self, const GArray *windows)
{
  const gboolean wants_library =
      self->params.calls[GST_CAM_VIN_ISP_LIBRARY].asked_by != NULL;

  if (!self->is_bayer || self->lacks_isp) {
    if (wants_library)
      gst_cam_camera_ignore (&self->camera, "vendor-params: isp-library",
          "this sensor's frames pass no ISP");
    return GST_CAM_VIN_ISP_BY_NOBODY;
  }
  if (self->has_server)
    return GST_CAM_VIN_ISP_BY_SERVER;
  if (wants_library)
    return GST_CAM_VIN_ISP_BY_LIBRARY;
  return can_run_isp (self, windows) ? GST_CAM_VIN_ISP_BY_US
                                     : GST_CAM_VIN_ISP_BY_NOBODY;
}

/* Fails if that leaves the sensor with no format at all. */
static gboolean
check_description (GstCamVinCamera *self, GError **error)
{
  gchar *text;

  if (!self->is_bayer || self->sensor ||
      self->isp_owner == GST_CAM_VIN_ISP_BY_LIBRARY)
    return TRUE;

  text = g_strdup_printf ("%s does not describe its modes, so there is no raw "
                          "capture and no exposure control.\n%s",
      self->camera.label,
      self->subdev ? "Its driver needs VIDIOC_VIN_SENSOR_CFG_REQ."
                   : "The kernel needs CONFIG_VIDEO_V4L2_SUBDEV_API.");
  g_ptr_array_add (self->camera.warnings, text);
  return !self->lacks_isp ||
      gst_cam_fail (error, GST_CAM_ERROR_FORMAT,
          "%s has no ISP, and so needs raw capture. %s", self->camera.label,
          text);
}

static gboolean
enter_standby (GstCamVinCamera *self, GError **error)
{
  self->params.calls[GST_CAM_VIN_STANDBY].payload[0] = ENTER_STANDBY;
  if (!gst_cam_vin_params_issue (
          &self->params, GST_CAM_VIN_STANDBY, self->nodes[0]->file, error))
    return FALSE;
  self->in_standby = self->params.calls[GST_CAM_VIN_STANDBY].asked_by != NULL;
  return TRUE;
}

gboolean
gst_cam_vin_list_modes (GstCamCamera *camera, GArray *modes, GError **error)
{
  GstCamVinCamera *self = (GstCamVinCamera *) camera;
  g_autoptr (GArray) windows =
      g_array_new (FALSE, FALSE, sizeof (GstCamVinWindow));

  camera->wants_relist = FALSE;
  if (!choose_outputs (self, error) ||
      !gst_cam_vin_camera_start_over (self, error) ||
      !gst_cam_vin_camera_open_node (self, 0, self->outputs[0], error) ||
      !find_windows (self, windows, error))
    return FALSE;
  self->is_bayer = sends_bayer (self, windows);
  self->isp_owner = find_isp_owner (self, windows);
  if (!try_flips (self, windows, error))
    return FALSE;

  for (guint i = 0; i < windows->len; i++) {
    if (!add_modes (
            self, &g_array_index (windows, GstCamVinWindow, i), modes, error))
      return FALSE;
  }
  return check_description (self, error) && enter_standby (self, error);
}
