suites = {}
if tiff_dep.found()
  suites = {
    'dngforeign': [m_dep],
    'dngpeers': [chart_dep],
    'dngreplay': [],
  }
endif
