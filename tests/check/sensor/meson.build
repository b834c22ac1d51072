suites = {
  'gainlut': [sensor_dep, gain_helpers_dep],
  'imx219': [config_dep, declare_dependency(sources: imx219_sources)],
  'moduleexample': [compiler_dep, module_example_dep],
  'serdes': [serdes_dep],
  'tablesensor': [sensor_dep],
  'tablesrc': [declare_dependency(compile_args: '-DSENSORS_PAGE="@0@"'.format(
    meson.project_source_root() / 'docs/guide/new-sensor.md'))],
  'usersensor': [usersensor_dep],
}
