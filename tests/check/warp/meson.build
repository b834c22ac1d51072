suites = {}

if yaml_dep.found()
  suites += {
    'camwarp': [gstcontroller_dep],
    'lensfiles': [calibration_dep],
  }
  # Python cannot load plugins that were built with a sanitizer.
  if get_option('b_sanitize') == 'none' and not meson.is_cross_build()
    opencv = find_program('opencv.py')
    test('warpopencv', opencv, args: 'models', suite: 'warp', env: test_env,
      depends: test_depends, timeout: 600)
    test('warpsamples', opencv, args: 'samples', suite: 'warp', env: test_env,
      depends: test_depends, timeout: 600)
    benchmark('warpspeed', opencv, args: 'speed', env: test_env, timeout: 600)
  endif
endif
