/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/boxes/gstcamboxes.h"

#include <math.h>
#include <string.h>

#include "ext/capture/gstcamcapture.h"
#include "ext/elements/base/gstcamreport.h"
#include "ext/elements/boxes/gstcambox.h"
#include "ext/elements/negotiate/gstcamdmacaps.h"
#include "ext/io/gstcamlog.h"

#define MIN_THICKNESS 4
#define ROWS_PER_THICKNESS 270
/* What rounding may add to an edge that is meant to be on a pixel's. */
#define SLACK 1e-3
/* Frames from a new view to the first that is captured with it, at most. */
#define VIEW_DELAY 3

/* Of one stream. */
typedef struct
{
  guint n_outlines;
  GstCamOutline outlines[GST_CAM_MAX_OUTLINES];
} Drawing;

/* What the hardware has been told to write for each stream, in fractions of the
 * sensor's picture. */
typedef struct
{
  GstCamIspRect rects[GST_CAM_MAX_STREAMS];
  /* Once there is a newer one: the last start of a frame that may show it. */
  gint64 until_ns;
} View;

/* From fractions of the sensor's unflipped picture to those of another, which
 * has @size pixels. */
typedef struct
{
  gdouble scale[2], offset[2];
  gdouble size[2];
} Map;

struct _GstCamBoxes
{
  GstElement *owner;

  GMutex lock;
  GValue value;     /* lock */
  gboolean changed; /* lock */

  /* The value in force, and its GstCamBox; NULL until a stream has had any. */
  GValue taken;
  GArray *boxes;

  /* Where the boxes are given, and in which mode. */
  Map reference;
  GstCamStream reference_stream;

  GstCamCamera *camera;
  const GstCamStreamPlan *plan;
  const GstCamCaptureConfig *config;
  guint flips;
  /* Each View that a frame may have, the newest first. */
  GArray *views;
  gint64 last_start_ns;
  /* What the hardware was last asked for, and whether it draws that. */
  Drawing asked[GST_CAM_MAX_STREAMS];
  gboolean in_hardware[GST_CAM_MAX_STREAMS];

  /* What `plan` and `config` point to in a copy for a still. */
  GstCamStreamPlan own_plan;
  GstCamCaptureConfig own_config;
};

static void
map_crop (Map *map, guint axis, gdouble start, gdouble length)
{
  map->scale[axis] /= length;
  map->offset[axis] = (map->offset[axis] - start) / length;
}

static void
map_centre (Map *map, guint axis, gdouble share)
{
  map_crop (map, axis, (1 - share) / 2, share);
}

static void
map_flip (Map *map, guint axis, gboolean flipped)
{
  if (flipped)
    map_crop (map, axis, 1, -1);
}

/* What the hardware writes without zoom. */
static GstCamIspRect
find_plain_view (const GstCamStream *stream)
{
  GstCamIspRect view;

  for (guint axis = 0; axis < 2; axis++) {
    view.size[axis] = stream->shown[axis] > 0 ? stream->shown[axis] : 1;
    view.origin[axis] = (1 - view.size[axis]) / 2;
  }
  return view;
}

static Map
map_stream (const GstCamStream *stream, guint flips, GstCamIspRect view)
{
  const GstCamLayout *layout = &stream->format.layout;
  Map map = { { 1, 1 }, { 0, 0 }, { layout->width, layout->height } };

  map_flip (&map, 0, (flips & GST_CAM_FLIP_HORIZONTAL) != 0);
  map_flip (&map, 1, (flips & GST_CAM_FLIP_VERTICAL) != 0);
  for (guint axis = 0; axis < 2; axis++) {
    map_crop (&map, axis, view.origin[axis], view.size[axis]);
    if (stream->written[axis] > 0)
      map_crop (&map, axis,
          (gdouble) stream->margin[axis] / stream->written[axis],
          map.size[axis] / stream->written[axis]);
  }
  return map;
}

/* Our scalers show the middle, as far as the shape of @caps allows. */
static void
map_scale (Map *map, const GstStructure *caps)
{
  gint width = 1, height = 1;
  gdouble shape;

  gst_structure_get_int (caps, "width", &width);
  gst_structure_get_int (caps, "height", &height);
  shape = width * map->size[1] / (height * map->size[0]);
  map_centre (map, 0, fmin (shape, 1));
  map_centre (map, 1, fmin (1 / shape, 1));
}

