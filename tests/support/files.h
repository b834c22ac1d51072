/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The files that tests write and read. A test that fails leaves its own behind,
 * to be looked at. */

#pragma once

#include <glib.h>

/* Writes a file called @name into a new folder, and returns its path. */
gchar *test_write_file (const gchar *name, const gchar *text);

/* The same, where each ' in @text stands for ". */
gchar *test_write_json (const gchar *name, const gchar *text);

/* Removes the file and its folder, which must hold no other. */
void test_remove_file (const gchar *path);

/* A checked fixture: the test runs in a new folder, and may fill it. */
void test_folder_enter (void);
void test_folder_leave (void);

gchar *test_read_file (const gchar *path);

/* The first block of @language in a Markdown file. */
gchar *test_read_code_block (const gchar *path, const gchar *language);

/* The path of @name in GST_CAM_TEST_DATA. If it is not there, the program ends
 * as skipped, so this is for the function that makes the suite. */
gchar *test_data_require (const gchar *name);
