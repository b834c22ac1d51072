/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/camsrc/gstcamtagger.h"

#include <gst/tag/tag.h>
#include <math.h>

#include "ext/io/gstcamlog.h"

#define ISO_AT_UNIT_GAIN 100
/* Sinks post each tag event, and not every application empties its bus. So a
 * video's tags follow only changes of this many stops. */
#define VIDEO_STEP_EV (1.0 / 3)

struct _GstCamTagger
{
  GstCamOwnership *ownership;

  GMutex lock;
  /* Under @lock. The name is interned. */
  const gchar *model;
  gboolean applied;
  /* Of the coming frames, of those captured @since, and of those before. */
  GstCamTurn next_turn;
  GstCamTurn turn;
  GstCamTurn old_turn;
  GstClockTime since;
};

typedef struct
{
  const gchar *model;
  GstCamTurn turn;
  gint64 date_s;
  /* 0 if unknown. */
  gdouble exposure_us;
  gdouble gain;
  gboolean auto_exposure;
  /* The tag's value, or NULL. */
  const gchar *white_balance;
} Facts;

/* One pad's, for the thread that pushes on it. */
typedef struct
{
  GstCamTagger *tagger;
  /* The sequence number of its STREAM_START. */
  guint32 stream;
  /* The last that went out, and what it said. */
  GstEvent *event;
  Facts facts;
  gboolean was_turned;
  /* The application's tags outrank ours: those for the stream, which have to
   * stay in what we send, and those that get to the file by another way. */
  GstTagList *given;
  GstTagList *elsewhere;
  gboolean has_picture_writer;
} Watch;

GstCamTagger *
gst_cam_tagger_new (GstCamOwnership *ownership)
{
  GstCamTagger *self = g_new0 (GstCamTagger, 1);

  /* Despite its name, this registers the tags of photography too. */
  gst_tag_register_musicbrainz_tags ();
  self->ownership = ownership;
  g_mutex_init (&self->lock);
  return self;
}

void
gst_cam_tagger_free (GstCamTagger *self)
{
  g_mutex_clear (&self->lock);
  g_free (self);
}

void
gst_cam_tagger_describe (
    GstCamTagger *self, const gchar *model, GstCamTurn turn, gboolean applied)
{
  g_autofree gchar *text = g_utf8_make_valid (model, -1);
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  self->model = text[0] ? g_intern_string (text) : NULL;
  self->next_turn = turn;
  self->applied = applied;
}

void
gst_cam_tagger_note_frame (GstCamTagger *self, const GstCamFrameMeta *meta)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  if (self->turn != self->next_turn) {
    self->old_turn = self->turn;
    self->turn = self->next_turn;
    self->since = meta->capture_time;
  }
  self->since = MIN (self->since, meta->capture_time);
}

GstCamTurn
gst_cam_tagger_get_turn (GstCamTagger *self, const GstCamFrameMeta *meta)
{
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return meta && meta->capture_time < self->since ? self->old_turn : self->turn;
}

static Facts
find_facts (GstCamTagger *self, GstCaps *caps, const GstCamFrameMeta *meta)
{
  const GstCamControlFields controlled =
      gst_cam_ownership_get_controlled (self->ownership);
  const gboolean auto_balance =
      meta->self_balanced || controlled & GST_CAM_CONTROL_WHITE_BALANCE;
  const GstCamTurn turn = gst_cam_tagger_get_turn (self, meta);
  g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&self->lock);

  return (Facts){
    .model = self->model,
    .turn = self->applied && gst_cam_turn_is_possible (caps) ? GST_CAM_TURN_NONE
                                                             : turn,
    .date_s = g_get_real_time () / G_USEC_PER_SEC,
    .exposure_us = meta->exposure_us,
    .gain = meta->gain * (meta->digital_gain > 0 ? meta->digital_gain : 1),
    .auto_exposure = (controlled & GST_CAM_CONTROL_EXPOSURE) != 0,
    .white_balance = auto_balance ? "auto"
        : meta->red_gain > 0      ? "manual"
                                  : NULL,
  };
}

static gboolean
is_near (gdouble a, gdouble b, gdouble stops)
{
  return a == b || (a > 0 && b > 0 && fabs (log2 (a / b)) < stops);
}

