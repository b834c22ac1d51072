/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tests/support/k510board.h"

const gchar *const variants[4] = { "v1.5", "v1.7", "v1.8", "v1.9" };

void
assert_grey (GstSample *sample, gint x, gint y, gint width, gint height)
{
  gdouble rgb[3];

  test_sample_rgb (sample, x, y, width, height, rgb);
  assert_near (rgb[1], 122, 22);
  assert_near (rgb[0], rgb[1], 6);
  assert_near (rgb[2], rgb[1], 6);
}

void
assert_picture (GstSample *sample, gint width, gint height)
{
  test_sample_assert_size (sample, width, height);
  test_sample_assert_chart (
      sample, width * 7 / 24, height * 5 / 18, width / 12);
  assert_grey (sample, 0, height - 2, width, 2);
  assert_grey (sample, width - 2, 0, 2, height);
}
