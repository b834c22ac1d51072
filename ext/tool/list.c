/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* gst-cam list */

#include "ext/io/gstcamv4l2control.h"
#include "ext/platforms/common/gstcamdecoder.h"
#include "ext/platforms/gstcamdiscover.h"
#include "ext/tool/commands.h"

/* The camera that is being listed. */
typedef struct
{
  ToolOutput *out;
  JsonObject *json;
  GstCamSys *sys;
  const gchar *device;
  const gchar *name;
  const GstCamLocation *location;
  /* Among the cameras, or among the decoders. */
  guint index;
} Entry;

static void
print_link (Entry *self, const GstCamGraphLink *link, gboolean first)
{
  JsonObject *json = tool_json_append (self->json, "graph");

  tool_json_set_text (json, "source", link->source->name);
  json_object_set_int_member (json, "source-pad", link->source_pad);
  tool_json_set_text (json, "sink", link->sink->name);
  json_object_set_int_member (json, "sink-pad", link->sink_pad);
  tool_print (self->out, "  %-10s\"%s\":%u -> \"%s\":%u\n",
      first ? "graph" : "", link->source->name, link->source_pad,
      link->sink->name, link->sink_pad);
}

/* Of the links that run side by side with @link, the one for the input that
 * @before arrives at: such blocks pass their n-th input to their n-th link. */
static const GstCamGraphLink *
pick_lane (const GstCamGraph *graph, const GstCamGraphLink *before,
    const GstCamGraphLink *link)
{
  guint lane = 0;

  for (guint i = 0; i < graph->links->len; i++) {
    const GstCamGraphLink *other = graph->links->pdata[i];

    lane += other->sink == before->sink && other->sink_pad < before->sink_pad;
  }
  for (guint i = 0; i < graph->links->len; i++) {
    const GstCamGraphLink *other = graph->links->pdata[i];

    if (other->source == link->source && other->sink == link->sink &&
        lane-- == 0)
      return other;
  }
  return link;
}

/* The shortest route to the node; where there is none, the enabled links. */
static void
print_graph (Entry *self, const gchar *node)
{
  const GstCamLocation *location = self->location;
  g_autoptr (GstCamGraph) graph = location->media_path
      ? gst_cam_graph_open (self->sys, location->media_path, NULL)
      : NULL;
  g_autoptr (GPtrArray) route = NULL;
  const GstCamEntity *from, *to;
  const GPtrArray *links;
  guint count = 0;

  if (!graph)
    return;
  from = gst_cam_graph_find (graph, location->name);
  to = gst_cam_graph_find_path (graph, node);
  route = from && to ? gst_cam_graph_route (graph, from, to) : NULL;
  links = route ? route : graph->links;
  for (guint i = 0; i < links->len; i++) {
    const GstCamGraphLink *link = links->pdata[i];

    if (route && i > 0)
      link = pick_lane (graph, route->pdata[i - 1], link);
    if (route || (link->flags & MEDIA_LNK_FL_ENABLED))
      print_link (self, link, count++ == 0);
  }
}

static gchar *
describe_size (const GstCamMode *mode)
{
  gdouble fps = gst_cam_rate_to_fps (mode->max_rate);
  GString *text = g_string_new (NULL);

  if (mode->width.min != mode->width.max ||
      mode->height.min != mode->height.max)
    g_string_printf (text, "%ux%u to ", mode->width.min, mode->height.min);
  g_string_append_printf (text, "%ux%u", mode->width.max, mode->height.max);
  if (fps > 0)
    g_string_append_printf (text, ", up to %.4g fps", fps);
  return g_string_free (text, FALSE);
}

static void
add_mode (Entry *self, const GstCamMode *mode, const gchar *fourcc)
{
  JsonObject *json = tool_json_append (self->json, "modes");

  tool_json_set_text (json, "format", fourcc);
  json_object_set_boolean_member (json, "raw", mode->raw);
  json_object_set_int_member (json, "min-width", mode->width.min);
  json_object_set_int_member (json, "min-height", mode->height.min);
  json_object_set_int_member (json, "width", mode->width.max);
  json_object_set_int_member (json, "height", mode->height.max);
  json_object_set_double_member (
      json, "fps", gst_cam_rate_to_fps (mode->max_rate));
}

