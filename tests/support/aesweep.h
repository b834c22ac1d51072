/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* AE's response to a seeded series of changes of light. */

#pragma once

#include <glib.h>

#define TEST_N_MODEL_GAINS 5
#define TEST_N_SIM_GAINS 3

typedef struct
{
  /* Which gain model; see the names below. */
  guint gains;
  guint delay;
  /* Whether an ISP's digital gain is there to hide the steps. */
  gboolean isp;
  /* Changes of 8 EV, instead of up to 3. */
  gboolean large;
  guint n_changes;
} TestSweep;

/* Start from all zero; each sweep adds to it. */
typedef struct
{
  /* How many changes took each number of frames to come within 5 %. */
  guint counts[32];
  guint worst;
  gdouble overshoot;
  /* Requests after a change has had its time; see the functions. */
  guint late_writes;
} TestFigures;

extern const gchar *const test_model_gains[TEST_N_MODEL_GAINS];
extern const gchar *const test_sim_gains[TEST_N_SIM_GAINS];

/* On the sensor model, with 300 frames of watch after each change. */
void test_sweep_model (const TestSweep *sweep, TestFigures *figures);

/* On `camsrc device=sim ! camctrl`, with @watch frames after the last change
 * and a few after the others. */
void test_sweep_sim (const TestSweep *sweep, guint watch, TestFigures *figures);

guint test_figures_median (const TestFigures *figures);

/* Whether they are what the manual promises. */
gboolean test_figures_are_good (const TestFigures *figures, gboolean large);
