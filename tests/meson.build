# What it takes to run the plugins from the build folder.
uninstalled_env = {
  'GST_PLUGIN_PATH': [meson.project_build_root() / 'ext/elements',
    meson.project_build_root() / 'gst/camctrl'],
  'GST_CAM_MODULE_DIR': [meson.project_build_root() / 'ext/sim'],
  'GST_CAM_SENSOR_PATH': [meson.project_source_root() / 'data/sensors'],
}

devenv = environment()
test_env = environment()
foreach name, paths : uninstalled_env
  devenv.append(name, paths)
  test_env.set(name, paths)
endforeach
meson.add_devenv(devenv)

gstcheck_dep = dependency('gstreamer-check-1.0', version: gst_req,
  required: get_option('tests'))
gstapp_dep = dependency('gstreamer-app-1.0', version: gst_req,
  required: get_option('tests'))

if gstcheck_dep.found() and gstapp_dep.found()
  test_env.set('GST_REGISTRY', meson.current_build_dir() / 'registry.bin')
  test_env.set('CK_DEFAULT_TIMEOUT', '120')
  subdir('check')
  subdir('bench')
  subdir('kernel')
endif