/* One line for each size and rate, with all its formats. */
static void
print_modes (Entry *self, const GArray *modes)
{
  g_autoptr (GPtrArray) sizes = g_ptr_array_new ();
  g_autoptr (GHashTable) formats =
      g_hash_table_new_full (g_str_hash, g_str_equal, g_free, g_free);

  for (guint i = 0; i < modes->len; i++) {
    const GstCamMode *mode = &g_array_index (modes, GstCamMode, i);
    g_autofree gchar *fourcc = mode->format->fourcc
        ? g_strdup_printf (
              "%" GST_FOURCC_FORMAT, GST_FOURCC_ARGS (mode->format->fourcc))
        : g_strdup (gst_video_format_to_string (mode->format->video_format));
    gchar *size = describe_size (mode);
    const gchar *known = g_hash_table_lookup (formats, size);

    add_mode (self, mode, g_strchomp (fourcc));
    if (!known)
      g_ptr_array_add (sizes, size);
    g_hash_table_insert (formats, size,
        known && strstr (known, fourcc)
            ? g_strdup (known)
            : g_strconcat (known ? known : "", " ", fourcc, NULL));
  }
  for (guint i = 0; i < sizes->len; i++)
    tool_print (self->out, "  %-10s%s:%s\n", i ? "" : "modes",
        (const gchar *) sizes->pdata[i],
        (const gchar *) g_hash_table_lookup (formats, sizes->pdata[i]));
}

static void
print_controls (Entry *self, GstCamCamera *camera)
{
  guint count = 0;

  for (guint i = 0; i < camera->control_files->len; i++) {
    GstCamV4l2ControlWalk walk = { .file = camera->control_files->pdata[i] };
    GstCamV4l2Control control;

    for (gchar *name; (name = gst_cam_v4l2_control_next (&walk, &control));
         g_free (name)) {
      JsonObject *json = tool_json_append (self->json, "controls");
      gint64 min = control.min, max = control.max, initial = control.initial;

      /* The range of a 64-bit control reads as zeros. */
      if (min == 0 && max == 0 && !control.writable &&
          gst_cam_v4l2_control_get64 (walk.file, control.id, &initial) == 0)
        min = max = initial;
      tool_json_set_text (json, "name", name);
      json_object_set_int_member (json, "min", min);
      json_object_set_int_member (json, "max", max);
      json_object_set_int_member (json, "default", initial);
      json_object_set_boolean_member (json, "writable", control.writable);
      tool_print (self->out,
          "  %-10s%s: %" G_GINT64_FORMAT " to %" G_GINT64_FORMAT
          ", default %" G_GINT64_FORMAT "%s\n",
          count++ ? "" : "controls", name, min, max, initial,
          control.writable ? "" : ", read-only");
    }
  }
}

/* gst-launch escapes what the shell hands it as one word. */
static void
append_device (GString *line, const gchar *device)
{
  g_autofree gchar *quoted = g_shell_quote (device);
  const gchar *plain = G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "/:,=@._-";

  if (device[0])
    g_string_append_printf (
        line, " device=%s", device[strspn (device, plain)] ? quoted : device);
}

