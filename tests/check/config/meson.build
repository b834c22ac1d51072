suites = {
  'gmslfiles': [config_dep],
  'json': [config_dep],
  'k510files': [config_dep],
  'k510vendor': [config_dep],
  'limits': [tool_dep, declare_dependency(compile_args:
    '-DSANITIZED=@0@'.format((get_option('b_sanitize') != 'none').to_int()))],
  'rdkfiles': [config_dep],
  'sensordesc': [config_dep],
  'sunxituning': [config_dep],
  'tuning': [config_dep, declare_dependency(compile_args:
    '-DDATA_DIR="@0@"'.format(meson.project_source_root() / 'data'))],
  'tuningpi': [config_dep],
  'tuningsamples': [config_dep],
}
