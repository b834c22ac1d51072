/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simcalls.h"

#include <fcntl.h>
#include <linux/videodev2.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>

#include "ext/sim/simlie.h"
#include "ext/sim/simpoll.h"

/* Called with the board's lock, which it lets go of meanwhile. */
static void
let_time_pass (SimHandle *handle, gint64 duration_ns)
{
  SimBoard *board = handle->board;

  if (!handle->realtime) {
    handle->virtual_ns += duration_ns;
    board->virtual_ns += duration_ns;
    sim_poll_wake_all (board);
  }
  sim_board_leave (board);
  if (handle->realtime)
    g_usleep ((gulong) MIN ((guint64) duration_ns / 1000, G_MAXULONG));
  sim_board_enter (board, handle);
}

/* A delay after one call is a delay before the next, a look at the clock
 * included. */
static SimBoard *
enter (GstCamSys *sys)
{
  SimHandle *handle = (SimHandle *) sys;
  const SimOptions *options = handle->options;

  sim_board_enter (handle->board, handle);
  if (handle->scheduler &&
      g_rand_double (handle->scheduler) <
          sim_options_number (options, "preempt-share", handle->frame))
    let_time_pass (handle,
        (gint64) (g_rand_double (handle->scheduler) * 1e6 *
            sim_options_number (options, "preempt", handle->frame)));
  return handle->board;
}

/* Turns a negative errno into the C library's convention. */
static gssize
leave (SimBoard *board, gssize result)
{
  sim_board_leave (board);
  if (result >= 0)
    return result;

  errno = (int) -result;
  return -1;
}

static gboolean
is_due_to_fail (SimBoard *board)
{
  guint64 failing = board->caller->failing_call;

  return failing && ++board->n_calls == failing;
}

static gssize
from_libc (gssize result)
{
  return result < 0 ? -errno : result;
}

static gboolean
is_visible (const SimNode *node, const SimHandle *handle)
{
  return node && !node->hidden && !(node->major && handle->unplugged);
}

static int
sim_open (GstCamSys *sys, const char *path, int flags)
{
  SimBoard *board = enter (sys);
  SimNode *node = sim_board_find_node (board, path);

  if (is_due_to_fail (board))
    return (int) leave (board, -EIO);
  if (!is_visible (node, board->caller))
    return (int) leave (board, -ENOENT);
  if (node->major ? sim_handle_has_fault (board->caller, "permission")
                  : (flags & O_ACCMODE) != O_RDONLY && !node->ops->write)
    return (int) leave (board, -EACCES);
  return (int) leave (board, sim_node_open (node, board->caller, flags));
}

static int
sim_close (GstCamSys *sys, int fd)
{
  SimBoard *board = enter (sys);
  SimFile *file = sim_board_find_file (board, fd);

  if (!file)
    return (int) leave (board, from_libc (close (fd)));

  sim_poll_wake_all (board);
  sim_file_close (file);
  return (int) leave (board, 0);
}

static int
file_ioctl (SimFile *file, guint32 request, void *arg)
{
  if (sim_file_is_dead (file))
    return -ENODEV;
  if (!file->node->ops->ioctl)
    return -ENOTTY;
  if (!arg && _IOC_SIZE (request))
    return -EFAULT;
  return file->node->ops->ioctl (file, request, arg);
}

static int
sim_ioctl (GstCamSys *sys, int fd, unsigned long request, void *arg)
{
  for (;;) {
    SimBoard *board = enter (sys);
    SimFile *file = sim_board_find_file (board, fd);
    struct pollfd wait = { fd, POLLIN, 0 };
    gboolean blocks;
    int result;

    if (!file)
      return (int) leave (board, fcntl (fd, F_GETFD) < 0 ? -EBADF : -ENOTTY);

    if (is_due_to_fail (board))
      return (int) leave (board, -EIO);

    blocks = (guint32) request == VIDIOC_DQBUF && !(file->flags & O_NONBLOCK);
    result = file_ioctl (file, (guint32) request, arg);
    if (result == 0)
      sim_lie_tell ((SimHandle *) sys, (guint32) request, arg);
    sim_poll_wake_all (board);
    if (!blocks || result != -EAGAIN)
      return (int) leave (board, result);

    leave (board, 0);
    if (sys->poll (sys, &wait, 1, -1) > 0 && wait.revents & POLLERR)
      g_usleep (1000);
  }
}

