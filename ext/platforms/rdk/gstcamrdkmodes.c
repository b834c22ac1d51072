/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/platforms/rdk/gstcamrdkmodes.h"

#include "ext/io/gstcamsubdev.h"
#include "ext/io/gstcamv4l2control.h"

#define MIN_SIZE 32
#define X5_MIN_SCALED_SIZE 64

typedef GstCamRdkSize Size;

/* The X5's scaler forces this mode on a sensor that has it, and it is the only
 * one that the S100's is documented with. */
static const Size usual = { 1920, 1080 };

/* The X5's scaler channels that shrink, and the one that enlarges. */
static const Size x5_channels[] = {
  { 4096, 3076 },
  { 1920, 1080 },
  { 1920, 1080 },
  { 1280, 720 },
  { 1280, 720 },
  { 4096, 3076 },
};

/* One format of one node. */
typedef struct
{
  GstCamRdkCamera *self;
  const GstCamRdkOutput *output;
  GstCamNode *node;
  /* GstCamMode: what the sensor lists; empty if it is out of sight. */
  GArray *sent;
  GArray *modes;
} Listing;

static GArray *
new_modes (void)
{
  return g_array_new (FALSE, TRUE, sizeof (GstCamMode));
}

/* The largest frame that the blocks before a node take from the sensor. */
static Size
input_limit (const Listing *listing)
{
  if (listing->self->chain->board != GST_CAM_RDK_S100)
    return (Size){ 8192, 8192 };
  if (listing->output->denoised)
    return (Size){ 2048, 2048 };
  if (listing->output->block <= GST_CAM_RDK_SCALER)
    return (Size){ 4096, 2160 };
  return (Size){ listing->self->chain->receiver > 0 ? 4096 : 5696,
    GST_CAM_MAX_SIZE };
}

/* Keeps the even part from @min to @max; FALSE if there is none. */
static gboolean
narrow_range (GstCamRange *range, guint min, guint max)
{
  guint step = range->step % 2 ? 2 * range->step : range->step;
  guint first = range->min + (range->min % 2 ? range->step : 0);

  if (first < min)
    first += (min - first + step - 1) / step * step;
  max = MIN (max, range->max);
  return first % 2 == 0 && first <= max &&
      gst_cam_range_init (range, first, max, step);
}

static gboolean
narrow (GstCamMode *mode, Size min, Size max)
{
  return narrow_range (&mode->width, MAX (min.width, MIN_SIZE), max.width) &&
      narrow_range (&mode->height, MAX (min.height, MIN_SIZE), max.height);
}

static Size
largest (const GstCamMode *mode)
{
  return (Size){ mode->width.max, mode->height.max };
}

static gboolean
is_within (Size size, Size limit)
{
  return size.width <= limit.width && size.height <= limit.height;
}

gboolean
gst_cam_rdk_set_sensor_mode (
    GstCamRdkCamera *self, const GstCamMode *mode, GError **error)
{
  struct v4l2_mbus_framefmt bus = { mode->sensor_width, mode->sensor_height,
    .code = mode->sensor_code, .field = V4L2_FIELD_NONE };

  return !self->chain->sensor_path ||
      gst_cam_subdev_set_format (
          self->sensor.file, self->sensor.pad, &bus, error);
}

/* The rate that a sensor has in its present mode if nobody sets one. */
static GstCamRate
native_rate (GstCamSensorPad *sensor, const GstCamMode *mode)
{
  GstCamRate rate = gst_cam_subdev_get_rate (sensor->file, sensor->pad);
  GstCamV4l2Control hblank, vblank;
  gint64 pixel_rate = 0;

  gst_cam_v4l2_control_get64 (sensor->file, V4L2_CID_PIXEL_RATE, &pixel_rate);
  if (rate.n || pixel_rate <= 0 ||
      !gst_cam_v4l2_control_query (sensor->file, V4L2_CID_HBLANK, &hblank) ||
      !gst_cam_v4l2_control_query (sensor->file, V4L2_CID_VBLANK, &vblank))
    return rate;
  return gst_cam_rate_from_fps ((gdouble) pixel_rate /
      ((gdouble) mode->sensor_width + MAX (hblank.initial, 0)) /
      ((gdouble) mode->sensor_height + MAX (vblank.initial, 0)));
}

/* One revision of the X5's driver lists rates, takes any, and keeps none. */
static gboolean
ignores_rates (GstCamNode *node)
{
  struct v4l2_streamparm parm = { .type = node->type };

  return gst_cam_file_try (node->file, VIDIOC_G_PARM, &parm) == 0 &&
      parm.parm.capture.timeperframe.denominator == 0;
}

/* Appends @mode as it is made from the sensor's mode @sent, which may be NULL.
 */