static void
map_view (Map *map, GstCamIspView view)
{
  for (guint axis = 0; axis < 2; axis++) {
    map_crop (map, axis, view.rect.origin[axis] / map->size[axis],
        view.rect.size[axis] / map->size[axis]);
    map_flip (map, axis, view.flipped[axis]);
    map->size[axis] = view.rect.size[axis];
  }
}

/* With view number @age. */
static Map
map_frame (const GstCamBoxes *self, guint index, guint age)
{
  const GstCamStream *stream = &self->config->streams[index];

  return map_stream (stream, self->flips ^ stream->undone_flips,
      g_array_index (self->views, View, age).rects[index]);
}

static Map
map_output (const GstCamBoxes *self, guint index, guint age, GstCamSoftIsp *isp)
{
  const GstCamPlanOutput *output = &self->plan->outputs[index];
  Map map = map_frame (self, output->stream, age);
  guint picture = 0;

  for (guint i = 0; i < index; i++)
    picture += self->plan->outputs[i].path == GST_CAM_PATH_SOFTWARE;
  if (output->path == GST_CAM_PATH_SOFTWARE)
    map_view (&map, gst_cam_soft_isp_get_view (isp, picture));
  else if (output->path == GST_CAM_PATH_CONVERTED && !output->keeps_caps)
    map_scale (&map, output->caps);
  return map;
}

void
gst_cam_boxes_set_reference (GstCamBoxes *self, const GstCamPlanOutput *output,
    const GstCamCaptureConfig *config, GstCamSoftIsp *isp)
{
  const GstCamStream *stream = &config->streams[output->stream];
  Map map = map_stream (stream, 0, find_plain_view (stream));

  if (output->path == GST_CAM_PATH_SOFTWARE)
    map_view (&map, (GstCamIspView){ .rect = gst_cam_soft_isp_get_crop (isp) });
  if (output->path == GST_CAM_PATH_SOFTWARE ||
      (output->path == GST_CAM_PATH_CONVERTED && !output->keeps_caps))
    map_scale (&map, output->caps);
  self->reference = map;
  self->reference_stream = *stream;
}

/* Rounds outwards. FALSE if nothing of @box is in the picture. */
static gboolean
place (const GstCamBox *box, const Map *from, const Map *to,
    const guint size[2], GstCamOutline *outline)
{
  const gint thickness = MAX (
      GST_ROUND_DOWN_2 ((gint) size[1] / ROWS_PER_THICKNESS), MIN_THICKNESS);
  /* Hardware would enlarge a smaller outline, even beyond the picture. */
  const gint least = box->fill ? 0 : 2 * thickness;
  gint start[2], end[2];

  for (guint axis = 0; axis < 2; axis++) {
    const gdouble scale = to->scale[axis] / from->scale[axis] * size[axis];
    const gdouble offset =
        to->offset[axis] * size[axis] - from->offset[axis] * scale;
    const gdouble a = CLAMP (box->start[axis] * scale + offset, 0, size[axis]);
    const gdouble b = CLAMP (box->end[axis] * scale + offset, 0, size[axis]);

    if (fabs (a - b) <= 2 * SLACK)
      return FALSE;
    start[axis] = (gint) (fmin (a, b) + SLACK);
    start[axis] = GST_ROUND_DOWN_2 (
        MIN (start[axis], MAX ((gint) size[axis] - least, 0)));
    end[axis] = GST_ROUND_UP_2 ((gint) ceil (fmax (a, b) - SLACK));
    end[axis] = MIN (MAX (end[axis], start[axis] + least), (gint) size[axis]);
  }
  *outline = (GstCamOutline){ { start[0], start[1], end[0] - start[0],
                                  end[1] - start[1] },
    (guint) thickness, box->color };
  return TRUE;
}

GParamSpec *
gst_cam_boxes_new_spec (void)
{
  return gst_param_spec_array ("boxes", "Boxes",
      "Outlines and privacy masks: structures with x, y, width and height in "
      "fractions of the picture, color (0xRRGGBB) and fill",
      NULL,
      G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS | GST_PARAM_MUTABLE_PLAYING);
}

