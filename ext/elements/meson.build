gstcam_plugin = shared_module('gstcam',
  'gstcamispprops.c',
  'gstcamreport.c',
  'gstcamsoftisp.c',
  'plugin.c',
  dependencies: [io_dep, isp_dep, gstbase_dep, gstallocators_dep],
  install: true,
  install_dir: plugins_install_dir)
