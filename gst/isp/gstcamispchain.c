/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispchain.h"

#include <stdlib.h>
#include <sys/mman.h>

/* Samples between two half lines: room for the reach of both. */
#define MARGIN GST_CAM_ISP_BLOCK
/* The source makes two rows at a time, hence the spare one. */
#define MAX_RING_ROWS (2 * GST_CAM_ISP_MAX_REACH + 2)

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
  GstCamIspLine ring[MAX_RING_ROWS][GST_CAM_ISP_MAX_PLANES];
} Link;

struct GstCamIspChain
{
  const GstCamIspStage *const *stages;
  int cells;
  GstCamIspSourceFunc source;
  void *source_data;
  size_t pitch;
  void *memory;
  size_t size;

  const GstCamIspJob *job;
  int first;
  int end;
  GstCamIspLine scratch[GST_CAM_ISP_SCRATCH_LINES];
  Link links[GST_CAM_ISP_MAX_STAGES];
  int n_links;
};

/* Enough for any choice of stages. Rings are packed at the start, so the system
 * never has to provide the pages of those that stay off. */
static size_t
count_lines (const GstCamIspStage *const *stages)
{
  size_t lines = GST_CAM_ISP_SCRATCH_LINES, planes = 1;

  for (; *stages; stages++) {
    if ((*stages)->planes > 0)
      lines += (2 * (size_t) (*stages)->reach + 2) * planes;
    if ((size_t) (*stages)->planes > planes)
      planes = (size_t) (*stages)->planes;
  }
  return lines + 2 * planes;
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
gst_cam_isp_chain_new (const GstCamIspStage *const *stages, int cells,
    GstCamIspSourceFunc source, void *data)
{
  const size_t blocks =
      (size_t) (cells + GST_CAM_ISP_BLOCK - 1) / GST_CAM_ISP_BLOCK;
  GstCamIspChain *self = calloc (1, sizeof *self);

  if (!self)
    return NULL;

  self->stages = stages;
  self->cells = cells;
  self->source = source;
  self->source_data = data;
  self->pitch = blocks * GST_CAM_ISP_BLOCK + MARGIN;
  self->size =
      (2 * MARGIN + 2 * self->pitch * count_lines (stages)) * sizeof (uint16_t);
  self->memory = map_zeros (self->size);
  if (!self->memory) {
    free (self);
    return NULL;
  }
  return self;
}

void
gst_cam_isp_chain_free (GstCamIspChain *self)
{
  if (!self)
    return;

  munmap (self->memory, self->size);
  free (self);
}

static void
link_stages (GstCamIspChain *self)
{
  Link *link = self->links;

  *link = (Link){ .in_place = self->stages, .planes = 1 };
  for (const GstCamIspStage *const *s = self->stages; *s; s++) {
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

static void
take_lines (GstCamIspLine *lines, int n, uint16_t **next, size_t pitch)
{
  for (int i = 0; i < n; i++, *next += 2 * pitch)
    lines[i] = (GstCamIspLine){ { *next, *next + pitch } };
}

void
gst_cam_isp_chain_start (
    GstCamIspChain *self, const GstCamIspJob *job, int first, int end)
{
  uint16_t *next = (uint16_t *) self->memory + MARGIN;
  int top = first;

  self->job = job;
  self->first = first;
  self->end = end;
  link_stages (self);

  take_lines (self->scratch, GST_CAM_ISP_SCRATCH_LINES, &next, self->pitch);
  for (int k = self->n_links - 1; k >= 0; k--) {
    Link *link = &self->links[k];

    top = top > link->margin ? top - link->margin : 0;
    link->next = link->maker ? top : top & ~1;
    link->n_rows =
        2 * link->margin + (k == 0 || k == self->n_links - 1 ? 2 : 1);
    for (int r = 0; r < link->n_rows; r++)
      take_lines (link->ring[r], link->planes, &next, self->pitch);
  }
}

static const GstCamIspLine *
ring_row (const Link *link, int y)
{
  return link->ring[y % link->n_rows];
}

static void
make_row (const GstCamIspChain *self, const Link *link, int y)
{
  const GstCamIspJob *job = self->job;
  const GstCamIspLine *window[2 * GST_CAM_ISP_MAX_REACH + 1];
  const GstCamIspLine **in = &window[GST_CAM_ISP_MAX_REACH];
  const GstCamIspRow row = {
    .y = y,
    .cells = self->cells,
    .owned = y >= self->first && y < self->end,
    .in = in,
    .out = ring_row (link, y),
    .planes = link->planes,
    .scratch = self->scratch,
  };

  if (link->maker) {
    for (int dy = -link->maker->reach; dy <= link->maker->reach; dy++)
      in[dy] =
          ring_row (link - 1, gst_cam_isp_mirror (y + dy, job->format.height));
    link->maker->run (job, &row);
  } else if (y % 2 == 0) {
    const GstCamIspLine pair[2] = { *row.out, *ring_row (link, y + 1) };

    self->source (self->source_data, job, pair, y / 2, row.owned);
  }

  in[0] = row.out;
  for (int i = 0; i < link->n_in_place; i++)
    link->in_place[i]->run (job, &row);
  for (int p = 0; p < link->planes; p++)
    gst_cam_isp_line_mirror (&row.out[p], job->format.width, link->margin);
}

/* Whether the link before has made all that @link's next row looks at. */
static bool
has_input (const GstCamIspChain *self, const Link *link)
{
  return !link->maker || link[-1].next == self->job->format.height ||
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
  return self->scratch;
}
