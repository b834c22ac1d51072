/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A row in a table of properties: one that lives in a member of a struct. */

#pragma once

#include <gst/gst.h>

typedef enum
{
  GST_CAM_PROP_BOOLEAN,
  GST_CAM_PROP_UINT,
  GST_CAM_PROP_DOUBLE,
  GST_CAM_PROP_ENUM,
  /* The struct owns these two. */
  GST_CAM_PROP_STRING,
  GST_CAM_PROP_STRUCTURE,
  /* An array of doubles, which an empty value fills with zeros. */
  GST_CAM_PROP_NUMBERS,
} GstCamPropKind;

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
  /* Besides those that all have: writable in any state. */
  GParamFlags flags;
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

/* Booleans and single numbers are controllable. Call it from class_init. */
GParamSpec *gst_cam_prop_new_spec (const GstCamProp *prop, GParamFlags flags);

/* @base is the struct. FALSE for an array of another length, which changes
 * nothing. */
gboolean gst_cam_prop_set (
    const GstCamProp *prop, gpointer base, const GValue *value);

void gst_cam_prop_get (
    const GstCamProp *prop, gconstpointer base, GValue *value);

/* Frees what the member holds. */
void gst_cam_prop_clear (const GstCamProp *prop, gpointer base);
