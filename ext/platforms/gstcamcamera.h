/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An open camera: the interface behind which every platform sits.
 *
 * A camera is used by one thread at a time, in this order:
 *
 *   open
 *   { set_vendor_params load_tuning set_isp set list_modes
 *     { configure [REQBUFS starting STREAMON started ... STREAMOFF stopped] } }
 *   close
 *
 * set, load_tuning and set_isp also come at any time after configure. */

#pragma once

#include "ext/io/gstcamqueue.h"
#include "ext/platforms/gstcamcorrection.h"
#include "ext/platforms/gstcamispstate.h"
#include "ext/platforms/gstcamoutline.h"
#include "ext/sensor/gstcamsensorhost.h"
#include "gst/cam/gstcammeta.h"

#define GST_CAM_MAX_STREAMS 4

typedef struct _GstCamCamera GstCamCamera;
typedef struct _GstCamFact GstCamFact;
typedef struct _GstCamTvLayout GstCamTvLayout;

/* What has to be known to open a camera. */
typedef struct
{
  /* A board file, or NULL. */
  const gchar *config;
  /* The sensor's name where it cannot be detected, or NULL. */
  const gchar *sensor;
  /* These ask for the sensor to be driven from user space. */
  gboolean has_i2c_bus;
  guint i2c_bus;
  guint i2c_address;
  gboolean use_libv4l2;
  /* If not NULL, a GstCamDecoder is wanted instead of a camera. */
  const GstCamTvLayout *tv;

  /* For platforms: all of the above, joined with the board file. */
  const GstCamBoardCamera *wiring;
} GstCamOptions;

typedef enum
{
  /* GstCamFlip and GstCamWdrMode. They can change the modes, and so are set
   * before list_modes only. */
  GST_CAM_SETTING_FLIP,
  GST_CAM_SETTING_WDR,
  /* GstCamTestPattern */
  GST_CAM_SETTING_TEST_PATTERN,
  /* From 0, far, to 1, near. */
  GST_CAM_SETTING_LENS_POSITION,
  /* GstCamFlashMode */
  GST_CAM_SETTING_FLASH_MODE,
  /* 1 fires the flash, 0 ends that. */
  GST_CAM_SETTING_FLASH_STROBE,
  /* Microseconds and linear gain, for a camera without a `sensor`. */
  GST_CAM_SETTING_EXPOSURE,
  GST_CAM_SETTING_GAIN,
  GST_CAM_N_SETTINGS,
} GstCamSetting;

/* The first four count the exposures, from one. */
typedef enum
{
  GST_CAM_WDR_OFF,
  GST_CAM_WDR_TWO_FRAME,
  GST_CAM_WDR_THREE_FRAME,
  GST_CAM_WDR_FOUR_FRAME,
  /* Merged by the sensor. */
  GST_CAM_WDR_COMPANDED,
} GstCamWdrMode;

/* The numbers are V4L2's. */
typedef enum
{
  GST_CAM_FLASH_OFF,
  GST_CAM_FLASH_FLASH,
  GST_CAM_FLASH_TORCH,
} GstCamFlashMode;

/* Stands for a turn that no flips add up to. */
#define GST_CAM_FLIP_IMPOSSIBLE (1U << 2)

/* What is wrong with a node's buffers. */
typedef enum
{
  /* These fields hold garbage, or numbers that show no loss. */
  GST_CAM_QUIRK_BAD_SEQUENCE = 1 << 0,
  GST_CAM_QUIRK_BAD_TIMESTAMP = 1 << 1,
  GST_CAM_QUIRK_BAD_FLAGS = 1 << 2,
  /* With fewer than `min_queued` buffers the driver overwrites frames instead
   * of losing them. */
  GST_CAM_QUIRK_TEARS = 1 << 3,
  /* With fewer, it holds a picture back, and later delivers it with a new
   * number and time: as the first frame after the gap. */
  GST_CAM_QUIRK_HOLDS_BACK = 1 << 4,
  /* They are or may be cached, and DMA bypasses the cache. What we write could
   * miss the next device, or land on a later frame. */
  GST_CAM_QUIRK_READ_ONLY = 1 << 5,
} GstCamQuirks;

