/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The simulator against the answers of Allwinner's own drivers. */

#include "tests/support/replaysunxi.h"
#include "tests/support/rows.h"

#define TVD "sim:tvd,realtime=0,noise=0,standard=pal,variant="
#define VIN "sim:vin,realtime=0,noise=0,scene=grey,"
#define A733 VIN "variant=a733,sensor0=imx219-a733,tree="
#define T527 VIN "variant=t527,sensor0=imx219-t527,tree="
#define T527_TRIO \
  T527 "trio,mode=online,sensor1=gc2053-a733,sensor2=ov5640-t527"

#define STREAM(node) \
  node " REQBUFS count=3 mem=1\n" node " QBUF 0\n" node " QBUF 1\n" node \
       " QBUF 2\n" node " STREAMON\n"
#define SET_VIN(node, format) \
  node " S_INPUT 0\n" node " S_PARM 1/30 mode=2\n" node " S_FMT " format \
       " field=1\n"
#define OTHER_STREAMS SET_VIN ("video0'", "1920x1080 RG10") STREAM ("video0'")
/* G_FMT shows the planes of the node's last stream. */
#define AFTER(format) \
  SET_VIN ("video0", format) STREAM ("video0") "video0 close"

#define OVERLAP \
  { \
    ".*BUF", "(flags|seq|field)=[0-9a-f]+", \
        "these lie on the driver's pointers, and differ from kernel to kernel" \
  }
#define GAPS \
  { \
    "DQBUF", "seq=[0-9]+", \
        "the gaps follow from when the calls came, which the trace leaves out" \
  }

static const TestException overlap[] = { OVERLAP, { 0 } };
static const TestException gaps[] = { GAPS, { 0 } };
static const TestException stand_in[] = {
  OVERLAP,
  { "QUERYCAP|REQBUFS", "caps=[0-9a-f/]+",
      "the trace is from Linux 6.1, and the simulator has the driver on 3.4" },
  { "G_FMT", "((0|17),){4}$",
      "the emulated decoder locks at once, and the simulated one in 100 ms" },
  { 0 },
};

static const TestTrace traces[] = {
  { "tvd-bsp-single.txt", TVD "b2", .exceptions = overlap },
  { "tvd-bsp-mosaic.txt", TVD "b2", .exceptions = overlap },
  { "tvd-bsp-fault-lock-out.txt", TVD "b2", .prelude = "video5' open" },
  { "tvd-bsp-fault-mosaic-restart.txt", TVD "b2", .exceptions = overlap },
  { "tvd-bsp-fault-more-decoders.txt", TVD "b2",
      .prelude = "video8 S_FMT raw=0,0,1,0,0,2,1,1,2\nvideo8 close",
      .exceptions = overlap },
  { "tvd-legacy-l4.txt", TVD "l4", .exceptions = overlap },
  { "tvd-legacy-private-format.txt", TVD "l3", .exceptions = stand_in,
      .renamed = { "video0", "video1" } },
  { "vin-a733-default.txt", A733 "single", .prelude = AFTER ("1920x1080 NM12"),
      .exceptions = gaps },
  { "vin-a733-raw.txt", .device = A733 "single" },
  { "vin-a733-hardware-dmabuf.txt", A733 "single",
      .prelude = AFTER ("1280x960 RG10") },
  { "vin-a733-two-outputs.txt", A733 "single",
      .prelude = AFTER ("1280x720 NV12") },
  { "vin-a733-slow-consumer.txt", A733 "single",
      .prelude = AFTER ("1920x1080 RG10"), .exceptions = gaps },
  { "vin-a733-front-sensor.txt", .device = A733 "front,sensor1=gc2053-a733" },
  { "vin-a733-fault-list-while-streaming.txt", A733 "single",
      .prelude = "video1 S_INPUT 0\nvideo1 close\n" OTHER_STREAMS },
  { "vin-a733-fault-isp-used-0.txt",
      .device = A733 "trio,sensor2=imx214,no-isp=sensor2" },
  { "vin-a733-fault-online-second-sensor.txt",
      A733 "trio,mode=online,sensor1=imx214", .prelude = OTHER_STREAMS },
  { "vin-t527-default.txt", T527 "single", .exceptions = gaps },
  { "vin-t527-ov5640.txt", .device = T527_TRIO },
  { "vin-t527-fault-online-second-sensor.txt", T527_TRIO,
      .prelude = OTHER_STREAMS },
};

static gchar *folder;

GST_START_TEST (test_trace)
{
  test_replay (&test_sunxi_dialect, &TEST_ROW (traces), folder);
}
GST_END_TEST;

GST_START_TEST (test_no_trace_is_left_out)
{
  g_autoptr (GDir) dir = g_dir_open (folder, 0, NULL);
  guint count = 0;

  while (g_dir_read_name (dir))
    count++;
  fail_unless_equals_int (count, G_N_ELEMENTS (traces));
}
GST_END_TEST;

static Suite *
tracesunxi_suite (void)
{
  Suite *suite = suite_create ("tracesunxi");
  TCase *tcase = tcase_create ("general");

  folder = test_data_require ("drivers/traces/allwinner");
  suite_add_tcase (suite, tcase);
  test_add_rows (tcase, test_trace, TEST_TABLE (traces));
  tcase_add_test (tcase, test_no_trace_is_left_out);
  return suite;
}

GST_CHECK_MAIN (tracesunxi)
