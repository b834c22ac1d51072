/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The ways in which vendors write register tables, and mistakes in them. */

#include "tests/support/files.h"
#include "tests/support/reglist.h"
#include "tests/support/rows.h"
#include "tests/support/tool.h"

typedef struct
{
  const gchar *name;
  const gchar *text;
  /* What test_reglist_read() gives; with "..." at the end, how that begins. */
  const gchar *result;
  const gchar *table;
  const gchar *define;
  const gchar *columns;
  gboolean narrow_addresses;
  gboolean wide_values;
  gboolean literal;
} Form;

#define T(rows) "static const struct reg t[] = {\n" rows "\n};\n"
#define FORM(label, source, wanted, ...) \
  { \
    .name = (label), .text = (source), .result = (wanted), __VA_ARGS__ \
  }

static const Form preprocessor[] = {
  FORM ("macros",
      "#define HTS 2400\n#define HI(x) (((x) >> 8) & 0xff)\n"
      "#define PAIR(a, v) {a, HI(v)}, \\\n {(a) + 1, (u8) (v)}\n"
      "#define R(n) REG_##n\n#define REG_HTS 0x380c\n" T ("PAIR(R(HTS), HTS),"),
      "380c=09 380d=60"),
  FORM ("enums and constants",
      "enum { A = 0x100, B, C = B + 2 };\nstatic const u8 ON = BIT(0) | "
      "0b100;\n" T ("{B, ON}, {C, ~0x80}, {A, ON > 4 ? GENMASK(5, 4) : 1 / 0}"),
      "0101=05 0103=7f 0100=30"),
  FORM ("conditions",
      T ("#if 0\n{1, 1}, it's\n#elif defined(X) && X > 1\n{2, 2},\n#ifdef Y\n"
         "{3, 3},\n#endif\n#else\n{4, 4},\n#endif"),
      "0002=02", .define = "X=2"),
  FORM ("-D beats the file", "#define LANES 2\n" T ("{0x114, LANES - 1}"),
      "0114=03", .define = "LANES=4"),
  FORM ("header",
      "#include <linux/i2c.h>\n#include \"a/h.h\"\n" T ("{IN_HEADER, 1}"),
      "3000=01"),
  FORM ("missing header", "#include \"no.h\"\n" T ("{1, 2},\n{3, GAIN}"),
      "f:4: \"GAIN\" is no value: GAIN is not defined.\nGive it with -D, or "
      "with "
      "-I the folder of: no.h"),
  FORM ("missing rows", T ("{1, 2},\n#include \"no.h\""),
      "f:3: \"no.h\" is not there..."),
  FORM ("unknown switch", T ("#if FAST\n{1, 2},\n#endif\n{3, 4}"),
      "0003=04; f:2: FAST is not defined..."),
  FORM ("undecidable", T ("#if VERSION(4)\n{1, 2},\n#endif\n{3, 4}"),
      "f:2: \"VERSION(4)\" cannot be decided..."),
  FORM ("no endif", T ("#if 1\n{1, 2},"), "f:2: this condition has no #endif."),
  FORM ("endless comment", T ("{1, 2}, /* {3, 4}"),
      "f:2: this comment has no end."),
  FORM ("includes itself",
      "#include \"f\"\n#define SELF SELF\n" T ("{1, SELF}"),
      "f:4: \"SELF\" is no value..."),
  FORM ("explosion",
      "#define A(x) x x x x x x x x x x x x x x x x\n" T (
          "A(A(A(A(A(A(A(1)))))))"),
      "f:3: macros are nested more than..."),
  FORM ("division", T ("{1, 4 / (2 - 2)}"),
      "f:2: \"4 / (2 - 2)\" is no value..."),
  FORM ("missing comma", T ("{1, 2},\n{0x3000 0x01},"),
      "f:3: \"0x3000 0x01\" is no address..."),
  FORM ("octal", T ("{1, 08}"), "f:2: \"08\" is no value..."),
};