static gboolean
add_mode (
    Listing *listing, GstCamMode mode, const GstCamMode *sent, GError **error)
{
  GstCamRdkCamera *self = listing->self;
  GstCamMode input = mode;
  GstCamMode *added;

  if (sent) {
    mode.sensor_width = input.sensor_width = sent->width.max;
    mode.sensor_height = input.sensor_height = sent->height.max;
    input.sensor_code = sent->sensor_code;
    if (!gst_cam_rdk_set_sensor_mode (self, &input, error))
      return FALSE;
  }

  if (mode.raw) {
    mode.sensor_code = mode.format->bus_code;
    mode.view = gst_cam_subdev_get_view (self->sensor.file, self->sensor.pad);
    if (self->sensor.host)
      return gst_cam_sensor_pad_add_rates (
          &self->sensor, mode, listing->modes, error);
  } else {
    /* Prefers a scaler to a small sensor mode, and the usual mode to larger
     * ones. */
    mode.view = MIN (
        mode.sensor_width * mode.sensor_height, usual.width * usual.height);
  }

  /* The X5's old driver has no rates on its ISP nodes. */
  if (sent && ignores_rates (listing->node))
    g_array_append_val (listing->modes, mode);
  else if (gst_cam_node_list_rates (listing->node, mode, listing->modes) ||
      !sent)
    return TRUE;

  added = &g_array_index (listing->modes, GstCamMode, listing->modes->len - 1);
  added->min_rate = added->max_rate = native_rate (&self->sensor, &mode);
  return TRUE;
}

/* The sensor's first mode of @size that can end up in @format. */
static const GstCamMode *
find_sent (const Listing *listing, const GstCamFormat *format, Size size)
{
  for (guint i = 0; i < listing->sent->len; i++) {
    const GstCamMode *sent = &g_array_index (listing->sent, GstCamMode, i);
    const GstCamFormat *bus = gst_cam_format_from_bus_code (sent->sensor_code);
    gboolean is_bayer = bus && bus->bits;

    if (sent->width.max != size.width || sent->height.max != size.height)
      continue;
    if (format->bits
            ? format->bus_code == sent->sensor_code
            : !is_bayer || listing->output->block != GST_CAM_RDK_CAPTURE)
      return sent;
  }
  return NULL;
}

/* For a node without a scaler, which has the sensor's sizes only. */
static gboolean
add_unscaled (Listing *listing, GstCamMode listed, GError **error)
{
  Size limit = input_limit (listing);

  if (listing->sent->len == 0)
    return !narrow (&listed, (Size){ 0 }, limit) ||
        add_mode (listing, listed, NULL, error);

  for (guint i = 0; i < listing->sent->len; i++) {
    const GstCamMode *sent = &g_array_index (listing->sent, GstCamMode, i);
    Size size = largest (sent);
    GstCamMode mode = listed;

    if (find_sent (listing, mode.format, size) == sent &&
        is_within (size, limit) && narrow (&mode, size, size) &&
        !add_mode (listing, mode, sent, error))
      return FALSE;
  }
  return TRUE;
}

static Size
scaler_input (const Listing *listing, const GstCamFormat *format)
{
  Size best = { 0 };

  if (listing->sent->len == 0 || find_sent (listing, format, usual))
    return usual;
  if (listing->self->chain->board == GST_CAM_RDK_X5)
    return largest (
        &g_array_index (listing->sent, GstCamMode, listing->sent->len - 1));

  for (guint i = 0; i < listing->sent->len; i++) {
    Size size = largest (&g_array_index (listing->sent, GstCamMode, i));

    if (is_within (best, size) && is_within (size, input_limit (listing)))
      best = size;
  }
  return best.width ? best : usual;
}

void
gst_cam_rdk_get_scaler_limits (const GstCamRdkCamera *self,
    const GstCamRdkOutput *output, const GstCamMode *mode, Size *min, Size *max)
{
  const guint last = G_N_ELEMENTS (x5_channels) - 1;
  const Size input = { mode->sensor_width, mode->sensor_height };
  const Size limit = x5_channels[MIN (output->channel, last)];

  *min = (Size){ MIN_SIZE, MIN_SIZE };
  *max = input;
  if (self->chain->board != GST_CAM_RDK_X5)
    return;

  if (output->channel >= last) {
    *min = input;
    *max = limit;
  } else {
    *min = (Size){ X5_MIN_SCALED_SIZE, X5_MIN_SCALED_SIZE };
    *max = (Size){ MIN (input.width, limit.width),
      MIN (input.height, limit.height) };
  }
  max->width -= max->width % GST_CAM_RDK_X5_WIDTH_STEP;
}

static gboolean
add_scaled (Listing *listing, GstCamMode mode, GError **error)
{
  Size input = scaler_input (listing, mode.format), min, max;

  mode.sensor_width = input.width;
  mode.sensor_height = input.height;
  gst_cam_rdk_get_scaler_limits (
      listing->self, listing->output, &mode, &min, &max);
  return !narrow (&mode, min, max) ||
      add_mode (listing, mode, find_sent (listing, mode.format, input), error);
}

