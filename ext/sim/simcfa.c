/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "ext/sim/simcfa.h"

#include <string.h>

#define INFRARED 3

/* Invented: the dyes are not quite clear in the infrared, and the infrared
 * pixels not quite blind to the rest. */
static const gdouble infrared_response[] = { 1.02, 0.97, 0.99, 1 };
#define VISIBLE_LEAK 0.01

void
sim_cfa_apply (SimShot *shot, const gchar *cfa)
{
  if (cfa && (strchr (cfa, 'I') || shot->view.span_x < 2 * shot->view.width))
    shot->cfa = cfa;
}

void
sim_cfa_add_infrared (SimShot *shot, gdouble lux)
{
  if (lux <= 0 || !shot->cfa || !strchr (shot->cfa, 'I'))
    return;
  shot->lux += lux;
  shot->infrared = lux / shot->lux;
}

guint
sim_cfa_channel (const SimShot *shot, guint x, guint y)
{
  static const gchar letters[] = "RGBI";
  const SimView *view = &shot->view;
  const guint column =
      (guint) view->left + (view->hflip ? view->width - 1 - x : x);
  const guint line =
      (guint) view->top + (view->vflip ? view->height - 1 - y : y);

  return (
      guint) (strchr (letters, shot->cfa[line % 4 * 4 + column % 4]) - letters);
}

void
sim_cfa_draw_row (
    const SimShot *shot, guint y, const SimColor *colors, guint16 *row)
{
  gdouble tint[3];

  sim_shot_tint (shot, tint);
  for (guint first = 0; first < 4; first++) {
    const guint channel = sim_cfa_channel (shot, first, y);
    const gdouble visible = (1 - shot->infrared) *
        (channel == INFRARED ? VISIBLE_LEAK : tint[channel]);
    const gdouble infrared = shot->infrared * infrared_response[channel];
    gfloat mix[3];

    sim_shot_response (shot, channel == INFRARED ? 1 : channel, mix);
    for (guint x = first; x < shot->view.width; x += 4) {
      const guint16 *rgb = colors[x].rgb;
      const gdouble light = mix[0] * (gfloat) rgb[0] +
          mix[1] * (gfloat) rgb[1] + mix[2] * (gfloat) rgb[2];
      /* Most dyes let infrared pass, so colours are bright in it. */
      const guint16 reflected = MAX (MAX (rgb[0], rgb[1]), rgb[2]);

      row[x] = (guint16) ((visible * light + infrared * reflected) /
              SIM_CFA_HEADROOM +
          0.5);
    }
  }
}
