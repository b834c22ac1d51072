io_deps = [gstcam_dep, gstvideo_dep, gmodule_dep, libv4l2_dep]

io_lib = static_library('camio',
  'gstcamformat.c',
  'gstcamlinux.c',
  'gstcamlog.c',
  'gstcamsys.c',
  dependencies: io_deps)

io_dep = declare_dependency(link_with: io_lib, dependencies: io_deps)
