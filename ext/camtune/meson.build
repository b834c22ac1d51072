camtune_page = import('gnome').compile_resources('gstcamtunepage',
  'page/page.gresource.xml', source_dir: 'page', c_name: 'gst_cam_tune_page')

gstcamtune_plugin = build_target('gstcamtune',
  'gstcamtune.c',
  'gstcamtunechain.c',
  'gstcamtuneexport.c',
  'gstcamtunegate.c',
  'gstcamtuneprops.c',
  'gstcamtuneserver.c',
  'gstcamtunewatch.c',
  'plugin.c',
  camtune_page,
  # libsoup 3 itself needs this much.
  c_args: ['-UGLIB_VERSION_MAX_ALLOWED',
    '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_70'],
  dependencies: [calibrate_dep, gstbase_dep, gstvideo_dep, json_dep, props_dep,
    soup_dep],
  target_type: library_type,
  install: true,
  install_dir: plugins_install_dir)
