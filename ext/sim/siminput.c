/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/siminput.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_BYTES (1 << 30)
#define TOO_LARGE "it is larger than the limit of 1 GiB"
/* For a program to open the pipe's other end, and for it to write more. */
#define WRITER_PATIENCE_S 2
#define DATA_PATIENCE_S 60

typedef struct
{
  int fd;
  gsize n_read;
  gchar **problem;
} Input;

static ssize_t
give_up (Input *self, const gchar *reason)
{
  if (!*self->problem)
    *self->problem = g_strdup (reason);
  return -1;
}

static ssize_t
read_input (void *data, char *buffer, size_t size)
{
  Input *self = data;
  struct pollfd state = { self->fd, POLLIN, 0 };
  ssize_t got = read (self->fd, buffer, size);

  /* A file is always ready, and so is a pipe whose writer has gone. */
  if (got == 0) {
    TEMP_FAILURE_RETRY (poll (&state, 1, WRITER_PATIENCE_S * 1000));
    got = read (self->fd, buffer, size);
  }
  if (got < 0 && errno == EAGAIN) {
    TEMP_FAILURE_RETRY (poll (&state, 1, DATA_PATIENCE_S * 1000));
    got = read (self->fd, buffer, size);
  }
  if ((got == 0 && !state.revents) || (got < 0 && errno == EAGAIN))
    return give_up (self, "nothing is written to the pipe");
  if (got < 0)
    return give_up (self, g_strerror (errno));
  self->n_read += (gsize) got;
  return self->n_read > MAX_BYTES ? give_up (self, TOO_LARGE) : got;
}

static int
close_input (void *data)
{
  g_autofree Input *self = data;

  return close (self->fd);
}

static const gchar *
find_obstacle (const gchar *path)
{
  struct stat status;

  if (stat (path, &status) != 0)
    return g_strerror (errno);
  if (!S_ISREG (status.st_mode) && !S_ISFIFO (status.st_mode))
    return "it is not a regular file or a pipe";
  return status.st_size > MAX_BYTES ? TOO_LARGE : NULL;
}

FILE *
sim_input_open (const gchar *path, gchar **problem)
{
  static const cookie_io_functions_t calls = { .read = read_input,
    .close = close_input };
  const gchar *obstacle = find_obstacle (path);
  const int fd = obstacle ? -1 : open (path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  Input *self;
  FILE *file;

  if (fd < 0) {
    *problem = g_strdup (obstacle ? obstacle : g_strerror (errno));
    return NULL;
  }
  self = g_new (Input, 1);
  *self = (Input){ fd, 0, problem };
  file = fopencookie (self, "r", calls);
  if (!file) {
    give_up (self, g_strerror (errno));
    close_input (self);
  }
  return file;
}
