config_deps = [gstcam_dep, json_dep, m_dep]

config_lib = static_library('camconfig',
  'gstcamboard.c',
  'gstcamboardfile.c',
  'gstcamfile.c',
  'gstcamgainmodel.c',
  'gstcamjson.c',
  'gstcamjsontext.c',
  'gstcamrdkfile.c',
  'gstcamregisters.c',
  'gstcamsensordesc.c',
  'gstcamsensormap.c',
  'gstcamsensorpath.c',
  'gstcamsequence.c',
  'gstcamspelling.c',
  'k510/gstcamk510board.c',
  'k510/gstcamk510layout.c',
  'k510/gstcamk510payload.c',
  'k510/gstcamk510settings.c',
  'k510/gstcamk510table.c',
  'k510/gstcamk510video.c',
  dependencies: config_deps)

config_dep = declare_dependency(link_with: config_lib, dependencies: config_deps)
