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
  dependencies: config_deps)

config_dep = declare_dependency(link_with: config_lib, dependencies: config_deps)
