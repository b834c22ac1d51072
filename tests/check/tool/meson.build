suites = {
  'calibrate': [chart_dep, isp_fixture_dep],
  'calibratesamples': [chart_dep],
  'doctor': [tool_dep],
  'doctorchecks': [tool_dep, tool_commands_dep, declare_dependency(
    compile_args: '-DSENSORS_PAGE="@0@"'.format(
      meson.project_source_root() / 'docs/guide/new-sensor.md'))],
  'doctorsamples': [tool_dep],
  'regsforms': [reglist_dep, tool_dep],
  'regsinputs': [tool_dep],
  'regsrandom': [reglist_dep],
  'selftest': [tool_dep],
  'tableguide': [tool_dep],
  'toolfiles': [compiler_dep, tool_dep, sensor_dep, declare_dependency(compile_args:
    '-DDATA_DIR="@0@"'.format(meson.project_source_root() / 'data'))],
}
