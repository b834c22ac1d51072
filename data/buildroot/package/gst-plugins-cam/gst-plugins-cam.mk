# SPDX-License-Identifier: LGPL-2.1-or-later

# The source is the tree that this file is in.
GST_PLUGINS_CAM_SITE = $(realpath $(BR2_EXTERNAL_GST_PLUGINS_CAM_PATH)/../..)
GST_PLUGINS_CAM_SITE_METHOD = local
GST_PLUGINS_CAM_OVERRIDE_SRCDIR_RSYNC_EXCLUSIONS = --exclude /build
GST_PLUGINS_CAM_LICENSE = LGPL-2.1+
GST_PLUGINS_CAM_LICENSE_FILES = COPYING
GST_PLUGINS_CAM_INSTALL_STAGING = YES
GST_PLUGINS_CAM_DEPENDENCIES = host-pkgconf libglib2 gstreamer1 gst1-plugins-base
GST_PLUGINS_CAM_CONF_OPTS = -Dintrospection=disabled -Dtests=disabled

ifeq ($(BR2_PACKAGE_GST_PLUGINS_CAM_K510),y)
GST_PLUGINS_CAM_CONF_OPTS += -Dk510=enabled
else
GST_PLUGINS_CAM_CONF_OPTS += -Dk510=disabled
endif

ifeq ($(BR2_PACKAGE_GST_PLUGINS_CAM_RDK),y)
GST_PLUGINS_CAM_CONF_OPTS += -Drdk=enabled
else
GST_PLUGINS_CAM_CONF_OPTS += -Drdk=disabled
endif

ifeq ($(BR2_PACKAGE_GST_PLUGINS_CAM_SUNXI_TVD),y)
GST_PLUGINS_CAM_CONF_OPTS += -Dsunxi-tvd=enabled
else
GST_PLUGINS_CAM_CONF_OPTS += -Dsunxi-tvd=disabled
endif

ifeq ($(BR2_PACKAGE_GST_PLUGINS_CAM_SUNXI_VIN),y)
GST_PLUGINS_CAM_CONF_OPTS += -Dsunxi-vin=enabled
else
GST_PLUGINS_CAM_CONF_OPTS += -Dsunxi-vin=disabled
endif

ifeq ($(BR2_PACKAGE_GST_PLUGINS_CAM_TOOL),y)
GST_PLUGINS_CAM_CONF_OPTS += -Dtool=enabled
GST_PLUGINS_CAM_DEPENDENCIES += json-glib
else
GST_PLUGINS_CAM_CONF_OPTS += -Dtool=disabled
endif

ifeq ($(BR2_PACKAGE_GST_PLUGINS_CAM_DNG),y)
GST_PLUGINS_CAM_CONF_OPTS += -Ddng=enabled
GST_PLUGINS_CAM_DEPENDENCIES += tiff
else
GST_PLUGINS_CAM_CONF_OPTS += -Ddng=disabled
endif

ifeq ($(BR2_PACKAGE_GST_PLUGINS_CAM_LIBV4L2),y)
GST_PLUGINS_CAM_CONF_OPTS += -Dlibv4l2=enabled
GST_PLUGINS_CAM_DEPENDENCIES += libv4l
else
GST_PLUGINS_CAM_CONF_OPTS += -Dlibv4l2=disabled
endif

ifeq ($(BR2_PACKAGE_GST_PLUGINS_CAM_SIMULATOR),y)
GST_PLUGINS_CAM_CONF_OPTS += -Dsimulator=enabled
GST_PLUGINS_CAM_DEPENDENCIES += libpng
else
GST_PLUGINS_CAM_CONF_OPTS += -Dsimulator=disabled
endif

ifeq ($(BR2_PACKAGE_GST_PLUGINS_CAM_CAMWARP),y)
GST_PLUGINS_CAM_CONF_OPTS += -Dcamwarp=enabled
GST_PLUGINS_CAM_DEPENDENCIES += libyaml
else
GST_PLUGINS_CAM_CONF_OPTS += -Dcamwarp=disabled
endif

ifeq ($(BR2_PACKAGE_GST_PLUGINS_CAM_CAMTUNE),y)
GST_PLUGINS_CAM_CONF_OPTS += -Dcamtune=enabled
GST_PLUGINS_CAM_DEPENDENCIES += json-glib libsoup3
else
GST_PLUGINS_CAM_CONF_OPTS += -Dcamtune=disabled
endif

$(eval $(meson-package))
