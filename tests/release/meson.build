# These compile only while the public headers keep what a release's had.
foreach release : ['0.1.0']
  name = 'release-headers-' + release
  source = custom_target(name + '.c',
    output: name + '.c',
    command: [find_program('headers.py'),
      meson.current_source_dir() / release / 'include', '@OUTPUT@'])
  test(name, executable(name.underscorify(), source, dependencies: gstcam_dep))
endforeach

frozen_inc = include_directories('0.1.0/include')
frozen_module = shared_module('mysensor', 'module.c',
  name_prefix: '',
  include_directories: frozen_inc)
frozen_client = executable('client', 'client.c',
  include_directories: frozen_inc,
  link_with: gstcam,
  dependencies: gst_dep)

# Python cannot load plugins that have a sanitizer or are for another machine.
if get_option('b_sanitize') == 'none' and not meson.is_cross_build()
  guard_args = ['--build', meson.project_build_root(), '--library', gstcam,
    '--tool', gst_cam_tool, '--client', frozen_client, '--module', frozen_module]
  foreach word : cc.cmd_array()
    guard_args += '--cc=' + word
  endforeach
  if not soup_dep.found()
    guard_args += '--without=camtune'
  endif
  test('release', find_program('guard.py'),
    args: guard_args,
    depends: test_depends,
    env: test_env,
    timeout: 300)
endif
