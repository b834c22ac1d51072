/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A row in a table of properties: one that lives in a member of a struct. */

#pragma once

#include <gst/gst.h>

typedef enum
{
  GST_CAM_PROP_BOOLEAN,
  GST_CAM_PROP_INT,
  GST_CAM_PROP_UINT,
  GST_CAM_PROP_DOUBLE,
  GST_CAM_PROP_ENUM,
  /* The struct owns these two. */
  GST_CAM_PROP_STRING,
  GST_CAM_PROP_STRUCTURE,
  /* An array of doubles, which an empty value fills with zeros. */
  GST_CAM_PROP_NUMBERS,
} GstCamPropKind;

/* What has to be done again for a new value to take effect. Each includes those
 * above it. */
typedef enum
{
  GST_CAM_EFFECT_NONE,
  /* Nothing, but the camera may refuse it. */
  GST_CAM_EFFECT_APPLY,
  GST_CAM_EFFECT_RENEGOTIATE,
  GST_CAM_EFFECT_RELIST,
  GST_CAM_EFFECT_REOPEN,
  /* Not while a stream runs. */
  GST_CAM_EFFECT_NEXT_START,
} GstCamEffect;

typedef struct
{
  const gchar *name;
  const gchar *nick;
  const gchar *blurb;
} GstCamPropText;

typedef struct
{
  GstCamPropText text;
  GstCamPropKind kind;
  glong offset;
  gsize size;
  /* Of a number, or of each in an array. */
  gdouble min;
  gdouble max;
  gdouble initial;
  const gchar *initial_text;
  /* Besides those that follow from the rest of the row. */
  GParamFlags flags;
  GstCamEffect effect;
  gboolean read_only;
  /* An interface has specified it, so the row needs only a name. */
  gboolean overrides;
  /* For an enum. */
  const gchar *type_name;
  const GEnumValue *values;
  /* For an array. */
  GstCamPropText entry;
} GstCamProp;

/* Parts of a GstCamProp's initializer. */
#define GST_CAM_PROP_MEMBER(KIND, Type, member) \
  .kind = GST_CAM_PROP_##KIND, .offset = G_STRUCT_OFFSET (Type, member), \
  .size = sizeof (((Type *) NULL)->member)
#define GST_CAM_PROP_RANGE(from, to, value) \
  .min = (from), .max = (to), .initial = (value)

#define GST_CAM_PROP_VALUES(name, list, value) \
  .type_name = (name), .values = (list), .initial = (value)

/* Booleans and single numbers without an effect are controllable. Call it from
 * class_init.
 */
GParamSpec *gst_cam_prop_new_spec (const GstCamProp *prop, GParamFlags flags);

/* These three go through a table of @count rows. */
void gst_cam_props_install (
    GObjectClass *klass, const GstCamProp *table, guint count, guint first_id);

void gst_cam_props_init (const GstCamProp *table, guint count, gpointer base);

void gst_cam_props_clear (const GstCamProp *table, guint count, gpointer base);

/* @base is the struct. FALSE for an array of another length, which changes
 * nothing. */
gboolean gst_cam_prop_set (
    const GstCamProp *prop, gpointer base, const GValue *value);

void gst_cam_prop_get (
    const GstCamProp *prop, gconstpointer base, GValue *value);

/* Notes, for camtune, why the property @name cannot work with the present
 * camera. @reason is static, or NULL if it can. */
void gst_cam_prop_set_obstacle (
    gpointer object, const gchar *name, const gchar *reason);

const gchar *gst_cam_prop_get_obstacle (gpointer object, const gchar *name);

/* Frees what the member holds. */
void gst_cam_prop_clear (const GstCamProp *prop, gpointer base);
