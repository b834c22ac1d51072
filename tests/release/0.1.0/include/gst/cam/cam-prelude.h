/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#define GST_CAM_API __attribute__ ((visibility ("default")))