GstCamBoxes *
gst_cam_boxes_new (GstElement *owner)
{
  GstCamBoxes *self = g_new0 (GstCamBoxes, 1);

  self->owner = owner;
  g_mutex_init (&self->lock);
  g_value_init (&self->value, GST_TYPE_ARRAY);
  g_value_init (&self->taken, GST_TYPE_ARRAY);
  self->views = g_array_new (FALSE, FALSE, sizeof (View));
  return self;
}

void
gst_cam_boxes_free (GstCamBoxes *self)
{
  gst_cam_boxes_reset (self);
  g_array_unref (self->views);
  gst_cam_stream_plan_clear (&self->own_plan);
  g_value_unset (&self->taken);
  g_value_unset (&self->value);
  g_mutex_clear (&self->lock);
  g_free (self);
}

void
gst_cam_boxes_set (GstCamBoxes *self, const GValue *value)
{
  gst_cam_report_renew (self->owner, "boxes");
  g_mutex_lock (&self->lock);
  g_value_copy (value, &self->value);
  self->changed = TRUE;
  g_mutex_unlock (&self->lock);
}

void
gst_cam_boxes_get (GstCamBoxes *self, GValue *value)
{
  g_mutex_lock (&self->lock);
  g_value_copy (&self->value, value);
  g_mutex_unlock (&self->lock);
}

/* Nothing tells which frame is the first with a new view. */
static void
note_view (GstCamBoxes *self)
{
  GstCamSys *sys = self->camera->sys;
  View view = { .until_ns = G_MAXINT64 };

  for (guint i = 0; i < self->config->n_streams; i++) {
    const GstCamStream *stream = &self->config->streams[i];

    if (self->config->max_zoom <= 1 ||
        !self->camera->ops->get_view (self->camera, stream, &view.rects[i]))
      view.rects[i] = find_plain_view (stream);
  }
  if (self->views->len > 0) {
    View *last = &g_array_index (self->views, View, 0);

    if (memcmp ((guint8 *) &view, (guint8 *) last, sizeof view) == 0)
      return;
    last->until_ns = sys->now_ns (sys) +
        VIEW_DELAY * gst_cam_capture_config_period_ns (self->config);
  }
  g_array_prepend_val (self->views, view);
}

/* After a gap, the picture may be as old as the last one. */
static void
age_views (GstCamBoxes *self, const GstCamFrameSet *set)
{
  const gint64 start_ns = set->n_lost ? self->last_start_ns : set->start_ns;

  self->last_start_ns = set->start_ns;
  for (guint i = 1; i < self->views->len; i++) {
    if (g_array_index (self->views, View, i).until_ns < start_ns)
      g_array_set_size (self->views, i);
  }
}

void
gst_cam_boxes_start (GstCamBoxes *self, GstCamCamera *camera,
    const GstCamStreamPlan *plan, const GstCamCaptureConfig *config,
    guint flips)
{
  self->camera = camera;
  self->plan = plan;
  self->config = config;
  self->flips = flips;
  g_array_set_size (self->views, 0);
  note_view (self);
  memset (self->asked, 0, sizeof (self->asked));
  memset (self->in_hardware, 0, sizeof (self->in_hardware));
}

void
gst_cam_boxes_reset (GstCamBoxes *self)
{
  g_clear_pointer (&self->boxes, g_array_unref);
}

static gboolean
has_mask (const GArray *boxes)
{
  for (guint i = 0; i < boxes->len; i++) {
    if (g_array_index (boxes, GstCamBox, i).fill)
      return TRUE;
  }
  return FALSE;
}

/* What the plan's output @index has that cannot be painted on, or NULL. */
static const gchar *
find_obstacle (const GstCamBoxes *self, guint index)
{
  const GstCamPlanOutput *output = &self->plan->outputs[index];
  const gchar *format = gst_structure_get_string (output->caps, "format");

  if (output->path == GST_CAM_PATH_RAW)
    return "raw frames";
  if (!gst_structure_has_name (output->caps, "video/x-raw"))
    return "compressed frames";
  if (!gst_cam_box_can_paint (
          gst_video_format_get_info (gst_video_format_from_string (format))))
    return format;
  if (gst_cam_dma_caps_is_marked (output->caps) &&
      self->config->streams[output->stream].quirks & GST_CAM_QUIRK_READ_ONLY)
    return "this board's DMABuf caps";
  return NULL;
}

