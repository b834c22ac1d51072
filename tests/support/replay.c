/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/replay.h"

#include <errno.h>

#include "tests/support/v4l2rig.h"

#define FRAME_TIMEOUT_MS 2000
/* What fits into a message of the check library. */
#define MAX_REPORT 3000

const gchar *
test_errno_name (int code)
{
  static const gchar *const names[] = { [EPERM] = "EPERM",
    [ENOENT] = "ENOENT",
    [EIO] = "EIO",
    [EAGAIN] = "EAGAIN",
    [ENOMEM] = "ENOMEM",
    [EBUSY] = "EBUSY",
    [ENODEV] = "ENODEV",
    [EINVAL] = "EINVAL",
    [ENOTTY] = "ENOTTY",
    [EPIPE] = "EPIPE" };

  return (guint) code < G_N_ELEMENTS (names) && names[code] ? names[code]
                                                            : g_strerror (code);
}

static GQueue *
get_descriptors (TestReplay *self, const gchar *node)
{
  if (!g_hash_table_contains (self->descriptors, node))
    g_hash_table_insert (self->descriptors, g_strdup (node), g_queue_new ());
  return g_hash_table_lookup (self->descriptors, node);
}

int
test_replay_open (TestReplay *self, const gchar *node)
{
  g_autofree gchar *path =
      g_strdup_printf ("/dev/%.*s", (int) strcspn (node, "'"), node);
  int fd = rig_open_node (self->sys, path);

  if (fd < 0)
    return errno;
  g_queue_push_head (get_descriptors (self, node), GINT_TO_POINTER (fd));
  return 0;
}

void
test_replay_close (TestReplay *self, const gchar *node)
{
  GQueue *fds = get_descriptors (self, node);

  if (fds->length > 0)
    self->sys->close (self->sys, GPOINTER_TO_INT (g_queue_pop_head (fds)));
}

int
test_replay_ioctl (
    TestReplay *self, const gchar *node, unsigned long request, void *arg)
{
  GQueue *fds = get_descriptors (self, node);
  int code = fds->length > 0 ? 0 : test_replay_open (self, node);
  const Rig rig = { .sys = self->sys,
    .video = GPOINTER_TO_INT (g_queue_peek_head (fds)) };

  if (code == 0 && request == VIDIOC_DQBUF)
    rig_poll (&rig, FRAME_TIMEOUT_MS);
  return code ? code : rig_call (&rig, rig.video, request, arg);
}

typedef struct
{
  const TestDialect *dialect;
  const TestTrace *trace;
  TestReplay replay;
  /* A bit for each of the trace's exceptions that has hidden a difference. */
  guint needed;
  guint n_compared;
  GString *differences;
} Run;

/* Puts a mark of its own in place of what @exception matches in @answer. */
static void
mask (const TestException *exception, const gchar *call, GString *answer)
{
  g_autofree gchar *calls = g_strdup_printf ("^(%s)$", exception->calls);
  g_autofree gchar *stand_in = NULL;
  g_autofree gchar *masked = NULL;
  g_autoptr (GRegex) field = NULL;

  if (!g_regex_match_simple (calls, call, 0, 0))
    return;
  field = g_regex_new (exception->field, 0, 0, NULL);
  stand_in = g_strdup_printf ("<%u>", g_str_hash (exception->field));
  masked =
      g_regex_replace_literal (field, answer->str, -1, 0, stand_in, 0, NULL);
  g_string_assign (answer, masked);
}

/* With all exceptions but @without. */
static gboolean
agree (const Run *run, const gchar *call, const gchar *real,
    const gchar *simulated, const TestException *without)
{
  const TestException *lists[] = { run->trace->exceptions,
    run->dialect->exceptions };
  g_autoptr (GString) a = g_string_new (real);
  g_autoptr (GString) b = g_string_new (simulated);

  for (guint i = 0; i < G_N_ELEMENTS (lists); i++) {
    for (const TestException *e = lists[i]; e && e->calls; e++) {
      if (e != without && !g_string_equal (a, b)) {
        mask (e, call, a);
        mask (e, call, b);
      }
    }
  }
  return g_string_equal (a, b);
}

