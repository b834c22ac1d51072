subdir('io')
subdir('config')
subdir('sensor')
subdir('serdes')
subdir('platforms')
subdir('elements')
if get_option('simulator').allowed()
  subdir('sim')
endif
