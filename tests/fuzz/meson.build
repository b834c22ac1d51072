# Without libFuzzer the targets are only compiled, for the linter's sake.
fuzzing = '-fsanitize=fuzzer-no-link' in get_option('c_args')

foreach name : ['board', 'sensor', 'tuning']
  build_target('fuzz-' + name, 'fuzz.c', name + '.c',
    target_type: fuzzing ? 'executable' : 'static_library',
    link_args: fuzzing ? ['-fsanitize=fuzzer'] : [],
    dependencies: config_dep)
endforeach
