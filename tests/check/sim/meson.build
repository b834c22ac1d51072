suites = {
  'sim': [],
  'simgmsl': [],
  'simi2c': [],
  'simk510': [],
  'simrdk': [],
  'simtvd': [],
  'simvin': [],
}
