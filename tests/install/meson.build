# Programs that are built without a sanitizer cannot load plugins that have one.
if get_option('b_sanitize') == 'none' and not meson.is_cross_build()
  test('install', find_program('run'),
    args: [meson.project_build_root(), get_option('prefix'), get_option('libdir')],
    env: test_env,
    timeout: 300)
endif

test('recipes', find_program('recipes.py'), args: meson.project_source_root(),
  depends: gstcam)
test('uapi', find_program('../old/uapi.py'),
  args: [files('../../compat/gstcamuapi.h'), cc.cmd_array()],
  depends: gstcam)
