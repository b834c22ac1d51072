include $(BR2_EXTERNAL_GST_PLUGINS_CAM_PATH)/package/gst-plugins-cam/gst-plugins-cam.mk
