/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/usage.h"

#include <dlfcn.h>
#include <malloc.h>

gsize
test_heap_in_use (void)
{
  /* A sanitizer has an allocator of its own. */
  size_t (*sanitizer_count) (void) =
      dlsym (RTLD_DEFAULT, "__sanitizer_get_current_allocated_bytes");

  if (sanitizer_count)
    return sanitizer_count ();

#if defined(__GLIBC__) && (__GLIBC__ > 2 || __GLIBC_MINOR__ >= 33)
  struct mallinfo2 info = mallinfo2 ();

  return info.uordblks + info.hblkhd;
#else
  return 0;
#endif
}

guint
test_count_descriptors (void)
{
  g_autoptr (GDir) folder = g_dir_open ("/proc/self/fd", 0, NULL);
  guint count = 0;

  while (g_dir_read_name (folder))
    count++;
  return count;
}
