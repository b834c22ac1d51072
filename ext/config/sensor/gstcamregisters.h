/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Registers and register tables, as docs/reference/sensor-files.md spells them.
 * The readers leave their result as it is if the key is absent. */

#pragma once

#include "ext/config/json/gstcamjson.h"

#define GST_CAM_REGISTER_MAX_BYTES 4
#define GST_CAM_FIELD_MAX_PARTS 8
#define GST_CAM_NO_PAGE (-1)

typedef struct
{
  guint address; /* 7-bit; 0 if unknown */
  guint register_bytes;
  guint data_bytes;
  gboolean register_little_endian;
  gboolean value_little_endian;
  gboolean auto_increment;
  gint page_register; /* or GST_CAM_NO_PAGE */
} GstCamRegisterBus;

/* Some bits of a value that starts at one address. */
typedef struct
{
  guint16 address;
  gint16 page; /* or GST_CAM_NO_PAGE */
  guint8 bytes;
  guint8 shift;     /* the lowest bit of the mask */
  guint8 from;      /* the bit of a field's code that goes there */
  guint8 keep_rest; /* the bits outside the mask stay; else they become 0 */
  guint32 mask;
} GstCamRegister;

/* Where one code goes. */
typedef struct
{
  guint n_parts; /* 0: the sensor has no such field */
  GstCamRegister parts[GST_CAM_FIELD_MAX_PARTS];
} GstCamField;

/* One row of a table: writes, then sleeps. */
typedef struct
{
  GstCamRegister target; /* 0 bytes: only sleep */
  guint32 value;
  guint32 sleep_us;
  guint if_bits; /* only in modes of this depth; 0: in all */
} GstCamRegisterWrite;

/* 16-bit addresses, 8-bit data, big-endian. */
void gst_cam_register_bus_init (GstCamRegisterBus *bus);
void gst_cam_register_bus_read (GstCamRegisterBus *bus, GstCamJson *json);

/* Which byte of a value of @size bytes is the number @index on the wire, as a
 * shift in bits. */
static inline guint
gst_cam_byte_shift (guint index, guint size, gboolean little_endian)
{
  return 8 * (little_endian ? index : size - 1 - index);
}

void gst_cam_field_read (GstCamField *field, const GstCamRegisterBus *bus,
    GstCamJson *object, const gchar *key);

/* The highest code up to which all fit. */
guint32 gst_cam_field_capacity (const GstCamField *field);

/* The bits of a code that @part holds, from the @value of its bytes. */
static inline guint32
gst_cam_register_extract (const GstCamRegister *part, guint32 value)
{
  return (value & part->mask) >> part->shift << part->from;
}

/* A table is an array of GstCamRegisterWrite; NULL counts as empty. */
void gst_cam_register_table_read (GArray **table, const GstCamRegisterBus *bus,
    GstCamJson *object, const gchar *key);

/* The code that @table leaves in @field. FALSE unless it writes all of it. */
gboolean gst_cam_register_table_lookup (const GArray *table,
    const GstCamRegisterBus *bus, const GstCamField *field, guint32 *code);
