/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simcontrols.h"

#define NEXT_FLAGS (V4L2_CTRL_FLAG_NEXT_CTRL | V4L2_CTRL_FLAG_NEXT_COMPOUND)

struct _SimControls
{
  SimControlFunc apply;
  gpointer data;
  guint length;
  SimControl items[];
};

SimControl *
sim_controls_find (SimControls *self, guint32 id)
{
  for (guint i = 0; i < self->length; i++) {
    if (self->items[i].id == (id & V4L2_CTRL_ID_MASK))
      return &self->items[i];
  }
  return NULL;
}

SimControls *
sim_controls_new (SimBoard *board, const SimControl *controls, guint n_controls,
    SimControlFunc apply, gpointer data)
{
  /* Each control may bring the heading of its class along. */
  SimControls *self = sim_board_alloc (
      board, sizeof (SimControls) + 2 * sizeof (SimControl) * n_controls);

  self->apply = apply;
  self->data = data;
  for (guint i = 0; i < n_controls; i++) {
    SimControl control = controls[i];
    SimControl heading = {
      .id = V4L2_CTRL_ID2WHICH (control.id) | 1,
      .name = "Controls",
      .type = V4L2_CTRL_TYPE_CTRL_CLASS,
      .flags = V4L2_CTRL_FLAG_READ_ONLY | V4L2_CTRL_FLAG_WRITE_ONLY,
    };

    if (!sim_controls_find (self, heading.id))
      self->items[self->length++] = heading;
    control.value = control.initial;
    self->items[self->length++] = control;
  }
  return self;
}

gint64
sim_controls_get (SimControls *self, guint32 id)
{
  return sim_controls_find (self, id)->value;
}

guint
sim_controls_get_flips (SimControls *self)
{
  return (guint) (sim_controls_get (self, V4L2_CID_HFLIP) |
      sim_controls_get (self, V4L2_CID_VFLIP) << 1);
}

static gint64
nearest_value (const SimControl *control, gint64 value)
{
  gint64 step = MAX (control->step, 1);

  if (control->type == V4L2_CTRL_TYPE_BOOLEAN)
    return value != 0;
  value = CLAMP (value, control->min, control->max);
  return step == 1
      ? value
      : control->min + (value - control->min + step / 2) / step * step;
}

int
sim_controls_set (SimControls *self, guint32 id, gint64 value)
{
  SimControl *control = sim_controls_find (self, id);
  gint64 old = control->value;
  int result;

  control->value = nearest_value (control, value);
  result = self->apply ? self->apply (self->data, control) : 0;
  if (result < 0)
    control->value = old;
  return result;
}

void
sim_controls_set_range (
    SimControls *self, guint32 id, gint64 min, gint64 max, gint64 initial)
{
  SimControl *control = sim_controls_find (self, id);

  control->min = min;
  control->max = max;
  control->initial = initial;
  if (control->value < min || control->value > max)
    sim_controls_set (self, id, control->value);
}

static const SimControl *
find_queried (SimControls *self, guint32 id)
{
  const SimControl *next = NULL;

  if (!(id & NEXT_FLAGS))
    return sim_controls_find (self, id);

  for (guint i = 0; id & V4L2_CTRL_FLAG_NEXT_CTRL && i < self->length; i++) {
    const SimControl *control = &self->items[i];

    if (control->id > (id & V4L2_CTRL_ID_MASK) &&
        (!next || control->id < next->id))
      next = control;
  }
  return next;
}

static int
query_extended (SimControls *self, struct v4l2_query_ext_ctrl *query)
{
  const SimControl *control = find_queried (self, query->id);

  if (!control)
    return -EINVAL;

  *query = (struct v4l2_query_ext_ctrl){
    .id = control->id,
    .type = control->type,
    .minimum = control->min,
    .maximum = control->max,
    .step = (guint64) MAX (
        control->step, control->type != V4L2_CTRL_TYPE_CTRL_CLASS),
    .default_value = control->initial,
    .flags = control->flags,
    .elem_size = control->type == V4L2_CTRL_TYPE_INTEGER64 ? 8 : 4,
    .elems = 1,
  };
  g_strlcpy (query->name, control->name, sizeof (query->name));
  return 0;
}

static int
query_plain (SimControls *self, struct v4l2_queryctrl *query)
{
  const SimControl *control = find_queried (self, query->id);

  if (!control)
    return -EINVAL;

  *query = (struct v4l2_queryctrl){
    .id = control->id, .type = control->type, .flags = control->flags
  };
  g_strlcpy ((gchar *) query->name, control->name, sizeof (query->name));
  if (control->type != V4L2_CTRL_TYPE_INTEGER64) {
    query->minimum = (gint32) control->min;
    query->maximum = (gint32) control->max;
    query->step = (gint32) MAX (
        control->step, control->type != V4L2_CTRL_TYPE_CTRL_CLASS);
    query->default_value = (gint32) control->initial;
  }
  return 0;
}

