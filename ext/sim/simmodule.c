/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The module's entry: the table of boards, and the boards that are in use. */

#include <gmodule.h>

#include "ext/sim/boards/simboards.h"
#include "ext/sim/simcalls.h"
#include "ext/sim/simlens.h"
#include "gst/cam/gstcamerror.h"

typedef struct
{
  const SimBoardType *type;
  gchar *identity;
  SimBoard *board;
  guint n_handles;
} LiveBoard;

G_MODULE_EXPORT GstCamSys *gst_cam_sim_open (const gchar *spec, GError **error);

/* The first is the default. */
static const SimBoardType *const board_types[] = {
  &sim_generic_board,
  &sim_gmsl_board,
  &sim_i2c_board,
  &sim_k510_board,
  &sim_mainline_board,
  &sim_rdk_s100_board,
  &sim_rdk_s600_board,
  &sim_rdk_x5_board,
  &sim_tvd_board,
  &sim_vin_board,
};

static GMutex live_lock;
/* LiveBoard. Protected by live_lock. */
static GSList *live_boards;

static const SimBoardType *
find_type (const gchar *name, GError **error)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (board_types); i++) {
    if (!*name || g_str_equal (board_types[i]->name, name))
      return board_types[i];
    g_string_append_printf (names, "%s%s", i ? ", " : "", board_types[i]->name);
  }
  g_set_error (error, GST_CAM_ERROR, GST_CAM_ERROR_CONFIG,
      "The simulator has no board '%s'. Allowed: %s.", name, names->str);
  return NULL;
}

static gchar *
get_identity (const SimBoardType *type, const SimOptions *options)
{
  GString *identity = g_string_new (sim_options_text (options, "variant", 0));

  for (const SimKey *key = type->vocabulary.keys;
       type->built_from_keys && key->name; key++) {
    if (!key->scriptable)
      g_string_append_printf (
          identity, ",%s", sim_options_text (options, key->name, 0));
  }
  if (sim_lens_is_wanted (options))
    g_string_append (identity, ",lens");
  return g_string_free (identity, FALSE);
}

static LiveBoard *
get_live_board (const SimBoardType *type, SimHandle *handle)
{
  g_autofree gchar *identity = get_identity (type, handle->options);
  LiveBoard *live;

  for (GSList *item = live_boards; item; item = item->next) {
    live = item->data;
    if (live->type == type && g_str_equal (live->identity, identity))
      return live;
  }

  live = g_new (LiveBoard, 1);
  *live = (LiveBoard){ type, g_strdup (identity), sim_board_new (), 0 };
  live->board->caller = handle;
  type->build (live->board, sim_options_text (handle->options, "variant", 0));
  live->board->caller = NULL;
  live_boards = g_slist_prepend (live_boards, live);
  return live;
}

static void
free_table (GstCamSys *sys)
{
  SimHandle *handle = (SimHandle *) sys;

  g_mutex_lock (&handle->board->lock);
  handle->board->handles = g_slist_remove (handle->board->handles, handle);
  g_mutex_unlock (&handle->board->lock);

  g_mutex_lock (&live_lock);
  for (GSList *item = live_boards; item; item = item->next) {
    LiveBoard *live = item->data;

    if (live->board == handle->board && --live->n_handles == 0) {
      live_boards = g_slist_delete_link (live_boards, item);
      sim_board_free (live->board);
      g_free (live->identity);
      g_free (live);
      break;
    }
  }
  g_mutex_unlock (&live_lock);
  sim_handle_unref (handle);
}

GstCamSys *
gst_cam_sim_open (const gchar *spec, GError **error)
{
  /* With the colon in front there is always a first item: the board. */
  g_autofree gchar *full = g_strconcat (*spec == ':' ? "" : ":", spec, NULL);
  g_auto (GStrv) items = g_strsplit (full, ",", -1);
  const SimBoardType *type = find_type (g_strstrip (items[0] + 1), error);
  SimOptions *options =
      type ? sim_options_parse (items + 1, &type->vocabulary, error) : NULL;
  SimHandle *handle = options ? sim_handle_new (options, error) : NULL;
  LiveBoard *live;

  if (!handle)
    return NULL;

  sim_calls_init (&handle->sys);
  handle->sys.free = free_table;

  g_mutex_lock (&live_lock);
  live = get_live_board (type, handle);
  live->n_handles++;
  g_mutex_lock (&live->board->lock);
  sim_board_attach (live->board, handle);
  g_mutex_unlock (&live->board->lock);
  g_mutex_unlock (&live_lock);
  return &handle->sys;
}
