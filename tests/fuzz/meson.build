# Without libFuzzer the targets are only compiled, for the linter's sake.
fuzzing = '-fsanitize=fuzzer-no-link' in get_option('c_args')

# Each target is NAME.c, with seeds/NAME and perhaps NAME.dict. ./dev finds the
# targets by their seeds.
fuzz_targets = {
  'board': {'deps': config_dep},
  'device': {'deps': platforms_dep, 'loads': sim_module},
  'regs': {'deps': tool_commands_dep},
  'sensor': {'deps': sensor_dep},
  'sim': {'deps': io_dep, 'loads': sim_module},
  'sunxi': {'deps': config_dep},
  'tool': {'deps': tool_commands_dep},
  'tuning': {'deps': config_dep},
}
if yaml_dep.found()
  fuzz_targets += {'lens': {'deps': calibration_dep}}
endif
if tiff_dep.found()
  fuzz_targets += {'dng': {'deps': dng_dep}}
endif
if soup_dep.found()
  fuzz_targets += {'camtune': {
    'deps': [calibrate_dep, gstvideo_dep, json_dep, props_dep, soup_dep],
    'objects': gstcamtune_plugin.extract_objects(camtune_server_sources),
    'sources': camtune_page,
    'loads': [gstcam_plugin, gstcamctrl_plugin],
  }}
endif

fuzz_lib = static_library('fuzz', 'fuzz.c',
  c_args: '-DSENSORS_DIR="@0@"'.format(meson.project_source_root() / 'data/sensors'),
  dependencies: [gstcam_dep, newer_glib_dep])

fuzz_link_args = ['-fsanitize=fuzzer', '-Wl,--wrap=g_file_test',
  '-Wl,--wrap=gst_structure_from_string']

foreach name, target : fuzz_targets
  program = build_target('fuzz-' + name, name + '.c', target.get('sources', []),
    target_type: fuzzing ? 'executable' : 'static_library',
    c_args: '-DBUILD_DIR="@0@"'.format(meson.project_build_root()),
    objects: target.get('objects', []),
    link_whole: fuzz_lib,
    link_args: fuzzing ? fuzz_link_args : [],
    dependencies: target['deps'])
  alias_target('fuzz-' + name + '-all', program, target.get('loads', []))
endforeach
