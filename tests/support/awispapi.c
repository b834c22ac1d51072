/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Stands in for Allwinner's libAWIspApi.so. It notes each call, and aborts on
 * one that the real library would not survive. */

#include <glib.h>

#define EXPORT __attribute__ ((visibility ("default")))
#define N_ISPS 4

typedef enum
{
  IDLE,
  READY,
  RUNNING,
  STOPPED,
  JOINED,
} Stage;

EXPORT int media_dev_init (void);
EXPORT void media_dev_exit (void);
EXPORT int isp_get_isp_id (int video);
EXPORT int isp_init (int isp);
EXPORT int isp_run (int isp);
EXPORT int isp_stop (int isp);
EXPORT int isp_pthread_join (int isp);
EXPORT int isp_exit (int isp);
EXPORT int isp_set_stitch_mode (int isp, int mode);
EXPORT int isp_set_sync (int isps);

/* For the test: the calls so far, and whether the next isp_init fails. */
EXPORT gchar stand_in_calls[1024];
EXPORT gboolean stand_in_fails;

static gboolean is_open;
static Stage stages[N_ISPS];

static void
note (const gchar *name, int argument)
{
  g_autofree gchar *call = argument < 0
      ? g_strconcat (name, " ", NULL)
      : g_strdup_printf ("%s%d ", name, argument);

  g_strlcat (stand_in_calls, call, sizeof stand_in_calls);
}

static int
advance (const gchar *name, int isp, Stage from, Stage to)
{
  note (name, isp);
  if (!is_open || isp < 0 || isp >= N_ISPS || stages[isp] != from)
    g_error ("out of order: %s", stand_in_calls);
  stages[isp] = to;
  return 0;
}

int
media_dev_init (void)
{
  note ("open", -1);
  is_open = TRUE;
  return 0;
}

void
media_dev_exit (void)
{
  note ("close", -1);
  is_open = FALSE;
}

int
isp_get_isp_id (int video)
{
  note ("id", video);
  return is_open ? video % N_ISPS : -1;
}

/* A failure leaves the ISP counted as in use, and the next try succeeds. */
int
isp_init (int isp)
{
  if (!stand_in_fails)
    return advance ("init", isp, IDLE, READY);
  note ("failure", isp);
  stand_in_fails = FALSE;
  return -1;
}

int
isp_run (int isp)
{
  return advance ("run", isp, READY, RUNNING);
}

int
isp_stop (int isp)
{
  return advance ("stop", isp, RUNNING, STOPPED);
}

int
isp_pthread_join (int isp)
{
  return advance ("join", isp, STOPPED, JOINED);
}

int
isp_exit (int isp)
{
  return advance ("exit", isp, JOINED, IDLE);
}

int
isp_set_stitch_mode (int isp, int mode)
{
  return mode == 1 ? advance ("stitch", isp, IDLE, IDLE) : -1;
}

int
isp_set_sync (int isps)
{
  note ("sync", isps);
  return 0;
}
