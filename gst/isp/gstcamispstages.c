/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "gst/isp/gstcamispstages.h"

#include "gst/isp/stages/gstcamispcells.h"
#include "gst/isp/stages/gstcamispcolour.h"
#include "gst/isp/stages/gstcamispdecompand.h"
#include "gst/isp/stages/gstcamispdefects.h"
#include "gst/isp/stages/gstcamispdemosaic.h"
#include "gst/isp/stages/gstcamispdenoise.h"
#include "gst/isp/stages/gstcamispshading.h"
#include "gst/isp/stages/gstcamisptemporal.h"
#include "gst/isp/stages/gstcamisptone.h"

void
gst_cam_isp_stages_list (
    GstCamIspStageLists *lists, const GstCamIspJob *job, bool all)
{
  const GstCamIspRgbPlan *plan = &job->plan.rgb;
  const GstCamIspRoute route = job->layout.route;
  const bool cells = route == GST_CAM_ISP_ROUTE_CELLS, rgb = !cells;
  const bool mono = gst_cam_isp_job_is_mono (job);
  const bool demosaic = !mono && route != GST_CAM_ISP_ROUTE_BINNED;
  const bool fast = demosaic && plan->demosaic == GST_CAM_ISP_DEMOSAIC_FAST;
  const bool good = demosaic && plan->demosaic == GST_CAM_ISP_DEMOSAIC_GOOD;
  const bool best = demosaic && plan->demosaic == GST_CAM_ISP_DEMOSAIC_BEST;
  const bool developed = cells || gst_cam_isp_bilinear_develops (job);
  const bool fused = job->shading->fused;
  const struct
  {
    const GstCamIspStage *stage;
    bool on;
  } stages[] = {
    /* On unpacked samples, which have been measured. */
    { &gst_cam_isp_stage_level, !job->decompand->linear && !fused },
    { &gst_cam_isp_stage_level_and_shading, fused },
    { &gst_cam_isp_stage_decompand, job->decompand->linear },

    /* On the levelled mosaic. */
    { &gst_cam_isp_stage_defects, job->defects->on },
    { &gst_cam_isp_stage_temporal, job->temporal->frames },
    { &gst_cam_isp_stage_denoise, job->denoise->on },
    { &gst_cam_isp_stage_shading, job->shading->grid.columns > 0 && !fused },

    /* To linear RGB or one linear plane, or all the way to luma and chroma. */
    { &gst_cam_isp_stage_mono, mono },
    { &gst_cam_isp_stage_bilinear, fast && rgb },
    { &gst_cam_isp_stage_green_fast, fast && cells },
    { &gst_cam_isp_stage_green_good, good },
    { &gst_cam_isp_stage_differences, best },
    { &gst_cam_isp_stage_green_best, best },
    { &gst_cam_isp_stage_chroma_denoise,
        (good || best || cells) && job->denoise->on },
    { &gst_cam_isp_stage_colours, (good || best) && rgb },
    { &gst_cam_isp_stage_cells, cells && !plan->light_denoise },
    { &gst_cam_isp_stage_softened_cells, plan->light_denoise },

    /* The shrinker's place. */
    { NULL, route >= GST_CAM_ISP_ROUTE_SHRUNK },

    /* On linear light. */
    { &gst_cam_isp_stage_matrix, job->plan.use_matrix && !developed },
    { &gst_cam_isp_stage_tone, job->tone->map.lines },
    { &gst_cam_isp_stage_curve, !developed },

    /* On display values. */
    { &gst_cam_isp_stage_grey_to_rgb, mono },
    { &gst_cam_isp_stage_sharpen, rgb && plan->sharpen.amount > 0 },
    { &gst_cam_isp_stage_polish,
        cells && (plan->polish.noise > 0 || plan->polish.amount > 0) },
    { &gst_cam_isp_stage_flip, rgb && plan->flip_horizontal },
    { &gst_cam_isp_stage_flip_cells, cells && plan->flip_horizontal },
  };
  const GstCamIspStage **list = lists->window;

  _Static_assert(sizeof stages / sizeof *stages < GST_CAM_ISP_MAX_STAGES,
      "the lists are too short");
  for (size_t i = 0; i < sizeof stages / sizeof *stages; i++) {
    if (all ? !stages[i].stage : !stages[i].on)
      continue;
    *list++ = stages[i].stage;
    if (!stages[i].stage)
      list = lists->shrunk;
  }
  *list = NULL;
}
