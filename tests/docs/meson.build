reference = executable('reference', 'reference.c', dependencies: gst_dep)
if soup_dep.found()
  test('reference', reference,
    args: files('../../docs/reference/properties.md'),
    depends: test_depends,
    env: test_env)
endif

test('api', find_program('api.py'),
  args: [meson.project_source_root() / 'gst/cam',
    files('../../docs/reference/api.md')],
  depends: gstcam)

test('links', find_program('links.py'),
  args: meson.project_source_root(),
  depends: gstcam)

# Built here for the compiler and the linter; tests/install runs them.
executable('embed', '../../docs/examples/embed.c',
  dependencies: [gstcam_dep, gstcontroller_dep])
static_library('staticexample', '../../docs/examples/static.c', dependencies: gst_dep)

# The manual uses camtune and Python. gst-launch-1.0 cannot load plugins that have
# a sanitizer.
if (soup_dep.found() and g_ir_scanner.found() and girepository_dep.found()
    and get_option('b_sanitize') == 'none' and not meson.is_cross_build())
  test('commands', find_program('commands.py'),
    args: [meson.project_source_root(), meson.project_build_root()],
    depends: [test_depends, gstcam_gir],
    env: test_env,
    timeout: 600)
  test('recipespage', find_program('recipes.py'),
    args: [meson.project_source_root(), meson.project_build_root(),
      gst_dep.get_variable('pluginsdir')],
    depends: [test_depends, gstcam_gir],
    env: test_env,
    timeout: 900)
endif
