/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispworkers.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

struct GstCamIspWorkers
{
  pthread_t threads[GST_CAM_ISP_MAX_THREADS];
  int n_started;

  pthread_mutex_t lock;
  pthread_cond_t wake;
  pthread_cond_t done;
  /* All under @lock. */
  GstCamIspTask task;
  void *data;
  int unclaimed;
  int unfinished;
  bool quit;
};

/* Called with the lock. */
static void
run_unclaimed (GstCamIspWorkers *self)
{
  while (self->unclaimed > 0) {
    GstCamIspTask task = self->task;
    void *data = self->data;
    int index = --self->unclaimed;

    pthread_mutex_unlock (&self->lock);
    task (data, index);
    pthread_mutex_lock (&self->lock);
    if (--self->unfinished == 0)
      pthread_cond_signal (&self->done);
  }
}

static void *
work (void *data)
{
  GstCamIspWorkers *self = data;

  pthread_mutex_lock (&self->lock);
  while (!self->quit) {
    if (self->unclaimed > 0)
      run_unclaimed (self);
    else
      pthread_cond_wait (&self->wake, &self->lock);
  }
  pthread_mutex_unlock (&self->lock);
  return NULL;
}

GstCamIspWorkers *
gst_cam_isp_workers_new (int n_threads)
{
  GstCamIspWorkers *self = calloc (1, sizeof *self);

  if (!self)
    return NULL;

  pthread_mutex_init (&self->lock, NULL);
  pthread_cond_init (&self->wake, NULL);
  pthread_cond_init (&self->done, NULL);
  while (self->n_started < n_threads - 1 &&
      pthread_create (&self->threads[self->n_started], NULL, work, self) == 0)
    pthread_setname_np (self->threads[self->n_started++], "cam-isp");
  return self;
}

void
gst_cam_isp_workers_free (GstCamIspWorkers *self)
{
  if (!self)
    return;

  pthread_mutex_lock (&self->lock);
  self->quit = true;
  pthread_cond_broadcast (&self->wake);
  pthread_mutex_unlock (&self->lock);
  for (int i = 0; i < self->n_started; i++)
    pthread_join (self->threads[i], NULL);

  pthread_cond_destroy (&self->done);
  pthread_cond_destroy (&self->wake);
  pthread_mutex_destroy (&self->lock);
  free (self);
}

void
gst_cam_isp_workers_run (
    GstCamIspWorkers *self, GstCamIspTask task, void *data, int n_tasks)
{
  pthread_mutex_lock (&self->lock);
  self->task = task;
  self->data = data;
  self->unclaimed = self->unfinished = n_tasks;
  pthread_cond_broadcast (&self->wake);
  run_unclaimed (self);
  while (self->unfinished > 0)
    pthread_cond_wait (&self->done, &self->lock);
  pthread_mutex_unlock (&self->lock);
}
