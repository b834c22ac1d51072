suites = {
  'sim': [],
  'simgmsl': [],
  'simi2c': [],
  'simk510': [],
  'simrdk': [],
  'simtvd': [],
  'simvin': [],
  'tracesunxi': [replay_sunxi_dep],
}
