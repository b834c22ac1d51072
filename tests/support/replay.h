/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Makes the calls that a trace of a real driver records on a simulated board,
 * and compares the answers. A dialect reads one way of writing traces. */

#pragma once

#include "tests/support/board.h"

typedef struct
{
  const gchar *device;
  GstCamSys *sys;
  /* Node to GQueue of descriptors, the latest first. */
  GHashTable *descriptors;
} TestReplay;

/* One line of a trace. */
typedef struct
{
  const gchar *node, *name, *arguments;
} TestCall;

/* A way in which the simulator differs. Both are regular expressions. */
typedef struct
{
  /* Matches the whole name of the calls that it is for. */
  const gchar *calls;
  /* Whatever it matches in two answers counts as the same. */
  const gchar *field;
  const gchar *reason;
} TestException;

typedef struct
{
  /* Matches a call, with the groups node, name, arguments and answer. */
  const gchar *line;
  /* Matches the lines that are no calls. A line of neither kind is an error. */
  const gchar *ignored;
  /* Makes the call, and writes its answer as the trace would. */
  void (*call) (TestReplay *replay, const TestCall *call, GString *answer);
  /* For all its traces. Lists of exceptions end with NULL `calls`. */
  const TestException *exceptions;
} TestDialect;

typedef struct
{
  /* The file. */
  const gchar *name;
  const gchar *device;
  /* The calls that came before the trace, whose answers are not compared; or
   * NULL. Another program's node has a ' after its name. */
  const gchar *prelude;
  /* For this trace alone, or NULL. One that it does not need is an error. */
  const TestException *exceptions;
  /* A node of the trace, and its name on the simulated board; or NULL. */
  const gchar *renamed[2];
} TestTrace;

/* Fails the test with the lines that differ. */
void test_replay (
    const TestDialect *dialect, const TestTrace *trace, const gchar *folder);

/* For dialects. The first and the last return 0 or the errno. */
int test_replay_open (TestReplay *self, const gchar *node);

void test_replay_close (TestReplay *self, const gchar *node);

/* Opens @node if need be. A DQBUF waits for its frame. */
int test_replay_ioctl (
    TestReplay *self, const gchar *node, unsigned long request, void *arg);

/* Such as "EINVAL". */
const gchar *test_errno_name (int code);