static const Form markers[] = {
  FORM ("by value",
      "#define X_REG_DELAY 0xfffe\n#define X_REG_END 0xffff\n" T (
          "{1, 2}, {0xfffe, 5}, {X_REG_DELAY, 1}, {0xffff, 0}"),
      "0001=02 5000us 1000us"),
  FORM ("small values",
      "#define IMX1_TABLE_WAIT_MS 0\n#define IMX1_TABLE_END 1\n" T (
          "{0x100, 1}, {IMX1_TABLE_WAIT_MS, 300}, {IMX1_TABLE_END, 0}"),
      "0100=01 300000us"),
  FORM ("registers and times with such names",
      "#define X_ADDR_END 0x348\n#define REG_HSYNC_DELAY 0x30\n"
      "#define RESET_DELAY_MS 0x10\n" T (
          "{X_ADDR_END, 1}, {REG_HSYNC_DELAY, 2}, {0x10, RESET_DELAY_MS}"),
      "0348=01 0030=02 0010=10"),
  FORM ("undefined register", T ("{X_ADDR_END, 1}, {2, 3}"),
      "f:2: \"X_ADDR_END\" is no address..."),
  FORM ("by the code",
      T ("{1, 2}, {0xfffe, 50}, {0, 0}") "void f(void) { while (t[i].reg != 0) "
                                         "{"
                                         " if (t[i].reg == 0xfffe) { "
                                         "udelay(t[i].val); } else w(); } }",
      "0001=02 50us"),
  FORM ("scaled by the code",
      "#define HOLD_DELAY 0xee\n" T (
          "{1, 2}, {0xee, 3}") "void f(void) { "
                               "if (HOLD_DELAY == r->addr) usleep_range(r->val "
                               "* 1000, 9); }",
      "0001=02 3000us", .narrow_addresses = TRUE),
  FORM ("a bank register that also ends",
      T ("{0xff, 1}, {0x12, 0x80}, {0xff, 0xff}") "void f(void) { "
                                                  "while (v->reg != 0xff || "
                                                  "v->val != 0xff) if (v->reg "
                                                  "== 0x12) msleep(5); }",
      "00ff=01 0012=80", .narrow_addresses = TRUE),
  FORM ("a guess", T ("{1, 2},\n{0xffff, 16}, {3, 4}"),
      "0001=02 16000us 0003=04; f:3: 0xffff is taken for a delay..."),
  FORM ("literal", T ("{0xffff, 16}"), "ffff=10", .literal = TRUE),
  FORM ("given", T ("{0xeeee, 16}"), "16000us", .define = "REG_DELAY=0xeeee"),
  FORM ("bare", T ("{1, 2}, SensorWaitMs(3), {REG_DELAY_US, 7}, SensorEnd"),
      "0001=02 3000us 7us"),
  FORM ("tail", "#define REGLIST_TAIL 0x0000\n" T ("{1, 2}, {REGLIST_TAIL, 0}"),
      "0001=02"),
  FORM ("macro of rows",
      "#define S1234_WAIT {0x3000, 1}, {REG_DELAY, 2}\n" T (
          "S1234_WAIT, SensorRegVal(3, 4)"),
      "3000=01 2000us 0003=04"),
  FORM ("rows after the end", T ("{1, 2}, {},\n{3, 4}"),
      "0001=02; f:3: 1 of the table's rows follow its end..."),
};

