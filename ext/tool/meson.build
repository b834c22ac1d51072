tool_sources = files(
  'doctor.c',
  'doctorchain.c',
  'doctorchart.c',
  'doctorcontent.c',
  'doctorstream.c',
  'doctorvi.c',
  'list.c',
  'main.c',
  'toolcalibrate.c',
  'toolchart.c',
  'toolcheck.c',
  'toolcolour.c',
  'toolcommand.c',
  'toolfiles.c',
  'toollut.c',
  'tooloutput.c',
  'tooloverlay.c',
  'toolraw.c',
  'toolregimport.c',
  'toolreglist.c',
  'toolregs.c',
  'tooltiming.c',
)

gst_cam_tool = executable('gst-cam', tool_sources,
  dependencies: [platforms_dep, isp_dep, json_dep],
  install: true)

install_man('gst-cam.1')
