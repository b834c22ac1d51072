/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/elements/base/gstcamchanges.h"

#include "ext/elements/base/gstcamreport.h"
#include "ext/io/gstcamlog.h"

typedef enum
{
  IN_BATCH,
  WAITING,
  WAITING_ALONE,
  ON_TRIAL,
} Stage;

typedef struct
{
  const GstCamProp *prop;
  guint id;
  Stage stage;
  GValue value;
  /* While it is on trial. */
  GValue before;
} Change;

struct _GstCamChanges
{
  GstElement *element;
  const GstCamPropAccess *access;

  GMutex lock;
  /* Under @lock. */
  gboolean running;
  GQueue changes;
};

#define LOCKED(self) \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = \
      g_mutex_locker_new (&(self)->lock)

static void
change_free (gpointer data)
{
  Change *change = data;

  g_value_unset (&change->value);
  g_value_unset (&change->before);
  g_free (change);
}

GstCamChanges *
gst_cam_changes_new (GstElement *element, const GstCamPropAccess *access)
{
  GstCamChanges *self = g_new0 (GstCamChanges, 1);

  self->element = element;
  self->access = access;
  g_mutex_init (&self->lock);
  return self;
}

void
gst_cam_changes_free (GstCamChanges *self)
{
  g_list_free_full (self->changes.head, change_free);
  g_mutex_clear (&self->lock);
  g_free (self);
}

/* Called with the lock, as are the next two. */
static Change *
find_waiting (GstCamChanges *self, guint id)
{
  for (GList *link = self->changes.tail; link; link = link->prev) {
    Change *change = link->data;

    if (change->id == id && change->stage != ON_TRIAL)
      return change;
  }
  return NULL;
}

static Change *
find_stage (GstCamChanges *self, Stage stage)
{
  for (GList *link = self->changes.head; link; link = link->next) {
    if (((Change *) link->data)->stage == stage)
      return link->data;
  }
  return NULL;
}

static void
drop (GstCamChanges *self, Change *change)
{
  g_queue_remove (&self->changes, change);
  change_free (change);
}

GstCamEffect
gst_cam_changes_set (
    GstCamChanges *self, const GstCamProp *prop, guint id, const GValue *value)
{
  if (prop->effect != GST_CAM_EFFECT_NONE &&
      prop->effect != GST_CAM_EFFECT_NEXT_START) {
    LOCKED (self);
    Change *change = find_waiting (self, id);

    if (change)
      drop (self, change);
    if (self->running) {
      change = g_new0 (Change, 1);
      *change = (Change){ .prop = prop, .id = id, .stage = IN_BATCH };
      gst_value_init_and_copy (&change->value, value);
      g_value_init (&change->before, G_VALUE_TYPE (value));
      g_queue_push_tail (&self->changes, change);
      return GST_CAM_EFFECT_NONE;
    }
  }

  gst_cam_report_renew (self->element, prop->text.name);
  self->access->set (self->element, id, value);
  return prop->effect;
}

void
gst_cam_changes_get (GstCamChanges *self, guint id, GValue *value)
{
  LOCKED (self);
  const Change *change = find_waiting (self, id);

  if (change)
    g_value_copy (&change->value, value);
  else
    self->access->get (self->element, id, value);
}

void
gst_cam_changes_commit (GstCamChanges *self)
{
  LOCKED (self);
  Change *change;

  while ((change = find_stage (self, IN_BATCH)))
    change->stage = WAITING;
}

GstCamEffect
gst_cam_changes_set_running (GstCamChanges *self, gboolean running)
{
  LOCKED (self);
  GstCamEffect effect = GST_CAM_EFFECT_NONE;
  Change *change;

  self->running = running;
  while ((change = g_queue_pop_head (&self->changes))) {
    self->access->set (self->element, change->id, &change->value);
    effect = MAX (effect, change->prop->effect);
    change_free (change);
  }
  return effect;
}

/* A structure may be a command that is to be given again. */
static gboolean
is_same (const GValue *a, const GValue *b)
{
  if (G_VALUE_HOLDS_STRING (a))
    return g_strcmp0 (g_value_get_string (a), g_value_get_string (b)) == 0;
  return !G_VALUE_HOLDS_BOXED (a) &&
      gst_value_compare (a, b) == GST_VALUE_EQUAL;
}

/* Called with the lock. */
static GstCamEffect
begin_trial (GstCamChanges *self, Change *change)
{
  const gchar *name = change->prop->text.name;

  self->access->get (self->element, change->id, &change->before);
  gst_cam_report_renew (self->element, name);
  self->access->set (self->element, change->id, &change->value);
  change->stage = ON_TRIAL;
  if (is_same (&change->value, &change->before))
    return GST_CAM_EFFECT_APPLY;
  GST_CAM_INFO (NEGOTIATE, "trying a new %s", name);
  return change->prop->effect;
}

GstCamEffect
gst_cam_changes_try (GstCamChanges *self)
{
  LOCKED (self);
  Change *alone = find_stage (self, WAITING_ALONE), *change;
  GstCamEffect effect = GST_CAM_EFFECT_NONE;

  /* Without frames, a trial lasts only until there is more to try. */
  if (alone || find_stage (self, WAITING)) {
    while ((change = find_stage (self, ON_TRIAL)))
      drop (self, change);
  }
  if (alone)
    return begin_trial (self, alone);
  while ((change = find_stage (self, WAITING))) {
    const GstCamEffect own = begin_trial (self, change);

    effect = MAX (effect, own);
  }
  return effect;
}

/* Takes back the values on trial: all if @failed, else those that have drawn a
 * warning. Returns those that are refused for good. */
static GList *
end_trial (GstCamChanges *self, gboolean failed, GstCamEffect *effect)
{
  LOCKED (self);
  GList *refused = NULL;
  guint count = 0;
  Change *change;

  for (GList *link = self->changes.head; link; link = link->next)
    count += ((Change *) link->data)->stage == ON_TRIAL;

  *effect = GST_CAM_EFFECT_NONE;
  while ((change = find_stage (self, ON_TRIAL))) {
    if (!failed &&
        !gst_cam_report_has_warned (self->element, change->prop->text.name)) {
      drop (self, change);
      continue;
    }

    self->access->set (self->element, change->id, &change->before);
    *effect = MAX (*effect, change->prop->effect);
    if (!failed || count == 1) {
      g_queue_remove (&self->changes, change);
      refused = g_list_prepend (refused, change);
    } else if (find_waiting (self, change->id)) {
      drop (self, change);
    } else {
      change->stage = WAITING_ALONE;
    }
  }
  return refused;
}

static GstCamEffect
judge (GstCamChanges *self, const gchar *failure)
{
  GstCamEffect effect;
  GList *refused = end_trial (self, failure != NULL, &effect);

  for (GList *link = refused; link; link = link->next) {
    const Change *change = link->data;
    const gchar *name = change->prop->text.name;

    GST_CAM_INFO (NEGOTIATE, "%s goes back to what it was", name);
    if (failure)
      gst_cam_report_rolled_back (self->element, name, &change->value, failure);
    g_object_notify (G_OBJECT (self->element), name);
  }
  g_list_free_full (refused, change_free);
  return effect;
}

GstCamEffect
gst_cam_changes_roll_back (GstCamChanges *self, const gchar *why)
{
  return judge (self, why);
}

GstCamEffect
gst_cam_changes_confirm (GstCamChanges *self)
{
  return judge (self, NULL);
}
