/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Allwinner's sunxi-vin driver: what its parts share. The board's lock protects
 * all of it. */

#pragma once

#include "ext/sim/simoutline.h"
#include "ext/sim/simqueue.h"
#include "ext/sim/simsubdev.h"

#define VIN_N_PORTS 3
/* From the fifth on, an ISP only routes. */
#define VIN_FIRST_ROUTING_ISP 4
#define VIN_N_ISPS (VIN_FIRST_ROUTING_ISP + VIN_N_PORTS)
#define VIN_MAX_NODES 8
#define VIN_N_PRIVATE 19
#define VIN_BUF_TYPE V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE

typedef enum
{
  VIN_T507,
  VIN_V833,
  VIN_V853,
  VIN_T113,
  VIN_T527,
  VIN_A133,
  VIN_A733,
  VIN_V821,
} VinGeneration;

#define VIN_IS_LINUX_4(vin) ((vin)->generation <= VIN_V853)
#define VIN_IS_LINUX_5_15(vin) \
  ((vin)->generation == VIN_T527 || (vin)->generation == VIN_A733)
#define VIN_IS_NEW_BSP(vin) ((vin)->generation >= VIN_T527)

/* How far a node's opener has come through the required calls. */
typedef enum
{
  VIN_OPENED,
  VIN_INPUT_SET,
  VIN_RATE_SET,
  VIN_FORMAT_SET,
  VIN_STREAMING,
} VinStage;

typedef struct _Vin Vin;
typedef struct _VinIsp VinIsp;

typedef struct
{
  guint width, height, fps;
  guint hts, vts, pclk;
  guint wdr;
  /* The centred part of the scene that is shown; 0 for as much as fits. */
  guint span_x, span_y;
  /* Where a table has its own: the binning, and the exposure's limits. */
  guint binning, min_exposure, max_exposure;
  /* The line that the registers make, where the table has another or none. */
  gdouble true_line_ns;
} VinMode;

typedef struct
{
  const gchar *key, *name;
  /* Ended by a width of 0. */
  const VinMode *modes;
  gboolean bayer;
  gboolean lengthens_frame, sets_fps, has_lens_and_flash;
  guint max_gain;
  /* Where the table names more than that. */
  guint named_max_gain;
  SimSensorOps timing;
} VinModel;

/* A connector, the sensor on it, and the blocks that serve it alone. */
typedef struct
{
  Vin *vin;
  guint index, mipi, csi, isp;
  gboolean has_tdm;
  /* The device tree says isp_used = 0. */
  gboolean skips_isp;
  /* NULL if nothing is fitted. */
  const VinModel *model;
  SimEntity *sensor;
  /* The last of its own blocks, and the links at both ends of them. */
  SimEntity *last;
  SimLink *input, *outputs[VIN_N_ISPS];
  guint n_users, n_streams;
  guint settle_time, parser_skip;

  /* NULL until a format is set. */
  const VinMode *mode;
  struct v4l2_fract interval;
  guint wdr;
  gboolean keep_mode, merged, asleep;
  guint frame_lines;
  /* In sixteenths of a line, and of unity. */
  guint exposure, gain;
  /* Bit 0 is horizontal, bit 1 vertical. */
  guint flips;
  guint64 flip_settled_frame;
  gboolean lens_ready;
  guint lens_min, lens_max, lens, flash;
  /* Those of the node that last set one, for a sensor with an ISP inside. */
  SimControls *picture;
} VinPort;

typedef struct
{
  guint32 fourcc;
  /* In the vi text. */
  const gchar *name;
  /* Bits per pixel in each memory plane, as the driver reckons. */
  guint depth[SIM_MAX_PLANES];
  /* What the DMA writes instead, if not this fourcc. */
  guint32 written;
} VinFormat;

/* What a node forgets when it is closed. */
typedef struct
{
  VinStage stage;
  gboolean linked, merged, one_shot, shrink;
  gboolean isp_tap, to_encoder, two_pixels;
  guint skip;
  /* As it was set, and as the frame under way has it. */
  struct v4l2_rect crop, active_crop;
  gboolean subscribed, vsync_pending;
  /* As S_FMT has left them, and as they are drawn. */
  SimOutlines stored_outlines, outlines;
} VinSession;

