# Each folder sets `suites`: for each NAME.c, the dependencies that it needs
# beyond check_deps.
foreach folder : ['camctrl', 'camsrc', 'camtune', 'capture', 'config', 'dng',
    'isp', 'platforms', 'sensor', 'sim', 'tool', 'tvdsrc', 'warp']
  subdir(folder)
  foreach name, deps : suites
    program = executable(name + '-check', folder / name + '.c',
      dependencies: check_deps + deps)
    test(name, program, suite: folder, env: test_env, depends: test_depends,
      timeout: 600)
    # With this argument, these print their figures.
    if name in ['awbsim', 'ispframes']
      benchmark(name, program, args: 'sweep', env: test_env, timeout: 600)
    endif
  endforeach
endforeach
