camtune_page = import('gnome').compile_resources('gstcamtunepage',
  'page/page.gresource.xml', source_dir: 'page', c_name: 'gst_cam_tune_page')

# All that a request reaches once it has a connection.
camtune_server_sources = files(
  'gstcamtuneapi.c',
  'gstcamtunecalibration.c',
  'gstcamtunechain.c',
  'gstcamtuneexport.c',
  'gstcamtuneinforce.c',
  'gstcamtunelaunch.c',
  'gstcamtunemeasure.c',
  'gstcamtunepicture.c',
  'gstcamtuneprops.c',
  'gstcamtuneserver.c',
  'gstcamtunetext.c',
  'gstcamtunewarnings.c',
  'gstcamtunewatch.c',
)

gstcamtune_plugin = build_target('gstcamtune',
  camtune_server_sources,
  'gstcamtune.c',
  'gstcamtunegate.c',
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
