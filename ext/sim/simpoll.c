/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simpoll.h"

#include <sys/eventfd.h>

/* Two threads that poll one descriptor can take each other's wake-up. */
#define MAX_WAIT_NS (SIM_SECOND / 20)
/* An endless poll of a stalled camera stops racing through virtual time after
 * this many frames. */
#define MAX_IDLE_STEPS 1000

void
sim_poll_wake_all (SimBoard *board)
{
  GHashTableIter iter;
  gpointer value;

  g_hash_table_iter_init (&iter, board->files);
  while (g_hash_table_iter_next (&iter, NULL, &value)) {
    const SimFile *file = value;

    if (file->n_pollers)
      eventfd_write (file->fd, 1);
  }
}

static int
file_events (SimFile *file, int events)
{
  int ready = POLLIN | POLLOUT;

  if (sim_file_is_dead (file))
    ready = POLLERR | POLLHUP | POLLPRI;
  else if (file->node->ops->poll)
    ready = file->node->ops->poll (file, events);
  return ready & (events | POLLERR | POLLHUP);
}

/* Sets every revents, and counts the descriptors that have some. */
static int
scan (SimBoard *board, struct pollfd *fds, guint n_fds)
{
  int n_ready = 0;

  for (guint i = 0; i < n_fds; i++) {
    SimFile *file = sim_board_find_file (board, fds[i].fd);

    if (file)
      fds[i].revents = (short) file_events (file, fds[i].events);
    else if (poll (&fds[i], 1, 0) < 0)
      fds[i].revents = 0;
    n_ready += fds[i].revents != 0;
  }
  return n_ready;
}

/* Whether the virtual clock has to wait for the consumer. A poll with no device
 * in it is taken to be a wait for any of the handle's buffers. */
static gboolean
is_starved (SimBoard *board, const struct pollfd *fds, guint n_fds)
{
  gboolean any_polled = FALSE, any_starved = FALSE;
  GHashTableIter iter;
  gpointer value;

  g_hash_table_iter_init (&iter, board->files);
  while (g_hash_table_iter_next (&iter, NULL, &value)) {
    SimFile *file = value;
    gboolean starved = file->handle == board->caller &&
        !sim_file_is_dead (file) && file->node->ops->starved &&
        file->node->ops->starved (file);

    any_starved |= starved;
    for (guint i = 0; i < n_fds; i++) {
      if (fds[i].fd == file->fd && starved)
        return TRUE;
      any_polled |= fds[i].fd == file->fd;
    }
  }
  return any_starved && !any_polled;
}

/* Sleeps without the lock, until another thread or a foreign descriptor may
 * have news. */
static void
wait_really (SimHandle *handle, const struct pollfd *fds, guint n_fds,
    gint64 duration_ns)
{
  SimBoard *board = handle->board;
  g_autofree struct pollfd *real = g_new (struct pollfd, n_fds);
  struct timespec timeout = { 0, (long) CLAMP (duration_ns, 0, MAX_WAIT_NS) };

  for (guint i = 0; i < n_fds; i++) {
    SimFile *file = sim_board_find_file (board, fds[i].fd);

    real[i] = fds[i];
    if (file) {
      real[i].events = POLLIN;
      file->n_pollers++;
    }
  }

  sim_board_leave (board);
  ppoll (real, n_fds, &timeout, NULL);
  sim_board_enter (board, handle);

  for (guint i = 0; i < n_fds; i++) {
    SimFile *file = sim_board_find_file (board, fds[i].fd);
    eventfd_t count;

    if (file && file->n_pollers) {
      file->n_pollers--;
      eventfd_read (file->fd, &count);
    }
  }
}

int
sim_poll_wait (
    SimHandle *handle, struct pollfd *fds, guint n_fds, int timeout_ms)
{
  SimBoard *board = handle->board;
  gint64 left = timeout_ms < 0 ? SIM_NEVER : timeout_ms * SIM_MS;
  int n_ready;

  for (guint step = 0; !(n_ready = scan (board, fds, n_fds)) && left > 0;
       step++) {
    gint64 next = sim_board_next_event (board, handle);
    gint64 wait = MIN (left, next - sim_handle_now (handle));
    gboolean endless = timeout_ms < 0 && next == SIM_NEVER;
    gint64 before_us = g_get_monotonic_time ();

    if (handle->realtime || endless || is_starved (board, fds, n_fds)) {
      wait_really (handle, fds, n_fds, handle->realtime ? wait : left);
      left -= (g_get_monotonic_time () - before_us) * 1000;
      continue;
    }

    handle->virtual_ns += wait;
    board->virtual_ns += wait;
    left -= wait;
    sim_board_update (board);
    sim_handle_update (handle);
    if (timeout_ms < 0 && step > MAX_IDLE_STEPS)
      wait_really (handle, fds, n_fds, wait);
  }
  return n_ready;
}
