suites = {
  'tvddriver': [tool_dep],
  'tvdlayouts': [],
  'tvdpads': [],
  'tvdsignal': [],
}
