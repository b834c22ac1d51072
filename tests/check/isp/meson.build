suites = {
  'camisp': [gstcontroller_dep],
  'ispclean': [],
  'ispcore': [shot_dep],
  'ispframes': [],
  'ispgeometry': [],
  'ispkodak': [shot_dep, dependency('libpng')],
  'ispmosaic': [isp_dep],
  'isprgb': [shot_dep],
  'tuningsrc': [chart_dep],
}
