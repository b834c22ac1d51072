/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/config/lens/gstcamcalibration.h"

#include <math.h>
#include <string.h>

#include "ext/config/lens/gstcamyaml.h"
#include "ext/io/gstcamfail.h"

#define MAX_SIDE 65535
#define MAX_NUMBER 1e9
/* OpenCV's longest list: k1 k2 p1 p2 k3 to k6, a thin prism and a tilt. */
#define MAX_ENTRIES 14
#define N_COEFFICIENTS 8
/* 1920x1088 passes for 1920x1080. */
#define SHAPE_TOLERANCE 0.01
/* Analogue TV's 720 pixels are a little wider than 4:3, but are scaled to it.
 */
#define ANAMORPHIC_TOLERANCE 0.03
/* As a share of the picture. */
#define CENTRE_TOLERANCE 0.1
/* An ordinary lens has p1 and p2 below the first, and often k1 above the
 * second; a fisheye that is nearly equidistant has all four small. */
#define USUAL_P 0.01
#define USUAL_K1 0.05

/* OpenCV leaves the names to each program. The first is that of its samples
 * and of ROS. */
static const gchar *const matrix_keys[] = { "camera_matrix", "cameraMatrix",
  "intrinsic_matrix", "K", "M", "mtx", NULL };
static const gchar *const distortion_keys[] = { "distortion_coefficients",
  "distortionCoefficients", "distortion_coeffs", "dist_coeffs", "dist_coeff",
  "distCoeffs", "D", "dist", NULL };
static const gchar *const model_keys[] = { "distortion_model", "dist_model",
  NULL };
static const gchar *const size_keys[] = { "resolution", "cameraResolution",
  "image_size", "imageSize", NULL };
static const gchar *const width_keys[] = { "image_width", "imageWidth", "width",
  NULL };
static const gchar *const height_keys[] = { "image_height", "imageHeight",
  "height", NULL };

typedef struct
{
  gdouble entries[MAX_ENTRIES];
  /* May be more than are kept. */
  guint count;
} Matrix;

/* The first of @keys that the file has, or else the first of all. */
static const gchar *
find_key (GstCamJson *root, const gchar *const *keys)
{
  for (const gchar *const *key = keys; *key; key++) {
    if (gst_cam_json_kind (root, *key) != GST_CAM_JSON_ABSENT)
      return *key;
  }
  return keys[0];
}

/* Takes a list of numbers, or of rows of them. */
static void
collect (Matrix *matrix, GstCamJson *list)
{
  for (guint i = 0; i < gst_cam_json_length (list); i++) {
    GstCamJson *entry = gst_cam_json_at (list, i);
    gdouble number;

    if (gst_cam_json_kind (entry, NULL) == GST_CAM_JSON_ARRAY) {
      collect (matrix, entry);
      continue;
    }
    number = gst_cam_json_double (entry, NULL, -MAX_NUMBER, MAX_NUMBER, 0);
    if (matrix->count < MAX_ENTRIES)
      matrix->entries[matrix->count] = number;
    matrix->count++;
  }
}

static Matrix
read_matrix (GstCamJson *root, const gchar *key)
{
  GstCamJson *value = gst_cam_json_require (root, key);
  Matrix matrix = { 0 };
  guint rows = 0, cols = 0;

  if (gst_cam_json_kind (value, NULL) == GST_CAM_JSON_OBJECT) {
    rows = gst_cam_json_uint (value, "rows", 1, MAX_SIDE, 0);
    cols = gst_cam_json_uint (value, "cols", 1, MAX_SIDE, 0);
    value = gst_cam_json_require (value, "data");
  }
  collect (&matrix, gst_cam_json_array (value, NULL, 1, MAX_SIDE));
  if (rows && cols && rows * cols != matrix.count)
    gst_cam_json_fail (root, key,
        "rows and cols say %u by %u, but data has %u numbers", rows, cols,
        matrix.count);
  return matrix;
}

static void
read_camera_matrix (GstCamLensModel *lens, GstCamJson *root, const gchar *key)
{
  const Matrix matrix = read_matrix (root, key);
  const gdouble *m = matrix.entries;

  if (matrix.count != 9)
    gst_cam_json_fail (
        root, key, "expected 3 by 3 numbers, found %u", matrix.count);
  else if (m[3] != 0 || m[6] != 0 || m[7] != 0 || m[8] != 1)
    gst_cam_json_fail (
        root, key, "expected the rows fx, skew, cx; 0, fy, cy; 0, 0, 1");
  else if (m[0] <= 1 || m[4] <= 1)
    gst_cam_json_fail (root, key,
        "expected focal lengths in pixels, found %g and %g; is the camera "
        "calibrated?",
        m[0], m[4]);

  lens->fx = m[0];
  lens->skew = m[1];
  lens->cx = m[2];
  lens->fy = m[4];
  lens->cy = m[5];
}

/* Unless told otherwise, OpenCV gives a pinhole five coefficients or more. */
static void
read_model (GstCamCalibration *self, GstCamJson *root, const Matrix *distortion)
{
  static const gchar *const models[] = { "equidistant", "fisheye", "plumb_bob",
    "rational_polynomial", "pinhole", "radtan", NULL };
  const gint n_fisheyes = 2;
  const gdouble *d = distortion->entries;
  const gint model =
      gst_cam_json_choice (root, find_key (root, model_keys), models, -1);

  if (model >= 0) {
    self->lens.fisheye = model < n_fisheyes;
  } else if (gst_cam_json_member (root, "fisheye_model")) {
    self->lens.fisheye = gst_cam_json_boolean (root, "fisheye_model", FALSE);
  } else if (distortion->count == 4) {
    self->lens.fisheye = true;
    self->is_doubtful =
        fabs (d[0]) > USUAL_K1 && fmax (fabs (d[2]), fabs (d[3])) < USUAL_P;
  }
}

