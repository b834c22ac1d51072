/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simboard.h"

#include <sys/eventfd.h>
#include <unistd.h>

#define V4L2_MAJOR 81

typedef struct
{
  const SimPartOps *ops;
  gpointer data;
} Part;

static int
open_state (SimFile *file)
{
  SimBoard *board = file->node->board;

  g_string_printf (file->text,
      "descriptors=%u\nmappings=%u\ncalls=%" G_GUINT64_FORMAT "\n",
      g_hash_table_size (board->files), g_hash_table_size (board->mappings),
      board->n_calls);
  for (guint i = 0; i < board->parts->len; i++) {
    const Part *part = &g_array_index (board->parts, Part, i);

    if (part->ops->describe)
      part->ops->describe (part->data, file->text);
  }
  return 0;
}

static void
free_node (gpointer data)
{
  SimNode *node = data;

  g_free (node->path);
  g_free (node->text);
  g_free (node);
}

SimBoard *
sim_board_new (void)
{
  static const SimNodeOps state_ops = { .open = open_state };
  SimBoard *self = g_new0 (SimBoard, 1);

  g_mutex_init (&self->lock);
  self->built_us = g_get_monotonic_time ();
  self->nodes = g_ptr_array_new_with_free_func (free_node);
  self->parts = g_array_new (FALSE, FALSE, sizeof (Part));
  self->files = g_hash_table_new (NULL, NULL);
  self->mappings = g_hash_table_new_full (NULL, NULL, NULL, g_free);
  sim_board_add_text (self, "/dev/null", "");
  sim_board_add_node (self, "/sys/kernel/debug/sim/state", &state_ops, NULL);
  return self;
}

void
sim_board_free (SimBoard *self)
{
  g_autoptr (GList) files = g_hash_table_get_values (self->files);

  for (GList *item = files; item; item = item->next)
    sim_file_close (item->data);
  for (guint i = self->parts->len; i--;) {
    const Part *part = &g_array_index (self->parts, Part, i);

    if (part->ops->free)
      part->ops->free (part->data);
  }

  g_hash_table_unref (self->mappings);
  g_hash_table_unref (self->files);
  g_array_unref (self->parts);
  g_ptr_array_unref (self->nodes);
  g_mutex_clear (&self->lock);
  g_free (self);
}

void
sim_board_add_part (SimBoard *self, const SimPartOps *ops, gpointer data)
{
  Part part = { ops, data };

  g_array_append_val (self->parts, part);
}

gpointer
sim_board_alloc (SimBoard *self, gsize size)
{
  static const SimPartOps ops = { .free = g_free };
  gpointer data = g_malloc0 (size);

  sim_board_add_part (self, &ops, data);
  return data;
}

SimNode *
sim_board_add_node (
    SimBoard *self, const gchar *path, const SimNodeOps *ops, gpointer data)
{
  SimNode *node = g_new0 (SimNode, 1);

  node->board = self;
  node->path = g_strdup (path);
  node->ops = ops;
  node->data = data;
  g_ptr_array_add (self->nodes, node);
  return node;
}

SimNode *
sim_board_add_text (SimBoard *self, const gchar *path, const gchar *text)
{
  static const SimNodeOps ops = { 0 };
  SimNode *node = sim_board_add_node (self, path, &ops, NULL);

  node->text = g_strdup (text);
  return node;
}

SimNode *
sim_board_add_device (SimBoard *self, const gchar *name, guint major,
    const SimNodeOps *ops, gpointer data)
{
  g_autofree gchar *path = g_strconcat ("/dev/", name, NULL);
  g_autofree gchar *uevent_path = NULL;
  g_autofree gchar *uevent = NULL;
  SimNode *node = sim_board_add_node (self, path, ops, data);

  for (guint i = 0; i < self->nodes->len; i++)
    node->minor += ((SimNode *) self->nodes->pdata[i])->major == major;
  node->major = major;

  uevent_path =
      g_strdup_printf ("/sys/dev/char/%u:%u/uevent", major, node->minor);
  uevent = g_strdup_printf (
      "MAJOR=%u\nMINOR=%u\nDEVNAME=%s\n", major, node->minor, name);
  sim_board_add_text (self, uevent_path, uevent);
  return node;
}

