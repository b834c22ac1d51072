subdir('io')
subdir('config')
subdir('serdes')
subdir('sensor')
subdir('platforms')
subdir('elements')
subdir('tool')
if soup_dep.found()
  subdir('camtune')
endif
if get_option('simulator').allowed()
  subdir('sim')
endif