static const Form columns[] = {
  FORM ("CCI",
      T ("{CCI_REG8(0x100), 1}, {CCI_REG16(0x160), 1763}, "
         "{CCI_REG24_LE(0x3018), 0x465}"),
      "0100=01 0160=06e3 3018=65 3019=04 301a=00"),
  FORM ("mask and delay",
      "struct reg { u16 reg_addr; u8 val, mask; u32 delay_ms; };\n" T (
          "{1, 0x42, 0, 5}, {2, 0xff, 0x0c, 0}, {3, 4}"),
      "0001=42 5000us 0002&0c=0c 0003=04"),
  FORM ("typedef and names",
      "typedef struct { u8 len; u16 u16RegAddr; u32 data; } Row;\n"
      "Row t[] = { {2, 0x10, 0x1234}, {.data = 5, .u16RegAddr = 0x20, .len = "
      "8} };",
      "0010=1234 0020=05"),
  FORM ("kinds",
      T ("{S_8BIT, 1, 2}, {S_TOK_DELAY, 0, 9}, {S_16BIT, 4, 5}, {S_TOK_TERM, "
         "0, 0}"),
      "0001=02 9000us 0004=0005"),
  FORM ("flags and text",
      T ("{1, 2, \"a\", eReadWrite}, {3, 0, \"b\", eReadOnly}, {0, 4, \"\", "
         "eDelay}, "
         "{5, 6, \"c\", eReadWrite_16}, {0, 0, \"end\", eTableEnd}"),
      "0001=02 4000us 0005=0006"),
  FORM ("reg_sequence", "struct reg_sequence t[] = { {1, 2, 300}, {3, 4} };",
      "0001=02 300us 0003=04"),
  FORM ("mask and width",
      T ("{1, 2, 0xff, 1}, {REG_DELAY, 1}, {3, 4, 0x0f, 1}, {0, 0, 0, 0}"),
      "0001=02 1000us 0003&0f=04; f:1: the columns are taken to be..."),
  FORM ("zeros", T ("{1, 2, 0, 0}, {3, 4, 0x00}"), "0001=02 0003=04"),
  FORM ("a guess", T ("{1, 2, 0}, {3, 4, 10}"),
      "0001=02 0003=04 10000us; f:1: the columns are taken to be..."),
  FORM ("given", "int t[] = { 0x6c, 1, 2, 7, 0x6c, 3, 4, 7 };",
      "0001=02 0003=04", .columns = "chip,address,value,skip"),
  FORM ("unknown",
      "struct reg { int reg, val, page; };\n" T ("{1, 2, 0},\n{3, 4, 1}"),
      "f:4: expected an address and a value..."),
  FORM ("half a row", "int t[] = { 1, 2,\n3 };", "f:2: expected an address..."),
  FORM ("too wide", T ("{1, 0x100}"), "f:2: 0x100 is no value of 8 bits..."),
  FORM ("narrow addresses", "struct reg { u8 reg; u8 val; };\n" T ("{1, 2}"),
      "0001=02; f:2: the table's addresses have 8 bits..."),
};

static const Form tables[] = {
  FORM ("the only one",
      "const char *const names[] = { \"a\", \"b\" };\n"
      "static const s64 rates[] = { 456000000 };\n" T ("{1, 2}"),
      "0001=02"),
  FORM ("several",
      "int a[][2] = { {1, 2} }, b[][2] __attribute__((unused)) = { {3, 4} };",
      "0003=04 0001=02", .table = "b,a"),
  FORM ("macro", "#define INIT \\\n{ \\\n {1, 2, 0}, \\\n}\n", "0001=02",
      .table = "INIT"),
  FORM ("function",
      "static int init(VI_PIPE pipe)\n{\n int ret = 0;\n"
      " ret |= cam_write_register(pipe, 0x3000, 1);\n delay_ms(2);\n"
      " write_cmos_sensor_16_16(4, 5);\n printf(\"ok;\");\n return ret;\n}\n",
      "3000=01 2000us 0004=0005"),
  FORM ("function with a branch",
      "void f(void) {\n write(1, 2);\n if (x) write(3, 4);\n}",
      "f:3: expected a write or a delay..."),
  FORM ("call left out", "void f(void) { write(1, 2); more(x, y); }", "0001=02",
      .define = "more(...)="),
  FORM ("beside an empty one", "struct regval_list none[] = {};\n" T ("{1, 2}"),
      "0001=02"),
  FORM ("calls", "write_cmos_sensor(1, 2);\nmdelay(3);\n", "0001=02 3000us"),
};

static const Form texts[] = {
  FORM ("semicolons",
      "0114=01; 012a=18;delay 2;\n0115 02 ; add 10\n;0116 03\n0117 04 ;05\n",
      "0114=01 012a=18 2000us 0115=02 0117=04"),
  FORM ("bad second row", "0x0114=0x01; 0x012a=0x1g;",
      "f:1: \"0x1g\" is no value..."),
  FORM ("chips", "@@ a (b)\n6c 0100 01 ;{on}\nsl 5 5\n6c 0101 02\n",
      "0100=01 5000us 0101=02"),
  FORM ("another chip", "6c 0100 01\n90 0010 31\n",
      "f:2: this row is for the chip 0x90..."),
  FORM ("three columns", "0100 01 02\n",
      "f:1: expected an address and a value..."),
  FORM ("sections",
      "[a]\nREG= 0x10, 0x1\n[b c]\nREG= 0x12, 100 // x\nDELAY=3\n"
      "REG_BURST= 0x20, 0x1, 0x2\nBITFIELD= 0x30, 0x0030, 2\n",
      "0012=0064 3000us 0020=0001 0022=0002 0030&0030=0020", .table = "b c",
      .wide_values = TRUE),
  FORM ("no section chosen", "[a]\n1 2\n[b]\n3 4\n",
      "f: --table has to name exactly one of the file's sections: [a] [b]"),
  FORM ("other keyword", "REG= 0x10, 0x1\nLOAD= x y\n",
      "f:2: expected an address..."),
  FORM (
      "spreadsheet", "Address,Value\n0100h,01h\nsleep 50 us\n", "0100=01 50us"),
};

