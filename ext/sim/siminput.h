/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A user's file or pipe, as a stream that neither blocks nor runs for ever. */

#pragma once

#include <glib.h>
#include <stdio.h>

/* For fclose(). NULL if @path is of no use; @problem then says why. It is also
 * set, once, if the stream has to end early, so it must outlive that. */
FILE *sim_input_open (const gchar *path, gchar **problem);
