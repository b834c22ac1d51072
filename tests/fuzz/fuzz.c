/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/fuzz/fuzz.h"

#include <gst/gst.h>
#include <sys/mman.h>
#include <unistd.h>

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  static gchar path[32];
  static int fd = -1;
  g_autoptr (GError) error = NULL;

  if (fd < 0) {
    g_setenv ("GST_REGISTRY_DISABLE", "yes", TRUE);
    gst_init (NULL, NULL);
    g_log_set_always_fatal (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING);
    fd = memfd_create ("input", 0);
    g_snprintf (path, sizeof path, "/proc/self/fd/%d", fd);
  }
  if (ftruncate (fd, 0) != 0 || pwrite (fd, data, size, 0) != (ssize_t) size)
    g_error ("cannot store the input");

  if (!fuzz_read (path, &error) && !error)
    g_error ("refused without a reason");
  return 0;
}
