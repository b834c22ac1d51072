/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:element-camwarp
 *
 * Straightens raw video by a lens calibration of OpenCV or ROS.
 *
 * |[
 * gst-launch-1.0 camsrc ! camctrl ! camwarp calibration=lens.yaml ! \
 *     autovideosink
 * ]|
 */

#include "ext/elements/camwarp/gstcamwarp.h"

#include "ext/config/lens/gstcamcalibration.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/camwarp/gstcamwarpformat.h"
#include "ext/io/gstcamfail.h"
#include "gst/props/gstcamprop.h"

GST_DEBUG_CATEGORY_STATIC (gst_cam_warp_debug);
#define GST_CAT_DEFAULT gst_cam_warp_debug

#define SIDES "[ 1, " G_STRINGIFY (GST_CAM_WARP_MAX_SIZE) " ]"
#define CAPS \
  "video/x-raw, format = (string) " GST_CAM_WARP_FORMATS \
  ", width = (int) " SIDES ", height = (int) " SIDES \
  ", framerate = " GST_VIDEO_FPS_RANGE

#define FIRST_PROP 1

typedef struct
{
  gchar *path;
  gdouble zoom;
  guint n_threads;
  /* What @path holds, while the element is started. */
  GstCamCalibration calibration;
} Settings;

enum
{
  PROP_CALIBRATION,
  PROP_ZOOM,
  PROP_N_THREADS,
  N_PROPS,
};

static const GstCamProp props[N_PROPS] = {
  [PROP_CALIBRATION] = { { "calibration", "Calibration",
                             "A YAML file of OpenCV or ROS that describes the "
                             "lens; without one, frames pass unchanged" },
      GST_CAM_PROP_MEMBER (STRING, Settings, path) },
  [PROP_ZOOM] = { { "zoom", "Zoom",
                      "The result's focal length over the calibration's; "
                      "below 1, more of a wide view is kept" },
      GST_CAM_PROP_MEMBER (DOUBLE, Settings, zoom),
      GST_CAM_PROP_RANGE (0.1, 16, 1) },
  [PROP_N_THREADS] = { { "n-threads", "Threads",
                           "The most threads to use (0 = one per core)" },
      GST_CAM_PROP_MEMBER (UINT, Settings, n_threads),
      GST_CAM_PROP_RANGE (0, G_MAXINT, 0) },
};

struct _GstCamWarp
{
  GstVideoFilter parent;

  /* Guards the next four. It is held while a file is first read. */
  GMutex lock;
  Settings wanted;
  gboolean has_changed;
  gboolean is_started;
  /* The negotiated picture; its width is 0 until there is one. */
  GstVideoInfo info;

  /* All under the sink pad's stream lock. */
  Settings used;
  GstCamWarpCore *core;
  gint n_fields;
  gboolean has_view;
  gboolean has_output;
  gboolean failed;
};

G_DEFINE_TYPE (GstCamWarp, gst_cam_warp, GST_TYPE_VIDEO_FILTER)

static gboolean
fit_lens (const Settings *settings, const GstVideoInfo *info,
    GstCamLensModel *lens, GError **error)
{
  return gst_cam_calibration_fit (&settings->calibration, settings->path,
      info->width, info->height, (gdouble) info->par_n / info->par_d, lens,
      error);
}

static void
gst_cam_warp_drop_core (GstCamWarp *self)
{
  g_clear_pointer (&self->core, gst_cam_warp_core_free);
  self->has_view = FALSE;
}

static gboolean
gst_cam_warp_start (GstBaseTransform *trans)
{
  GstCamWarp *self = GST_CAM_WARP (trans);
  g_autoptr (GError) error = NULL;

  g_mutex_lock (&self->lock);
  self->is_started = !self->wanted.path ||
      gst_cam_calibration_load (
          &self->wanted.calibration, self->wanted.path, &error);
  self->has_changed = TRUE;
  self->info.width = 0;
  g_mutex_unlock (&self->lock);

  if (error)
    gst_cam_report_error (self, error);
  return error == NULL;
}

static gboolean
gst_cam_warp_stop (GstBaseTransform *trans)
{
  GstCamWarp *self = GST_CAM_WARP (trans);

  g_mutex_lock (&self->lock);
  self->is_started = FALSE;
  g_mutex_unlock (&self->lock);

  gst_cam_warp_drop_core (self);
  g_clear_pointer (&self->used.path, g_free);
  self->has_output = self->failed = FALSE;
  gst_cam_report_reset (GST_ELEMENT (self));
  return TRUE;
}

