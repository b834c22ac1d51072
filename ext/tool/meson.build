tool_sources = files(
  'doctor.c',
  'doctorchain.c',
  'doctorchart.c',
  'doctorcontent.c',
  'doctorstream.c',
  'doctorvi.c',
  'toolcalibrate.c',
  'toolchart.c',
  'toolcheck.c',
  'toolcolour.c',
  'toolcommand.c',
  'toolfiles.c',
  'toolflat.c',
  'toollist.c',
  'toollut.c',
  'tooloutput.c',
  'tooloverlay.c',
  'toolraw.c',
  'toolregimport.c',
  'toolreglist.c',
  'toolregs.c',
  'tooltiming.c',
)

tool_deps = [platforms_dep, isp_dep, json_dep]
tool_commands_dep = declare_dependency(dependencies: tool_deps,
  link_with: static_library('camtool', tool_sources, dependencies: tool_deps))

gst_cam_tool = executable('gst-cam', 'main.c',
  dependencies: tool_commands_dep,
  install: true)

install_man('gst-cam.1')