static int
query_menu (SimControls *self, struct v4l2_querymenu *query)
{
  const SimControl *control = sim_controls_find (self, query->id);

  if (!control || query->index < control->min || query->index > control->max)
    return -EINVAL;

  if (control->integer_menu)
    query->value = control->integer_menu[query->index];
  else if (control->menu)
    g_strlcpy ((gchar *) query->name, control->menu[query->index],
        sizeof (query->name));
  else
    return -EINVAL;
  return 0;
}

/* Checks one control of a request, and leaves in @item the value that is to be
 * returned and, unless this is a read, set. */
static int
prepare_item (SimControls *self, guint32 request, guint32 which,
    struct v4l2_ext_control *item)
{
  const SimControl *control = sim_controls_find (self, item->id);
  gboolean defaults = which == V4L2_CTRL_WHICH_DEF_VAL;
  gboolean wide;
  gint64 value;

  if (!control ||
      (which && !defaults && which != V4L2_CTRL_ID2WHICH (item->id)))
    return -EINVAL;

  wide = control->type == V4L2_CTRL_TYPE_INTEGER64;
  if (request == VIDIOC_G_EXT_CTRLS) {
    if (control->flags & V4L2_CTRL_FLAG_WRITE_ONLY)
      return -EACCES;
    value = defaults ? control->initial : control->value;
  } else {
    value = wide ? item->value64 : item->value;
    if (defaults)
      return -EINVAL;
    if (control->flags & V4L2_CTRL_FLAG_READ_ONLY)
      return -EACCES;
    if (request == VIDIOC_S_EXT_CTRLS &&
        control->flags & V4L2_CTRL_FLAG_GRABBED)
      return -EBUSY;
    if ((control->menu || control->integer_menu) &&
        (value < control->min || value > control->max))
      return -ERANGE;
    value = nearest_value (control, value);
  }

  if (wide)
    item->value64 = value;
  else
    item->value = (gint32) value;
  return 0;
}

/* All values are clamped before the first is set, so a range that one control
 * of the request widens does not help another. */
static int
access_extended (
    SimControls *self, guint32 request, struct v4l2_ext_controls *list)
{
  int result = 0;

  list->error_idx = list->count;
  if (list->count > V4L2_CID_MAX_CTRLS)
    return -EINVAL;
  if (list->count && !list->controls)
    return -EFAULT;

  for (guint i = 0; i < list->count && !result; i++) {
    result = prepare_item (self, request, list->which, &list->controls[i]);
    if (result && request == VIDIOC_TRY_EXT_CTRLS)
      list->error_idx = i;
  }

  for (guint i = 0; request == VIDIOC_S_EXT_CTRLS && i < list->count && !result;
       i++) {
    const struct v4l2_ext_control *item = &list->controls[i];
    gboolean wide =
        sim_controls_find (self, item->id)->type == V4L2_CTRL_TYPE_INTEGER64;

    result =
        sim_controls_set (self, item->id, wide ? item->value64 : item->value);
    if (result)
      list->error_idx = i;
  }
  return result;
}

static int
access_plain (SimControls *self, guint32 request, struct v4l2_control *plain)
{
  const SimControl *control = sim_controls_find (self, plain->id);
  struct v4l2_ext_control item = { .id = plain->id, .value = plain->value };
  struct v4l2_ext_controls list = { .count = 1, .controls = &item };
  int result;

  if (control && control->type == V4L2_CTRL_TYPE_INTEGER64)
    return -EINVAL;

  result = access_extended (self, request, &list);
  plain->value = item.value;
  return result;
}

int
sim_controls_ioctl (SimControls *self, guint32 request, void *arg)
{
  if (!self)
    return -ENOTTY;

  switch (request) {
    case VIDIOC_QUERYCTRL:
      return query_plain (self, arg);
    case VIDIOC_QUERY_EXT_CTRL:
      return query_extended (self, arg);
    case VIDIOC_QUERYMENU:
      return query_menu (self, arg);
    case VIDIOC_G_CTRL:
      return access_plain (self, VIDIOC_G_EXT_CTRLS, arg);
    case VIDIOC_S_CTRL:
      return access_plain (self, VIDIOC_S_EXT_CTRLS, arg);
    case VIDIOC_G_EXT_CTRLS:
    case VIDIOC_S_EXT_CTRLS:
    case VIDIOC_TRY_EXT_CTRLS:
      return access_extended (self, request, arg);
    default:
      return -ENOTTY;
  }
}