static void
read_distortion (GstCamCalibration *self, GstCamJson *root)
{
  GstCamLensModel *lens = &self->lens;
  const gchar *key = find_key (root, distortion_keys);
  const Matrix matrix = read_matrix (root, key);
  const guint count = matrix.count;
  const gdouble *d = matrix.entries;

  if (count != 4 && count != 5 && count != 8 && count != 12 && count != 14)
    gst_cam_json_fail (
        root, key, "expected 4, 5, 8, 12 or 14 numbers, found %u", count);

  read_model (self, root, &matrix);
  for (guint i = lens->fisheye ? 4 : N_COEFFICIENTS; i < MAX_ENTRIES; i++) {
    if (d[i] != 0)
      gst_cam_json_fail (root, key, "number %u is not 0, but %s", i + 1,
          lens->fisheye ? "the fisheye model has only four"
                        : "thin prisms and tilted sensors are not supported");
  }

  if (lens->fisheye) {
    memcpy (lens->k, d, 4 * sizeof *d);
  } else {
    memcpy (lens->k, d, 2 * sizeof *d);
    memcpy (lens->p, d + 2, 2 * sizeof *d);
    memcpy (lens->k + 2, d + 4, 4 * sizeof *d);
  }
}

static gboolean
is_side (gdouble number)
{
  return number >= 1 && number <= MAX_SIDE && number == floor (number);
}

static void
read_size (GstCamCalibration *self, GstCamJson *root)
{
  const gchar *width = find_key (root, width_keys);
  const gchar *height = find_key (root, height_keys);
  const gchar *both = find_key (root, size_keys);

  if (gst_cam_json_member (root, width) || gst_cam_json_member (root, height)) {
    self->width = (gint) gst_cam_json_require_uint (root, width, 1, MAX_SIDE);
    self->height = (gint) gst_cam_json_require_uint (root, height, 1, MAX_SIDE);
    self->size_key = width;
  } else if (gst_cam_json_member (root, both)) {
    const Matrix size = read_matrix (root, both);

    if (size.count != 2 || !is_side (size.entries[0]) ||
        !is_side (size.entries[1])) {
      gst_cam_json_fail (
          root, both, "expected a width and a height from 1 to %d", MAX_SIDE);
      return;
    }
    self->width = (gint) size.entries[0];
    self->height = (gint) size.entries[1];
    self->size_key = both;
  }
}

gboolean
gst_cam_calibration_load (
    GstCamCalibration *self, const gchar *path, GError **error)
{
  g_autoptr (GstCamJson) root = gst_cam_yaml_load (path, error);
  const gchar *key;

  if (!root)
    return FALSE;

  key = find_key (root, matrix_keys);
  *self = (GstCamCalibration){ .size_key = key };
  read_camera_matrix (&self->lens, root, key);
  read_distortion (self, root);
  read_size (self, root);
  if (self->width &&
      (self->lens.cx < 0 || self->lens.cx > self->width || self->lens.cy < 0 ||
          self->lens.cy > self->height))
    gst_cam_json_fail (root, key,
        "the centre, at %.0f, %.0f, lies outside the %dx%d that %s gives",
        self->lens.cx, self->lens.cy, self->width, self->height,
        self->size_key);
  /* These files hold much else, so unknown keys draw no warning. */
  return gst_cam_json_finish (root, NULL, error);
}

static gboolean
has_shape (const GstCamCalibration *self, gdouble width, gdouble height,
    gdouble tolerance)
{
  return fabs (width * self->height / (height * self->width) - 1) <= tolerance;
}

gboolean
gst_cam_calibration_fit (const GstCamCalibration *self, const gchar *path,
    gint width, gint height, gdouble pixel_aspect, GstCamLensModel *lens,
    GError **error)
{
  g_autofree gchar *name = g_filename_display_name (path);

  *lens = self->lens;
  if (!self->width)
    return (fabs (lens->cx / width - 0.5) <= CENTRE_TOLERANCE &&
               fabs (lens->cy / height - 0.5) <= CENTRE_TOLERANCE) ||
        gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
            "%s: %s: the centre, at %.0f, %.0f, is far from that of the "
            "stream's %dx%d. Add the size that was calibrated, as image_width "
            "and image_height.",
            name, self->size_key, lens->cx, lens->cy, width, height);

  if (!has_shape (self, width, height, SHAPE_TOLERANCE) &&
      (pixel_aspect == 1 ||
          !has_shape (
              self, width * pixel_aspect, height, ANAMORPHIC_TOLERANCE)))
    return gst_cam_fail (error, GST_CAM_ERROR_CONFIG,
        "%s: %s: the calibration is for %dx%d, and the stream's %dx%d has "
        "another shape. Ask for a size of the calibration's shape in the caps, "
        "or calibrate at this one.",
        name, self->size_key, self->width, self->height, width, height);

  gst_cam_lens_model_scale (
      lens, (gdouble) width / self->width, (gdouble) height / self->height);
  return TRUE;
}
