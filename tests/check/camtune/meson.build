suites = {}

if soup_dep.found()
  suites += {'camtune': [dependency('gio-2.0', version: glib_req)]}
  # gst-launch-1.0 cannot load plugins that were built with a sanitizer.
  if get_option('b_sanitize') == 'none' and not meson.is_cross_build()
    test('camtunepage', find_program('camtunepage.py'), suite: 'camtune',
      env: test_env, depends: test_depends, timeout: 900)
  endif
endif
