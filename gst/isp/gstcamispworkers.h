/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Threads that sleep between frames. */

#pragma once

/* Each has its own line buffers, and together they must stay small. */
#define GST_CAM_ISP_MAX_THREADS 6

typedef struct GstCamIspWorkers GstCamIspWorkers;

typedef void (*GstCamIspTask) (void *data, int index);

/* Starts up to @n_threads - 1 threads: the caller works too, and does the share
 * of any that the system refuses. NULL if memory is short. */
GstCamIspWorkers *gst_cam_isp_workers_new (int n_threads);

void gst_cam_isp_workers_free (GstCamIspWorkers *self);

/* Returns when @task has run once for each index below @n_tasks. */
void gst_cam_isp_workers_run (
    GstCamIspWorkers *self, GstCamIspTask task, void *data, int n_tasks);
