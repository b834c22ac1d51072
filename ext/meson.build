subdir('io')
subdir('config')
subdir('serdes')
subdir('sensor')
subdir('platforms')
subdir('elements')
if get_option('simulator').allowed()
  subdir('sim')
endif
