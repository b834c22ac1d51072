# What a static build links in place of loading it.
built_in_modules = is_static ? [imx219_module] : []
if build_simulator
  subdir('sim')
endif

subdir('io')
subdir('config')
subdir('dng')
subdir('calibrate')
subdir('serdes')
subdir('sensor')
subdir('platforms')
subdir('capture')
subdir('elements')
if build_tool
  subdir('tool')
endif
if soup_dep.found()
  subdir('camtune')
endif

if is_static
  plugins = [gstcam_plugin, gstcamctrl_plugin]
  plugins += soup_dep.found() ? [gstcamtune_plugin] : []
  foreach plugin : plugins
    pkgconfig.generate(plugin, requires: 'gstreamer-cam-' + api_version,
      install_dir: plugins_install_dir / 'pkgconfig')
  endforeach
endif
