/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A board: its files, its hardware, and the handles through which it is used.
 *
 * One lock guards a board and all that is on it, and every callback runs with
 * it held. Callbacks fail as the kernel's do, with a negative errno. */

#pragma once

#include <errno.h>

#include "ext/io/gstcamsys.h"
#include "ext/sim/simoptions.h"
#include "ext/sim/simscene.h"

#define SIM_MAX_CAMERAS 16
#define SIM_NEVER G_MAXINT64
#define SIM_SECOND G_GINT64_CONSTANT (1000000000)
#define SIM_MS (SIM_SECOND / 1000)
#define SIM_KERNEL_VERSION 0x060100

/* Where the real kernel would crash, hang or overrun: `return SIM_BUG (...)`.
 */
#define SIM_BUG(...) (g_critical ("Simulated kernel: " __VA_ARGS__), -EIO)

typedef struct _SimBoard SimBoard;
typedef struct _SimNode SimNode;

/* A table of system calls, with its options and its clock. Descriptors that
 * were left open keep it alive beyond the table's last reference. */
typedef struct
{
  GstCamSys sys;
  SimBoard *board;
  SimOptions *options;
  /* Name to SimScene. */
  GHashTable *scenes;
  gboolean realtime;
  guint64 failing_call;

  /* Protected by the board's lock. */
  gint64 virtual_ns;
  /* Chooses when the caller loses the processor; NULL if it never does. */
  GRand *scheduler;
  guint64 next_frame[SIM_MAX_CAMERAS];
  /* The newest frame that any camera has started. */
  guint64 frame;
  gboolean unplugged;
  guint n_unplugs;
  /* A fault of the board's own keeps the cameras from making frames. */
  gboolean cut_off;
  /* Since when the script runs on without frames. */
  guint64 idle_frame;
  gint64 idle_ns;
} SimHandle;

typedef struct
{
  SimNode *node;
  SimHandle *handle;
  /* An eventfd, signalled to make a poll look again. */
  int fd;
  int flags;
  guint n_unplugs;
  guint n_pollers;
  /* LOCK_SH, LOCK_EX or 0. */
  int lock;
  /* Key to value; NULL until the first is set. */
  GHashTable *marks;
  gboolean libv4l2;
  /* What read() gives, unless the node has a read of its own. */
  GString *text;
  gsize position;
  /* The node's own. */
  gpointer data;
} SimFile;

/* All are optional. */
typedef struct
{
  int (*open) (SimFile *file);
  void (*close) (SimFile *file);
  int (*ioctl) (SimFile *file, guint32 request, void *arg);
  gssize (*read) (SimFile *file, void *data, gsize size);
  gssize (*write) (SimFile *file, const void *data, gsize size);
  /* The memfd to map for @offset. */
  int (*mmap) (SimFile *file, gsize length, guint32 offset);
  int (*poll) (SimFile *file, int events);
  /* Whether the next frame would be lost for want of a buffer. */
  gboolean (*starved) (SimFile *file);
  int (*use_libv4l2) (SimFile *file);
} SimNodeOps;

struct _SimNode
{
  SimBoard *board;
  gchar *path;
  const SimNodeOps *ops;
  gpointer data;
  /* The contents of a plain file. */
  gchar *text;
  /* 0 unless this is a device. */
  guint major, minor;
  /* Can be neither opened nor listed. */
  gboolean hidden;
};

/* Hardware that changes with time. There are no threads: each system call first
 * brings every part up to date. All are optional. */
typedef struct
{
  void (*update) (gpointer data);
  /* When, on the clock of @handle, a poll may next have news; or SIM_NEVER. */
  gint64 (*next_event) (gpointer data, SimHandle *handle);
  /* Adds lines to the state file. */
  void (*describe) (gpointer data, GString *state);
  /* A handle has been made while no descriptor is open. */
  void (*attach) (gpointer data, SimHandle *handle);
  GDestroyNotify free;
} SimPartOps;

typedef struct
{
  SimNode *node;
  gsize length;
} SimMapping;

struct _SimBoard
{
  GMutex lock;