static gssize
sim_read (GstCamSys *sys, int fd, void *data, gsize size)
{
  SimBoard *board = enter (sys);
  SimFile *file = sim_board_find_file (board, fd);

  if (!file) {
    leave (board, 0);
    return read (fd, data, size);
  }
  if (is_due_to_fail (board))
    return leave (board, -EIO);
  if (sim_file_is_dead (file))
    return leave (board, -ENODEV);
  if (file->node->ops->read)
    return leave (board, file->node->ops->read (file, data, size));
  if (file->node->major)
    return leave (board, -EINVAL);

  size = MIN (size, file->text->len - file->position);
  memcpy (data, file->text->str + file->position, size);
  file->position += size;
  return leave (board, (gssize) size);
}

static gssize
sim_write (GstCamSys *sys, int fd, const void *data, gsize size)
{
  SimBoard *board = enter (sys);
  SimFile *file = sim_board_find_file (board, fd);

  if (!file) {
    leave (board, 0);
    return write (fd, data, size);
  }
  if (is_due_to_fail (board))
    return leave (board, -EIO);
  if ((file->flags & O_ACCMODE) == O_RDONLY)
    return leave (board, -EBADF);
  if (sim_file_is_dead (file))
    return leave (board, -ENODEV);
  if (!file->node->ops->write)
    return leave (board, -EINVAL);
  return leave (board, file->node->ops->write (file, data, size));
}

static int
try_lock (SimFile *file, int kind)
{
  GHashTableIter iter;
  gpointer value;

  if (kind != LOCK_SH && kind != LOCK_EX && kind != LOCK_UN)
    return -EINVAL;

  file->lock = 0;
  if (kind == LOCK_UN)
    return 0;

  g_hash_table_iter_init (&iter, file->node->board->files);
  while (g_hash_table_iter_next (&iter, NULL, &value)) {
    const SimFile *other = value;

    if (other->node == file->node && other->lock &&
        (other->lock | kind) & LOCK_EX)
      return -EWOULDBLOCK;
  }
  file->lock = kind;
  return 0;
}

static int
sim_flock (GstCamSys *sys, int fd, int operation)
{
  for (;;) {
    SimBoard *board = enter (sys);
    SimFile *file = sim_board_find_file (board, fd);
    int result = file ? try_lock (file, operation & ~LOCK_NB) : -EBADF;

    if (result != -EWOULDBLOCK || operation & LOCK_NB)
      return (int) leave (board, result);
    leave (board, 0);
    g_usleep (1000);
  }
}

static int
sim_set_mark (GstCamSys *sys, int fd, guint16 key, guint32 value)
{
  SimBoard *board = enter (sys);
  SimFile *file = sim_board_find_file (board, fd);

  if (!file || (file->flags & O_ACCMODE) == O_WRONLY)
    return (int) leave (board, -EBADF);

  if (!file->marks)
    file->marks = g_hash_table_new (NULL, NULL);
  g_hash_table_insert (
      file->marks, GUINT_TO_POINTER (key), GUINT_TO_POINTER (value));
  return (int) leave (board, 0);
}

static gint64
sim_get_mark (GstCamSys *sys, int fd, guint16 key)
{
  SimBoard *board = enter (sys);
  const SimFile *file = sim_board_find_file (board, fd);
  GHashTableIter iter;
  gpointer value;
  guint32 mark = 0;

  if (!file)
    return leave (board, -EBADF);

  g_hash_table_iter_init (&iter, board->files);
  while (!mark && g_hash_table_iter_next (&iter, NULL, &value)) {
    const SimFile *other = value;

    if (other != file && other->node == file->node && other->marks)
      mark = GPOINTER_TO_UINT (
          g_hash_table_lookup (other->marks, GUINT_TO_POINTER (key)));
  }
  leave (board, 0);
  return mark;
}

static int
file_memory (SimFile *file, gsize length, guint32 offset)
{
  if (sim_file_is_dead (file) || !file->node->ops->mmap)
    return -ENODEV;
  if ((file->flags & O_ACCMODE) != O_RDWR)
    return -EACCES;
  return file->node->ops->mmap (file, length, offset);
}

static void *
sim_mmap (GstCamSys *sys, int fd, gsize length, guint32 offset)
{
  SimBoard *board = enter (sys);
  SimFile *file = sim_board_find_file (board, fd);
  int memory = !file           ? fd
      : is_due_to_fail (board) ? -EIO
                               : file_memory (file, length, offset);
  SimMapping *mapping;
  void *address;

  if (file && memory < 0) {
    leave (board, memory);
    return MAP_FAILED;
  }

  address = mmap (NULL, length, PROT_READ | PROT_WRITE, MAP_SHARED, memory,
      file ? 0 : (off_t) offset);
  if (address == MAP_FAILED) {
    leave (board, -errno);
    return MAP_FAILED;
  }

  mapping = g_new (SimMapping, 1);
  *mapping = (SimMapping){ file ? file->node : NULL, length };
  g_hash_table_insert (board->mappings, address, mapping);
  leave (board, 0);
  return address;
}

