config_deps = [io_dep, m_dep]

config_lib = static_library('camconfig',
  'board/gstcamboard.c',
  'board/gstcamboardfile.c',
  'board/gstcamboardkeys.c',
  'board/gstcamgmsl.c',
  'json/gstcamjson.c',
  'json/gstcamjsontext.c',
  'json/gstcamreadfile.c',
  'json/gstcamspelling.c',
  'sensor/gstcamgainmodel.c',
  'sensor/gstcamregisters.c',
  'sensor/gstcamsensordesc.c',
  'sensor/gstcamsensormap.c',
  'sensor/gstcamsensorpath.c',
  'sensor/gstcamsequence.c',
  'tuning/gstcamasshot.c',
  'tuning/gstcamisptable.c',
  'tuning/gstcamtuning.c',
  'tuning/gstcamtuningkeys.c',
  'tuning/gstcamtuningload.c',
  'tuning/gstcamtuningread.c',
  'tuning/gstcamtuningwrite.c',
  'vendor/k510/gstcamk510board.c',
  'vendor/k510/gstcamk510layout.c',
  'vendor/k510/gstcamk510payload.c',
  'vendor/k510/gstcamk510settings.c',
  'vendor/k510/gstcamk510table.c',
  'vendor/k510/gstcamk510video.c',
  'vendor/k510/gstcamtuningk510.c',
  'vendor/rdk/gstcamrdkerror.c',
  'vendor/rdk/gstcamrdkfile.c',
  'vendor/rdk/gstcamrdklink.c',
  'vendor/rpi/gstcamtuningpi.c',
  'vendor/sunxi/gstcaminitializer.c',
  'vendor/sunxi/gstcamtuningsunxi.c',
  dependencies: config_deps)

config_dep = declare_dependency(link_with: config_lib, dependencies: config_deps)

if yaml_dep.found()
  calibration_deps = [config_dep, warp_dep, yaml_dep]
  calibration_dep = declare_dependency(
    link_with: static_library('camcalibration',
      'lens/gstcamcalibration.c',
      'lens/gstcamyaml.c',
      dependencies: calibration_deps),
    dependencies: calibration_deps)
endif
