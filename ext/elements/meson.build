gstcam_plugin = shared_module('gstcam',
  'gstcamreport.c',
  'plugin.c',
  dependencies: [io_dep, gstbase_dep, gstallocators_dep],
  install: true,
  install_dir: plugins_install_dir)