typedef struct
{
  /* Asked for: one of the camera's modes, the number of one of its `outputs`
   * that no other stream has, and a size within it. */
  GstCamMode mode;
  guint output;
  guint width;
  guint height;
  /* For a mode with `isp_properties`: what the caps would like. */
  GstVideoColorimetry colorimetry;

  /* Filled in by the camera, which owns the node. */
  GstCamNode *node;
  GstCamNodeFormat format;
  /* The driver stalls or tears frames with fewer buffers than this. */
  guint min_queued;
  /* Buffers without a picture at the start. */
  guint skip_frames;
  GstCamQuirks quirks;
  /* Across and down, and 0 where it is all: the share of the sensor's picture,
   * around its centre, that the hardware writes, */
  gdouble shown[2];
  /* its pixels, and those of them before the frame. */
  guint written[2];
  guint margin[2];
  /* The GstCamFlip that the picture would have if the user asked for none, and
   * now lacks. */
  guint undone_flips;
} GstCamStream;

typedef struct
{
  guint n_streams;
  GstCamStream streams[GST_CAM_MAX_STREAMS];
  /* Asked for; the camera corrects it if it runs at another. */
  GstCamRate rate;
  /* The user has left it to us which ISP makes the pictures. */
  gboolean may_fall_back;

  /* Filled in by the camera: the sensor, if exposure is ours to steer. */
  GstCamSensorHost *sensor;
  /* STREAMON resets the sensor, so exposure and gain are written after it. The
   * sensor's delay is then added to the streams' `skip_frames`. */
  gboolean sensor_resets;
  /* The ISP properties that set_isp honours for these streams, ending in NULL.
   */
  const gchar *const *isp_properties;
  /* How far set_isp follows `zoom`, and with it `pan` and `tilt`; 0 if the
   * camera has nothing for that. */
  gdouble max_zoom;
  /* The depth of that ISP's input. */
  guint isp_bits;
  /* `inspect` reads the pixels, so the first stream's frames must be mapped. */
  gboolean needs_pixels;
} GstCamCaptureConfig;

typedef struct
{
  /* Appends GstCamMode. */
  gboolean (*list_modes) (GstCamCamera *camera, GArray *modes, GError **error);
  gboolean (*configure) (
      GstCamCamera *camera, GstCamCaptureConfig *config, GError **error);
  /* Fails with GST_CAM_ERROR_CONFIG, and the bare reason as its message, if the
   * camera has no such setting. NULL: the standard V4L2 controls do it. */
  gboolean (*set) (GstCamCamera *camera, GstCamSetting setting, gdouble value,
      GError **error);

  /* Frees what the platform added to the struct. */
  void (*close) (GstCamCamera *camera);

  /* Optional from here on. These three come once for all streams: before and
   * after STREAMON, and after STREAMOFF or a start that failed. */
  void (*starting) (GstCamCamera *camera);
  gboolean (*started) (GstCamCamera *camera, GError **error);
  void (*stopped) (GstCamCamera *camera);
  /* @params may be NULL. Fails with GST_CAM_ERROR_CONFIG and a whole message.
   */
  gboolean (*set_vendor_params) (
      GstCamCamera *camera, const GstStructure *params, GError **error);
  /* For a hardware ISP with a format of its own, in place of
   * gst_cam_tuning_load(). A failure changes nothing. */
  GstCamTuning *(*load_tuning) (GstCamCamera *camera, const gchar *path,
      const GstStructure *params, GError **error);
  /* For a hardware ISP; comes again whenever @state changes. */
  gboolean (*set_isp) (
      GstCamCamera *camera, const GstCamIspState *state, GError **error);
  /* Whether the lens position can be set; comes after configure. NULL: whether
   * there is the standard V4L2 control. */
  gboolean (*has_lens) (GstCamCamera *camera);
  /* Comes with each frame, and every few frame times while there is none. */
  void (*watch) (GstCamCamera *camera);
  /* No frame has come since the open, and `may_fall_back`. TRUE if other modes
   * are worth a try; it has then set `wants_relist`. Comes once at most. */
  gboolean (*give_way) (GstCamCamera *camera);
  /* Sees the first stream's frame of each frame set as soon as it is taken. */
  void (*inspect) (
      GstCamCamera *camera, guint64 sequence, const GstCamFrame *frame);
  /* Adds what a hardware ISP knows of frame @meta->sequence: statistics, the
   * white balance if a controller may steer it, digital gain and its limit. */
  void (*annotate) (GstCamCamera *camera, GstCamFrameMeta *meta);
  /* With `max_zoom`: what the hardware has last been told to write for @stream,
   * in place of `shown`, in fractions of the sensor's picture as it is flipped.
   * It takes effect within three frames. FALSE if it is `shown`. */
  gboolean (*get_view) (
      GstCamCamera *camera, const GstCamStream *stream, GstCamIspRect *view);
  /* Has the hardware draw these, and no others, into @stream's frames until it
   * stops. FALSE if it does not. */
  gboolean (*draw_outlines) (GstCamCamera *camera, const GstCamStream *stream,
      const GstCamOutline *outlines, guint count);
  /* Further facts for `gst-cam selftest`, up to one without a name; see
   * gstcamfact.h. */
  const GstCamFact *facts;
} GstCamCameraOps;

