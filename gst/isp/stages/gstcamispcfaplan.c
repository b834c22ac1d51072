/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The weights are those of cokriging: the linear estimate with the least error
 * under a model of how pixels differ with distance. */

#include "gst/isp/stages/gstcamispcfaplan.h"

#include <math.h>
#include <stdlib.h>

#define MAX_TAPS GST_CAM_ISP_CFA_MAX_TAPS
#define N_COLOURS GST_CAM_CFA_N_COLOURS
/* Taps are chosen from the pixels within this square of a radius. */
#define TAPS_WITHIN 10
#define REACH 3
#define N_CANDIDATES 37
#define MAX_UNKNOWNS (N_CANDIDATES + N_COLOURS)

/* The model. Red, green and blue share their detail but for OWN_COLOUR of its
 * variance. Infrared has SHARED_INFRARED of theirs, and the rest of its own. */
#define OWN_COLOUR 0.02
#define SHARED_INFRARED 0.7
#define NOISE 0.02
/* Along an edge, a distance counts for this much. */
#define ALONG (1 / 3.0)
/* Strengths are in stops below the strongest colour. */
#define WEAKEST_COLOUR 1.5
#define WEAKEST 4
/* Weights last until a strength is off by this much. */
#define SLACK 0.3

typedef struct
{
  GstCamIspOffset offset;
  GstCamCfaColour colour;
} Site;

typedef struct
{
  const GstCamCfa *cfa;
  /* By pairs of colours: the variance of the detail that they share. */
  double shared[N_COLOURS][N_COLOURS];
  /* By a distance down and across: how the variance of a difference grows. */
  double growth[2 * REACH + 1][2 * REACH + 1];
} Model;

/* The filter of the pixels at @x and @x + 2, while it is being made. */
typedef struct
{
  int x, y;
  GstCamCfaColour colour;
  int n_taps;
  GstCamIspOffset taps[N_CANDIDATES];
  double weights[2][N_CANDIDATES];
} Draft;

static void
init_model (
    Model *self, const GstCamCfa *cfa, const double *strengths, int axis)
{
  const double infrared = gst_cam_cfa_has_infrared (cfa)
      ? exp2 (-strengths[GST_CAM_CFA_INFRARED])
      : 0;
  double visible[N_COLOURS] = { 0 };

  self->cfa = cfa;
  for (int c = 0; c < GST_CAM_CFA_INFRARED; c++)
    visible[c] = exp2 (-strengths[c]);
  /* Every pixel sees the infrared. */
  for (int a = 0; a < N_COLOURS; a++) {
    for (int b = 0; b < N_COLOURS; b++)
      self->shared[a][b] =
          visible[a] * visible[b] * (a == b ? 1 + OWN_COLOUR : 1) +
          infrared * (infrared + SHARED_INFRARED * (visible[a] + visible[b]));
  }
  for (int y = 0; y <= 2 * REACH; y++) {
    for (int x = 0; x <= 2 * REACH; x++)
      self->growth[y][x] =
          pow (axis ? hypot (x, ALONG * y) : hypot (ALONG * x, y), 1.5);
  }
}

static double
covariance (const Model *model, Site a, Site b)
{
  return -model->shared[a.colour][b.colour] *
      model->growth[abs (a.offset.y - b.offset.y)]
                   [abs (a.offset.x - b.offset.x)];
}

/* Gauss's elimination. The last column has the right side, and then the result.
 */
static void
solve (double m[][MAX_UNKNOWNS + 1], int n)
{
  for (int k = 0; k < n; k++) {
    int pivot = k;

    for (int r = k + 1; r < n; r++)
      pivot = fabs (m[r][k]) > fabs (m[pivot][k]) ? r : pivot;
    for (int c = k; c <= n; c++) {
      const double other = m[k][c];

      m[k][c] = m[pivot][c];
      m[pivot][c] = other;
    }
    for (int r = k + 1; r < n; r++) {
      const double factor = m[r][k] / m[k][k];

      for (int c = k; c <= n; c++)
        m[r][c] -= factor * m[k][c];
    }
  }
  for (int k = n - 1; k >= 0; k--) {
    for (int c = k + 1; c < n; c++)
      m[k][n] -= m[k][c] * m[c][n];
    m[k][n] /= m[k][k];
  }
}

