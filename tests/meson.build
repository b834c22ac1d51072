# What it takes to run the plugins from the build folder.
uninstalled_env = {
  'GST_PLUGIN_PATH': [meson.project_build_root() / 'ext/elements',
    meson.project_build_root() / 'ext/camtune',
    meson.project_build_root() / 'gst/camctrl'],
  'GST_CAM_MODULE_DIR': [meson.project_build_root() / 'ext/sim'],
  'GST_CAM_TUNING_PATH': [meson.project_source_root() / 'data/tuning'],
  'GST_CAM_SENSOR_PATH': [meson.project_source_root() / 'data/sensors',
    meson.project_build_root() / 'sensors'],
}

devenv = environment()
test_env = environment()
foreach name, paths : uninstalled_env
  devenv.append(name, paths)
  test_env.set(name, paths)
endforeach
meson.add_devenv(devenv)

tests_option = get_option('tests').require(
  build_tool and build_simulator and all_platforms and not is_static,
  error_message: 'the tests need gst-cam, the simulator, every platform and a shared build')
gstcheck_dep = dependency('gstreamer-check-1.0', version: gst_req,
  required: tests_option)
gstapp_dep = dependency('gstreamer-app-1.0', version: gst_req,
  required: tests_option)

if gstcheck_dep.found() and gstapp_dep.found()
  # Unlike the product, the tests need not build in the vendors' SDKs.
  newer_glib_dep = declare_dependency(compile_args: ['-UGLIB_VERSION_MAX_ALLOWED',
    '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_62'])
  gstcheck_dep = declare_dependency(dependencies: [gstcheck_dep, newer_glib_dep])

  test_env.set('GST_REGISTRY', meson.current_build_dir() / 'registry.bin')
  # Presets are stored there.
  test_env.set('XDG_DATA_HOME', meson.current_build_dir() / 'data-home')
  test_env.set('CK_DEFAULT_TIMEOUT', '120')

  # Tests see only these system plugins, so that a scan is short enough to run
  # in the test's own process: the external scanner cannot load a plugin that
  # was built with a sanitizer.
  test_plugins_dir = meson.current_build_dir() / 'plugins'
  test_plugins = []
  foreach name : ['app', 'autodetect', 'bayer', 'compositor', 'coreelements', 'coretracers',
      'debug',
      'deinterlace', 'isomp4', 'jpeg', 'matroska', 'multifile', 'multipart', 'playback',
      'png', 'rawparse', 'tcp', 'typefindfunctions',
      'videoconvert', 'videoconvertscale', 'videocrop',
      'videofilter', 'videorate', 'videoscale', 'videotestsrc']
    test_plugins += gst_dep.get_variable('pluginsdir') / 'libgst@0@.so'.format(name)
  endforeach
  run_command('mkdir', '-p', test_plugins_dir, check: true)
  run_command('ln', '-sf', test_plugins, test_plugins_dir, check: true)
  test_env.set('GST_PLUGIN_SYSTEM_PATH_1_0', test_plugins_dir)
  test_env.set('GST_REGISTRY_FORK', 'no')

  # For the suite that compiles a sensor module.
  pkg_config_libdir = meson.get_external_property('pkg_config_libdir', '')
  if pkg_config_libdir != ''
    test_env.set('PKG_CONFIG_LIBDIR', pkg_config_libdir)
  endif

  # What the tests load or run, so that a suite can be built alone.
  test_depends = [gstcam_plugin, gstcamctrl_plugin, gst_cam_tool, imx219_module,
    sim_module]
  if soup_dep.found()
    test_depends += gstcamtune_plugin
  endif

  gstcontroller_dep = dependency('gstreamer-controller-1.0', version: gst_req)

  subdir('support')
  subdir('check')
  subdir('bench')
  subdir('docs')
  subdir('fuzz')
  subdir('install')
  subdir('kernel')
  subdir('release')
endif
