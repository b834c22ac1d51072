/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simmemory.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

static void
clear_memory (gpointer data)
{
  SimMemory *self = data;

  for (guint i = 0; i < SIM_MAX_PLANES && self->data[i]; i++) {
    munmap (self->data[i], self->size[i]);
    close (self->fd[i]);
  }
}

SimMemory *
sim_memory_ref (SimMemory *self)
{
  return g_atomic_rc_box_acquire (self);
}

void
sim_memory_unref (SimMemory *self)
{
  g_atomic_rc_box_release_full (self, clear_memory);
}

SimMemory *
sim_memory_new (const SimLayout *layout)
{
  SimMemory *self = g_atomic_rc_box_new0 (SimMemory);
  gsize page = (gsize) sysconf (_SC_PAGESIZE);

  for (guint i = 0; i < layout->n_memories; i++) {
    gsize size = (layout->size[i] + page - 1) / page * page;
    int fd = memfd_create ("sim-buffer", MFD_CLOEXEC);
    void *data = fd < 0 || ftruncate (fd, (off_t) size) < 0
        ? MAP_FAILED
        : mmap (NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);

    if (data == MAP_FAILED) {
      if (fd >= 0)
        close (fd);
      sim_memory_unref (self);
      return NULL;
    }
    self->fd[i] = fd;
    self->data[i] = data;
    self->size[i] = size;
  }
  return self;
}

SimMemory *
sim_memory_import (const SimLayout *layout, const int *fds)
{
  SimMemory *self = g_atomic_rc_box_new0 (SimMemory);

  for (guint i = 0; i < layout->n_memories; i++) {
    gsize size = layout->size[i];
    void *data = lseek (fds[i], 0, SEEK_END) < (off_t) size
        ? MAP_FAILED
        : mmap (NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fds[i], 0);

    if (data == MAP_FAILED) {
      sim_memory_unref (self);
      return NULL;
    }
    self->fd[i] = fcntl (fds[i], F_DUPFD_CLOEXEC, 0);
    self->data[i] = data;
    self->size[i] = size;
  }
  return self;
}
