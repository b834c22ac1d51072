suites = {
  'sim': [],
  'simgmsl': [],
  'simi2c': [],
  'simk510': [],
  'simrdk': [],
  'simtvd': [],
  'simvin': [],
  'tracek510': [replay_k510_dep],
  'tracesunxi': [replay_sunxi_dep],
}
