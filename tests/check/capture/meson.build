# The plugin exports nothing, so the suite compiles these itself.
negotiate_dir = '../../../ext/elements/negotiate'
mode_choice_dep = declare_dependency(
  sources: files(negotiate_dir / 'gstcamdmacaps.c',
    negotiate_dir / 'gstcammodecaps.c',
    negotiate_dir / 'gstcammodescore.c',
    negotiate_dir / 'gstcampadrates.c',
    negotiate_dir / 'gstcamstreamplan.c',
    negotiate_dir / 'gstcamturn.c'),
  dependencies: [capture_dep, m_dep])

suites = {
  'modechoice': [mode_choice_dep],
  'schedule': [sensor_dep],
  'timeline': [capture_dep],
}
