# These run thousands of frames for the sake of figures, through code that other
# suites reach too. CI has no time for them under the sanitizers.
figures = ['aesettings', 'aespeed', 'af', 'awbscenes', 'awbsim', 'camctrlflicker',
  'camctrli2c', 'camctrlsim', 'ispauto', 'ispclean', 'ispframes', 'ispkodak',
  'srcload', 'vinpictures']

# Each folder sets `suites`: for each NAME.c, the dependencies that it needs
# beyond check_deps.
foreach folder : ['camctrl', 'camsrc', 'camtune', 'capture', 'config', 'dng',
    'isp', 'platforms', 'sensor', 'sim', 'tool', 'tvdsrc', 'warp']
  subdir(folder)
  foreach name, deps : suites
    program = executable(name + '-check', folder / name + '.c',
      dependencies: check_deps + deps)
    test(name, program, suite: name in figures ? [folder, 'figures'] : folder,
      env: test_env, depends: test_depends, timeout: 600)
    # With this argument, these print their figures.
    if name in ['awbsim', 'ispframes']
      benchmark(name, program, args: 'sweep', env: test_env, timeout: 600)
    endif
  endforeach
endforeach