static gboolean
check_pads (const GstCamBoxes *self, const GArray *boxes, GError **error)
{
  for (guint i = 0; has_mask (boxes) && i < self->plan->n_outputs; i++) {
    if (find_obstacle (self, i))
      return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
          "A pad with %s would show what the mask hides.\nAsk for plain "
          "video/x-raw on every pad, or take the mask away.",
          find_obstacle (self, i));
  }
  return TRUE;
}

/* FALSE if there is a new value that is no good. It is then left in @refused,
 * and the last good one reads back, if there is one. */
static gboolean
take_value (GstCamBoxes *self, GValue *refused, GError **error)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);
  g_autoptr (GArray) boxes = NULL;

  if (self->boxes && !self->changed)
    return TRUE;
  self->changed = FALSE;
  boxes = g_array_new (FALSE, FALSE, sizeof (GstCamBox));
  if (!gst_cam_box_read_all (&self->value, boxes, error) ||
      !check_pads (self, boxes, error)) {
    gst_value_init_and_copy (refused, &self->value);
    if (self->boxes)
      g_value_copy (&self->taken, &self->value);
    return FALSE;
  }

  g_value_copy (&self->value, &self->taken);
  g_clear_pointer (&self->boxes, g_array_unref);
  self->boxes = g_steal_pointer (&boxes);
  return TRUE;
}

/* Beside a mask the outlines are ours too, so that all change on one frame. */
static void
offer_to_hardware (GstCamBoxes *self, guint index)
{
  const GstCamStream *stream = &self->config->streams[index];
  const guint size[] = { stream->format.layout.width,
    stream->format.layout.height };
  const gboolean fits =
      !has_mask (self->boxes) && self->boxes->len <= GST_CAM_MAX_OUTLINES;
  const Map to = map_frame (self, index, 0);
  Drawing drawing = { 0 };

  for (guint i = 0; fits && i < self->boxes->len; i++)
    drawing.n_outlines += place (&g_array_index (self->boxes, GstCamBox, i),
        &self->reference, &to, size, &drawing.outlines[drawing.n_outlines]);
  if (memcmp (&drawing, &self->asked[index], sizeof (drawing)) == 0)
    return;

  self->asked[index] = drawing;
  self->in_hardware[index] =
      self->camera->ops->draw_outlines (
          self->camera, stream, drawing.outlines, drawing.n_outlines) &&
      drawing.n_outlines > 0;
  GST_CAM_DEBUG (ISP, "stream %u: %u boxes, drawn by %s", index,
      self->boxes->len, self->in_hardware[index] ? "the hardware" : "software");
}

static void
report_bare_pads (const GstCamBoxes *self)
{
  for (guint i = 0; self->boxes->len > 0 && i < self->plan->n_outputs; i++) {
    if (!self->in_hardware[self->plan->outputs[i].stream] &&
        find_obstacle (self, i))
      gst_cam_report_once (self->owner, "outlines",
          "boxes: a pad with %s gets no outlines.", find_obstacle (self, i));
  }
}

gboolean
gst_cam_boxes_update (GstCamBoxes *self, GError **error)
{
  g_auto (GValue) refused = G_VALUE_INIT;
  g_autoptr (GError) failure = NULL;

  if (!take_value (self, &refused, &failure) && self->boxes) {
    gst_cam_report_rolled_back (
        self->owner, "boxes", &refused, failure->message);
    g_object_notify (G_OBJECT (self->owner), "boxes");
    g_clear_error (&failure);
  }
  /* The pads may have changed as well. */
  if (!self->boxes || !check_pads (self, self->boxes, &failure)) {
    g_propagate_prefixed_error (error, g_steal_pointer (&failure), "boxes: ");
    return FALSE;
  }

  note_view (self);
  for (guint i = 0; i < self->config->n_streams; i++) {
    if (self->camera->ops->draw_outlines &&
        !self->config->streams[i].mode.raw &&
        (self->boxes->len > 0 || self->asked[i].n_outlines > 0))
      offer_to_hardware (self, i);
  }
  report_bare_pads (self);
  return TRUE;
}

