/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/fuzz/fuzz.h"

#include <fcntl.h>
#include <glib/gstdio.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SEPARATOR "\n--\n"
#define FATAL (G_LOG_LEVEL_CRITICAL | G_LOG_LEVEL_WARNING)
#define MAX_STRUCTURE 1024

static gchar *scratch;

/* The linker leads the product's calls of @name to fuzz_@name. */
#define WRAP(name) \
  __attribute__ ((visibility ( \
      "default"))) __typeof__ (name) fuzz_##name __asm__("__wrap_" #name); \
  __typeof__ (name) real_##name __asm__("__real_" #name)

WRAP (g_file_test);
WRAP (gst_structure_from_string);

void ignore_leaks (void) __asm__("__lsan_disable");
void heed_leaks (void) __asm__("__lsan_enable");

/* GLib makes its table of quarks before main(), and drops it when GStreamer has
 * parsed 2,048 different names. */
__attribute__ ((used, section (".preinit_array"))) static void (
        *const before_the_libraries) (void) = ignore_leaks;

/* With this the readers look for a file that another names, so no input leads
 * to a foreign one. */
gboolean
fuzz_g_file_test (const gchar *path, GFileTest test)
{
  g_autofree gchar *full = g_canonicalize_filename (path, scratch);
  g_autofree gchar *folder = g_path_get_dirname (full);

  return (g_str_equal (folder, scratch) || g_str_equal (folder, SENSORS_DIR)) &&
      real_g_file_test (path, test);
}

/* GStreamer 1.22 leaks the start of an array that it cannot parse. */
GstStructure *
fuzz_gst_structure_from_string (const gchar *string, gchar **end)
{
  GstStructure *structure;

  ignore_leaks ();
  structure = real_gst_structure_from_string (string, end);
  heed_leaks ();
  return structure;
}

static void
ignore_message (G_GNUC_UNUSED const gchar *domain,
    G_GNUC_UNUSED GLogLevelFlags level, G_GNUC_UNUSED const gchar *message,
    G_GNUC_UNUSED gpointer data)
{
}

/* GStreamer's parser is not on trial: it may complain, and gets no long text.
 */
GstStructure *
fuzz_structure (const gchar *text)
{
  GstStructure *structure;

  if (!*text || strlen (text) > MAX_STRUCTURE)
    return NULL;
  g_log_set_always_fatal (0);
  g_log_set_default_handler (ignore_message, NULL);
  structure = gst_structure_from_string (text, NULL);
  g_log_set_default_handler (g_log_default_handler, NULL);
  g_log_set_always_fatal (FATAL);
  return structure;
}

static void
remove_scratch (void)
{
  g_autoptr (GDir) folder = g_dir_open (".", 0, NULL);
  const gchar *name;

  while ((name = g_dir_read_name (folder)))
    g_remove (name);
  g_rmdir (scratch);
}

/* GLib ends with a trap, after which libFuzzer would not save the input. */
static void
on_trap (G_GNUC_UNUSED int number)
{
  abort ();
}

static void
set_up (void)
{
  g_autofree gchar *folder = g_dir_make_tmp ("gst-cam-fuzz-XXXXXX", NULL);
  g_autofree gchar *sensors = NULL;

  heed_leaks ();
  if (!folder || g_chdir (folder) != 0 || atexit (remove_scratch) != 0)
    g_error ("cannot make a scratch folder");
  scratch = g_get_current_dir ();
  sensors = g_strconcat (scratch, ":" SENSORS_DIR, NULL);
  g_setenv ("GST_CAM_SENSOR_PATH", sensors, TRUE);
  g_setenv ("GST_REGISTRY_DISABLE", "yes", TRUE);
  (void) signal (SIGTRAP, on_trap);
  gst_init (NULL, NULL);
  g_log_set_always_fatal (FATAL);
}

static FuzzPart
store (const gchar *path, const uint8_t *data, gsize size)
{
  const FuzzPart part = { path, g_malloc0 (size + 1), size };
  /* With O_TRUNC, some file systems would write each input to the disk. */
  const int fd = open (path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600);

  memcpy (part.text, data, size);
  if (write (fd, data, size) != (gssize) size ||
      ftruncate (fd, (off_t) size) != 0 || close (fd) != 0)
    g_error ("cannot store the input");
  return part;
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  const uint8_t *mark = memmem (data, size, SEPARATOR, strlen (SEPARATOR));
  const gsize end = mark ? (gsize) (mark - data) : size;
  const gsize start = mark ? end + strlen (SEPARATOR) : size;
  g_autoptr (GError) error = NULL;
  FuzzPart first, second;

  if (!scratch)
    set_up ();
  first = store ("first.json", data, end);
  second = store ("second.json", data + start, size - start);
  if (!fuzz_read (&first, &second, &error) && !error)
    g_error ("refused without a reason");
  g_free (first.text);
  g_free (second.text);
  return 0;
}