static void
print_pipeline (Entry *self)
{
  g_autoptr (GString) line = g_string_new ("gst-launch-1.0 ");
  /* A simulated node cannot be named. */
  gboolean simulated = self->device[0] && !self->name[0];

  if (self->location->decoder_only) {
    g_string_append (line, "tvdsrc");
    append_device (line, simulated ? self->device : self->location->video_path);
    if (simulated && self->index > 0 && self->index < GST_CAM_TV_INPUTS)
      g_string_append_printf (
          line, " channel-map=%.*s1", (gint) (2 * self->index), "0,0,0,");
    g_string_append (line, " ! deinterlace");
  } else {
    g_string_append (line, "camsrc");
    append_device (line, self->device);
    if (self->index > 0)
      g_string_append_printf (line, " camera=%u", self->index);
    g_string_append (line, " ! camctrl");
  }
  g_string_append (line, " ! videoconvert ! autovideosink");
  tool_json_set_text (self->json, "pipeline", line->str);
  tool_print (self->out, "  %-10s%s\n", "pipeline", line->str);
}

/* A decoder's one mode follows from the standard of its signal. */
static GArray *
list_modes (GstCamCamera *camera, gboolean is_decoder, GError **error)
{
  GstCamDecoder *decoder = (GstCamDecoder *) camera;
  GstCamTvSignal signals[GST_CAM_TV_INPUTS] = { { 0 } };

  if (is_decoder && !decoder->ops->get_signal (decoder, signals, error))
    return NULL;
  if (signals[0].standard != GST_CAM_TV_UNKNOWN)
    decoder->standard = signals[0].standard;
  return gst_cam_camera_list_modes (camera, error);
}

static gboolean
print_entry (Entry *self)
{
  static const GstCamTvLayout single = { GST_CAM_TV_COMPOSITE, 1, 1, { 1 } };
  const GstCamLocation *location = self->location;
  const GstCamOptions options = { .tv =
                                      location->decoder_only ? &single : NULL };
  g_autoptr (GError) error = NULL;
  g_autoptr (GstCamCamera) camera = gst_cam_discover_open (self->sys,
      options.tv ? location->video_path : self->name,
      options.tv ? 0 : self->index, &options, &error);
  g_autoptr (GArray) modes =
      camera ? list_modes (camera, location->decoder_only, &error) : NULL;
  const gchar *label = camera ? camera->label : location->name;
  const gchar *node =
      camera && camera->video_path ? camera->video_path : location->video_path;

  tool_json_set_text (self->json, "name", label);
  tool_json_set_text (self->json, "platform", location->platform->name);
  tool_json_set_text (self->json, "node", node);
  tool_print (self->out, "%s\n  %-10s%s\n  %-10s%s\n", label, "platform",
      location->platform->name, "node", node);
  print_graph (self, node);
  if (modes) {
    print_modes (self, modes);
    print_controls (self, camera);
  } else {
    g_strdelimit (error->message, "\n", ' ');
    tool_json_set_text (self->json, "error", error->message);
    tool_print (self->out, "  %-10s%s\n", "error", error->message);
  }
  print_pipeline (self);
  return modes != NULL;
}

static gboolean
run (ToolOutput *out, gchar **arguments, GError **error)
{
  Entry entry = { .out = out, .device = arguments[0] ? arguments[0] : "" };
  g_autoptr (GstCamSys) sys =
      gst_cam_sys_for_device (entry.device, &entry.name, error);
  g_autoptr (GPtrArray) locations =
      sys ? gst_cam_discover_fitting (sys, entry.name, error) : NULL;
  guint counts[2] = { 0 };
  gboolean fine = TRUE;

  tool_json_array (out->root, "cameras");
  if (!locations)
    return FALSE;
  entry.sys = sys;
  for (guint i = 0; i < locations->len; i++) {
    entry.location = locations->pdata[i];
    entry.index = counts[entry.location->decoder_only ? 1 : 0]++;
    entry.json = tool_json_append (out->root, "cameras");
    tool_print (out, "%s", i ? "\n" : "");
    fine &= print_entry (&entry);
  }
  return fine;
}

const ToolCommand tool_list_command = {
  .name = "list",
  .arguments = "[DEVICE]",
  .summary = "List cameras, their modes and controls, and a pipeline for each",
  .description = "DEVICE is as camsrc's `device`: a node, a part of a name, or "
                 "sim[:BOARD].\n",
  .max_arguments = 1,
  .run = run,
};