static gboolean
has_same_view (const GstCamStream *a, const GstCamStream *b)
{
  const gdouble sizes[2][2] = {
    { a->mode.sensor_width ? a->mode.sensor_width : a->width,
        a->mode.sensor_width ? a->mode.sensor_height : a->height },
    { b->mode.sensor_width ? b->mode.sensor_width : b->width,
        b->mode.sensor_width ? b->mode.sensor_height : b->height },
  };

  return (sizes[0][0] == sizes[1][0] && sizes[0][1] == sizes[1][1]) ||
      (a->mode.view > 0 && a->mode.view == b->mode.view &&
          sizes[0][0] * sizes[1][1] == sizes[1][0] * sizes[0][1]);
}

GstCamBoxes *
gst_cam_boxes_copy_for_still (
    const GstCamBoxes *self, const GstCamStreamPlan *plan, GError **error)
{
  GstCamBoxes *copy = gst_cam_boxes_new (self->owner);
  const gboolean placed =
      has_same_view (&self->reference_stream, &self->config->streams[0]);

  copy->own_plan = *plan;
  for (guint i = 0; i < plan->n_outputs; i++)
    copy->own_plan.outputs[i].caps = gst_structure_copy (plan->outputs[i].caps);
  copy->own_config = *self->config;
  copy->plan = &copy->own_plan;
  copy->config = &copy->own_config;
  copy->flips = self->flips;
  g_array_append_vals (copy->views, self->views->data, self->views->len);
  memcpy (copy->in_hardware, self->in_hardware, sizeof (copy->in_hardware));
  copy->reference = self->reference;
  if (placed)
    copy->boxes = g_array_ref (self->boxes);

  if (placed || !has_mask (self->boxes)
          ? check_pads (copy, self->boxes, error)
          : gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
                "Its mode may show another view, in which the mask would be "
                "out of place.\nSet sensor-mode, so that both have one mode."))
    return copy;
  gst_cam_boxes_free (copy);
  return NULL;
}

gboolean
gst_cam_boxes_need_paint (const GstCamBoxes *self, guint index)
{
  return self->boxes && self->boxes->len > 0 &&
      !self->in_hardware[self->plan->outputs[index].stream] &&
      !find_obstacle (self, index);
}

void
gst_cam_boxes_begin_frame (GstCamBoxes *self, GstCamFrameSet *set)
{
  age_views (self, set);
  for (guint i = 0; self->boxes && i < self->plan->n_outputs; i++) {
    const guint stream = self->plan->outputs[i].stream;

    if (self->config->streams[stream].quirks & GST_CAM_QUIRK_READ_ONLY &&
        gst_cam_boxes_need_paint (self, i))
      set->pictures[stream].spare = FALSE;
  }
}

/* Makes @area take in @more. An empty one has nothing. */
static void
extend (GstVideoRectangle *area, GstVideoRectangle more)
{
  const GstVideoRectangle old = area->w > 0 ? *area : more;

  area->x = MIN (old.x, more.x);
  area->y = MIN (old.y, more.y);
  area->w = MAX (old.x + old.w, more.x + more.w) - area->x;
  area->h = MAX (old.y + old.h, more.y + more.h) - area->y;
}

/* A mask covers its place in each view that the frame may have. */
void
gst_cam_boxes_paint (const GstCamBoxes *self, guint index, GstCamSoftIsp *isp,
    GstVideoFrame *frame)
{
  const guint size[] = { (guint) frame->info.width,
    (guint) frame->info.height };

  for (guint i = 0; i < self->boxes->len; i++) {
    const GstCamBox *box = &g_array_index (self->boxes, GstCamBox, i);
    GstCamOutline outline = { 0 };
    GstVideoRectangle area = { 0 };

    for (guint age = 0; age < (box->fill ? self->views->len : 1); age++) {
      const Map to = map_output (self, index, age, isp);

      if (place (box, &self->reference, &to, size, &outline))
        extend (&area, outline.area);
    }
    outline.area = area;
    if (area.w > 0)
      gst_cam_box_paint (frame, &outline, box->fill);
  }
}