static gboolean
facts_agree (const Facts *a, const Facts *b, gdouble stops)
{
  return a->model == b->model && a->turn == b->turn && a->date_s == b->date_s &&
      a->auto_exposure == b->auto_exposure &&
      g_strcmp0 (a->white_balance, b->white_balance) == 0 &&
      is_near (a->exposure_us, b->exposure_us, stops) &&
      is_near (a->gain, b->gain, stops);
}

#define ADD(tags, ...) \
  gst_tag_list_add (tags, GST_TAG_MERGE_REPLACE, __VA_ARGS__, NULL)

static GstTagList *
make_tags (const Facts *facts, gboolean with_turn)
{
  GstTagList *tags = gst_tag_list_new_empty ();
  GDateTime *time = g_date_time_new_from_unix_local (facts->date_s);
  g_autoptr (GstDateTime) date =
      time ? gst_date_time_new_from_g_date_time (time) : NULL;

  if (date)
    ADD (tags, GST_TAG_DATE_TIME, date);
  if (facts->model)
    ADD (tags, GST_TAG_DEVICE_MODEL, facts->model);
  if (with_turn)
    ADD (tags, GST_TAG_IMAGE_ORIENTATION, gst_cam_turn_to_tag (facts->turn));
  if (facts->exposure_us > 0)
    ADD (tags, GST_TAG_CAPTURING_SHUTTER_SPEED,
        (gint) CLAMP (round (facts->exposure_us), 1, G_MAXINT), G_USEC_PER_SEC,
        GST_TAG_CAPTURING_EXPOSURE_MODE,
        facts->auto_exposure ? "auto-exposure" : "manual-exposure");
  /* EXIF has 16 bits for it. */
  if (facts->gain > 0)
    ADD (tags, GST_TAG_CAPTURING_ISO_SPEED,
        (gint) CLAMP (round (facts->gain * ISO_AT_UNIT_GAIN), 1, G_MAXUINT16));
  if (facts->white_balance)
    ADD (tags, GST_TAG_CAPTURING_WHITE_BALANCE, facts->white_balance);
  return tags;
}

static gboolean
writes_pictures (GstElement *element)
{
  GstPadTemplate *templ = gst_element_get_pad_template (element, "src");
  const GstCaps *caps = templ ? GST_PAD_TEMPLATE_CAPS (templ) : NULL;

  return GST_IS_TAG_SETTER (element) && caps && gst_caps_get_size (caps) > 0 &&
      g_str_has_prefix (
          gst_structure_get_name (gst_caps_get_structure (caps, 0)), "image/");
}

/* As it comes, jifmux keeps the first value of each tag, and would write the
 * first picture's exposure into all. What that mode is for, the rank of the
 * application's tags, is then ours to see to. */
static void
let_follow (Watch *watch, GstTagSetter *setter)
{
  const GstTagList *given;

  if (gst_tag_setter_get_tag_merge_mode (setter) != GST_TAG_MERGE_KEEP)
    return;

  GST_CAM_INFO (CAPTURE, "%s is set to take each picture's tags",
      GST_OBJECT_NAME (setter));
  given = watch->event ? NULL : gst_tag_setter_get_tag_list (setter);
  if (given)
    gst_tag_list_insert (watch->elsewhere, given, GST_TAG_MERGE_REPLACE);
  gst_tag_setter_set_tag_merge_mode (setter, GST_TAG_MERGE_REPLACE);
}

static gboolean
look_for_writers (GstPad *pad, gpointer data)
{
  Watch *watch = data;
  g_autoptr (GstPad) peer = gst_pad_get_peer (pad);
  g_autoptr (GstElement) element =
      peer ? gst_pad_get_parent_element (peer) : NULL;

  if (element && writes_pictures (element)) {
    let_follow (watch, GST_TAG_SETTER (element));
    watch->has_picture_writer = TRUE;
  } else if (peer) {
    gst_pad_forward (peer, look_for_writers, watch);
  }
  return FALSE;
}

static gboolean
is_still (GstCaps *caps)
{
  gint frames = 1, seconds;

  return caps &&
      gst_structure_get_fraction (
          gst_caps_get_structure (caps, 0), "framerate", &frames, &seconds) &&
      frames == 0;
}

/* A pad holds one list of each scope. */
static GstEvent *
find_tags (GstPad *pad, GstTagScope scope, GstTagList **tags)
{
  GstEvent *event;

  for (guint i = 0; (event = gst_pad_get_sticky_event (pad, GST_EVENT_TAG, i));
       i++) {
    gst_event_parse_tag (event, tags);
    if (gst_tag_list_get_scope (*tags) == scope)
      break;
    gst_event_unref (event);
  }
  return event;
}

