reference = executable('reference', 'reference.c', dependencies: gst_dep)
if soup_dep.found()
  test('reference', reference,
    args: files('../../docs/properties.md'),
    env: test_env)
endif

# Built here for the compiler and the linter; tests/install runs it.
executable('embed', '../../docs/examples/embed.c',
  dependencies: [gstcam_dep, gstcontroller_dep])

# gst-launch-1.0 cannot load plugins that have a sanitizer.
if get_option('b_sanitize') == 'none' and not meson.is_cross_build()
  test('pipelines', find_program('pipelines.py'),
    args: meson.project_source_root(),
    env: test_env,
    timeout: 600)
endif
