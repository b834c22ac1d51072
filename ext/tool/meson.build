tool_sources = files(
  'main.c',
  'toolcommand.c',
  'tooloutput.c',
)

gst_cam_tool = executable('gst-cam', tool_sources,
  dependencies: [platforms_dep, isp_dep, json_dep],
  install: true)