static Site
site_at (const Draft *draft, const Model *model, int lane, int tap)
{
  const GstCamIspOffset offset = draft->taps[tap];

  return (Site){ offset,
    gst_cam_cfa_colour (
        model->cfa, draft->x + 2 * lane + offset.x, draft->y + offset.y) };
}

/* The weights of the wanted colour add up to 1 and those of each other to 0, so
 * an even area is exact whatever the model. */
static void
estimate (Draft *draft, const Model *model, int lane)
{
  const int taps = draft->n_taps,
            n = taps + N_COLOURS - !gst_cam_cfa_has_infrared (model->cfa);
  const Site wanted = { { 0, 0 }, draft->colour };
  double m[MAX_UNKNOWNS][MAX_UNKNOWNS + 1] = { { 0 } };

  if (gst_cam_cfa_colour (model->cfa, draft->x + 2 * lane, draft->y) ==
      draft->colour) {
    for (int i = 0; i < taps; i++)
      draft->weights[lane][i] = !draft->taps[i].x && !draft->taps[i].y;
    return;
  }

  for (int i = 0; i < taps; i++) {
    const Site site = site_at (draft, model, lane, i);

    for (int k = 0; k < i; k++)
      m[i][k] = m[k][i] =
          covariance (model, site, site_at (draft, model, lane, k));
    m[i][i] = NOISE;
    m[i][taps + site.colour] = m[taps + site.colour][i] = 1;
    m[i][n] = covariance (model, site, wanted);
  }
  m[taps + wanted.colour][n] = 1;
  solve (m, n);
  for (int i = 0; i < taps; i++)
    draft->weights[lane][i] = m[i][n];
}

/* Drops the tap that counts least, but not the middle or a colour's last. */
static void
prune (Draft *draft, const Model *model)
{
  int counts[2][N_COLOURS] = { { 0 } }, least = 0;
  double smallest = INFINITY;

  for (int i = 0; i < 2 * draft->n_taps; i++)
    counts[i % 2][site_at (draft, model, i % 2, i / 2).colour]++;
  for (int i = 0; i < draft->n_taps; i++) {
    const double size =
        fabs (draft->weights[0][i]) + fabs (draft->weights[1][i]);

    if (size < smallest && (draft->taps[i].x || draft->taps[i].y) &&
        counts[0][site_at (draft, model, 0, i).colour] > 1 &&
        counts[1][site_at (draft, model, 1, i).colour] > 1) {
      smallest = size;
      least = i;
    }
  }
  draft->taps[least] = draft->taps[--draft->n_taps];
  for (int lane = 0; lane < 2; lane++)
    draft->weights[lane][least] = draft->weights[lane][draft->n_taps];
}

/* Keeps each colour's sum, and gives up only the bits that sums need. */
static void
round_weights (
    GstCamIspCfaFilter *filter, const Draft *draft, const Model *model)
{
  double errors[2][N_COLOURS] = { { 0 } }, above[2] = { 0, 0 };
  int shift = 1, n = 0;

  for (int i = 0; i < 2 * draft->n_taps; i++)
    above[i % 2] += fmax (draft->weights[i % 2][i / 2], 0);
  while (fmax (above[0], above[1]) * 1.01 >= 1 << shift)
    shift++;

  for (int i = 0; i < draft->n_taps; i++) {
    int16_t *rounded = filter->weights.weights[n];

    for (int lane = 0; lane < 2; lane++) {
      double *error = &errors[lane][site_at (draft, model, lane, i).colour];

      *error += ldexp (draft->weights[lane][i], 15 - shift);
      rounded[lane] = (int16_t) lround (*error);
      *error -= rounded[lane];
    }
    filter->taps[n] = draft->taps[i];
    n += rounded[0] || rounded[1];
  }
  filter->weights.n_taps = n;
  filter->weights.shift = shift;
}

