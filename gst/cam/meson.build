gstcam_sources = files(
  'gstcamcontrol.c',
  'gstcamerror.c',
  'gstcamguide.c',
  'gstcammeta.c',
  'gstcamstats.c',
)

gstcam_headers = files(
  'cam-prelude.h',
  'cam.h',
  'gstcamcontrol.h',
  'gstcamerror.h',
  'gstcamguide.h',
  'gstcammeta.h',
  'gstcamsensor.h',
  'gstcamstats.h',
  'gstcamtypes.h',
)

gstcam = shared_library('gstcam-' + api_version, gstcam_sources,
  include_directories: root_inc,
  dependencies: [gst_dep, m_dep],
  version: '0.0.0',
  install: true)

install_headers(gstcam_headers, subdir: 'gstreamer-1.0/gst/cam')

pkgconfig.generate(gstcam,
  name: 'gstreamer-cam-' + api_version,
  description: 'Frame meta and control event of the GStreamer camera plugins',
  subdirs: 'gstreamer-1.0',
  requires: gst_dep)

gstcam_dep = declare_dependency(link_with: gstcam,
  include_directories: root_inc,
  dependencies: [gst_dep, m_dep])
