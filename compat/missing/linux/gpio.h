/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* For kernels without this file; compat/gstcamuapi.h has its content. */