/* Returns whether the pad still has our last list. */
static gboolean
check_stream_tags (Watch *watch, GstPad *pad)
{
  GstTagList *tags;
  g_autoptr (GstEvent) event = find_tags (pad, GST_TAG_SCOPE_STREAM, &tags);

  /* A pad with an offset may hold a copy. */
  if (event && watch->event &&
      gst_event_get_seqnum (event) == gst_event_get_seqnum (watch->event))
    return TRUE;
  if (event)
    gst_tag_list_insert (watch->given, tags, GST_TAG_MERGE_REPLACE);
  return FALSE;
}

static void
remove_tag (
    G_GNUC_UNUSED const GstTagList *list, const gchar *tag, gpointer from)
{
  gst_tag_list_remove_tag (from, tag);
}

/* Muxers describe the file by the global tags, so the first list is that too.
 */
static void
send_tags (Watch *watch, GstPad *pad)
{
  GstTagList *tags = make_tags (&watch->facts, watch->was_turned), *global;
  g_autoptr (GstEvent) theirs =
      watch->event ? NULL : find_tags (pad, GST_TAG_SCOPE_GLOBAL, &global);

  if (theirs)
    gst_tag_list_insert (watch->elsewhere, global, GST_TAG_MERGE_REPLACE);
  gst_tag_list_foreach (watch->elsewhere, remove_tag, tags);
  gst_tag_list_foreach (watch->given, remove_tag, tags);
  if (!watch->event) {
    global =
        gst_tag_list_merge (theirs ? global : NULL, tags, GST_TAG_MERGE_KEEP);
    gst_tag_list_set_scope (global, GST_TAG_SCOPE_GLOBAL);
    gst_pad_push_event (pad, gst_event_new_tag (global));
  }

  gst_tag_list_insert (tags, watch->given, GST_TAG_MERGE_REPLACE);
  gst_event_take (&watch->event, gst_event_new_tag (tags));
  gst_pad_push_event (pad, gst_event_ref (watch->event));
}

static void
watch_clear (Watch *watch)
{
  gst_event_replace (&watch->event, NULL);
  g_clear_pointer (&watch->given, gst_tag_list_unref);
  g_clear_pointer (&watch->elsewhere, gst_tag_list_unref);
}

/* Nothing carries over from one stream to the next. */
static void
follow_stream (Watch *watch, GstPad *pad)
{
  g_autoptr (GstEvent) start =
      gst_pad_get_sticky_event (pad, GST_EVENT_STREAM_START, 0);
  const guint32 stream = start ? gst_event_get_seqnum (start) : 0;

  if (watch->given && stream == watch->stream)
    return;
  watch_clear (watch);
  *watch = (Watch){ watch->tagger, stream, .given = gst_tag_list_new_empty (),
    .elsewhere = gst_tag_list_new_empty () };
}

static GstPadProbeReturn
on_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Watch *watch = data;
  const GstCamFrameMeta *meta = gst_buffer_get_cam_frame_meta (info->data);
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  gboolean current, single;
  Facts facts;

  if (!meta)
    return GST_PAD_PROBE_OK;
  follow_stream (watch, pad);
  current = check_stream_tags (watch, pad);
  facts = find_facts (watch->tagger, caps, meta);
  if (current && facts_agree (&facts, &watch->facts, 0))
    return GST_PAD_PROBE_OK;

  watch->has_picture_writer = FALSE;
  look_for_writers (pad, watch);
  single = watch->has_picture_writer || is_still (caps);
  /* A video's date is that of its start. */
  if (!single && watch->event)
    facts.date_s = watch->facts.date_s;
  if (!single && current && facts_agree (&facts, &watch->facts, VIDEO_STEP_EV))
    return GST_PAD_PROBE_OK;

  watch->was_turned |= facts.turn != GST_CAM_TURN_NONE;
  watch->facts = facts;
  send_tags (watch, pad);
  return GST_PAD_PROBE_OK;
}

static void
watch_free (gpointer data)
{
  watch_clear (data);
  g_free (data);
}

void
gst_cam_tagger_watch (GstCamTagger *self, GstPad *pad)
{
  Watch *watch = g_new0 (Watch, 1);

  watch->tagger = self;
  gst_pad_add_probe (
      pad, GST_PAD_PROBE_TYPE_BUFFER, on_buffer, watch, watch_free);
}
