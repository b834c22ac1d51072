io_deps = [gstcam_dep, gstvideo_dep, gmodule_dep, libv4l2_dep]

io_lib = static_library('camio',
  'gstcamcolorimetry.c',
  'gstcamfail.c',
  'gstcamfile.c',
  'gstcamformat.c',
  'gstcamgpio.c',
  'gstcamgraph.c',
  'gstcami2c.c',
  'gstcamioctllog.c',
  'gstcamlensentity.c',
  'gstcamlinux.c',
  'gstcamlog.c',
  'gstcammode.c',
  'gstcamnode.c',
  'gstcampwm.c',
  'gstcamqueue.c',
  'gstcamroute.c',
  'gstcamrouting.c',
  'gstcamsubdev.c',
  'gstcamsys.c',
  'gstcamsyschoice.c',
  'gstcamundo.c',
  'gstcamv4l2control.c',
  link_with: built_in_modules,
  dependencies: io_deps)

io_dep = declare_dependency(link_with: io_lib, dependencies: io_deps)
