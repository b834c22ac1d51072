suites = {
  'camisp': [gstcontroller_dep],
  'ispauto': [gstcontroller_dep],
  'ispclean': [chart_dep],
  'ispcore': [isp_fixture_dep],
  'ispframes': [],
  'ispgeometry': [],
  'ispkodak': [isp_fixture_dep, dependency('libpng')],
  'ispmosaic': [isp_dep],
  'isprgb': [isp_fixture_dep],
  'ispscale': [isp_fixture_dep],
  'rawsurvey': [],
  'tuningsrc': [chart_dep],
}