/* The first member of each platform's own struct. */
struct _GstCamCamera
{
  const GstCamCameraOps *ops;
  GstCamSys *sys;
  /* What messages call the camera. */
  gchar *label;
  /* The sensor's entity, or the card; NULL unless it was found by discovery. */
  gchar *name;
  /* The same for one camera, even if its nodes are numbered anew. */
  gchar *identity;
  GstCamCorrection correction;
  /* The first output's node, if only the open could tell it; borrowed. */
  const gchar *video_path;
  /* That of its platform, or NULL. */
  void (*amend_error) (GError *error);
  /* What the options' wiring belongs to. */
  GstCamBoard *board;
  /* The GMSL link that it has brought up, or NULL; borrowed. */
  GstCamLink *link;
  /* For list_modes: the size that the user has forced on the sensor, or 0. */
  guint forced_width;
  guint forced_height;
  /* For list_modes too: the exposures that the software ISP may merge if the
   * hardware does not, or 0; and, once that is known, why the hardware does
   * not.
   */
  guint bracket;
  const gchar *lacks_wdr;
  /* Raw modes have a `sensor`, and so can be bracketed. */
  gboolean steers_raw;
  /* The mounting: whether both flips have to be on for an upright picture, and
   * by how many degrees the frames are still to be turned anticlockwise. */
  gboolean upside_down;
  guint rotation;
  /* Where V4L2 controls are looked for, in order (GstCamFile). */
  GPtrArray *control_files;
  /* What the user should hear; the element takes the strings out. */
  GPtrArray *warnings;
  /* New or changed fields for `stats`, or NULL; the element takes it too. */
  GstStructure *readings;
  /* The element has called `load_tuning` with success. */
  gboolean has_tuning;
  /* The stream has to be configured and started anew, which is no fault.
   * Atomic. */
  gboolean wants_restart;
  /* The modes are others now, and have to be listed and negotiated again. Set
   * by `inspect`, `give_way` or a configure that finds no signal. */
  gboolean wants_relist;
  /* Set by `inspect`: the frame is the platform's own, and nobody gets it. */
  gboolean withholds;
};

/* For platforms: a zeroed struct of @size bytes. */
gpointer gst_cam_camera_new (
    gsize size, const GstCamCameraOps *ops, GstCamSys *sys, const gchar *label);

void gst_cam_camera_close (GstCamCamera *self);

/* For platforms: the `readings`, which are made if need be. */
GstStructure *gst_cam_camera_next_readings (GstCamCamera *self);

/* For platforms: warns that the user's @property cannot be honoured. */
void gst_cam_camera_ignore (
    GstCamCamera *self, const gchar *property, const gchar *reason);

/* For platforms: makes the stream's frame the middle of a picture of @width x
 * @height that the hardware writes. */
void gst_cam_stream_centre (GstCamStream *stream, guint width, guint height);

/* For platforms: from the frame's pixels to those of that picture. */
GstVideoRectangle gst_cam_stream_place (
    const GstCamStream *stream, GstVideoRectangle area);

/* Fails if a link that the camera has brought up is down. */
gboolean gst_cam_camera_check_link (GstCamCamera *self, GError **error);

/* At least one GstCamMode, or an error. */
GArray *gst_cam_camera_list_modes (GstCamCamera *self, GError **error);

/* Also sets the sensor's frame length for the rate. After a success the
 * configuration's sensor has power, which the caller has to switch off. */
gboolean gst_cam_camera_configure (
    GstCamCamera *self, GstCamCaptureConfig *config, GError **error);

G_DEFINE_AUTOPTR_CLEANUP_FUNC (GstCamCamera, gst_cam_camera_close)
