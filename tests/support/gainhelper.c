/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* RDK gain helpers for the gainlut suite. A HELPER_ macro picks one. */

#include <glib.h>
#include <math.h>

#include <gst/cam/cam-prelude.h>

GST_CAM_API gconstpointer get_index_to_reg_callbacks (void);
GST_CAM_API gconstpointer get_gain_index_callbacks (void);

#if defined(HELPER_S100)

static guint32
analogue (guint8 index)
{
  static const guint32 codes[] = { 0, 5, 0xffffffff, 15, 15, 26, 0xffff };

  g_assert_cmpuint (index, <, G_N_ELEMENTS (codes));
  return codes[index];
}

/* Has no terminator. */
static guint32
digital (guint8 index)
{
  return 256U + index;
}

gconstpointer
get_index_to_reg_callbacks (void)
{
  static guint32 (*const callbacks[]) (guint8) = { analogue, digital };

  return callbacks;
}

#elif defined(HELPER_X5)

/* Sixteenths, from 2 to 8. */
static guint32
analogue_code (gdouble gain)
{
  return (guint32) round (16 * CLAMP (gain, 2, 8));
}

static gdouble
analogue_gain (guint32 code)
{
  return code / 16.0;
}

static guint32
digital_code (gdouble gain)
{
  return gain > 4 ? 0xffff : (guint32) round (32 * log2 (gain));
}

static gdouble
digital_gain (guint32 code)
{
  return exp2 (code / 32.0);
}

gconstpointer
get_gain_index_callbacks (void)
{
  static const struct
  {
    guint32 (*to_code) (gdouble gain);
    gdouble (*to_gain) (guint32 code);
  } callbacks[] = {
    { analogue_code, analogue_gain },
    { digital_code, digital_gain },
  };

  return callbacks;
}

#else

gconstpointer
get_gain_index_callbacks (void)
{
  static const gconstpointer callbacks[4] = { NULL };

  return callbacks;
}

#endif
