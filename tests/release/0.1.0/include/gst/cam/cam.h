/* SPDX-License-Identifier: LGPL-2.1-or-later */

#pragma once

#include <gst/cam/gstcamcontrol.h>
#include <gst/cam/gstcamerror.h>
#include <gst/cam/gstcamguide.h>
#include <gst/cam/gstcammeta.h>
#include <gst/cam/gstcamsensor.h>
#include <gst/cam/gstcamstats.h>
