/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The KEY[@FRAME]=VALUE part of a device name: values along a timeline. */

#pragma once

#include <glib.h>

typedef enum
{
  SIM_KEY_NUMBER,
  SIM_KEY_INTEGER,
  SIM_KEY_CHOICE,
  SIM_KEY_TEXT,
  /* WxH, both even and within the key's limits. */
  SIM_KEY_SIZE,
} SimKeyType;

/* Lists of keys end with a NULL name. */
typedef struct
{
  const gchar *name;
  SimKeyType type;
  gboolean scriptable;
  const gchar *fallback;
  gdouble min, max;
  /* Separated by ", ". */
  const gchar *choices;
} SimKey;

typedef struct
{
  const SimKey *key;
  gboolean scripted;
  guint64 frame;
  gchar *text;
  gdouble number;
} SimSetting;

/* Never changes once parsed, so it needs no lock. */
typedef struct _SimOptions SimOptions;

/* What a board adds to the common options. The lists are separated by ", ". */
typedef struct
{
  /* The first is the default. */
  const gchar *variants;
  const gchar *faults;
  const SimKey *keys;
} SimVocabulary;

SimOptions *sim_options_parse (
    gchar **items, const SimVocabulary *vocabulary, GError **error);

void sim_options_free (SimOptions *self);

gdouble sim_options_number (
    const SimOptions *self, const gchar *key, guint64 frame);

const gchar *sim_options_text (
    const SimOptions *self, const gchar *key, guint64 frame);

void sim_options_size (
    const SimOptions *self, const gchar *key, guint *width, guint *height);

/* Every value that @key ever has. The strings belong to @self. */
GPtrArray *sim_options_values (const SimOptions *self, const gchar *key);

/* The setting that started @fault, or NULL if it is not in force at @frame.
 * Faults add up until a `none` ends them all. */
const SimSetting *sim_options_fault (
    const SimOptions *self, const gchar *fault, guint64 frame);
