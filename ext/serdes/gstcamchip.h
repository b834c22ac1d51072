/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The operations of deserializers, serializers and power switches, and their
 * registers. Drivers know nothing of who else uses a chip. */

#pragma once

#include "ext/io/gstcami2c.h"
#include "ext/serdes/gstcambandwidth.h"

/* The id under which trigger pulses cross a link. */
#define GST_CAM_CHIP_TRIGGER_ID 5

typedef struct _GstCamChipOps GstCamChipOps;

typedef struct
{
  const GstCamChipOps *ops;
  GstCamFile *bus;
  guint address;
  /* The link that operations mean unless they name others. */
  const GstCamBoardLink *wiring;

  /* The errno of the first transfer that failed, and its register. Until
   * gst_cam_chip_finish(), later ones are skipped and read as 0. */
  int failure;
  guint failed_register;
} GstCamChip;

/* A chip has the operations of its kind. In a mask, bit 0 is link A or pipe 0.
 */
struct _GstCamChipOps
{
  const gchar *name;
  guint register_bytes;
  guint id_register;
  guint8 id_mask;
  guint8 id;

  /* Deserializers and serializers. This leaves all links and pipes off. */
  void (*init) (GstCamChip *self);
  void (*set_pipe) (
      GstCamChip *self, guint pipe, const GstCamLinkStream *stream);
  gboolean (*has_pipe) (GstCamChip *self, guint pipe);
  /* A deserializer starts its source of pulses, or stops it if @period_ns is
   * 0. A serializer likewise passes them to its sync pin. */
  void (*set_trigger) (GstCamChip *self, guint32 period_ns);

  /* Deserializers and power switches: turns off all links outside @links. */
  void (*keep_links) (GstCamChip *self, guint links);

  /* Deserializers. */
  gboolean (*is_initialised) (GstCamChip *self);
  /* Returns whether the link locks. */
  gboolean (*setup_link) (GstCamChip *self, guint gbps);
  gboolean (*is_locked) (GstCamChip *self);
  /* I2C reaches the far ends of @links only. */
  void (*set_remote_control) (GstCamChip *self, guint links);
  gboolean (*has_trigger) (GstCamChip *self);
  void (*keep_pipes) (GstCamChip *self, guint pipes);
  void (*set_stream) (GstCamChip *self, gboolean on);

  /* Serializers. Afterwards the chip is at its alias. */
  void (*map_addresses) (GstCamChip *self, guint sensor_address);
  void (*set_mfp) (GstCamChip *self, guint pin, gboolean high);
  /* Returns whether the chip can make @clock_hz. */
  gboolean (*set_clock) (GstCamChip *self, guint pin, guint32 clock_hz);
  /* How many of a module's virtual channels can have a pipe. */
  guint n_pipes;

  /* Power switches. */
  void (*power_cycle) (GstCamChip *self);
};

extern const GstCamChipOps gst_cam_max20087_ops;
extern const GstCamChipOps gst_cam_max9295a_ops;
extern const GstCamChipOps gst_cam_max96712_ops;
extern const GstCamChipOps gst_cam_max96717_ops;
extern const GstCamChipOps gst_cam_max96717f_ops;

/* The serializer's pipe for @stream, which is also its stream id on the link.
 * Channel 0 gets pipe Z, which all serializers have. */
static inline guint
gst_cam_chip_serializer_pipe (const GstCamLinkStream *stream)
{
  return (2 + stream->source_channel) % 4;
}

/* @name is as in a board file. */
const GstCamChipOps *gst_cam_chip_find_ops (const gchar *name, GError **error);

guint8 gst_cam_chip_read (GstCamChip *self, guint reg);

void gst_cam_chip_write (GstCamChip *self, guint reg, guint8 value);

/* For a write that may take effect before the chip has acknowledged it. */
void gst_cam_chip_write_blind (GstCamChip *self, guint reg, guint8 value);

void gst_cam_chip_update (
    GstCamChip *self, guint reg, guint8 mask, guint8 value);

void gst_cam_chip_sleep_ms (GstCamChip *self, guint duration_ms);

/* Reports and forgets the failure since the last call, if there was one. */
gboolean gst_cam_chip_finish (GstCamChip *self, GError **error);

/* Whether a chip of this kind, or any other, answers at @address. */
gboolean gst_cam_chip_answers_at (const GstCamChip *self, guint address);

/* Gives a chip that has just been started or moved a second to answer. */
void gst_cam_chip_await (GstCamChip *self);

gboolean gst_cam_chip_identify (GstCamChip *self, GError **error);
