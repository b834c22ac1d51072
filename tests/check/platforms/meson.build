suites = {
  'gmsl': [gmsl_board_dep],
  'gmslsync': [gmsl_board_dep, usersensor_dep],
  'ispstate': [k510_board_dep, platforms_dep],
  'k510': [k510_board_dep],
  'k510control': [k510_board_dep],
  'k510streams': [config_dep],
  'platformchecks': [platforms_dep],
  'rdk': [],
  'rdksamples': [],
  'rdkscene': [platforms_dep],
  'vincontrol': [],
  'vinpictures': [],
}