static gboolean
gst_cam_warp_set_info (GstVideoFilter *filter, G_GNUC_UNUSED GstCaps *in,
    GstVideoInfo *in_info, G_GNUC_UNUSED GstCaps *out,
    G_GNUC_UNUSED GstVideoInfo *out_info)
{
  GstCamWarp *self = GST_CAM_WARP (filter);

  g_mutex_lock (&self->lock);
  self->info = *in_info;
  g_mutex_unlock (&self->lock);
  gst_cam_warp_drop_core (self);
  return TRUE;
}

/* FALSE if there are no new ones. */
static gboolean
gst_cam_warp_take_settings (GstCamWarp *self)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  if (!self->has_changed)
    return FALSE;

  if (self->used.n_threads != self->wanted.n_threads || !self->wanted.path)
    gst_cam_warp_drop_core (self);
  g_free (self->used.path);
  self->used = self->wanted;
  self->used.path = g_strdup (self->wanted.path);
  self->has_changed = self->has_view = FALSE;
  return TRUE;
}

static void
gst_cam_warp_before_transform (GstBaseTransform *trans, GstBuffer *buffer)
{
  GstCamWarp *self = GST_CAM_WARP (trans);
  const GstClockTime time = trans->segment.format == GST_FORMAT_TIME
      ? gst_segment_to_stream_time (
            &trans->segment, GST_FORMAT_TIME, GST_BUFFER_PTS (buffer))
      : GST_CLOCK_TIME_NONE;
  gboolean is_idle;

  if (GST_CLOCK_TIME_IS_VALID (time))
    gst_object_sync_values (GST_OBJECT (self), time);
  if (!gst_cam_warp_take_settings (self))
    return;

  is_idle = self->used.path == NULL;
  if (is_idle != gst_base_transform_is_passthrough (trans)) {
    gst_base_transform_set_passthrough (trans, is_idle);
    gst_base_transform_reconfigure_src (trans);
    gst_base_transform_reconfigure_sink (trans);
  }

  if (is_idle && !self->has_output)
    gst_cam_report_once (GST_ELEMENT (self), "idle",
        "Frames pass unchanged until calibration names a file.");
  else if (!is_idle && self->used.calibration.is_doubtful)
    gst_cam_report_once (GST_ELEMENT (self), "calibration model",
        "%s names no model, so its four coefficients are taken for a "
        "fisheye's; but they look like k1, k2, p1 and p2. Add the line "
        "`distortion_model: plumb_bob` if they are, or else "
        "`distortion_model: fisheye`.",
        self->used.path);
}

static gboolean
gst_cam_warp_make_view (
    GstCamWarp *self, const GstVideoInfo *info, GError **error)
{
  GstCamLensModel lens;
  GstCamLensView view;
  gint step;

  if (!fit_lens (&self->used, info, &lens, error))
    return FALSE;

  if (!self->core) {
    GstCamWarpPlaneFormat planes[GST_CAM_WARP_MAX_PLANES];
    const gint n_planes =
        gst_cam_warp_format_describe (info, self->n_fields, planes);

    self->core = gst_cam_warp_core_new (planes, n_planes,
        (gint) (self->used.n_threads ? self->used.n_threads
                                     : g_get_num_processors ()));
  }
  gst_cam_lens_view_init (&view, &lens, self->used.zoom);
  step = self->core ? gst_cam_warp_core_set_view (self->core, &view) : 0;
  if (!step)
    return gst_cam_fail (error, GST_CAM_ERROR_FAILED,
        "There is not enough memory to straighten a picture of %dx%d.",
        info->width, info->height);

  GST_INFO_OBJECT (self,
      "%s at %dx%d in %d field(s): %s, focal length %.1f, %.1f, centre %.1f, "
      "%.1f, zoom %g; a node every %d pixels",
      self->used.path, info->width, info->height, self->n_fields,
      lens.fisheye ? "fisheye" : "pinhole", lens.fx, lens.fy, lens.cx, lens.cy,
      view.zoom, step);
  self->has_view = TRUE;
  return TRUE;
}

static GstFlowReturn
gst_cam_warp_transform_frame (
    GstVideoFilter *filter, GstVideoFrame *in, GstVideoFrame *out)
{
  GstCamWarp *self = GST_CAM_WARP (filter);
  const gint n_fields = gst_cam_warp_format_count_fields (in);
  GstCamWarpPlane planes[GST_CAM_WARP_MAX_PLANES];
  g_autoptr (GError) error = NULL;

  if (self->failed)
    return GST_CAM_FLOW_REPORTED;

  if (n_fields != self->n_fields)
    gst_cam_warp_drop_core (self);
  self->n_fields = n_fields;
  if (!self->has_view &&
      !gst_cam_warp_make_view (self, &filter->in_info, &error)) {
    self->failed = TRUE;
    gst_cam_report_input_error (GST_ELEMENT (self), error, !self->has_output);
    return GST_CAM_FLOW_REPORTED;
  }

  gst_cam_warp_format_locate (in, out, n_fields, planes);
  gst_cam_warp_core_process (self->core, planes);
  self->has_output = TRUE;
  return GST_FLOW_OK;
}

