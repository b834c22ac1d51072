serdes_deps = [io_dep, config_dep]

serdes_lib = static_library('camserdes',
  'gstcambandwidth.c',
  'gstcambringup.c',
  'gstcamchip.c',
  'gstcamlink.c',
  'gstcammax20087.c',
  'gstcammax96712.c',
  'gstcammaxserializer.c',
  'gstcamusers.c',
  dependencies: serdes_deps)

serdes_dep = declare_dependency(link_with: serdes_lib, dependencies: serdes_deps)
