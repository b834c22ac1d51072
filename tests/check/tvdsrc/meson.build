suites = {
  'tvdlayouts': [],
  'tvdsignal': [],
}
