/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispchain.h"

#include <stdlib.h>
#include <sys/mman.h>

/* Samples between two half lines: room for the reach of both. */
#define MARGIN GST_CAM_ISP_BLOCK

/* The source or a stage with a result of its own, and the stages that then work
 * on that result in place. */
typedef struct
{
  /* NULL for the source. */
  const GstCamIspStage *maker;
  const GstCamIspStage *const *in_place;
  int n_in_place;
  int planes;
  /* The reach of the next link. */
  int margin;
  /* The first row that is not made yet. */
  int next;
  /* Row y is at y % n_rows. */
  int n_rows;
  const GstCamIspLine *ring;
} Link;

struct GstCamIspChain
{
  GstCamIspSourceFunc source;
  void *source_data;
  void *memory;
  size_t size;
  /* Those for scratch, then those of the rings. */
  GstCamIspLine *lines;
  int n_scratch;

  const GstCamIspJob *job;
  GstCamIspRun run;
  Link links[GST_CAM_ISP_MAX_STAGES];
  int n_links;
};

/* Enough for any choice of stages. Rings are packed at the start, so the system
 * never has to provide the pages of those that stay off. */
static size_t
count_ring_lines (const GstCamIspRun *most)
{
  size_t rows = (size_t) most->keep + 1;

  for (const GstCamIspStage *const *s = most->stages; *s; s++)
    rows += (*s)->planes ? 2 * (size_t) (*s)->reach + 2 : 0;
  return rows * GST_CAM_ISP_MAX_PLANES;
}

/* calloc() or a huge page would make the unused rings resident. */
static void *
map_zeros (size_t size)
{
  void *memory = mmap (
      NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

  if (memory == MAP_FAILED)
    return NULL;
  madvise (memory, size, MADV_NOHUGEPAGE);
  return memory;
}

GstCamIspChain *
gst_cam_isp_chain_new (
    const GstCamIspRun *most, int spare, GstCamIspSourceFunc source, void *data)
{
  const size_t blocks =
      (size_t) (most->size[0] / 2 + GST_CAM_ISP_BLOCK - 1) / GST_CAM_ISP_BLOCK;
  const size_t pitch = blocks * GST_CAM_ISP_BLOCK + MARGIN;
  const size_t n_lines =
      GST_CAM_ISP_SCRATCH_LINES + (size_t) spare + count_ring_lines (most);
  GstCamIspChain *self = calloc (1, sizeof *self);

  if (!self)
    return NULL;

  self->source = source;
  self->source_data = data;
  self->n_scratch = GST_CAM_ISP_SCRATCH_LINES + spare;
  self->size = (2 * MARGIN + 2 * pitch * n_lines) * sizeof (uint16_t);
  self->memory = map_zeros (self->size);
  self->lines = calloc (n_lines, sizeof *self->lines);
  if (!self->memory || !self->lines) {
    gst_cam_isp_chain_free (self);
    return NULL;
  }
  for (size_t i = 0; i < 2 * n_lines; i++)
    self->lines[i / 2].half[i % 2] =
        (uint16_t *) self->memory + MARGIN + i * pitch;
  return self;
}

void
gst_cam_isp_chain_free (GstCamIspChain *self)
{
  if (!self)
    return;

  if (self->memory)
    munmap (self->memory, self->size);
  free (self->lines);
  free (self);
}

static void
link_stages (GstCamIspChain *self)
{
  Link *link = self->links;

  *link = (Link){ .in_place = self->run.stages, .planes = self->run.planes };
  for (const GstCamIspStage *const *s = self->run.stages; *s; s++) {
    if ((*s)->planes == 0) {
      link->n_in_place++;
    } else {
      link->margin = (*s)->reach;
      *++link =
          (Link){ .maker = *s, .in_place = s + 1, .planes = (*s)->planes };
    }
  }
  self->n_links = (int) (link - self->links) + 1;
}

static bool
makes_pairs (const Link *link)
{
  return !link->maker || link->maker->pairs;
}

int
gst_cam_isp_chain_start (
    GstCamIspChain *self, const GstCamIspJob *job, const GstCamIspRun *run)
{
  const GstCamIspLine *unused = self->lines + self->n_scratch;
  int top = run->top;

  self->job = job;
  self->run = *run;
  link_stages (self);

  for (int k = self->n_links - 1; k >= 0; k--) {
    Link *link = &self->links[k];

    top = top > link->margin ? top - link->margin : 0;
    link->next = top = makes_pairs (link) ? top & ~1 : top;
    link->n_rows = (k == self->n_links - 1 ? run->keep : 2 * link->margin + 1) +
        makes_pairs (link);
    link->ring = unused;
    unused += link->n_rows * link->planes;
  }
  return top;
}

static const GstCamIspLine *
ring_row (const Link *link, int y)
{
  return link->ring + y % link->n_rows * link->planes;
}

static void
make_row (const GstCamIspChain *self, const Link *link, int y)
{
  const GstCamIspJob *job = self->job;
  const GstCamIspLine *window[2 * GST_CAM_ISP_MAX_REACH + 1];
  const GstCamIspLine **in = &window[GST_CAM_ISP_MAX_REACH];
  const GstCamIspRow row = {
    .y = y,
    .cells = self->run.size[0] / 2,
    .owned = y >= self->run.first && y < self->run.end,
    .in = in,
    .out = ring_row (link, y),
    .below = ring_row (link, y + 1),
    .planes = link->planes,
    .scratch = self->lines,
  };

  if (!link->maker && y % 2 == 0) {
    self->source (self->source_data, job, &row);
  } else if (!makes_pairs (link) || y % 2 == 0) {
    for (int dy = -link->maker->reach; dy <= link->maker->reach; dy++)
      in[dy] =
          ring_row (link - 1, gst_cam_isp_mirror (y + dy, self->run.size[1]));
    link->maker->run (job, &row);
  }

  in[0] = row.out;
  for (int i = 0; i < link->n_in_place; i++)
    link->in_place[i]->run (job, &row);
  for (int p = 0; link->margin && p < link->planes; p++)
    gst_cam_isp_line_mirror (&row.out[p], self->run.size[0]);
}

/* Whether the link before has made all that @link's next row looks at. */
static bool
has_input (const GstCamIspChain *self, const Link *link)
{
  return !link->maker || link[-1].next == self->run.size[1] ||
      link[-1].next > link->next + link->maker->reach;
}

const GstCamIspLine *
gst_cam_isp_chain_pull (GstCamIspChain *self, int y)
{
  Link *const last = &self->links[self->n_links - 1];

  for (Link *link = last; last->next <= y;) {
    if (has_input (self, link)) {
      make_row (self, link, link->next++);
      link += link != last;
    } else {
      link--;
    }
  }
  return ring_row (last, y);
}

const GstCamIspLine *
gst_cam_isp_chain_get_scratch (const GstCamIspChain *self)
{
  return self->lines;
}
