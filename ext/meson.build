subdir('io')
subdir('config')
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
if get_option('simulator').allowed()
  subdir('sim')
endif
