tool_sources = files(
  'calibrate.c',
  'cameraoptions.c',
  'check.c',
  'command.c',
  'dngframe.c',
  'doctor/chain.c',
  'doctor/content.c',
  'doctor/doctor.c',
  'doctor/findings.c',
  'doctor/stream.c',
  'files.c',
  'import.c',
  'list.c',
  'lut.c',
  'output.c',
  'overlay.c',
  'regs/regimport.c',
  'regs/reglist.c',
  'regs/regs.c',
  'report.c',
  'selftest/bench.c',
  'selftest/description.c',
  'selftest/layout.c',
  'selftest/order.c',
  'selftest/response.c',
  'selftest/selftest.c',
  'timing.c',
)

tool_deps = [calibrate_dep, capture_dep, dng_dep, isp_dep, json_dep]
tool_commands_dep = declare_dependency(dependencies: tool_deps,
  link_with: static_library('camtool', tool_sources, dependencies: tool_deps))

gst_cam_tool = executable('gst-cam', 'main.c',
  link_with: is_static ? [gstcam_plugin, gstcamctrl_plugin] : [],
  dependencies: tool_commands_dep,
  install: true)

install_man('gst-cam.1')
