calibrate_deps = [config_dep, isp_dep]

calibrate_lib = static_library('camcalibrate',
  'gstcamchart.c',
  'gstcamcolour.c',
  'gstcamflat.c',
  'gstcamrawimage.c',
  dependencies: calibrate_deps)

calibrate_dep = declare_dependency(link_with: calibrate_lib,
  dependencies: calibrate_deps)