static void
plan_filter (GstCamIspCfaFilter *filter, const Model *model, int x, int y,
    GstCamCfaColour colour)
{
  Draft draft = { .x = x, .y = y, .colour = colour };

  for (int dy = -REACH; dy <= REACH; dy++) {
    for (int dx = -REACH; dx <= REACH; dx++) {
      if (dx * dx + dy * dy <= TAPS_WITHIN)
        draft.taps[draft.n_taps++] = (GstCamIspOffset){ dx, dy };
    }
  }
  for (int lane = 0; lane < 2; lane++)
    estimate (&draft, model, lane);
  while (draft.n_taps > MAX_TAPS)
    prune (&draft, model);
  for (int lane = 0; lane < 2; lane++)
    estimate (&draft, model, lane);
  round_weights (filter, &draft, model);
}

/* The nearest four of the same colour, and the four in the pixel's row and
 * column, by which a thin line is told from a stuck pixel. */
static void
find_neighbours (
    GstCamIspOffset (*found)[2], int lane, const GstCamCfa *cfa, int x, int y)
{
  const int far = GST_CAM_ISP_CFA_REACH;
  const GstCamIspOffset axes[] = { { -far, 0 }, { far, 0 }, { 0, -far },
    { 0, far } };
  int n = 0;

  for (; n < 4; n++)
    found[n][lane] = found[4 + n][lane] = axes[n];
  for (int distance = 1; distance < far * far; distance++) {
    for (int dy = 1 - far; dy < far; dy++) {
      for (int dx = 1 - far; dx < far && n < GST_CAM_ISP_CFA_NEIGHBOURS; dx++) {
        if (dx * dx + dy * dy == distance &&
            gst_cam_cfa_letter (cfa, x + dx, y + dy) ==
                gst_cam_cfa_letter (cfa, x, y))
          found[n++][lane] = (GstCamIspOffset){ dx, dy };
      }
    }
  }
}

static double
stops_below (double light, double strongest, double most)
{
  return light > 0 ? fmin (log2 (strongest / light), most) : most;
}

/* A weak colour's detail would be amplified with its noise, so the three are
 * taken to be within WEAKEST_COLOUR of each other. */
static void
find_strengths (double *strengths, const double *light)
{
  const double infrared = light[GST_CAM_CFA_INFRARED];
  const double visible = fmax (fmax (light[0], light[1]), light[2]);
  const double strongest = fmax (visible, infrared);

  for (int c = 0; c < GST_CAM_CFA_INFRARED; c++)
    strengths[c] = stops_below (visible, strongest, WEAKEST) +
        stops_below (light[c], visible, WEAKEST_COLOUR);
  strengths[GST_CAM_CFA_INFRARED] = stops_below (infrared, strongest, WEAKEST);
}

void
gst_cam_isp_cfa_plan_update (GstCamIspCfaPlan *self, const GstCamCfa *cfa,
    GstCamBayerOrder order, const double *light)
{
  double strengths[N_COLOURS];
  bool lasts = gst_cam_cfa_equal (&self->cfa, cfa);
  Model models[2];

  find_strengths (strengths, light);
  for (int c = 0; c < N_COLOURS; c++)
    lasts &= fabs (strengths[c] - self->strengths[c]) < SLACK;
  if (lasts)
    return;

  self->cfa = *cfa;
  memcpy (self->strengths, strengths, sizeof strengths);
  self->subtracts =
      order != GST_CAM_BAYER_MONO && gst_cam_cfa_has_infrared (cfa);
  for (int axis = 0; axis < 2; axis++)
    init_model (&models[axis], cfa, strengths, axis);
  for (int i = 0; i < 2 * GST_CAM_CFA_SIDE; i++) {
    const int x = i % 2, y = i / 2;
    GstCamIspCfaHalf *half = &self->halves[y][x];

    for (int axis = 0; axis < 2; axis++) {
      plan_filter (&half->colour[axis], &models[axis], x, y,
          gst_cam_cfa_bayer_colour (order, x, y));
      if (self->subtracts)
        plan_filter (
            &half->infrared[axis], &models[axis], x, y, GST_CAM_CFA_INFRARED);
    }
    for (int lane = 0; lane < 2; lane++)
      find_neighbours (half->neighbours, lane, cfa, x + 2 * lane, y);
  }
}
