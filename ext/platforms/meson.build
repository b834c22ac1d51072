platforms_lib = static_library('camplatforms',
  'generic/gstcambridge.c',
  'generic/gstcamgeneric.c',
  'generic/gstcamplain.c',
  'generic/gstcamrouted.c',
  'gstcamcamera.c',
  'gstcamdecoder.c',
  'gstcamdiscover.c',
  'gstcamplatform.c',
  'gstcamsettings.c',
  'gstcamsetup.c',
  dependencies: sensor_dep)

platforms_dep = declare_dependency(link_with: platforms_lib,
  dependencies: sensor_dep)
