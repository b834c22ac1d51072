suites = {
  'tvddriver': [tool_dep],
  'tvdlayouts': [],
  'tvdsignal': [],
}
