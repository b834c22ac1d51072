sensor_deps = [io_dep, config_dep, serdes_dep]

sensor_lib = static_library('camsensor',
  'gstcamgainhelper.c',
  'gstcamgainlut.c',
  'gstcamkernelsensor.c',
  'gstcamreadback.c',
  'gstcamregisterio.c',
  'gstcamschedule.c',
  'gstcamsensorhost.c',
  'gstcamtablesensor.c',
  'gstcamusersensor.c',
  'gstcamwiring.c',
  dependencies: sensor_deps)

sensor_dep = declare_dependency(link_with: sensor_lib, dependencies: sensor_deps)
