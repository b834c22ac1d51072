/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A media-controller graph: entities, pads and links. */

#pragma once

#include <linux/media.h>
#include <linux/v4l2-subdev.h>

#include "ext/sim/simcamera.h"
#include "ext/sim/simcontrols.h"

#define SIM_MAX_PADS 8

typedef struct _SimMedia SimMedia;
typedef struct _SimEntity SimEntity;

/* What a sub-device's driver does. All are optional. */
typedef struct
{
  /* Asked first; -ENOTTY leaves the request to the core. */
  int (*ioctl) (SimEntity *entity, SimFile *file, guint32 request, void *arg);
  /* The @index-th code of @pad, or 0. */
  guint32 (*code) (SimEntity *entity, guint pad, guint index);
  /* Brings @format to the nearest that @pad can do, with no other effect. */
  void (*try_format) (
      SimEntity *entity, guint pad, struct v4l2_mbus_framefmt *format);
  /* The active format of @pad has been set, to something new. */
  void (*format_changed) (SimEntity *entity, guint pad);
  int (*set_stream) (SimEntity *entity, gboolean on);
} SimEntityOps;

struct _SimEntity
{
  SimMedia *media;
  guint32 id;
  gchar name[32];
  guint32 function;
  /* Sink pads come first. */
  guint n_sinks, n_pads;
  struct v4l2_mbus_framefmt formats[SIM_MAX_PADS];
  /* The number of running streams that pass through. */
  guint n_streams;

  /* The driver's to set; all may stay NULL. A hidden node hides the entity. */
  const SimEntityOps *ops;
  gpointer data;
  SimNode *node;
  SimControls *controls;
  SimCamera *camera;
  /* For each source pad, 1 + the sink pad that feeds it; 0 if any does. */
  guint8 fed_by[SIM_MAX_PADS];
  /* Its formats are not always progressive. */
  gboolean has_fields;
  /* Its node refuses active formats: always, or not even during a stream. */
  gboolean read_only, never_busy;
};

typedef struct
{
  SimEntity *source, *sink;
  guint source_pad, sink_pad;
  guint32 flags;
} SimLink;

/* /dev/media@number. It and all in it belong to @board. */
SimMedia *sim_media_new (SimBoard *board, guint number, const gchar *driver,
    const gchar *model, const gchar *bus_info);

SimEntity *sim_media_add_entity (SimMedia *self, const gchar *name,
    guint32 function, guint n_sinks, guint n_sources);

SimLink *sim_media_link (SimEntity *source, guint source_pad, SimEntity *sink,
    guint sink_pad, guint32 flags);

/* Whether both ends have the same code and size. */
gboolean sim_link_formats_agree (const SimLink *self);

SimBoard *sim_entity_board (const SimEntity *self);

/* The enabled link that feeds @self, or NULL. */
SimLink *sim_entity_input (const SimEntity *self);

/* The enabled link that feeds the source pad of @self, or NULL. */
SimLink *sim_link_before (const SimLink *self);

/* The camera that enabled links lead to from @self, if the formats at both ends
 * of each link agree; else NULL. */
SimCamera *sim_entity_validate (const SimEntity *self);

/* Starts or stops @self and all that feeds it, the sensor last. */
int sim_entity_start (SimEntity *self);

void sim_entity_stop (SimEntity *self);