typedef struct
{
  Vin *vin;
  guint number;
  guint isp;
  /* The ISP that has made its last stream from registers, or NULL. */
  VinIsp *developer;
  /* The device tree's rear and front sensor, and the one that S_INPUT has last
   * linked; NULL if there is none. */
  VinPort *inputs[2], *port;
  SimQueue *queue;
  SimControls *controls;
  SimFile *opener;
  VinSession session;

  const VinFormat *format;
  guint width, height;
  /* What G_FMT says, as of the last REQBUFS. */
  struct v4l2_plane_pix_format planes[SIM_MAX_PLANES];
  /* What the active buffer shows, and when the latest frame began. */
  SimShot shot;
  gint64 vsync_ns;
  /* The picture in a buffer that is held back for want of others. */
  gboolean holds_back;
  SimShot held;

  /* For the vi text and the state file; they outlast the opener. */
  gboolean ever_linked;
  const VinMode *mode;
  guint n_vsyncs, n_frames, n_lost, n_errors;
  guint n_buffers, n_queued;
  guint interval_ms, min_interval_ms, max_interval_ms;
  GBytes *payloads[VIN_N_PRIVATE];
  guint n_misplaced, n_tries, n_selections;
  /* By buffer. Those of a dequeued one are read without the board's lock. */
  SimOutlines outlines[VIDEO_MAX_FRAME];
} VinNode;

struct _Vin
{
  SimBoard *board;
  VinGeneration generation;
  gboolean online, sensor_flips;
  gboolean lacks_exp_gain, lacks_cfg_req;
  /* The kernel has CONFIG_DYNAMIC_DEBUG. */
  gboolean debugs;
  /* The ISP server on the RTOS core runs the ISPs. */
  gboolean has_server;
  /* The device tree's, as in VinPort. */
  guint tree_flips;
  guint32 top_clock;
  VinPort ports[VIN_N_PORTS];
  VinNode nodes[VIN_MAX_NODES];
  VinIsp *isps[VIN_N_ISPS];
  guint n_ports, n_nodes;
};

/* simvinmodels.c */

#define VIN_SENSORS \
  "imx219, gc2053, ov5640, imx219-a733, imx219-t527, gc2053-a733, " \
  "ov5640-t527, imx214, imx415, none"
#define VIN_UNITY 16
#define VIN_MARGIN_LINES 4

/* NULL for "none". */
const VinModel *vin_model_find (const gchar *key);

gdouble vin_mode_line_ns (const VinMode *mode);

/* simvinsensor.c */

/* The `sample` of every model. */
void vin_port_sample (gpointer data, SimShot *shot);

/* Fits the sensor that @key names, if any. */
void vin_port_add_sensor (VinPort *self, SimMedia *media, const gchar *key);

void vin_port_acquire (VinPort *self);

void vin_port_release (VinPort *self);

void vin_port_choose_mode (VinPort *self, guint width, guint height);

void vin_port_start (VinPort *self);

void vin_port_stop (VinPort *self);

void vin_port_expose (VinPort *self, gint64 exposure, gint64 gain);

void vin_port_describe (const VinPort *self, GString *state);

/* simvinformat.c */

/* -ENOTTY if @request is not about formats, sizes or rates. */
int vin_format_ioctl (VinNode *self, guint32 request, void *arg);

void vin_format_get_layout (const VinNode *self, SimLayout *layout);

/* Points the DMA of the present format at the buffers that exist. */
int vin_format_program_dma (VinNode *self);

/* simvinnode.c */

SimNode *vin_node_register (VinNode *self);

void vin_node_set_linked (VinNode *self, gboolean linked);

/* Another sensor than @port that streams through the node's ISP, or NULL. Raw
 * data passes its input as well. */
VinPort *vin_node_find_rival (const VinNode *self, const VinPort *port);

void vin_node_describe (const VinNode *self, GString *state);

/* simvinstream.c */

void vin_stream_init (VinNode *self);

gboolean vin_stream_is_starved (const VinNode *self);

/* -ENOTTY if @request is not about buffers or events. */
int vin_stream_ioctl (VinNode *self, guint32 request, void *arg);

/* simvinisp.c */

/* Gives the two sub-devices their driver. @statistics may be NULL. */
void vin_isp_add (
    Vin *vin, guint number, SimEntity *isp, SimEntity *statistics);

/* For a node's stream, before its sensor starts and after it has stopped. */
void vin_isp_start (VinNode *node);

void vin_isp_stop (VinNode *node);

/* Whether a fault keeps the frames from passing the ISP, or from bypassing it.
 */
gboolean vin_isp_loses_frames (const VinNode *node);

/* The `paint` of every node's queue. */
void vin_isp_paint (SimQueue *queue, guint index, const SimShot *shot,
    const SimLayout *layout, guint8 *const memory[]);

/* simvincontrols.c */

void vin_controls_init (VinNode *self);

int vin_controls_ioctl (VinNode *self, guint32 request, void *arg);

/* simvinoverlay.c */

int vin_overlay_ioctl (VinNode *self, guint32 request, void *arg);

/* simvinprivate.c */

int vin_private_ioctl (VinNode *self, guint32 request, void *arg);

void vin_private_describe (const VinNode *self, GString *state);

/* simvindebug.c */

void vin_debug_add_files (Vin *self);

/* Whether the receiver of @port locks on to its sensor. */
gboolean vin_debug_settles (const VinPort *port);