static void
compare (Run *run, guint number, const TestCall *call, const gchar *real,
    const gchar *simulated)
{
  const TestException *own = run->trace->exceptions;

  run->n_compared++;
  if (!agree (run, call->name, real, simulated, NULL))
    g_string_append_printf (run->differences,
        "\nline %u, %s %s %s\n  driver:    %s\n  simulator: %s", number,
        call->node, call->name, call->arguments, real, simulated);
  for (guint i = 0; own && own[i].calls; i++) {
    if (!agree (run, call->name, real, simulated, &own[i]))
      run->needed |= 1U << i;
  }
}

static void
play_line (Run *run, const GMatchInfo *match, guint number, gboolean compares)
{
  const gchar *const *renamed = run->trace->renamed;
  g_autofree gchar *node = g_match_info_fetch_named (match, "node");
  g_autofree gchar *name = g_match_info_fetch_named (match, "name");
  g_autofree gchar *arguments = g_match_info_fetch_named (match, "arguments");
  g_autofree gchar *real = g_match_info_fetch_named (match, "answer");
  g_autoptr (GString) answer = g_string_new (NULL);
  const TestCall call = { g_strcmp0 (node, renamed[0]) ? node : renamed[1],
    name, arguments ? arguments : "" };

  run->dialect->call (&run->replay, &call, answer);
  if (compares)
    compare (run, number, &call, real ? real : "", answer->str);
}

static void
play (Run *run, const gchar *text, gboolean compares)
{
  g_autoptr (GRegex) call = g_regex_new (run->dialect->line, 0, 0, NULL);
  g_autoptr (GRegex) ignored = g_regex_new (run->dialect->ignored, 0, 0, NULL);
  g_auto (GStrv) lines = g_strsplit (text, "\n", -1);

  for (guint i = 0; lines[i]; i++) {
    g_autoptr (GMatchInfo) match = NULL;

    if (!lines[i][0] || g_regex_match (ignored, lines[i], 0, NULL))
      continue;
    if (!g_regex_match (call, lines[i], 0, &match))
      ck_abort_msg ("line %u is no call: %s", i + 1, lines[i]);
    play_line (run, match, i + 1, compares);
  }
}

static void
close_all (TestReplay *self)
{
  GHashTableIter iter;
  gpointer node, fds;

  g_hash_table_iter_init (&iter, self->descriptors);
  while (g_hash_table_iter_next (&iter, &node, &fds)) {
    while (!g_queue_is_empty (fds))
      test_replay_close (self, node);
  }
}

void
test_replay (
    const TestDialect *dialect, const TestTrace *trace, const gchar *folder)
{
  g_autofree gchar *path = g_build_filename (folder, trace->name, NULL);
  g_autofree gchar *text = test_read_file (path);
  g_autoptr (GstCamSys) sys = test_board_open (trace->device);
  g_autoptr (GHashTable) descriptors = g_hash_table_new_full (
      g_str_hash, g_str_equal, g_free, (GDestroyNotify) g_queue_free);
  g_autoptr (GString) differences = g_string_new (NULL);
  Run run = { dialect, trace, { trace->device, sys, descriptors }, 0, 0,
    differences };

  play (&run, trace->prelude ? trace->prelude : "", FALSE);
  play (&run, text, TRUE);
  close_all (&run.replay);

  fail_unless (run.n_compared > 0, "%s has no calls", path);
  fail_if (differences->len > 0, "%.*s", MAX_REPORT, differences->str);
  for (guint i = 0; trace->exceptions && trace->exceptions[i].calls; i++)
    fail_unless (run.needed >> i & 1, "this exception is not needed: %s",
        trace->exceptions[i].reason);
}