/* Unmaps, or with @cover puts that memory in the mapping's place. */
static int
end_mapping (GstCamSys *sys, void *address, gsize length, void *cover)
{
  SimBoard *board = enter (sys);
  const SimMapping *mapping = g_hash_table_lookup (board->mappings, address);

  if (!mapping || mapping->length != length)
    return (int) leave (board,
        SIM_BUG ("munmap of %" G_GSIZE_FORMAT
                 " bytes at %p, which is no mapping",
            length, address));

  g_hash_table_remove (board->mappings, address);
  if (!cover)
    return (int) leave (board, from_libc (munmap (address, length)));
  cover =
      mremap (cover, length, length, MREMAP_MAYMOVE | MREMAP_FIXED, address);
  return (int) leave (board, from_libc (cover == MAP_FAILED ? -1 : 0));
}

static int
sim_munmap (GstCamSys *sys, void *address, gsize length)
{
  return end_mapping (sys, address, length, NULL);
}

static int
sim_mremap (GstCamSys *sys, void *from, gsize length, void *onto)
{
  return end_mapping (sys, onto, length, from);
}

static int
sim_poll (GstCamSys *sys, struct pollfd *fds, guint n_fds, int timeout_ms)
{
  SimBoard *board = enter (sys);

  if (is_due_to_fail (board))
    return (int) leave (board, -EIO);
  return (int) leave (
      board, sim_poll_wait (board->caller, fds, n_fds, timeout_ms));
}

static GStrv
sim_list_dir (GstCamSys *sys, const char *path)
{
  g_autofree gchar *prefix = g_build_filename (path, "/", NULL);
  GPtrArray *names = g_ptr_array_new ();
  SimBoard *board = enter (sys);

  /* Backwards, since a real directory is not sorted either. */
  for (guint i = board->nodes->len; i--;) {
    const SimNode *node = board->nodes->pdata[i];
    g_autofree gchar *name = NULL;
    const gchar *rest;

    if (!is_visible (node, board->caller) ||
        !g_str_has_prefix (node->path, prefix))
      continue;

    rest = node->path + strlen (prefix);
    name = g_strndup (rest, strcspn (rest, "/"));
    if (!g_ptr_array_find_with_equal_func (names, name, g_str_equal, NULL))
      g_ptr_array_add (names, g_steal_pointer (&name));
  }

  if (!names->len) {
    g_ptr_array_unref (names);
    leave (board, -ENOENT);
    return NULL;
  }
  leave (board, 0);
  g_ptr_array_add (names, NULL);
  return (GStrv) g_ptr_array_free (names, FALSE);
}

static gint64
sim_now_ns (GstCamSys *sys)
{
  SimBoard *board = enter (sys);
  gint64 now = sim_handle_now (board->caller);

  leave (board, 0);
  return now;
}

static void
sim_sleep_us (GstCamSys *sys, guint64 duration_us)
{
  SimBoard *board = enter (sys);

  let_time_pass ((SimHandle *) sys, (gint64) duration_us * 1000);
  leave (board, 0);
}

static int
sim_use_libv4l2 (GstCamSys *sys, int fd)
{
  SimBoard *board = enter (sys);
  SimFile *file = sim_board_find_file (board, fd);

  if (!file)
    return (int) leave (board, -EBADF);
  if (file->node->ops->use_libv4l2)
    return (int) leave (board, file->node->ops->use_libv4l2 (file));

  file->libv4l2 = TRUE;
  return (int) leave (board, 0);
}

void
sim_calls_init (GstCamSys *sys)
{
  *sys = (GstCamSys){
    .open = sim_open,
    .close = sim_close,
    .ioctl = sim_ioctl,
    .read = sim_read,
    .write = sim_write,
    .flock = sim_flock,
    .set_mark = sim_set_mark,
    .get_mark = sim_get_mark,
    .mmap = sim_mmap,
    .munmap = sim_munmap,
    .mremap = sim_mremap,
    .poll = sim_poll,
    .list_dir = sim_list_dir,
    .now_ns = sim_now_ns,
    .sleep_us = sim_sleep_us,
    .use_libv4l2 = sim_use_libv4l2,
  };
  g_atomic_ref_count_init (&sys->refs);
}