/* While frames flow, the file is read without the lock, and has to fit them. */
static gboolean
gst_cam_warp_set_path (GstCamWarp *self, const gchar *path, GError **error)
{
  g_autofree gchar *copy = path && *path ? g_strdup (path) : NULL;
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  Settings trial = { .path = copy };

  if (copy && self->is_started) {
    GstCamLensModel lens;

    g_clear_pointer (&locker, g_mutex_locker_free);
    if (!gst_cam_calibration_load (&trial.calibration, copy, error))
      return FALSE;
    locker = g_mutex_locker_new (&self->lock);
    if (self->info.width && !fit_lens (&trial, &self->info, &lens, error))
      return FALSE;
  }

  g_free (self->wanted.path);
  self->wanted.path = g_steal_pointer (&copy);
  self->wanted.calibration = trial.calibration;
  self->has_changed = TRUE;
  return TRUE;
}

static void
gst_cam_warp_set_property (
    GObject *object, guint id, const GValue *value, GParamSpec *pspec)
{
  GstCamWarp *self = GST_CAM_WARP (object);
  g_autoptr (GError) error = NULL;
  Settings old;

  if (id - FIRST_PROP == PROP_CALIBRATION) {
    gst_cam_report_renew (GST_ELEMENT (self), pspec->name);
    if (!gst_cam_warp_set_path (self, g_value_get_string (value), &error))
      gst_cam_report_rolled_back (
          GST_ELEMENT (self), pspec->name, value, error->message);
    return;
  }

  g_mutex_lock (&self->lock);
  old = self->wanted;
  gst_cam_prop_set (&props[id - FIRST_PROP], &self->wanted, value);
  self->has_changed |=
      old.zoom != self->wanted.zoom || old.n_threads != self->wanted.n_threads;
  g_mutex_unlock (&self->lock);
}

static void
gst_cam_warp_get_property (
    GObject *object, guint id, GValue *value, G_GNUC_UNUSED GParamSpec *pspec)
{
  GstCamWarp *self = GST_CAM_WARP (object);

  g_mutex_lock (&self->lock);
  gst_cam_prop_get (&props[id - FIRST_PROP], &self->wanted, value);
  g_mutex_unlock (&self->lock);
}

static void
gst_cam_warp_finalize (GObject *object)
{
  GstCamWarp *self = GST_CAM_WARP (object);

  gst_cam_props_clear (props, N_PROPS, &self->wanted);
  g_mutex_clear (&self->lock);
  G_OBJECT_CLASS (gst_cam_warp_parent_class)->finalize (object);
}

static void
gst_cam_warp_class_init (GstCamWarpClass *klass)
{
  static GstStaticPadTemplate sink = GST_STATIC_PAD_TEMPLATE (
      "sink", GST_PAD_SINK, GST_PAD_ALWAYS, GST_STATIC_CAPS (CAPS));
  static GstStaticPadTemplate src = GST_STATIC_PAD_TEMPLATE (
      "src", GST_PAD_SRC, GST_PAD_ALWAYS, GST_STATIC_CAPS (CAPS));
  GObjectClass *object_class = G_OBJECT_CLASS (klass);
  GstElementClass *element_class = GST_ELEMENT_CLASS (klass);
  GstBaseTransformClass *trans_class = GST_BASE_TRANSFORM_CLASS (klass);
  GstVideoFilterClass *filter_class = GST_VIDEO_FILTER_CLASS (klass);

  GST_DEBUG_CATEGORY_INIT (gst_cam_warp_debug, "camwarp", 0, "Lens correction");

  object_class->set_property = gst_cam_warp_set_property;
  object_class->get_property = gst_cam_warp_get_property;
  object_class->finalize = gst_cam_warp_finalize;
  gst_cam_props_install (object_class, props, N_PROPS, FIRST_PROP);

  gst_element_class_set_static_metadata (element_class, "Lens correction",
      "Filter/Effect/Video",
      "Straightens a picture by a calibration of OpenCV or ROS",
      "The gst-plugins-cam project");
  gst_element_class_add_static_pad_template (element_class, &sink);
  gst_element_class_add_static_pad_template (element_class, &src);

  trans_class->start = gst_cam_warp_start;
  trans_class->stop = gst_cam_warp_stop;
  trans_class->before_transform = gst_cam_warp_before_transform;
  trans_class->transform_ip_on_passthrough = FALSE;
  filter_class->set_info = gst_cam_warp_set_info;
  filter_class->transform_frame = gst_cam_warp_transform_frame;
}

static void
gst_cam_warp_init (GstCamWarp *self)
{
  g_mutex_init (&self->lock);
  gst_cam_props_init (props, N_PROPS, &self->wanted);
}
