/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GLib locks with bare futexes, which ThreadSanitizer cannot see. These stand
 * in front of GLib's functions and tell it. */

#include <dlfcn.h>
#include <glib.h>
#include <sanitizer/tsan_interface.h>

#define EXPORTED __attribute__ ((visibility ("default")))
#define REAL(function) ((__typeof__ (&function)) dlsym (RTLD_NEXT, #function))

EXPORTED void
g_mutex_lock (GMutex *mutex)
{
  REAL (g_mutex_lock) (mutex);
  __tsan_acquire (mutex);
}

EXPORTED void
g_mutex_unlock (GMutex *mutex)
{
  __tsan_release (mutex);
  REAL (g_mutex_unlock) (mutex);
}

EXPORTED void
g_cond_wait (GCond *cond, GMutex *mutex)
{
  __tsan_release (mutex);
  REAL (g_cond_wait) (cond, mutex);
  __tsan_acquire (mutex);
}

EXPORTED gboolean
g_cond_wait_until (GCond *cond, GMutex *mutex, gint64 end_time)
{
  gboolean signalled;

  __tsan_release (mutex);
  signalled = REAL (g_cond_wait_until) (cond, mutex, end_time);
  __tsan_acquire (mutex);
  return signalled;
}

/* GLib's calls of its own locks go past the functions above, so what passes
 * through its queues and pools carries the order itself. */
EXPORTED void
g_async_queue_push (GAsyncQueue *queue, gpointer data)
{
  __tsan_release (data);
  REAL (g_async_queue_push) (queue, data);
}

EXPORTED gpointer
g_async_queue_pop (GAsyncQueue *queue)
{
  gpointer data = REAL (g_async_queue_pop) (queue);

  __tsan_acquire (data);
  return data;
}

typedef struct
{
  GFunc func;
  gpointer user_data;
} Worker;

static void
run_worker (gpointer data, gpointer user_data)
{
  const Worker *worker = user_data;

  __tsan_acquire (data);
  worker->func (data, worker->user_data);
}

EXPORTED GThreadPool *
g_thread_pool_new (GFunc func, gpointer user_data, gint max_threads,
    gboolean exclusive, GError **error)
{
  Worker *worker = g_new (Worker, 1);

  *worker = (Worker){ func, user_data };
  return REAL (g_thread_pool_new) (
      run_worker, worker, max_threads, exclusive, error);
}

EXPORTED gboolean
g_thread_pool_push (GThreadPool *pool, gpointer data, GError **error)
{
  __tsan_release (data);
  return REAL (g_thread_pool_push) (pool, data, error);
}