static gboolean
list_format (
    Listing *listing, guint index, const GstCamFormat *format, GError **error)
{
  g_autoptr (GArray) listed = new_modes ();
  gboolean scales = listing->output->block == GST_CAM_RDK_SCALER;

  /* G_FMT is no help here: it fails before the first S_FMT. */
  if (!gst_cam_node_list_sizes (listing->node, format, listed)) {
    GstCamMode any = { format, { MIN_SIZE, GST_CAM_MAX_SIZE, 2 },
      { MIN_SIZE, GST_CAM_MAX_SIZE, 2 }, .raw = FALSE };

    if (!scales && listing->sent->len == 0)
      narrow (&any, usual, usual);
    g_array_append_val (listed, any);
  }

  for (guint i = 0; i < listed->len; i++) {
    GstCamMode mode = g_array_index (listed, GstCamMode, i);

    mode.raw = format->bits != 0;
    mode.outputs = 1U << index;
    if (!(scales ? add_scaled : add_unscaled) (listing, mode, error))
      return FALSE;
  }
  return TRUE;
}

static gboolean
has_port_size (GstCamMode *mode, const GstCamRdkPort *port)
{
  if (!mode->sensor_width)
    return narrow (mode, (Size){ port->width, port->height },
        (Size){ port->width ? port->width : G_MAXUINT,
            port->height ? port->height : G_MAXUINT });
  return (!port->width || port->width == mode->sensor_width) &&
      (!port->height || port->height == mode->sensor_height);
}

static gboolean
has_port_depth (GstCamMode *mode, const GstCamRdkPort *port)
{
  return !mode->raw || mode->format->bits == port->raw_bits;
}

static gboolean
has_port_rate (GstCamMode *mode, const GstCamRdkPort *port)
{
  gdouble min = gst_cam_rate_to_fps (mode->min_rate);
  gdouble max = gst_cam_rate_to_fps (mode->max_rate);

  if (min <= port->fps && port->fps <= max)
    mode->min_rate = mode->max_rate = (GstCamRate){ (gint) port->fps, 1 };
  return min - 0.5 < port->fps && port->fps < max + 0.5;
}

/* Keeps the raw or the processed modes that @fit, which may narrow them. FALSE,
 * with nothing changed, if there are some and none does. */
static gboolean
keep_fitting (GArray *modes, gboolean raw, const GstCamRdkPort *port,
    gboolean (*fit) (GstCamMode *, const GstCamRdkPort *))
{
  g_autoptr (GArray) kept = new_modes ();
  guint n_others = 0;

  for (guint i = 0; i < modes->len; i++) {
    GstCamMode mode = g_array_index (modes, GstCamMode, i);

    n_others += mode.raw != raw;
    if (mode.raw != raw || fit (&mode, port))
      g_array_append_val (kept, mode);
  }
  if (kept->len == n_others)
    return n_others == modes->len;

  g_array_set_size (modes, 0);
  g_array_append_vals (modes, kept->data, kept->len);
  return TRUE;
}

static void
apply_port (GstCamRdkCamera *self, gboolean raw, GArray *modes)
{
  const GstCamRdkPort *port = self->port;
  GstCamCamera *camera = &self->camera;
  g_autofree gchar *reason = g_strdup_printf (
      "%s has no such %s mode", camera->label, raw ? "raw" : "processed");
  g_autofree gchar *size = port->width
      ? g_strdup_printf (
            "The board file's size of %ux%u", port->width, port->height)
      : g_strdup_printf ("The board file's resolution of %u", port->height);
  g_autofree gchar *depth =
      g_strdup_printf ("The board file's data type RAW%u", port->raw_bits);
  g_autofree gchar *rate =
      g_strdup_printf ("The board file's rate of %u fps", port->fps);

  if (!keep_fitting (modes, raw, port, has_port_size))
    gst_cam_camera_ignore (camera, size, reason);
  if (port->raw_bits && !keep_fitting (modes, raw, port, has_port_depth))
    gst_cam_camera_ignore (camera, depth, reason);
  if (port->fps && !keep_fitting (modes, raw, port, has_port_rate))
    gst_cam_camera_ignore (camera, rate, reason);
}

gboolean
gst_cam_rdk_list_modes (GstCamCamera *camera, GArray *modes, GError **error)
{
  GstCamRdkCamera *self = (GstCamRdkCamera *) camera;
  g_autoptr (GArray) sent = new_modes ();

  if (self->chain->sensor_path)
    gst_cam_subdev_list_sizes (self->sensor.file, self->sensor.pad, sent);

  for (gint i = -1; (i = g_bit_nth_lsf (self->offered, i)) >= 0;) {
    Listing listing = { self,
      &g_array_index (self->chain->outputs, GstCamRdkOutput, i),
      self->nodes->pdata[i], sent, modes };
    g_autoptr (GPtrArray) formats =
        gst_cam_platform_list_formats (listing.node, 0);

    for (guint f = 0; f < formats->len; f++) {
      if (!list_format (&listing, (guint) i, formats->pdata[f], error))
        return FALSE;
    }
  }

  if (self->port && camera->forced_width) {
    gst_cam_camera_ignore (camera, "The board file's choice of size and rate",
        "sensor-mode is set");
  } else if (self->port) {
    apply_port (self, FALSE, modes);
    apply_port (self, TRUE, modes);
  }
  return TRUE;
}