SimNode *
sim_board_add_v4l2_device (SimBoard *self, const gchar *name,
    const gchar *label, const SimNodeOps *ops, gpointer data)
{
  g_autofree gchar *path =
      g_strdup_printf ("/sys/class/video4linux/%s/name", name);
  g_autofree gchar *text = g_strconcat (label, "\n", NULL);

  sim_board_add_text (self, path, text);
  return sim_board_add_device (self, name, V4L2_MAJOR, ops, data);
}

SimNode *
sim_board_find_node (SimBoard *self, const gchar *path)
{
  for (guint i = 0; i < self->nodes->len; i++) {
    SimNode *node = self->nodes->pdata[i];

    if (g_str_equal (node->path, path))
      return node;
  }
  return NULL;
}

SimFile *
sim_board_find_file (SimBoard *self, int fd)
{
  return g_hash_table_lookup (self->files, GINT_TO_POINTER (fd));
}

void
sim_board_enter (SimBoard *self, SimHandle *caller)
{
  g_mutex_lock (&self->lock);
  self->caller = caller;
  sim_board_update (self);
  sim_handle_update (caller);
}

void
sim_board_leave (SimBoard *self)
{
  self->caller = NULL;
  g_mutex_unlock (&self->lock);
}

void
sim_board_update (SimBoard *self)
{
  if (self->caller->realtime)
    self->real_ns = (g_get_monotonic_time () - self->built_us) * 1000;

  for (guint i = 0; i < self->parts->len; i++) {
    const Part *part = &g_array_index (self->parts, Part, i);

    if (part->ops->update)
      part->ops->update (part->data);
  }
}

void
sim_board_attach (SimBoard *self, SimHandle *handle)
{
  handle->board = self;
  self->handles = g_slist_prepend (self->handles, handle);
  if (g_hash_table_size (self->files))
    return;

  for (guint i = 0; i < self->parts->len; i++) {
    const Part *part = &g_array_index (self->parts, Part, i);

    if (part->ops->attach)
      part->ops->attach (part->data, handle);
  }
}

gint64
sim_board_age (const SimBoard *self)
{
  return self->virtual_ns + self->real_ns;
}

gint64
sim_board_next_event (SimBoard *self, SimHandle *handle)
{
  gint64 first = SIM_NEVER;

  for (guint i = 0; i < self->parts->len; i++) {
    const Part *part = &g_array_index (self->parts, Part, i);
    gint64 next = part->ops->next_event
        ? part->ops->next_event (part->data, handle)
        : SIM_NEVER;

    first = MIN (first, next);
  }
  return first;
}

gboolean
sim_node_is_mapped (const SimNode *node)
{
  GHashTableIter iter;
  gpointer mapping;

  g_hash_table_iter_init (&iter, node->board->mappings);
  while (g_hash_table_iter_next (&iter, NULL, &mapping)) {
    if (((SimMapping *) mapping)->node == node)
      return TRUE;
  }
  return FALSE;
}

static void
free_file (SimFile *file)
{
  close (file->fd);
  g_string_free (file->text, TRUE);
  sim_handle_unref (file->handle);
  g_clear_pointer (&file->marks, g_hash_table_unref);
  g_free (file);
}

int
sim_node_open (SimNode *node, SimHandle *handle, int flags)
{
  int fd = eventfd (0, EFD_CLOEXEC | EFD_NONBLOCK);
  SimFile *file;
  int result;

  if (fd < 0)
    return -errno;

  file = g_new0 (SimFile, 1);
  file->node = node;
  file->handle = sim_handle_ref (handle);
  file->fd = fd;
  file->flags = flags;
  file->n_unplugs = handle->n_unplugs;
  file->text = g_string_new (node->text);

  result = node->ops->open ? node->ops->open (file) : 0;
  if (result < 0) {
    free_file (file);
    return result;
  }
  g_hash_table_insert (node->board->files, GINT_TO_POINTER (fd), file);
  return fd;
}

void
sim_file_close (SimFile *file)
{
  g_hash_table_remove (file->node->board->files, GINT_TO_POINTER (file->fd));
  if (file->node->ops->close)
    file->node->ops->close (file);
  free_file (file);
}

gboolean
sim_file_is_dead (const SimFile *file)
{
  return file->node->major && file->n_unplugs != file->handle->n_unplugs;
}