static void
check_form (const Form *form)
{
  const gchar *defines[] = { form->define, NULL };
  const ToolListOptions options = { .tables = (gchar *) form->table,
    .columns = (gchar *) form->columns,
    .defines = (GStrv) defines,
    .literal = form->literal };
  const gsize length = strlen (form->result);
  g_autofree gchar *seen = NULL;

  g_file_set_contents (
      "h.h", "#pragma once\n#define IN_HEADER 0x3000\n", -1, NULL);
  seen = test_reglist_read (
      form->text, 2 - form->narrow_addresses, 1 + form->wide_values, &options);
  fail_unless (g_str_has_suffix (form->result, "...")
          ? strncmp (seen, form->result, length - 3) == 0
          : g_str_equal (seen, form->result),
      "%s", seen);
}

GST_START_TEST (test_preprocessor)
{
  check_form (&TEST_ROW (preprocessor));
}
GST_END_TEST

GST_START_TEST (test_markers)
{
  check_form (&TEST_ROW (markers));
}
GST_END_TEST

GST_START_TEST (test_columns)
{
  check_form (&TEST_ROW (columns));
}
GST_END_TEST

GST_START_TEST (test_tables)
{
  check_form (&TEST_ROW (tables));
}
GST_END_TEST

GST_START_TEST (test_texts)
{
  check_form (&TEST_ROW (texts));
}
GST_END_TEST

#define IMPORT \
  "regs import f --sensor imx219 --bits 10 --pixel-rate 1e8 -DN=600 "

static const TestText lengths[] = {
  { "--size 640x480 --line-length 3448", NULL },
  { "--size 640x480 --line-length 3560", "line length of 3448, but" },
  { "--size 640x480 --frame-length 700", "frame length of 600, but" },
  { "--size 1280x720", "frame length, 600, is not from the picture's 720" },
};

static void
write_wide_rows (void)
{
  g_file_set_contents ("f",
      "struct { int reg, val, mask; } t[] = { {CCI_REG16(0x160), N}, "
      "{CCI_REG16(0x162), 3448}, {0x172, 1, 3} };",
      -1, NULL);
}

GST_START_TEST (test_lengths)
{
  const gchar *warning = TEST_ROW (lengths).value;
  g_autoptr (TestTool) tool = NULL;

  write_wide_rows ();
  tool = test_tool_run (IMPORT "%s", TEST_ROW (lengths).name);
  fail_unless (tool->status == 0 &&
          (warning ? !!strstr (tool->err, warning) : !*tool->err),
      "%s", tool->err);
  fail_unless (strstr (tool->out, "\"bytes\": 2, \"value\": \"0x0258\"") &&
      strstr (tool->out, "\"mask\": \"0x03\", \"value\": \"0x01\""));
}
GST_END_TEST

GST_START_TEST (test_wide_rows_reach_the_chip)
{
  g_autoptr (TestTool) tool = NULL;

  write_wide_rows ();
  tool =
      test_tool_run ("regs write f -D N=600 --verify --bus 1 --sensor imx219 "
                     "--device sim:i2c,variant=bare");
  fail_unless (strstr (tool->out, "0 of 3 registers differ"), "%s", tool->err);
}
GST_END_TEST

static Suite *
regsforms_suite (void)
{
  Suite *suite = suite_create ("regsforms");
  TCase *tcase = tcase_create ("general");

  suite_add_tcase (suite, tcase);
  tcase_add_checked_fixture (tcase, test_folder_enter, test_folder_leave);
  test_add_rows (tcase, test_preprocessor, TEST_TABLE (preprocessor));
  test_add_rows (tcase, test_markers, TEST_TABLE (markers));
  test_add_rows (tcase, test_columns, TEST_TABLE (columns));
  test_add_rows (tcase, test_tables, TEST_TABLE (tables));
  test_add_rows (tcase, test_texts, TEST_TABLE (texts));
  test_add_rows (tcase, test_lengths, TEST_TABLE (lengths));
  tcase_add_test (tcase, test_wide_rows_reach_the_chip);
  return suite;
}

GST_CHECK_MAIN (regsforms)