  /* All protected by lock. */
  GPtrArray *nodes;
  GArray *parts;
  /* Descriptor to SimFile, and address to SimMapping. */
  GHashTable *files;
  GHashTable *mappings;
  guint n_cameras;
  /* The calls of all handles that have the key fail-call. */
  guint64 n_calls;
  /* The SimHandles whose tables have not been released. */
  GSList *handles;
  /* What virtual clocks and the real one have added to the board's age. */
  gint64 virtual_ns, real_ns;
  gint64 built_us;
  /* Whose system call is running. */
  SimHandle *caller;
};

/* A row of the table of boards. */
typedef struct
{
  const gchar *name;
  SimVocabulary vocabulary;
  void (*build) (SimBoard *board, const gchar *variant);
  /* The vocabulary's keys that take no `@` tell boards apart as the variant
   * does. The function above finds them in the options of the board's caller.
   */
  gboolean built_from_keys;
} SimBoardType;

SimBoard *sim_board_new (void);

void sim_board_free (SimBoard *self);

/* Parts are freed with the board, last first. */
void sim_board_add_part (SimBoard *self, const SimPartOps *ops, gpointer data);

/* Zeroed memory that lasts as long as the board. */
gpointer sim_board_alloc (SimBoard *self, gsize size);

SimNode *sim_board_add_node (
    SimBoard *self, const gchar *path, const SimNodeOps *ops, gpointer data);

SimNode *sim_board_add_text (
    SimBoard *self, const gchar *path, const gchar *text);

/* /dev/@name, with the next free minor and its uevent file. */
SimNode *sim_board_add_device (SimBoard *self, const gchar *name, guint major,
    const SimNodeOps *ops, gpointer data);

/* A device of the video4linux class, which sysfs knows as @label. */
SimNode *sim_board_add_v4l2_device (SimBoard *self, const gchar *name,
    const gchar *label, const SimNodeOps *ops, gpointer data);

SimNode *sim_board_find_node (SimBoard *self, const gchar *path);

/* NULL if @fd is not one of the board's. */
SimFile *sim_board_find_file (SimBoard *self, int fd);

/* Takes the lock for a call of @caller, and brings all up to date. */
void sim_board_enter (SimBoard *self, SimHandle *caller);

void sim_board_leave (SimBoard *self);

void sim_board_update (SimBoard *self);

void sim_board_attach (SimBoard *self, SimHandle *handle);

/* A clock for hardware that all handles share. It moves whenever one of theirs
 * does. */
gint64 sim_board_age (const SimBoard *self);

gint64 sim_board_next_event (SimBoard *self, SimHandle *handle);

gboolean sim_node_is_mapped (const SimNode *node);

/* The new descriptor, or a negative errno. */
int sim_node_open (SimNode *node, SimHandle *handle, int flags);

void sim_file_close (SimFile *file);

/* Whether the device has been unplugged since @file was opened. */
gboolean sim_file_is_dead (const SimFile *file);

/* Takes @options, also on failure. */
SimHandle *sim_handle_new (SimOptions *options, GError **error);

SimHandle *sim_handle_ref (SimHandle *self);

void sim_handle_unref (SimHandle *self);

gint64 sim_handle_now (const SimHandle *self);

/* What the wall clock shows at @time_ns. */
gint64 sim_handle_wall_time (const SimHandle *self, gint64 time_ns);

/* Whether a fault takes @frame from a stream that began at @first_frame. */
gboolean sim_handle_loses_frame (
    const SimHandle *self, guint64 frame, guint64 first_frame);

/* Whether @fault is in force at the handle's newest frame. */
gboolean sim_handle_has_fault (const SimHandle *self, const gchar *fault);

/* Moves the script on to @frame, which starts at @time_ns. */
void sim_handle_reach_frame (SimHandle *self, guint64 frame, gint64 time_ns);

void sim_handle_set_cut_off (SimHandle *self, gboolean cut_off);

/* Lets the script run on while the handle is unplugged or cut off. */
void sim_handle_update (SimHandle *self);
